//! The cells of a file that is not text, gathered so that they can be read as those of text are.

use std::borrow::Cow;
use std::ops::Range;

use super::columns::MOST_COLUMNS;
use super::decimal::Decimal;
use super::dialect::{Record, Split};
use super::number_column::decimal_mark;
use crate::error::{Error, Result};
use crate::input::unpack::allowance;
use crate::place::Place;

/// A table of more cells than this must have one in `SPARSEST` of them filled.
const ALWAYS_LAID_OUT: usize = 10_000_000;
const SPARSEST: usize = 20;

struct Cell {
    row: u32,
    column: u16,
    /// The file holds it as a number, so its point is a decimal mark.
    is_number: bool,
    text: Range<usize>,
}

/// Only the filled ones, in any order.
pub struct Cells {
    cells: Vec<Cell>,
    text: String,
    most_bytes: u64,
}

impl Cells {
    /// For a file of `len` bytes.
    pub fn new(len: usize) -> Self {
        Self { cells: Vec::new(), text: String::new(), most_bytes: allowance(len as u64) }
    }

    pub fn push(&mut self, row: u32, column: usize, text: &str, is_number: bool) -> Result<()> {
        if column >= MOST_COLUMNS {
            return Err(Error::too_large(format!(
                "it is past the limit of {MOST_COLUMNS} columns; remove some"
            )));
        }
        // One long text may be used for any number of cells.
        if (self.text.len() + size_of_val(&self.cells[..])) as u64 > self.most_bytes {
            return Err(Error::too_large(
                "its cells are out of all proportion to its size; save it as CSV and check it",
            ));
        }
        let (start, text) = (self.text.len(), text.trim());
        if !text.is_empty() {
            self.text
                .try_reserve(text.len())
                .and(self.cells.try_reserve(1))
                .map_err(|_| Error::out_of_memory())?;
            self.text += text;
            self.cells.push(Cell { row, column: column as u16, is_number, text: start..self.text.len() });
        }
        Ok(())
    }

    /// Without the empty rows and columns, and with the decimal mark of the result. `line` gives a row's place.
    pub fn into_split(
        mut self,
        line: impl Fn(u32) -> usize,
        place: fn(usize) -> Place,
        decimal: Option<Decimal>,
    ) -> Result<(Split, Option<Decimal>)> {
        self.cells.sort_by_key(|cell| cell.row);
        let mut is_used = vec![false; MOST_COLUMNS];
        self.cells.iter().for_each(|cell| is_used[usize::from(cell.column)] = true);
        let used: Vec<u16> =
            (0..MOST_COLUMNS as u16).filter(|&column| is_used[usize::from(column)]).collect();
        let rows = || self.cells.chunk_by(|a, b| a.row == b.row);
        let (height, width) = (rows().count(), used.len());
        if height.saturating_mul(width) > ALWAYS_LAID_OUT.max(self.cells.len().saturating_mul(SPARSEST)) {
            return Err(Error::too_large(format!(
                "fewer than one in {SPARSEST} of its {height} by {width} cells are filled; keep only the table itself"
            )));
        }

        // Numbers that were typed in as text have a mark of their own, and the others must follow it.
        let text = |cell: &Cell| &self.text[cell.text.clone()];
        let decimal =
            decimal.or_else(|| decimal_mark(self.cells.iter().filter(|cell| !cell.is_number).map(text)));
        let record = |row: &[Cell]| {
            let mut cells = vec![Cow::Borrowed(""); width];
            for cell in row {
                let needs_comma = cell.is_number && decimal == Some(Decimal::Comma);
                cells[used.partition_point(|&column| column < cell.column)] =
                    if needs_comma { text(cell).replace('.', ",").into() } else { text(cell).into() };
            }
            Record::new(line(row[0].row), cells.iter().map(Cow::as_ref))
        };
        let records: Vec<Record> = rows().map(record).collect();
        let empty_lines = records.windows(2).flat_map(|pair| pair[0].line + 1..pair[1].line).collect();
        Ok((
            Split { separator: b'\t', records, comments: Vec::new(), empty_lines, place, is_headed: false },
            decimal,
        ))
    }
}
