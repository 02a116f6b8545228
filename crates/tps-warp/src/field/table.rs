//! Newton's method in a table of the spline, at a cost that does not grow with the control points.
//!
//! It is the chord method: in a square, one matrix M stands for the inverse Jacobian. Let the iteration contract
//! by κ there, and let E be the table's error times |M|. After a step s, the distance to the true source is at
//! most (κ |s| + E) / (1 − κ), as in Banach's fixed-point theorem. The limits below keep that within the
//! tolerance. κ is estimated from the nodes' differences, with a margin. Where E is too large, the last steps take the
//! spline's own values, which still spares its derivatives.

use spline_core::Exec;
use spline_core::simd::{InstructionSet, Pack, Simd, WithSimd};

use super::bound::{self, Patch, cubic_weights};
use crate::error::Error;
use crate::geometry::{Matrix, Point, Rect, minus, plus_times, squared_length};
use crate::mesh::pairs;
use crate::model::Warp;
use crate::nodes::{Lattice, Nodes};

/// The limits on E and on κ |s|, as shares of the tolerance, and on κ.
const TABLE_SHARE: f64 = 0.5;
const STEP_SHARE: f64 = 0.2;
const MOST_CONTRACTION: f64 = 0.25;
/// The part of E that goes to the nodes' own errors, and how much interpolation can enlarge those.
const NODE_SHARE: f64 = 1.0 / 16.0;
const LEBESGUE_CONSTANT: f64 = 1.25 * 1.25;
/// In squares. κ is known for the neighbouring ones, and no further.
const LONGEST_LAST_STEP: f64 = 0.25;
const MOST_STEPS: usize = 6;
const BATCH: usize = 32;
/// Added to a whole number, it leaves that number in the low bits.
const TWO_TO_52: f64 = (1_u64 << 52) as f64;

/// In a large tile, one cell in a few is enough to choose the table.
const MANY_CELLS: usize = 4096;
const SAMPLE_STRIDE: usize = 17;
const FEWEST_SQUARES: f64 = 16.0;
const MOST_NODES: usize = 1 << 19;
/// Rough nanoseconds, which only choose the table's step. Beyond some terms a spline brings series.
const PER_NODE: f64 = 50.0;
const PER_SEARCH: f64 = 600.0;
const PER_TERM_SEARCHED: f64 = 5.0;
/// What steps on the spline's values cost, as a share of a search.
const POLISH_SHARE: f64 = 0.25;
const MOST_TERMS: usize = 5000;

pub struct Table {
    nodes: Nodes,
    /// One for each node, which is its first corner.
    squares: Vec<Square>,
}

#[derive(Clone, Copy, Default)]
struct Square {
    /// M, from target units to steps.
    inverse: Matrix,
    /// A step whose square is below this is the last. It is zero where κ is too large.
    last_step_squared: f64,
    /// Whether E is small enough.
    is_precise: bool,
}

impl Table {
    /// A table over `region`, or none if the spline itself is quicker. Each of the `guesses` that is not NaN stands for so
    /// many `cells`.
    pub fn new(
        warp: &Warp,
        region: Rect,
        (guesses, cells): (&[Point], usize),
        tolerance: f64,
        exec: Exec<'_>,
    ) -> Result<Option<Self>, Error> {
        let stride = if guesses.len() > MANY_CELLS { SAMPLE_STRIDE } else { 1 };
        let sample: Vec<Point> =
            guesses.iter().step_by(stride).copied().filter(|guess| !guess[0].is_nan()).collect();
        let (count, mut inverse_norms) = (cells * stride * sample.len(), Vec::new());
        for &guess in sample.iter().skip(sample.len() / 10).step_by(sample.len() / 5 + 1) {
            inverse_norms.push(warp.jacobian_matrix(guess)?.inverse().norm());
        }
        inverse_norms.sort_by(f64::total_cmp);
        let usual_norm = inverse_norms.get(inverse_norms.len() / 2).copied().unwrap_or(f64::NAN);
        let allowed = TABLE_SHARE * tolerance / usual_norm;
        let Some((lattice, patches)) =
            allowed.is_normal().then(|| cheapest(warp, region, count, allowed)).flatten()
        else {
            return Ok(None);
        };

        let nodes = Nodes::new(warp, lattice, NODE_SHARE * allowed, exec)?;
        let mut squares = vec![Square::default(); lattice.len()];
        for Patch { squares: patch, error } in patches {
            let error = error + LEBESGUE_CONSTANT * nodes.error;
            for [column, row] in pairs(&patch) {
                squares[row * lattice.size[0] + column] =
                    Square::new(&nodes, [column, row], error, tolerance / lattice.step);
            }
        }
        Ok(Some(Self { nodes, squares }))
    }

    /// Replaces each guess by a source within the tolerance, and lists those that it can at most improve. `centres`
    /// are the targets' coordinates along each axis.
    pub fn solve(&self, centres: &[Vec<f64>; 2], sources: &mut [Point], set: InstructionSet) -> Vec<usize> {
        set.run(Solve { table: self, centres, sources })
    }

    /// The same for some `cells`, by their columns and rows.
    pub fn solve_some(
        &self,
        centres: &[Vec<f64>; 2],
        cells: &[[usize; 2]],
        sources: &mut [Point],
        set: InstructionSet,
    ) -> Vec<usize> {
        set.run(SolveSome { all: Solve { table: self, centres, sources }, cells })
    }

    /// The source of `target` within the tolerance, by steps on the spline's own values from a close `guess`.
    pub fn polish(&self, warp: &Warp, target: Point, guess: Point) -> Option<Point> {
        let (lattice, mut place) = (self.nodes.lattice, self.nodes.lattice.place(guess));
        let inner = Rect { min: [1.0; 2], max: lattice.size.map(|nodes| (nodes - 2) as f64) };
        for _ in 0..MOST_STEPS {
            let index =
                inner.contains(place).then(|| place[1] as usize * lattice.size[0] + place[0] as usize)?;
            let square = Some(self.squares[index]).filter(|square| square.last_step_squared > 0.0)?;
            let step = square.inverse.times(minus(warp.eval(lattice.source(place)).ok()?, target));
            place = minus(place, step);
            if squared_length(step) < square.last_step_squared {
                return Some(lattice.source(place));
            }
        }
        None
    }

    /// Steps until each of the first `count` places has a margin that is not negative, or it has taken too many.
    #[inline(always)]
    fn iterate<S: Simd>(&self, simd: S, batch: &mut Batch, count: usize) {
        for _ in 0..MOST_STEPS {
            self.step(simd, batch, count.min(BATCH));
            if !batch.margins[..count].iter().fold(false, |any, &margin| any | (margin < 0.0)) {
                break;
            }
        }
    }

    /// One step from each place, in stages that each run in vector instructions. A margin is positive after a last
    /// step, negative if another may help, and zero or NaN where the table cannot.
    #[inline(always)]
    fn step<S: Simd>(
        &self,
        simd: S,
        Batch { places, targets, margins, are_precise }: &mut Batch,
        count: usize,
    ) {
        let (size, nodes) = (self.nodes.lattice.size, self.nodes.targets.as_flattened());
        let width = size[0];
        let (mut weights, mut corners) = ([[[0.0; BATCH]; 4]; 2], [[0; BATCH]; 2]);
        for axis in 0..2 {
            let last = (size[axis] - 2) as f64;
            for cell in 0..count {
                let place = places[axis][cell];
                let is_inside = (place >= 1.0) & (place < last);
                let corner = if is_inside { place.floor() } else { 1.0 };
                let phase = if is_inside { place - corner } else { f64::NAN };
                corners[axis][cell] = (corner + TWO_TO_52).to_bits() as u32;
                for (tap, weight) in cubic_weights(phase).into_iter().enumerate() {
                    weights[axis][tap][cell] = weight;
                }
            }
        }
        let (mut indices, mut columns) = ([0; BATCH], [[0.0; 8]; BATCH]);
        for cell in 0..count {
            indices[cell] = corners[1][cell] as usize * width + corners[0][cell] as usize;
            let block = &nodes[2 * (indices[cell] - width - 1)..][..6 * width + 8];
            for lane in (0..8).step_by(S::F64_LANES) {
                let mut sum = Pack::<S, 1>::splat(simd, 0.0);
                for (down, weights) in weights[1].iter().enumerate() {
                    let row = Pack::load(simd, &block[2 * down * width + lane..]);
                    sum = row.mul_add(Pack::splat(simd, weights[cell]), sum);
                }
                sum.store(&mut columns[cell][lane..]);
            }
        }
        let mut misses = [[0.0; 2]; BATCH];
        for cell in 0..count {
            misses[cell] = [-targets[0][cell], -targets[1][cell]];
            for (weights, &column) in weights[0].iter().zip(columns[cell].as_chunks().0) {
                misses[cell] = plus_times(misses[cell], weights[cell], column);
            }
        }
        for cell in 0..count {
            let (square, miss) = (&self.squares[indices[cell]], misses[cell]);
            let step = square.inverse.times(miss);
            (0..2).for_each(|axis| places[axis][cell] -= step[axis]);
            margins[cell] = square.last_step_squared - squared_length(step);
            are_precise[cell] = square.is_precise;
        }
    }
}

/// Places in the table and their targets, by axis.
#[derive(Default)]
struct Batch {
    places: [[f64; BATCH]; 2],
    targets: [[f64; BATCH]; 2],
    margins: [f64; BATCH],
    are_precise: [bool; BATCH],
}

impl Batch {
    #[inline(always)]
    fn is_solved(&self, slot: usize) -> bool {
        self.margins[slot] > 0.0 && self.are_precise[slot]
    }
}

struct SolveSome<'a> {
    all: Solve<'a>,
    cells: &'a [[usize; 2]],
}

impl WithSimd for SolveSome<'_> {
    type Output = Vec<usize>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<usize> {
        let Solve { table, centres: [xs, ys], sources } = self.all;
        let (lattice, mut batch, mut open) = (table.nodes.lattice, Batch::default(), Vec::new());
        for cells in self.cells.chunks(BATCH) {
            for (slot, &[column, row]) in cells.iter().enumerate() {
                [batch.places[0][slot], batch.places[1][slot]] =
                    lattice.place(sources[row * xs.len() + column]);
                [batch.targets[0][slot], batch.targets[1][slot]] = [xs[column], ys[row]];
            }
            table.iterate(simd, &mut batch, cells.len());
            for (slot, &[column, row]) in cells.iter().enumerate() {
                if batch.margins[slot] > 0.0 {
                    sources[row * xs.len() + column] =
                        lattice.source([batch.places[0][slot], batch.places[1][slot]]);
                }
                if !batch.is_solved(slot) {
                    open.push(row * xs.len() + column);
                }
            }
        }
        open
    }
}

struct Solve<'a> {
    table: &'a Table,
    centres: &'a [Vec<f64>; 2],
    sources: &'a mut [Point],
}

impl WithSimd for Solve<'_> {
    type Output = Vec<usize>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<usize> {
        let ([xs, ys], mut open) = (self.centres, Vec::new());
        let (lattice, mut batch) = (self.table.nodes.lattice, Batch::default());
        // The mesh errs alike in neighbouring cells, so the correction of the cell above usually saves a step.
        let mut corrections = vec![[0.0; 2]; xs.len()];
        for (row, (sources, &y)) in self.sources.chunks_exact_mut(xs.len()).zip(ys).enumerate() {
            for first in (0..xs.len()).step_by(BATCH) {
                let cells = first..xs.len().min(first + BATCH);
                let (sources, corrections, xs) =
                    (&mut sources[cells.clone()], &mut corrections[cells.clone()], &xs[cells]);
                for (cell, (&source, &correction)) in sources.iter().zip(&*corrections).enumerate() {
                    [batch.places[0][cell], batch.places[1][cell]] =
                        lattice.place(plus_times(source, 1.0, correction));
                    [batch.targets[0][cell], batch.targets[1][cell]] = [xs[cell], y];
                }
                self.table.iterate(simd, &mut batch, xs.len());
                let Batch { places, margins, .. } = &batch;
                for (cell, (source, correction)) in sources.iter_mut().zip(corrections).enumerate() {
                    if margins[cell] > 0.0 {
                        let found = lattice.source([places[0][cell], places[1][cell]]);
                        (*correction, *source) = (minus(found, *source), found);
                    } else {
                        *correction = [0.0; 2];
                    }
                    if !batch.is_solved(cell) && !source[0].is_nan() {
                        open.push(row * self.centres[0].len() + first + cell);
                    }
                }
            }
        }
        open
    }
}

impl Square {
    /// `error` is in target units, and `tolerance` in steps.
    fn new(nodes: &Nodes, [column, row]: [usize; 2], error: f64, tolerance: f64) -> Self {
        let width = nodes.lattice.size[0];
        let block = &nodes.targets[(row - 1) * width + column - 1..][..3 * width + 4];
        let rows = [&block[..4], &block[width..][..4], &block[2 * width..][..4], &block[3 * width..][..4]];
        let along_x = |i: usize, j: usize| minus(rows[j + 1][i + 1], rows[j + 1][i]);
        let along_y = |j: usize, i: usize| minus(rows[j + 1][i + 1], rows[j][i + 1]);
        let mean = |a: Point, b: Point| [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])];
        let slopes = [mean(along_x(1, 0), along_x(1, 1)), mean(along_y(1, 0), along_y(1, 1))];
        let inverse = Matrix::from_columns(slopes[0], slopes[1]).inverse();
        let mut squared_change = 0.0_f64;
        for (along, across) in [(0, 0), (0, 1), (2, 0), (2, 1)] {
            for (edge, slope) in [along_x(along, across), along_y(along, across)].into_iter().zip(slopes) {
                let change = squared_length(inverse.times(minus(edge, slope)));
                squared_change = if change > squared_change { change } else { squared_change };
            }
        }
        // Beside a centre the slope changes more than the nodes show, by a few times the table's error.
        let error = error * inverse.norm();
        let contraction = 2.0 * squared_change.sqrt() + 8.0 * error;
        if contraction <= MOST_CONTRACTION {
            let last_step = (STEP_SHARE * tolerance / contraction).min(LONGEST_LAST_STEP);
            Self {
                inverse,
                last_step_squared: last_step * last_step,
                is_precise: error <= TABLE_SHARE * tolerance,
            }
        } else {
            Self::default()
        }
    }
}

/// Halves the step for as long as that may save more searches on the spline than the nodes cost.
fn cheapest(warp: &Warp, region: Rect, cells: usize, allowed: f64) -> Option<(Lattice, Vec<Patch>)> {
    let all_searches =
        cells as f64 * (PER_SEARCH + PER_TERM_SEARCHED * warp.sources.points().len().min(MOST_TERMS) as f64);
    let (mut best, mut least_cost) = (None, all_searches);
    let mut lattice = Lattice::over(region, region.longer_side() / FEWEST_SQUARES);
    while lattice.len() <= MOST_NODES && PER_NODE * (lattice.len() as f64) < least_cost {
        let patches = bound::patches(warp, lattice, allowed);
        let failing = patches.iter().filter(|patch| patch.error > 0.8 * allowed);
        let failing: usize = failing.map(|patch| patch.squares[0].len() * patch.squares[1].len()).sum();
        let share = failing as f64 / ((lattice.size[0] - 3) * (lattice.size[1] - 3)) as f64;
        let cost = PER_NODE * lattice.len() as f64 + share * POLISH_SHARE * all_searches;
        if cost < least_cost {
            (best, least_cost) = (Some((lattice, patches)), cost);
        }
        lattice = Lattice::over(region, 0.5 * lattice.step);
    }
    best
}
