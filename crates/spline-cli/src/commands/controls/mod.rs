//! What `transform` and `warp` share: from a file of control points to a map.

mod args;
mod fit;
mod read;
mod residuals;

pub use self::args::{MapArgs, Target};
pub use self::fit::MapSummary;
pub use self::read::Controls;
