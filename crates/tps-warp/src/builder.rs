//! From pairs of points to a checked map.

use ndarray::ArrayView2;
use spline_core::{AsRows, Exec};
use tps::{Smoothing, Tps};

use crate::control_points::{ControlPoints, is_smoothed};
use crate::error::Error;
use crate::model::Warp;

/// The choices for a [`Warp`].
#[derive(Clone, Debug)]
#[must_use]
pub struct WarpBuilder<'a> {
    smoothing: Smoothing,
    allows_clashes: bool,
    exec: Exec<'a>,
}

impl Warp {
    /// Starts a fit that passes through the control points.
    pub fn builder<'a>() -> WarpBuilder<'a> {
        WarpBuilder::default()
    }
}

impl Default for WarpBuilder<'_> {
    fn default() -> Self {
        Self { smoothing: Smoothing::None, allows_clashes: false, exec: Exec::default() }
    }
}

impl<'a> WarpBuilder<'a> {
    /// How far the map may miss the control points, in return for bending less. A search gives each target
    /// coordinate its own λ. The default is [`Smoothing::None`]: the map passes through them.
    ///
    /// ```
    /// use tps_warp::{Smoothing, Warp};
    ///
    /// let sources = [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0], [8.0, 8.0], [4.0, 4.0]];
    /// let targets = [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0], [8.0, 8.0], [5.0, 4.0]];
    /// // A huge λ leaves the affine least-squares fit, which shares the last point's error among all five.
    /// let warp = Warp::builder().smoothing(Smoothing::Lambda(1e9)).fit(&sources, &targets)?;
    /// assert!((warp.eval([4.0, 4.0])?[0] - 4.2).abs() < 1e-6);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    #[doc(alias = "regularization")]
    pub fn smoothing(self, smoothing: Smoothing) -> Self {
        Self { smoothing, ..self }
    }

    /// Whether a smoothed map may pass between points that coincide on one side only, as matched features often do. By
    /// default they are an [`Error::Clash`], and without smoothing always.
    pub fn allow_clashes(self, allows_clashes: bool) -> Self {
        Self { allows_clashes, ..self }
    }

    /// The threads and the progress callback of the fit. The default is all threads.
    pub fn exec(self, exec: impl Into<Exec<'a>>) -> Self {
        Self { exec: exec.into(), ..self }
    }

    /// Fits the map that takes `sources` to `targets`. Both have a row of x and y for each control point.
    ///
    /// A point may be given twice, but two that coincide on one side only are an error, unless they are
    /// [allowed](Self::allow_clashes).
    ///
    /// ```
    /// use tps_warp::{Error, Side, Warp};
    ///
    /// let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0]];
    /// let warp = Warp::builder().fit(&pixels, &[[10.0, 10.0], [18.0, 10.0], [10.0, 14.0]])?;
    /// assert_eq!(warp.eval([4.0, 2.0])?.map(f64::round), [18.0, 14.0]);
    ///
    /// let on_a_line = Warp::builder().fit(&pixels, &[[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]);
    /// assert_eq!(on_a_line.unwrap_err(), Error::Collinear { side: Side::Target });
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::WrongShape`] or [`Error::InvalidPoint`] for the tables; [`Error::TooFewPoints`],
    /// [`Error::Collinear`] or [`Error::Clash`] for points that make no map; [`Error::Spline`] if the
    /// smoothing is invalid or the equations cannot be solved accurately; and [`Error::Cancelled`].
    #[doc(alias = "gcp", alias = "estimateTransformation")]
    pub fn fit(
        &self,
        sources: &(impl AsRows + ?Sized),
        targets: &(impl AsRows + ?Sized),
    ) -> Result<Warp, Error> {
        self.fit_rows(sources.as_rows(), targets.as_rows())
    }

    fn fit_rows(&self, sources: ArrayView2<'_, f64>, targets: ArrayView2<'_, f64>) -> Result<Warp, Error> {
        let may_smooth =
            self.allows_clashes && ![Smoothing::None, Smoothing::Lambda(0.0)].contains(&self.smoothing);
        let controls = ControlPoints::new(sources, targets, may_smooth)?;
        let builder = Tps::builder().smoothing(self.smoothing).exec(self.exec);
        let spline = builder.fit(controls.sources.points(), controls.targets.points())?;
        match controls.clashes.first() {
            Some(clash) if !is_smoothed(&spline) => Err(clash.clone()),
            _ => Ok(Warp::new(spline, controls)),
        }
    }

    /// Every [`Error::Clash`], where [`fit`](Self::fit) gives the first. There are none if the points have another fault.
    #[doc(hidden)]
    pub fn clashes(sources: ArrayView2<'_, f64>, targets: ArrayView2<'_, f64>) -> Vec<Error> {
        ControlPoints::new(sources, targets, true).map_or(Vec::new(), |controls| controls.clashes)
    }
}
