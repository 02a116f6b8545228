//! Where the inverse is smooth, only one cell in sixteen is solved, and the others are interpolated by cubics.
//!
//! Away from the control points the inverse is analytic, so the fourth differences of the solved cells tell the cubics'
//! error. Blocks where they are too large, and those beside a control point, only get a good guess from this.

use spline_core::simd::{InstructionSet, Simd, WithSimd};
use spline_core::sweep;
use tps_fastgrid::Grid;

use super::bound::cubic_weights;
use crate::error::Error;
use crate::geometry::{Point, Rect, length, plus_times};
use crate::mesh::pairs;
use crate::model::Warp;
use crate::tiles::Tile;

/// Cells from one node to the next, which is the side of a block.
pub const STRIDE: usize = 4;
/// With nodes further apart in pixels, a tighter tolerance or fewer cells, too few blocks would pass.
const WIDEST_SPACING: f64 = 6.5;
const TIGHTEST_TOLERANCE: f64 = 2e-3;
const SHORTEST_SIDE: usize = 8 * STRIDE;
/// In blocks, round a control point.
const CLEARANCE: f64 = 2.0;
/// A cubic errs by 3/128 of the fourth difference. With a margin of four, that may be a tenth of the tolerance.
const DIFFERENCE_PER_TOLERANCE: f64 = 0.1 / (4.0 * 3.0 / 128.0);
/// In spacings. Above it, the nodes may lie on different sheets of a fold.
const ROUGHEST_GUESS: f64 = 0.25;

#[derive(Clone, Copy, PartialEq)]
pub enum Block {
    Done,
    Guessed,
    Unknown,
}

/// Every fourth cell of a tile each way, from one before its first to two past its last block.
pub struct Sparse {
    pub nodes: Tile,
    /// Between them, in source units, where the map stretches as usual.
    pub spacing: f64,
}

impl Sparse {
    pub fn over(tile: &Tile, grid: Grid, warp: &Warp, tolerance: f64) -> Option<Self> {
        let (cell, centre) =
            (grid.cell().map(|step| step * STRIDE as f64), grid.centre(tile.first[0], tile.first[1]));
        let spacing = cell[0].abs().max(cell[1].abs()) / warp.resolution();
        let [width, height] = tile.size.map(|side| side.div_ceil(STRIDE) + 3);
        let nodes =
            Grid::new([0, 1].map(|axis| centre[axis] - 1.5 * cell[axis]), cell, width, height).ok()?;
        (spacing <= WIDEST_SPACING
            && tolerance >= TIGHTEST_TOLERANCE
            && tile.size.iter().all(|&side| side >= SHORTEST_SIDE))
        .then(|| Self { nodes: Tile::whole(nodes), spacing })
    }

    pub fn blocks(&self) -> [usize; 2] {
        self.nodes.size.map(|nodes| nodes - 3)
    }

    /// What interpolating the nodes' `sources` gives for each block, row by row.
    pub fn judge(&self, warp: &Warp, sources: &[Point], tolerance: f64) -> Result<Vec<Block>, Error> {
        let ([width, height], blocks) = (self.nodes.size, self.blocks());
        let mut differences = Vec::with_capacity(sources.len());
        for row in 0..height {
            for column in 0..width {
                let across = fourth_difference(sources, row * width + column.clamp(2, width - 3), 1);
                let down = fourth_difference(sources, row.clamp(2, height - 3) * width + column, width);
                differences.push(across + down);
            }
        }
        let (rough, smooth) = (ROUGHEST_GUESS * self.spacing, DIFFERENCE_PER_TOLERANCE * tolerance);
        let mut verdicts = Vec::with_capacity(blocks[0] * blocks[1]);
        for row in 0..blocks[1] {
            for first in row * width..row * width + blocks[0] {
                let (mut is_known, mut is_smooth) = (true, true);
                for corner in [0, 1, width, width + 1] {
                    let difference = differences[first + width + 1 + corner];
                    // The differences do not reach the outer corners of the cubics' nodes.
                    is_known &= difference <= rough && !sources[first + 3 * corner][0].is_nan();
                    is_smooth &= difference <= smooth;
                }
                verdicts.push(match (is_known, is_smooth) {
                    (true, true) => Block::Done,
                    (true, false) => Block::Guessed,
                    (false, _) => Block::Unknown,
                });
            }
        }

        let (near, points) =
            (Rect::around_all(sources).padded((CLEARANCE + 1.0) * self.spacing), warp.sources.points());
        for point in points.iter().copied().filter(|&point| near.contains(point)) {
            let place = self.nodes.locate(warp.eval(point)?).map(|node| node - 1.0);
            let spans = [0, 1].map(|axis| {
                (place[axis] - CLEARANCE) as usize..blocks[axis].min((place[axis] + CLEARANCE + 1.0) as usize)
            });
            for [column, row] in pairs(&spans) {
                let verdict = &mut verdicts[row * blocks[0] + column];
                *verdict = if *verdict == Block::Done { Block::Guessed } else { *verdict };
            }
        }
        Ok(verdicts)
    }

    /// All the cells of a tile of `size`, row by row.
    pub fn interpolate(&self, sources: &[Point], size: [usize; 2], set: InstructionSet) -> Vec<Point> {
        set.run(Interpolate { sources, width: self.nodes.size[0], size })
    }
}

#[inline(always)]
fn fourth_difference(sources: &[Point], middle: usize, step: usize) -> f64 {
    let outer = plus_times(sources[middle - 2 * step], 1.0, sources[middle + 2 * step]);
    let inner = plus_times(sources[middle - step], 1.0, sources[middle + step]);
    length(plus_times(plus_times(outer, -4.0, inner), 6.0, sources[middle]))
}

struct Interpolate<'a> {
    /// Of the nodes, in rows of `width`.
    sources: &'a [Point],
    width: usize,
    size: [usize; 2],
}

impl WithSimd for Interpolate<'_> {
    type Output = Vec<Point>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Point> {
        let Self { sources, width, size: [columns, rows] } = self;
        let weights: [[f64; 4]; STRIDE] =
            std::array::from_fn(|phase| cubic_weights(phase as f64 / STRIDE as f64));
        let (mut cells, mut line) = (Vec::with_capacity(columns * rows), vec![[0.0; 2]; width]);
        // The last four rows of nodes, each filled in across.
        let mut filled = [(); 4].map(|()| vec![[0.0; 2]; STRIDE * (width - 3)]);
        let mut row = filled[0].clone();
        for (index, nodes) in sources.chunks_exact(width).enumerate() {
            filled.rotate_left(1);
            for (phase, &weights) in weights.iter().enumerate() {
                mix(simd, weights, [nodes, &nodes[1..], &nodes[2..], &nodes[3..]], &mut line[..width - 3]);
                for (block, &point) in filled[3].as_chunks_mut::<STRIDE>().0.iter_mut().zip(&line) {
                    block[phase] = point;
                }
            }
            for &weights in weights.iter().take(if index < 3 { 0 } else { rows - STRIDE * (index - 3) }) {
                mix(simd, weights, [&filled[0], &filled[1], &filled[2], &filled[3]], &mut row);
                cells.extend_from_slice(&row[..columns]);
            }
        }
        cells
    }
}

#[inline(always)]
fn mix<S: Simd>(simd: S, [p, q, r, s]: [f64; 4], [a, b, c, d]: [&[Point]; 4], out: &mut [Point]) {
    let (out, [a, b, c, d]) =
        (out.as_flattened_mut(), [a.as_flattened(), b.as_flattened(), c.as_flattened(), d.as_flattened()]);
    sweep!(simd, out.len(), |span| {
        let sum = span.load(b).mul_add(span.splat(q), span.load(a) * p);
        span.store(span.load(d).mul_add(span.splat(s), span.load(c).mul_add(span.splat(r), sum)), out)
    });
}
