//! Makes the second derivative continuous at peaks, where the slope is held at zero.
//!
//! A piece with no slope at either end has second derivatives of one size at both. So peaks in a row share that
//! size with each other, and with the two flanks that lead up to them. It is the greatest that any of them needs.

use super::Search;
use super::shape::Role;

/// What the second derivatives may differ by, as a share. The curve then passes its datum by about the square.
const IMBALANCE: f64 = 2e-6;

/// An interval with a peak at one end.
struct Flank {
    index: usize,
    /// The size of the second derivative at the peak, and its derivative by the stiffness.
    moment: f64,
    rate: f64,
}

impl Search<'_> {
    /// One step of Newton's method for the row of peaks at `knot`, if it is one and both flanks are solved.
    #[inline(always)]
    pub(super) fn balance(&mut self, knot: usize) {
        if self.shape.roles[knot] != Role::Peak {
            return;
        }
        let ([mut first, mut last], mut moment) = (self.beside(knot), 0.0_f64);
        while self.shape.roles[first] == Role::Peak {
            moment = moment.max(self.least_moment(first));
            first = self.beside(first)[0];
        }
        while self.shape.roles[last + 1] == Role::Peak {
            moment = moment.max(self.least_moment(last));
            last = self.beside(last + 1)[1];
        }
        if self.pending.contains(first) || self.pending.contains(last) {
            return;
        }
        let flanks = [self.flank(first, 0), self.flank(last, 1)];
        let floor = |search: &Self, index: usize| {
            let element = &search.elements[index];
            if search.round < super::RATCHET { element.floor } else { element.stiffness }
        };
        for flank in &flanks {
            let slack = self.elements[flank.index].stiffness - floor(self, flank.index);
            moment = moment.max(flank.moment - flank.rate * slack);
        }
        for Flank { index, moment: own, rate } in flanks {
            let stiffness = self.elements[index].stiffness;
            let next = (stiffness + (moment - own) / rate).max(floor(self, index));
            if (moment - own).abs() > 0.5 * IMBALANCE * moment && next != stiffness {
                self.set_stiffness(index, next);
            }
        }
        if !(self.pending.contains(first) || self.pending.contains(last)) {
            let mut index = self.beside(first + 1)[1];
            while index != last {
                self.set_moment(index, moment);
                index = self.beside(index + 1)[1];
            }
        }
    }

    /// For periodic data that are nothing but peaks.
    pub(super) fn balance_ring(&mut self) {
        let moment = (0..self.count()).map(|index| self.least_moment(index)).fold(0.0, f64::max);
        (0..self.count()).for_each(|index| self.set_moment(index, moment));
    }

    /// Of an interval between two peaks.
    #[inline(always)]
    fn least_moment(&self, index: usize) -> f64 {
        let element = &self.elements[index];
        element.per_length * element.floor * element.chord.abs()
    }

    #[inline(always)]
    fn set_moment(&mut self, index: usize, moment: f64) {
        let (factor, element) = (moment / self.least_moment(index), &mut self.elements[index]);
        element.set_stiffness(element.floor * if factor > 1.0 + 0.5 * IMBALANCE { factor } else { 1.0 });
    }

    /// `far_end` is 0 if the interval ends at the peak, and 1 if it starts there.
    #[inline(always)]
    fn flank(&self, index: usize, far_end: usize) -> Flank {
        let (element, knot) = (&self.elements[index], index + far_end);
        let (chord, slope) = (element.chord.abs(), self.slopes[knot] * element.chord.signum());
        // About −dc/dq.
        let easing = (element.coupling - 1.0).powi(2) * (1.0 - element.coupling / 3.0).min(0.5);
        let pull = easing * slope.max(0.0);
        let mut rate = chord + pull;
        if !self.shape.roles[knot].is_held() {
            // The far slope moves towards the chord's.
            let other = &self.elements[self.beside(knot)[far_end]];
            rate += element.off_diagonal() * (slope.max(0.0) + pull - chord)
                / (element.diagonal() + 0.93 * other.diagonal());
        }
        Flank {
            index,
            moment: element.per_length * (element.stiffness * chord - element.coupling * slope),
            rate: element.per_length * rate,
        }
    }
}
