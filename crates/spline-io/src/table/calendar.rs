//! Dates and times as people write them. What a single cell leaves open, its column settles.

use jiff::civil::Date;

use super::date_order::DateOrder;
use super::time::{self, DAY, HOUR, Notation, Precision, Zone, from_civil};

/// No date is longer, so other text is turned away at once.
const MOST_BYTES: usize = 64;
/// English, German, French and Spanish. Any start of three letters or more will do.
const MONTHS: [&[&str]; 12] = [
    &["january", "januar", "janvier", "enero"],
    &["february", "februar", "février", "febrero"],
    &["march", "märz", "mrz", "mars", "marzo"],
    &["april", "avril", "abril"],
    &["may", "mai", "mayo"],
    &["june", "juni", "juin", "junio"],
    &["july", "juli", "juillet", "julio"],
    &["august", "août", "agosto"],
    &["september", "septembre", "septiembre"],
    &["october", "oktober", "octobre", "octubre"],
    &["november", "novembre", "noviembre"],
    &["december", "dezember", "décembre", "diciembre"],
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const SEPARATORS: [char; 10] = [' ', '/', '-', '.', ',', '\'', '\u{a0}', '年', '月', '日'];

#[derive(Clone, Copy, Debug)]
pub struct Written {
    /// Unless `micros` holds it already.
    date: Option<Fields>,
    micros: f64,
    pub notation: Notation,
}

#[derive(Clone, Copy, Debug)]
struct Fields {
    numbers: [i16; 3],
    /// If the spelling shows it.
    order: Option<DateOrder>,
    has_short_year: bool,
}

#[derive(Clone, Copy)]
enum Token {
    /// With its count of digits.
    Number(i16, usize),
    Month(i16),
}

pub fn is_time(cell: &str) -> bool {
    Written::parse(cell).is_some()
}

pub fn is_half_of_day(cell: &str) -> bool {
    ["am", "pm", "a.m.", "p.m."].iter().any(|half| cell.eq_ignore_ascii_case(half))
}

impl Written {
    pub fn parse(cell: &str) -> Option<Self> {
        if cell.len() > MOST_BYTES || !cell.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let whole = time::parse(cell).or_else(|| clock(cell).filter(|(_, notation)| notation.zone.is_none()));
        if let Some((micros, notation)) = whole {
            return Some(Self { date: None, micros, notation });
        }
        let written = compact_with_clock(cell).or_else(|| spelled(cell))?;
        let exists = |order| written.micros(order, 2000).is_some();
        [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd].into_iter().any(exists).then_some(written)
    }

    /// Digits alone, from `202401` to `20240130120000`, in the years 1800 to 2199.
    pub fn compact(cell: &str) -> Option<Self> {
        let precision = match cell.len() {
            6 => Precision::Month,
            8 => Precision::Day,
            10 | 12 => Precision::Minute,
            14 => Precision::Second,
            _ => return None,
        };
        if !cell.bytes().all(|byte| byte.is_ascii_digit()) || !("18".."22").contains(&&cell[..2]) {
            return None;
        }
        let pair = |start: usize, absent: i8| cell.get(start..start + 2).map_or(Ok(absent), str::parse).ok();
        let date = Date::new(cell[..4].parse().ok()?, pair(4, 1)?, pair(6, 1)?).ok()?;
        let (hour, minute, second) = (pair(8, 0)?, pair(10, 0)?, pair(12, 0)?);
        let seconds = 3600.0 * f64::from(hour) + 60.0 * f64::from(minute) + f64::from(second);
        let since_midnight = seconds * time::SECOND;
        let separator = (precision > Precision::Day).then_some('T');
        let notation = Notation { is_compact: true, separator, ..Notation::plain(true, precision) };
        (minute < 60 && second < 60 && since_midnight <= DAY).then(|| Self {
            date: None,
            micros: from_civil(date.into()) + since_midnight,
            notation,
        })
    }

    /// Whether it needs an order.
    pub fn is_open(&self) -> bool {
        self.date.is_some_and(|date| date.order.is_none())
    }

    /// The year, if it has only two digits.
    pub fn short_year(&self, order: DateOrder) -> Option<i16> {
        self.date.filter(|date| date.has_short_year).map(|date| date.year_month_day(order)[0])
    }

    /// The month of `Jan-24`, which might also be a day without a year.
    pub fn month_before_short_year(&self) -> Option<i16> {
        let date =
            self.date.filter(|date| date.has_short_year && self.notation.precision == Precision::Month);
        date.map(|date| date.numbers[1])
    }

    /// A year of two digits is one of the hundred from `first_year`. `None` if there is no such day.
    pub fn micros(&self, order: DateOrder, first_year: i16) -> Option<f64> {
        let Some(fields) = self.date else { return Some(self.micros) };
        let order = if order == DateOrder::Ymd && !fields.has_short_year { fields.order? } else { order };
        let [year, month, day] = fields.year_month_day(order);
        let year =
            if fields.has_short_year { first_year + (year - first_year).rem_euclid(100) } else { year };
        let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(from_civil(date.into()) + self.micros)
    }
}

impl Fields {
    fn year_month_day(self, order: DateOrder) -> [i16; 3] {
        let [first, second, third] = self.numbers;
        match self.order.unwrap_or(order) {
            DateOrder::Dmy => [third, second, first],
            DateOrder::Mdy => [third, first, second],
            DateOrder::Ymd => self.numbers,
        }
    }
}

/// `20240130T1200Z`, `20240130_120000` or `20240130 12:00`.
fn compact_with_clock(cell: &str) -> Option<Written> {
    let (date, rest) = cell.split_at_checked(8)?;
    let (date, rest) = (Written::compact(date)?, rest.strip_prefix(['T', '_', '-', ' '])?);
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    // After a blank, digits are the next cell.
    let rest = match digits {
        4 if cell.as_bytes()[8] != b' ' => format!("{}:{}", &rest[..2], &rest[2..]),
        6 if cell.as_bytes()[8] != b' ' => format!("{}:{}:{}", &rest[..2], &rest[2..4], &rest[4..]),
        _ => rest.to_owned(),
    };
    with_clock(date, &rest)
}

fn with_clock(date: Written, text: &str) -> Option<Written> {
    let (micros, clock) = clock(text).filter(|&(micros, _)| micros <= DAY)?;
    let notation = Notation { has_date: true, separator: Some(' '), ..clock };
    Some(Written { micros: date.micros + micros - clock.offset(), notation, ..date })
}

/// `1/15/2024`, `Mon, 15 Jan 2024`, `January 15th, 2024`, `2024-Q1` and the like, with any time of day.
fn spelled(cell: &str) -> Option<Written> {
    let (mut tokens, mut gaps, mut rest) = (Vec::new(), Vec::new(), cell);
    let mut early_clock = "";
    while tokens.len() < 3 && !rest.is_empty() {
        let start = if rest.len() < cell.len() { rest.trim_start_matches(SEPARATORS) } else { rest };
        let gap = rest[..rest.len() - start.len()].trim_end();
        let is_number = start.starts_with(|c: char| c.is_ascii_digit());
        let belongs = |c: char| if is_number { c.is_ascii_digit() } else { c.is_alphabetic() };
        let (word, after) = start.split_at(start.find(|c| !belongs(c)).unwrap_or(start.len()));
        rest = after;
        if is_number && tokens.len() == 2 && word.len() <= 2 && after.starts_with(':') && !cell.contains('/')
        {
            // C's ctime puts the year last.
            let (clock, year) = start.rsplit_once(' ').filter(|(_, year)| year.len() == 4)?;
            (early_clock, rest) = (clock, "");
            tokens.push(Token::Number(year.parse().ok().filter(|&year| year > 0)?, 4));
        } else if is_number {
            tokens.push(Token::Number(word.parse().ok()?, word.len()));
            gaps.push(gap);
        } else {
            match word.to_lowercase().as_str() {
                "" if after.is_empty() => {}
                "q" => {
                    let quarter = after.chars().next()?.to_digit(5).filter(|&quarter| quarter > 0)?;
                    tokens.push(Token::Month(3 * quarter as i16 - 2));
                    rest = &after[1..];
                }
                "st" | "nd" | "rd" | "th" | "of" | "de" | "m" if !tokens.is_empty() => gaps.push("named"),
                word if tokens.is_empty()
                    && word.len() >= 3
                    && WEEKDAYS.iter().any(|day| day.starts_with(word)) => {}
                word => tokens.push(Token::Month(month(word)?)),
            }
        }
    }
    let date = Some(fields(&tokens, &gaps, cell)?);
    let precision = if tokens.len() == 3 { Precision::Day } else { Precision::Month };
    let written = Written { date, micros: 0.0, notation: Notation::plain(true, precision) };
    let rest = rest.trim_start_matches([' ', ',', '.', 'T', '_', ':', '-', '日']).trim_start_matches("at ");
    match if early_clock.is_empty() { rest } else { early_clock } {
        "" => Some(written),
        clock => with_clock(written, clock),
    }
}

/// `gaps` has what stands before each number.
fn fields(tokens: &[Token], gaps: &[&str], cell: &str) -> Option<Fields> {
    use Token::{Month, Number};
    let is_divided = || match gaps {
        [_, "named", _] | [_, "年", "月"] | [_, "年" | "/" | "-"] => true,
        [_, first, second] => first == second && ["/", "-", "."].contains(first),
        _ => false,
    };
    let (numbers, is_known, digits) = match *tokens {
        [Number(day, ..=2), Month(month), Number(year, digits)]
        | [Month(month), Number(day, ..=2), Number(year, digits)]
        | [Number(year, digits @ 4), Month(month), Number(day, ..=2)] => ([year, month, day], true, digits),
        [Month(month), Number(year, 4)] | [Number(year, 4), Month(month)] => ([year, month, 1], true, 4),
        [Month(month), Number(year, 2)] if cell.contains(['-', '\'']) => ([year, month, 1], true, 2),
        _ if !is_divided() => return None,
        [Number(year, 4), Number(month, ..=2), Number(day, ..=2)] => ([year, month, day], true, 4),
        [Number(year, 4), Number(month, ..=2)] | [Number(month, ..=2), Number(year, 4)] => {
            ([year, month, 1], true, 4)
        }
        [Number(first, ..=2), Number(second, ..=2), Number(year, digits)] => {
            ([first, second, year], false, digits)
        }
        _ => return None,
    };
    let order = is_known.then_some(DateOrder::Ymd);
    matches!(digits, 2 | 4).then_some(Fields { numbers, order, has_short_year: digits == 2 })
}

fn month(word: &str) -> Option<i16> {
    let is_meant = |names: &[&str]| word.len() >= 3 && names.iter().any(|name| name.starts_with(word));
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| is_meant(names));
    Some(months.next().filter(|_| months.next().is_none())?.0)
}

/// `8:30`, `8:30:15.5 PM +0100` or `8 p.m.`, as the time on its own clock.
fn clock(text: &str) -> Option<(f64, Notation)> {
    let is_digit = |c: char| c.is_ascii_digit() || ":.,".contains(c);
    let (digits, rest) = text.split_at(text.find(|c| !is_digit(c)).unwrap_or(text.len()));
    if digits.is_empty() || rest.is_empty() {
        return time::parse(digits);
    }
    let rest: String = rest.to_lowercase().chars().filter(|&c| !c.is_whitespace() && c != '.').collect();
    let Some(after) = rest.strip_prefix("am").or(rest.strip_prefix("pm")) else {
        let (micros, notation) = time::parse(digits)?;
        return Some((micros, Notation { zone: zone(&rest)?, ..notation }));
    };
    let minutes = if digits.contains(':') { "" } else { ":00" };
    let (micros, notation) =
        time::parse(&format!("{digits}{minutes}")).filter(|time| time.0 < 13.0 * HOUR)?;
    let half = if rest.starts_with('p') { 12.0 * HOUR } else { 0.0 };
    Some((micros % (12.0 * HOUR) + half, Notation { zone: zone(after)?, ..notation }))
}

/// The outer `None` is for text that is no zone.
fn zone(text: &str) -> Option<Option<Zone>> {
    let offset = ["utc", "gmt", "z"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text);
    let Some(digits) = offset.strip_prefix(['+', '-']) else {
        return offset.is_empty().then_some((!text.is_empty()).then_some(Zone::Utc));
    };
    let (hours, minutes) = digits.split_once(':').or(digits.split_at_checked(2)).unwrap_or((digits, ""));
    let minutes: u8 =
        if minutes.is_empty() { 0 } else { minutes.parse().ok().filter(|&count| count < 60)? };
    let hours: u8 = hours.parse().ok().filter(|&count| count < 24)?;
    let seconds = 3600 * i32::from(hours) + 60 * i32::from(minutes);
    Some(Some(Zone::Offset(if offset.starts_with('-') { -seconds } else { seconds })))
}
