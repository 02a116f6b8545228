//! What GDAL adds to an image: in tags of its own, and in files beside it.

#[cfg(feature = "_input")]
pub mod aux_xml;
pub(super) mod bands;
mod number;
#[cfg(feature = "_input")]
pub mod side_text;
#[cfg(feature = "_input")]
#[doc(hidden)]
pub mod world_file;
mod xml;

pub(super) use number::no_data;
