//! From samples to coefficients, and from coefficients to results, in either precision.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod coefficients;
mod cpu;
mod cubic;
mod extent;
mod holes;
mod lanes;
mod load;
mod recursion;
mod scatter;
mod store;

pub use coefficients::{Coefficients, single_suffices};
pub use cpu::{Cpu, LANES, Pool};
pub use extent::{Continuation, Extent};
pub(crate) use lanes::with_lanes;
pub use lanes::{Aligned, Eight, Lanes, Portable};
pub use load::{Loader, are_ordinary};
pub use scatter::{BATCH, Batch, Evaluator, Query};
pub use store::{Finish, Patch};
