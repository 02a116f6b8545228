//! Reads a sheet of an Excel workbook, with each cell as the text that would stand for it in CSV.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xlsx, XlsxError};
use jiff::civil::Time;

use super::cells::Cells;
use super::columns::{Table, default_name};
use super::decimal::Decimal;
use super::dialect::Split;
use super::number::is_number;
use super::options::TableOptions;
use super::time::{DAY, to_civil};
use crate::error::{Error, Result};
use crate::input::zip::check_workbook;
use crate::place::Place;
use crate::warning::Warning;
use crate::wording::{counted, quoted};

/// Each is searched for in the archive, and may be tried for a table.
const MOST_SHEETS: usize = 1000;
/// 1970-01-01 in days from Excel's usual epoch, and from that of 1904.
const UNIX_EPOCHS: [f64; 2] = [25_569.0, 24_107.0];
/// Before 1900-03-01, Excel's dates are wrong by a day, and nobody means them: such values are times.
const FIRST_DATE: f64 = 61.0;
const LAST_DATE: f64 = 2_950_000.0;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

struct Sheet {
    name: String,
    cells: Cells,
    rows: usize,
    rows_with_numbers: usize,
    /// Whether it lists a cell without a value, which may be a formula.
    has_blanks: bool,
}

pub fn read(bytes: &[u8], options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Table> {
    let (split, decimal) = split(bytes, options, warnings)?;
    let mut table = super::text::from_cells(split, decimal, options, warnings)?;
    // A figure beside the table, such as a mean, is no column of it.
    for (index, column) in table.columns.iter_mut().enumerate().filter(|_| table.has_header) {
        let filled = column.cells.iter().filter(|cell| !cell.is_nan()).count();
        column.is_numeric &= column.name != default_name(index) || 2 * filled >= column.cells.len();
    }
    Ok(table)
}

/// The rows of the chosen sheet, and the decimal mark of their numbers if it is known.
#[doc(hidden)]
pub fn split(
    bytes: &[u8],
    options: &TableOptions,
    warnings: &mut Vec<Warning>,
) -> Result<(Split, Option<Decimal>)> {
    check_workbook(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheet = choose(&mut workbook, bytes.len(), options.sheet.as_deref(), warnings)?;
    if sheet.has_blanks {
        warn_of_formulas(&mut workbook, &sheet.name, warnings).map_err(damaged)?;
    }
    sheet.cells.into_split(|row| row as usize + 1, Place::Row, options.decimal)
}

fn damaged(cause: XlsxError) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::damaged(format!("the workbook is damaged ({cause}); save it again, or as CSV"))
}

/// Unless one is `wanted`, the first visible sheet that is mostly numbers, or else the one with the most.
fn choose(
    workbook: &mut Workbook<'_>,
    len: usize,
    wanted: Option<&str>,
    warnings: &mut Vec<Warning>,
) -> Result<Sheet> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if sheets.len() > MOST_SHEETS {
        return Err(Error::too_large(format!("it is past the limit of {MOST_SHEETS} sheets; remove some")));
    }
    let names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
    if let Some(key) = wanted {
        let by_name = names.iter().find(|name| name.to_lowercase() == key.to_lowercase());
        let by_number = || names.get(key.parse::<usize>().ok()?.checked_sub(1)?);
        return match (by_name.or_else(by_number), &names[..]) {
            (Some(name), _) => Sheet::read(workbook, name, len),
            // The choice may be meant for another workbook of the same call.
            (None, [only]) => {
                let reason =
                    format!("no sheet is called {}, so its only one, {}, is read", quoted(key), quoted(only));
                warnings.push(Warning::left_out(reason));
                Sheet::read(workbook, only, len)
            }
            (None, _) => Err(Error::NoSuchSheet { key: key.to_owned(), names }),
        };
    }
    let mut best: Option<Sheet> = None;
    for visible in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let sheet = Sheet::read(workbook, &visible.name, len)?;
        let is_table = sheet.rows_with_numbers >= 3 && 2 * sheet.rows_with_numbers > sheet.rows;
        if is_table || best.as_ref().is_none_or(|best| sheet.rows_with_numbers > best.rows_with_numbers) {
            best = Some(sheet);
        }
        if is_table {
            break;
        }
    }
    let sheet = best.ok_or_else(|| Error::no_rows("the workbook shows no sheet of cells"))?;
    let others: Vec<String> = names.into_iter().filter(|name| *name != sheet.name).collect();
    if !others.is_empty() {
        warnings.push(Warning::SheetChosen { sheet: sheet.name.clone(), others });
    }
    Ok(sheet)
}

impl Sheet {
    /// Cell by cell, since calamine's ranges allocate the whole rectangle.
    fn read(workbook: &mut Workbook<'_>, name: &str, len: usize) -> Result<Self> {
        let epoch = UNIX_EPOCHS[usize::from(workbook.has_1904_epoch())];
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let is_percent: Vec<bool> = reader.styles().iter().map(shows_percent).collect();
        let mut sheet = Self {
            name: name.to_owned(),
            cells: Cells::new(len),
            rows: 0,
            rows_with_numbers: 0,
            has_blanks: false,
        };
        let (mut last, mut last_with_number) = (None, None);
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let mut push =
                |text: &str, is_typed: bool| sheet.cells.push(row, column as usize, text, is_typed);
            let has_number = match cell.get_value() {
                DataRef::Empty => {
                    sheet.has_blanks = true;
                    continue;
                }
                &DataRef::Float(number) if is_percent.get(style) == Some(&true) => {
                    // Moving the point is exact, and multiplying by 100 is not.
                    let percent = format!("{number}e2").parse().unwrap_or(number);
                    push(&(written(percent) + "%"), true).map(|()| true)
                }
                &DataRef::Float(number) => push(&written(number), true).map(|()| true),
                DataRef::Int(number) => push(&number.to_string(), true).map(|()| true),
                DataRef::DateTime(time) => push(&iso(time, epoch), false).map(|()| true),
                DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => push(text, false).map(|()| true),
                DataRef::String(text) => push(text, false).map(|()| is_number(text)),
                DataRef::SharedString(text) => push(text, false).map(|()| is_number(text)),
                DataRef::Bool(truth) => push(if *truth { "TRUE" } else { "FALSE" }, false).map(|()| false),
                DataRef::Error(_) => push("NA", false).map(|()| false),
            }?;
            sheet.rows += usize::from(last.replace(row) != Some(row));
            sheet.rows_with_numbers += usize::from(has_number && last_with_number.replace(row) != Some(row));
        }
        Ok(sheet)
    }
}

/// A library that writes formulas does not work them out.
fn warn_of_formulas(
    workbook: &mut Workbook<'_>,
    name: &str,
    warnings: &mut Vec<Warning>,
) -> Result<(), XlsxError> {
    let (mut reader, mut first, mut count) = (workbook.worksheet_cells_reader(name)?, None, 0);
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            first.get_or_insert(Place::Row(cell.pos.0 as usize + 1));
            count += 1;
        }
    }
    warnings.extend(first.map(|first| {
        Warning::left_out(format!(
            "found {} without a saved value, the first at {first}; open the workbook in a spreadsheet and save it",
            counted(count, "formula")
        ))
    }));
    Ok(())
}

fn written(number: f64) -> String {
    if number == 0.0 || (1e-7..1e21).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

/// A sign in quotes or after a backslash is only a label, and does not scale the number.
fn shows_percent(style: &Style) -> bool {
    let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
    let is_active =
        |part: &str| part.match_indices('%').any(|(at, _)| !part[..at].ends_with(['\\', '_', '*']));
    code.split('"').step_by(2).any(is_active)
}

/// To the millisecond, which is all that Excel keeps.
fn iso(time: &ExcelDateTime, epoch: f64) -> String {
    let days = time.as_f64();
    let millis = |days: f64| (days * (DAY / 1e3)).round();
    if days.is_nan() || days.abs() > LAST_DATE {
        written(days)
    } else if time.is_duration() || (0.0..FIRST_DATE).contains(&days) {
        let (sign, millis) = (if days < 0.0 { "-" } else { "" }, millis(days.abs()) as u64);
        let clock =
            format!("{sign}{:02}:{:02}:{:02}", millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
        if millis % 1000 == 0 { clock } else { format!("{clock}.{:03}", millis % 1000) }
    } else {
        let civil = to_civil(1e3 * millis(days - epoch));
        if civil.time() == Time::midnight() {
            civil.date().to_string()
        } else {
            format!("{} {}", civil.date(), civil.time())
        }
    }
}
