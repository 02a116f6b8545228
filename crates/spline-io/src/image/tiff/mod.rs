//! TIFF and BigTIFF. The `tiff` crate decompresses, and the meaning of the samples is worked out here.

mod chunks;
mod codec;
mod directory;
mod failure;
pub mod options;
mod overview;
mod pixels;
mod plain;
mod pyramid;
pub mod read;
mod tags;
mod write;
