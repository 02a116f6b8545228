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
/// A tile is at least this many margins wide.
const MARGINS_PER_TILE: usize = 8;

type Images<'a, 'b, T> = (ArrayView2<'a, T>, ArrayViewMut2<'b, T>);

/// Both as rows of samples, if they are row-major.
pub fn as_rows<'a, 'b, T>(
    image: &ArrayView4<'a, T>,
    result: &'b mut ArrayViewMut4<'_, T>,
) -> Option<Images<'a, 'b, T>> {
    let shape = |(_, rows, columns, channels): (usize, usize, usize, usize)| (rows, columns * channels);
    let image = ArrayView2::from_shape(shape(image.dim()), image.to_slice()?).ok()?;
    Some((image, ArrayViewMut2::from_shape(shape(result.dim()), result.as_slice_mut()?).ok()?))
}

impl Streaming {
    pub fn run_bytes(&self, images: Images<'_, '_, u8>, exec: Exec<'_>) -> Result<(), Cancelled> {
        match (self.has_alpha, self.channels) {
            (true, 2) => self.run::<Bytes<2>, 2, 4>(images, exec),
            (true, _) => self.run::<Bytes<4>, 1, 4>(images, exec),
            (false, _) => self.run_opaque::<Bytes<0>>(images, exec),
        }
    }

    /// The samples must be finite, and far from overflowing.
    pub fn run_floats(&self, images: Images<'_, '_, f32>, exec: Exec<'_>) -> Result<(), Cancelled> {
        self.run_opaque::<Floats>(images, exec)
    }

    fn run_opaque<F: Format>(
        &self,
        images: Images<'_, '_, F::Sample>,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        match self.channels {
            _ if images.0.dim() == images.1.dim() => {
                let (image, mut result) = images;
                let bands = image.axis_chunks_iter(Axis(0), TILE_HEIGHT);
                let bands = bands.zip(result.axis_chunks_iter_mut(Axis(0), TILE_HEIGHT));
                exec.for_each(bands, |(from, mut to)| to.assign(&from))
            }
            1 => self.run::<F, 4, 4>(images, exec),
            2 => self.run::<F, 2, 4>(images, exec),
            3 => self.run::<F, 1, 3>(images, exec),
            _ => self.run::<F, 1, 4>(images, exec),
        }
    }

    fn run<F: Format, const PARTS: usize, const N: usize>(
        &self,
        (image, mut result): Images<'_, '_, F::Sample>,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        let Self { down, across, channels, .. } = self;
        let [narrow, wide] = TILE_WIDTHS[usize::from(across.shrinks)];
        let strips =
            across.from.min(across.to).div_ceil(narrow).max(across.from.max(across.to).div_ceil(wide));
        let width = across.to.div_ceil(strips).max(MARGINS_PER_TILE * across.margin).next_multiple_of(GROUP);
        let height = down.to.div_ceil(down.from.min(down.to).div_ceil(TILE_HEIGHT));
        let mut bands: Vec<_> = result.axis_chunks_iter_mut(Axis(0), height).collect();
        let mut tiles = Vec::new();
        for (top, band) in (0..).step_by(height).zip(&mut bands) {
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
