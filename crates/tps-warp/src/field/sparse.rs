//! Where the inverse is smooth, only one cell in sixteen is solved, and the others are interpolated by cubics.
//!
//! Away from the control points the inverse is analytic, so the fourth differences of the solved cells tell the cubics'
//! error. Blocks where they are too large, and those beside a control point, only get a good guess from this.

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
        let difference = |middle: usize, step: usize| {
            let [a, b, c] = [sources[middle - 2 * step], sources[middle - step], sources[middle]];
            let outer = plus_times(a, 1.0, sources[middle + 2 * step]);
            length(plus_times(plus_times(outer, -4.0, plus_times(b, 1.0, sources[middle + step])), 6.0, c))
        };
        let at_node = |[column, row]: [usize; 2]| {
            let across = difference(row * width + column.clamp(2, width - 3), 1);
            across + difference(row.clamp(2, height - 3) * width + column, width)
        };
        let differences: Vec<f64> = pairs(&[0..width, 0..height]).map(at_node).collect();
        let judge = |[column, row]: [usize; 2]| {
            let corners =
                [0, 1, width, width + 1].map(|step| differences[(row + 1) * width + column + 1 + step]);
            // The others' differences do not reach the outer corners of the cubics' nodes.
            let are_solved = [0, 3, 3 * width, 3 * width + 3]
                .iter()
                .all(|step| !sources[row * width + column + step][0].is_nan());
            let is_below = |limit: f64| are_solved && corners.iter().all(|&difference| difference <= limit);
            match is_below(ROUGHEST_GUESS * self.spacing) {
                true if is_below(DIFFERENCE_PER_TOLERANCE * tolerance) => Block::Done,
                true => Block::Guessed,
                false => Block::Unknown,
            }
        };
        let mut verdicts: Vec<Block> = pairs(&blocks.map(|count| 0..count)).map(judge).collect();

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
    pub fn interpolate(&self, sources: &[Point], size: [usize; 2]) -> Vec<Point> {
        let weights: [[f64; 4]; STRIDE] =
            std::array::from_fn(|phase| cubic_weights(phase as f64 / STRIDE as f64));
        let mix = |[p, q, r, s]: [f64; 4], [a, b, c, d]: [Point; 4]| {
            [p * a[0] + q * b[0] + r * c[0] + s * d[0], p * a[1] + q * b[1] + r * c[1] + s * d[1]]
        };
        let (width, mut rows) = (STRIDE * self.blocks()[0], Vec::with_capacity(STRIDE * sources.len()));
        for four in sources.chunks_exact(self.nodes.size[0]).flat_map(|row| row.windows(4)) {
            rows.extend(weights.map(|weights| mix(weights, [four[0], four[1], four[2], four[3]])));
        }
        let mut cells = Vec::with_capacity(size[0] * size[1]);
        for row in 0..size[1] {
            let ([a, b, c, d], weights) = (
                [0, 1, 2, 3].map(|tap| &rows[(row / STRIDE + tap) * width..][..size[0]]),
                weights[row % STRIDE],
            );
            cells
                .extend(a.iter().zip(b).zip(c).zip(d).map(|(((&a, &b), &c), &d)| mix(weights, [a, b, c, d])));
        }
        cells
    }
}
