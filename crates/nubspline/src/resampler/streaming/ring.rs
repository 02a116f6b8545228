//! The latest rows of floats, and the steps down the image that work on them row by row.

use std::marker::PhantomData;
use std::ops::Range;

use super::axis::{AxisPlan, Taps};
use super::format::{Format, GROUP, Group, group_at, group_at_mut, start_of};
use crate::engine::{Eight, Lanes};

const CACHE_LINE: usize = 64;

pub struct Ring<'a, L, F> {
    lanes: L,
    /// The rows, and a spare one.
    groups: &'a mut [Group],
    /// The groups in a row.
    width: usize,
    height: usize,
    /// Bands start at multiples of eight from this row.
    origin: i64,
    format: PhantomData<F>,
}

/// The groups that a ring needs for so many rows and samples.
pub fn room([rows, samples]: [usize; 2]) -> usize {
    (rows.next_multiple_of(8) + 1) * stride(samples.div_ceil(GROUP))
}

/// An odd one keeps the rows from competing for the same cache sets.
fn stride(width: usize) -> usize {
    width | 1
}

impl<'a, L: Lanes, F: Format> Ring<'a, L, F> {
    pub fn new(lanes: L, groups: &'a mut [Group], [rows, samples]: [usize; 2], origin: i64) -> Self {
        let (width, height) = (samples.div_ceil(GROUP), rows.next_multiple_of(8));
        Self { lanes, groups, width, height, origin, format: PhantomData }
    }

    fn slot(&self, slot: usize) -> Range<usize> {
        slot * stride(self.width)..slot * stride(self.width) + self.width
    }

    /// No row is a whole turn before the origin.
    fn slot_of(&self, row: i64) -> usize {
        ((row - self.origin + self.height as i64) as u32 % self.height as u32) as usize
    }

    fn row(&self, row: i64) -> Range<usize> {
        self.slot(self.slot_of(row))
    }

    /// `next` will be read soon.
    pub fn read(&mut self, row: i64, samples: &[F::Sample], next: &[F::Sample]) {
        let (lanes, own) = (self.lanes, self.row(row));
        let groups = &mut self.groups[own];
        lanes.enter(
            #[inline(always)]
            move || {
                for (index, group) in groups.iter_mut().enumerate() {
                    let start = start_of(index, samples.len());
                    prefetch_group(lanes, next.as_ptr().wrapping_add(start));
                    for (plane, vector) in group.iter_mut().enumerate() {
                        let own = F::read(lanes, group_at(samples, start), plane);
                        *vector = if F::FLOOR == 0.0 { own } else { lanes.add(own, lanes.splat(F::FLOOR)) };
                    }
                }
            },
        );
    }

    /// The prefilter's forward pass on one row. The first is taken to follow a constant.
    pub fn forward(&mut self, axis: &AxisPlan, row: i64, is_first: bool) {
        let (own, spare) = (self.row(row), self.slot(self.height));
        match is_first {
            _ if axis.margin == 0 => {}
            true => {
                self.groups.copy_within(own.clone(), spare.start);
                self.recur::<false>(own, spare, axis.pole / (1.0 - axis.pole));
            }
            false => self.recur::<false>(own, self.row(row - 1), axis.pole),
        }
    }

    /// The backward pass on `rows`, from the end of the margin after them, which stays as it is. `then` is called with
    /// each finished row.
    pub fn backward(&mut self, axis: &AxisPlan, rows: Range<i64>, mut then: impl FnMut(&Self, i64)) {
        let (mut last, end) = (self.slot(self.height), rows.end + axis.margin as i64 - 1);
        if axis.margin > 0 {
            self.groups.copy_within(self.row(end), last.start);
            self.recur::<true>(last.clone(), self.row(end), axis.pole / (1.0 - axis.pole));
        }
        for row in (rows.end..end).rev() {
            self.recur::<true>(last.clone(), self.row(row), axis.pole);
        }
        for row in rows.rev() {
            if axis.margin > 0 {
                self.recur::<false>(self.row(row), last, axis.pole);
            }
            then(self, row);
            last = self.row(row);
        }
    }

    /// One step into `target`. If that `IS_LAST`, it holds the last values, and otherwise `other` does.
    fn recur<const IS_LAST: bool>(&mut self, target: Range<usize>, other: Range<usize>, pole: f32) {
        let (lanes, [target, other]) =
            (self.lanes, self.groups.get_disjoint_mut([target, other]).expect("they are two rows"));
        lanes.enter(
            #[inline(always)]
            move || {
                for (target, other) in target.iter_mut().zip(&*other) {
                    let (own, last) = if IS_LAST { (other, &*target) } else { (&*target, other) };
                    *target = F::recur(lanes, own, lanes.splat(pole), last);
                }
            },
        );
    }

    /// Transposes the eight rows from `top` on into one `part` of `lines`, which has one for each sample.
    pub fn to_lines<const PARTS: usize>(&self, top: i64, lines: &mut [[Eight; PARTS]], part: usize) {
        let (lanes, width) = (self.lanes, self.width);
        let first = self.slot_of(top);
        let rows: [&[Group]; 8] = std::array::from_fn(|row| &self.groups[self.slot(first + row)]);
        lanes.enter(
            #[inline(always)]
            move || {
                let [a, b, c, d, e, f, g, h] = rows;
                for at in 0..width {
                    let lines = group_at_mut(lines, start_of(at, lines.len()));
                    F::to_lines(
                        lanes,
                        [&a[at], &b[at], &c[at], &d[at], &e[at], &f[at], &g[at], &h[at]],
                        lines,
                        part,
                    );
                }
            },
        );
    }

    /// The way back for a whole band, into the groups from `first` on.
    pub fn take_lines<const PARTS: usize>(&mut self, top: i64, lines: &[[Eight; PARTS]], first: usize) {
        for part in 0..PARTS {
            let (lanes, start) = (self.lanes, self.row(top + 8 * part as i64).start);
            let mut rows = self.groups[start..].chunks_exact_mut(stride(self.width));
            let rows: [_; 8] = std::array::from_fn(|_| rows.next().expect("the ring holds whole eights"));
            lanes.enter(
                #[inline(always)]
                move || {
                    let [a, b, c, d, e, f, g, h] = rows;
                    for (at, lines) in (first..).zip(lines.as_chunks().0) {
                        let rows = [
                            &mut a[at], &mut b[at], &mut c[at], &mut d[at], &mut e[at], &mut f[at],
                            &mut g[at], &mut h[at],
                        ];
                        F::to_rows(lanes, lines, part, rows);
                    }
                },
            );
        }
    }

    pub fn write(&self, row: i64, samples: &mut [F::Sample]) {
        let (lanes, groups) = (self.lanes, &self.groups[self.row(row)]);
        lanes.enter(
            #[inline(always)]
            move || {
                write_row::<L, F>(
                    lanes,
                    samples,
                    #[inline(always)]
                    |at| groups[at],
                )
            },
        );
    }

    /// Writes an enlarged row. The `next` will be written soon.
    pub fn interpolate(&self, (first, weights): Taps, samples: &mut [F::Sample], next: *const F::Sample) {
        let (lanes, width, mut slot, mut rows) = (self.lanes, self.width, self.slot_of(first), [&[][..]; 4]);
        for row in &mut rows {
            *row = &self.groups[self.slot(slot)];
            slot = if slot + 1 == self.height { 0 } else { slot + 1 };
        }
        lanes.enter(
            #[inline(always)]
            move || {
                let ([a, b, c, d], weights) = (rows, lanes.splat_each(weights));
                let [a, b, c, d] = [&a[..width], &b[..width], &c[..width], &d[..width]];
                write_row::<L, F>(
                    lanes,
                    samples,
                    #[inline(always)]
                    |at| {
                        prefetch_group(lanes, next.wrapping_add(at * GROUP));
                        lanes.weighted(weights, [&a[at], &b[at], &c[at], &d[at]])
                    },
                );
            },
        );
    }
}

#[inline(always)]
fn prefetch_group<T>(lanes: impl Lanes, start: *const T) {
    for line in 0..size_of::<[T; GROUP]>().div_ceil(CACHE_LINE) {
        lanes.prefetch(start.wrapping_byte_add(line * CACHE_LINE));
    }
}

#[inline(always)]
fn write_row<L: Lanes, F: Format>(lanes: L, samples: &mut [F::Sample], group: impl Fn(usize) -> Group) {
    let (whole, rest) = samples.as_chunks_mut();
    for (at, samples) in whole.iter_mut().enumerate() {
        *samples = F::write(lanes, group(at));
    }
    if !rest.is_empty() {
        rest.copy_from_slice(&F::write(lanes, group(whole.len()))[..rest.len()]);
    }
}
