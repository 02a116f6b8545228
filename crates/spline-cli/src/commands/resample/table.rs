//! A table's columns as signals.

use anyhow::{Result, bail};
use ndarray::Array2;

use crate::console::Console;
use crate::table::Table;

/// The names and the samples of the columns `keys`, or else of the numeric ones.
pub fn signals(table: &Table, keys: &[String], console: &Console) -> Result<(Vec<String>, Array2<f64>)> {
    let chosen = keys.iter().map(|key| table.find(key)).collect::<Result<Vec<usize>>>()?;
    let columns = if chosen.is_empty() { table.data_columns(console) } else { chosen };
    if columns.is_empty() {
        bail!("{}: found no column of numbers; check the file, or give --columns", table.source);
    }
    Ok((table.names_of(&columns), table.signals(&columns, console)?))
}
