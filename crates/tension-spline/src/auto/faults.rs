//! Finds where the curve has the wrong shape, and stiffens the interval that is to blame.

use std::ops::Range;

use spline_core::curve::extent;

use super::Search;
use super::shape::{COLLINEAR, ROUNDING, Role};
use crate::interval::Interval;
use crate::piece::Piece;

/// The stiffness of a straight run, which then leaves its chords by far less than [`COLLINEAR`].
const STRAIGHT: f64 = 1e13;
/// An interval this stiff is its chord to the last digit. Whatever bend is left is rounding.
const RIGID: f64 = 1e16;
/// A smooth peak that this stiffness does not bring within its limits is held at its datum.
const TAUT: f64 = 12.0;

/// The next stiffness to try. The steps are small where the eye can tell them apart.
fn raised(stiffness: f64) -> f64 {
    stiffness
        * match stiffness {
            ..12.0 => 1.12,
            ..100.0 => 1.25,
            _ => 2.0,
        }
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn mend(&mut self, window: Range<usize>) {
        // Curvature comes second, as tension for a dip often cures it.
        for index in window.clone() {
            let (may_turn, element) = (self.shape.may_turn(index), &self.elements[index]);
            let slopes = self.end_slopes(index);
            let needed = element
                .stiffness_for_monotony(slopes, may_turn)
                .filter(|_| self.shape.directions[index] != 0);
            if let Some(needed) = needed {
                // The slope that is too steep gives way about as the stiffness grows.
                self.raise(index, (element.stiffness * needed).sqrt().max(1.1 * element.stiffness));
            } else if may_turn != [false; 2] && self.leaves_limits(index) {
                self.rein_in(index);
            }
        }
        for knot in window.start..=window.end {
            let is_solved = knot > window.start && knot < window.end || knot == 0 || knot == self.count();
            if self.shape.curvatures[knot] != 0 && is_solved {
                self.mend_curvature(knot);
            }
        }
    }

    #[inline(always)]
    fn end_slopes(&self, index: usize) -> [f64; 2] {
        [self.slopes[index], self.slopes[(index + 1).min(self.count())]]
    }

    #[inline(always)]
    fn raise(&mut self, index: usize, stiffness: f64) {
        self.set_stiffness(index, stiffness);
        self.elements[index].floor = self.elements[index].stiffness;
    }

    fn leaves_limits(&self, index: usize) -> bool {
        let (element, slopes) = (&self.elements[index], self.end_slopes(index));
        let (start, end) = (self.shape.values[index], self.shape.values[index + 1]);
        let ([lower, upper], length) = (self.shape.limits(index), 1.0 / element.per_length);
        // No piece passes its ends by more than this.
        let reach = 0.25 * length * (slopes[0].abs() + slopes[1].abs());
        if start.min(end) - reach >= lower && start.max(end) + reach <= upper {
            return false;
        }
        let interval = Interval::new(length, element.sigma());
        let piece = Piece::new([0.0, 1.0], &interval, [0.0, end - start], element.moments(slopes));
        let [least, most] = extent(piece.turning_points().map(|time| piece.at::<0>(time)));
        (lower - start - least).max(most - (upper - start)) > 1e-10 * reach
    }

    /// Tension alone would only push a peak from one side of its knot to the other.
    fn rein_in(&mut self, index: usize) {
        let is_peak = |&knot: &usize| {
            let sides = [self.shape.before(knot), self.shape.after(knot)];
            let directions = sides.map(|side| side.map_or(0, |side| self.shape.directions[side]));
            self.shape.roles[knot] == Role::Turn && directions[0] * directions[1] < 0
        };
        let stiffness = self.elements[index].stiffness;
        let Some(knot) = [index, index + 1].into_iter().find(is_peak).filter(|_| stiffness >= TAUT) else {
            return self.raise(index, raised(stiffness));
        };
        self.shape.set_role(knot, Role::Peak);
        let [left, right] = self.beside(knot);
        (self.slopes[left + 1], self.slopes[right]) = (0.0, 0.0);
        (self.shape.curvatures[left + 1], self.shape.curvatures[right]) = (0, 0);
        self.pending.insert(left);
        self.pending.insert(right);
    }

    #[inline(always)]
    fn mend_curvature(&mut self, knot: usize) {
        let (sides, sign, count) = (self.beside(knot), f64::from(self.shape.curvatures[knot]), self.count());
        if sides.iter().any(|&side| self.pending.contains(side)) {
            return;
        }
        let [left, right] = sides.map(|side| &self.elements[side]);
        let [before, after] = sides.map(|side| self.elements[side].moments(self.end_slopes(side)));
        // The softer side gives the second derivative with the less rounding.
        let uses_left = sides[1] == count || sides[0] < count && left.diagonal() < right.diagonal();
        let (softer, wrong) = if uses_left { (left, -sign * before[1]) } else { (right, -sign * after[0]) };
        // That is the kink that it makes, and tilts the interval by.
        let noise = COLLINEAR * (left.chord.abs() + right.chord.abs())
            + 4.0 * ROUNDING * self.shape.values[knot].abs() * softer.per_length;
        if wrong > noise * softer.diagonal() {
            // The second derivative at the far end of each interval pushes this one the other way.
            let push = |side: usize, far: f64| {
                let element = &self.elements[side];
                let (own, other) = (element.diagonal(), element.off_diagonal());
                if side == count {
                    f64::NEG_INFINITY
                } else {
                    sign * far * other / (own - other) / (own + other)
                }
            };
            let mut suspects = sides;
            if push(sides[0], before[0]) < push(sides[1], after[1]) {
                suspects.reverse();
            }
            let can_yield = |&side: &usize| side < count && self.elements[side].stiffness < RIGID;
            if let Some(blamed) = suspects.into_iter().find(can_yield) {
                let next = raised(self.elements[blamed].stiffness);
                self.raise(blamed, if self.shape.differences[knot] == 0 { next.max(STRAIGHT) } else { next });
            }
        }
    }
}
