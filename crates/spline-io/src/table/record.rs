//! The cells of one row, as text.

use std::ops::Range;
use std::sync::Arc;

/// It is small, and shares its memory with its neighbours, since there may be millions.
#[derive(Clone, Debug)]
pub struct Record {
    pub line: usize,
    shared: Arc<Cells>,
    /// Its own among those.
    cells: Range<usize>,
}

#[derive(Debug, Default)]
struct Cells {
    text: String,
    /// Where each cell ends in the text.
    ends: Vec<usize>,
}

/// Rows on their way to being records that share their memory.
#[derive(Default)]
pub(super) struct Batch {
    cells: Cells,
    /// The line and the cells of each.
    rows: Vec<(usize, Range<usize>)>,
}

impl Batch {
    #[inline]
    pub fn push(&mut self, cell: &str) {
        self.cells.text += cell;
        self.cells.ends.push(self.cells.text.len());
    }

    #[inline]
    pub fn end_row(&mut self, line: usize) {
        self.rows.push((line, self.rows.last().map_or(0, |row| row.1.end)..self.cells.ends.len()));
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Empties it, and keeps its memory for the next rows.
    pub fn take(&mut self) -> Vec<Record> {
        let shared = Arc::new(Cells { text: self.cells.text.clone(), ends: self.cells.ends.clone() });
        self.cells.text.clear();
        self.cells.ends.clear();
        self.rows.drain(..).map(|(line, cells)| Record { line, shared: shared.clone(), cells }).collect()
    }
}

impl Record {
    pub(super) fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>) -> Self {
        let mut batch = Batch::default();
        cells.for_each(|cell| batch.push(cell));
        Self { line, cells: 0..batch.cells.ends.len(), shared: Arc::new(batch.cells) }
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub(super) fn raw(&self, column: usize) -> &str {
        let (Cells { text, ends }, Some(index)) = (&*self.shared, self.cells.clone().nth(column)) else {
            return "";
        };
        &text[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]]
    }

    /// The number of cells without the empty ones at the end.
    pub fn filled_len(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        let raw = self.raw(column);
        if let [b'#'..=b'~', .., b'#'..=b'~'] = raw.as_bytes() {
            return raw;
        }
        let cell = raw.trim();
        // The reader leaves the quotes of a cell that starts with a space.
        cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }
}
