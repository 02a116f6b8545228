//! Gathers the rows of a text from blocks of whole lines, which can go to several threads.

use memchr::{memchr_iter, memchr2};
use spline_core::{Exec, Threads, pages};

use super::calendar::is_half_of_day;
use super::columns::MOST_COLUMNS;
use super::record::Record;
use super::rows::{BLANKS, read_all};
use crate::error::{Error, Result};

const BLOCK_BYTES: usize = 1 << 17;
/// Room for no more rows than this is taken on trust, since lines may be empty.
const MOST_RESERVED: usize = 1 << 22;

/// The records that are not empty, and the lines that hold only separators.
type Rows = (Vec<Record>, Vec<usize>);

pub fn rows(body: &str, separator: u8, threads: Threads) -> Result<Rows> {
    // A cell in quotes may span lines.
    if body.len() <= BLOCK_BYTES || memchr2(b'"', b'\r', body.as_bytes()).is_some() {
        return rows_of_block(body, 0, separator);
    }
    let (blocks, lines) = cut(body);
    let mut all: Rows = (pages::with_capacity(lines.min(MOST_RESERVED)), Vec::new());
    let joined = Exec::from(threads).for_each_in_order(
        blocks.into_iter(),
        |(block, lines_above)| rows_of_block(block, lines_above, separator),
        |rows| {
            let (mut records, empty_lines) = rows?;
            all.0.append(&mut records);
            all.1.extend(empty_lines);
            Ok(())
        },
    );
    joined.expect("there is no callback to cancel it").map(|()| all)
}

/// Each block with the number of lines above it, and the number of all lines.
pub fn cut(body: &str) -> (Vec<(&str, usize)>, usize) {
    let (mut blocks, mut rest, mut lines) = (Vec::new(), body, 0);
    while !rest.is_empty() {
        let beyond = rest.as_bytes().get(BLOCK_BYTES..).unwrap_or_default();
        let mut starts = memchr_iter(b'\n', beyond).map(|end| BLOCK_BYTES + end + 1);
        // At the start of a block, a byte-order mark would be dropped.
        let next = starts.find(|&start| !rest[start..].starts_with('\u{feff}'));
        let block;
        (block, rest) = rest.split_at(next.unwrap_or(rest.len()));
        blocks.push((block, lines));
        lines += bytecount::count(block.as_bytes(), b'\n');
    }
    (blocks, lines)
}

fn rows_of_block(block: &str, lines_above: usize, separator: u8) -> Result<Rows> {
    let (mut records, mut empty_lines) = (Vec::new(), Vec::new());
    let has_clocks = separator == BLANKS && block.contains(':');
    for mut record in read_all(block, separator) {
        record.line += lines_above;
        if record.filled_len() == 0 {
            empty_lines.extend(
                (record.len() > 1 || record.len() == 1 && record.raw(0).is_empty()).then_some(record.line),
            );
            continue;
        }
        if record.len() > MOST_COLUMNS {
            let reason = format!("is past the limit of {MOST_COLUMNS} columns; give each point a row");
            return Err(Error::at_line(record.line, reason));
        }
        records.push(if has_clocks { with_whole_clocks(record) } else { record });
    }
    Ok((records, empty_lines))
}

/// Joins the `1:00` and the `PM` that blanks have parted.
fn with_whole_clocks(record: Record) -> Record {
    let is_half = |column: usize| {
        is_half_of_day(record.raw(column)) && column > 0 && record.raw(column - 1).contains(':')
    };
    if !(0..record.len()).any(is_half) {
        return record;
    }
    let whole = |column: usize| match is_half(column + 1) {
        true => format!("{} {}", record.raw(column), record.raw(column + 1)),
        false => record.raw(column).to_owned(),
    };
    let cells: Vec<String> = (0..record.len()).filter(|&column| !is_half(column)).map(whole).collect();
    Record::new(record.line, cells.iter().map(String::as_str))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_give_the_rows_lines_and_errors_of_the_whole_text() {
        let shown = |rows: Result<Rows>| {
            let cells = |record: &Record| (record.line, record.cells().map(String::from).collect::<Vec<_>>());
            let rows = rows.map_err(|error| error.to_string())?;
            Ok::<_, String>((Vec::from_iter(rows.0.iter().map(cells)), rows.1))
        };
        let pieces = ["1.5", "é", ",", " ", "\n", "\n", "\n\u{feff}", "1:00 PM", "\t"];
        let mut rng = fastrand::Rng::with_seed(0);
        let mut text = |kinds: usize| String::from_iter((0..BLOCK_BYTES).map(|_| pieces[rng.usize(..kinds)]));
        let wide = "1, ".repeat(MOST_COLUMNS + 1);
        let too_wide = [text(7), wide.clone(), text(7), wide].concat();
        let spanning = format!("\"{}\"", text(6));
        for (text, is_valid) in [(text(7) + &text(9), true), (spanning, true), (too_wide, false)] {
            for separator in [b',', BLANKS] {
                let whole = shown(rows_of_block(&text, 0, separator));
                assert_eq!(whole.is_ok(), is_valid);
                assert!(shown(rows(&text, separator, Threads::All)) == whole);
            }
        }
    }
}
