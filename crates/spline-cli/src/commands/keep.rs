//! `--keep`: the table of positions again, with the results beside it.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use ndarray::ArrayView1;
use spline_io::TableOptions;
use spline_io::internal::csv;

use crate::console::Console;
use crate::options::{WrongCall, extension};
use crate::output::Output;
use crate::table::Table;

/// For a message about columns that are left out.
pub const ADVICE: &str = "; --keep puts the results beside every column";

#[derive(clap::Args, Clone, Copy, Default)]
pub struct Keep {
    /// Keep every row and column of the positions' table, and put the results after them
    #[arg(long = "keep")]
    pub is_on: bool,
}

impl Keep {
    /// `path` is the result's.
    pub fn check_name(self, path: &Path) -> Result<(), WrongCall> {
        if self.is_on && extension(path) == "npy" {
            return Err(WrongCall(format!("{}: --keep writes text; name it .csv", path.display())));
        }
        Ok(())
    }

    /// How to read the table of positions.
    pub fn table_options(self, console: &Console) -> TableOptions {
        console.options.table_options().keep_text(self.is_on)
    }
}

/// Writes all of `table`, and then `columns` under `names`. `used` has the table's row for each of their entries,
/// ascending; other rows get empty cells. Returns the header.
pub fn write(
    output: &Output,
    table: &Table,
    used: &[usize],
    names: &[String],
    columns: &[ArrayView1<'_, f64>],
) -> Result<Vec<String>> {
    let header = header(table, names);
    output.write(|sink| {
        csv::header(sink, &header)?;
        Ok(write_rows(sink, "", table, used, columns)?)
    })?;
    Ok(header)
}

/// The table's names, then those that are `added`.
pub fn header(table: &Table, added: &[String]) -> Vec<String> {
    let mut header = table.headings();
    for name in added {
        let mut free = name.clone();
        while header.contains(&free) || free != *name && added.contains(&free) {
            free.insert_str(0, "predicted_");
        }
        header.push(free);
    }
    header
}

/// The rows of [`write()`], each after the text `start`.
pub fn write_rows(
    sink: &mut dyn Write,
    start: &str,
    table: &Table,
    used: &[usize],
    columns: &[ArrayView1<'_, f64>],
) -> io::Result<()> {
    let mut used = used.iter().enumerate().peekable();
    let empty = ",".repeat(table.headings().len() + columns.len() - 1);
    for row in 0..=table.row_count() {
        (0..table.empty_rows_before(row)).try_for_each(|_| writeln!(sink, "{start}{empty}"))?;
        if row < table.row_count() {
            let entry = used.next_if(|&(_, &next)| next == row).map(|(entry, _)| entry);
            let results = columns.iter().map(|column| entry.map_or(f64::NAN, |entry| column[entry]));
            sink.write_all(start.as_bytes())?;
            csv::extended_row(sink, table, row, results)?;
        }
    }
    Ok(())
}
