//! A field at points: the local series of their box, plus what that leaves out. A point's result does not
//! depend on the points that come with it.

use spline_core::simd::{Pack, Simd, Span, WithSimd};
use spline_core::{Cancelled, Exec};

use super::centres::Centres;
use super::field::Field;
use super::series::{Ball, Jet, Series};
use super::single;
use super::tree::{MAX_DEPTH, Point};

/// Near centres are copied together, so that the vector loop is long.
const BATCH: usize = 512;
/// Points that share one such copy.
pub(super) const RUN: usize = 64;
const LEAVES_PER_TASK: usize = 16;
/// Of a product's tolerance, for one batch. A leaf has several, whose errors add up at random.
const ROUNDING_SHARE: f64 = 0.3;

/// Each axis, then the weights.
pub(super) struct Batch([[f64; BATCH]; 4]);

impl Batch {
    #[inline(always)]
    pub fn new() -> Self {
        Self([[0.0; BATCH]; 4])
    }
}

#[inline(always)]
fn add_terms<K: Series, S: Simd, const SLOPES: bool, const N: usize, const PARTIAL: bool>(
    simd: S,
    series: &K,
    columns: [&[f64]; 4],
    position: &mut usize,
    point: Point,
    jet: &mut Jet,
) {
    let (zero, len) = (Pack::<S, N>::splat(simd, 0.0), columns[3].len());
    let (mut sums, start) = ([zero; 3], *position);
    while let Some(span) = Span::<S, N, PARTIAL>::take(simd, position, len) {
        let mut offsets = [zero; 3];
        for axis in 0..K::DIMENSIONS {
            offsets[axis] = span.load(&columns[axis][..len]) - point[axis];
        }
        let mut squares = offsets[0] * offsets[0];
        for &offset in &offsets[1..K::DIMENSIONS] {
            squares = offset.mul_add(offset, squares);
        }
        if SLOPES {
            let slopes = series.slope(simd, squares) * span.load(columns[3]);
            for axis in 0..K::DIMENSIONS {
                sums[axis] = slopes.mul_add(offsets[axis], sums[axis]);
            }
        } else {
            sums[0] = series.radial(simd, squares).mul_add(span.load(columns[3]), sums[0]);
        }
    }
    if *position > start && SLOPES {
        for axis in 0..K::DIMENSIONS {
            jet[1 + axis] -= sums[axis].sum();
        }
    } else if *position > start {
        jet[0] += K::DEFERRED_FACTOR * sums[0].sum();
    }
}

/// The near field, term by term.
#[inline(always)]
fn p2p<K: Series, S: Simd, const SLOPES: bool>(
    simd: S,
    series: &K,
    columns: [&[f64]; 4],
    point: Point,
    jet: &mut Jet,
) {
    let mut position = 0;
    add_terms::<K, S, SLOPES, 4, false>(simd, series, columns, &mut position, point, jet);
    add_terms::<K, S, SLOPES, 1, false>(simd, series, columns, &mut position, point, jet);
    add_terms::<K, S, SLOPES, 1, true>(simd, series, columns, &mut position, point, jet);
}

/// Points in the ball of one box. With `SLOPES` only the derivatives come out right, and without only the
/// values.
pub(super) struct Run<'a, K, const SLOPES: bool> {
    pub field: &'a Field<K>,
    pub centres: &'a Centres,
    pub node: usize,
    pub points: &'a [Point],
    pub out: &'a mut [Jet],
    pub batch: &'a mut Batch,
    /// What each batch may lose by being summed in `f32`. If it does, a result depends on the box that it is in.
    pub rounding: f64,
}

impl<K: Series, const SLOPES: bool> WithSimd for Run<'_, K, SLOPES> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (field, centres, mut filled) = (self.field, self.centres, 0);
        if self.node == 0 {
            self.out.fill([0.0; 4]);
        } else {
            K::l2p::<SLOPES>(centres.balls[self.node], field.local(self.node), self.points, self.out);
        }
        for &other in &field.near[self.node] {
            let node = &centres.tree.nodes[other as usize];
            if node.children().is_some() {
                self.descend(simd, other as usize);
                continue;
            }
            let count = node.points().len();
            if filled + count > BATCH {
                self.flush(simd, std::mem::take(&mut filled));
            }
            for (column, from) in self.columns(other as usize).into_iter().enumerate() {
                self.batch.0[column][filled..][..from.len()].copy_from_slice(from);
            }
            filled += count;
        }
        // Whole registers are faster than a partial one.
        let padded = filled.next_multiple_of(S::F64_LANES);
        for (column, &filler) in
            self.batch.0.iter_mut().zip(centres.balls[self.node].centre.iter().chain(&[0.0]))
        {
            column[filled..padded].fill(filler);
        }
        self.flush(simd, padded);
    }
}

impl<'a, K: Series, const SLOPES: bool> Run<'a, K, SLOPES> {
    #[inline(always)]
    fn columns(&self, leaf: usize) -> [&'a [f64]; 4] {
        let (range, [x, y, z]) = (self.centres.tree.nodes[leaf].points(), &self.centres.axes);
        let z = if K::DIMENSIONS == 3 { &z[range.clone()] } else { &[] };
        [&x[range.clone()], &y[range.clone()], z, &self.field.weights[range]]
    }

    #[inline(always)]
    fn flush<S: Simd>(&mut self, simd: S, count: usize) {
        let [x, y, z, weights] = &self.batch.0;
        if K::DIMENSIONS == 3 && !SLOPES && self.rounding > 0.0 {
            let points = (self.centres.balls[self.node], self.points);
            if single::add_terms::<S, BATCH>(
                simd,
                [x, y, z, &weights[..count]],
                points,
                self.rounding,
                self.out,
            ) {
                return;
            }
        }
        for (&point, jet) in self.points.iter().zip(&mut *self.out) {
            p2p::<K, S, SLOPES>(simd, &self.field.series, [x, y, z, &weights[..count]], point, jet);
        }
    }

    /// Each point opens `top` as far as it has to.
    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, top: usize) {
        let mut stack = [0_u32; MAX_DEPTH + 1];
        for (index, &point) in self.points.iter().enumerate() {
            let mut height = 1;
            stack[0] = top as u32;
            while height > 0 {
                height -= 1;
                let other = stack[height] as usize;
                if let Some(source) =
                    self.field.source(self.centres, other, Ball { centre: point, radius: 0.0 }, 1)
                {
                    let terms = self.field.series.m2p(source, point);
                    self.out[index].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
                } else if let Some([a, b]) = self.centres.tree.nodes[other].children() {
                    (stack[height], stack[height + 1]) = (b as u32, a as u32);
                    height += 2;
                } else {
                    p2p::<K, S, SLOPES>(
                        simd,
                        &self.field.series,
                        self.columns(other),
                        point,
                        &mut self.out[index],
                    );
                }
            }
        }
    }
}

impl<K: Series> Field<K> {
    /// Overwrites `out` with the sum at every centre, in the tree's order. `tolerance` is that of the series.
    pub fn at_centres(
        &self,
        centres: &Centres,
        tolerance: f64,
        mut out: &mut [f64],
        exec: &Exec<'_>,
    ) -> Result<(), Cancelled> {
        let range = |leaf: u32| centres.tree.nodes[leaf as usize].points();
        let tasks = centres.leaves.chunks(LEAVES_PER_TASK).map(|leaves| {
            let (own, len);
            len = range(leaves[leaves.len() - 1]).end - range(leaves[0]).start;
            (own, out) = std::mem::take(&mut out).split_at_mut(len);
            (leaves, own)
        });
        exec.for_each(tasks, |(leaves, own)| {
            let (batch, mut jets, mut own) =
                (&mut Batch::new(), vec![[0.0; 4]; self.series.leaf_size()], own.iter_mut());
            for &leaf in leaves {
                let points = &centres.points[range(leaf)];
                let out = &mut jets[..points.len()];
                exec.simd().run(Run::<K, false> {
                    field: self,
                    centres,
                    node: leaf as usize,
                    points,
                    out,
                    batch,
                    rounding: ROUNDING_SHARE * tolerance,
                });
                out.iter().zip(&mut own).for_each(|(jet, value)| *value = jet[0]);
            }
        })
    }
}
