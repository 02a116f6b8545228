//! The short way through a long table of nothing but numbers, as programs write them.
//!
//! Its start is read the long way, which settles the separator, the header and the warnings. The rest goes straight
//! into the columns. Anything there that the long way might read otherwise, or refuse, leaves the whole table to it.

use memchr::{memchr, memchr3};
use spline_core::{Exec, pages};

use super::columns::Table;
use super::decimal::Decimal;
use super::dialect::{self, BLANKS, SAMPLE_BYTES, SAMPLE_ROWS};
use super::number::is_blank;
use super::options::TableOptions;
use super::plain::Plain;
use super::time_column::Times;
use super::{blocks, survey, text};
use crate::warning::Warning;

pub fn read(text: &str, options: &TableOptions, warnings: &mut Vec<Warning>) -> Option<Table> {
    if text.len() < 2 * SAMPLE_BYTES || options.keeps_text || options.decimal == Some(Decimal::Comma) {
        return None;
    }
    let (start, rest) = text.split_at(SAMPLE_BYTES + memchr(b'\n', &text.as_bytes()[SAMPLE_BYTES..])? + 1);
    let mut found = Vec::new();
    let (mut table, separator) = read_start(start, options, &mut found)?;

    let (above, width) = (bytecount::count(start.as_bytes(), b'\n'), table.columns.len());
    let (blocks, lines) = blocks::cut(rest);
    // Lines may be empty, but each cell takes a byte.
    let most = table.places.len() + lines.min(rest.len() / width) + 1;
    table.places = with_room(&table.places, most);
    table.columns.iter_mut().for_each(|column| column.cells = with_room(&column.cells, most));
    let append = |rows: Option<Rows>| {
        let Rows { numbers, lines } = rows.ok_or(())?;
        for (index, column) in table.columns.iter_mut().enumerate() {
            column.cells.extend(numbers.chunks_exact(width).map(|row| row[index]));
        }
        table.places.extend(lines);
        Ok::<(), ()>(())
    };
    let parse = |(block, lines): (&str, usize)| Rows::parse(block, above + lines, separator, width);
    Exec::from(options.threads).for_each_in_order(blocks.into_iter(), parse, append).ok()?.ok()?;

    // A first column without a name is a label only if all its numbers are whole.
    let first = &table.columns[0];
    if first.is_label && first.cells.iter().any(|cell| cell.fract() != 0.0) {
        return None;
    }
    warnings.extend(found);
    Some(table)
}

/// The table and its separator, if it has enough rows to go by, and all are plain.
fn read_start(start: &str, options: &TableOptions, warnings: &mut Vec<Warning>) -> Option<(Table, u8)> {
    let mut split = dialect::split(start).ok()?;
    survey::tidy(&mut split, warnings);
    let separator = split.separator;
    let mut table =
        text::from_cells(split, options.decimal, &options.clone().keep_text(true), warnings).ok()?;
    let rows = std::mem::take(&mut table.records);
    let is_plain = |index: usize| {
        let filled = rows.iter().map(|row| row.cell(index)).filter(|cell| !is_blank(cell));
        Plain::read(&rows, index, &options.threads.into()).is_some()
            && filled.clone().nth(1).is_some()
            && !Times::may_be_compact(table.name(index), filled)
    };
    let suits = b",;|\t ".contains(&separator)
        && rows.len() >= SAMPLE_ROWS
        && rows.iter().all(|row| row.len() == table.columns.len())
        && (0..table.columns.len()).all(is_plain);
    suits.then_some((table, separator))
}

fn with_room<T: Copy>(items: &[T], capacity: usize) -> Vec<T> {
    let mut all = pages::with_capacity(capacity);
    all.extend_from_slice(items);
    all
}

struct Rows {
    /// Row by row.
    numbers: Vec<f64>,
    lines: Vec<usize>,
}

impl Rows {
    fn parse(block: &str, lines_above: usize, separator: u8, width: usize) -> Option<Self> {
        let (mut rows, mut rest) = (Self { numbers: Vec::new(), lines: Vec::new() }, block.as_bytes());
        for line in lines_above + 1.. {
            match rest {
                [] => break,
                [b'\n', after @ ..] => rest = after,
                _ => {
                    rest = parse_row(rest, separator, width, &mut rows.numbers)?;
                    rows.lines.push(line);
                }
            }
        }
        Some(rows)
    }
}

/// Adds the cells of the first line to `numbers`, and returns the other lines.
#[inline]
fn parse_row<'a>(text: &'a [u8], separator: u8, width: usize, numbers: &mut Vec<f64>) -> Option<&'a [u8]> {
    let unpadded = |mut text: &'a [u8]| {
        while let [first, after @ ..] = text
            && (*first == b' ' || *first == b'\t' && separator == BLANKS)
        {
            text = after;
        }
        text
    };
    let (mut rest, mut has_number) = (unpadded(text), false);
    for column in 1..=width {
        let (number, len) = cell(rest, separator)?;
        numbers.push(number);
        has_number |= !number.is_nan();
        let next = unpadded(&rest[len..]);
        rest = match next {
            _ if column == width => next,
            _ if separator == BLANKS && next.len() + len < rest.len() => next,
            [first, after @ ..] if *first == separator => unpadded(after),
            _ => return None,
        };
    }
    rest.strip_prefix(b"\n").or(rest.is_empty().then_some(rest)).filter(|_| has_number)
}

/// The number that `text` starts with, or NaN for a gap, and its length.
#[inline]
fn cell(text: &[u8], separator: u8) -> Option<(f64, usize)> {
    let number = fast_float2::parse_partial(text).ok();
    number.filter(|(number, _): &(f64, _)| number.is_finite()).or_else(|| {
        let len = memchr3(separator, b'\t', b'\n', text).unwrap_or(text.len());
        (is_blank(str::from_utf8(&text[..len]).ok()?) && (len > 0 || separator != BLANKS))
            .then_some((f64::NAN, len))
    })
}

#[cfg(test)]
mod tests {
    use spline_core::Threads;

    use super::*;

    /// Three columns with `separator` between them, long enough for the short way.
    fn rows(separator: &str) -> String {
        let mut rng = fastrand::Rng::with_seed(0);
        let row = |index: usize| {
            let (small, large) = (rng.f64() - 0.5, f64::from_bits(rng.u64(..f64::MAX.to_bits())));
            format!("{index}{separator}{small:.90}{separator}{large:e}\n")
        };
        (0..SAMPLE_BYTES / 55).map(row).collect()
    }

    /// Whether the short way took it. If so, it must agree with the long way in everything.
    fn is_taken(text: &str) -> bool {
        let (options, mut warnings) = (TableOptions::default().threads(Threads::All), Vec::new());
        let Some(table) = read(text, &options, &mut warnings) else {
            assert!(warnings.is_empty());
            return false;
        };
        let mut expected = Vec::new();
        let long = text::read_in_full(text, &options, &mut expected).unwrap();
        assert!(format!("{table:?}") == format!("{long:?}"), "{:?}", &text[text.len() - 40..]);
        assert_eq!(warnings, expected);
        true
    }

    #[test]
    fn usual_tables_take_the_short_way() {
        for separator in [",", ", ", ";", "|", "\t", " ", "   "] {
            let names = ["\"a\"", "b", "c\n"].join(separator);
            let (rows, gaps) = (rows(separator), ["NA", "+.5", "-nan"].join(separator));
            for (above, below) in [("", ""), (&*names, "\n\n"), (&format!("# 1\nA survey\n\n{names}"), &gaps)]
            {
                assert!(is_taken(&format!("{above}{rows}{below}")), "{separator:?} {above:?}");
            }
        }
        assert!(is_taken(&"0.1234567890123456789012345678901234567890\n".repeat(SAMPLE_BYTES / 20)));
    }

    #[test]
    fn any_later_line_is_read_as_the_long_way_reads_it_or_left_to_that() {
        let cells =
            ["1", "-2.5e3", "7.", "", " ", "NA", "nan ", "1e", "1-2", "inf", "\t3", "\"4\"", "1,5", "#"];
        let mut rng = fastrand::Rng::with_seed(0);
        for separator in [b',', b';', b'\t', BLANKS] {
            let (mark, mut taken) = (char::from(separator).to_string(), 0);
            let start = format!("sep={mark}\n") + &format!("1{mark}2{mark}3\n").repeat(5);
            for _ in 0..5000 {
                let line = Vec::from_iter((0..rng.usize(1..5)).map(|_| cells[rng.usize(..cells.len())]));
                let line = line.join(&mark) + ["", "\n"][rng.usize(..2)];
                let Some(Rows { numbers, lines }) = Rows::parse(&line, 6, separator, 3) else { continue };
                let long =
                    text::read_in_full(&(start.clone() + &line), &TableOptions::default(), &mut Vec::new());
                let long = long.unwrap();
                let last = Vec::from_iter(long.columns.iter().filter_map(|column| column.cells.get(5)));
                assert_eq!(
                    format!("{numbers:?} {lines:?}"),
                    format!("{last:?} {:?}", &long.places[5..]),
                    "{line:?}"
                );
                assert!(
                    long.empty_lines.is_empty() && long.columns.iter().all(|column| column.fault.is_none())
                );
                taken += lines.len();
            }
            assert!(taken > 0);
        }
    }

    #[test]
    fn tables_whose_meaning_rests_on_all_their_rows_take_the_long_way() {
        let rows = rows(",");
        assert!(is_taken(&format!(",b,c\n{rows}7,1,1\n")));
        let dates = "20240130,0.1234567890123456789012345678901234567890\n".repeat(SAMPLE_BYTES / 20);
        let late = ["7.5,1,1", "total,1,1", "# 1,2,3", ",,", "1,2", "1,2,3,4", "> 1"];
        let texts = late.map(|line| format!(",b,c\n{rows}{line}\n"));
        for text in texts.iter().chain([&dates, &format!("a,b,c\n1,2,5%\n{rows}")]) {
            assert!(!is_taken(text));
        }
    }
}
