//! Numbers as people write them.

use super::decimal::Decimal;

/// After a `#`, these are cells and not comments.
pub const SPREADSHEET_ERRORS: [&str; 9] =
    ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!", "SPILL!", "CALC!"];
/// From R, pandas, databases, statistics offices, Geosoft, Microsoft's C, and spreadsheets in other languages.
const GAPS: [&str; 28] = [
    "n/a", "n.a.", "<na>", "nat", "null", "\\n", "none", "nil", "missing", "nodata", "no data", ".", "..",
    "...", "…", "-", "--", "---", "–", "—", "?", "*", "1.#qnan", "-1.#qnan", "-1.#ind", "#nv", "#n/d", "#na",
];

/// Whether the cell is a gap that no header would have as a name or a unit.
pub fn is_blank(cell: &str) -> bool {
    ["", "na", "nan", "-nan"].iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

pub fn is_missing(cell: &str) -> bool {
    is_blank(cell)
        || GAPS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || cell.strip_prefix('#').is_some_and(|error| SPREADSHEET_ERRORS.contains(&error))
}

/// Whether the cell is a number with either decimal mark.
pub fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some()
}

/// The number, which may be infinite. Thousands may be set off by the other mark, a space or an apostrophe.
pub fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if let Ok(number) = cell.parse::<f64>()
        && (decimal == Decimal::Point || !cell.contains(other))
    {
        return Some(number).filter(|number| !number.is_nan());
    }
    if cell.starts_with(|c: char| c.is_alphabetic()) {
        return None;
    }
    let cell = cell.replace(['−', '–'], "-");
    let (whole, fraction) = cell.split_at(cell.find([mark, 'e', 'E', 'd', 'D']).unwrap_or(cell.len()));
    if fraction.ends_with(',') || fraction.contains(other) {
        return None;
    }
    let mut groups = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']);
    let mut plain = groups.next()?.to_owned();
    let leading = plain.trim_start_matches(['-', '+']);
    let may_lead_groups = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    for group in groups {
        if !may_lead_groups || group.len() != 3 {
            return None;
        }
        plain += group;
    }
    // Fortran writes the exponent of a double with D, and always with a sign.
    plain += &fraction.replace(mark, ".").replace("D+", "e+").replace("D-", "e-");
    plain.parse().ok().filter(|number: &f64| !number.is_nan())
}

fn is_plain_fraction(cell: &str) -> bool {
    let size = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let whole = size.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let [b'.', fraction @ ..] = &size[whole..] else { return false };
    whole.min(fraction.len()) > 0
        && fraction.iter().all(u8::is_ascii_digit)
        && (fraction.len() != 3 || whole > 3)
}

/// What some cells say about their decimal mark.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    /// Cells that are numbers with one mark alone.
    point: usize,
    comma: usize,
}

impl Evidence {
    /// It stops counting once one mark has the majority.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let (mut evidence, half) = (Self::default(), cells.size_hint().1.unwrap_or(usize::MAX) / 2);
        for cell in cells {
            if evidence.point.max(evidence.comma) > half {
                break;
            }
            // Most cells are like 12.5, where the point cannot set off thousands.
            if is_plain_fraction(cell) {
                evidence.point += 1;
                continue;
            } else if !cell.contains(['.', ',']) {
                continue;
            }
            let (point, comma) =
                (parse(cell, Decimal::Point).is_some(), parse(cell, Decimal::Comma).is_some());
            evidence.point += usize::from(point && !comma);
            evidence.comma += usize::from(comma && !point);
        }
        evidence
    }

    pub fn majority(self) -> Option<Decimal> {
        (self.point + self.comma > 0).then_some(if self.comma > self.point {
            Decimal::Comma
        } else {
            Decimal::Point
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_its_value_under_each_mark() {
        for (cell, point, comma) in [
            ("-12", Some(-12.0), Some(-12.0)),
            ("−1.5e−3", Some(-0.0015), None),
            ("+,5", None, Some(0.5)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,234", None, Some(0.234)),
            ("1234,567", None, Some(1234.567)),
            ("1,234,567.5", Some(1_234_567.5), None),
            ("1.234.567,5", None, Some(1_234_567.5)),
            ("12 345,5", None, Some(12_345.5)),
            ("1.5D+02", Some(150.0), None),
            ("1,5E3", None, Some(1500.0)),
            ("1d2", None, None),
            ("1,", None, None),
            ("1 2", None, None),
            ("21.12.2026", None, None),
            ("NaN", None, None),
            ("", None, None),
        ] {
            assert_eq!((parse(cell, Decimal::Point), parse(cell, Decimal::Comma)), (point, comma), "{cell}");
        }
    }
}
