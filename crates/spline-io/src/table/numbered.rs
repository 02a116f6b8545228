//! A table's rows as text, for a reader that knows its columns better than we do.

use super::decimal::Decimal;
use super::dialect::{Record, Split};
use super::number::{self, is_number};

/// The line and the cells of each row, and the line of the first comment that looks like a row.
pub fn numbered_rows(split: &Split, decimal: Option<Decimal>) -> (Vec<(usize, Vec<String>)>, Option<usize>) {
    let Some(first) = split.records.first() else { return (Vec::new(), None) };
    let (above, below) =
        split.comments.split_at(split.comments.partition_point(|line| line.line < first.line));
    let hidden = below.iter().find(|line| line.cells().filter(|cell| is_number(cell)).count() > 2);
    // NumPy writes the header as a comment.
    let header = above.last().filter(|_| first.cells().any(is_number) && first.cells().count() > 2);
    let cell = |cell: &str| {
        let chosen = decimal.filter(|_| cell.contains(['.', ',']));
        chosen
            .and_then(|mark| number::parse(cell, mark))
            .map_or_else(|| cell.to_owned(), |value| value.to_string())
    };
    let row = |record: &Record| (record.line, record.cells().map(cell).collect());
    (header.into_iter().chain(&split.records).map(row).collect(), hidden.map(|record| record.line))
}
