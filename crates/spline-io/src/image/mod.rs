//! Images and rasters: `read` and `write` choose the format, whose code rests on `raster`, `rows` and `stream`.

#[cfg(feature = "jpeg")]
mod jpeg;
pub mod metadata;
#[cfg(feature = "npy")]
#[doc(hidden)]
pub mod npy;
#[cfg(feature = "png")]
pub mod png;
pub mod raster;
mod read;
pub mod rows;
pub mod samples;
mod stream;
#[cfg(feature = "tiff")]
pub mod tiff;
#[cfg(any(feature = "jpeg", feature = "png", feature = "tiff"))]
mod write;
