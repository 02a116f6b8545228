//! The largest problems that are taken.

pub(crate) const MAX_DIMENSIONS: usize = 64;
pub(crate) const MAX_ORDER: u32 = 40;
/// Below, the vector code's 0ᵖ is not zero; from 4 on, a plane is too little trend.
pub(crate) const SURFACE_POWERS: std::ops::RangeInclusive<f64> = 0.1..=3.9;
pub(crate) const STRETCHES: std::ops::RangeInclusive<f64> = 1.0..=100.0;
/// The dense solver keeps 4n² bytes: 3.6 GB at this size.
pub(crate) const MAX_DENSE_SITES: usize = 30_000;
/// The iterative solver keeps about 1 kB for each.
pub(crate) const MAX_SITES: usize = 100_000_000;
/// Radial weights longer than this would put rounding errors near 1e-8 of the range into the surface.
pub(crate) const LONGEST_WEIGHTS: f64 = 1e-8 / f64::EPSILON;
