//! An image in memory.

use ndarray::Axis;

use super::metadata::Metadata;
use super::samples::{Samples, with_samples};

/// A picture, or a raster of values: one array, with what its file says about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Image {
    /// The samples as (row, column, channel), in any order in memory.
    pub samples: Samples,
    /// Their meaning, and their place on the map.
    pub metadata: Metadata,
}

impl Image {
    /// An image of plain bands, from an array of `u8`, `u16`, `i16`, `f32` or `f64` with the axes (row, column,
    /// channel).
    ///
    /// ```
    /// use spline_io::ndarray::{Axis, array};
    ///
    /// let heights = array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]];
    /// let image = spline_io::Image::new(heights.insert_axis(Axis(2)));
    /// assert_eq!(image.shape(), [2, 3, 1]);
    /// ```
    pub fn new(samples: impl Into<Samples>) -> Self {
        Self { samples: samples.into(), metadata: Metadata::default() }
    }

    /// The numbers of rows, columns and channels.
    pub fn shape(&self) -> [usize; 3] {
        with_samples!(&self.samples, |array| array.dim().into())
    }

    /// Turns a photograph as its orientation tag says, without moving a sample in memory. The tag is never written,
    /// so do this before writing one. An image that has a place on the map keeps the rows and columns that its place
    /// refers to.
    pub fn turn_upright(&mut self) {
        let Some(orientation @ 2..=8) =
            self.metadata.orientation.take().filter(|_| self.metadata.georeference.is_empty())
        else {
            return;
        };
        if let (Some(resolution), 5..) = (&mut self.metadata.resolution, orientation) {
            resolution.density.reverse();
        }
        with_samples!(&mut self.samples, |array| {
            if orientation >= 5 {
                array.swap_axes(0, 1);
            }
            if matches!(orientation, 3 | 4 | 7 | 8) {
                array.invert_axis(Axis(0));
            }
            if matches!(orientation, 2 | 3 | 6 | 7) {
                array.invert_axis(Axis(1));
            }
        });
    }
}
