//! Images and rasters: `read` and `write` choose the format, whose code rests on `raster`, `rows` and `stream`.

#[cfg(feature = "tiff")]
pub mod gdal;
mod ifd;
#[cfg(any(feature = "jpeg", feature = "tiff"))]
mod jpeg;
mod mask;
pub mod metadata;
#[cfg(feature = "npy")]
#[doc(hidden)]
pub mod npy;
mod palette;
#[cfg(feature = "png")]
pub mod png;
pub mod raster;
mod read;
pub mod rows;
pub mod samples;
pub mod stored;
mod stream;
#[cfg(feature = "tiff")]
pub mod tiff;
#[cfg(feature = "webp")]
mod webp;
#[cfg(any(feature = "jpeg", feature = "png", feature = "tiff"))]
mod write;
