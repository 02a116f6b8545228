//! One module for each command, with its arguments. The private ones are steps that several share.

pub mod colorfit;
mod columns;
pub mod completions;
mod controls;
pub mod curve;
mod findings;
pub mod fit;
mod fit_options;
mod fitting;
pub mod grid;
mod groups;
mod image_file;
mod keep;
mod kernel;
mod layout;
mod observations;
mod positions;
pub mod predict;
pub mod resample;
mod residuals;
mod results;
pub mod ring;
mod series;
mod summary;
mod tiff_file;
pub mod transform;
pub mod warp;
