//! Images warped onto a grid, tile by tile.

mod footprint;
mod sampler;

use ndarray::{Array3, ArrayRef3, ArrayView3, ArrayViewMut3, s};
use nubspline::{Channels, Kernel, Sample, Spline};
use spline_core::count::{expect_count, shaped};
use spline_core::{Exec, Threads};
use tps_fastgrid::Grid;

use self::footprint::Footprints;
use self::sampler::Sampler;
use crate::error::Error;
use crate::field::{Field, FieldBuilder};
use crate::geometry::Rect;
use crate::model::Warp;
use crate::tiles::{for_each_tile, zeros};

/// The choices for a [`Warper`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WarperBuilder {
    field: FieldBuilder,
    kernel: Kernel,
    has_alpha: bool,
    adds_alpha: bool,
    no_data: Option<f64>,
    is_unfiltered: bool,
}

/// A plan for warping images of one shape onto one grid. Images are (row, column, channel), with any strides.
///
/// A cell whose source is outside the image holds the no-data value if there is one, and otherwise NaN or,
/// in an integer type, zero. Its alpha is zero. Where the map folds, the part that is not turned
/// over lies on top.
///
/// Results are row-major. An unoptimised build is many times slower: see [the front page](crate#speed).
/// The examples of the methods, and of the builder's, go on from this one.
///
/// ```
/// use tps_warp::{Grid, Warp, Warper, ndarray::array};
///
/// // An image of 4 by 2 pixels of 10 m. The grid covers its right half, and one column beyond.
/// let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
/// let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
/// let warp = Warp::builder().fit(&pixels, &places)?;
/// let image = array![[[1_u8], [2], [3], [4]], [[5], [6], [7], [8]]];
/// let grid = Grid::from_bounds([120.0, 500.0, 150.0, 520.0], 3, 2)?;
/// let plan = Warper::builder().build(&warp, image.shape(), grid)?;
/// assert_eq!(plan.output_shape(), [2, 3, 1]);
/// # Ok::<(), tps_warp::Error>(())
/// ```
#[doc(alias = "gdalwarp", alias = "warpImage")]
#[derive(Clone, Debug)]
pub struct Warper<'a> {
    field: Field<'a>,
    choices: WarperBuilder,
    shape: [usize; 3],
    frame: Rect,
}

impl WarperBuilder {
    /// No cell is sampled further than this from its true source, in the image's pixels. The default is 0.01.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { field: self.field.tolerance(tolerance), ..self }
    }

    /// How the image is interpolated. Degree zero takes the nearest pixel, as maps of classes need. The default is
    /// the uniform cubic B-spline.
    #[doc(alias = "resampling", alias = "interpolation")]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Whether the last channel is opacity, as in [`Channels::LastWithAlpha`]. By default it is not.
    pub fn has_alpha(self, has_alpha: bool) -> Self {
        Self { has_alpha, ..self }
    }

    /// Whether an image without alpha gets it as a further channel: opaque where the source is inside the
    /// image. By default it does not.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let image = array![[[1_u8], [2], [3], [4]], [[5], [6], [7], [8]]];
    /// # let grid = Grid::from_bounds([120.0, 500.0, 150.0, 520.0], 3, 2)?;
    /// let plan = Warper::builder().add_alpha(true).build(&warp, image.shape(), grid)?;
    /// let warped = plan.apply(&image, Threads::All)?;
    /// assert_eq!(warped, array![[[3, 255], [4, 255], [0, 0]], [[7, 255], [8, 255], [0, 0]]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    #[doc(alias = "dstalpha")]
    pub fn add_alpha(self, add_alpha: bool) -> Self {
        Self { adds_alpha: add_alpha, ..self }
    }

    /// A value that marks missing samples in the image and in the result, as in
    /// [`nubspline::SplineBuilder::no_data`].
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let image = array![[[1_u8], [2], [3], [4]], [[5], [6], [7], [8]]];
    /// # let grid = Grid::from_bounds([120.0, 500.0, 150.0, 520.0], 3, 2)?;
    /// let plan = Warper::builder().no_data(99.0).build(&warp, image.shape(), grid)?;
    /// assert_eq!(plan.apply(&image, Threads::All)?, array![[[3], [4], [99]], [[7], [8], [99]]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    #[doc(alias = "nodata", alias = "srcnodata", alias = "dstnodata")]
    pub fn no_data(self, value: impl Into<Option<f64>>) -> Self {
        Self { no_data: value.into().filter(|value| !value.is_nan()), ..self }
    }

    /// Whether a cell that spans 1.5 pixels or more holds their mean, so that fine detail does not alias. It
    /// does by default, unless the kernel's degree is zero. Each cell is judged by the map's slopes at its own place.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// // Each cell covers two by two pixels of this image.
    /// let image = array![[[0_u8], [0], [0], [0]], [[0], [80], [0], [0]]];
    /// let grid = Grid::from_bounds([100.0, 500.0, 140.0, 520.0], 2, 1)?;
    /// let plan = Warper::builder().antialias(true).build(&warp, image.shape(), grid)?;
    /// assert_eq!(plan.apply(&image, Threads::All)?, array![[[20], [0]]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    pub fn antialias(self, antialias: bool) -> Self {
        Self { is_unfiltered: !antialias, ..self }
    }

    /// Plans the work for images of `shape`: rows, columns and channels.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let image = array![[[1_u8], [2], [3], [4]], [[5], [6], [7], [8]]];
    /// # let grid = Grid::from_bounds([120.0, 500.0, 150.0, 520.0], 3, 2)?;
    /// let plan = Warper::builder().kernel(Kernel::uniform(0)?).tolerance(0.1).build(&warp, &[2, 4, 3], grid)?;
    /// assert_eq!(plan.output_shape(), [2, 3, 3]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::WrongShape`] unless `shape` has three lengths, [`Error::Image`] if one is zero, and those of
    /// [`FieldBuilder::build`].
    pub fn build<'a>(&self, warp: &'a Warp, shape: &[usize], grid: Grid) -> Result<Warper<'a>, Error> {
        expect_count("axes of the image", 3, shape.len())?;
        if let Some(axis) = shape.iter().position(|&len| len == 0) {
            return Err(nubspline::Error::Empty { axis }.into());
        }
        let frame = Rect { min: [0.0; 2], max: [shape[1] as f64, shape[0] as f64] };
        let field = self.field.build_for_image(warp, grid, frame)?;
        let choices = Self { adds_alpha: self.adds_alpha && !self.has_alpha, ..self.clone() };
        Ok(Warper { field, choices, shape: [shape[0], shape[1], shape[2]], frame })
    }
}

impl Warper<'_> {
    /// Starts a plan, with a cubic kernel and a tolerance of 0.01 pixels.
    pub fn builder() -> WarperBuilder {
        WarperBuilder::default()
    }

    /// The rows, columns and channels of the whole result.
    pub fn output_shape(&self) -> [usize; 3] {
        let grid = self.field.grid();
        [grid.height(), grid.width(), self.shape[2] + usize::from(self.choices.adds_alpha)]
    }

    /// The whole warped image, as a row-major array.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let image = array![[[1_u8], [2], [3], [4]], [[5], [6], [7], [8]]];
    /// # let grid = Grid::from_bounds([120.0, 500.0, 150.0, 520.0], 3, 2)?;
    /// # let plan = Warper::builder().build(&warp, image.shape(), grid)?;
    /// assert_eq!(plan.apply(&image, Threads::All)?, array![[[3], [4], [0]], [[7], [8], [0]]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::WrongShape`] if `image` is not of the plan's shape, [`Error::Image`] if it cannot be
    /// interpolated, [`Error::Grid`] or [`Error::Spline`] if the spline cannot be evaluated,
    /// [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn apply<'a, T: Sample>(
        &self,
        image: &ArrayRef3<T>,
        exec: impl Into<Exec<'a>>,
    ) -> Result<Array3<T>, Error> {
        let mut warped = zeros(self.output_shape())?;
        self.apply_into(image, 0, 0, warped.view_mut(), exec)?;
        Ok(warped)
    }

    /// Fills `out` with the window whose first cell is at `column` and `row`. A cell gets the same bits
    /// whatever the window and the threads. Each thread's scratch does not grow with the image or the grid.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let image = array![[[1_u8], [2], [3], [4]], [[5], [6], [7], [8]]];
    /// # let grid = Grid::from_bounds([120.0, 500.0, 150.0, 520.0], 3, 2)?;
    /// # let plan = Warper::builder().build(&warp, image.shape(), grid)?;
    /// let mut second_row = Array3::zeros((1, 3, 1));
    /// plan.apply_into(&image, 0, 1, second_row.view_mut(), Threads::All)?;
    /// assert_eq!(second_row, array![[[7], [8], [0]]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`apply`](Self::apply), [`Error::WrongShape`] unless `out` has the result's channels, and
    /// [`Error::WindowOutside`] if it sticks out of the grid.
    pub fn apply_into<'a, T: Sample>(
        &self,
        image: &ArrayRef3<T>,
        column: usize,
        row: usize,
        out: ArrayViewMut3<'_, T>,
        exec: impl Into<Exec<'a>>,
    ) -> Result<(), Error> {
        self.fill(image.view(), [column, row], out, exec.into())
    }

    /// The whole warped image, from and into plain slices. Both are row-major, so channels are interleaved.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let image = array![[[1_u8], [2], [3], [4]], [[5], [6], [7], [8]]];
    /// # let grid = Grid::from_bounds([120.0, 500.0, 150.0, 520.0], 3, 2)?;
    /// # let plan = Warper::builder().build(&warp, image.shape(), grid)?;
    /// let mut warped = [0_u8; 6];
    /// plan.apply_into_slice(&[1, 2, 3, 4, 5, 6, 7, 8], &mut warped, Threads::All)?;
    /// assert_eq!(warped, [3, 4, 0, 7, 8, 0]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`apply`](Self::apply), and [`Error::WrongShape`] unless each slice fills its shape exactly.
    pub fn apply_into_slice<'a, T: Sample>(
        &self,
        image: &[T],
        out: &mut [T],
        exec: impl Into<Exec<'a>>,
    ) -> Result<(), Error> {
        let len = self.shape.iter().fold(1_usize, |len, &side| len.saturating_mul(side));
        expect_count("numbers in the image", len, image.len())?;
        let image = ArrayView3::from_shape(self.shape, image).expect("the length fits the shape");
        self.fill(image, [0, 0], shaped(out, self.output_shape())?, exec.into())
    }

    fn fill<T: Sample>(
        &self,
        image: ArrayView3<'_, T>,
        first: [usize; 2],
        out: ArrayViewMut3<'_, T>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        let names = ["rows in the image", "columns in the image", "channels in the image"];
        (0..3).try_for_each(|axis| expect_count(names[axis], self.shape[axis], image.shape()[axis]))?;
        let channels = self.output_shape()[2];
        expect_count("channels in the result", channels, out.dim().2)?;

        let WarperBuilder { ref kernel, has_alpha, adds_alpha, no_data, is_unfiltered, .. } = self.choices;
        let alone = Exec::from(Threads::One).instruction_set(exec.simd());
        let meaning = if has_alpha { Channels::LastWithAlpha } else { Channels::Last };
        let spline = Spline::builder().kernel(kernel.clone()).channels(meaning).no_data(no_data).exec(alone);
        let sampler = Sampler {
            image,
            frame: self.frame,
            spline,
            footprints: (!is_unfiltered && kernel.degree() > 0)
                .then(|| Footprints { mesh: &self.field.mesh, cell: self.field.grid().cell() }),
            tolerance: self.field.tolerance(),
            has_alpha,
            adds_alpha,
            no_data,
            exec: alone,
        };
        for_each_tile(self.field.grid(), first, out, &exec, |tile, mut out| {
            let cells = sampler.tile(&self.field.solve(tile, &exec)?, tile.size)?;
            let cells = ArrayView3::from_shape((tile.size[1], tile.size[0], channels), &cells);
            let [columns, rows] = tile.wanted.clone();
            let cells = cells.expect("a tile has all its cells").slice_move(s![rows, columns, ..]);
            for (mut to, from) in out.outer_iter_mut().zip(cells.outer_iter()) {
                match (to.as_slice_mut(), from.as_slice()) {
                    (Some(to), Some(from)) => to.copy_from_slice(from),
                    _ => to.assign(&from),
                }
            }
            Ok(())
        })
    }
}
