//! The short way through a column whose cells are all numbers as programs write them, or blank.

use std::sync::atomic::{AtomicBool, Ordering};

use spline_core::{Exec, pages};

use super::decimal::Decimal;
use super::number::is_blank;
use super::number_column::decimal_mark;
use super::record::Record;

const ROWS_PER_TASK: usize = 1 << 13;

pub struct Plain {
    /// What `number_column` gives, unless the decimal mark is a comma. At least one is a number.
    pub cells: Vec<f64>,
    pub mark: Option<Decimal>,
}

impl Plain {
    /// `None` if it is any other column.
    pub fn read(rows: &[Record], column: usize, exec: &Exec<'_>) -> Option<Self> {
        let mut cells = pages::zeroed(rows.len());
        let [is_other, has_point] = [false; 2].map(AtomicBool::new);
        let tasks = rows.chunks(ROWS_PER_TASK).zip(cells.chunks_mut(ROWS_PER_TASK));
        exec.for_each(tasks, |(rows, cells): (_, &mut [f64])| {
            let texts = rows.iter().map(|row| row.cell(column));
            let mut pairs = texts.clone().zip(cells);
            if is_other.load(Ordering::Relaxed)
                || !pairs.all(|(text, cell)| value(text).map(|value| *cell = value).is_some())
            {
                is_other.store(true, Ordering::Relaxed);
            // No cell can speak for a comma, so one for the point settles it.
            } else if !has_point.load(Ordering::Relaxed) && decimal_mark(texts).is_some() {
                has_point.store(true, Ordering::Relaxed);
            }
        })
        .ok()?;
        let is_plain = !is_other.into_inner() && cells.iter().any(|cell| !cell.is_nan());
        is_plain.then(|| Self { cells, mark: has_point.into_inner().then_some(Decimal::Point) })
    }
}

#[inline]
fn value(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).or_else(|| is_blank(text).then_some(f64::NAN))
}

#[cfg(test)]
mod tests {
    use super::super::number_column;
    use super::*;

    #[test]
    fn a_plain_column_is_what_the_long_way_gives() {
        let read = |texts: &[&str]| {
            let rows: Vec<Record> = texts.iter().map(|&text| Record::new(1, [text].into_iter())).collect();
            let plain = Plain::read(&rows, 0, &Exec::default())?;
            assert_eq!(plain.mark, decimal_mark(texts.iter().copied()));
            for decimal in [None, Some(Decimal::Point)] {
                let long = number_column::read(String::new(), texts.iter().copied(), decimal);
                assert!(long.is_numeric && long.fault.is_none() && !long.has_figures);
                assert!(long.cells.iter().zip(&plain.cells).all(|(a, b)| a.to_bits() == b.to_bits()));
            }
            Some(plain.mark)
        };
        let plain = ["7", "-0", "1.234", "12.5", "+.5", "5.", "1e-3", "-1.5E+7"];
        let (gaps, others) = (["", "NA", "-nan"], ["1,5", "inf", "1e999", "4%", "n/a", "x"]);
        for first in plain.iter().chain(&gaps).chain(&others) {
            for second in plain.iter().chain(&gaps) {
                let is_plain = !others.contains(first) && (plain.contains(first) || plain.contains(second));
                assert_eq!(read(&[first, second]).is_some(), is_plain, "{first} {second}");
            }
        }
        let counts: Vec<String> = (0..3 * ROWS_PER_TASK).map(|row| row.to_string()).collect();
        for (last, mark) in [("7", Some(None)), ("0.5", Some(Some(Decimal::Point))), ("0,5", None)] {
            assert_eq!(read(&Vec::from_iter(counts.iter().map(String::as_str).chain([last]))), mark);
        }
    }
}
