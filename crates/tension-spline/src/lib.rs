#![doc = include_str!("../README.md")]

mod auto;
mod basis;
mod blocks;
mod builder;
mod error;
mod evaluate;
mod fit;
mod free;
mod integral;
mod interval;
mod kernel;
mod knots;
mod level;
mod model;
mod options;
mod path;
mod piece;
mod position;
mod repeats;
mod smoothing;
#[cfg(feature = "serde")]
mod stored;
mod system;
mod words;

pub use basis::Basis;
pub use builder::TensionSplineBuilder;
pub use error::Error;
pub use level::Extremum;
pub use model::TensionSpline;
pub use ndarray;
pub use options::{Ends, Outside, Peaks, Smoothing, Tension};
pub use smoothing::Summary;
pub use spline_core::curve::Derivative;
pub use spline_core::{AsRows, Cancelled, Exec, InstructionSet, Threads};
