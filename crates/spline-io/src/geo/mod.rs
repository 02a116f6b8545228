//! Coordinate systems, and where a raster lies in one.

#[cfg(feature = "crs")]
pub mod crs;
pub mod georeference;
#[cfg(feature = "crs")]
pub mod system;
#[cfg(feature = "crs")]
mod wkt;
