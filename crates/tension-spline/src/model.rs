//! The fitted spline, and what it holds.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ndarray::Array2;
use spline_core::{Exec, pages};

use crate::blocks::filled;
use crate::error::Error;
use crate::interval::Interval;
use crate::knots::Knots;
use crate::options::Outside;
use crate::piece::{Piece, Record};
use crate::smoothing::Summary;

/// A curve with a tension for each interval and output. It has two continuous derivatives, except that the second
/// jumps where automatic tension starts or ends a flat or straight run.
///
/// [`builder`](Self::builder) starts a fit, and [`eval`](Self::eval) and its kin give values.
#[doc(alias = "CubicSpline", alias = "interp1d", alias = "make_interp_spline")]
#[derive(Clone, Debug, PartialEq)]
pub struct TensionSpline {
    pub(crate) knots: Arc<Knots>,
    pub(crate) columns: Vec<Column>,
    pub(crate) rules: Rules,
}

/// What holds for every output.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub outside: Outside,
    pub is_periodic: bool,
    pub bounds: Option<[f64; 2]>,
}

/// One output.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub values: Vec<f64>,
    pub tensions: Vec<f64>,
    /// The second derivatives at the knots, in the unit of [`Knots`].
    pub moments: Vec<f64>,
    pub pieces: Vec<Record>,
    /// The least and the greatest value on each interval, or nothing. Tension keeps the curve within them but for
    /// rounding, which evaluation clips.
    pub limits: Vec<[f64; 2]>,
    pub summary: Option<Summary>,
}

impl Column {
    pub fn new(
        knots: &Knots,
        intervals: &[Interval],
        tensions: Vec<f64>,
        values: Vec<f64>,
        moments: Vec<f64>,
        exec: &Exec<'_>,
    ) -> Result<Self, Error> {
        let overflows = AtomicBool::new(false);
        let pieces = filled(pages::zeroed(intervals.len()), exec, |j| {
            let pair = |numbers: &[f64]| [numbers[j], numbers[j + 1]];
            let piece = Piece::new(pair(&knots.times), &intervals[j], pair(&values), pair(&moments));
            if !piece.is_bounded() {
                overflows.store(true, Ordering::Relaxed);
            }
            piece.record()
        })?;
        if overflows.into_inner() {
            return Err(Error::ExtremeScale { what: "values, slopes or tensions" });
        }
        Ok(Self { values, tensions, moments, pieces, limits: Vec::new(), summary: None })
    }

    /// Where the limits are equal, the derivatives are exactly zero too.
    pub fn limit(&mut self, limits: Vec<[f64; 2]>) {
        for (record, _) in self.pieces.iter_mut().zip(&limits).filter(|(_, [lower, upper])| lower == upper) {
            *record =
                Piece { sigma: 0.0, offset: 0.0, tilt: 0.0, first: 0.0, second: 0.0, ..Piece::from(*record) }
                    .record();
        }
        self.limits = limits;
    }
}

impl TensionSpline {
    /// The number of values at a position.
    pub fn outputs(&self) -> usize {
        self.columns.len()
    }

    /// The knots, ascending, without repeats.
    pub fn knots(&self) -> &[f64] {
        &self.knots.times
    }

    /// The curve at its knots, with shape (knots, outputs). These are the data, unless they were smoothed.
    pub fn values(&self) -> Array2<f64> {
        Array2::from_shape_fn((self.knots.len(), self.outputs()), |(knot, output)| {
            self.columns[output].values[knot]
        })
    }

    /// The tensions p, given or chosen, with shape (intervals, outputs).
    pub fn tensions(&self) -> Array2<f64> {
        Array2::from_shape_fn((self.knots.len() - 1, self.outputs()), |(j, output)| {
            self.columns[output].tensions[j]
        })
    }

    /// For each output, how it was smoothed. It is empty without smoothing.
    pub fn summaries(&self) -> Vec<Summary> {
        self.columns.iter().filter_map(|column| column.summary).collect()
    }

    /// The same curve with another policy beyond its knots.
    #[must_use]
    pub fn with_outside(mut self, outside: Outside) -> Self {
        self.rules.outside = outside;
        self
    }
}
