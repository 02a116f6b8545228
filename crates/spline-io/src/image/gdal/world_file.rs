//! Six numbers: the steps in x and y to the next column, those to the next row, and the centre of the first cell.

use std::io::{self, Read, Write};

use super::number::number;
use super::side_text;
use crate::error::{Error, Result};
use crate::geo::georeference::Georeference;

/// Empty lines are skipped, and so is a remark after a number or after the last line.
pub fn read(source: impl Read) -> Result<Georeference> {
    let text = side_text::read(source, 1)?;
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let mut numbers = [0.0; 6];
    for place in &mut numbers {
        let (index, line) = lines.next().ok_or_else(|| Error::damaged("it has fewer than six lines"))?;
        let mut words = line.split_whitespace();
        // Digits after a blank may belong to the number, as in 500 000.
        let is_remark = |word: &str| !word.starts_with(|c: char| c.is_ascii_digit());
        *place = (words.next().and_then(number))
            .filter(|value| value.is_finite() && words.next().is_none_or(is_remark))
            .ok_or_else(|| Error::damaged(format!("line {index} is not one number")))?;
    }
    let [a, d, b, e, x, y] = numbers;
    placed([x - 0.5 * (a + b), a, b, y - 0.5 * (d + e), d, e])
}

/// From GDAL's six numbers.
pub fn write([x, a, b, y, d, e]: [f64; 6], sink: &mut dyn Write) -> io::Result<()> {
    [a, d, b, e, x + 0.5 * (a + b), y + 0.5 * (d + e)]
        .iter()
        .try_for_each(|number| writeln!(sink, "{number}"))
}

pub(super) fn placed(geotransform @ [_, a, b, _, d, e]: [f64; 6]) -> Result<Georeference> {
    if !geotransform.iter().all(|number| number.is_finite()) || !(a * e - b * d).is_normal() {
        return Err(Error::damaged("its cells have no area"));
    }
    Ok(Georeference::from_geotransform(geotransform))
}
