//! A model of two inputs as a map, for `grid` and for plots: its axes, its mask and its cells.

pub mod axes;
mod cells;
mod covariate;
pub mod mask_file;
mod sheet;

pub use tps_fastgrid::mask::{Mask, Space};

pub use self::cells::Cells;
pub use self::covariate::Covariate;
pub use self::sheet::Sheet;
