//! The programs' own parsers on bytes in memory, for the fuzzer. Each returns what a command would go on with.

use anyhow::Result;
use ndarray::Array2;
use spline_io::{ControlPoints, TableOptions, TpsModel};
use tps::Tps;

use crate::commands::colorfit::load::Loaded;
use crate::console::Console;
use crate::input::Input;
use crate::options::Common;
use crate::table::Table;

fn quiet() -> Console {
    Console::new(Common { quiet: true, ..Common::default() })
}

fn input(bytes: &[u8]) -> Input {
    Input::new("input".to_owned(), bytes.to_vec())
}

/// The complete rows of the numeric columns, after any times or points of the compass in the first.
pub fn table(bytes: &[u8]) -> Result<Array2<f64>> {
    let mut table = Table::parse_with(&input(bytes), &TableOptions::default().keep_text(true), &quiet())?;
    let first = table.first_unlabelled();
    if table.use_times(first, None).is_some_and(|notation| !notation.has_date) {
        let rows = Vec::from_iter(0..table.row_count());
        table.roll_over(first, &[rows], true);
    }
    table.use_compass(first, 360.0);
    Ok(table.complete_rows(&table.data_columns(&quiet()), &quiet())?.numbers)
}

/// Pixel, line, x and y of each.
pub fn control_points(bytes: &[u8]) -> Result<Vec<[f64; 4]>> {
    let controls = ControlPoints::parse(bytes, &TableOptions::default(), &mut Vec::new())?;
    Ok((0..controls.places().len()).map(|index| controls.point(index)).collect())
}

/// From any kind of measurement file.
pub fn measurements(bytes: &[u8]) -> Result<colorfit::Measurements> {
    Ok(Loaded::parse(&[input(bytes)], &Default::default(), &quiet())?.measurements)
}

/// From a file of `splines fit`.
pub fn model(bytes: &[u8]) -> Result<Tps> {
    Ok(TpsModel::parse(bytes)?.into_spline())
}
