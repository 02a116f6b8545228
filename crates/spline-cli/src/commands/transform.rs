//! `splines transform`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Args;
use ndarray::{Array2, ArrayView2, Axis, concatenate};
use serde::Serialize;
use spline_io::internal::CONTROL_COLUMNS;
use tps_warp::{Error, Warp};

use super::controls::{Controls, MapArgs, MapSummary};
use super::keep::{self, Keep};
use super::results::{check_table_name, commit, open_outputs, open_residuals, write_table};
use crate::console::{Console, counted};
use crate::extent::{bounding_box, extent};
use crate::image_input;
use crate::input::{Input, Stream};
use crate::options::{check_standard_input, extension};
use crate::output::Output;
use crate::table::Table;

const JACOBIAN: [&str; 5] = ["dx_dpixel", "dx_dline", "dy_dpixel", "dy_dline", "determinant"];

#[derive(Args)]
pub struct TransformArgs {
    /// Points from QGIS, ArcGIS, BigWarp or MapWarper, a table with the columns pixel,line,x,y, or a raster with
    /// control points
    pub gcps: PathBuf,
    /// A table with pixel,line, by name or else in order; - is standard input
    pub points: PathBuf,
    /// Where to write the table [default: standard output]
    #[arg(long, short, value_name = "OUT.csv|.npy")]
    pub output: Option<PathBuf>,
    /// Read x,y, and find their pixel and line
    #[arg(long)]
    pub inverse: bool,
    /// Add the derivatives of x and y by pixel and line, and their determinant
    #[arg(long)]
    pub jacobian: bool,
    /// The raster that the points were placed on, if it has a place on the map already [default: NAME for
    /// NAME.points]
    #[arg(long)]
    pub image: Option<PathBuf>,
    #[command(flatten)]
    pub keep: Keep,
    #[command(flatten)]
    pub map: MapArgs,
}

#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    map: MapSummary<'a>,
    transformed: usize,
}

pub fn run(args: &TransformArgs, console: &Console) -> Result<()> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let inputs: Vec<&Path> =
        [&args.gcps, &args.points].into_iter().chain(&args.image).map(PathBuf::as_path).collect();
    check_standard_input(
        &inputs,
        if args.image.is_some() { "GCPS, POINTS and --image" } else { "GCPS and POINTS" },
    )?;
    check_table_name(path)?;
    args.keep.check_name(path)?;
    let (output, plot) = open_outputs(path, args.map.plot.as_deref(), &inputs, console)?;
    let residuals = open_residuals(
        args.map.residuals.as_deref(),
        &inputs,
        [Some(path), args.map.plot.as_deref()],
        console,
    )?;
    let mut controls = read_controls(args, console)?;
    let is_unwrapped = controls.unwrap_longitudes(&args.map, None, console);
    let table = Table::parse_with(&Input::read(&args.points)?, &args.keep.table_options(console), console)?;
    let mut names = CONTROL_COLUMNS.map(str::to_owned).to_vec();
    let (wanted, result) = if args.inverse { (&names[2..], "pixel, line") } else { (&names[..2], "x, y") };
    let columns = table.input_columns(wanted, console)?;
    if !args.keep.is_on {
        table.tell_unused(&columns, keep::ADVICE, console);
    }
    let rows = table.complete_rows(&columns, console)?;
    let warp = controls.fit(&args.map, console)?;
    let (frame, target) = (bounding_box(controls.points.pixels()), controls.target(&args.map));
    let map = controls.report(&warp, frame, target, (plot.as_ref(), residuals.as_ref()), console)?;

    let mut given = ndarray::CowArray::from(rows.numbers.view());
    if is_unwrapped && args.inverse {
        let [west, east] = extent(controls.points.targets().column(0));
        given.column_mut(0).mapv_inplace(|x| x - 360.0 * ((x - west.midpoint(east)) / 360.0).round());
    }
    let found = console.run("transforming", |exec| {
        if args.inverse {
            warp.inverse_many(&given.view(), exec)
        } else {
            warp.eval_many(&given.view(), exec)
        }
    });
    let place = |index: usize| format!("{}: {}", table.source, table.place_of(rows.indices[index]));
    let found = found.map_err(|error| match error {
        Error::NotConverged { index, .. } => anyhow!(
            "{}: the inverse does not converge, so no pixel is known to go there; check this position, and the control points for folds",
            place(index)
        ),
        Error::InvalidPoint { index, .. } | Error::Spline(tps::Error::Overflow { index }) => {
            anyhow!("{} is too far from the control points to compute with; correct it", place(index))
        }
        other => other.into(),
    })?;
    let given = rows.numbers.view();
    let mut parts = if args.inverse { vec![found.view(), given] } else { vec![given, found.view()] };
    let slopes = args.jacobian.then(|| jacobians(&warp, parts[0], console)).transpose()?;
    parts.extend(slopes.iter().map(|slopes| slopes.view()));
    names.extend(JACOBIAN.iter().filter(|_| args.jacobian).map(|&name| name.to_owned()));
    let numbers = concatenate(Axis(1), &parts)?;
    let mut results: Vec<_> = numbers.columns().into_iter().collect();
    if args.keep.is_on {
        let known = if args.inverse { 2..4 } else { 0..2 };
        names.drain(known.clone());
        results.drain(known);
        keep::write(&output, &table, &rows.indices, &names, &results)?;
    } else {
        write_table(&output, path, &names, &results, console)?;
    }
    commit(output, plot)?;
    residuals.map_or(Ok(()), Output::commit)?;
    let transformed = rows.indices.len();
    console.inform(format!(
        "{}: from {} to {result}",
        counted(transformed, "point"),
        table.names_of(&columns).join(", ")
    ));
    Ok(console.json(&Summary { map, transformed })?)
}

/// QGIS names the points after their raster.
fn read_controls(args: &TransformArgs, console: &Console) -> Result<Controls> {
    let mut controls = Controls::read(Stream::open(&args.gcps)?, console)?;
    let beside = args.gcps.with_extension("");
    let image = match &args.image {
        Some(path) => Some(image_input::read(Stream::open(path)?, true, console)?.image),
        // One that was not asked for is no reason to stop.
        None if extension(&args.gcps) == "points"
            && controls.points.depend_on_raster()
            && beside.is_file() =>
        {
            Stream::open(&beside)
                .and_then(|stream| image_input::read(stream, true, console))
                .ok()
                .map(|stored| stored.image)
        }
        None => None,
    };
    match image {
        Some(image) => controls.place_on(&image, console),
        None if controls.points.depend_on_raster() && extent(controls.points.pixels().column(1))[1] < 0.0 => {
            console.warn(format!(
                "{}: all points lie above the image; if they are from ArcGIS, or it has a place on the map already, name it with --image",
                controls.source
            ));
        }
        None => {}
    }
    Ok(controls)
}

/// The columns of [`JACOBIAN`].
fn jacobians(warp: &Warp, pixels: ArrayView2<'_, f64>, console: &Console) -> Result<Array2<f64>> {
    let slopes = console.run("differentiating", |exec| warp.spline().gradient_many(&pixels, exec))?;
    let row = |slopes: ArrayView2<'_, f64>| {
        let [a, b, c, d] = [slopes[(0, 0)], slopes[(0, 1)], slopes[(1, 0)], slopes[(1, 1)]];
        [a, b, c, d, a * d - b * c]
    };
    Ok(slopes.outer_iter().map(row).collect::<Vec<_>>().into())
}
