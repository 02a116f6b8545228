//! TIFF and BigTIFF.

mod chunks;
mod codec;
mod decompress;
mod directory;
pub mod options;
mod overview;
mod pixels;
mod predictor;
mod pyramid;
pub mod read;
mod refusal;
mod tags;
mod write;
