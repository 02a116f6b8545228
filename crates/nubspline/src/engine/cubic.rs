//! The commonest case of `scatter` in explicit vectors: values in a plane of `f32`s, from four taps along each axis.
//!
//! Its operations are those of the general code, in the same order, so a result does not depend on which one ran.

use super::extent::Extent;
use super::lanes::{Aligned, Eight, Lanes};
use crate::kernel::{CubicPiece, Kernel};

/// A plane's indices must stay below what [`Lanes::floors`] gives for a position outside it.
const LARGEST_PLANE: usize = i32::MAX as usize - 1;
/// So many vectors go through a polynomial side by side, since each step waits for the last.
const ABREAST: usize = 4;

/// For each tap, the weights of `N` times eight positions.
pub type Weights<const N: usize> = [[Eight; N]; 4];

#[derive(Clone)]
pub struct Cubic {
    pieces: Vec<CubicPiece>,
    divides: bool,
    lead: f64,
}

impl Cubic {
    pub fn new(kernel: &Kernel) -> Option<Self> {
        let pieces = kernel.pieces().cubics().filter(|_| kernel.taps() == 4)?;
        Some(Self { pieces, divides: kernel.divides(), lead: kernel.lead() })
    }

    pub fn suits(extents: &[Extent; 3]) -> bool {
        extents[1].len * extents[2].len <= LARGEST_PLANE
    }

    /// Fills the weights and the places of the first taps along one axis, unless a tap lies outside `extent`.
    #[inline(always)]
    pub fn weigh<L: Lanes, const N: usize>(
        &self,
        lanes: L,
        extent: &Extent,
        positions: &[[f64; 8]],
        weights: &mut Weights<N>,
        places: &mut [[u32; 8]; N],
    ) -> bool {
        let (count, Aligned(phases)) = (positions.len().min(N), &mut Aligned([[0.0; 8]; N]));
        let (lead, first) = (self.lead, extent.first as f64);
        for index in 0..count {
            (places[index], phases[index]) = lanes.floors(&positions[index], lead, first);
        }
        let furthest = places[..count].as_flattened().iter().fold(0, |furthest, &place| place.max(furthest));
        if furthest as usize > extent.len - 4 {
            return false;
        }
        let phases = &phases.as_chunks::<ABREAST>().0[..count.div_ceil(ABREAST)];
        for &CubicPiece { tap, start, scale, terms } in &self.pieces {
            let (terms, pairs) =
                (lanes.splat_each(terms), weights[tap].as_chunks_mut().0.iter_mut().zip(phases));
            let [limit, back, factor] = [lanes.splat(start), lanes.splat(-start), lanes.splat(scale)];
            for (weights, phases) in pairs {
                if start == 0.0 {
                    *weights = horner(
                        lanes,
                        terms,
                        &if scale == 1.0 { *phases } else { lanes.times(factor, phases) },
                    );
                    continue;
                }
                let mut variables = *phases;
                for variable in &mut variables {
                    *variable = lanes.mul(lanes.add(*variable, back), factor);
                }
                for (index, value) in horner(lanes, terms, &variables).into_iter().enumerate() {
                    // Adding zero keeps the compiler from a masked store, which is very slow on AMD's processors.
                    let chosen = lanes.if_below(phases[index], limit, weights[index], value);
                    weights[index] = lanes.add(chosen, lanes.splat(0.0));
                }
            }
        }
        if self.divides {
            let [a, b, c, d] = weights;
            for index in 0..count {
                let own = [a[index], b[index], c[index], d[index]];
                let sum = lanes.add(lanes.add(lanes.add(own[0], own[1]), own[2]), own[3]);
                [a[index], b[index], c[index], d[index]] =
                    lanes.times(lanes.div(lanes.splat(1.0), sum), &own);
            }
        }
        true
    }
}

#[inline(always)]
fn horner<L: Lanes>(lanes: L, terms: [Eight; 4], variables: &[Eight; ABREAST]) -> [Eight; ABREAST] {
    let mut values = [terms[3]; ABREAST];
    for power in (0..3).rev() {
        for (value, &variable) in values.iter_mut().zip(variables) {
            *value = lanes.add(lanes.mul(*value, variable), terms[power]);
        }
    }
    values
}

/// `starts` are the indices of the first coefficients in `plane`, whose rows are `width` long.
///
/// Each half of a vector sums one position's rows. Transposed, those sums meet the weights across.
#[inline(always)]
pub fn sum<L: Lanes, const N: usize>(
    lanes: L,
    (plane, width): (&[f32], usize),
    starts: &[[usize; 8]],
    [down, across]: [&Weights<N>; 2],
    sums: &mut [Eight],
) {
    // Rows of one length share one bounds check.
    let len = plane.len() - 3 * width;
    let rows =
        [&plane[..len], &plane[width..][..len], &plane[2 * width..][..len], &plane[3 * width..][..len]];
    for ((index, starts), sum) in (0..N).zip(starts).zip(sums) {
        let mut columns = [[0.0; 8]; 4];
        for (point, column) in columns.iter_mut().enumerate() {
            let (low, high) = (starts[point] as u32 as usize, starts[point + 4] as u32 as usize);
            for (tap, row) in rows.into_iter().enumerate() {
                let both =
                    lanes.join(&row[low..low + 4].as_chunks().0[0], &row[high..high + 4].as_chunks().0[0]);
                let term = lanes.mul(lanes.spread(down[tap][index], point), both);
                *column = if tap == 0 { term } else { lanes.add(*column, term) };
            }
        }
        let ([a, b, c, d], [p, q, r, s]) = (lanes.transpose_halves(columns), across);
        let [total] = lanes.weighted([p[index], q[index], r[index], s[index]], [&[a], &[b], &[c], &[d]]);
        // The general sum starts from zero, and so is never −0.
        *sum = lanes.add(total, lanes.splat(0.0));
    }
}
