//! Positions that are written out in `--at`: a range or a list.

use spline_io::DateOrder;
use spline_io::internal::time::{self, Notation};
use spline_io::internal::{compass, read_times};

use crate::options::{WrongCall, finite};

pub const MAX_COUNT: usize = 100_000_000;

pub struct Given {
    values: Vec<f64>,
    /// Of a range, whose values are its two ends.
    count: Option<usize>,
    pub notation: Option<Notation>,
}

/// What settles the meaning of the text.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub order: Option<DateOrder>,
    /// How the data's times are written, if they have any.
    pub like: Option<Notation>,
    /// The period, on a ring.
    pub turn: Option<f64>,
}

impl Given {
    /// `None` if it is neither.
    pub fn parse(text: &str, context: Context) -> Result<Option<Self>, WrongCall> {
        // Where numbers make no sense, 08:30:15 is a time and not a range.
        let is_clock = context.like.is_some_and(|like| !like.has_date)
            && context.turn.is_none()
            && time::parse(text).is_some();
        if !is_clock && let Some(range) = Self::range(text, context)? {
            return Ok(Some(range));
        }
        // A date may have a comma of its own.
        match Self::list(&[text.trim()], context)? {
            None => {
                let separator = if text.contains(';') { ';' } else { ',' };
                Self::list(&text.split(separator).map(str::trim).collect::<Vec<_>>(), context)
            }
            single => Ok(single),
        }
    }

    fn list(cells: &[&str], context: Context) -> Result<Option<Self>, WrongCall> {
        let number = |cell: &&str| finite(cell).ok().or_else(|| Some(compass::turns(cell)? * context.turn?));
        let numbers = cells.iter().map(number).collect::<Option<Vec<f64>>>();
        let may_be_times = numbers.is_none() || context.like.is_some_and(|like| like.has_date);
        let times = may_be_times.then(|| read_times(cells, context.order, context.like)).transpose();
        let times = times.map_err(|date| {
            WrongCall(format!(
                "--at {date} leaves open which number is the day; give --date-order dmy or mdy"
            ))
        })?;
        Ok(match times.flatten() {
            Some((values, notation)) => Some(Self { values, count: None, notation: Some(notation) }),
            None => numbers.map(|values| Self { values, count: None, notation: None }),
        })
    }

    fn range(text: &str, context: Context) -> Result<Option<Self>, WrongCall> {
        let count = |text: &str| text.trim().parse().ok().filter(|count| (1..=MAX_COUNT).contains(count));
        let Some((ends, count)) = text.rsplit_once(':').and_then(|(ends, last)| Some((ends, count(last)?)))
        else {
            return Ok(None);
        };
        // Times have colons of their own, so each is tried as the one between the ends.
        let mut readings = Vec::new();
        for (colon, _) in ends.match_indices(':') {
            readings.extend(Self::list(&[ends[..colon].trim(), ends[colon + 1..].trim()], context)?);
        }
        let Ok([mut range]) = <[Self; 1]>::try_from(readings) else { return Ok(None) };
        if let Some(like) = context.like.filter(|_| range.notation.is_some()) {
            range.values.iter_mut().for_each(|end| *end = like.on_its_day(*end));
        }
        Ok((range.values[1] - range.values[0]).is_finite().then_some(Self { count: Some(count), ..range }))
    }

    pub fn into_values(self) -> Vec<f64> {
        let Some(count) = self.count else { return self.values };
        let (start, stop) = (self.values[0], self.values[1]);
        let (span, steps) = (stop - start, (count - 1) as f64);
        let position = |index: usize| match index {
            0 => start,
            _ if index + 1 == count => stop,
            _ if self.notation.is_some() => start + (span as i128 * index as i128 / steps as i128) as f64,
            // Dividing last makes 0:1:11 give 0.3, and not 0.30000000000000004.
            _ if (span * steps).is_finite() => start + span * index as f64 / steps,
            _ => start + span / steps * index as f64,
        };
        (0..count).map(position).collect()
    }
}
