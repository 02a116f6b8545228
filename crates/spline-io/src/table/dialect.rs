//! Splits text into rows of cells, finding out what separates them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use spline_core::Threads;

use super::amount::is_amount;
use super::blocks;
use super::calendar::is_time;
use super::number::{SPREADSHEET_ERRORS, is_missing, is_number};
pub use super::record::Record;
pub use super::rows::BLANKS;
use super::rows::read_all;
use super::wkt::is_geometry;
use crate::error::{Error, Result};
use crate::place::Place;

pub(super) const SAMPLE_ROWS: usize = 500;
pub(super) const SAMPLE_BYTES: usize = 1 << 19;

pub struct Split {
    pub separator: u8,
    /// Without the empty ones.
    pub records: Vec<Record>,
    /// The lines that start with `#`, without it.
    pub comments: Vec<Record>,
    /// The lines that hold only separators.
    pub empty_lines: Vec<usize>,
    /// What the records' lines are called in this kind of file.
    pub place: fn(usize) -> Place,
    /// Whether the format itself says that the first record is the header, and all others are data.
    pub is_headed: bool,
}

pub fn split(text: &str) -> Result<Split> {
    split_on(text, Threads::One)
}

pub(super) fn split_on(text: &str, threads: Threads) -> Result<Split> {
    let (body, comments, declared) = without_comments(text);
    let separator = declared.unwrap_or_else(|| detect(&body));
    let (records, empty_lines) = blocks::rows(&body, separator, threads)?;
    let has_swallowed_rows = |cell: &str| {
        cell.ends_with('\n')
            || cell.lines().skip(1).any(|line| {
                line.split(char::from(separator)).filter(|part| is_number(part.trim())).count() > 1
            })
    };
    let is_open = |record: &&Record| {
        (0..record.len())
            .map(|column| record.raw(column))
            .any(|cell| cell.contains('\n') && has_swallowed_rows(cell))
    };
    if memchr::memchr(b'"', body.as_bytes()).is_some()
        && let Some(record) = records.iter().find(is_open)
    {
        return Err(Error::at_line(record.line, "opens a quote that it does not close; close or remove it"));
    }
    let comment = |(line, text): (usize, &str)| {
        let mut record = read(text, separator).next()?;
        record.line = line;
        Some(record)
    };
    let comments = comments.into_iter().filter_map(comment).collect();
    Ok(Split { separator, records, comments, empty_lines, place: Place::Line, is_headed: false })
}

/// The text with empty lines in their place, the comments with their lines, and the separator that Excel's first line
/// declares.
fn without_comments(text: &str) -> (Cow<'_, str>, Vec<(usize, &str)>, Option<u8>) {
    let declared = match text.lines().next().unwrap_or_default().trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
            Some(*separator)
        }
        _ => None,
    };
    if declared.is_none() && text.ends_with('\n') && memchr::memchr2(b'#', b'\r', text.as_bytes()).is_none() {
        return (text.into(), Vec::new(), None);
    }
    let (mut body, mut comments) = (String::with_capacity(text.len()), Vec::new());
    for (index, line) in text.lines().enumerate() {
        match line.trim_start().strip_prefix('#') {
            _ if index == 0 && declared.is_some() => {}
            Some(comment) if !SPREADSHEET_ERRORS.iter().any(|error| comment.starts_with(error)) => {
                comments.push((index + 1, comment))
            }
            _ => body += line,
        }
        body.push('\n');
    }
    (body.into(), comments, declared)
}

fn read(body: &str, separator: u8) -> impl Iterator<Item = Record> {
    read_all(body, separator).filter(|record| record.filled_len() > 0)
}

/// The most common number of cells; of equals, the greater.
pub fn usual_len<'a>(records: impl Iterator<Item = &'a Record>) -> usize {
    let mut counts = BTreeMap::new();
    records.for_each(|record| *counts.entry(record.len()).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(len, count)| (count, len)).map_or(0, |(len, _)| len)
}

/// How well a separator explains the rows that hold numbers.
struct Trial {
    separator: u8,
    len: usize,
    rows: usize,
    /// Whether the line above the first row has as many cells.
    has_header: bool,
    numbers: usize,
    /// Whether a cell is one value with a blank in it.
    has_phrases: bool,
    is_ragged: bool,
    has_text: bool,
    has_text_with_commas: bool,
}

fn detect(body: &str) -> u8 {
    let end = body.bytes().skip(SAMPLE_BYTES).position(|byte| byte == b'\n');
    let sample = end.map_or(body, |end| &body[..SAMPLE_BYTES + end]);
    let is_phrase =
        |cell: &str| cell.contains(' ') && (is_time(cell) || is_geometry(cell) || is_amount(cell));
    // A single column of them. A comma before a digit would be a separator.
    let is_alone = |line: &&str| {
        is_phrase(line.trim().trim_matches('"')) && !line.replace(", ", "").contains([',', '\t'])
    };
    let lines = || sample.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE_ROWS);
    if 2 * lines().filter(is_alone).count() >= lines().count().max(1)
        && lines().last().is_some_and(|line| is_alone(&line))
    {
        return b'\t';
    }
    let is_number = |cell: &str| is_number(cell) || is_amount(cell);
    let trial = |separator: u8| {
        let mut rows: Vec<Record> = read(sample, separator).take(SAMPLE_ROWS).collect();
        let has_numbers = rows.iter().any(|row| row.cells().any(is_number));
        let above = rows.iter().take_while(|row| !row.cells().any(is_number)).last().map(Record::len);
        rows.retain(|row| {
            row.cells()
                .any(|cell| if has_numbers { is_number(cell) } else { is_time(cell) || is_geometry(cell) })
        });
        let len = usual_len(rows.iter());
        let cells = || rows.iter().filter(|row| row.len() == len).flat_map(Record::cells);
        Trial {
            separator,
            len,
            rows: rows.len(),
            has_header: above == Some(len),
            has_phrases: cells().any(is_phrase),
            numbers: cells().filter(|cell| is_number(cell)).count(),
            is_ragged: rows.iter().any(|row| row.len() != len),
            has_text: cells().any(|cell| !is_number(cell) && !is_missing(cell)),
            has_text_with_commas: cells()
                .any(|cell| cell.contains(',') && !is_number(cell) && !is_missing(cell)),
        }
    };
    // Of equals, the last wins.
    let best = [b'|', b',', b';', b'\t']
        .map(trial)
        .into_iter()
        .filter(|trial| trial.len > 1)
        .max_by_key(|trial| trial.numbers);
    let blanks = trial(BLANKS);
    match best {
        Some(best) if best.has_phrases => best.separator,
        // A few descriptions hold the mark.
        Some(best) if 2 * best.rows < blanks.rows && blanks.len > 2 && blanks.numbers > 2 * best.numbers => {
            BLANKS
        }
        // "1,5 2,5" has decimal commas; tabs may only be lining the columns up.
        Some(best)
            if best.separator == b','
                && blanks.len > 1
                && !blanks.has_text_with_commas
                && !(blanks.has_text && best.has_header && !blanks.has_header)
                && blanks.numbers >= best.numbers =>
        {
            BLANKS
        }
        Some(best)
            if best.separator == b'\t'
                && (best.is_ragged || best.has_text && !blanks.has_text)
                && !blanks.is_ragged
                && blanks.numbers > best.numbers =>
        {
            BLANKS
        }
        Some(best) => best.separator,
        // A single column of dates with their times.
        None if blanks.numbers == 0 && body.lines().rev().take(SAMPLE_ROWS).any(is_time) => b',',
        None => BLANKS,
    }
}
