//! The tridiagonal equations for the slopes, which make the second derivative continuous where they are free.

use std::ops::Range;

use super::Search;

/// Across the seam of a period the equations are carried on for this many knots, over which any error fades.
const OVERLAP: usize = 48;

impl Search<'_> {
    /// Solves for the slopes within a window of intervals, and at those of its ends that are ends of the data.
    #[inline(always)]
    pub(super) fn solve(&mut self, window: Range<usize>) {
        let count = self.count();
        let is_open = |knot: usize| (knot == 0 || knot == count) && !self.shape.roles[knot].is_held();
        let (opens_start, opens_end) = (is_open(window.start), is_open(window.end));
        let knots = window.start + usize::from(!opens_start)..window.end + usize::from(opens_end);
        if self.shape.is_periodic && (opens_start || opens_end) {
            return self.solve_across_seam(knots);
        }
        self.eliminate(knots.clone(), self.slopes[window.start]);
        let mut next = self.slopes[window.end];
        for (slope, [ratio, rest]) in self.slopes[knots].iter_mut().zip(&self.eliminated).rev() {
            next = rest - ratio * next;
            *slope = next;
        }
    }

    #[cold]
    fn solve_across_seam(&mut self, knots: Range<usize>) {
        let (count, seam) = (self.count(), self.slopes[0]);
        let first = knots.start + count * OVERLAP - OVERLAP;
        self.eliminate((first..first + knots.len() + 2 * OVERLAP).map(|knot| knot % count), 0.0);
        let mut next = 0.0;
        for (place, [ratio, rest]) in self.eliminated.iter().enumerate().skip(OVERLAP).rev() {
            next = rest - ratio * next;
            if place - OVERLAP < knots.len() {
                self.slopes[knots.start + place - OVERLAP] = next;
            }
        }
        let (slope, other_side) =
            if knots.start == 0 { (self.slopes[0], count - 1) } else { (self.slopes[count], 0) };
        (self.slopes[0], self.slopes[count]) = (slope, slope);
        if knots.len() <= count
            && (slope - seam).abs() > 1e-9 * slope.abs().max(self.elements[other_side].chord.abs())
        {
            self.pending.insert(other_side);
        }
    }

    /// The forward sweep, from the slope before the first of `knots`.
    #[inline(always)]
    fn eliminate(&mut self, knots: impl Iterator<Item = usize>, before: f64) {
        let (mut eliminated, mut row) = (std::mem::take(&mut self.eliminated), [0.0, before]);
        eliminated.clear();
        eliminated.extend(knots.map(|knot| {
            let [left, right] = self.beside(knot).map(|index| &self.elements[index]);
            let per_pivot = 1.0 / (left.diagonal() + right.diagonal() - left.off_diagonal() * row[0]);
            row = if self.shape.roles[knot].is_held() {
                [0.0; 2]
            } else {
                [
                    right.off_diagonal() * per_pivot,
                    (left.load() + right.load() - left.off_diagonal() * row[1]) * per_pivot,
                ]
            };
            row
        }));
        self.eliminated = eliminated;
    }
}
