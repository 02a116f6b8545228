//! The weights that take one axis from its coefficients to its results.

use std::collections::HashMap;
use std::ops::Range;

use super::shrink::{LowPass, cell_shares};
use crate::engine::{Continuation, Extent};
use crate::kernel::{Kernel, Prefilter};
use crate::real::Real;
use crate::settings::Boundary;

#[derive(Clone, Copy)]
pub enum Positions {
    /// The centres of `to` cells that cover `from`.
    Cells {
        from: usize,
        to: usize,
    },
    Line {
        origin: f64,
        step: f64,
    },
}

impl Positions {
    /// A whole number and a fraction. The fractions repeat exactly where the positions' phases do.
    fn at(self, index: i64) -> (i64, f64) {
        match self {
            Self::Cells { from, to } => {
                let (above, below) = ((2 * index as i128 + 1) * from as i128 - to as i128, 2 * to as i128);
                (above.div_euclid(below) as i64, above.rem_euclid(below) as f64 / below as f64)
            }
            Self::Line { origin, step } => {
                let way = step * index as f64;
                ((origin.floor() + way.floor()) as i64, (origin - origin.floor()) + (way - way.floor()))
            }
        }
    }

    pub fn step(self) -> f64 {
        match self {
            Self::Cells { from, to } => from as f64 / to as f64,
            Self::Line { step, .. } => step.abs(),
        }
    }

    pub fn are_whole_numbers(self) -> bool {
        match self {
            Self::Cells { from, to } => from == to,
            Self::Line { origin, step } => origin.fract() == 0.0 && step.fract() == 0.0,
        }
    }

    /// The least and the greatest of some.
    pub fn limits(self, results: &Range<usize>) -> [f64; 2] {
        let [a, b] = [results.start, results.end - 1]
            .map(|index| self.at(index as i64))
            .map(|(whole, part)| whole as f64 + part);
        [a.min(b), a.max(b)]
    }
}

#[derive(Clone)]
pub enum Rule {
    /// The positions are those of samples.
    Copy,
    Interpolate(Kernel),
    Shrink(LowPass),
    /// The mean over a cell of this width.
    Average(f64),
}

impl Rule {
    /// Before the prefilter of a shrunken axis.
    fn weights(&self, position: f64) -> (i64, Vec<f64>) {
        match self {
            Self::Copy => (0, vec![1.0]),
            Self::Interpolate(kernel) => {
                let (first, phase) = kernel.locate(position);
                (first as i64, kernel.weights(phase)[..kernel.taps()].to_vec())
            }
            Self::Shrink(low_pass) => low_pass.widened(position),
            &Self::Average(width) => cell_shares(position, width),
        }
    }

    /// How many samples on each side of a position matter to it.
    pub fn margin(&self, tolerance: f64) -> usize {
        match self {
            Self::Copy => 0,
            Self::Interpolate(kernel) => kernel.margin(tolerance),
            Self::Shrink(low_pass) => low_pass.reach().ceil() as usize,
            Self::Average(width) => width.ceil() as usize,
        }
    }
}

#[derive(Clone, Copy)]
struct Span {
    /// The index along the axis of the first coefficient.
    first: i64,
    offset: usize,
    len: usize,
}

#[derive(Clone, Default)]
pub struct Weights {
    spans: Vec<Span>,
    /// Results of one phase share their entries.
    doubles: Vec<f64>,
    singles: Vec<f32>,
}

impl Weights {
    /// If the extent is a whole axis, weights beyond it are moved onto it.
    pub fn new(
        rule: &Rule,
        positions: Positions,
        results: Range<usize>,
        extent: &Extent,
        boundary: Boundary,
    ) -> Self {
        let none = Prefilter::NONE;
        let prefilter = if let Rule::Interpolate(kernel) = rule { kernel.prefilter() } else { &none };
        let continuation = Continuation::new(prefilter, boundary);
        let results = results.start as i64..results.end as i64;
        let mut weights = match rule {
            Rule::Shrink(LowPass { response, .. }) if response.len() > 1 => {
                let reach = response.len() - 1;
                let widened =
                    Self::unfolded(rule, positions, results.start - reach as i64..results.end + reach as i64);
                Self::by_phase(positions, results, |index, whole, _| {
                    let (first, values) = widened.mixed(index..index + 2 * reach + 1, response);
                    (first - whole, values)
                })
            }
            _ => Self::unfolded(rule, positions, results),
        };
        for index in 0..weights.spans.len() {
            let span = weights.spans[index];
            let place = span.first - extent.first;
            if extent.whole.is_some() && (place < 0 || place as usize + span.len > extent.len) {
                weights.spans[index] = weights.fold(span, extent, &continuation);
            }
        }
        weights.with_singles(1.0)
    }

    /// Without the prefilter of a shrunken axis, and for an axis that has no ends. Only the doubles are filled.
    pub fn unfolded(rule: &Rule, positions: Positions, results: Range<i64>) -> Self {
        Self::by_phase(positions, results, |_, _, fraction| rule.weights(fraction))
    }

    pub fn with_singles(self, gain: f64) -> Self {
        Self { singles: self.doubles.iter().map(|&weight| (gain * weight) as f32).collect(), ..self }
    }

    /// `make` is given a result's place among `results`, and the whole and the fraction of its position. It returns the
    /// first sample, counted from that whole, and the weights.
    fn by_phase(
        positions: Positions,
        results: Range<i64>,
        make: impl Fn(usize, i64, f64) -> (i64, Vec<f64>),
    ) -> Self {
        let (mut weights, mut by_phase) = (Self::default(), HashMap::<u64, Span>::new());
        for (index, result) in results.enumerate() {
            let (whole, fraction) = positions.at(result);
            let shared = *by_phase.entry(fraction.to_bits()).or_insert_with(|| {
                let (first, values) = make(index, whole, fraction);
                weights.add(first, &values)
            });
            weights.spans.push(Span { first: shared.first + whole, ..shared });
        }
        weights
    }

    /// The sum of the weights of `results`, each times the `response` at its distance from the middle one.
    fn mixed(&self, results: Range<usize>, response: &[f64]) -> (i64, Vec<f64>) {
        let samples = self.samples(results.clone());
        let mut sums = vec![0.0; (samples.end - samples.start) as usize];
        for (index, span) in self.spans[results].iter().enumerate() {
            let (factor, weights) =
                (response[index.abs_diff(response.len() - 1)], &self.doubles[span.offset..][..span.len]);
            let sums = &mut sums[(span.first - samples.start) as usize..];
            sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += factor * weight);
        }
        (samples.start, sums)
    }

    /// The index along the axis of a result's first sample, and the weights from there on.
    #[inline(always)]
    pub fn singles(&self, result: usize) -> (i64, &[f32]) {
        let Span { first, offset, len } = self.spans[result];
        (first, &self.singles[offset..offset + len])
    }

    /// The indices along the axis of the samples that some results need.
    pub fn samples(&self, results: Range<usize>) -> Range<i64> {
        let (low, high) = self.spans[results].iter().fold((i64::MAX, i64::MIN), |(low, high), span| {
            (low.min(span.first), high.max(span.first + span.len as i64))
        });
        low..high
    }

    /// Where a result's first coefficient is stored, and the weights from there on.
    #[inline(always)]
    pub fn of<R: Real>(&self, result: usize, extent: &Extent) -> (usize, &[R]) {
        let Span { first, offset, len } = self.spans[result];
        ((first - extent.first) as usize, &R::pick(&self.singles, &self.doubles)[offset..offset + len])
    }

    /// The stored coefficients that some results need.
    pub fn needs(&self, results: Range<usize>, extent: &Extent) -> Range<usize> {
        let samples = self.samples(results);
        (samples.start - extent.first) as usize..(samples.end - extent.first) as usize
    }

    fn add(&mut self, first: i64, values: &[f64]) -> Span {
        self.doubles.extend(values);
        Span { first, offset: self.doubles.len() - values.len(), len: values.len() }
    }

    fn fold(&mut self, span: Span, extent: &Extent, continuation: &Continuation) -> Span {
        let (place, mut terms) = (span.first - extent.first, Vec::new());
        for (place, weight) in (place..).zip(&self.doubles[span.offset..][..span.len]) {
            continuation.resolve(extent, place, |stored, factor| terms.push((stored, factor * weight)));
        }
        let places = || terms.iter().map(|term| term.0);
        let first = places().min().unwrap_or(if place < 0 { 0 } else { extent.len - 1 });
        let mut values = vec![0.0; places().max().unwrap_or(first) + 1 - first];
        terms.iter().for_each(|&(stored, weight)| values[stored - first] += weight);
        self.add(extent.first + first as i64, &values)
    }
}
