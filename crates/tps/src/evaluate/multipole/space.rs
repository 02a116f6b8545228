//! Series for r in space: Taylor's, in x, y and z.
//!
//! With t a centre and ζ a point, each from the middle of its ball, and k a triple of exponents, the
//! multipole series holds Σ w (−t)ᵏ / k!, and the local one the factors of ζᵏ / k!. Since r is biharmonic,
//! a fourth derivative along z can be traded for others. So only exponents of z below four take part in a
//! translation, which then costs p⁴ for degree p, and not p⁶.

use std::sync::LazyLock;

use spline_core::simd::{Pack, Simd};

use super::series::{Ball, Jet, Series, Shift, Source};
use super::tree::{Point, difference, squared_length};

const MAX_DEGREE: usize = 18;
const SIDE: usize = MAX_DEGREE + 1;
const KEPT_Z: usize = 4;
/// The derivatives of r lie in a block, so that adding exponents adds places.
const BLOCK_LEN: usize = (2 * KEPT_Z - 1) * SIDE * SIDE;
/// Translations or points that go side by side.
const LANES: usize = 4;
/// The same for shifts, and for a leaf's points.
const SHIFTS: usize = 8;
const POINTS: usize = 16;
/// ∂z⁴ as a sum of others: their exponents and factors.
const BIHARMONIC: [([usize; 3], f64); 5] =
    [([2, 0, 2], -2.0), ([0, 2, 2], -2.0), ([4, 0, 0], -1.0), ([2, 2, 0], -2.0), ([0, 4, 0], -1.0)];

/// Terms are ordered by degree, then by the exponent of z, then by that of x.
const fn index([x, y, z]: [usize; 3]) -> usize {
    let degree = x + y + z;
    degree * (degree + 1) * (degree + 2) / 6 + z * (2 * degree + 3 - z) / 2 + x
}

const fn place([x, y, z]: [usize; 3]) -> usize {
    (z * SIDE + y) * SIDE + x
}

struct Tables {
    /// Of every term.
    exponents: Vec<[u8; 3]>,
    /// For every term, the index of the one with an exponent less along each axis.
    below: Vec<[u16; 3]>,
    /// The index of each term that can be traded, and those of [`BIHARMONIC`].
    trades: Vec<(usize, [usize; 5])>,
    /// The indices and the places of the other terms, and how many there are below each degree.
    kept: Vec<usize>,
    kept_places: Vec<usize>,
    kept_below: Vec<usize>,
    steps: Vec<Step>,
    steps_below: Vec<usize>,
}

/// One derivative of r, from the two before it along each axis.
struct Step {
    place: usize,
    from: [[usize; 2]; 3],
    factors: [[f64; 2]; 3],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let of_degree = |n: usize| (0..=n).flat_map(move |z| (0..=n - z).map(move |x| [x, n - z - x, z]));
    let all: Vec<[usize; 3]> = (0..=MAX_DEGREE).flat_map(of_degree).collect();
    let less = |mut k: [usize; 3], axis: usize, by: usize| {
        k[axis] = k[axis].saturating_sub(by);
        k
    };
    let below_z = |limit: usize| all.iter().copied().filter(move |k| k[2] < limit);
    let counts = |limit: usize| {
        (0..=SIDE).map(|degree| below_z(limit).filter(|k| k.iter().sum::<usize>() < degree).count()).collect()
    };
    let trade = |&k: &[usize; 3]| {
        (index(k), BIHARMONIC.map(|([x, y, z], _)| index([k[0] + x, k[1] + y, k[2] + z - KEPT_Z])))
    };
    let step = |k: [usize; 3]| {
        let (n, exponent) = (k.iter().sum::<usize>().max(1) as f64, k.map(|e| e as f64));
        Step {
            place: place(k),
            from: [0, 1, 2]
                .map(|axis| [1, 2].map(|by| if k[axis] < by { 0 } else { place(less(k, axis, by)) })),
            factors: exponent.map(|e| [(3.0 - 2.0 * n) * e / n, (3.0 - n) * e * (e - 1.0) / n]),
        }
    };
    Tables {
        exponents: all.iter().map(|k| k.map(|e| e as u8)).collect(),
        below: all.iter().map(|&k| [0, 1, 2].map(|axis| index(less(k, axis, 1)) as u16)).collect(),
        trades: all.iter().filter(|k| k[2] >= KEPT_Z).map(trade).collect(),
        kept: below_z(KEPT_Z).map(index).collect(),
        kept_places: below_z(KEPT_Z).map(place).collect(),
        kept_below: counts(KEPT_Z),
        steps: below_z(2 * KEPT_Z - 1).map(step).collect(),
        steps_below: counts(2 * KEPT_Z - 1),
    }
});

/// xʲ / j! for each axis of up to `L` offsets. Other lanes have the offset zero.
#[inline(always)]
fn axis_terms<const L: usize>(offsets: impl Iterator<Item = Point>, degree: usize) -> [[[f64; L]; SIDE]; 3] {
    let (mut terms, mut xs) = ([[[1.0; L]; SIDE]; 3], [[0.0; L]; 3]);
    for (lane, offset) in offsets.enumerate() {
        (0..3).for_each(|axis| xs[axis][lane] = offset[axis]);
    }
    for j in 1..=degree {
        for (terms, xs) in terms.iter_mut().zip(xs) {
            terms[j] = product(terms[j - 1], product(xs, [1.0 / j as f64; L]));
        }
    }
    terms
}

#[inline(always)]
fn degree_of(series: &[f64]) -> usize {
    TABLES.exponents[series.len() - 1].iter().sum::<u8>().into()
}

#[inline(always)]
fn product<const L: usize>(mut a: [f64; L], b: [f64; L]) -> [f64; L] {
    for lane in 0..L {
        a[lane] *= b[lane];
    }
    a
}

/// A local series at up to `L` points, or its derivative with the exponents `by`.
#[inline(always)]
fn local_sum<const L: usize>(
    local: &[f64],
    [xs, ys, zs]: &[[[f64; L]; SIDE]; 3],
    by: [usize; 3],
) -> [f64; L] {
    let (degree, mut sum) = (degree_of(local) - by.iter().sum::<usize>(), [0.0; L]);
    for z in 0..degree + 1 {
        for y in 0..degree + 1 - z {
            let mut line = [0.0; L];
            for (x, &terms) in xs[..=degree - z - y].iter().enumerate() {
                add_product(&mut line, [local[index([x + by[0], y + by[1], z + by[2]])]; L], terms);
            }
            add_product(&mut sum, line, product(ys[y], zs[z]));
        }
    }
    sum
}

#[inline(always)]
fn l2p_in_lanes<const SLOPES: bool, const L: usize>(
    ball: Ball,
    local: &[f64],
    points: &[Point],
    out: &mut [Jet],
) {
    for (points, out) in points.chunks(L).zip(out.chunks_mut(L)) {
        let terms =
            axis_terms::<L>(points.iter().map(|&point| difference(point, ball.centre)), degree_of(local));
        out.fill([0.0; 4]);
        for part in if SLOPES { 1..4 } else { 0..1 } {
            let sums = local_sum(local, &terms, [1, 2, 3].map(|axis| usize::from(axis == part)));
            out.iter_mut().zip(sums).for_each(|(jet, sum)| jet[part] = sum);
        }
    }
}

/// Moves up to [`SHIFTS`] series side by side, one axis after another: multipole ones `UP`, and local ones down.
#[inline(always)]
fn moved<const UP: bool>(shifts: &[Shift<'_>]) -> Vec<[f64; SHIFTS]> {
    let (tables, mut series) = (&*TABLES, vec![[0.0; SHIFTS]; shifts[0].series.len()]);
    for (lane, shift) in shifts.iter().enumerate() {
        series.iter_mut().zip(shift.series).for_each(|(lanes, &term)| lanes[lane] = term);
    }
    let offsets = shifts.iter().map(|shift| difference(shift.to.centre, shift.from.centre));
    for (axis, factors) in axis_terms::<SHIFTS>(offsets, degree_of(shifts[0].series)).iter().enumerate() {
        for step in 0..series.len() {
            let term = if UP { series.len() - 1 - step } else { step };
            let (mut other, mut own) = (term, series[term]);
            for &factor in &factors[1..=usize::from(tables.exponents[term][axis])] {
                other = usize::from(tables.below[other][axis]);
                if UP {
                    add_product(&mut own, factor, series[other])
                } else {
                    add_product(&mut series[other], factor, own)
                }
            }
            series[term] = own;
        }
    }
    series
}

#[inline(always)]
fn add_product<const L: usize>(sum: &mut [f64; L], a: [f64; L], b: [f64; L]) {
    for lane in 0..L {
        sum[lane] += a[lane] * b[lane];
    }
}

/// The derivatives of r at `L` offsets, each given axis by axis.
#[inline(always)]
fn differentiate<const L: usize>(offsets: [[f64; L]; 3], degree: usize, block: &mut [[f64; L]]) {
    let (tables, mut per_square) = (&*TABLES, [0.0; L]);
    for lane in 0..L {
        let square = squared_length([offsets[0][lane], offsets[1][lane], offsets[2][lane]]);
        (block[0][lane], per_square[lane]) = (square.sqrt(), 1.0 / square);
    }
    for step in &tables.steps[1..tables.steps_below[degree + 1]] {
        let mut sum = [0.0; L];
        for ((from, factors), offset) in step.from.iter().zip(step.factors).zip(offsets) {
            let (first, second) = (block[from[0]], block[from[1]]);
            for lane in 0..L {
                sum[lane] += factors[0] * offset[lane] * first[lane] + factors[1] * second[lane];
            }
        }
        for lane in 0..L {
            sum[lane] *= per_square[lane];
        }
        block[step.place] = sum;
    }
}

/// Leaves only the kept terms of a multipole series.
#[inline(always)]
fn fold(multipole: &mut [f64]) {
    let len = multipole.len();
    for (term, others) in TABLES.trades.iter().rev().filter(|trade| trade.0 < len) {
        let value = std::mem::take(&mut multipole[*term]);
        others.iter().zip(BIHARMONIC).for_each(|(&other, (_, factor))| multipole[other] += factor * value);
    }
}

/// Completes a local series from its kept terms.
#[inline(always)]
fn unfold(local: &mut [f64]) {
    let len = local.len();
    for (term, others) in TABLES.trades.iter().take_while(|trade| trade.0 < len) {
        local[*term] = others.iter().zip(BIHARMONIC).map(|(&other, (_, factor))| factor * local[other]).sum();
    }
}

pub(crate) struct Work {
    block: Vec<[f64; LANES]>,
    moments: Vec<[f64; LANES]>,
    sums: Vec<[f64; LANES]>,
}

impl Default for Work {
    fn default() -> Self {
        let zeros = |len: usize| vec![[0.0; LANES]; len];
        Self { block: zeros(BLOCK_LEN), moments: zeros(TABLES.kept.len()), sums: zeros(TABLES.kept.len()) }
    }
}

impl Work {
    /// The first source has the highest degree.
    #[inline(always)]
    fn m2l(&mut self, sources: &[Source<'_>], centre: Point) {
        let (tables, degree, mut offsets) = (&*TABLES, sources[0].degree, [[1.0; LANES]; 3]);
        let moments = &mut self.moments[..tables.kept_below[degree + 1]];
        moments.fill([0.0; LANES]);
        for (lane, source) in sources.iter().enumerate() {
            offsets
                .iter_mut()
                .zip(difference(centre, source.ball.centre))
                .for_each(|(lanes, x)| lanes[lane] = x);
            moments
                .iter_mut()
                .zip(&tables.kept)
                .for_each(|(lanes, &term)| lanes[lane] = source.multipole[term]);
        }
        differentiate(offsets, degree, &mut self.block);
        for order in 0..=degree {
            let terms = tables.kept_below[order]..tables.kept_below[order + 1];
            let moments = &moments[..tables.kept_below[degree - order + 1]];
            for (sums, places) in
                self.sums[terms.clone()].chunks_mut(4).zip(tables.kept_places[terms].chunks(4))
            {
                let last = places.len() - 1;
                let len = BLOCK_LEN - places.iter().fold(0, |furthest, &place| place.max(furthest));
                let row = |i: usize| &self.block[places[i.min(last)]..][..len];
                let (rows, mut four) = ([row(0), row(1), row(2), row(3)], [[0.0; LANES]; 4]);
                for (&moment, &place) in moments.iter().zip(&tables.kept_places) {
                    for (sum, row) in four.iter_mut().zip(rows) {
                        add_product(sum, moment, row[place]);
                    }
                }
                sums.iter_mut().zip(four).for_each(|(sum, more)| add_product(sum, more, [1.0; LANES]));
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Space;

impl Series for Space {
    const DIMENSIONS: usize = 3;
    const MAX_DEGREE: usize = MAX_DEGREE;
    const MARGIN: f64 = 50.0;
    const DEFERRED_FACTOR: f64 = 1.0;

    type Scratch = Work;

    fn new(_: f64) -> Self {
        Self
    }

    #[inline(always)]
    fn power(&self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn leaf_size(&self) -> usize {
        160
    }

    fn error_factor(&self) -> f64 {
        0.003
    }

    fn typical_ratio(&self) -> f64 {
        0.45
    }

    #[inline(always)]
    fn len(degree: usize) -> usize {
        index([0, degree + 1, 0])
    }

    #[inline(always)]
    fn cost(&self, degree: usize) -> usize {
        100 + 10 * degree.pow(2) + degree.pow(4) / 8
    }

    #[inline(always)]
    fn radial<S: Simd, const N: usize>(&self, _: S, squares: Pack<S, N>) -> Pack<S, N> {
        squares.sqrt()
    }

    #[inline(always)]
    fn slope<S: Simd, const N: usize>(&self, simd: S, squares: Pack<S, N>) -> Pack<S, N> {
        Pack::splat(simd, 1.0) / squares.at_least(1e-200).sqrt()
    }

    #[inline(always)]
    fn p2m(points: &[Point], weights: &[f64], ball: Ball, multipole: &mut [f64], _: &mut Work) {
        let (degree, mut sums) = (degree_of(multipole), vec![[0.0; LANES]; multipole.len()]);
        for (points, weights) in points.chunks(POINTS).zip(weights.chunks(POINTS)) {
            let [xs, ys, zs] =
                &axis_terms::<POINTS>(points.iter().map(|&point| difference(ball.centre, point)), degree);
            let mut lanes = [0.0; POINTS];
            lanes[..weights.len()].copy_from_slice(weights);
            for z in 0..degree + 1 {
                for y in 0..degree + 1 - z {
                    let across = product(lanes, product(ys[y], zs[z]));
                    for (x, terms) in xs[..=degree - z - y].iter().enumerate() {
                        let mut sum = sums[index([x, y, z])];
                        for (&a, &b) in across.as_chunks().0.iter().zip(terms.as_chunks().0) {
                            add_product(&mut sum, a, b);
                        }
                        sums[index([x, y, z])] = sum;
                    }
                }
            }
        }
        multipole.iter_mut().zip(sums).for_each(|(moment, lanes)| *moment += lanes.iter().sum::<f64>());
        fold(multipole);
    }

    #[inline(always)]
    fn m2m<S: Simd>(&self, _: S, shifts: &[Shift<'_>], multipoles: &mut [f64], _: &mut Work) {
        for shifts in shifts.chunks(SHIFTS) {
            let series = moved::<true>(shifts);
            for (lane, shift) in shifts.iter().enumerate() {
                let multipole = shift.target(multipoles);
                multipole.iter_mut().zip(&series).for_each(|(sum, moments)| *sum += moments[lane]);
                fold(multipole);
            }
        }
    }

    #[inline(always)]
    fn m2l<S: Simd>(&self, _: S, sources: &mut [Source<'_>], ball: Ball, local: &mut [f64], work: &mut Work) {
        sources.sort_by_key(|source| std::cmp::Reverse(source.degree));
        work.sums.fill([0.0; LANES]);
        for sources in sources.chunks(LANES) {
            work.m2l(sources, ball.centre);
        }
        let len = local.len();
        for (&term, lanes) in TABLES.kept.iter().take_while(|&&term| term < len).zip(&work.sums) {
            local[term] += lanes.iter().sum::<f64>();
        }
        unfold(local);
    }

    #[inline(always)]
    fn l2l<S: Simd>(&self, _: S, shifts: &[Shift<'_>], locals: &mut [f64], _: &mut Work) {
        for shifts in shifts.chunks(SHIFTS) {
            let series = moved::<false>(shifts);
            for (lane, shift) in shifts.iter().enumerate() {
                shift.target(locals).iter_mut().zip(&series).for_each(|(term, terms)| *term = terms[lane]);
            }
        }
    }

    #[inline(always)]
    fn l2p<const SLOPES: bool>(ball: Ball, local: &[f64], points: &[Point], out: &mut [Jet]) {
        if points.len() > LANES {
            l2p_in_lanes::<SLOPES, POINTS>(ball, local, points, out);
        } else {
            l2p_in_lanes::<SLOPES, LANES>(ball, local, points, out);
        }
    }

    #[inline(always)]
    fn m2p(&self, source: Source<'_>, point: Point) -> Jet {
        let (tables, mut block) = (&*TABLES, [[0.0]; BLOCK_LEN]);
        differentiate(difference(point, source.ball.centre).map(|x| [x]), source.degree, &mut block);
        let sum = |shift: usize, below: usize| -> f64 {
            let terms = tables.kept[..tables.kept_below[below]].iter().zip(&tables.kept_places);
            terms.map(|(&term, &place)| source.multipole[term] * block[place + shift][0]).sum()
        };
        let slope = |exponents: [usize; 3]| sum(place(exponents), source.degree);
        [sum(0, source.degree + 1), slope([1, 0, 0]), slope([0, 1, 0]), slope([0, 0, 1])]
    }
}
