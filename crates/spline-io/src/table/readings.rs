//! Columns that count as text until a command asks for their times or their points of the compass.

use super::columns::Table;
use super::compass;
use super::fault::Fault;
use super::number::is_missing;
use super::time::{DAY, Days, Notation, SECOND};
use super::time_column::Times;
use crate::error::{Error, Result};
use crate::wording::quoted;

impl Table {
    /// A column of dates and times, as seconds from 1970-01-01, or from midnight if it has no dates. Those with an
    /// offset count in UTC, and a gap is NaN. Times of day just after a column of dates belong to those.
    ///
    /// ```
    /// let text = "when,level\n1/15/1970 1:00 PM,3.5\n2/1/1970 12:00 AM,4\n";
    /// let table = spline_io::Table::read(text.as_bytes(), &mut Vec::new())?;
    /// assert_eq!(table.seconds("when")?, [14.0 * 86_400.0 + 13.0 * 3600.0, 31.0 * 86_400.0]);
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the key names no column, or a cell is no date or time. [`Error::AmbiguousDate`] if no row settles day
    /// against month: give [`TableOptions::date_order`](crate::TableOptions::date_order).
    pub fn seconds(&self, key: &str) -> Result<Vec<f64>> {
        let column = self.find(key)?;
        let times = self
            .times(column, None)
            .ok_or_else(|| Error::no_rows(format!("column {} holds no dates or times", self.name(column))))?;
        match times.fault {
            Some((row, fault)) => Err(fault.at(self.place_of(row), self.name(column).to_owned())),
            None => Ok(times.cells.iter().map(|micros| micros / SECOND).collect()),
        }
    }

    fn times(&self, column: usize, like: Option<Notation>) -> Option<Times> {
        let own = self.columns[column].times.as_ref()?;
        let mut orders =
            self.columns.iter().map(|other| other.times.as_ref().and_then(|times| times.notation.order));
        let order = orders.find_map(|order| order).or(like.and_then(|like| like.order));
        let mut times = own.settled_by(order).clone();
        if let Some(clock) = self.clock_after(column) {
            times.cells.iter_mut().zip(&clock.cells).for_each(|(date, time)| *date += time);
            times.notation.precision = clock.notation.precision;
            times.fault = times.fault.or(clock.fault.clone());
        }
        Some(times)
    }

    fn clock_after(&self, column: usize) -> Option<&Times> {
        let date = self.columns[column].times.as_ref()?.notation;
        let next = self.columns.get(column + 1)?.times.as_ref()?;
        (date.has_date && date.separator.is_none() && !next.notation.has_date).then_some(next)
    }

    /// Whether a column was meant as dates or times.
    #[doc(hidden)]
    pub fn has_times(&self, column: usize) -> bool {
        self.columns[column].times.as_ref().is_some_and(|times| times.is_likely)
    }

    /// If a column holds dates or times, this makes their microseconds its numbers. `like` is how the times are
    /// written that they go with.
    #[doc(hidden)]
    pub fn use_times(&mut self, column: usize, like: Option<Notation>) -> Option<Notation> {
        if self.has_numbers(column) && !self.has_times(column) && like.is_none() {
            return None;
        }
        let Times { cells, notation, fault, .. } = self.times(column, like)?;
        if self.clock_after(column).is_some() {
            let clock = &mut self.columns[column + 1];
            (clock.times, clock.is_absorbed) = (None, true);
        }
        self.columns[column].reread(cells, fault);
        Some(notation)
    }

    /// Whether most of a column is points of the compass. It needs the cells' text.
    #[doc(hidden)]
    pub fn has_compass(&self, column: usize) -> bool {
        let filled = self.records.iter().map(|record| record.cell(column)).filter(|cell| !is_missing(cell));
        !self.has_numbers(column)
            && filled.map(|cell| compass::turns(cell).map_or(-1, |_| 1)).sum::<isize>() > 0
    }

    /// If a column holds points of the compass, this makes their angles its numbers.
    #[doc(hidden)]
    pub fn use_compass(&mut self, column: usize, turn: f64) {
        let texts = || self.records.iter().map(|record| record.cell(column));
        if !self.has_compass(column) {
            return;
        }
        let cells: Vec<f64> =
            texts().map(|cell| compass::turns(cell).map_or(f64::NAN, |share| share * turn)).collect();
        let fault = texts().enumerate().find(|&(row, cell)| cells[row].is_nan() && !is_missing(cell)).map(
            |(row, cell)| {
                let advice = "correct it, or leave the cell empty to skip the row";
                (
                    row,
                    Fault::Invalid {
                        reason: format!(
                            "{} is not a point of the compass such as NNE; {advice}",
                            quoted(cell)
                        ),
                    },
                )
            },
        );
        self.columns[column].reread(cells, fault);
    }

    /// Moves the times of day in a column to the next day wherever they pass midnight. Each of `series` has the
    /// rows of one. Unless they `may_span_days`, they stay within 24 hours. Returns the first row of a new day.
    #[doc(hidden)]
    pub fn roll_over(
        &mut self,
        column: usize,
        series: &[Vec<usize>],
        may_span_days: bool,
    ) -> Option<(usize, Days)> {
        let cells = &mut self.columns[column].cells;
        let series: Vec<Vec<usize>> = series
            .iter()
            .map(|rows| rows.iter().copied().filter(|&row| !cells[row].is_nan()).collect())
            .collect();
        let crossings: Vec<Option<usize>> =
            series.iter().map(|rows| roll_over(cells, rows, may_span_days)).collect();
        let with = |has_crossing: bool| {
            series
                .iter()
                .zip(&crossings)
                .filter(move |pair| pair.1.is_some() == has_crossing)
                .map(|pair| pair.0)
        };
        let row = crossings.iter().flatten().copied().min()?;
        let rolled = || with(true).flatten().map(|&row| cells[row]);
        let (first, last) = (rolled().fold(f64::MAX, f64::min), rolled().fold(f64::MIN, f64::max));
        let days =
            Days { start: first.min(first.midpoint(last - DAY)).max(0.0), are_several: last - first >= DAY };
        let days = if days.are_several { Days { start: first, ..days } } else { days };
        // A series that begins after midnight belongs to the others' second day.
        for rows in with(false) {
            if !days.are_several && rows.iter().all(|&row| cells[row] < days.start) {
                rows.iter().for_each(|&row| cells[row] += DAY);
            }
        }
        Some((row, days))
    }
}

/// Rows that are merely out of order stay as they are: each step back must be one of half a day or more.
fn roll_over(cells: &mut [f64], rows: &[usize], may_span_days: bool) -> Option<usize> {
    let steps = || rows.windows(2).map(|pair| cells[pair[1]] - cells[pair[0]]);
    let passes = |sign: f64| steps().all(|step| sign * step >= 0.0 || sign * step <= -0.5 * DAY);
    if rows.iter().any(|&row| cells[row] > DAY) || steps().all(|step| step >= 0.0) {
        return None;
    }
    let mut rows = rows.to_vec();
    match (passes(1.0), passes(-1.0)) {
        (true, _) => {}
        (false, true) => rows.reverse(),
        (false, false) => return None,
    }
    let (start, mut days, mut before, mut first) = (cells[rows[0]], 0.0, 0.0, None);
    for row in rows {
        if !may_span_days {
            days = if cells[row] < start { DAY } else { 0.0 };
        } else if cells[row] < std::mem::replace(&mut before, cells[row]) {
            days += DAY;
        }
        first = first.or((days > 0.0).then_some(row));
        cells[row] += days;
    }
    first
}
