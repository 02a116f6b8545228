use ndarray::{Array2, ArrayView2, ArrayViewMut2, aview_mut2};
use spline_core::count::shaped;
use spline_core::{AsRows, Exec, Threads};
use tps::Tps;

use crate::control_points::{ControlPoints, PointSet};
use crate::error::{Error, Side, check_points};
use crate::geometry::{Matrix, Point, Rect, length, point_at};

/// How finely [`Warp::bounds`] follows each edge, and the inside, which a fold can turn outwards.
const OUTLINE_PIECES: usize = 512;
const INNER_PIECES: usize = 32;

/// A smooth map of the plane, from source to target positions.
///
/// For an image, a source position is (pixel, line), as in GDAL: (0, 0) is the image's top left corner, and
/// (0.5, 0.5) the centre of its first pixel.
///
/// Results are row-major. An unoptimised build is many times slower: see [the front page](crate#speed).
/// The examples of the methods go on from this one.
///
/// ```
/// use tps_warp::Warp;
///
/// // An image of 4 by 2 pixels of 10 m, with north up.
/// let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
/// let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
/// let warp = Warp::builder().fit(&pixels, &places)?;
/// assert!(warp.is_mirrored() && (warp.resolution() - 10.0).abs() < 1e-12);
/// # Ok::<(), tps_warp::Error>(())
/// ```
///
/// With the `serde` feature it can be saved. The form has a format version, and loading checks the control points
/// as a fit does. Results keep their bits if the format keeps those of an `f64`, for which `serde_json` needs its
/// feature `float_roundtrip`.
///
/// ```
/// # #[cfg(feature = "serde")] {
/// # use tps_warp::ndarray::{Array2, Array3, array};
/// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
/// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
/// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
/// # let warp = Warp::builder().fit(&pixels, &places)?;
/// let loaded: Warp = serde_json::from_str(&serde_json::to_string(&warp)?)?;
/// assert_eq!(loaded.eval([1.0, 1.5])?, warp.eval([1.0, 1.5])?);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "ThinPlateSplineShapeTransformer", alias = "GDALCreateTPSTransformer", alias = "georeference")]
#[derive(Clone, Debug)]
pub struct Warp {
    spline: Tps,
    pub(crate) sources: PointSet,
    pub(crate) targets: PointSet,
    resolution: f64,
    is_mirrored: bool,
    /// The root of the sum of the squared weights.
    weight_size: f64,
}

impl Warp {
    pub(crate) fn new(spline: Tps, controls: ControlPoints) -> Self {
        let ControlPoints { sources, targets, resolution, is_mirrored, .. } = controls;
        let weight_size = spline.expansion().weights().fold(0.0, |sum, weight| sum + weight * weight).sqrt();
        Self { spline, sources, targets, resolution, is_mirrored, weight_size }
    }

    /// The spline itself, with two outputs. It holds the control points and the smoothing that was chosen,
    /// and `tps-fastgrid` makes a dense forward field of it.
    pub fn spline(&self) -> &Tps {
        &self.spline
    }

    /// The typical length of one source unit in target units, by the spread of the control points. It is
    /// the side of square cells that keep an image's number of pixels.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// Whether the control points as a whole are mirrored. From lines that run down to a map with north up,
    /// they are.
    pub fn is_mirrored(&self) -> bool {
        self.is_mirrored
    }

    /// The target of one source position.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// assert_eq!(warp.eval([1.0, 1.5])?.map(f64::round), [110.0, 505.0]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidPoint`] for a coordinate that is NaN or beyond ±1e60, and [`Error::Spline`] if the
    /// result overflows.
    #[doc(alias = "gdaltransform", alias = "applyTransformation")]
    pub fn eval(&self, source: [f64; 2]) -> Result<[f64; 2], Error> {
        let mut target = [[0.0; 2]];
        self.eval_into(&[source], aview_mut2(&mut target), Threads::One)?;
        Ok(target[0])
    }

    /// The targets of many source positions, as a row-major array of shape (points, 2).
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// let targets = warp.eval_many(&[[1.0, 1.5], [2.0, 0.0]], Threads::All)?;
    /// assert_eq!(targets.round(), array![[110.0, 505.0], [120.0, 520.0]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval`](Self::eval), [`Error::WrongShape`] unless `sources` has two columns, and
    /// [`Error::Cancelled`].
    pub fn eval_many<'a>(
        &self,
        sources: &(impl AsRows + ?Sized),
        exec: impl Into<Exec<'a>>,
    ) -> Result<Array2<f64>, Error> {
        let mut targets = Array2::zeros((sources.as_rows().nrows(), 2));
        self.eval_into(sources, targets.view_mut(), exec)?;
        Ok(targets)
    }

    /// [`eval_many`](Self::eval_many) into the caller's array. It allocates nothing.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// let mut targets = Array2::zeros((1, 2));
    /// warp.eval_into(&[[1.0, 1.5]], targets.view_mut(), Threads::One)?;
    /// assert_eq!(targets.round(), array![[110.0, 505.0]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval_many`](Self::eval_many), and [`Error::Spline`] if `out` has another shape.
    pub fn eval_into<'a>(
        &self,
        sources: &(impl AsRows + ?Sized),
        out: ArrayViewMut2<'_, f64>,
        exec: impl Into<Exec<'a>>,
    ) -> Result<(), Error> {
        check_points(Side::Source, sources.as_rows())?;
        Ok(self.spline.eval_into(sources, out, exec)?)
    }

    /// [`eval_into`](Self::eval_into) for a plain slice. It is row-major: x and y of the first point, then
    /// those of the second.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// let mut targets = [0.0; 4];
    /// warp.eval_into_slice(&[[1.0, 1.5], [2.0, 0.0]], &mut targets, Threads::One)?;
    /// assert_eq!(targets.map(f64::round), [110.0, 505.0, 120.0, 520.0]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval_many`](Self::eval_many), and [`Error::WrongShape`] unless `out` holds exactly two
    /// numbers for each point.
    pub fn eval_into_slice<'a>(
        &self,
        sources: &(impl AsRows + ?Sized),
        out: &mut [f64],
        exec: impl Into<Exec<'a>>,
    ) -> Result<(), Error> {
        self.eval_into(sources, shaped(out, [sources.as_rows().nrows(), 2])?, exec)
    }

    /// The derivatives at a source position: entry `[i][j]` is that of target coordinate i along source
    /// axis j.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// assert_eq!(warp.jacobian([1.0, 1.5])?.map(|row| row.map(f64::round)), [[10.0, 0.0], [0.0, -10.0]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval`](Self::eval).
    pub fn jacobian(&self, source: [f64; 2]) -> Result<[[f64; 2]; 2], Error> {
        check_points(Side::Source, [source].as_rows())?;
        let mut slopes = [[0.0; 2]; 2];
        let out = aview_mut2(&mut slopes).insert_axis(ndarray::Axis(0));
        self.spline.gradient_into(&[source], out, Threads::One)?;
        Ok(slopes)
    }

    /// The box that holds the targets of the source box `frame`, found from 512 points on each edge and a
    /// mesh inside. Both are `[x_min, y_min, x_max, y_max]`.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// assert_eq!(warp.bounds([0.0, 0.0, 4.0, 2.0])?.map(f64::round), [100.0, 500.0, 140.0, 520.0]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidBounds`] unless `frame` has an area and lies within ±1e60, and those of
    /// [`eval`](Self::eval).
    #[doc(alias = "GDALSuggestedWarpOutput")]
    pub fn bounds(&self, frame: [f64; 4]) -> Result<[f64; 4], Error> {
        let frame = Rect::checked(frame)?;
        let share = |piece: usize| (piece as f64 + 0.5) / INNER_PIECES as f64;
        let inner =
            (0..INNER_PIECES.pow(2)).map(|i| frame.at([i % INNER_PIECES, i / INNER_PIECES].map(share)));
        let controls = self.sources.points().iter().copied().filter(|&point| frame.contains(point));
        let sources: Vec<Point> = frame.outline(OUTLINE_PIECES).chain(inner).chain(controls).collect();
        let Rect { min, max } = around_rows(self.eval_many(&sources, Threads::One)?.view());
        Ok([min[0], min[1], max[0], max[1]])
    }

    pub(crate) fn jacobian_matrix(&self, source: Point) -> Result<Matrix, Error> {
        self.jacobian(source).map(Matrix)
    }

    /// How far rounding may move the target of `source`: an estimate with a margin.
    pub(crate) fn rounding_error(&self, source: Point, target: Point) -> f64 {
        let expansion = self.spline.expansion();
        let local = [0, 1].map(|axis| (source[axis] - expansion.origin()[axis]) / expansion.scale()[axis]);
        let radius = length(local) + 1.0;
        let of_terms = self.weight_size * radius * radius * (0.25 + radius.ln());
        let of_position = length(source) * self.resolution;
        4.0 * f64::EPSILON * (of_terms + of_position + length(target).max(self.targets.bounds.magnitude()))
    }
}

pub(crate) fn around_rows(points: ArrayView2<'_, f64>) -> Rect {
    Rect::around((0..points.nrows()).map(|row| point_at(points, row)))
}
