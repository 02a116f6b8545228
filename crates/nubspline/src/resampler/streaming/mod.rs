//! Scales an image of bytes or of `f32`s with its channels interleaved, and without a plane of coefficients.
//!
//! Along each axis the prefilter runs on the smaller of the two sizes, so a sample meets only the kernel's own taps.

mod across;
mod axis;
mod format;
mod means;
mod plan;
mod ring;
mod tile;

use ndarray::{ArrayView2, ArrayView4, ArrayViewMut2, ArrayViewMut4, Axis};
use spline_core::{Cancelled, Exec};

use self::format::{Bytes, Floats, Format, GROUP};
pub use self::plan::Streaming;
use self::tile::Tile;
use crate::engine::{Cpu, Pool, with_lanes};

/// A tile's width in pixels at the smaller and at the larger of its two sizes, when enlarging and when shrinking, which has
/// wider margins. Then its height at the smaller size. Its scratch memory about fits the second cache.
const TILE_WIDTHS: [[usize; 2]; 2] = [[512, 2048], [1024, 4096]];
const TILE_HEIGHT: usize = 512;
const ROWS_PER_COPY: usize = 128;
/// A tile is at least this many margins wide.
const MARGINS_PER_TILE: usize = 8;

type Images<'a, 'b, T> = (ArrayView2<'a, T>, ArrayViewMut2<'b, T>);

/// Both as rows of samples. They must be row-major.
pub fn as_rows<'a, 'b, T>(
    image: &ArrayView4<'a, T>,
    result: &'b mut ArrayViewMut4<'_, T>,
) -> Images<'a, 'b, T> {
    let shape = |(_, rows, columns, channels): (usize, usize, usize, usize)| (rows, columns * channels);
    let (from, to) = (shape(image.dim()), shape(result.dim()));
    let images = image.into_shape_with_order(from).ok().zip(result.view_mut().into_shape_with_order(to).ok());
    images.expect("both are row-major")
}

impl Streaming {
    /// A tile's width and height in the result.
    fn tile_size(&self) -> [usize; 2] {
        let Self { down, across, .. } = self;
        let [narrow, wide] = TILE_WIDTHS[usize::from(across.shrinks)];
        let strips =
            across.from.min(across.to).div_ceil(narrow).max(across.from.max(across.to).div_ceil(wide));
        let width = across.to.div_ceil(strips).max(MARGINS_PER_TILE * across.margin).next_multiple_of(GROUP);
        [width, down.to.div_ceil(down.from.min(down.to).div_ceil(TILE_HEIGHT))]
    }

    /// Rows of tiles, with a tile for each thread.
    pub fn band_height(&self, threads: usize) -> usize {
        let [width, height] = self.tile_size();
        height * threads.div_ceil(self.across.to.div_ceil(width))
    }

    /// Fills the result's rows from `top` on.
    pub fn run_bytes(&self, images: Images<'_, '_, u8>, top: usize, exec: Exec<'_>) -> Result<(), Cancelled> {
        match (self.has_alpha, self.channels) {
            (true, 2) => self.run::<Bytes<2>, 2, 4>(images, top, exec),
            (true, _) => self.run::<Bytes<4>, 1, 4>(images, top, exec),
            (false, _) => self.run_opaque::<Bytes<0>>(images, top, exec),
        }
    }

    /// The samples must be finite, and far from overflowing.
    pub fn run_floats(
        &self,
        images: Images<'_, '_, f32>,
        top: usize,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        self.run_opaque::<Floats>(images, top, exec)
    }

    fn run_opaque<F: Format>(
        &self,
        images: Images<'_, '_, F::Sample>,
        top: usize,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        match self.channels {
            _ if self.down.from == self.down.to && self.across.from == self.across.to => {
                let (image, mut result) = (images.0.split_at(Axis(0), top).1, images.1);
                let image = image.split_at(Axis(0), result.nrows()).0;
                let bands = image.axis_chunks_iter(Axis(0), ROWS_PER_COPY);
                let bands = bands.zip(result.axis_chunks_iter_mut(Axis(0), ROWS_PER_COPY));
                exec.for_each(bands, |(from, mut to)| to.assign(&from))
            }
            1 => self.run::<F, 4, 4>(images, top, exec),
            2 => self.run::<F, 2, 4>(images, top, exec),
            3 => self.run::<F, 1, 3>(images, top, exec),
            _ => self.run::<F, 1, 4>(images, top, exec),
        }
    }

    fn run<F: Format, const PARTS: usize, const N: usize>(
        &self,
        (image, mut result): Images<'_, '_, F::Sample>,
        first_row: usize,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        let ([width, height], channels) = (self.tile_size(), self.channels);
        let mut bands: Vec<_> = result.axis_chunks_iter_mut(Axis(0), height).collect();
        let mut tiles = Vec::new();
        for (top, band) in (first_row..).step_by(height).zip(&mut bands) {
            let parts = band.axis_chunks_iter_mut(Axis(1), width * channels);
            tiles.extend((0..).step_by(width).zip(parts).map(|(left, part)| (top, left, part)));
        }
        // Threads side by side would both wait for the same fresh pages.
        let threads = exec.thread_count();
        tiles.sort_by_key(|&(top, left, _)| (top / height / threads, left));
        let (cpu, pool) = (Cpu::of(&exec), Pool::new());
        exec.for_each(tiles.into_iter(), |(top, left, part)| {
            let (rows, columns) = (top..top + part.nrows(), left..left + part.ncols() / channels);
            let image = image.view();
            with_lanes!(cpu, |lanes| Tile::<_, F, PARTS, N> { lanes, plan: self, image, rows, columns }
                .fill(part, &pool))
        })
    }
}
