//! Opens, writes and commits a command's results.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, bail};
use ndarray::ArrayView1;
use spline_io::internal::time::{Notation, SECOND};
use spline_io::internal::{csv, npy_writer};
use tps::Exec;

use crate::console::Console;
use crate::options::{WrongCall, extension, is_standard_stream};
use crate::output::Output;
use crate::plot::Plot;

const ROWS_PER_BLOCK: usize = 4096;

/// Opens a command's result and its plot.
pub fn open_outputs(
    output: &Path,
    plot: Option<&Path>,
    inputs: &[&Path],
    console: &Console,
) -> Result<(Output, Option<Plot>)> {
    check_standard_output(output, console)?;
    let taken = [inputs, &[output]].concat();
    let plot = plot.map(|path| Plot::create(path, &taken)).transpose()?;
    Ok((Output::create(output, inputs)?, plot))
}

/// Opens the table of `--residuals`, if it is asked for. `results` are the call's other results.
pub fn open_residuals(
    path: Option<&Path>,
    inputs: &[&Path],
    results: [Option<&Path>; 2],
    console: &Console,
) -> Result<Option<Output>> {
    let Some(path) = path else { return Ok(None) };
    if ["npy", "tif", "tiff", "png", "svg", "json", "xlsx"].contains(&extension(path).as_str()) {
        bail!(WrongCall(format!("{}: --residuals writes text; name it .csv", path.display())));
    }
    check_standard_output(path, console)?;
    let results: Vec<&Path> = results.into_iter().flatten().collect();
    if is_standard_stream(path) && results.contains(&path) {
        bail!(WrongCall("only one result can go to standard output; give --residuals a file".to_owned()));
    }
    Output::create(path, &[inputs, &results].concat()).map(Some)
}

/// Puts both in their places.
pub fn commit(output: Output, plot: Option<Plot>) -> Result<()> {
    output.commit()?;
    plot.map_or(Ok(()), Plot::commit)
}

pub fn check_standard_output(output: &Path, console: &Console) -> Result<()> {
    if console.options.json && is_standard_stream(output) {
        bail!(WrongCall("--json takes standard output, so the result needs a file; give -o FILE".to_owned()));
    }
    Ok(())
}

/// Refuses a name that promises another kind of file.
pub fn check_table_name(path: &Path) -> Result<()> {
    if ["tif", "tiff", "png", "svg", "json", "xlsx"].contains(&extension(path).as_str()) {
        bail!(WrongCall(format!("{}: this command writes a table; name it .csv or .npy", path.display())));
    }
    Ok(())
}

/// As `.npy` or as CSV, by the name of `path`.
pub fn write_table(
    output: &Output,
    path: &Path,
    names: &[String],
    columns: &[ArrayView1<'_, f64>],
    console: &Console,
) -> Result<()> {
    write_timed_table(output, path, names, columns, &vec![None; columns.len()], console)
}

/// A column with a notation holds microseconds. An array gets them as seconds.
pub fn write_timed_table(
    output: &Output,
    path: &Path,
    names: &[String],
    columns: &[ArrayView1<'_, f64>],
    notations: &[Option<Notation>],
    console: &Console,
) -> Result<()> {
    let count = columns.first().map_or(0, |column| column.len());
    let row = |index: usize| columns.iter().map(move |column| column[index]).zip(notations.iter().copied());
    output.write(|sink| {
        if extension(path) == "npy" {
            let mut writer = npy_writer(sink, &[count, columns.len()])?;
            let number = |(cell, notation): (f64, Option<Notation>)| notation.map_or(cell, |_| cell / SECOND);
            writer.extend((0..count).flat_map(row).map(number))?;
            return Ok(writer.finish()?);
        }
        csv::header(sink, names)?;
        write_rows(sink, count, console, |text, index| csv::timed_row(text, row(index)))
    })
}

/// Writes what `row` gives for each index up to `count`. Blocks of rows are formatted on the user's threads.
pub fn write_rows(
    sink: &mut (dyn Write + Send),
    count: usize,
    console: &Console,
    row: impl Fn(&mut Vec<u8>, usize) -> io::Result<()> + Sync,
) -> Result<()> {
    let format = |start: usize| {
        let mut text = Vec::new();
        (start..count.min(start + ROWS_PER_BLOCK)).try_for_each(|index| row(&mut text, index)).map(|()| text)
    };
    let (exec, starts) = (Exec::from(console.options.threads()), (0..count).step_by(ROWS_PER_BLOCK));
    Ok(exec.for_each_in_order(starts, format, |text| sink.write_all(&text?))??)
}
