use crate::error::Error;
use crate::place::Place;

/// What is wrong with a cell.
#[derive(Clone, Debug)]
pub enum Fault {
    Invalid { reason: String },
    AmbiguousDecimal { text: String, value: f64 },
    MixedDecimals { text: String },
    AmbiguousDate { text: String },
}

impl Fault {
    pub fn infinite(cell: &str) -> Self {
        Self::Invalid {
            reason: format!("{cell} is infinite; correct it, or leave the cell empty to skip the row"),
        }
    }

    pub fn at(self, place: Place, column: String) -> Error {
        match self {
            Self::Invalid { reason } => Error::InvalidCell { place, column, reason },
            Self::AmbiguousDecimal { text, value } => Error::AmbiguousDecimal { place, column, text, value },
            Self::MixedDecimals { text } => Error::MixedDecimals { place, column, text },
            Self::AmbiguousDate { text } => Error::AmbiguousDate { place, column, text },
        }
    }
}
