//! Reads a table from text.

use super::columns::{Column, Fault, Table, Times};
use super::decimal::Decimal;
use super::dialect::{self, Record, Split};
use super::header;
use super::number::{Evidence, is_missing, is_number, parse};
use crate::error::{Error, Result};
use crate::input::text::decode;
use crate::warning::Warning;
use crate::wording::{counted, quoted};

const SUMMARY_LABELS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

pub fn read(
    bytes: &[u8],
    decimal: Option<Decimal>,
    keeps_text: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Table> {
    let split = dialect::split(&decode(bytes)?)?;
    from_cells(split, decimal, keeps_text, warnings)
}

/// The cells may also be those of a spreadsheet, or of features on a map.
pub fn from_cells(
    split: Split,
    decimal: Option<Decimal>,
    keeps_text: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Table> {
    let place = split.place;
    let layout = header::find(&split)?;
    let (rows, width) = (layout.rows, layout.width);
    if let Some(row) = rows.iter().find(|row| row.len() < width || row.filled_len() > width) {
        let (cells, columns) = (counted(row.len(), "cell"), counted(width, "column"));
        let advice = "correct it, or start it with # to leave it out";
        return Err(Error::at_line(row.line, format!("has {cells}, but the table has {columns}; {advice}")));
    }
    if let Some(&first) = layout.skipped.first() {
        warnings.push(Warning::TextAboveData { count: layout.skipped.len(), first: place(first) });
    }
    let mut hidden =
        split.comments.iter().filter(|comment| comment.len() == width && is_number(comment.cell(width - 1)));
    if let Some(first) = hidden.next() {
        warnings.push(Warning::CommentedRows { count: hidden.count() + 1, first: place(first.line) });
    }

    let is_summary = |cell: &str| {
        SUMMARY_LABELS.iter().any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
    };
    if let Some(last) = rows.last().filter(|last| last.cells().any(is_summary)) {
        warnings.push(Warning::SummaryRow { place: place(last.line) });
    }

    // A column that does not show its decimal mark has that of the others, if they agree.
    let marks: Vec<Option<Decimal>> =
        (0..width).map(|column| Evidence::of(rows.iter().map(|row| row.cell(column))).majority()).collect();
    let shared = marks
        .iter()
        .flatten()
        .next()
        .copied()
        .filter(|first| marks.iter().flatten().all(|mark| mark == first));
    let column = |(index, name): (usize, String)| {
        // A comma that separates cells is no sign of how numbers outside quotes are written.
        let implied = shared.filter(|&mark| mark == Decimal::Point || split.separator != b',');
        read_column(name, rows, index, decimal.or(marks[index]).or(implied))
    };
    let mut table = Table {
        columns: layout.names().into_iter().enumerate().map(column).collect(),
        has_header: layout.header.is_some(),
        places: rows.iter().map(|row| row.line).collect(),
        place,
        records: Vec::new(),
        geometry: Default::default(),
    };
    // pandas and R write their row numbers under an empty name.
    if layout.header.is_some_and(|header| header.cell(0).is_empty())
        && table.columns[0].cells.iter().all(|cell| cell.fract() == 0.0)
    {
        table.columns[0].is_label = true;
    }
    if keeps_text {
        let above = split.records.len() - rows.len();
        table.records = split.records;
        table.records.drain(..above);
    }
    Ok(table)
}

fn read_column(name: String, rows: &[Record], index: usize, decimal: Option<Decimal>) -> Column {
    let (mut cells, mut fault, mut surplus_of_numbers) = (Vec::with_capacity(rows.len()), None, 0_isize);
    for (row, cell) in rows.iter().map(|row| row.cell(index)).enumerate() {
        let number = parse(cell, decimal.unwrap_or(Decimal::Point));
        cells.push(number.unwrap_or(f64::NAN));
        if is_missing(cell) {
            continue;
        }
        surplus_of_numbers += if number.is_some() || is_number(cell) { 1 } else { -1 };
        if fault.is_none() {
            fault = objection(cell, number, decimal).map(|cause| (row, cause));
        }
    }
    let is_numeric = surplus_of_numbers > 0;
    let times = if is_numeric { None } else { Times::read(rows.iter().map(|row| row.cell(index))) };
    Column { times, ..Column::new(name, cells, is_numeric, fault) }
}

fn objection(cell: &str, number: Option<f64>, decimal: Option<Decimal>) -> Option<Fault> {
    let no_number =
        |advice: &str| Fault::Invalid { reason: format!("{} is not a number; {advice}", quoted(cell)) };
    match number {
        Some(number) if number.is_infinite() => Some(Fault::infinite(&quoted(cell))),
        Some(value) if decimal.is_none() && cell.contains(',') => {
            Some(Fault::AmbiguousDecimal { text: cell.to_owned(), value })
        }
        Some(_) => None,
        None if is_number(cell) => Some(Fault::MixedDecimals { text: cell.to_owned() }),
        None if cell.split(['/', '.', '-', ' ']).filter(|part| part.parse::<u16>().is_ok()).count() > 2 => {
            Some(no_number("if it is a date, write it as 2024-03-01"))
        }
        None => Some(no_number("correct it, or leave the cell empty to skip the row")),
    }
}
