//! Cuts text into records at a known separator.

use std::borrow::Cow;
use std::io::Cursor;

use csv::{ReaderBuilder, StringRecord};
use memchr::memchr2_iter;

use super::record::{Batch, Record};

/// Stands for any run of spaces and tabs.
pub const BLANKS: u8 = b' ';
const ROWS_PER_BATCH: usize = 256;

/// Adds one row to a batch, unless the text has ended.
type Source<'a> = Box<dyn FnMut(&mut Batch) -> Option<()> + 'a>;

/// Empty lines give none.
pub fn read_all(body: &str, separator: u8) -> impl Iterator<Item = Record> {
    let is_spaced = separator == BLANKS && (body.contains('\t') || body.contains('\u{a0}'));
    let mut next_row = if is_spaced {
        quoted(body.replace(['\t', '\u{a0}'], " ").into_bytes().into(), separator)
    } else if memchr::memchr2(b'"', b'\r', body.as_bytes()).is_some() || body.starts_with('\u{feff}') {
        quoted(body.as_bytes().into(), separator)
    } else {
        plain(body, separator)
    };
    let mut batch = Batch::default();
    let next_batch = move || {
        while batch.len() < ROWS_PER_BATCH && next_row(&mut batch).is_some() {}
        (batch.len() > 0).then(|| batch.take())
    };
    std::iter::from_fn(next_batch).flatten()
}

fn quoted(body: Cow<'_, [u8]>, separator: u8) -> Source<'_> {
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(Cursor::new(body));
    let mut cells = StringRecord::new();
    Box::new(move |batch| {
        // Flexible reading of text in memory cannot fail.
        reader.read_record(&mut cells).ok().filter(|&is_read| is_read)?;
        // A record's position is before the empty lines above it.
        let (line, byte) = cells.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let empty = reader.get_ref().get_ref()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        cells.iter().filter(|cell| separator != BLANKS || !cell.is_empty()).for_each(|cell| batch.push(cell));
        batch.end_row(line + empty);
        Some(())
    })
}

/// The same for text without quotes, several times as fast.
fn plain(body: &str, separator: u8) -> Source<'_> {
    let (mut ends, mut start, mut line) = (memchr2_iter(separator, b'\n', body.as_bytes()), 0, 1);
    Box::new(move |batch| {
        let mut is_begun = false;
        loop {
            let end = ends.next().unwrap_or(body.len());
            let (cell, ends_line) = (body.get(start..end)?, body.as_bytes().get(end) != Some(&separator));
            (start, is_begun) = (end + 1, is_begun || !ends_line || !cell.is_empty());
            if is_begun && (separator != BLANKS || !cell.is_empty()) {
                batch.push(cell);
            }
            line += usize::from(ends_line);
            if is_begun && ends_line {
                batch.end_row(line - 1);
                return Some(());
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_without_quotes_is_cut_as_the_csv_crate_cuts_it() {
        let rows = |mut source: Source<'_>| {
            let mut batch = Batch::default();
            while source(&mut batch).is_some() {}
            let cells = |record: &Record| (0..record.len()).map(|at| record.raw(at).to_owned()).collect();
            batch.take().iter().map(|record| (record.line, cells(record))).collect::<Vec<(usize, Vec<_>)>>()
        };
        const LETTERS: [char; 4] = ['é', ',', ' ', '\n'];
        for len in 0..=5 {
            for code in 0..LETTERS.len().pow(len) {
                let text: String = (0..len).map(|place| LETTERS[code >> (2 * place) & 3]).collect();
                for separator in [b',', BLANKS] {
                    let expected = rows(quoted(text.as_bytes().into(), separator));
                    assert_eq!(rows(plain(&text, separator)), expected, "{text:?}");
                }
            }
        }
    }
}
