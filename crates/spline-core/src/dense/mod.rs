//! Dense symmetric systems with linear constraints:
//!
//! ```text
//! (A + σI) c + T a = y        Tᵀc = 0
//! ```
//!
//! `A` is positive definite on the vectors that satisfy the constraints. An orthogonal `Q = [Q₁ Q₂]` with
//! `T = Q₁R` leaves the smaller matrix `B = Q₂ᵀAQ₂`, which is positive definite outright.
//!
//! Make the [`Constraints`], then a [`System`], and turn that into a [`Cholesky`] factor for one shift `σ`
//! or a [`BandForm`] for many. All of it happens in the lower triangle of one n × n array.
//!
//! Slices and arrays of the wrong length are the calling crate's mistake, and panic.
//!
//! ```
//! use spline_core::Exec;
//! use spline_core::dense::{Cholesky, Constraints, System};
//!
//! // A is zero, and the unknowns must sum to zero. So a is the mean of y, and σc is the rest.
//! let exec = Exec::default();
//! let constraints = Constraints::new(ndarray::Array2::ones((3, 1)).view(), &exec);
//! let system = System::new(constraints, &|_, column| column.fill(0.0), &exec)?;
//! let solution = Cholesky::new(system, 2.0, &exec)?.solve(&[1.0, 2.0, 9.0]);
//! assert!((solution.multipliers[0] - 4.0).abs() < 1e-14 && (solution.unknowns[2] - 2.5).abs() < 1e-14);
//! # Ok::<(), spline_core::dense::Error>(())
//! ```

mod band_form;
mod banded;
mod cholesky;
mod constraints;
mod effort;
mod error;
mod inverse;
mod reflector;
mod system;
mod tiles;

pub use band_form::{BandForm, ShiftedBand};
pub use cholesky::Cholesky;
pub use constraints::{Constraints, Solution};
pub use error::Error;
pub use system::System;
