//! Where the result's cells lie, and how its file says so.

use anyhow::Result;
use spline_io::Georeference;
use spline_io::internal::{ImageFormat, System};
use tps_warp::{Grid, Warp};

use super::args::WarpArgs;
use crate::commands::controls::{Controls, Target};
use crate::commands::layout::{self, Layout, Window};
use crate::console::Console;

/// An edge that is within this share of a cell of a round number is on it but for rounding.
const SLACK: f64 = 1e-6;
/// A registered image whose scale changes by less gets the other image's own pixels.
const SAME_SCALE: std::ops::RangeInclusive<f64> = 0.8..=1.25;

pub fn window(
    args: &WarpArgs,
    target: Target,
    warp: &Warp,
    frame: [f64; 4],
    channels: usize,
) -> Result<Window> {
    // `layout` puts the first row at the greatest y.
    let y_up = if target == Target::Map { 1.0 } else { -1.0 };
    let upright = |[x_min, y_min, x_max, y_max]: [f64; 4]| {
        if y_up > 0.0 { [x_min, y_min, x_max, y_max] } else { [x_min, -y_max, x_max, -y_min] }
    };
    let own_cell = match format!("{:.8e}", warp.resolution()).parse()? {
        cell if target == Target::Image && SAME_SCALE.contains(&cell) => 1.0,
        cell => cell,
    };
    let cell = args.cell.unwrap_or(own_cell);
    let decimals = (-(SLACK * own_cell).log10()).ceil().max(0.0) as usize;
    let mut own_box = upright(warp.bounds(frame)?);
    for edge in &mut own_box {
        *edge = format!("{edge:.decimals$}").parse::<f64>()? + 0.0;
    }
    if args.size.is_none() {
        let [left, bottom, right, top] = &mut own_box;
        if target == Target::Image && cell == 1.0 {
            (*left, *top) = (left.floor(), top.ceil());
        }
        // A sliver that is only rounding gets no column or row of its own.
        *right -= SLACK * own_cell + 1e-8 * (*right - *left);
        *bottom += SLACK * own_cell + 1e-8 * (*top - *bottom);
    }
    let layout =
        Layout { size: args.size, cell: Some(cell), bounds: args.bounds.map(upright), window: args.window };
    let window @ Window { grid, .. } = layout::window(&layout, own_box, channels)?;
    let [corner, cell] = [grid.corner(), grid.cell()].map(|[x, y]| [x, y_up * y + 0.0]);
    Ok(Window { grid: Grid::new(corner, cell, grid.width(), grid.height())?, ..window })
}

/// `[x_min, y_min, x_max, y_max]` of what is written.
pub fn bounds(window: &Window) -> [f64; 4] {
    let [left, bottom, right, top] = window.bounds();
    [left, bottom.min(top), right, bottom.max(top)]
}

pub fn georeference(
    args: &WarpArgs,
    controls: &Controls,
    window: &Window,
    format: ImageFormat,
    console: &Console,
) -> Result<Georeference> {
    let place = window.georeference()?;
    match (args.crs.clone().map(System::Code).as_ref().unwrap_or(controls.points.system()), format) {
        (System::Unstated, _) => {}
        (System::Code(crs), ImageFormat::Tiff) => {
            layout::warn_if_unknown(crs, console);
            return Ok(place.with_crs(crs));
        }
        (System::Keys(keys), ImageFormat::Tiff) => return Ok(place.with_system_of(keys)),
        (System::Described, ImageFormat::Tiff) => console.warn(format!(
            "{}: its coordinate system is neither an EPSG code nor well-known text, and is left out; give --crs",
            controls.source
        )),
        _ => console.warn("the coordinate system is left out: only a GeoTIFF holds one"),
    }
    Ok(place)
}
