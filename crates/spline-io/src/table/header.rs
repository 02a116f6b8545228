//! Tells the title, the header and the data apart.

use std::collections::HashSet;

use super::amount::is_amount;
use super::calendar::is_time;
use super::columns::default_name;
use super::compass;
use super::dialect::{BLANKS, Record, Split, usual_len};
use super::number::{is_blank, is_missing, is_number};
use super::wkt::is_geometry;
use super::write::unguarded;
use crate::error::{Error, Result};
use crate::wording::counted;

pub struct Layout<'a> {
    pub header: Option<&'a Record>,
    /// Lines of text above the data that are not the header.
    pub skipped: Vec<usize>,
    pub rows: &'a [Record],
    pub width: usize,
}

pub fn find(split: &Split) -> Result<Layout<'_>> {
    let records = &split.records;
    if let (true, [header, rows @ ..]) = (split.is_headed, &records[..]) {
        return Ok(Layout { header: Some(header), skipped: Vec::new(), rows, width: header.len() });
    }
    // Dates and the like count as numbers only in a column of them, since a title or a header may hold one too.
    let start = &records[..records.len().min(200)];
    let is_value =
        |cell: &str| is_time(cell) || is_amount(cell) || is_geometry(cell) || compass::turns(cell).is_some();
    let filled = start.iter().filter(|row| row.cells().any(|cell| is_number(cell) || is_value(cell))).count();
    let is_special: Vec<bool> = (0..usual_len(start.iter()))
        .map(|column| 2 * start.iter().filter(|row| is_value(row.cell(column))).count() > filled)
        .collect();
    let has_number = |record: &Record, column: usize| {
        is_number(record.cell(column))
            || is_special.get(column) == Some(&true) && is_value(record.cell(column))
    };
    let with_numbers =
        || records.iter().filter(|record| (0..record.len()).any(|column| has_number(record, column)));
    let is_even = records.iter().all(|record| record.len() == records[0].len());
    let len = usual_len(with_numbers().take(if is_even { 1 } else { usize::MAX }));
    let usual = records.iter().filter(|record| record.len() == len);
    let mut width =
        usual.fold(0, |widest, record| if widest == len { len } else { widest.max(record.filled_len()) });
    let sample: Vec<&Record> = with_numbers().take(200).collect();
    let numeric: Vec<usize> = (0..width)
        .filter(|&column| 2 * sample.iter().filter(|row| has_number(row, column)).count() > sample.len())
        .collect();

    // A row with a slip in it is still data, so that the slip is reported and the row not lost.
    let is_data = |record: &Record| {
        let numbers = numeric.iter().filter(|&&column| has_number(record, column)).count();
        let has_text =
            numeric.iter().any(|&column| !has_number(record, column) && !is_missing(record.cell(column)));
        let is_mostly_numbers = 2 * numbers >= numeric.len().max(1);
        if has_text {
            is_mostly_numbers && record.len() == len
        } else {
            is_mostly_numbers || record.len() >= width && numbers > 0
        }
    };
    let Some(first_data) = records.iter().position(is_data).filter(|_| width > 0) else {
        return Err(Error::no_rows("found no rows of numbers; give a table with a row for each point"));
    };

    let names_columns = |record: &Record| {
        let fits = if split.separator == BLANKS { record.len() == width } else { record.len() >= width };
        // pandas and R give their row numbers no name.
        let is_named = |&&column: &&usize| !is_blank(record.cell(column)) || column == 0 && width == 2;
        fits && numeric.iter().filter(is_named).count() > numeric.len() / 2
            && !numeric.iter().all(|&column| is_missing(record.cell(column)))
    };
    let candidates: Vec<usize> = (0..first_data).filter(|&index| names_columns(&records[index])).collect();
    let (header, mut start) = match candidates[..] {
        [.., names, next] if records[next].cells().any(is_number) => (Some(names), names + 1),
        [.., names, next] if is_units(&records[next]) => (Some(names), next + 1),
        [.., names] => (Some(names), names + 1),
        [] => (None, first_data),
    };
    // A rule under the header, as printed tables have.
    let is_rule = |cell: &str| cell.chars().all(|c| "-=:".contains(c));
    if start < first_data
        && records[start].cells().all(is_rule)
        && records[start].cells().any(|cell| cell.len() > 1)
    {
        start += 1;
    }
    if let (None, Some(above)) = (header, records[..first_data].last())
        && split.separator != BLANKS
        && above.filled_len() > 1
        && above.len() < width
    {
        let (names, cells) = (counted(above.len(), "name"), counted(width, "cell"));
        let reason = format!(
            "has {names}, but the rows below have {cells}; name every column, and quote numbers that hold the separator"
        );
        return Err(Error::at_line(above.line, reason));
    }
    let skipped =
        (0..start).filter(|&index| Some(index) != header).map(|index| records[index].line).collect();

    // numpy.savetxt writes the header as a comment.
    let commented = split.comments.iter().rfind(|comment| comment.line < records[start].line);
    let commented = commented.filter(|comment| {
        split.separator != BLANKS
            && comment.len() == len
            && names_columns(comment)
            && !comment.cells().any(is_number)
    });
    let header = header.map(|index| &records[index]).or(commented);
    if let Some(header) = header {
        width = width.max(header.filled_len());
    }
    Ok(Layout { header, skipped, rows: &records[start..], width })
}

/// `m, m, kg` or `[m], [s]`.
fn is_units(record: &Record) -> bool {
    let mut seen = HashSet::new();
    let mut cells = record.cells().filter(|cell| !cell.is_empty());
    cells.any(|cell| !seen.insert(cell) || cell.starts_with(['[', '(']))
}

impl Layout<'_> {
    /// One for each column, all different.
    pub fn names(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        let name = |column: usize| {
            let given = self.header.map_or("", |header| unguarded(header.cell(column)));
            let mut name = if given.is_empty() { default_name(column) } else { given.to_owned() };
            while !seen.insert(name.clone()) {
                name += &format!("_{}", column + 1);
            }
            name
        };
        (0..self.width).map(name).collect()
    }
}
