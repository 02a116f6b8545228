//! Columns of dates and times, and what only the whole column can settle.

use super::calendar::Written;
use super::date_order::DateOrder::{self, Dmy, Mdy, Ymd};
use super::fault::Fault;
use super::number::is_missing;
use super::time::{Notation, Precision};
use crate::wording::quoted;

/// Years of two digits start here, unless a column runs across it.
const FIRST_YEAR: i16 = 1950;
/// Parts of the name of a column whose digits are dates.
const DATE_WORDS: [&str; 8] = ["date", "datum", "fecha", "day", "month", "period", "ymd", "yyyy"];

/// A column as dates and times.
#[derive(Clone, Debug)]
pub struct Times {
    /// NaN where there is no time.
    pub cells: Vec<f64>,
    pub notation: Notation,
    pub fault: Option<(usize, Fault)>,
    /// Whether it was meant as times, for all that the column itself shows.
    pub is_likely: bool,
    /// The reading in each order that fits, if there are several.
    rivals: Vec<Times>,
}

fn speaks_for_dates(name: &str) -> bool {
    let name = name.to_lowercase();
    DATE_WORDS.iter().any(|word| name.contains(word))
}

impl Times {
    /// `None` if no cell is a date or a time.
    pub fn read<'a>(cells: impl Iterator<Item = &'a str> + Clone, order: Option<DateOrder>) -> Option<Self> {
        cells.clone().find_map(Written::parse)?;
        let written: Vec<Option<Written>> = cells.clone().map(Written::parse).collect();
        let reading = |order: DateOrder| Self::in_order(cells.clone(), &written, order);
        if order.is_some() || !written.iter().flatten().any(Written::is_open) {
            return reading(order.unwrap_or(Ymd));
        }
        let mut rivals = vec![reading(Mdy)?, reading(Dmy)?];
        // Most dates with a short year can be read from either end, so the year comes first only where that makes
        // more of a series of them.
        let is_better = |own: &Self, other: &Self| {
            own.count() > 2 * other.count()
                || 2.0 * own.span() < other.span()
                || own.is_in_order() && !other.is_in_order()
        };
        let year_first = reading(Ymd).filter(|own| rivals.iter().all(|other| is_better(own, other)));
        rivals.extend(year_first);
        let most = rivals.iter().map(Self::count).max()?;
        rivals.retain(|rival| rival.count() == most);
        let mut times = rivals[0].clone();
        let differs =
            |&row: &usize| rivals.iter().any(|rival| rival.cells[row].total_cmp(&times.cells[row]).is_ne());
        let doubt = (0..written.len()).find(differs).filter(|_| times.fault.is_none());
        if rivals.len() > 1 {
            times.notation.order = None;
        }
        if let Some(row) = doubt {
            times.fault = Some((row, Fault::AmbiguousDate { text: cells.clone().nth(row)?.to_owned() }));
            times.rivals = rivals;
        }
        Some(times)
    }

    /// Numbers such as `20240130`. Unless the column's `name` speaks for dates, each must be one.
    pub fn compact<'a>(name: &str, cells: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        let fits = Self::may_be_compact(name, cells.clone().filter(|cell| !is_missing(cell)));
        let written: Vec<Option<Written>> = fits.then(|| cells.clone().map(Written::compact).collect())?;
        let mut times = Self::in_order(cells, &written, Ymd).filter(|times| times.is_likely)?;
        // By chance, one number in thirty has a month and a day, and one in eight a month.
        let is_chance = times.notation.precision == Precision::Month
            || times.count() < 3 && !name.to_lowercase().contains("time");
        times.is_likely = speaks_for_dates(name) || !is_chance;
        Some(times)
    }

    /// If two or more `filled` cells say no, later ones cannot change that.
    pub(super) fn may_be_compact<'a>(name: &str, filled: impl Iterator<Item = &'a str>) -> bool {
        let mut dates = filled.map(Written::compact);
        if speaks_for_dates(name) {
            dates.take(2).any(|date| date.is_some())
        } else {
            dates.all(|date| date.is_some())
        }
    }

    /// The reading in the `order` of other dates, if its own leave that open.
    pub fn settled_by(&self, order: Option<DateOrder>) -> &Self {
        self.rivals.iter().find(|rival| rival.notation.order == order).unwrap_or(self)
    }

    fn in_order<'a>(
        cells: impl Iterator<Item = &'a str>,
        written: &[Option<Written>],
        order: DateOrder,
    ) -> Option<Self> {
        let first_year = first_year(written.iter().flatten().filter_map(|date| date.short_year(order)));
        let mut notation = written.iter().flatten().next()?.notation;
        let (mut micros, mut fault, mut surplus) = (Vec::with_capacity(written.len()), None, 0_isize);
        let mut month_before = None;
        for (row, (cell, date)) in cells.zip(written).enumerate() {
            let time = date.and_then(|date| date.micros(order, first_year));
            micros.push(time.unwrap_or(f64::NAN));
            if date.is_none() && is_missing(cell) {
                continue;
            }
            surplus += if date.is_some() { 1 } else { -1 };
            let month = date.and_then(|date| date.month_before_short_year().zip(time));
            let lacks_year = std::mem::replace(&mut month_before, month)
                .zip(month)
                .is_some_and(|(a, b)| a.0 == b.0 && a.1 != b.1);
            let cause = match date.map(|date| notation.join(date.notation)) {
                Some(_) if time.is_none() => {
                    format!("is not a date in the order {}; correct it", words(order))
                }
                Some(_) if lacks_year => "may be a day or a month; write its year in full".to_owned(),
                Some(Ok(joined)) => {
                    notation = joined;
                    continue;
                }
                Some(Err(difference)) => format!("{difference}, unlike the first time; write them all alike"),
                None => "is not a date or time such as 2024-03-01T08:30; correct it".to_owned(),
            };
            fault
                .get_or_insert_with(|| (row, Fault::Invalid { reason: format!("{} {cause}", quoted(cell)) }));
        }
        notation.order = written.iter().flatten().any(Written::is_open).then_some(order);
        Some(Self { cells: micros, notation, fault, is_likely: surplus > 0, rivals: Vec::new() })
    }

    fn count(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_nan()).count()
    }

    fn is_in_order(&self) -> bool {
        let known = || self.cells.iter().filter(|cell| !cell.is_nan());
        known().is_sorted() || known().rev().is_sorted()
    }

    fn span(&self) -> f64 {
        let cells = || self.cells.iter().copied();
        cells().fold(f64::MIN, f64::max) - cells().fold(f64::MAX, f64::min)
    }
}

fn words(order: DateOrder) -> &'static str {
    match order {
        Dmy => "day, month, year",
        Mdy => "month, day, year",
        Ymd => "year, month, day",
    }
}

/// Where the century of some two-digit `years` starts, so that they stay in one piece.
fn first_year(years: impl Iterator<Item = i16>) -> i16 {
    let mut is_seen = [false; 100];
    years.for_each(|year| is_seen[(year - FIRST_YEAR).rem_euclid(100) as usize] = true);
    let seen: Vec<i16> = (0..100).filter(|&year| is_seen[year as usize]).collect();
    let widest = seen.windows(2).max_by_key(|pair| pair[1] - pair[0]);
    match (widest, &seen[..]) {
        (Some(gap), [first, .., last]) if gap[1] - gap[0] > first + 100 - last && *last > 80 => {
            FIRST_YEAR + gap[1] - 100
        }
        _ => FIRST_YEAR,
    }
}

/// Cells that stand in no table, as microseconds. `like` is how the times are written that they go with.
///
/// # Errors
///
/// The text of a date whose order is open.
pub fn read_list(
    cells: &[&str],
    order: Option<DateOrder>,
    like: Option<Notation>,
) -> Result<Option<(Vec<f64>, Notation)>, String> {
    let cells = cells.iter().copied();
    let Some(times) = Times::read(cells.clone(), order).or_else(|| Times::compact("", cells)) else {
        return Ok(None);
    };
    let times = times.settled_by(like.and_then(|like| like.order));
    match &times.fault {
        Some((_, Fault::AmbiguousDate { text })) => Err(text.clone()),
        _ if times.fault.is_some() || times.count() < times.cells.len() => Ok(None),
        _ => Ok(Some((times.cells.clone(), times.notation))),
    }
}
