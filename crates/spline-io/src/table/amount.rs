//! Numbers with a sign for percent, degrees or a currency, and the negatives of accountants.

use super::decimal::Decimal;
use super::number;

const SIGNS: &str = "%‰°$€£¥₹₩₽₺₪₫฿₱₴₦¢";
const CURRENCIES: [&str; 38] = [
    "A$", "AU$", "C$", "CA$", "HK$", "MX$", "NZ$", "R$", "S$", "US$", "Fr.", "Ft", "kr", "kr.", "Kč", "Rs",
    "Rs.", "zł", "AUD", "BRL", "CAD", "CHF", "CNY", "CZK", "DKK", "EUR", "GBP", "HKD", "INR", "JPY", "KRW",
    "MXN", "NOK", "NZD", "PLN", "SEK", "USD", "ZAR",
];
const MINUS: [char; 3] = ['-', '−', '–'];

pub struct Amount<'a> {
    /// The number itself, without a sign.
    pub digits: &'a str,
    /// Empty if only its minus is unusual.
    pub unit: &'a str,
    is_negative: bool,
}

pub fn is_amount(cell: &str) -> bool {
    Amount::split(cell).is_some_and(|amount| number::is_number(amount.digits))
}

impl<'a> Amount<'a> {
    /// `4.5%`, `-$1,200`, `($4.50)`, `4,50 €`, `EUR 3` or `4.50-`. A plain number is none.
    pub fn split(cell: &'a str) -> Option<Self> {
        let is_digit = |c: char| c.is_ascii_digit();
        let Some(first) = cell.find(is_digit) else {
            // A spreadsheet's accounting format writes zero as a dash.
            let unit = cell.strip_suffix(MINUS).or(cell.strip_prefix(MINUS))?.trim();
            return is_unit(unit).then_some(Self { digits: "0", unit, is_negative: false });
        };
        let is_fraction =
            cell[..first].ends_with(['.', ',']) && !cell[..first - 1].ends_with(char::is_alphabetic);
        let (start, end) = (first - usize::from(is_fraction), cell.rfind(is_digit)? + 1);
        let (before, after) = (&cell[..start], &cell[end..]);
        let count = |signs: &[char]| before.matches(signs).count() + after.matches(signs).count();
        let is_mark = |c: char| c.is_whitespace() || MINUS.contains(&c) || "+()".contains(c);
        let unit = match (before.trim_matches(is_mark), after.trim_matches(is_mark)) {
            (unit, "") | ("", unit) if unit.is_empty() || is_unit(unit) => unit,
            _ => return None,
        };
        let is_negative = match (count(&['(', ')']), count(&MINUS), count(&['+'])) {
            (0, 0, 0 | 1) if !unit.is_empty() && !after.contains('+') => false,
            (0, 1, 0) if !unit.is_empty() || !after.is_empty() => true,
            (2, 0, 0) if before.contains('(') && after.contains(')') => true,
            _ => return None,
        };
        Some(Self { digits: &cell[start..end], unit, is_negative })
    }

    /// The number as it is written: that of `4.5%` is 4.5.
    pub fn value(&self, decimal: Decimal) -> Option<f64> {
        number::parse(self.digits, decimal).map(|size| if self.is_negative { -size } else { size })
    }

    pub fn is_share(&self) -> bool {
        matches!(self.unit, "%" | "‰")
    }

    pub fn is_money(&self) -> bool {
        !self.is_share() && !matches!(self.unit, "" | "°")
    }

    /// Whether it is of a currency that is written with a decimal point.
    pub fn implies_point(&self) -> bool {
        matches!(self.unit, "$" | "US$" | "£" | "¥" | "₹")
    }
}

fn is_unit(text: &str) -> bool {
    text.chars().count() == 1 && SIGNS.contains(text) || CURRENCIES.contains(&text)
}
