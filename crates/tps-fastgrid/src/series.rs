//! The spline on a lattice, block by block: near centres term by term, and all far ones through one power
//! series, the local expansion of a fast multipole method. With thousands of centres, this is several times as
//! fast as the direct sum that the paper starts from.
//!
//! In complex numbers about the block's middle, a term at t is Re[(t̄ − z̄) g(z)] with
//!
//! ```text
//! g(z) = (t − z) ln|t| − z + Σ zⁿ t¹⁻ⁿ / (n (n − 1))   over n ≥ 2
//! ```
//!
//! (Beatson and Newsam, 1992), so the far terms together are Re[A(z) − z̄ B(z)].

use std::f64::consts::LN_2;
use std::hint::select_unpredictable;

use spline_core::simd::{Pack, Simd, WithSimd, dot};
use spline_core::sweep;

use crate::lattice::{Interval, Lattice, X, Y};
use crate::plan::{Plan, Series};
use crate::radial::{LEAST_SQUARE, ROUGH_ERROR};
use crate::scratch::at_least;

/// A centre is far from this many block radii on, where each further power halves the error.
pub(crate) const FAR_RADII: f64 = 2.0;
/// From here on half as many powers will do.
const REMOTE_RADII: f64 = 4.0;
const DEGREES: std::ops::Range<usize> = 7..60;

/// One row of blocks.
pub(crate) struct Band<'a, R> {
    pub plan: &'a Plan<'a>,
    pub series: Series,
    pub lattice: Lattice,
    /// A row for each output, for each row of the lattice.
    pub rows: &'a mut [R],
}

/// Centres relative to a block's middle.
#[derive(Clone, Copy)]
struct Terms<'a> {
    x: &'a [f64],
    y: &'a [f64],
    /// For one output after another, `stride` apart.
    weights: &'a [f64],
    stride: usize,
}

impl Terms<'_> {
    #[inline(always)]
    fn weights(&self, output: usize) -> &[f64] {
        &self.weights[output * self.stride..][..self.x.len()]
    }
}

/// The coefficients of one power in A and B: real and imaginary parts of each.
type Coefficients = [f64; 4];

impl<R: AsMut<[f64]>> WithSimd for Band<'_, R> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { plan, series, lattice, rows } = self;
        let (expansion, outputs) = (plan.spline.expansion(), plan.spline.outputs());
        let step =
            [X, Y].map(|axis| plan.placement.steps[axis][axis] * f64::from(1_u32 << lattice.levels[axis]));
        let radius = 0.5 * (step[X] * series.block[X] as f64).hypot(step[Y] * series.block[Y] as f64);
        let (mut sorted, mut scratch) = (vec![0.0; 2 * (2 + outputs) * plan.centres.len()], Vec::new());
        for columns in lattice.spans[X].aligned_pieces(series.block[X]) {
            let spans: [Interval; 2] = [columns, lattice.spans[Y]];
            let middle = [X, Y].map(|axis| {
                let side = series.block[axis] as i64;
                (spans[axis].start.div_euclid(side) * side) as f64 + 0.5 * (side - 1) as f64
            });
            let origin = [X, Y].map(|axis| plan.placement.first[axis] + middle[axis] * step[axis]);
            let Split { near, far, cut, may_be_rough } =
                split_near_and_far(plan, origin, radius, series.allowance, &mut sorted);
            let factor = if may_be_rough { 0.5 * LN_2 } else { 0.5 };
            let coefficients = local_expansion(simd, far, outputs, radius, cut, &mut scratch);

            let offsets = |axis: usize| {
                (spans[axis].start..spans[axis].end).map(move |i| (i as f64 - middle[axis]) * step[axis])
            };
            let xs: Vec<f64> = offsets(X).collect();
            let first = (columns.start - lattice.spans[X].start) as usize;
            let terms = at_least(&mut scratch, near.x.len());
            for (y, rows) in offsets(Y).zip(rows.chunks_exact_mut(outputs)) {
                for (row, coefficients) in rows.iter_mut().zip(&coefficients) {
                    evaluate(simd, coefficients, radius, &xs, y, &mut row.as_mut()[first..]);
                }
                for (i, &x) in xs.iter().enumerate() {
                    sweep!(simd, near.x.len(), |span| {
                        let (dx, dy) = (span.load(near.x) - x, span.load(near.y) - y);
                        let square = dy.mul_add(dy, dx.mul_add(dx, span.splat(LEAST_SQUARE)));
                        span.store(
                            square * if may_be_rough { square.rough_log2() } else { square.ln() },
                            terms,
                        )
                    });
                    for (output, row) in rows.iter_mut().enumerate() {
                        let trend = expansion.trend(output, &[origin[X] + x, origin[Y] + y]);
                        row.as_mut()[first + i] += factor * dot(simd, terms, near.weights(output)) + trend;
                    }
                }
            }
        }
    }
}

struct Split<'a> {
    near: Terms<'a>,
    /// The remote ones come last.
    far: Terms<'a>,
    cut: Cut,
    /// Whether the near ones can do with a rough logarithm.
    may_be_rough: bool,
}

/// Where the series of the far centres end.
#[derive(Clone, Copy)]
struct Cut {
    degree: usize,
    /// Above this only the first `not_remote` centres count.
    remote_degree: usize,
    not_remote: usize,
}

/// Sorts the centres into near, far and remote. The near ones may have up to three quarters of the allowance.
///
/// With c = radius / |t| ≤ ½, a series cut after degree p errs by at most 3 |t|² cᵖ⁺¹ / (p (p + 1)).
fn split_near_and_far<'a>(
    plan: &Plan<'_>,
    origin: [f64; 2],
    radius: f64,
    allowance: f64,
    sorted: &'a mut [f64],
) -> Split<'a> {
    let (all_weights, count) = (plan.spline.expansion().weights(), plan.centres.len());
    let (stride, [least_far, least_remote]) =
        (2 * count, [FAR_RADII, REMOTE_RADII].map(|r| (r * radius).powi(2)));
    let (xs, rest) = sorted.split_at_mut(stride);
    let (ys, weights) = rest.split_at_mut(stride);
    // Near ones fill the lists from the front, and the others from the middle, without a branch to mispredict.
    let (mut near_end, mut far_start, mut remote_end) = (0, count, count);
    let (mut near_weights, mut far_powers, mut remote_powers) = (0.0, 0.0, 0.0);
    for centre in &plan.centres {
        let [x, y] = [X, Y].map(|axis| centre.position[axis] - origin[axis]);
        let (square, weight) = (x * x + y * y, 1.0 / centre.tolerance_per_weight);
        let (is_near, is_remote) = (square < least_far, square >= least_remote);
        let is_far = !is_near & !is_remote;
        let eighth_power = (radius * radius / square.max(least_far)).powi(3) * radius * radius * weight;
        near_weights += f64::from(is_near) * weight;
        far_powers += f64::from(is_far) * eighth_power;
        remote_powers += f64::from(is_remote) * eighth_power;
        far_start -= usize::from(is_far);
        let slot =
            select_unpredictable(is_near, near_end, select_unpredictable(is_far, far_start, remote_end));
        (near_end, remote_end) = (near_end + usize::from(is_near), remote_end + usize::from(is_remote));
        (xs[slot], ys[slot]) = (x, y);
        for output in 0..all_weights.ncols() {
            weights[output * stride + slot] = all_weights[(centre.index, output)];
        }
    }
    let if_rough = ROUGH_ERROR * ((FAR_RADII + 1.0) * radius).powi(2) * near_weights;
    let may_be_rough = if_rough <= 0.75 * allowance;
    let each = 0.5 * if may_be_rough { allowance - if_rough } else { allowance };
    let degree_for = |eighth_powers: f64, radii: f64| {
        let error = |p: usize| 3.0 * eighth_powers * radii.powi(7 - p as i32) / (p * (p + 1)) as f64;
        DEGREES.into_iter().find(|&p| error(p) <= each).unwrap_or(DEGREES.end)
    };
    let remote_degree = degree_for(remote_powers, REMOTE_RADII);
    let degree = degree_for(far_powers, FAR_RADII).max(remote_degree);
    let terms = |from: usize, to: usize| Terms {
        x: &xs[from..to],
        y: &ys[from..to],
        weights: &weights[from..],
        stride,
    };
    let cut = Cut { degree, remote_degree, not_remote: count - far_start };
    Split { near: terms(0, near_end), far: terms(far_start, remote_end), cut, may_be_rough }
}

/// For each output, A and B as series in z / radius.
#[inline(always)]
fn local_expansion<S: Simd>(
    simd: S,
    far: Terms<'_>,
    outputs: usize,
    radius: f64,
    Cut { degree, remote_degree, not_remote }: Cut,
    scratch: &mut Vec<f64>,
) -> Vec<Vec<Coefficients>> {
    let len = far.x.len();
    let mut series = vec![vec![[0.0; 4]; degree + 1]; outputs];
    if len == 0 {
        return series;
    }
    let (work, heavy) = at_least(scratch, (4 + outputs) * len).split_at_mut(4 * len);
    let (ratio, power) = work.split_at_mut(2 * len);
    let ((ratio_re, ratio_im), (power_re, power_im)) = (ratio.split_at_mut(len), power.split_at_mut(len));

    let (logs, weighted_logs) = (&mut *power_re, &mut *power_im);
    sweep!(simd, len, |span| {
        let (x, y) = (span.load(far.x), span.load(far.y));
        let square = y.mul_add(y, x * x);
        let scale = span.splat(radius) / square;
        span.store(x * scale, ratio_re);
        span.store(y * scale * -1.0, ratio_im);
        span.store(square.ln() * 0.5, logs);
        for output in 0..outputs {
            span.store(square * span.load(far.weights(output)), &mut heavy[output * len..]);
        }
    });
    for (output, series) in series.iter_mut().enumerate() {
        let weights = far.weights(output);
        sweep!(simd, len, |span| span.store(span.load(weights) * span.load(logs), weighted_logs));
        let (x, y) = (dot(simd, weighted_logs, far.x), dot(simd, weighted_logs, far.y));
        series[0] = [dot(simd, logs, &heavy[output * len..]), 0.0, x, y];
        let total = weights.iter().zip(&*weighted_logs).map(|(weight, log)| weight + log).sum::<f64>();
        series[1] = [
            -radius * (x + dot(simd, weights, far.x)),
            radius * (y + dot(simd, weights, far.y)),
            -radius * total,
            0.0,
        ];
    }

    power_re.copy_from_slice(ratio_re);
    power_im.copy_from_slice(ratio_im);
    // The sums of the nth powers serve A's nth term and B's next.
    for n in 1..=degree {
        let counted = if n <= remote_degree { len } else { not_remote };
        let powers = [&power_re[..counted], &power_im[..counted]];
        for (output, series) in series.iter_mut().enumerate() {
            let [a_re, a_im, b_re, b_im] =
                cross_sums(simd, [&heavy[output * len..], far.weights(output)], powers);
            if n > 1 {
                let factor = 1.0 / (n * (n - 1)) as f64;
                (series[n][0], series[n][1]) = (factor * a_re, factor * a_im);
            }
            if let Some(next) = series.get_mut(n + 1) {
                let factor = radius / (n * (n + 1)) as f64;
                (next[2], next[3]) = (factor * b_re, factor * b_im);
            }
        }
        sweep!(simd, counted, |span| {
            let (a, b, c, d) =
                (span.load(power_re), span.load(power_im), span.load(ratio_re), span.load(ratio_im));
            span.store(a.mul_add(c, b * d * -1.0), power_re);
            span.store(a.mul_add(d, b * c), power_im)
        });
    }
    series
}

/// The products of each of `left` with each of `right`, reading every number once.
#[inline(always)]
fn cross_sums<S: Simd>(simd: S, left: [&[f64]; 2], right: [&[f64]; 2]) -> [f64; 4] {
    let (len, step) = (right[0].len(), Pack::<S, 2>::LEN);
    let whole = len - len % step;
    let mut sums = [Pack::<S, 2>::splat(simd, 0.0); 4];
    let lefts = left[0][..whole].chunks_exact(step).zip(left[1][..whole].chunks_exact(step));
    for ((a, b), (c, d)) in lefts.zip(right[0].chunks_exact(step).zip(right[1].chunks_exact(step))) {
        let (a, b, c, d) =
            (Pack::load(simd, a), Pack::load(simd, b), Pack::load(simd, c), Pack::load(simd, d));
        sums = [a.mul_add(c, sums[0]), a.mul_add(d, sums[1]), b.mul_add(c, sums[2]), b.mul_add(d, sums[3])];
    }
    let mut totals = [0.0; 4];
    for (i, total) in totals.iter_mut().enumerate() {
        *total = sums[i].sum() + dot(simd, &right[i % 2][whole..], &left[i / 2][whole..]);
    }
    totals
}

/// Re[A − z̄B] along one row of a block.
#[inline(always)]
fn evaluate<S: Simd>(simd: S, series: &[Coefficients], radius: f64, xs: &[f64], y: f64, out: &mut [f64]) {
    sweep!(simd, xs.len(), |span| {
        let x = span.load(xs);
        let (re, im, minus_im) = (x * (1.0 / radius), span.splat(y / radius), span.splat(-y / radius));
        let mut value = span.splat(0.0);
        for part in [0, 2] {
            let (mut sum_re, mut sum_im) = (span.splat(0.0), span.splat(0.0));
            for coefficients in series.iter().rev() {
                (sum_re, sum_im) = (
                    sum_re.mul_add(re, sum_im.mul_add(minus_im, span.splat(coefficients[part]))),
                    sum_re.mul_add(im, sum_im.mul_add(re, span.splat(coefficients[part + 1]))),
                );
            }
            value = if part == 0 { sum_re } else { value - x.mul_add(sum_re, sum_im * y) };
        }
        span.store(value, out)
    });
}
