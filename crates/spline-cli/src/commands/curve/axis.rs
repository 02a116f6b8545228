//! The first column: numbers as they are, or dates and times as a count of units.

use anyhow::Result;
use spline_io::internal::time::Notation;

use crate::commands::positions::Positions;

#[derive(Clone, Copy)]
pub enum Axis {
    Numbers,
    /// Counting from one of the data's times keeps every microsecond.
    Times {
        notation: Notation,
        origin: f64,
        unit: f64,
    },
}

impl Axis {
    /// From a cell of a table to the spline's t.
    pub fn to_knot(self, cell: f64) -> f64 {
        match self {
            Self::Numbers => cell,
            Self::Times { origin, unit, .. } => (cell - origin) / unit,
        }
    }

    pub fn to_cell(self, knot: f64) -> f64 {
        match self {
            Self::Numbers => knot,
            Self::Times { origin, unit, .. } => origin + (knot * unit).round(),
        }
    }

    /// For messages.
    pub fn describe(self, knot: f64) -> String {
        let cell = self.to_cell(knot);
        match self {
            Self::Numbers => format!("{cell:?}").trim_end_matches(".0").to_owned(),
            Self::Times { notation, .. } => notation.refined_for(&[cell]).format(cell),
        }
    }

    /// Checks that `positions` are of the data's kind, and settles how they are written.
    pub fn adopt(self, positions: &mut Positions) -> Result<()> {
        match (self, positions.notation) {
            (Self::Numbers, None) => Ok(()),
            (Self::Numbers, Some(_)) => positions
                .refuse("holds dates or times, but the data have numbers; give numbers or START:STOP:COUNT"),
            (Self::Times { notation, .. }, _) => positions.adopt(notation, &self.describe(0.0)),
        }
    }

    pub fn notation(self) -> Option<Notation> {
        if let Self::Times { notation, .. } = self { Some(notation) } else { None }
    }
}
