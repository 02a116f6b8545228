//! What survey files have besides even rows: lines that mark a track, and descriptions of any length.

use super::amount::is_amount;
use super::calendar::is_time;
use super::dialect::{BLANKS, Split, usual_len};
use super::number::{is_missing, is_number};
use super::record::Record;
use crate::warning::Warning;

const SAMPLE_ROWS: usize = 500;
/// A row may lack this many cells of text, so that padding cannot multiply a file's size.
const MOST_PADDED: usize = 16;
/// With a number, these start a track in Geosoft's XYZ.
const TRACKS: [&str; 7] = ["line", "tie", "base", "trend", "test", "special", "random"];

pub fn tidy(split: &mut Split, warnings: &mut Vec<Warning>) {
    remove_markers(split, warnings);
    even_out_descriptions(split);
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_amount(cell) || is_time(cell)
}

fn is_text(cell: &str) -> bool {
    !is_value(cell) && !is_missing(cell)
}

/// GMT's `>`, and Geosoft's `/` and `Line 10`.
fn is_marker(record: &Record) -> bool {
    let first = record.cell(0);
    match first.as_bytes().first() {
        // Not a reading such as ">100".
        Some(b'>') => record.len() == 1 || !is_number(first[1..].trim()),
        Some(b'/') => true,
        Some(letter) if letter.is_ascii_alphabetic() && record.filled_len() <= 2 => {
            let mut words = record.cells().flat_map(str::split_whitespace);
            words.next().is_some_and(|word| TRACKS.iter().any(|track| word.eq_ignore_ascii_case(track)))
                && words.next().is_some_and(|id| id.bytes().take(3).any(|byte| byte.is_ascii_digit()))
                && words.next().is_none()
        }
        _ => false,
    }
}

fn remove_markers(split: &mut Split, warnings: &mut Vec<Warning>) {
    if !split.records.iter().any(is_marker) {
        return;
    }
    let rows = || split.records.iter().filter(|record| !is_marker(record)).take(SAMPLE_ROWS);
    let (len, are_labelled) =
        (usual_len(rows()), 2 * rows().filter(|row| is_value(row.cell(0))).count() < rows().count());
    // Where rows start with text, one that fits the others is a row, whatever its text is.
    let is_skipped = |record: &Record| is_marker(record) && !(are_labelled && record.len() == len);
    let Some(first_row) = rows().next().map(|row| row.line) else { return };
    let names = |record: &Record| {
        let names: Vec<&str> = record
            .cells()
            .map(|cell| cell.trim_start_matches('/').trim())
            .filter(|name| !name.is_empty())
            .collect();
        let are_names = names.iter().all(|name| name.contains(char::is_alphabetic) && !is_value(name));
        let is_comment = record.cell(0).starts_with('/') && !record.cell(0).starts_with("//");
        (is_comment && are_names && names.len() == len).then(|| Record::new(record.line, names.into_iter()))
    };
    let header = split.records.iter().take_while(|record| record.line < first_row).filter_map(names).last();
    let header_line = header.as_ref().map(|header| header.line);
    let mut skipped =
        split.records.iter().filter(|record| is_skipped(record) && Some(record.line) != header_line);
    if let Some(first) = skipped.next() {
        warnings.push(Warning::MarkerLines { count: 1 + skipped.count(), first: (split.place)(first.line) });
    }
    split.records.retain(|record| !is_skipped(record));
    split.records.splice(..0, header);
}

/// Text after the last column of numbers may be absent, or hold the separator.
fn even_out_descriptions(split: &mut Split) {
    let records = &mut split.records;
    let sample: Vec<&Record> =
        records.iter().filter(|row| row.cells().any(is_number)).take(SAMPLE_ROWS).collect();
    let is_numeric =
        |&column: &usize| 2 * sample.iter().filter(|row| is_value(row.cell(column))).count() > sample.len();
    let mut numeric: Vec<usize> = (0..usual_len(sample.iter().copied())).filter(is_numeric).collect();
    // The 1 of "CP 1" is no column, if other descriptions are absent or have a word in its place.
    if let Some(slot) = (3..numeric.len()).find(|&slot| numeric[slot] > numeric[slot - 1] + 1)
        && sample.iter().any(|row| row.len() == numeric[slot - 1] + 1 || is_text(row.cell(numeric[slot])))
    {
        numeric.truncate(slot);
    }
    let Some(start) = numeric.last().map(|last| last + 1).filter(|&start| start > 1) else { return };
    let is_row = |row: &Record| {
        numeric
            .iter()
            .all(|&column| is_value(row.cell(column)) || column < row.len() && is_missing(row.cell(column)))
    };
    let Some(first) = records.iter().position(is_row) else { return };
    let (above, rows) = records.split_at_mut(first);
    if rows.iter().all(|row| row.len() == rows[0].len()) {
        return;
    }
    let count = |suits: &dyn Fn(&str) -> bool| rows.iter().filter(|row| suits(row.cell(start))).count();
    if count(&is_text) <= count(&is_value) {
        return;
    }
    let is_header = |record: &&mut Record| record.len() >= start && !record.cells().any(is_number);
    let header = above
        .last_mut()
        .filter(is_header)
        .filter(|header| split.separator != BLANKS || header.len() <= start + 1);
    let width = header.as_ref().map_or(0, |header| header.len()).max(start + 1);
    let separator = char::from(split.separator).to_string();
    // A number too many may be a slip that has shifted the others, so that stays an error.
    let fits = |row: &Record| {
        row.len() >= start
            && row.len() + MOST_PADDED >= width
            && (row.len() <= width || !is_value(row.cell(start)))
    };
    for record in header.into_iter().chain(rows).filter(|record| record.len() != width && fits(record)) {
        let rest = (width - 1..record.filled_len())
            .map(|column| record.raw(column))
            .collect::<Vec<_>>()
            .join(&separator);
        *record = Record::new(record.line, (0..width - 1).map(|column| record.raw(column)).chain([&*rest]));
    }
}
