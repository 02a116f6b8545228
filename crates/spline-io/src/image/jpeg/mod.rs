//! JPEG files, and the JPEG inside a TIFF.

pub mod decode;
#[cfg(feature = "jpeg")]
pub mod read;
#[cfg(feature = "jpeg")]
pub mod write;
