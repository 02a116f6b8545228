//! The cells of a map: from the options, a covariate's raster or the data's box.

use anyhow::Result;
use tps_fastgrid::Grid;

use super::system::System;
use crate::commands::layout::{self, Layout, Window};
use crate::map::Covariate;

/// The edges that do not depend on the data, if there are any.
pub fn given(layout: &Layout, rasters: &[Covariate]) -> Option<[f64; 4]> {
    layout.bounds.or(rasters.first().map(Covariate::bounds))
}

/// Whether `bounds` pass `data_box` by no more than a tenth of its sides.
pub fn are_near(bounds: [f64; 4], data_box: [f64; 4]) -> bool {
    (0..2).all(|axis| {
        let (low, high) = (data_box[axis], data_box[axis + 2]);
        (low - bounds[axis]).max(bounds[axis + 2] - high) <= 0.1 * (high - low)
    })
}

pub fn window(
    layout: &Layout,
    rasters: &[Covariate],
    data_box: [f64; 4],
    bands: usize,
    system: &System,
) -> Result<Window> {
    let own =
        rasters.first().and_then(Covariate::grid).filter(|_| layout.size.is_none() && layout.cell.is_none());
    let bounds = given(layout, rasters).unwrap_or(data_box);
    let mut grid = match (own, layout.bounds) {
        (Some(own), None) => own,
        (Some(own), Some(bounds)) => layout::covering(bounds, own.cell().map(f64::abs))?,
        (None, _) => layout::grid(layout, bounds)?,
    };
    system.check_bounds(bounds, -grid.cell()[1])?;
    // YMIN has moved out to fit whole cells, which must not put a row past the pole.
    if system.is_lonlat && grid.height() > 1 && grid.centre(0, grid.height() - 1)[1] < -90.0 - 1e-9 {
        grid = Grid::new(grid.corner(), grid.cell(), grid.width(), grid.height() - 1)?;
    }
    layout::part(layout, grid, bands)
}
