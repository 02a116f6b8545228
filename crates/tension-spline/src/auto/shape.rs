//! What the data ask of the curve at each knot and on each interval.

use std::sync::LazyLock;

use spline_core::curve::extent;
use spline_core::{Cancelled, Exec, pages};

use super::smoothness::Smoothness;
use crate::blocks::filled;
use crate::interval::Interval;
use crate::options::Peaks;
use crate::system::EndCondition;

pub(super) const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Three points are in line if they miss it by this share of their rise, as rounded ones do.
pub(super) const COLLINEAR: f64 = 1e-11;
/// A peak next to an end lacks a second difference. It counts as resolved only if its steps are this even.
const EVEN_STEPS: f64 = 2.5;
/// A peak whose lower flank is less than this share of the other may be the rim of a plateau.
const LOWER_FLANK: f64 = 0.3;

/// What holds for the slope at a knot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// It has the direction of the data.
    Monotone,
    /// The data resolve a smooth peak or trough here, so it may have either sign.
    Turn,
    /// Any other peak or trough: it is zero, by a balance of the tensions on both sides.
    Peak,
    /// Beside a flat interval, whose tension holds it at zero.
    Level,
    /// The caller's, at an end.
    Given,
    /// The same, against the direction of the data.
    GivenTurn,
}

impl Role {
    pub fn is_held(self) -> bool {
        !matches!(self, Self::Monotone | Self::Turn)
    }

    pub fn may_turn(self) -> bool {
        matches!(self, Self::Turn | Self::GivenTurn)
    }
}

pub(super) struct Shape<'a> {
    pub values: &'a [f64],
    pub is_periodic: bool,
    /// The sign of each interval's rise.
    pub directions: Vec<i8>,
    pub roles: Vec<Role>,
    /// The sign of the second difference at each knot.
    pub differences: Vec<i8>,
    /// The sign that the second derivative must have at each knot; zero leaves it free.
    pub curvatures: Vec<i8>,
    /// The caller's bounds, and the same with zero if the data keep to one side of it.
    bounds: [[f64; 2]; 2],
    range: f64,
    /// How far each given slope carries in one interval.
    reach: f64,
}

fn sign(value: f64, noise: f64) -> i8 {
    i8::from(value > noise) - i8::from(value < -noise)
}

fn are_alike(flanks: [f64; 2]) -> bool {
    let [left, right] = flanks.map(f64::abs);
    left.min(right) > LOWER_FLANK * left.max(right)
}

impl<'a> Shape<'a> {
    pub fn of(
        intervals: &[Interval],
        values: &'a [f64],
        chords: &[f64],
        ends: EndCondition,
        peaks: Peaks,
        bounds: [[f64; 2]; 2],
        exec: &Exec<'_>,
    ) -> Result<Self, Cancelled> {
        let (last, [min, max]) = (chords.len(), extent(values.iter().copied()));
        let direction = |pair: &[f64]| sign(pair[1] - pair[0], ROUNDING * pair[0].abs());
        let mut shape = Self {
            values,
            is_periodic: ends == EndCondition::Periodic,
            directions: values.windows(2).map(direction).collect(),
            roles: Vec::new(),
            differences: differences(intervals, values, chords, ends),
            curvatures: Vec::new(),
            bounds,
            range: max - min,
            reach: 0.0,
        };
        let smoothness = LazyLock::new(|| Smoothness::of(intervals, chords, max - min, shape.is_periodic));
        let role = |knot: usize| shape.role(knot, intervals, peaks, || smoothness.holds_at(knot));
        let roles = filled(vec![Role::Monotone; last + 1], exec, role)?;
        drop(smoothness);
        shape.roles = roles;
        if let EndCondition::Slopes(slopes) = ends {
            for (slope, knot, index) in [(slopes[0], 0, 0), (slopes[1], last, last - 1)] {
                let is_against = slope != 0.0 && sign(slope, 0.0) != shape.directions[index];
                shape.roles[knot] = if is_against { Role::GivenTurn } else { Role::Given };
                shape.reach = shape.reach.max(slope.abs() * intervals[index].length);
            }
        }
        shape.free_level_tops(peaks);
        shape.curvatures = filled(vec![0; last + 1], exec, |knot| shape.curvature(knot, ends))?;
        Ok(shape)
    }

    /// That from knot `start` to knot `end`. A peak at either has no balance there, only its slope.
    pub fn part(&self, start: usize, end: usize) -> Self {
        let mut roles = self.roles[start..=end].to_vec();
        for knot in [0, end - start] {
            if roles[knot] == Role::Peak {
                roles[knot] = Role::Given;
            }
        }
        Self {
            values: &self.values[start..=end],
            directions: self.directions[start..end].to_vec(),
            roles,
            differences: self.differences[start..=end].to_vec(),
            curvatures: self.curvatures[start..=end].to_vec(),
            ..*self
        }
    }

    /// The interval that ends at `knot`, which is also the number of the knot before.
    #[inline]
    pub fn before(&self, knot: usize) -> Option<usize> {
        knot.checked_sub(1).or(self.is_periodic.then(|| self.directions.len() - 1))
    }

    /// The interval that starts at `knot`.
    #[inline]
    pub fn after(&self, knot: usize) -> Option<usize> {
        if knot < self.directions.len() { Some(knot) } else { self.is_periodic.then_some(0) }
    }

    /// Whether the data have no second difference at `knot`.
    fn is_end(&self, knot: usize) -> bool {
        !self.is_periodic && (knot == 0 || knot == self.directions.len())
    }

    fn role(&self, knot: usize, intervals: &[Interval], peaks: Peaks, is_smooth: impl Fn() -> bool) -> Role {
        let (Some(left), Some(right)) = (self.before(knot), self.after(knot)) else {
            return if self.directions[knot.saturating_sub(1)] == 0 { Role::Level } else { Role::Monotone };
        };
        let (rise, fall) = (self.directions[left], self.directions[right]);
        if rise * fall >= 0 {
            return if rise * fall == 0 { Role::Level } else { Role::Monotone };
        }
        let [a, b] = [intervals[left].length, intervals[right].length];
        // Three points have only the one second difference.
        let is_lopsided_triple =
            matches!(*self.values, [start, top, end] if !are_alike([top - start, top - end]));
        let agrees = |other: usize| {
            if self.is_end(other) {
                a.max(b) <= EVEN_STEPS * a.min(b) && !is_lopsided_triple
            } else {
                self.differences[other] == fall
            }
        };
        let is_resolved = peaks == Peaks::Auto
            && self.has_room(knot, rise)
            && (agrees(left) && agrees(right + 1) || self.has_flanks(knot, [left, right + 1]) && is_smooth());
        if is_resolved { Role::Turn } else { Role::Peak }
    }

    /// Whether the peak at `knot` has two curved flanks of some height. `beside` are the knots next to it.
    fn has_flanks(&self, knot: usize, beside: [usize; 2]) -> bool {
        let (Some(before), Some(after)) = (self.before(beside[0]), self.after(beside[1])) else {
            return false;
        };
        let fall = |other: usize| (self.values[other] - self.values[knot]).abs();
        let [left, right] = [fall(beside[0]).max(fall(before)), fall(beside[1]).max(fall(after + 1))];
        beside.iter().all(|&other| self.differences[other] != 0) && are_alike([left, right])
    }

    /// Whether the curve may go on in `direction` from the value at `knot`.
    fn has_room(&self, knot: usize, direction: i8) -> bool {
        self.values[knot] != self.bounds[1][usize::from(direction > 0)]
    }

    /// Two equal values are no flat run if they straddle a smooth peak, or if a given slope leads away from them.
    fn free_level_tops(&mut self, peaks: Peaks) {
        for index in 0..self.directions.len() {
            if self.directions[index] != 0 {
                continue;
            }
            let (sides, bend) = ([self.before(index), self.after(index + 1)], self.differences[index]);
            let is_top = peaks == Peaks::Auto
                && bend != 0
                && self.has_room(index, -bend)
                && matches!(sides, [Some(left), Some(right)] if [left, index + 1, right + 1]
                    .iter()
                    .all(|&knot| !self.is_end(knot) && self.differences[knot] == bend));
            if is_top || self.roles[index..=index + 1].contains(&Role::GivenTurn) {
                for (knot, side) in [index, index + 1].into_iter().zip(sides) {
                    if side.is_some_and(|side| self.directions[side] != 0) {
                        self.set_role(knot, Role::Turn);
                    }
                }
            }
        }
    }

    pub fn set_role(&mut self, knot: usize, role: Role) {
        let last = self.directions.len();
        self.roles[knot] = role;
        if self.is_periodic && knot.is_multiple_of(last) {
            self.roles[last - knot] = role;
        }
    }

    /// A knot keeps the sign of the second differences if those there and on both sides do not disagree.
    fn curvature(&self, knot: usize, ends: EndCondition) -> i8 {
        let (before, after) = (self.before(knot), self.after(knot).map(|index| index + 1));
        let signs = [before, Some(knot), after].map(|knot| knot.map_or(0, |knot| self.differences[knot]));
        let sign = i8::from(signs.contains(&1)) - i8::from(signs.contains(&-1));
        let is_peak = |knot: Option<usize>| knot.is_some_and(|knot| self.roles[knot] == Role::Peak);
        // Peaks in a row share their curvature, so tension here would straighten the whole zigzag.
        let is_beside_zigzag = || {
            is_peak(before) && is_peak(before.and_then(|knot| self.before(knot)))
                || is_peak(after) && is_peak(after.and_then(|knot| self.after(knot)).map(|index| index + 1))
        };
        let is_settled = matches!(self.roles[knot], Role::Peak | Role::Level)
            || ends == EndCondition::Natural && self.is_end(knot);
        if sign == 0 || is_settled || is_beside_zigzag() { 0 } else { sign }
    }

    #[inline]
    pub fn may_turn(&self, index: usize) -> [bool; 2] {
        [self.roles[index].may_turn(), self.roles[index + 1].may_turn()]
    }

    #[inline]
    pub fn is_flat(&self, index: usize) -> bool {
        self.directions[index] == 0 && self.may_turn(index) == [false; 2]
    }

    /// The least and the greatest value that the curve may take on an interval.
    #[inline]
    pub fn limits(&self, index: usize) -> [f64; 2] {
        let (start, end) = (self.values[index], self.values[index + 1]);
        let [low, high] = if start < end { [start, end] } else { [end, start] };
        if self.may_turn(index) == [false; 2] {
            return [low, high];
        }
        let outward = |knots: [usize; 2]| {
            [
                self.before(knots[0]).unwrap_or(knots[0]),
                self.after(knots[1]).map_or(knots[1], |index| index + 1),
            ]
        };
        let near = outward([index, index + 1]);
        let [min, max] =
            extent(near.into_iter().chain(outward(near)).map(|knot| self.values[knot]).chain([low, high]));
        let is_led = |knot: usize| self.roles[knot] == Role::GivenTurn;
        let (room, [lower, upper]) = if [index, index + 1].into_iter().chain(near).any(is_led) {
            (0.5 * self.range.max(self.reach), self.bounds[0])
        } else {
            ((max - min).min(0.5 * self.range), self.bounds[1])
        };
        [(low - room).max(lower).max(f64::MIN), (high + room).min(upper).min(f64::MAX)]
    }
}

/// The sign of the second difference at each knot, with zero for three points in line. Natural ends have none.
fn differences(intervals: &[Interval], values: &[f64], chords: &[f64], ends: EndCondition) -> Vec<i8> {
    let last = chords.len();
    let difference = |[before, after]: [f64; 2], [left, right]: [f64; 2], value: f64| {
        let step = if left < right { left } else { right };
        sign(
            (after - before) * step,
            COLLINEAR * (before.abs() + after.abs()) * step + 4.0 * ROUNDING * value.abs(),
        )
    };
    let (first_step, last_step) = (intervals[0].length, intervals[last - 1].length);
    let [start, end] = match ends {
        EndCondition::Natural => [0; 2],
        EndCondition::Periodic => {
            [difference([chords[last - 1], chords[0]], [last_step, first_step], values[0]); 2]
        }
        EndCondition::Slopes([start, end]) => [
            difference([start, chords[0]], [first_step; 2], values[0]),
            difference([chords[last - 1], end], [last_step; 2], values[last]),
        ],
    };
    let inner = chords.windows(2).zip(intervals.windows(2)).zip(&values[1..]);
    let mut signs = pages::with_capacity(last + 1);
    signs.push(start);
    signs.extend(inner.map(|((chords, pair), &value)| {
        difference([chords[0], chords[1]], [pair[0].length, pair[1].length], value)
    }));
    signs.push(end);
    signs
}
