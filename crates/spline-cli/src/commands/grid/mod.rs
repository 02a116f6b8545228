//! `splines grid`.

mod args;
mod covariates;
mod edges;
mod masking;
mod overshoot;
mod raster;
mod source;
mod system;

use anyhow::{Context, Result};
use serde::Serialize;

pub use self::args::GridArgs;
use self::args::MaskChoice;
use self::raster::{Format, Raster};
use self::source::Source;
use super::layout::{self, Window};
use super::residuals::Residuals;
use super::results::{commit, open_outputs};
use super::summary::{self, FitSummary};
use crate::console::{Console, rounded};
use crate::input::Input;
use crate::map::{Mask, Sheet};
use crate::options::check_standard_input;
use crate::plot::Map;

#[derive(Serialize)]
struct GridSummary<'a> {
    #[serde(flatten)]
    fit: FitSummary<'a>,
    width: usize,
    height: usize,
}

pub fn run(args: &GridArgs, console: &Console) -> Result<()> {
    let format = Format::of(&args.output)?;
    let tiff = args.tiff.options(format == Format::GeoTiff, None, console)?;
    check_standard_input(&args.inputs(), "DATA, the mask and the rasters")?;
    let (output, plot) = open_outputs(&args.output, args.plot.as_deref(), &args.inputs(), console)?;
    match &args.crs {
        Some(crs) if format != Format::GeoTiff => {
            console.warn(format!("{crs} is left out: only a GeoTIFF holds a coordinate system"))
        }
        Some(crs) => layout::warn_if_unknown(crs, console),
        None => {}
    }
    let results = [Some(args.output.as_path()), args.plot.as_deref()];
    let residuals = Residuals::open(&args.fit, &args.inputs(), results, console)?;
    let polygons = masking::read(args.mask.as_ref(), console)?;
    let source = {
        let input = Input::read(&args.source)?;
        if input.is_model() {
            source::load(&input, args, console)?
        } else {
            source::fit(&input, args, &residuals, console)?
        }
    };
    let fit = summary::report(&source.model, console)?;
    let (sheet, window) = lay_out(&source, polygons, args, console)?;

    let place = source.system.label(window.georeference()?);
    let raster = Raster::new(&sheet, window, args.tolerance, args.std_error);
    let samples = raster.write(format, place, &tiff, &output, console)?;
    let has_warned = overshoot::warn_of_values(&sheet, &raster.into_extents(), args.tolerance, console);
    if !has_warned && args.mask.is_none() && !sheet.has_gaps() {
        overshoot::warn_of_places(&sheet, window.bounds(), console);
    }
    if let Some(plot) = &plot {
        plot.draw(&Map::of_grid(&sheet, window.bounds(), args.std_error), console)?;
    }
    let Window { width, height, grid, .. } = window;
    let [cell_width, cell_height] = grid.cell().map(|step| rounded(step.abs()));
    let crs = source.system.crs.as_ref().filter(|_| format == Format::GeoTiff && args.crs.is_none());
    let line = format!(
        "{}: {width}x{height} cells of {cell_width} by {cell_height}{}, {samples}",
        output.name(),
        crs.map_or_else(String::new, |crs| format!(" in {crs}"))
    );
    commit(output, plot)?;
    residuals.commit()?;
    console.inform(line);
    Ok(console.json(&GridSummary { fit, width, height })?)
}

fn lay_out<'a>(
    source: &'a Source,
    polygons: Option<Mask>,
    args: &GridArgs,
    console: &Console,
) -> Result<(Sheet<'a>, Window)> {
    let Source { name, model, axes, rasters, system } = source;
    let mut sheet = Sheet { mask: polygons, covariates: rasters, ..Sheet::with_axes(model, *axes) };
    sheet.is_geographic = system.is_geographic(sheet.names(), &sheet.places);
    let choice =
        args.mask.clone().unwrap_or(if model.is_auto() { MaskChoice::Auto } else { MaskChoice::None });
    let shown = masking::apply(&choice, &mut sheet, console)?;
    let data_box = sheet.box_of(&shown);
    covariates::check_overlap(rasters, &args.layout, data_box, sheet.is_geographic)?;
    let bands = model.outputs().len() * (1 + usize::from(args.std_error));
    let window =
        edges::window(&args.layout, rasters, data_box, bands, system).with_context(|| name.clone())?;
    masking::check_some_cell(&choice, &sheet, &window, console)?;
    covariates::compare_with_data(&sheet, console);
    Ok((sheet, window))
}
