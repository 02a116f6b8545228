#![doc = include_str!("../README.md")]

mod accuracy;
mod builder;
mod correction;
mod cost;
mod envelope;
mod error;
mod fast_grid;
mod filter;
mod grid;
mod lattice;
mod limits;
#[cfg(feature = "_mask")]
#[doc(hidden)]
pub mod mask;
mod overlap;
mod pass;
mod plan;
mod planner;
mod radial;
mod rounding;
mod scratch;
mod series;
mod surface_grid;
mod tile;
mod truncation;

pub use accuracy::{Accuracy, Scheme};
pub use builder::FastGridBuilder;
pub use error::Error;
pub use fast_grid::FastGrid;
pub use grid::Grid;
pub use ndarray;
pub use spline_core::{AsRows, Cancelled, Exec, InstructionSet, Threads};
pub use surface_grid::SurfaceGrid;
pub use tps;
