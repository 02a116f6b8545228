//! Writes tables as CSV.

use std::io::{self, Write};

use super::amount::is_amount;
use super::columns::Table;
use super::number::is_number;
use super::time::Notation;

pub fn header<'a>(sink: &mut dyn Write, names: impl IntoIterator<Item = &'a String>) -> io::Result<()> {
    writeln!(sink, "{}", names.into_iter().map(|name| text_cell(name)).collect::<Vec<_>>().join(","))
}

/// An apostrophe keeps a spreadsheet from running the text as a formula. Our reader takes it off again.
pub fn text_cell(text: &str) -> String {
    let guard = if is_formula(text) { "'" } else { "" };
    // A spreadsheet may split at any of these, and our reader would take `#` for a comment.
    if text.contains([',', ';', '\t', '"', '\n', '\r']) || text.starts_with('#') {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn starts_as_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

fn is_formula(text: &str) -> bool {
    let is_figure = || text.contains(|c: char| c.is_ascii_digit()) && (is_number(text) || is_amount(text));
    starts_as_formula(text) && !matches!(text, "-" | "--") && !is_figure()
}

/// Without the apostrophe of [`text_cell`].
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| starts_as_formula(rest)).unwrap_or(text)
}

/// Each number has the fewest digits that read back to the same bits.
pub fn row(sink: &mut dyn Write, numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
    timed_row(sink, numbers.into_iter().map(|number| (number, None)))
}

/// A cell with a notation is microseconds.
pub fn timed_row(
    sink: &mut dyn Write,
    cells: impl IntoIterator<Item = (f64, Option<Notation>)>,
) -> io::Result<()> {
    for (column, (number, notation)) in cells.into_iter().enumerate() {
        let separator = if column == 0 { "" } else { "," };
        match notation {
            Some(notation) => write!(sink, "{separator}{}", notation.format(number))?,
            None => number_cell(sink, separator, number)?,
        }
    }
    sink.write_all(b"\n")
}

fn number_cell(sink: &mut dyn Write, separator: &str, number: f64) -> io::Result<()> {
    if number == 0.0 || (1e-4..1e16).contains(&number.abs()) {
        let mut digits = zmij::Buffer::new();
        let text = digits.format_finite(number);
        sink.write_all(separator.as_bytes())?;
        sink.write_all(text.strip_suffix(".0").unwrap_or(text).as_bytes())
    } else {
        write!(sink, "{separator}{number:e}")
    }
}

/// Row `index` of `table`, then `numbers`, of which NaN is an empty cell. The table's cells stay as they were
/// written, except that plain numbers get a decimal point and lose their marks for thousands.
pub fn extended_row(
    sink: &mut dyn Write,
    table: &Table,
    index: usize,
    numbers: impl IntoIterator<Item = f64>,
) -> io::Result<()> {
    for (slot, column) in table.columns.iter().enumerate().filter(|(_, column)| column.heading.is_some()) {
        let (separator, number) = (if slot == 0 { "" } else { "," }, column.cells[index]);
        let text = table.records.get(index).map_or("", |record| record.cell(slot));
        // An unused column may leave its decimal mark open.
        let is_number = column.is_numeric
            && !column.is_reread
            && !number.is_nan()
            && (column.fault.is_none() || !text.contains(','));
        if is_number && text.parse() != Ok(number) && !is_amount(text) {
            number_cell(sink, separator, number)?;
        } else {
            write!(sink, "{separator}{}", text_cell(text))?;
        }
    }
    for number in numbers {
        if number.is_nan() { sink.write_all(b",")? } else { number_cell(sink, ",", number)? }
    }
    sink.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let sizes =
            (-5..17).flat_map(|power| [1.0, 1.1, 2.0 / 3.0, 9.999].map(|digits| digits * 10_f64.powi(power)));
        let edges = [0.0, 1e-4, 1e16_f64.next_down()];
        for number in sizes.chain(edges).filter(|&size| size == 0.0 || (1e-4..1e16).contains(&size)) {
            let mut text = Vec::new();
            row(&mut text, [number, -number]).unwrap();
            assert_eq!(String::from_utf8(text).unwrap(), format!("{number},{}\n", -number));
        }
    }
}
