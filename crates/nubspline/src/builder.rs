use std::ops::RangeInclusive;
use std::sync::Arc;

use ndarray::{ArrayRef, Dimension};
use spline_core::Exec;

use crate::error::Error;
use crate::kernel::Kernel;
use crate::resampler::{Resampler, Transform};
use crate::sample::Sample;
use crate::settings::{Boundary, Channels, Settings};
use crate::spline::Spline;
use crate::tension::Tension;

/// The choices for a [`Spline`]. [`Spline::builder`] makes one.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SplineBuilder<'a> {
    settings: Settings,
    exec: Exec<'a>,
}

/// The choices for a [`Resampler`]. [`Resampler::builder`] makes one, and `from` takes over those for a spline.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ResamplerBuilder {
    settings: Settings,
    is_unfiltered: bool,
    tension: Option<Arc<Tension>>,
}

impl Spline {
    /// The default choices, to change and then [`fit`](SplineBuilder::fit).
    pub fn builder<'a>() -> SplineBuilder<'a> {
        SplineBuilder::default()
    }
}

impl Resampler {
    /// The default choices, to change and then [`build`](ResamplerBuilder::build).
    pub fn builder() -> ResamplerBuilder {
        ResamplerBuilder::default()
    }
}

macro_rules! shared_choices {
    () => {
        /// The function whose shifts are summed. The default is the uniform cubic B-spline.
        #[doc(alias = "order", alias = "interpolation")]
        pub fn kernel(mut self, kernel: Kernel) -> Self {
            self.settings.kernel = kernel;
            self
        }

        /// How the samples go on beyond their ends. The default is [`Boundary::Mirror`].
        pub fn boundary(mut self, boundary: Boundary) -> Self {
            self.settings.boundary = boundary;
            self
        }

        /// Whether the last axis holds channels. The default is [`Channels::None`].
        pub fn channels(mut self, channels: Channels) -> Self {
            self.settings.channels = channels;
            self
        }

        /// A value that marks missing samples, as NaN and infinity always do.
        ///
        /// A result less than one sample away from a missing one is missing too: it gets this value, or else
        /// NaN. Any other that would equal it moves to the next value. A `u8` pixel is missing only if all its
        /// channels hold the value, since pure colours would be otherwise.
        ///
        /// ```
        /// use nubspline::{Spline, ndarray::aview1};
        ///
        /// let spline = Spline::builder().no_data(-99.0).fit(&aview1(&[5.0, 5.0, 5.0, -99.0, 5.0]))?;
        /// assert_eq!(spline.eval_output(&[2.5], 0)?, -99.0);
        /// assert!((spline.eval_output(&[1.5], 0)? - 5.0).abs() < 1e-12);
        /// # Ok::<(), nubspline::Error>(())
        /// ```
        #[doc(alias = "nodata")]
        pub fn no_data(mut self, value: impl Into<Option<f64>>) -> Self {
            self.settings.no_data = value.into().filter(|value| !value.is_nan());
            self
        }
    };
}

impl<'a> SplineBuilder<'a> {
    shared_choices!();

    /// The threads and the progress callback of a fit. The default is all threads.
    pub fn exec(self, exec: impl Into<Exec<'a>>) -> Self {
        Self { exec: exec.into(), ..self }
    }

    /// The spline through `samples`, which have one to three axes besides any channels.
    ///
    /// ```
    /// use nubspline::{Spline, ndarray::ArrayView2};
    ///
    /// // A view makes an array of any slice, without a copy.
    /// let levels: [u8; 6] = [10, 20, 30, 40, 50, 60];
    /// let spline = Spline::builder().fit(&ArrayView2::from_shape((2, 3), &levels).unwrap())?;
    /// assert!((spline.eval_output(&[1.0, 2.0], 0)? - 60.0).abs() < 1e-3);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidDimensions`] or [`Error::Empty`] for the shape, [`Error::HugeSample`] for a sample
    /// that would overflow, [`Error::IllConditioned`] for a kernel that is unstable in so many dimensions,
    /// [`Error::OutOfMemory`] and [`Error::Cancelled`].
    #[doc(alias = "spline_filter")]
    pub fn fit<T: Sample, D: Dimension>(&self, samples: &ArrayRef<T, D>) -> Result<Spline, Error> {
        Spline::fit(&self.settings, self.settings.source(samples)?, None, self.exec)
    }

    /// The same spline, for coordinates within `window` alone, which has a range for each axis.
    ///
    /// Only the samples there and in the kernel's [`margin`](Kernel::margin) are read, so time and memory
    /// follow the window's size. Coordinates stay those of the whole array, and may lie beyond its ends.
    ///
    /// ```
    /// use nubspline::{Error, Spline, ndarray::Array1};
    ///
    /// let ramp = Array1::range(0.0, 10_000.0, 1.0);
    /// let spline = Spline::builder().fit_window(&ramp, &[5000.0..=5010.0])?;
    /// assert!((spline.eval_output(&[5002.5], 0)? - 5002.5).abs() < 1e-9);
    /// assert!(matches!(spline.eval(&[20.0]), Err(Error::OutsideWindow { .. })));
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`fit`](Self::fit), [`Error::WrongShape`] unless there is a range for each axis, and
    /// [`Error::OutOfRange`] for one that is empty or beyond ±1e15.
    pub fn fit_window<T: Sample, D: Dimension>(
        &self,
        samples: &ArrayRef<T, D>,
        window: &[RangeInclusive<f64>],
    ) -> Result<Spline, Error> {
        Spline::fit(&self.settings, self.settings.source(samples)?, Some(window), self.exec)
    }
}

impl From<SplineBuilder<'_>> for ResamplerBuilder {
    fn from(spline: SplineBuilder<'_>) -> Self {
        Self { settings: spline.settings, ..Self::default() }
    }
}

impl ResamplerBuilder {
    shared_choices!();

    /// Whether [`Transform::Scale`] and [`Transform::Size`] filter an axis before they shrink it. They do by
    /// default. Without, they sample the spline as SciPy's `zoom` does, and fine detail aliases.
    ///
    /// ```
    /// use nubspline::{Kernel, Resampler, Threads, Transform, ndarray::aview1};
    ///
    /// let (stripes, third) = (aview1(&[0.0, 9.0, 0.0, 0.0, 9.0, 0.0]), Transform::Size(vec![2]));
    /// let nearest = Resampler::builder().kernel(Kernel::uniform(0)?);
    /// let means = nearest.build(&[6], &third)?.apply(&stripes, Threads::One)?;
    /// assert!(means.iter().all(|mean: &f64| (mean - 3.0).abs() < 1e-12));
    /// let aliased = nearest.antialias(false).build(&[6], &third)?.apply(&stripes, Threads::One)?;
    /// assert_eq!(aliased.to_vec(), [9.0, 9.0]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    #[doc(alias = "INTER_AREA")]
    pub fn antialias(self, antialias: bool) -> Self {
        Self { is_unfiltered: !antialias, ..self }
    }

    /// Whether a shrunken cell is missing only if all of it is, as in GDAL. Its gaps then count as the mean of their
    /// neighbours. By default one gap makes it missing.
    ///
    /// ```
    /// use nubspline::{Resampler, Threads, Transform, ndarray::aview1};
    ///
    /// let plan = Resampler::builder().skip_missing(true).build(&[4], &Transform::Size(vec![1]))?;
    /// assert!((plan.apply(&aview1(&[5.0, f64::NAN, 5.0, 5.0]), Threads::One)?[0] - 5.0).abs() < 1e-12);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    #[doc(alias = "skipna")]
    pub fn skip_missing(mut self, skips_missing: bool) -> Self {
        self.settings.skips_missing = skips_missing;
        self
    }

    /// Enlarges by splines in tension, which need not ring at an edge, in place of the kernel. The transform must be a
    /// [`Scale`](Transform::Scale) or a [`Size`](Transform::Size) that shrinks no axis. [`Tension`] has an example.
    #[doc(alias = "antiringing", alias = "pchip")]
    pub fn tension(self, tension: impl Into<Tension>) -> Self {
        Self { tension: Some(Arc::new(tension.into())), ..self }
    }

    /// Plans `transform` for arrays of `shape`, which includes any axis of channels.
    ///
    /// ```
    /// use nubspline::{Channels, Resampler, Transform};
    ///
    /// let plan = Resampler::builder().channels(Channels::Last).build(&[480, 640, 3], &Transform::Scale(0.5))?;
    /// assert_eq!(plan.output_shape(), [240, 320, 3]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidDimensions`] or [`Error::Empty`] for a shape, [`Error::WrongShape`] if the transform
    /// is for another number of axes, [`Error::OutOfRange`] if one of its numbers is not usable, and
    /// [`Error::OutOfMemory`] above 1e12 samples. With a tension also [`Error::NoEnlargement`],
    /// [`Error::TensionWithKernel`], and [`Error::UnplannedShape`] for its array.
    pub fn build(&self, shape: &[usize], transform: &Transform) -> Result<Resampler, Error> {
        Resampler::new(&self.settings, shape, transform, !self.is_unfiltered, self.tension.clone())
    }
}
