//! Whole arrays resampled by a plan.
//!
//! A large result is made block by block, each from its own window of coefficients. That keeps the window in
//! the cache, and the memory far below one array of coefficients.

mod blocks;
mod enlargement;
mod oblique;
mod route;
mod separable;
mod shrink;
mod streaming;
mod sums;
mod transform;
mod weights;

use std::any::TypeId;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use ndarray::{Array, ArrayRef, ArrayView, ArrayViewMut, Dimension};
use spline_core::Exec;
use spline_core::count::{expect_count, shaped};

use self::enlargement::Enlargement;
use self::oblique::Oblique;
use self::route::{Method, Route};
use self::separable::Separable;
use self::streaming::Streaming;
pub use self::transform::Transform;
use crate::engine::{are_ordinary, single_suffices};
use crate::error::Error;
use crate::sample::{Layout, Sample, Source, Typed, zeros};
use crate::settings::Settings;
use crate::tension::Tension;

/// No machine holds more, and it keeps the arithmetic on indices from overflowing.
const MAX_SAMPLES: f64 = 1e12;

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "a resampler holds one")]
enum Plan {
    /// With the result's cuts along each axis. The blocks are all their combinations.
    Kernel(Method, [Vec<Range<usize>>; 3]),
    /// An image that is scaled, with whether it is filtered. Its type decides on the method, whose weights are then made
    /// once: for bytes, for `f32`s, and for the rest.
    Image(bool, [OnceLock<Option<Streaming>>; 2], OnceLock<(Method, [Vec<Range<usize>>; 3])>),
    Tension(Enlargement),
}

/// A plan that scales, shifts, rotates or maps arrays of one shape, of any [`Sample`] type.
///
/// Results are row-major. An unoptimised build is many times slower: see [the front page](crate#speed).
#[derive(Clone)]
pub struct Resampler {
    settings: Settings,
    input_shape: Vec<usize>,
    output_shape: Vec<usize>,
    plan: Plan,
}

impl Resampler {
    pub(crate) fn new(
        settings: &Settings,
        shape: &[usize],
        transform: &Transform,
        antialias: bool,
        tension: Option<Arc<Tension>>,
    ) -> Result<Self, Error> {
        let input = Layout::new(shape, settings.channels)?;
        let (lens, map) = transform.resolve(&input)?;
        for lens in [input.lens, lens] {
            let count = lens.iter().fold(input.channels as f64, |count, &len| count * len as f64);
            if count > MAX_SAMPLES {
                return Err(Error::OutOfMemory { bytes: count });
            }
        }
        let plan = match (tension, map) {
            (Some(tension), _) => {
                Plan::Tension(Enlargement::new(settings, &input, map.is_none().then_some(lens), tension)?)
            }
            (_, Some(map)) if !map.is_diagonal() => {
                let (plan, cuts) = Oblique::new(settings, &input, lens, map);
                Plan::Kernel(Method::Oblique(plan), cuts)
            }
            (_, None) if input.dimensions == 2 => Plan::Image(antialias, Default::default(), OnceLock::new()),
            _ => {
                let (plan, cuts) = Separable::new(settings, &input, lens, map, antialias);
                Plan::Kernel(Method::Separable(plan), cuts)
            }
        };
        let output_shape = [&lens[input.axes()], &shape[input.dimensions..]].concat();
        Ok(Self { settings: settings.clone(), input_shape: shape.to_vec(), output_shape, plan })
    }

    /// The shape of the arrays that it takes.
    pub fn input_shape(&self) -> &[usize] {
        &self.input_shape
    }

    /// The shape of its results.
    pub fn output_shape(&self) -> &[usize] {
        &self.output_shape
    }

    /// Prefilters and resamples `input`, into a new row-major array.
    ///
    /// ```
    /// use nubspline::{Resampler, Threads, Transform, ndarray::array};
    ///
    /// let image = array![[1_u8, 2], [3, 4]];
    /// let plan = Resampler::builder().build(image.shape(), &Transform::Rotate(90.0))?;
    /// assert_eq!(plan.apply(&image, Threads::All)?, array![[2, 4], [1, 3]]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::UnplannedShape`] if `input` is not of the plan's shape, [`Error::HugeSample`] for a sample
    /// that would overflow, [`Error::IllConditioned`] for a kernel that is unstable in so many dimensions,
    /// [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn apply<'e, T: Sample, D: Dimension>(
        &self,
        input: &ArrayRef<T, D>,
        exec: impl Into<Exec<'e>>,
    ) -> Result<Array<T, D>, Error> {
        expect_shape("input", &self.input_shape, input.shape())?;
        let mut shape = input.raw_dim();
        shape.slice_mut().copy_from_slice(&self.output_shape);
        let mut output =
            Array::from_shape_vec(shape, zeros(&self.output_shape, 0)?).expect("the length fits the shape");
        self.apply_into(input, output.view_mut(), exec)?;
        Ok(output)
    }

    /// The same into `output`, whose type need not be the input's; the numbers are not rescaled. After an
    /// error it may be partly written.
    ///
    /// ```
    /// use nubspline::{Kernel, Resampler, Threads, Transform, ndarray::array};
    ///
    /// let plan = Resampler::builder().kernel(Kernel::uniform(1)?).build(&[3], &Transform::Shift(vec![-0.5]))?;
    /// let mut between = array![0.0_f32, 0.0, 0.0];
    /// plan.apply_into(&array![0_u8, 1, 4], between.view_mut(), Threads::One)?;
    /// assert_eq!(between, array![0.5, 2.5, 2.5]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`apply`](Self::apply), and [`Error::UnplannedShape`] for `output` too.
    pub fn apply_into<'e, T: Sample, U: Sample, D: Dimension>(
        &self,
        input: &ArrayRef<T, D>,
        output: ArrayViewMut<'_, U, D>,
        exec: impl Into<Exec<'e>>,
    ) -> Result<(), Error> {
        expect_shape("input", &self.input_shape, input.shape())?;
        expect_shape("output", &self.output_shape, output.shape())?;
        let mut source = self.settings.source(input)?;
        source.traits.tolerance = source.traits.tolerance.min(U::TRAITS.tolerance);
        let (is_alike, exec) =
            (output.is_standard_layout() && TypeId::of::<T>() == TypeId::of::<U>(), exec.into());
        self.route(&source, is_alike, exec)?.fill(
            &self.settings,
            &source,
            0,
            self.settings.target(output)?,
            exec,
        )
    }

    /// [`apply_into`](Self::apply_into) for plain slices. Both are row-major, so channels are interleaved.
    ///
    /// ```
    /// use nubspline::{Channels, Kernel, Resampler, Threads, Transform};
    ///
    /// // One row of two RGB pixels, stretched to four.
    /// let nearest = Resampler::builder().kernel(Kernel::uniform(0)?).channels(Channels::Last);
    /// let plan = nearest.build(&[1, 2, 3], &Transform::Size(vec![1, 4]))?;
    /// let mut wide = [0_u8; 12];
    /// plan.apply_into_slice(&[1_u8, 2, 3, 7, 8, 9], &mut wide, Threads::One)?;
    /// assert_eq!(wide, [1, 2, 3, 1, 2, 3, 7, 8, 9, 7, 8, 9]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`apply`](Self::apply), and [`Error::WrongShape`] unless each slice fills its shape exactly.
    pub fn apply_into_slice<'e, T: Sample, U: Sample>(
        &self,
        input: &[T],
        output: &mut [U],
        exec: impl Into<Exec<'e>>,
    ) -> Result<(), Error> {
        let len = self.input_shape.iter().fold(1_usize, |len, &side| len.saturating_mul(side));
        expect_count("numbers in the input", len, input.len())?;
        let input = ArrayView::from_shape(&self.input_shape[..], input).expect("the length fits the shape");
        self.apply_into(&input, shaped(output, &self.output_shape[..])?, exec)
    }

    /// Hands the result to `take` in row-major bands from the top, so that little of it is in memory. They have the bits
    /// of [`apply`](Self::apply). `take` may leave any vector in a band's place.
    #[doc(hidden)]
    pub fn apply_in_bands<T: Sample, D: Dimension, E: From<Error>>(
        &self,
        input: &ArrayRef<T, D>,
        exec: Exec<'_>,
        mut take: impl FnMut(&mut Vec<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        expect_shape("input", &self.input_shape, input.shape())?;
        let source = self.settings.source(input)?;
        let route = self.route(&source, true, exec)?;
        let (total, mut shape, mut band) = (self.output_shape[0], self.output_shape.clone(), Vec::new());
        let height = route.band_height(&source.layout, exec.thread_count()).unwrap_or(total);
        for top in (0..total).step_by(height) {
            shape[0] = height.min(total - top);
            let len = shape.iter().product();
            if band.len() < len {
                band = zeros(&shape, 0)?;
            }
            band.truncate(len);
            let target = self.settings.target(shaped(&mut band, &shape[..]).map_err(Error::from)?)?;
            let exec = exec.part(top as f64 / total as f64, (top + shape[0]) as f64 / total as f64);
            route.fill(&self.settings, &source, top, target, exec)?;
            take(&mut band)?;
        }
        Ok(())
    }

    /// `is_alike` says that the result is row-major, and of the source's type.
    fn route(&self, source: &Source<'_>, is_alike: bool, exec: Exec<'_>) -> Result<Route<'_>, Error> {
        let (settings, layout) = (&self.settings, &source.layout);
        let (method, cuts) = match &self.plan {
            Plan::Kernel(method, cuts) => (method, cuts),
            Plan::Image(antialias, [for_bytes, for_floats], general) => {
                let size @ [rows, columns] = [self.output_shape[0], self.output_shape[1]];
                if let (true, Typed::U8(image)) = (is_alike, &source.view)
                    && image.is_standard_layout()
                    && let Some(plan) =
                        for_bytes.get_or_init(|| Streaming::for_bytes(settings, layout, size, *antialias))
                {
                    return Ok(Route::Streamed(plan));
                } else if let (true, Typed::F32(image)) = (is_alike, &source.view)
                    && let Some(samples) = image.as_slice()
                    && single_suffices(settings, source)?
                    && let Some(plan) =
                        for_floats.get_or_init(|| Streaming::for_floats(settings, layout, size))
                    && are_ordinary(settings, samples, exec.part(0.0, 0.0))?
                {
                    return Ok(Route::Streamed(plan));
                }
                let (method, cuts) = general.get_or_init(|| {
                    let (plan, cuts) = Separable::new(settings, layout, [1, rows, columns], None, *antialias);
                    (Method::Separable(plan), cuts)
                });
                (method, cuts)
            }
            Plan::Tension(enlargement) => return Ok(Route::Tension(enlargement)),
        };
        Ok(Route::Blocks(method, cuts))
    }
}

impl fmt::Debug for Resampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resampler")
            .field("input_shape", &self.input_shape)
            .field("output_shape", &self.output_shape)
            .field("kernel", &self.settings.kernel)
            .finish_non_exhaustive()
    }
}

fn expect_shape(what: &'static str, expected: &[usize], found: &[usize]) -> Result<(), Error> {
    if expected == found {
        return Ok(());
    }
    Err(Error::UnplannedShape { what, expected: expected.to_vec(), found: found.to_vec() })
}
