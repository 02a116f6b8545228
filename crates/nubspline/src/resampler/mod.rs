//! Whole arrays resampled by a plan.
//!
//! A large result is made block by block, each from its own window of coefficients. That keeps the window in
//! the cache, and the memory far below one array of coefficients.

mod blocks;
mod enlargement;
mod oblique;
mod separable;
mod shrink;
mod streaming;
mod sums;
mod transform;
mod weights;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ndarray::{Array, ArrayRef, ArrayView, ArrayViewMut, Dimension};
use spline_core::count::{expect_count, shaped};
use spline_core::{Exec, Threads};

use self::blocks::Block;
use self::enlargement::Enlargement;
use self::oblique::Oblique;
use self::separable::Separable;
use self::streaming::{Streaming, as_rows};
pub use self::transform::Transform;
use crate::engine::{Coefficients, Extent, Finish, Pool, are_ordinary, single_suffices};
use crate::error::Error;
use crate::real::Real;
use crate::sample::{Layout, Sample, Source, Target, Typed, zeros};
use crate::settings::Settings;
use crate::tension::Tension;

/// No machine holds more, and it keeps the arithmetic on indices from overflowing.
const MAX_SAMPLES: f64 = 1e12;
/// With so many, each thread takes whole blocks. With fewer they share each step of a block, and wait for each other.
const BLOCKS_PER_THREAD: usize = 3;

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "a plan holds one")]
enum Method {
    Separable(Separable),
    Oblique(Oblique),
}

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
        self.run(&source, self.settings.target(output)?, exec.into())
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

    fn run(&self, source: &Source<'_>, mut target: Target<'_>, exec: Exec<'_>) -> Result<(), Error> {
        let (method, cuts) = match &self.plan {
            Plan::Kernel(method, cuts) => (method, cuts),
            Plan::Image(antialias, streamed, general) => {
                if self.stream(source, &mut target, *antialias, streamed, exec)? {
                    return Ok(());
                }
                let [slices, rows, columns, _] = target.shape();
                let (method, cuts) = general.get_or_init(|| {
                    let (plan, cuts) = Separable::new(
                        &self.settings,
                        &source.layout,
                        [slices, rows, columns],
                        None,
                        *antialias,
                    );
                    (Method::Separable(plan), cuts)
                });
                (method, cuts)
            }
            Plan::Tension(enlargement) => return enlargement.run(&self.settings, source, target, exec),
        };
        let is_single = single_suffices(&self.settings, source)?;
        exec.in_pool(|| {
            if is_single {
                self.run_in::<f32>(method, cuts, source, target, exec)
            } else {
                self.run_in::<f64>(method, cuts, source, target, exec)
            }
        })
    }

    /// Whether the image was one that can be streamed.
    fn stream(
        &self,
        source: &Source<'_>,
        target: &mut Target<'_>,
        antialias: bool,
        [for_bytes, for_floats]: &[OnceLock<Option<Streaming>>; 2],
        exec: Exec<'_>,
    ) -> Result<bool, Error> {
        let (settings, layout, [_, rows, columns, _]) = (&self.settings, &source.layout, target.shape());
        if let (Typed::U8(image), Target::U8(result)) = (&source.view, &mut *target)
            && let Some(images) = as_rows(image, result)
            && let Some(plan) =
                for_bytes.get_or_init(|| Streaming::for_bytes(settings, layout, [rows, columns], antialias))
        {
            plan.run_bytes(images, exec)?;
        } else if let (Typed::F32(image), Target::F32(result)) = (&source.view, target)
            && let Some(images) = as_rows(image, result)
            && single_suffices(settings, source)?
            && let Some(plan) =
                for_floats.get_or_init(|| Streaming::for_floats(settings, layout, [rows, columns]))
            && are_ordinary(settings, image.as_slice().unwrap_or_default(), exec.part(0.0, 0.0))?
        {
            plan.run_floats(images, exec)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn run_in<R: Real>(
        &self,
        method: &Method,
        cuts: &[Vec<Range<usize>>; 3],
        source: &Source<'_>,
        target: Target<'_>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        let (finish, pool) = (Finish::new(&self.settings, source.traits), Pool::new());
        let fill = |(index, target), coefficients: &mut Coefficients<R>, exec: Exec<'_>| {
            let index: [usize; 3] = index;
            let block: Block = [0, 1, 2].map(|axis| cuts[axis][index[axis]].clone());
            let [slices, rows, columns]: [Extent; 3] = match method {
                Method::Separable(plan) => plan.extents(&block, R::ROUNDING),
                Method::Oblique(plan) => plan.extents(&block, R::ROUNDING),
            };
            let (extents, rest) = ([slices, rows, columns.staggered()], exec.part(0.3, 1.0));
            coefficients.fit(&self.settings, source, extents, &pool, exec.part(0.0, 0.3))?;
            Ok::<(), Error>(match method {
                Method::Separable(plan) => {
                    plan.eval(coefficients, &block, index, &finish, target, &pool, rest)
                }
                Method::Oblique(plan) => plan.eval(coefficients, &block, &finish, target, rest),
            }?)
        };
        let blocks = blocks::split(target, cuts);
        let (count, mut blocks) = (blocks.len(), blocks.into_iter().enumerate());
        if exec.thread_count() == 1 || count < BLOCKS_PER_THREAD * exec.thread_count() {
            let mut coefficients = Coefficients::new();
            return blocks
                .try_for_each(|(step, block)| fill(block, &mut coefficients, exec.step(step, count)));
        }
        // The spare windows, and the blocks that failed.
        let shared = Mutex::new((Vec::new(), Vec::new()));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        exec.for_each(blocks, |(step, block)| {
            let mut coefficients = lock().0.pop().unwrap_or_else(Coefficients::new);
            let outcome =
                fill(block, &mut coefficients, Exec::from(Threads::One).instruction_set(exec.simd()));
            lock().0.push(coefficients);
            lock().1.extend(outcome.err().map(|error| (step, error)));
        })?;
        lock().1.drain(..).min_by_key(|failure| failure.0).map_or(Ok(()), |failure| Err(failure.1))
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
