//! Puts right the filter's error near each centre, by adding weight × (exact term − filtered term).
//!
//! This equals the paper's way, which takes the near terms out of the lattice before filtering.

use ndarray::ArrayView2;
use spline_core::simd::{Pack, Simd};

use crate::lattice::{Interval, Y};
use crate::pass::{Centre, Pass};
use crate::radial::LEAST_SQUARE;
use crate::scratch::at_least;

/// A wider window is taken in strips, so that its table stays in the cache.
const STRIP: usize = 64;

/// The new points of one pass that one thread works on.
pub(crate) struct Region<'a, R> {
    /// The `m` of the points `2m + 1` along the pass's axis.
    pub midpoints: Interval,
    pub across: Interval,
    /// A row for each output, for each lattice row of the region.
    pub rows: &'a mut [R],
    /// Where the first midpoint lies in a row, for a pass along x.
    pub first_column: usize,
}

#[inline(always)]
pub(crate) fn correct<S: Simd>(
    simd: S,
    pass: &Pass,
    centres: &[Centre],
    weights: ArrayView2<'_, f64>,
    region: Region<'_, impl AsMut<[f64]>>,
) {
    let (axis, outputs) = (pass.step.axis, weights.ncols());
    let per_cell = [axis, 1 - axis].map(|axis| 1.0 / f64::from(1_u32 << pass.step.levels[axis]));
    let aspect = pass.step.spacing[1] / pass.step.spacing[0];
    let mut table = Vec::new();
    for centre in centres {
        let Some(radii) = pass.windows.radii(centre) else { continue };
        let radii = pass.step.enclosing(radii);
        let at = [centre.cell[axis] * per_cell[0], centre.cell[1 - axis] * per_cell[1]];
        let across = region.across.between(at[1] - radii.across / aspect, at[1] + radii.across / aspect);
        let midpoints =
            region.midpoints.between(0.5 * (at[0] - 1.0 - radii.along), 0.5 * (at[0] - 1.0 + radii.along));
        if midpoints.len() == 0 {
            continue;
        }
        let may_be_rough = pass.may_be_rough(centre, radii);
        let first_midpoint = (midpoints.start - region.midpoints.start) as usize;
        for strip in across.pieces(STRIP) {
            let (errors, factor) =
                filter_errors(simd, pass, at, [midpoints, strip], may_be_rough, &mut table);
            let (width, first_across) = (strip.len(), (strip.start - region.across.start) as usize);
            for output in 0..outputs {
                let scale = -factor * weights[(centre.index, output)];
                if axis == Y {
                    for (m, line) in errors.chunks_exact(width).enumerate() {
                        let row = &mut region.rows[(first_midpoint + m) * outputs + output].as_mut()
                            [first_across..];
                        add_scaled(simd, row, scale, line);
                    }
                } else {
                    for j in 0..width {
                        let row = region.rows[(first_across + j) * outputs + output].as_mut();
                        let row = &mut row[region.first_column + 2 * first_midpoint..];
                        for m in 0..midpoints.len() {
                            row[2 * m] += scale * errors[m * width + j];
                        }
                    }
                }
            }
        }
    }
}

/// Not fused, so that the scalar remainder rounds as the vectors do.
#[inline(always)]
fn add_scaled<S: Simd>(simd: S, row: &mut [f64], scale: f64, line: &[f64]) {
    let (mut rows, mut lines) =
        (row[..line.len()].chunks_exact_mut(S::F64_LANES), line.chunks_exact(S::F64_LANES));
    for (row, line) in (&mut rows).zip(&mut lines) {
        (Pack::<S, 1>::load(simd, line) * scale + Pack::load(simd, row)).store(row);
    }
    for (value, error) in rows.into_remainder().iter_mut().zip(lines.remainder()) {
        *value += scale * error;
    }
}

/// The filtered less the exact term, with a line across the strip for each midpoint, and a factor that it still needs.
///
/// The lines lie end to end, so the function and the filter each make one sweep with all lanes full.
#[inline(always)]
fn filter_errors<'t, S: Simd>(
    simd: S,
    pass: &Pass,
    at: [f64; 2],
    [midpoints, strip]: [Interval; 2],
    may_be_rough: bool,
    table: &'t mut Vec<f64>,
) -> (&'t [f64], f64) {
    let (k, width) = (pass.filter.half_width, strip.len());
    let (new_lines, known_lines) = (midpoints.len(), midpoints.len() + 2 * k - 1);
    let (new_len, known_len) = (new_lines * width, known_lines * width);
    let wide = Pack::<S, 4>::LEN;
    let (terms_len, errors_len) =
        ((known_len + new_len).next_multiple_of(wide), new_len.next_multiple_of(wide));
    // Sweeps run on to a whole number of registers, over numbers that are then ignored.
    let (terms, errors) = at_least(table, terms_len + wide + errors_len).split_at_mut(terms_len + wide);

    // For each line along the filter, its squared distance from the centre and its shift.
    let (mut across, mut shifts, [cos, sin]) = ([0.0; STRIP], [0.0; STRIP], pass.step.skew);
    let across = &mut across[..width.next_multiple_of(S::F64_LANES)];
    let least = if may_be_rough { LEAST_SQUARE } else { 0.0 };
    for (j, (square, shift)) in across.iter_mut().zip(&mut shifts).enumerate() {
        let offset = ((strip.start + j as i64) as f64 - at[1]) * pass.step.spacing[1];
        (*square, *shift) = ((sin * offset).powi(2) + least, cos * offset);
    }
    let first_new = 2 * midpoints.start + 1;
    for (first, lines, offset) in
        [(first_new + 1 - 2 * k as i64, known_lines, 0), (first_new, new_lines, known_len)]
    {
        for line in 0..lines {
            let along = ((first + 2 * line as i64) as f64 - at[0]) * pass.step.spacing[0];
            let target = terms[offset + line * width..][..across.len()].chunks_exact_mut(S::F64_LANES);
            let target = target.zip(across.chunks_exact(S::F64_LANES));
            if cos == 0.0 {
                for (target, across) in target {
                    (Pack::<S, 1>::load(simd, across) + along * along).store(target);
                }
                continue;
            }
            for ((target, across), shifts) in target.zip(shifts.chunks_exact(S::F64_LANES)) {
                let along = Pack::<S, 1>::load(simd, shifts) + along;
                along.mul_add(along, Pack::load(simd, across)).store(target);
            }
        }
    }
    terms[known_len + new_len..][..wide].fill(1.0);
    let factor = pass.step.radial.apply(simd, &mut terms[..terms_len], may_be_rough);

    let terms = &*terms;
    pass.filter.apply(simd, |tap| &terms[tap * width..], Some(&terms[known_len..]), errors);
    (&errors[..new_len], factor)
}
