//! Reads a table from text.

use spline_core::pages;

use super::calendar::is_half_of_day;
use super::columns::{Column, Table};
use super::date_order::DateOrder;
use super::decimal::Decimal;
use super::dialect::{self, Record, Split};
use super::number::{is_missing, is_number};
use super::options::TableOptions;
use super::plain::Plain;
use super::time_column::Times;
use super::{bulk, header, number_column, survey, wkt};
use crate::error::{Error, Result};
use crate::input::text::decode;
use crate::warning::Warning;
use crate::wording::counted;

const SUMMARY_LABELS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

pub fn read(bytes: &[u8], options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Table> {
    let text = decode(bytes)?;
    bulk::read(&text, options, warnings).map_or_else(|| read_in_full(&text, options, warnings), Ok)
}

/// The long way, which looks at the text of every cell.
pub fn read_in_full(text: &str, options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Table> {
    let mut split = dialect::split_on(text, options.threads)?;
    survey::tidy(&mut split, warnings);
    from_cells(split, options.decimal, options, warnings)
}

/// The cells may also be those of a spreadsheet, or of features on a map, whose reader settles `decimal`.
pub fn from_cells(
    split: Split,
    decimal: Option<Decimal>,
    options: &TableOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Table> {
    let place = split.place;
    let layout = header::find(&split)?;
    let (rows, width) = (layout.rows, layout.width);
    if let Some(row) =
        rows.iter().find(|row| row.len() < width || row.len() > width && row.filled_len() > width)
    {
        let (cells, columns) = (counted(row.len(), "cell"), counted(width, "column"));
        let advice = "correct it, or start it with # to leave it out";
        return Err(Error::at_line(row.line, format!("has {cells}, but the table has {columns}; {advice}")));
    }
    if let Some(&first) = layout.skipped.first() {
        warnings.push(Warning::TextAboveData { count: layout.skipped.len(), first: place(first) });
    }
    // Between blanks, any sentence with a number in it might pass for a row.
    let is_row = |comment: &&Record| {
        let first = if split.separator == dialect::BLANKS { width - 1 } else { 1.min(width - 1) };
        comment.len() == width && comment.cells().skip(first).any(is_number)
    };
    let mut hidden = split.comments.iter().filter(is_row);
    if let Some(first) = hidden.next() {
        warnings.push(Warning::CommentedRows { count: hidden.count() + 1, first: place(first.line) });
    }

    let is_summary = |cell: &str| {
        SUMMARY_LABELS.iter().any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
    };
    if let Some(last) = rows.last().filter(|last| last.cells().any(is_summary)) {
        warnings.push(Warning::SummaryRow { place: place(last.line) });
    }

    let mut plain: Vec<_> =
        (0..width).map(|column| Plain::read(rows, column, &options.threads.into())).collect();
    // A column that does not show its decimal mark has that of the others, if they agree.
    let mark = |(column, plain): (usize, &Option<Plain>)| match plain {
        Some(plain) => plain.mark,
        None => number_column::decimal_mark(rows.iter().map(|row| row.cell(column))),
    };
    let marks: Vec<Option<Decimal>> = plain.iter().enumerate().map(mark).collect();
    let shared = marks
        .iter()
        .flatten()
        .next()
        .copied()
        .filter(|first| marks.iter().flatten().all(|mark| mark == first));
    let column = |(index, name): (usize, String)| {
        // A comma that separates cells is no sign of how numbers outside quotes are written.
        let implied = shared.filter(|&mark| mark == Decimal::Point || split.separator != b',');
        let cells = rows.iter().map(|row| row.cell(index));
        let decimal = decimal.or(marks[index]).or(implied);
        let mut column = match plain[index].take().filter(|_| decimal != Some(Decimal::Comma)) {
            Some(plain) => Column::new(name, plain.cells, true, None),
            None => number_column::read(name, cells.clone(), decimal),
        };
        column.times = if column.is_numeric {
            Times::compact(&column.name, cells)
        } else {
            read_times(rows, index, options.date_order)
        };
        column.has_figures &= column.times.as_ref().is_none_or(|times| !times.is_likely);
        column.heading = layout.header.map(|header| header.cell(index).to_owned()).or(column.heading);
        column
    };
    let top = layout.header.or(rows.first()).map_or(0, |record| record.line);
    let mut table = Table {
        columns: layout.names().into_iter().enumerate().map(column).collect(),
        has_header: layout.header.is_some(),
        places: pages::collected(rows.iter().map(|row| row.line)),
        place,
        empty_lines: split.empty_lines.iter().copied().filter(|&line| line > top).collect(),
        records: Vec::new(),
        geometry: Default::default(),
    };
    // pandas and R write their row numbers under an empty name.
    if layout.header.is_some_and(|header| header.cell(0).is_empty())
        && table.columns[0].cells.iter().all(|cell| cell.fract() == 0.0)
    {
        table.columns[0].is_label = true;
    }
    for index in 1..width {
        let is_half = || rows.iter().any(|row| is_half_of_day(row.cell(index)));
        table.columns[index].is_absorbed = table.columns[index - 1].times.is_some() && is_half();
    }
    add_points(&mut table, rows);
    if options.keeps_text || options.keeps_words {
        let above = split.records.len() - rows.len();
        table.records = split.records;
        table.records.drain(..above);
    }
    Ok(table)
}

/// With the `AM` or `PM` of the next column, if it has them.
fn read_times(rows: &[Record], index: usize, order: Option<DateOrder>) -> Option<Times> {
    let first = rows.iter().find(|row| !is_missing(row.cell(index)))?;
    if !is_half_of_day(first.cell(index + 1)) {
        return Times::read(rows.iter().map(|row| row.cell(index)), order);
    }
    let whole: Vec<String> =
        rows.iter().map(|row| format!("{} {}", row.cell(index), row.cell(index + 1))).collect();
    Times::read(whole.iter().map(|cell| cell.trim()), order)
}

/// Adds the coordinates of the first column of well-known text. They come last, so that the others keep their numbers.
fn add_points(table: &mut Table, rows: &[Record]) {
    let columns = &mut table.columns;
    let cells = |index: usize| rows.iter().map(move |row| row.cell(index));
    let has_points = |&index: &usize| {
        !columns[index].is_numeric
            && cells(index).filter(|cell| !is_missing(cell)).take(2).any(wkt::is_geometry)
    };
    let Some(index) = (0..columns.len()).find(has_points) else { return };
    let coordinates = wkt::columns(cells(index), columns);
    let are_spare = coordinates[0].is_label;
    columns[index].is_absorbed = !are_spare;
    columns.extend(coordinates.into_iter().map(|column| Column {
        heading: None,
        is_absorbed: are_spare,
        ..column
    }));
    #[cfg(feature = "crs")]
    if let Some(code) = cells(index).find_map(wkt::epsg_code).filter(|_| !are_spare) {
        table.geometry.system = crate::geo::system::System::from_text(&format!("EPSG:{code}"));
    }
}
