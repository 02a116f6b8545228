//! Automatic tension that holds unresolved peaks at their data.
//!
//! The search works on the slopes at the knots. Those at peaks and beside flat runs are held at zero, which cuts the
//! equations into short stretches. Each stretch is solved, made stiffer where its shape is wrong, and solved again.
//! At a peak the softer side is stiffened until the second derivatives agree, so the result is the ordinary spline of
//! its tensions.

mod balance;
mod element;
mod faults;
mod parts;
mod pending;
mod shape;
mod slopes;
mod smoothness;

use std::ops::Range;

use spline_core::curve::first_non_finite;
use spline_core::{Exec, pages};

use self::element::{CUBIC, Element};
use self::pending::Pending;
use self::shape::{Role, Shape};
use crate::blocks::filled;
use crate::error::Error;
use crate::interval::{Interval, MAX_SIGMA};
use crate::options::Peaks;
use crate::system::EndCondition;

/// A change fades at least twofold with each knot. What gets further is found when its whole stretch is solved again.
const WINDOW: usize = 6;
/// How much stiffer than its neighbours a flat interval is. What crosses it falls as the square of this.
const FLAT: f64 = 1e20;
/// After this many rounds no stiffness falls any more, which rules out a cycle.
const RATCHET: usize = 40;

struct Search<'a> {
    shape: Shape<'a>,
    /// One for each interval, and then one of zeros, which stands for what is beyond an end.
    elements: Vec<Element>,
    slopes: Vec<f64>,
    pending: Pending,
    /// For the Thomas algorithm.
    eliminated: Vec<[f64; 2]>,
    round: usize,
}

/// The σ of each interval that gives the spline the shape of `values`, and the limits of its values there.
///
/// `bounds` are the caller's, and then those that hold unless a given slope leads across them.
pub(crate) fn choose(
    intervals: &[Interval],
    values: &[f64],
    chords: &[f64],
    ends: EndCondition,
    peaks: Peaks,
    bounds: [[f64; 2]; 2],
    exec: &Exec<'_>,
) -> Result<(Vec<f64>, Vec<[f64; 2]>), Error> {
    let (count, [before, after]) = (chords.len(), [0.0, 1.0].map(|done| exec.part(done, done)));
    let shape = Shape::of(intervals, values, chords, ends, peaks, bounds, &before)?;
    let slopes = if let EndCondition::Slopes(slopes) = ends { slopes } else { [0.0; 2] };
    let element = |index: usize| Element::cubic(&intervals[index], chords[index]);
    let search = match &parts::edges(&shape)[..] {
        [_, _] => Search::whole(shape, (0..count).map(element), slopes),
        edges => Search::in_parts(shape, edges, element, slopes, exec)?,
    };
    let sigmas = filled(pages::zeroed(count), &after, |index| search.sigma(index))?;
    if first_non_finite(&search.slopes).is_some() || sigmas.iter().any(|&sigma| sigma > MAX_SIGMA) {
        return Err(Error::ExtremeScale { what: "values or slopes" });
    }
    // The block frees the rest of the search, whose memory the limits can then have.
    let shape = { search }.shape;
    Ok((sigmas, filled(pages::zeroed(count), &after, |index| shape.limits(index))?))
}

impl<'a> Search<'a> {
    fn new(shape: Shape<'a>, mut elements: Vec<Element>, slopes: Vec<f64>) -> Self {
        let pending = Pending::none(elements.len());
        elements.push(Element::default());
        Self { shape, elements, slopes, pending, eliminated: Vec::new(), round: 0 }
    }

    /// The finished search, from `cubics` and the slopes at both ends, which count where they are held.
    fn whole(shape: Shape<'a>, cubics: impl ExactSizeIterator<Item = Element>, ends: [f64; 2]) -> Self {
        let count = cubics.len();
        let (mut elements, mut slopes) = (pages::with_capacity(count + 1), pages::zeroed(count + 1));
        elements.extend(cubics);
        [slopes[0], slopes[count]] = ends;
        let mut search = Self::new(shape, elements, slopes);
        if search.shape.roles.iter().all(|&role| role == Role::Peak) {
            search.balance_ring();
        } else {
            search.reopen(0..count);
            search.settle();
        }
        search
    }

    fn count(&self) -> usize {
        self.slopes.len() - 1
    }

    /// Makes those of the `intervals` pending that have anything to solve.
    fn reopen(&mut self, intervals: Range<usize>) {
        for index in intervals {
            if !self.shape.is_flat(index) && self.shape.roles[index..=index + 1] != [Role::Peak; 2] {
                self.pending.insert(index);
            }
        }
    }

    /// Works until nothing is pending.
    fn settle(&mut self) {
        loop {
            let mut cut_short = Vec::new();
            while let Some(mut index) = self.pending.first_from(0) {
                loop {
                    let window = self.take_window(index);
                    if !(self.is_stop(window.start) && self.is_stop(window.end)) {
                        cut_short.push(index);
                    }
                    self.solve(window.clone());
                    self.mend(window.clone());
                    self.balance(window.start);
                    self.balance(window.end);
                    let Some(next) = self.pending.first_from(window.end) else { break };
                    index = next;
                }
                self.round += 1;
            }
            // A window that was cut short held a slope that is free, so only a search without one is the last.
            if cut_short.is_empty() {
                return;
            }
            self.reopen_stretches(cut_short);
        }
    }

    /// Reopens from the stop before each of the `intervals` to the one after it.
    fn reopen_stretches(&mut self, mut intervals: Vec<usize>) {
        // A stretch may cross the seam of a period, and a short series has little to save.
        if self.shape.is_periodic || self.count() < parts::PART {
            return self.reopen(0..self.count());
        }
        intervals.sort_unstable();
        let mut end = 0;
        for index in intervals {
            if index >= end {
                let start = (0..=index).rfind(|&knot| self.is_stop(knot)).unwrap_or(0);
                end = (index + 1..).find(|&knot| self.is_stop(knot)).unwrap_or(self.count());
                self.reopen(start..end);
            }
        }
    }

    fn is_stop(&self, knot: usize) -> bool {
        self.shape.roles[knot].is_held() || knot == 0 || knot == self.count()
    }

    /// The intervals around a pending one, out to a held slope or [`WINDOW`] past the last that is pending.
    #[inline(always)]
    fn take_window(&mut self, index: usize) -> Range<usize> {
        let (mut window, mut latest) = (index..index, index);
        while !self.is_stop(window.start) && index - window.start < WINDOW {
            window.start -= 1;
        }
        loop {
            if self.pending.remove(window.end) {
                latest = window.end;
            }
            window.end += 1;
            if self.is_stop(window.end) || window.end - latest > WINDOW {
                return window;
            }
        }
    }

    /// The elements on both sides of a knot.
    #[inline(always)]
    fn beside(&self, knot: usize) -> [usize; 2] {
        [self.shape.before(knot), self.shape.after(knot)].map(|index| index.unwrap_or(self.count()))
    }

    /// Beyond [`MAX_SIGMA`] the search lets an interval be, and ends in an error.
    #[inline(always)]
    fn set_stiffness(&mut self, index: usize, stiffness: f64) {
        if self.elements[index].stiffness <= 2.0 * MAX_SIGMA {
            self.elements[index].set_stiffness(stiffness.min(4.0 * MAX_SIGMA));
            self.pending.insert(index);
        }
    }

    fn sigma(&self, index: usize) -> f64 {
        let element = &self.elements[index];
        if !self.shape.is_flat(index) {
            return if element.stiffness == CUBIC { 0.0 } else { element.sigma() };
        }
        // Within a flat run there is nothing to hold.
        let sides = [self.shape.before(index), self.shape.after(index + 1)];
        let curved = sides.into_iter().flatten().filter(|&side| !self.shape.is_flat(side));
        let ratios =
            curved.map(|side| (self.elements[side].diagonal() / (4.0 * element.per_length)).max(1.0));
        (FLAT * ratios.fold(0.0, f64::max)).min(MAX_SIGMA)
    }
}
