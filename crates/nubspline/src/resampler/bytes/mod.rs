//! Scales an image of bytes with its channels interleaved, and without a plane of coefficients.
//!
//! Along each axis the prefilter runs on the smaller of the two sizes, so an input byte meets only the kernel's own taps.

mod across;
mod axis;
mod down;
mod tile;
mod words;

use ndarray::{ArrayView2, ArrayView4, ArrayViewMut2, ArrayViewMut4, Axis};
use spline_core::{Cancelled, Exec};

use self::axis::AxisPlan;
use self::tile::Tile;
use self::words::GROUP;
use crate::engine::{Cpu, LANES, Pool};
use crate::sample::Layout;
use crate::settings::{Boundary, Channels, Settings};

/// Beyond this ratio of sizes, or on a longer axis, the margins or the weights could outgrow the image.
const LONGEST_STEP: usize = 64;
const LONGEST_AXIS: usize = 1 << 17;
/// A tile is about this many values wide at the larger of its two sizes. Enlarging reads each row of floats several
/// times, and shrinking has wide margins.
const TILE_WIDTHS: [usize; 2] = [2048, 8192];
/// In rows, at the smaller size.
const TILE_HEIGHT: usize = 512;

#[derive(Clone)]
pub struct Bytes {
    down: AxisPlan,
    across: AxisPlan,
    boundary: Boundary,
    channels: usize,
    has_alpha: bool,
}

/// Both as rows of bytes, if they are row-major.
pub fn as_rows<'a, 'b>(
    image: &ArrayView4<'a, u8>,
    result: &'b mut ArrayViewMut4<'_, u8>,
) -> Option<(ArrayView2<'a, u8>, ArrayViewMut2<'b, u8>)> {
    let shape = |(_, rows, columns, channels): (usize, usize, usize, usize)| (rows, columns * channels);
    let image = ArrayView2::from_shape(shape(image.dim()), image.to_slice()?).ok()?;
    Some((image, ArrayViewMut2::from_shape(shape(result.dim()), result.as_slice_mut()?).ok()?))
}

impl Bytes {
    /// `lens` are the result's rows and columns. `None` if the general method has to do it.
    pub fn new(settings: &Settings, input: &Layout, lens: [usize; 2], antialias: bool) -> Option<Self> {
        let (channels, has_alpha) = (input.channels, settings.channels == Channels::LastWithAlpha);
        let suits = |from: usize, to: usize| {
            from.max(to) <= LONGEST_AXIS && from <= if antialias { LONGEST_STEP } else { 1 } * to
        };
        let is_suited = settings.no_data.is_none()
            && settings.boundary != Boundary::Periodic
            && if has_alpha { matches!(channels, 2 | 4) } else { channels <= 4 }
            && input.lens[2] * channels >= GROUP
            && (0..2).all(|axis| suits(input.lens[axis + 1], lens[axis]));
        let plan = |axis: usize| {
            let plan =
                is_suited.then(|| AxisPlan::new(settings, input.lens[axis + 1], lens[axis], antialias));
            plan.flatten().filter(|plan| 2 * plan.margin <= LANES)
        };
        Some(Self { down: plan(0)?, across: plan(1)?, boundary: settings.boundary, channels, has_alpha })
    }

    pub fn run(
        &self,
        image: ArrayView2<'_, u8>,
        mut result: ArrayViewMut2<'_, u8>,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        let Self { down, across, boundary, channels, .. } = self;
        let strips =
            (across.from.max(across.to) * channels).div_ceil(TILE_WIDTHS[usize::from(across.shrinks)]);
        let width = across.to.div_ceil(strips).max(8 * across.margin).next_multiple_of(LANES);
        let height = down.to.div_ceil(down.from.min(down.to).div_ceil(TILE_HEIGHT));
        let mut bands: Vec<_> = result.axis_chunks_iter_mut(Axis(0), height).collect();
        let mut tiles = Vec::new();
        for (top, band) in (0..).step_by(height).zip(&mut bands) {
            let parts = band.axis_chunks_iter_mut(Axis(1), width * channels);
            tiles.extend((0..).step_by(width).zip(parts).map(|(left, part)| (top, left, part)));
        }
        let (cpu, pool) = (Cpu::of(&exec), Pool::new());
        exec.for_each(tiles.into_iter(), |(top, left, part)| {
            let (rows, columns) = (top..top + part.nrows(), left..left + part.ncols() / channels);
            macro_rules! fill {
                ($channels:literal, $pixel:literal) => {
                    Tile::<$channels, $pixel> {
                        down,
                        across,
                        boundary: *boundary,
                        image: image.view(),
                        rows,
                        columns,
                        cpu,
                    }
                    .fill(part, &pool)
                };
            }
            match (channels, self.has_alpha) {
                (1, _) => fill!(1, 0),
                (2, false) => fill!(2, 0),
                (2, true) => fill!(2, 2),
                (3, _) => fill!(3, 0),
                (_, false) => fill!(4, 0),
                (_, true) => fill!(4, 4),
            }
        })
    }
}
