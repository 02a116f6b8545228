//! A kernel as polynomials in the phase, which is a position's place between two samples.
//!
//! Tap k at phase t has the weight φ(t + taps/2 − 1 − k). A knot cuts only the tap that it falls in, so a
//! nonuniform kernel costs a few more polynomials than a uniform one, and no search.

use std::hint::black_box;

use crate::limits::{MAX_DEGREE, MAX_DERIVATIVE, MAX_TAPS};
use crate::real::Real;

/// From the constant term up.
type Polynomial = [f64; MAX_DEGREE + 1];

/// Narrower ones hold no phase that rounding could tell from their neighbours'.
const NARROWEST_PIECE: f64 = 1e-15;

struct Piece {
    tap: usize,
    /// The phase from which it replaces the tap's earlier pieces.
    start: f64,
    /// The polynomial's variable is (phase − start) × this, so that close knots give no huge coefficients.
    inverse_width: f64,
    polynomial: Polynomial,
}

/// One of degree three at most, in `f32`.
#[derive(Clone, Copy)]
pub struct CubicPiece {
    pub tap: usize,
    pub start: f32,
    pub scale: f32,
    pub terms: [f32; 4],
}

pub struct Pieces {
    taps: usize,
    degree: usize,
    pieces: Vec<Piece>,
}

impl Pieces {
    /// The B-spline on `knots`, plus `curvature` times its second derivative.
    pub fn new(knots: &[f64], curvature: f64) -> Self {
        let taps = (2.0 * knots[knots.len() - 1]).ceil() as usize;
        let mut pieces = Vec::new();
        for tap in 0..taps {
            let left = taps as f64 / 2.0 - 1.0 - tap as f64;
            let inner = knots.iter().copied().filter(|&knot| knot > left && knot < left + 1.0);
            let mut from = left;
            for to in inner.chain([left + 1.0]) {
                if to - from < NARROWEST_PIECE {
                    continue;
                }
                let (mut polynomial, inverse_width) = (b_spline(knots, from, to - from), 1.0 / (to - from));
                for (term, second) in derived(polynomial, 2, inverse_width).into_iter().enumerate() {
                    polynomial[term] += curvature * second;
                }
                pieces.push(Piece { tap, start: from - left, inverse_width, polynomial });
                from = to;
            }
        }
        Self { taps, degree: knots.len() - 2, pieces }
    }

    pub fn taps(&self) -> usize {
        self.taps
    }

    /// The phases where some tap changes its polynomial, in no order.
    pub fn breaks(&self) -> impl Iterator<Item = f64> {
        self.pieces.iter().map(|piece| piece.start)
    }

    pub fn cubics(&self) -> Option<Vec<CubicPiece>> {
        let single = |piece: &Piece| CubicPiece {
            tap: piece.tap,
            start: piece.start as f32,
            scale: piece.inverse_width as f32,
            terms: std::array::from_fn(|power| piece.polynomial[power] as f32),
        };
        (self.degree <= 3).then(|| self.pieces.iter().map(single).collect())
    }

    /// One tap's weight, which is not divided by the sum.
    pub fn of_tap(&self, tap: usize, phase: f64) -> f64 {
        let piece = self.pieces.iter().rfind(|piece| piece.tap == tap && piece.start <= phase);
        piece.map_or(0.0, |piece| horner(&piece.polynomial, (phase - piece.start) * piece.inverse_width))
    }

    pub fn at(&self, phase: f64, divides: bool) -> [f64; MAX_TAPS] {
        let mut weights = [[0.0]; MAX_TAPS];
        self.weights(&[phase], divides, &mut weights);
        weights.map(|[weight]| weight)
    }

    /// Fills `weights[tap][point]` for up to `N` phases.
    #[inline(always)]
    pub fn weights<R: Real, const N: usize>(
        &self,
        phases: &[R],
        divides: bool,
        weights: &mut [[R; N]; MAX_TAPS],
    ) {
        self.raw(phases, 0, weights);
        if !divides {
            return;
        }
        let count = phases.len().min(N);
        if let [first, second, third, fourth] = &mut weights[..self.taps] {
            for point in 0..count {
                let factor = R::ONE / (first[point] + second[point] + third[point] + fourth[point]);
                first[point] *= factor;
                second[point] *= factor;
                third[point] *= factor;
                fourth[point] *= factor;
            }
            return;
        }
        let mut factors = self.sum(weights, count);
        for factor in &mut factors[..count] {
            *factor = R::ONE / *factor;
        }
        for tap in &mut weights[..self.taps] {
            for point in 0..count {
                tap[point] *= factors[point];
            }
        }
    }

    /// The same for a derivative of the weights.
    pub fn derivatives<R: Real, const N: usize>(
        &self,
        phases: &[R],
        divides: bool,
        order: usize,
        weights: &mut [[R; N]; MAX_TAPS],
    ) {
        if !divides {
            return self.raw(phases, order, weights);
        }
        // Leibniz's rule for φ = weight × sum, solved for the weight's highest derivative.
        const BINOMIALS: [[f64; MAX_DERIVATIVE + 1]; MAX_DERIVATIVE + 1] =
            [[1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, 2.0, 1.0, 0.0], [1.0, 3.0, 3.0, 1.0]];
        let count = phases.len().min(N);
        let mut lower = [[[R::ZERO; N]; MAX_TAPS]; MAX_DERIVATIVE];
        let mut sums = [[R::ZERO; N]; MAX_DERIVATIVE + 1];
        for step in 0..=order {
            self.raw(phases, step, weights);
            sums[step] = self.sum(weights, count);
            for (index, tap) in weights[..self.taps].iter_mut().enumerate() {
                for of_sum in 1..=step {
                    let (binomial, weight) = (R::of(BINOMIALS[step][of_sum]), &lower[step - of_sum][index]);
                    (0..count).for_each(|point| tap[point] -= binomial * sums[of_sum][point] * weight[point]);
                }
                (0..count).for_each(|point| tap[point] = tap[point] / sums[0][point]);
            }
            if step < order {
                lower[step][..self.taps].copy_from_slice(&weights[..self.taps]);
            }
        }
    }

    #[inline(always)]
    fn sum<R: Real, const N: usize>(&self, weights: &[[R; N]; MAX_TAPS], count: usize) -> [R; N] {
        let mut sums = weights[0];
        for tap in &weights[1..self.taps] {
            for point in 0..count.min(N) {
                sums[point] += tap[point];
            }
        }
        sums
    }

    #[inline(always)]
    fn raw<R: Real, const N: usize>(&self, phases: &[R], order: usize, weights: &mut [[R; N]; MAX_TAPS]) {
        for piece in &self.pieces {
            let polynomial = derived(piece.polynomial, order, piece.inverse_width);
            match self.degree {
                ..=1 => piece.eval::<R, 2>(&polynomial, phases, &mut weights[piece.tap]),
                2..=3 => piece.eval::<R, 4>(&polynomial, phases, &mut weights[piece.tap]),
                _ => piece.eval::<R, 8>(&polynomial, phases, &mut weights[piece.tap]),
            }
        }
    }
}

impl Piece {
    #[inline(always)]
    fn eval<R: Real, const TERMS: usize>(&self, polynomial: &Polynomial, phases: &[R], weights: &mut [R]) {
        let (start, scale) = (R::of(self.start), R::of(self.inverse_width));
        let mut terms = [R::ZERO; TERMS];
        for (term, &exact) in terms.iter_mut().zip(polynomial) {
            *term = R::of(exact);
        }
        // If the compiler knows a bound on the length, it unrolls the loops until the registers run out.
        let (weights, phases) = black_box((weights, phases));
        if self.start == 0.0 {
            for (weight, &phase) in weights.iter_mut().zip(phases) {
                *weight = horner(&terms, phase * scale);
            }
            return;
        }
        for (weight, &phase) in weights.iter_mut().zip(phases) {
            // Adding zero keeps the compiler from a masked store, which is very slow on AMD's processors.
            *weight = R::choose(phase >= start, horner(&terms, (phase - start) * scale), *weight) + R::ZERO;
        }
    }
}

#[inline(always)]
fn horner<R: Real, const TERMS: usize>(terms: &[R; TERMS], variable: R) -> R {
    let mut value = terms[TERMS - 1];
    for power in (0..TERMS - 1).rev() {
        value = value * variable + terms[power];
    }
    value
}

/// The Cox–de Boor recursion on polynomials in u, where x = from + u × width holds no knot. Unlike the sum of
/// truncated powers, it takes double knots.
fn b_spline(knots: &[f64], from: f64, width: f64) -> Polynomial {
    let constant = |pair: &[f64]| {
        let mut polynomial = Polynomial::default();
        let middle = from + width / 2.0;
        polynomial[0] = f64::from(pair[0] <= middle && middle < pair[1]);
        polynomial
    };
    let mut splines: Vec<Polynomial> = knots.windows(2).map(constant).collect();
    for degree in 1..knots.len() - 1 {
        for first in 0..splines.len() - 1 {
            let mut sum = Polynomial::default();
            // Each factor is zero at one knot and one at another.
            for (part, zero, one) in [
                (splines[first], knots[first], knots[first + degree]),
                (splines[first + 1], knots[first + degree + 1], knots[first + 1]),
            ] {
                for power in (0..degree).filter(|&power| part[power] != 0.0) {
                    sum[power] += part[power] * (from - zero) / (one - zero);
                    sum[power + 1] += part[power] * width / (one - zero);
                }
            }
            splines[first] = sum;
        }
        splines.pop();
    }
    splines[0]
}

#[inline(always)]
fn derived(mut polynomial: Polynomial, order: usize, scale: f64) -> Polynomial {
    for _ in 0..order {
        for power in 1..=MAX_DEGREE {
            polynomial[power - 1] = polynomial[power] * power as f64 * scale;
        }
        polynomial[MAX_DEGREE] = 0.0;
    }
    polynomial
}
