//! Collects the choices for a fit.

use spline_core::Exec;

use crate::model::TensionSpline;
use crate::options::{Ends, Outside, Peaks, Smoothing, Tension};

/// The choices for a fit. [`TensionSpline::builder`] makes one.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TensionSplineBuilder<'a> {
    pub(crate) tension: Tension<'a>,
    pub(crate) peaks: Peaks,
    pub(crate) angle_period: Option<f64>,
    /// The values are angles or coordinates, whose zero is no limit.
    pub(crate) has_free_sign: bool,
    pub(crate) ends: Ends<'a>,
    pub(crate) outside: Outside,
    pub(crate) bounds: Option<[f64; 2]>,
    pub(crate) smoothing: Smoothing,
    pub(crate) weights: Option<&'a [f64]>,
    pub(crate) exec: Exec<'a>,
}

impl TensionSpline {
    /// Starts a fit, with automatic tension and natural ends.
    ///
    /// ```
    /// use tension_spline::{Outside, TensionSpline};
    ///
    /// let builder = TensionSpline::builder().tension(2.0).outside(Outside::Clamp);
    /// let curve = builder.fit(&[0.0, 1.0, 3.0], &[5.0, 7.0, 4.0])?;
    /// assert_eq!(curve.eval(9.0)?, [4.0]);
    /// # Ok::<(), tension_spline::Error>(())
    /// ```
    pub fn builder<'a>() -> TensionSplineBuilder<'a> {
        TensionSplineBuilder::default()
    }
}

impl<'a> TensionSplineBuilder<'a> {
    /// How taut the curve is: a number for all intervals, or a slice with one for each. The default is
    /// [`Tension::Auto`].
    pub fn tension(self, tension: impl Into<Tension<'a>>) -> Self {
        Self { tension: tension.into(), ..self }
    }

    /// Whether automatic tension lets the curve pass beyond its data. The default is [`Peaks::Auto`].
    pub fn peaks(self, peaks: Peaks) -> Self {
        Self { peaks, ..self }
    }

    /// The values are angles, with `period` to a turn, and the curve takes the short way round from each to the next.
    /// It runs on from the first value without a jump, so take `rem_euclid` of its values to stay within one turn.
    ///
    /// ```
    /// let wind = tension_spline::TensionSpline::builder().angles(360.0).fit(&[0.0, 1.0], &[350.0, 30.0])?;
    /// assert_eq!(wind.eval_output(0.5, 0)?.rem_euclid(360.0), 10.0);
    /// # Ok::<(), tension_spline::Error>(())
    /// ```
    #[doc(alias = "unwrap")]
    pub fn angles(self, period: f64) -> Self {
        Self { angle_period: Some(period), ..self }
    }

    /// The condition at the first and the last knot. The default is [`Ends::Natural`].
    pub fn ends(self, ends: Ends<'a>) -> Self {
        Self { ends, ..self }
    }

    /// What a position beyond the knots gives. The default is [`Outside::Error`].
    pub fn outside(self, outside: Outside) -> Self {
        Self { outside, ..self }
    }

    /// Makes automatic tension keep every output within these, between the first and the last knot. Either
    /// may be infinite.
    ///
    /// ```
    /// use tension_spline::TensionSpline;
    ///
    /// let (hours, humidity) = ([0.0, 1.0, 2.0, 3.0, 4.0], [20.0, 80.0, 100.0, 99.0, 60.0]);
    /// assert!(TensionSpline::builder().fit(&hours, &humidity)?.eval_output(2.5, 0)? > 100.0);
    /// assert!(TensionSpline::builder().bounds(0.0, 100.0).fit(&hours, &humidity)?.eval_output(2.5, 0)? <= 100.0);
    /// # Ok::<(), tension_spline::Error>(())
    /// ```
    pub fn bounds(self, lower: f64, upper: f64) -> Self {
        Self { bounds: Some([lower, upper]), ..self }
    }

    /// Lets the curve depart from noisy data. The default is [`Smoothing::None`].
    ///
    /// With automatic tension, the data are smoothed without tension, and the curve keeps the shape of the
    /// smoothed values. Those are clipped to the bounds, and to the data's side of zero unless peaks are free.
    pub fn smoothing(self, smoothing: Smoothing) -> Self {
        Self { smoothing, ..self }
    }

    /// For smoothing: a positive weight for each row, best the reciprocal of its variance. The default is
    /// one. The row that closes a period has no say.
    ///
    /// ```
    /// use tension_spline::{Smoothing, TensionSpline};
    ///
    /// let builder = TensionSpline::builder().smoothing(Smoothing::Lambda(1.0)).weights(&[1.0, 1e-9, 1.0]);
    /// let curve = builder.fit(&[0.0, 1.0, 2.0], &[0.0, 50.0, 2.0])?;
    /// assert!((curve.eval_output(1.0, 0)? - 1.0).abs() < 1e-6); // the doubtful 50 is ignored
    /// # Ok::<(), tension_spline::Error>(())
    /// ```
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// The threads, which share out the outputs, or the work on a single long one, and the progress callback. The result
    /// has the same bits on any number. The default is all threads.
    pub fn exec(self, exec: impl Into<Exec<'a>>) -> Self {
        Self { exec: exec.into(), ..self }
    }
}
