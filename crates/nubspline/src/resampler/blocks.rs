//! How a result is cut into blocks, and a block into the bands that threads share.

use std::ops::Range;

use spline_core::{Cancelled, Exec};

use crate::engine::LANES;
use crate::sample::Target;

/// The side of a window, by the number of dimensions.
const WINDOW_SIDES: [usize; 3] = [1 << 16, 768, 160];
/// A window is at least this many margins long, so that little is filtered twice.
const MARGINS_PER_WINDOW: usize = 8;
const COLUMNS_PER_TASK: usize = 8192;

pub type Block = [Range<usize>; 3];

/// How long a window should be, if it needs `margin` more at each end.
pub fn window_side(dimensions: usize, margin: usize) -> usize {
    WINDOW_SIDES[dimensions - 1].max(MARGINS_PER_WINDOW * margin)
}

/// `len` in about `count` equal parts, each a multiple of the lanes if it is long.
pub fn cut(len: usize, count: usize) -> Vec<Range<usize>> {
    let part = len.div_ceil(count.max(1));
    let part = if part > 4 * LANES { part.next_multiple_of(LANES) } else { part };
    (0..len).step_by(part).map(|first| first..len.min(first + part)).collect()
}

/// Each block of a result, with the number of its cut along each axis.
pub fn split<'a>(result: Target<'a>, cuts: &[Vec<Range<usize>>; 3]) -> Vec<([usize; 3], Target<'a>)> {
    let (parts, mut blocks) =
        (|whole: Target<'a>, axis: usize| whole.parts(axis, cuts[axis][0].len()).enumerate(), Vec::new());
    for (z, (_, slices)) in parts(result, 0) {
        for (y, (_, rows)) in parts(slices, 1) {
            blocks.extend(parts(rows, 2).map(|(x, (_, block))| ([z, y, x], block)));
        }
    }
    blocks
}

/// Shares out a block in bands of one slice and up to [`LANES`] rows, each with its first index in the block.
pub fn for_each_band(
    block: Target<'_>,
    exec: Exec<'_>,
    work: impl Fn([usize; 3], Target<'_>) + Sync,
) -> Result<(), Cancelled> {
    let mut bands = Vec::new();
    for (z, slice) in block.parts(0, 1) {
        for (y, rows) in slice.parts(1, LANES) {
            bands.extend(rows.parts(2, COLUMNS_PER_TASK).map(|(x, band)| ([z, y, x], band)));
        }
    }
    exec.for_each(bands.into_iter(), |(first, band)| work(first, band))
}
