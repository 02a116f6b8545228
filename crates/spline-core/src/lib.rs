#![doc = include_str!("../README.md")]

#[cfg(feature = "dense")]
pub mod dense;
mod exec;
pub mod minimise;
mod rows;
pub mod simd;

pub use exec::{Cancelled, Exec, Threads};
pub use rows::AsRows;
