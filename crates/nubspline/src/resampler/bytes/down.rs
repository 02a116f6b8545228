//! The two steps down the image: from bytes to rows of floats, and from those to bytes.

use std::ops::Range;

use spline_core::simd::{Simd, WithSimd};

use super::axis::AxisPlan;
use super::words::{Group, Words};
use crate::engine::LANES;

/// A band's rows with their margins are no more than these.
pub const MOST_ROWS: usize = 2 * LANES;
/// Added to every sum, so that the prefilter never decays into the subnormal numbers, which are slow.
pub const FLOOR: f32 = 1e-9;
const CACHE_LINE: usize = 64;

/// Fills `results` for the rows of `band`, from the bytes `values` of `rows`, whose first has the index `first_row`.
pub struct FirstStep<'a, 'r, const PIXEL: usize> {
    pub axis: &'a AxisPlan,
    pub band: Range<i64>,
    pub rows: &'a [&'a [u8]],
    pub first_row: i64,
    pub values: Range<usize>,
    pub results: &'a mut [&'r mut [Group]],
}

impl<const PIXEL: usize> WithSimd for FirstStep<'_, '_, PIXEL> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { axis, band, rows, first_row, values, results } = self;
        let (lefts, floor) =
            (values.clone().step_by(Words::<S>::BYTES).enumerate(), Words::splat(simd, FLOOR));
        if axis.shrinks {
            let mut fetched = first_row;
            for (row, means) in band.zip(results) {
                let (first, weights) = axis.taps(row);
                let rows = &rows[(first - first_row) as usize..][..weights.len()];
                fetch(&rows[(fetched - first).max(0) as usize..], values.clone());
                fetched = first + rows.len() as i64;
                for (index, left) in lefts.clone() {
                    let mut sum = floor;
                    for (&weight, row) in weights.iter().zip(rows) {
                        sum = sum.plus(weight, Words::read::<PIXEL>(simd, row, left));
                    }
                    sum.put(means, index);
                }
            }
            return;
        }
        fetch(rows, values);
        let mut column = Column([floor; MOST_ROWS]);
        let column = &mut column.0[..rows.len()];
        for (index, left) in lefts {
            for (words, row) in column.iter_mut().zip(rows) {
                *words = floor.plus(1.0, Words::read::<PIXEL>(simd, row, left));
            }
            for (words, row) in prefiltered(simd, axis, column).iter().zip(&mut *results) {
                words.put(row, index);
            }
        }
    }
}

/// Fills `results`, whose first has the index `first_result`, from `rows`, whose first has the index `first_row`.
pub struct SecondStep<'a, 'r, const PIXEL: usize> {
    pub axis: &'a AxisPlan,
    pub rows: &'a [&'a [Group]],
    pub first_row: i64,
    pub results: &'a mut [&'r mut [u8]],
    pub first_result: i64,
}

impl<const PIXEL: usize> WithSimd for SecondStep<'_, '_, PIXEL> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { axis, rows, first_row, results, first_result } = self;
        let (lefts, zero) =
            ((0..results[0].len()).step_by(Words::<S>::BYTES).enumerate(), Words::splat(simd, 0.0));
        if axis.shrinks {
            let mut column = Column([zero; MOST_ROWS]);
            let column = &mut column.0[..rows.len()];
            for (index, left) in lefts {
                for (words, row) in column.iter_mut().zip(rows) {
                    *words = Words::get(simd, row, index);
                }
                for (words, row) in prefiltered(simd, axis, column).iter().zip(&mut *results) {
                    words.write::<PIXEL>(&mut row[left..]);
                }
            }
            return;
        }
        for (row, bytes) in (first_result..).zip(results) {
            let (first, weights) = axis.taps(row);
            let rows = &rows[(first - first_row) as usize..];
            for (index, left) in lefts.clone() {
                let mut sum = zero;
                for (&weight, row) in weights.iter().zip(rows) {
                    sum = sum.plus(weight, Words::get(simd, row, index));
                }
                sum.write::<PIXEL>(&mut bytes[left..]);
            }
        }
    }
}

/// Brings them into the cache row after row. The processor cannot foresee reads from dozens of rows in turn.
#[inline(always)]
fn fetch(rows: &[&[u8]], values: Range<usize>) {
    for row in rows {
        std::hint::black_box(row[values.clone()].iter().step_by(CACHE_LINE).fold(0, |all, byte| all | byte));
    }
}

#[repr(align(64))]
struct Column<S: Simd>([Words<S>; MOST_ROWS]);

/// From the end of the first margin on. Each pass starts as if a constant came before it.
#[inline(always)]
fn prefiltered<'c, S: Simd>(simd: S, axis: &AxisPlan, column: &'c mut [Words<S>]) -> &'c [Words<S>] {
    let (pole, zero) = (-axis.feedback, Words::splat(simd, 0.0));
    let mut state = zero.plus(1.0 / (1.0 - pole), column[0]);
    for words in column.iter_mut() {
        state = words.plus(pole, state);
        *words = state;
    }
    state = zero.plus(1.0 / (1.0 - pole), state);
    for words in column[axis.margin..].iter_mut().rev() {
        state = words.plus(pole, state);
        *words = state;
    }
    &column[axis.margin..]
}
