//! What a ring's positions may be besides numbers: points of the compass, times of day, and dates.

use std::borrow::Cow;

use anyhow::Result;
use spline_io::internal::time::{DAY, HOUR, Notation, from_civil, to_civil};

use crate::commands::positions::Positions;
use crate::table::Table;

const DEGREES: f64 = 360.0;
const HOURS: f64 = 24.0;
const DAYS: f64 = 365.25;

pub struct Dial {
    pub period: f64,
    /// Of the data.
    pub notation: Option<Notation>,
    scale: Scale,
}

/// How a time becomes an angle.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    None,
    Hours,
    Days,
    /// Each calendar year is one turn.
    Year,
}

impl Dial {
    /// Gives a column of the data its numbers. `period` is the one that was asked for.
    pub fn read(table: &mut Table, column: usize, period: Option<f64>) -> Self {
        let notation = table.use_times(column, None);
        let (scale, usual) = match (notation.map(|notation| notation.has_date), period) {
            (Some(false), _) | (_, Some(HOURS)) => (Scale::Hours, HOURS),
            (Some(true), Some(_)) => (Scale::Days, DAYS),
            (Some(true), None) => (Scale::Year, DAYS),
            (None, _) => (Scale::None, DEGREES),
        };
        let period = period.unwrap_or(usual);
        table.use_compass(column, period);
        Self { period, notation, scale }
    }

    /// For the summary.
    pub fn unit(&self) -> &'static str {
        match self.scale {
            _ if self.notation.is_none() => "",
            Scale::Hours => " hours",
            _ => " days",
        }
    }

    /// Checks that `positions` are of a kind that has an angle, and settles how they are written.
    pub fn adopt(&self, positions: &mut Positions) -> Result<()> {
        let Some(asked) = positions.notation else { return Ok(()) };
        match self.scale {
            Scale::None => positions.refuse("holds dates or times, but the data have angles; give numbers or START:STOP:COUNT, or --period 24 for hours"),
            Scale::Days | Scale::Year if !asked.has_date => {
                positions.refuse("has no date, unlike the data; for the hours of the day, give --period 24")
            }
            _ => {
                positions.notation = Some(asked.refined_for(&positions.values));
                Ok(())
            }
        }
    }

    /// Those of one group.
    pub fn angles<'a>(&self, positions: &'a Positions, group: Option<&str>) -> Cow<'a, [f64]> {
        let cells = positions.of(group);
        match positions.notation {
            Some(notation) => cells.iter().map(|&time| self.angle(time, notation)).collect(),
            None => cells,
        }
    }

    /// Of a time that is written in `notation`. It goes by the data's clock, if both have an offset from UTC.
    pub fn angle(&self, time: f64, notation: Notation) -> f64 {
        let clock = self.notation.filter(|data| data.zone.is_some() && notation.zone.is_some());
        let local = time + clock.unwrap_or(notation).offset();
        if self.scale == Scale::Year {
            let day = to_civil(local).date();
            let (start, length) = (from_civil(day.first_of_year().into()), f64::from(day.days_in_year()));
            return self.period * (local - start) / (length * DAY);
        }
        let unit = if self.scale == Scale::Hours { HOUR } else { DAY };
        local.rem_euclid(self.period * unit) / unit
    }
}
