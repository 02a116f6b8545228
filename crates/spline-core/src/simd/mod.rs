//! Vector code from one generic source, with the instruction set chosen at run time.
//!
//! Implement [`WithSimd`], do the arithmetic on [`Pack`]s inside [`sweep!`](crate::sweep), and hand the
//! kernel to [`InstructionSet::run`]. Everything that the kernel calls must be `#[inline(always)]`, or it
//! is compiled without the vector instructions.
//!
//! ```
//! use spline_core::simd::{InstructionSet, Simd, WithSimd};
//!
//! struct Logarithms<'a>(&'a mut [f64]);
//!
//! impl WithSimd for Logarithms<'_> {
//!     type Output = ();
//!
//!     #[inline(always)]
//!     fn with_simd<S: Simd>(self, simd: S) {
//!         spline_core::sweep!(simd, self.0.len(), |span| span.store(span.load(self.0).ln(), self.0));
//!     }
//! }
//!
//! let mut values = [1.0, std::f64::consts::E];
//! InstructionSet::best().run(Logarithms(&mut values));
//! assert!(values[0] == 0.0 && (values[1] - 1.0).abs() < 1e-15);
//! ```

mod exp;
mod instruction_set;
mod ln;
mod pack;
mod span;

pub use instruction_set::InstructionSet;
pub use ln::ROUGH_LOG2_ERROR;
pub use pack::Pack;
pub use pulp::{Scalar, Simd, WithSimd};
pub use span::{Span, dot};
