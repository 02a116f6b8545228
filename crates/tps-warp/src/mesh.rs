//! The map as flat triangles: a rough picture of all of it, folds included.

use std::ops::Range;

use spline_core::Exec;

use crate::error::Error;
use crate::geometry::{Matrix, Point, Rect, minus, plus_times};
use crate::model::Warp;
use crate::nodes::{Lattice, Nodes};

/// Squares along the longer side: four for each gap between control points, within these limits.
const SQUARES: [f64; 2] = [128.0, 1024.0];
/// Of the nodes, in steps.
const ACCURACY: f64 = 1e-3;
const BLOCK_SIDE: usize = 8;

#[derive(Clone, Debug)]
pub struct Mesh {
    pub nodes: Nodes,
    /// 1 if most of the area keeps its orientation, and −1 if it is mirrored.
    pub orientation: f64,
    blocks: Vec<Block>,
}

/// Some columns and rows of squares, and the box of their targets.
#[derive(Clone, Debug)]
struct Block {
    squares: [Range<usize>; 2],
    bounds: Rect,
}

pub struct Triangle {
    /// The source of the first corner. The other two lie `leg` further along x and along y.
    pub source: Point,
    pub leg: f64,
    pub targets: [Point; 3],
}

impl Triangle {
    pub fn determinant(&self) -> f64 {
        let [corner, along_x, along_y] = self.targets;
        Matrix::from_columns(minus(along_x, corner), minus(along_y, corner)).determinant() / self.leg.powi(2)
    }
}

impl Mesh {
    /// It reaches at least one square beyond `region`.
    pub fn new(warp: &Warp, region: Rect, exec: Exec<'_>) -> Result<Self, Error> {
        let squares = (4.0 * (warp.sources.points().len() as f64).sqrt()).clamp(SQUARES[0], SQUARES[1]);
        let lattice = Lattice::over(region, region.longer_side() / squares.round());
        let nodes = Nodes::new(warp, lattice, ACCURACY * lattice.step * warp.resolution(), exec)?;
        let spans = |axis: usize| {
            let count = lattice.size[axis] - 1;
            (0..count).step_by(BLOCK_SIDE).map(move |first| first..count.min(first + BLOCK_SIDE))
        };
        let block = |columns: Range<usize>, rows: Range<usize>| {
            let corners = pairs(&[columns.start..columns.end + 1, rows.start..rows.end + 1]);
            let bounds = Rect::around(corners.map(|[column, row]| nodes.at(column, row)));
            Block { squares: [columns, rows], bounds }
        };
        let blocks =
            spans(1).flat_map(|rows| spans(0).map(move |columns| block(columns, rows.clone()))).collect();
        let mut mesh = Self { nodes, orientation: 1.0, blocks };
        let area: f64 =
            mesh.squares().flat_map(|square| mesh.halves(square)).map(|half| half.determinant()).sum();
        mesh.orientation = area.signum();
        Ok(mesh)
    }

    /// The column and row of each, row by row.
    pub fn squares(&self) -> impl Iterator<Item = [usize; 2]> {
        pairs(&self.nodes.lattice.size.map(|nodes| 0..nodes - 1))
    }

    pub fn halves(&self, [column, row]: [usize; 2]) -> [Triangle; 2] {
        let (lattice, at) = (self.nodes.lattice, |right, down| self.nodes.at(column + right, row + down));
        let source = lattice.source([column as f64, row as f64]);
        [
            Triangle { source, leg: lattice.step, targets: [at(0, 0), at(1, 0), at(0, 1)] },
            Triangle {
                source: plus_times(source, lattice.step, [1.0; 2]),
                leg: -lattice.step,
                targets: [at(1, 1), at(0, 1), at(1, 0)],
            },
        ]
    }

    /// All that meet a box of targets, and some more.
    pub fn triangles_near(&self, bounds: Rect) -> impl Iterator<Item = Triangle> {
        let blocks = self.blocks.iter().filter(move |block| block.bounds.meets(bounds));
        blocks.flat_map(|block| pairs(&block.squares)).flat_map(|square| self.halves(square))
    }

    /// The square that holds `source`, or the nearest one.
    #[inline]
    pub fn square_at(&self, source: Point) -> [usize; 2] {
        let (lattice, place) = (self.nodes.lattice, self.nodes.lattice.place(source));
        [0, 1].map(|axis| (place[axis] as u32 as usize).min(lattice.size[axis] - 2))
    }

    /// The mean derivatives of the map over a square.
    pub fn jacobian(&self, [column, row]: [usize; 2]) -> Matrix {
        let at = |right: usize, down: usize| self.nodes.at(column + right, row + down);
        let (diagonal, other) = (minus(at(1, 1), at(0, 0)), minus(at(1, 0), at(0, 1)));
        let slope =
            |sign: f64| plus_times(diagonal, sign, other).map(|rise| 0.5 * rise / self.nodes.lattice.step);
        Matrix::from_columns(slope(1.0), slope(-1.0))
    }
}

/// Each column with each row, row by row.
pub fn pairs([columns, rows]: &[Range<usize>; 2]) -> impl Iterator<Item = [usize; 2]> + use<> {
    let columns = columns.clone();
    rows.clone().flat_map(move |row| columns.clone().map(move |column| [column, row]))
}
