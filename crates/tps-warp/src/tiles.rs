//! Cuts a window of a grid into tiles, and shares out work that can fail.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;
use ndarray::{Array3, ArrayViewMut3, Axis};
use spline_core::Exec;
use tps_fastgrid::Grid;

use crate::error::Error;
use crate::geometry::Point;

/// Grids are computed in squares of this many cells a side, counted from the first cell. A window costs as
/// much as all the squares that it touches.
pub const TILE_SIDE: usize = 256;

pub struct Tile {
    grid: Grid,
    /// The first column and row.
    pub first: [usize; 2],
    pub size: [usize; 2],
    /// The columns and rows that the window holds, counted from the tile's first.
    pub wanted: [Range<usize>; 2],
}

impl Tile {
    pub fn whole(grid: Grid) -> Self {
        let size = [grid.width(), grid.height()];
        Self { grid, first: [0; 2], size, wanted: size.map(|side| 0..side) }
    }

    pub fn len(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// The coordinates of the cells' centres along one axis.
    pub fn centres(&self, axis: usize) -> Vec<f64> {
        (self.first[axis]..).take(self.size[axis]).map(|cell| self.grid.centre(cell, cell)[axis]).collect()
    }

    /// A target position as a column and a row of the tile, whole at the cells' centres.
    pub fn locate(&self, target: Point) -> Point {
        let (corner, cell) = (self.grid.corner(), self.grid.cell());
        [0, 1].map(|axis| (target[axis] - corner[axis]) / cell[axis] - 0.5 - self.first[axis] as f64)
    }
}

/// Calls `work` with each tile that the window touches, and with its part of `out`. The window starts at
/// the column and row `first`, and `out` is (row, column, channel).
pub fn for_each_tile<T: Send>(
    grid: Grid,
    first: [usize; 2],
    mut out: ArrayViewMut3<'_, T>,
    exec: &Exec<'_>,
    work: impl Fn(&Tile, ArrayViewMut3<'_, T>) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let ((height, width, _), whole) = (out.dim(), [grid.width(), grid.height()]);
    if first[0].saturating_add(width) > whole[0] || first[1].saturating_add(height) > whole[1] {
        let window = [first[0], first[1], width, height];
        return Err(Error::WindowOutside { window, width: whole[0], height: whole[1] });
    }
    let pieces = |axis: usize, len: usize| {
        let (start, end) = (first[axis], first[axis] + len);
        let edges = (start - start % TILE_SIDE..end).step_by(TILE_SIDE).filter(move |_| len > 0);
        edges.map(move |edge| (edge, start.max(edge) - edge..(end - edge).min(TILE_SIDE)))
    };
    let mut tiles = Vec::new();
    for (top, rows) in pieces(1, height) {
        let mut band;
        (band, out) = out.split_at(Axis(0), rows.len());
        for (left, columns) in pieces(0, width) {
            let part;
            (part, band) = band.split_at(Axis(1), columns.len());
            let size = [TILE_SIDE.min(whole[0] - left), TILE_SIDE.min(whole[1] - top)];
            tiles.push((Tile { grid, first: [left, top], size, wanted: [columns, rows.clone()] }, part));
        }
    }
    try_for_each(exec, tiles.into_iter(), |(tile, part)| work(&tile, part))
}

/// The error is that of the first task that fails, whatever the threads.
pub fn try_for_each<I: ExactSizeIterator + Send>(
    exec: &Exec<'_>,
    tasks: I,
    work: impl Fn(I::Item) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let failure = Mutex::new(None::<(usize, Error)>);
    let lock = || failure.lock().unwrap_or_else(PoisonError::into_inner);
    exec.for_each(tasks.enumerate(), |(index, task)| {
        let is_wanted = |failure: &Option<(usize, Error)>| failure.as_ref().is_none_or(|(at, _)| index < *at);
        if !is_wanted(&lock()) {
            return;
        }
        if let Err(error) = work(task) {
            let mut failure = lock();
            if is_wanted(&failure) {
                *failure = Some((index, error));
            }
        }
    })?;
    lock().take().map_or(Ok(()), |(_, error)| Err(error))
}

/// An error in place of an abort.
pub fn zeros<T: Pod>(shape: [usize; 3]) -> Result<Array3<T>, Error> {
    let len = shape.iter().fold(1_usize, |len, &side| len.saturating_mul(side));
    let zeros =
        spline_core::pages::try_zeroed(len).and_then(|zeros| Array3::from_shape_vec(shape, zeros).ok());
    zeros.ok_or(Error::OutOfMemory { bytes: len.saturating_mul(size_of::<T>()) })
}
