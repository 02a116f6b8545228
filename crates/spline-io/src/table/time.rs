//! ISO 8601 dates and times, held as whole microseconds from 1970, or from midnight for a time of day.

use std::fmt::Write;

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};
use jiff::fmt::temporal::{Pieces, PiecesOffset};

use super::date_order::DateOrder;

pub const SECOND: f64 = 1e6;
pub const MINUTE: f64 = 60.0 * SECOND;
pub const HOUR: f64 = 60.0 * MINUTE;
pub const DAY: f64 = 24.0 * HOUR;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// The last field that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Month,
    Day,
    Minute,
    Second,
    Millisecond,
    Microsecond,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Zone {
    Utc,
    /// Seconds ahead of UTC.
    Offset(i32),
}

/// How some times are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Notation {
    pub has_date: bool,
    pub precision: Precision,
    /// Between the date and the time.
    pub separator: Option<char>,
    /// That of the first.
    pub zone: Option<Zone>,
    pub has_several_zones: bool,
    /// Whether they are digits alone, as `20240130` is.
    pub is_compact: bool,
    /// If they needed one, and settled it.
    pub order: Option<DateOrder>,
    pub days: Option<Days>,
}

/// Of times of day that pass midnight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Days {
    /// Any earlier time is on the next day.
    pub start: f64,
    /// Whether they span a whole day or more.
    pub are_several: bool,
}

/// `2024-03`, `2024-03-01`, `2024-03-01T08:30:15.25+01:00`, `08:30` and the like.
pub fn parse(cell: &str) -> Option<(f64, Notation)> {
    let plain = Notation::plain;
    match cell.as_bytes() {
        [b'0'..=b'9', b':', ..] | [b'0'..=b'9', b'0'..=b'9', b':', ..] => {
            // The hours are read apart, since 24:00 may close a day.
            let (hours, rest) = cell.split_once(':')?;
            let is_bare = rest.bytes().all(|byte| byte.is_ascii_digit() || b":.,".contains(&byte));
            let time: Time = format!("00:{rest}").parse().ok().filter(|_| is_bare)?;
            let micros = HOUR * hours.parse::<f64>().ok()? + micros(time.duration_since(Time::midnight()));
            Some((micros, plain(false, written_precision(cell))))
        }
        [b'0'..=b'9', _, _, _, b'-', _, _] => {
            Some((parse(&format!("{cell}-01"))?.0, plain(true, Precision::Month)))
        }
        [b'0'..=b'9', _, _, _, b'-', _, _, b'-', ..] => {
            let zulu = cell.strip_suffix(" UTC").map(|civil| format!("{civil}Z"));
            let pieces = Pieces::parse(zulu.as_deref().unwrap_or(cell)).ok()?;
            let zone = pieces.offset().map(|offset| match offset {
                PiecesOffset::Zulu => Zone::Utc,
                other => Zone::Offset(other.to_numeric_offset().seconds()),
            });
            let precision =
                pieces.time().map_or(Precision::Day, |_| written_precision(cell.get(11..).unwrap_or("")));
            let separator = pieces.time().map(|_| if cell.as_bytes()[10] == b' ' { ' ' } else { 'T' });
            let notation = Notation { separator, zone, ..plain(true, precision) };
            let civil = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
            // A zone's name without its offset would need the zone's history.
            (zone.is_some() || pieces.time_zone_annotation().is_none())
                .then(|| (from_civil(civil) - notation.offset(), notation))
        }
        _ => None,
    }
}

fn micros(duration: SignedDuration) -> f64 {
    (duration.as_nanos() + 500).div_euclid(1000) as f64
}

pub fn from_civil(civil: DateTime) -> f64 {
    micros(civil.duration_since(EPOCH))
}

/// Beyond the year ±9999 it is the nearer limit.
pub fn to_civil(micros: f64) -> DateTime {
    EPOCH.saturating_add(SignedDuration::from_micros(micros.round() as i64))
}

fn written_precision(clock: &str) -> Precision {
    let clock = clock.split(['+', '-', 'Z', 'z', ' ']).next().unwrap_or(clock);
    match clock.split_once(['.', ',']) {
        Some((_, fraction)) if fraction.len() > 3 => Precision::Microsecond,
        Some(_) => Precision::Millisecond,
        None if clock.len() > "00:00".len() => Precision::Second,
        None => Precision::Minute,
    }
}

impl Notation {
    pub fn plain(has_date: bool, precision: Precision) -> Self {
        let (separator, zone, order, days) = (None, None, None, None);
        Self {
            has_date,
            precision,
            separator,
            zone,
            has_several_zones: false,
            is_compact: false,
            order,
            days,
        }
    }

    /// Puts `times`, which are written as `asked`, on the clock of these. Returns how to write them again, or else
    /// how they differ.
    pub fn adopt(self, mut asked: Self, times: &mut [f64]) -> Result<Self, &'static str> {
        // Without an offset of their own they are on this clock, if there is just one.
        if asked.zone.is_none() && !self.has_several_zones {
            asked.zone = self.zone;
            times.iter_mut().for_each(|time| *time -= self.offset());
        }
        self.join(asked)?;
        times.iter_mut().for_each(|time| *time = self.on_its_day(*time));
        Ok(Self { days: self.days, ..asked.join(self)? }.refined_for(times))
    }

    /// Moves a time of day past midnight, if that is where these have it.
    pub fn on_its_day(self, time: f64) -> f64 {
        if self.days.is_some_and(|days| time < days.start) { time + DAY } else { time }
    }

    /// How far its clock is ahead of UTC.
    pub fn offset(self) -> f64 {
        match self.zone {
            Some(Zone::Offset(seconds)) => SECOND * f64::from(seconds),
            Some(Zone::Utc) | None => 0.0,
        }
    }

    /// One for both, or else how `other` differs so that they cannot be compared.
    pub fn join(self, other: Self) -> Result<Self, &'static str> {
        match (self.has_date, other.has_date, self.zone, other.zone) {
            (true, false, ..) => Err("has no date"),
            (false, true, ..) => Err("has a date"),
            (.., Some(_), None) => Err("has no offset from UTC"),
            (.., None, Some(_)) => Err("has an offset from UTC"),
            _ => Ok(Self {
                precision: self.precision.max(other.precision),
                separator: self.separator.or(other.separator),
                has_several_zones: self.has_several_zones || self.offset() != other.offset(),
                ..self
            }),
        }
    }

    /// With as many more fields as it takes to write all of `times` exactly.
    pub fn refined_for(self, times: &[f64]) -> Self {
        let needed = |time: &f64| match time + self.offset() {
            local if local % 1e3 != 0.0 => Precision::Microsecond,
            local if local % SECOND != 0.0 => Precision::Millisecond,
            local if local % MINUTE != 0.0 => Precision::Second,
            local if local % DAY != 0.0 => Precision::Minute,
            local if to_civil(local).day() != 1 => Precision::Day,
            _ => Precision::Month,
        };
        Self { precision: times.iter().map(needed).fold(self.precision, Precision::max), ..self }
    }

    pub fn format(self, time: f64) -> String {
        let (civil, mut text) = (to_civil(time + self.offset()), String::with_capacity(32));
        let mut add = |part: std::fmt::Arguments<'_>| text.write_fmt(part).unwrap_or_default();
        if self.has_date {
            add(format_args!("{:04}-{:02}", civil.year(), civil.month()));
            if self.precision >= Precision::Day {
                add(format_args!("-{:02}", civil.day()));
            }
            if self.precision >= Precision::Minute {
                add(format_args!("{}{:02}", self.separator.unwrap_or('T'), civil.hour()));
            }
        } else {
            // Hours count on past 24 where the clock alone would not tell the day.
            let is_on_clock = time < 0.0 || self.days.is_some_and(|days| time < days.start + DAY);
            add(format_args!("{:02}", if is_on_clock { civil.hour().into() } else { (time / HOUR).floor() }));
        }
        if self.precision >= Precision::Minute {
            add(format_args!(":{:02}", civil.minute()));
        }
        match self.precision {
            Precision::Second => add(format_args!(":{:02}", civil.second())),
            Precision::Millisecond => add(format_args!(":{:02}.{:03}", civil.second(), civil.millisecond())),
            Precision::Microsecond => {
                add(format_args!(":{:02}.{:06}", civil.second(), civil.subsec_nanosecond() / 1000))
            }
            _ => {}
        }
        match self.zone {
            Some(Zone::Utc) => add(format_args!("Z")),
            Some(Zone::Offset(seconds)) => {
                let (sign, size) = (if seconds < 0 { '-' } else { '+' }, seconds.abs());
                add(format_args!("{sign}{:02}:{:02}", size / 3600, size / 60 % 60));
                if size % 60 != 0 {
                    add(format_args!(":{:02}", size % 60));
                }
            }
            None => {}
        }
        if self.is_compact && self.has_date && self.zone.is_none() {
            text.retain(|c| c.is_ascii_digit() || c == '.');
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_its_unix_time_and_is_written_back() {
        for (cell, seconds) in [
            ("1970-02", 31.0 * 86_400.0),
            ("2000-03-01", 951_868_800.0),
            ("1969-12-31 23:59", -60.0),
            ("2001-09-09T01:46:40Z", 1e9),
            ("2001-09-08T22:16:40.250-03:30", 1e9 + 0.25),
            ("1969-12-31T23:59:59.999999", -1e-6),
            ("0001-01-01T00:00:01", -62_135_596_799.0),
            ("08:30", 30_600.0),
            ("24:00:00", 86_400.0),
        ] {
            let (micros, notation) = parse(cell).unwrap();
            assert_eq!((micros, notation.format(micros).as_str()), (seconds * 1e6, cell));
        }
        assert_eq!(parse("2001-09-09 01:46:40 UTC").unwrap().0, 1e15);
    }

    #[test]
    fn other_text_is_no_time() {
        for cell in [
            "2023-02-29",
            "2024-13",
            "01/02/2024",
            "20240301",
            "8:60",
            "8:30+01",
            "1:2",
            "2024-03-01T08:00[Asia/Tokyo]",
            "2é-03",
            "",
        ] {
            assert_eq!(parse(cell), None, "{cell}");
        }
    }
}
