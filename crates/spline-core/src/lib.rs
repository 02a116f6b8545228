//! The numerical layer that the spline crates share.
//!
//! Users of those crates meet [`Exec`], [`Threads`] and [`AsRows`], which each of them re-exports. The
//! modules are for writing such a crate.

#[cfg(feature = "dense")]
pub mod dense;
mod exec;
pub mod minimise;
mod rows;
pub mod simd;

pub use exec::{Cancelled, Exec, Threads};
pub use rows::AsRows;
