//! A column of text as numbers.

use super::amount::{Amount, is_amount};
use super::calendar::is_time;
use super::columns::Column;
use super::decimal::Decimal;
use super::fault::Fault;
use super::number::{Evidence, is_missing, is_number, parse};
use crate::wording::quoted;

/// The decimal mark that some cells show.
pub fn decimal_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Decimal> {
    let is_bare = |cell: &str| {
        cell.starts_with(|c: char| c.is_ascii_digit()) && cell.ends_with(|c: char| c.is_ascii_digit())
    };
    let digits = |cell: &'a str| match cell.strip_prefix('-').unwrap_or(cell) {
        size if is_bare(size) => cell,
        _ => Amount::split(cell).map_or(cell, |amount| amount.digits),
    };
    Evidence::of(cells.map(digits)).majority()
}

pub fn read<'a>(
    name: String,
    texts: impl Iterator<Item = &'a str> + Clone,
    decimal: Option<Decimal>,
) -> Column {
    let (mut cells, mut fault) = (Vec::with_capacity(texts.size_hint().0), None);
    let (mut filled, mut numbers, mut bracketed, mut figures) = (0, 0, 0, 0);
    let mut first_amount: Option<Amount<'a>> = None;
    for (row, cell) in texts.clone().enumerate() {
        let mark = decimal.unwrap_or(Decimal::Point);
        let plain = parse(cell, mark);
        if let Some(number) = plain.filter(|number| number.is_finite() && decimal.is_some()) {
            cells.push(number);
            (filled, numbers) = (filled + 1, numbers + 1);
            continue;
        }
        let amount = if plain.is_none() { Amount::split(cell) } else { None };
        let number = plain.or_else(|| amount.as_ref()?.value(mark));
        cells.push(number.unwrap_or(f64::NAN));
        if number.is_none() && is_missing(cell) {
            continue;
        }
        filled += 1;
        if number.is_some() || is_number(cell) || is_amount(cell) {
            numbers += 1;
        } else if cell
            .trim_start_matches(['<', '>', '~', '-', '+', ' '])
            .starts_with(|c: char| c.is_ascii_digit())
        {
            figures += 1;
        }
        if fault.is_none() {
            fault = objection(cell, number, amount.as_ref(), decimal).map(|cause| (row, cause));
        }
        match amount.filter(|_| number.is_some()) {
            Some(amount) if !amount.unit.is_empty() => drop(first_amount.get_or_insert(amount)),
            Some(_) => bracketed += usize::from(cell.starts_with('(')),
            None => {}
        }
    }
    let stranger = first_amount.and_then(|first| other_unit(texts, &cells, &first));
    let fault = fault.into_iter().chain(stranger).min_by_key(|fault| fault.0);
    // A whole column in brackets is more often of errors or footnotes than of losses.
    let is_numeric = 2 * numbers > filled && bracketed < filled;
    Column { has_figures: 2 * figures > filled, ..Column::new(name, cells, is_numeric, fault) }
}

/// Accountants write a currency only in some rows, but `0.04` among percentages may be 4 of them.
fn other_unit<'a>(
    texts: impl Iterator<Item = &'a str>,
    numbers: &[f64],
    first: &Amount<'_>,
) -> Option<(usize, Fault)> {
    let differs = |&(row, cell): &(usize, &str)| {
        let unit = Amount::split(cell).map_or("", |amount| amount.unit);
        numbers[row].abs() > 0.0 && unit != first.unit && (first.is_share() || !unit.is_empty())
    };
    let (row, cell) = texts.enumerate().find(differs)?;
    let reason = format!("{} is not in {}, as others are; write them all alike", quoted(cell), first.unit);
    Some((row, Fault::Invalid { reason }))
}

fn objection(
    cell: &str,
    number: Option<f64>,
    amount: Option<&Amount<'_>>,
    decimal: Option<Decimal>,
) -> Option<Fault> {
    let no_number =
        |advice: &str| Fault::Invalid { reason: format!("{} is not a number; {advice}", quoted(cell)) };
    // Money seldom has three decimals, so €1.200 is as open as 1,200.
    let is_open = || match amount {
        Some(amount) if amount.implies_point() => false,
        Some(amount) if amount.is_money() => amount.digits.contains(['.', ',']),
        _ => cell.contains(','),
    };
    match number {
        Some(number) if number.is_infinite() => Some(Fault::infinite(&quoted(cell))),
        Some(value) if decimal.is_none() && is_open() => {
            Some(Fault::AmbiguousDecimal { text: cell.to_owned(), value })
        }
        Some(_) => None,
        None if is_number(cell) || is_amount(cell) => Some(Fault::MixedDecimals { text: cell.to_owned() }),
        None if is_time(cell) => {
            Some(no_number("dates and times can only be positions, in a column of their own"))
        }
        None if cell.split(['/', '.', '-', ' ']).filter(|part| part.parse::<u16>().is_ok()).count() > 2 => {
            Some(no_number("if it is a date, write it as 2024-03-01"))
        }
        None => Some(no_number("correct it, or leave the cell empty to skip the row")),
    }
}
