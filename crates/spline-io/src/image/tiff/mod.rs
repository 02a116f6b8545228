//! TIFF and BigTIFF. The `tiff` crate decompresses, and the meaning of the samples is worked out here.

mod chunks;
mod directory;
mod failure;
mod pixels;
mod plain;
pub mod read;
mod tags;
mod write;
