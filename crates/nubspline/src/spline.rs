use std::fmt;
use std::ops::RangeInclusive;

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, Slice, Zip, aview1};
use spline_core::{AsRows, Exec, Threads};

use crate::engine::{
    BATCH, Batch, Coefficients, Cpu, Evaluator, Extent, Finish, Patch, Pool, Query, single_suffices,
};
use crate::error::{Error, check_coordinate, require};
use crate::limits::{MAX_COORDINATE, MAX_DERIVATIVE};
use crate::real::Real;
use crate::sample::{Layout, Sample, Source, Target, zeros};
use crate::settings::Settings;
use spline_core::count::{expect_count, shaped};

const POINTS_PER_TASK: usize = 64 * BATCH;

#[derive(Clone)]
enum Precision {
    Single(Coefficients<f32>),
    Double(Coefficients<f64>),
}

/// The function that interpolates an array, for evaluation anywhere.
///
/// A point has a coordinate for each axis, in the array's order: (row, column) for an image. Sample k lies at
/// coordinate k. Evaluation is fastest when points that follow each other lie near each other.
///
/// Results are row-major. An unoptimised build is many times slower: see [the front page](crate#speed).
/// The examples of the methods go on from this one.
///
/// ```
/// use nubspline::{Channels, Kernel, Spline, ndarray::aview2};
///
/// // Two samples of two channels.
/// let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
/// let linear = Spline::builder().kernel(Kernel::uniform(1)?);
/// let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
/// assert_eq!((spline.dimensions(), spline.channels()), (1, 2));
/// # Ok::<(), nubspline::Error>(())
/// ```
#[doc(alias = "map_coordinates", alias = "remap")]
#[derive(Clone)]
pub struct Spline {
    coefficients: Precision,
    layout: Layout,
    evaluator: Evaluator,
    finish: Finish,
    /// The coordinates that may be evaluated, by the array's own axes.
    window: [[f64; 2]; 3],
}

impl Spline {
    pub(crate) fn fit(
        settings: &Settings,
        source: Source<'_>,
        ranges: Option<&[RangeInclusive<f64>]>,
        exec: Exec<'_>,
    ) -> Result<Self, Error> {
        let (layout, mut window) = (source.layout, [[-MAX_COORDINATE, MAX_COORDINATE]; 3]);
        if let Some(ranges) = ranges {
            expect_count("ranges in the window", layout.dimensions, ranges.len())?;
            for (limits, range) in window.iter_mut().zip(ranges) {
                *limits = [*range.start(), *range.end()];
                limits.iter().try_for_each(|&limit| check_coordinate("window's limit", limit))?;
                require(!range.is_empty(), "window's end", limits[1], "at least its start")?;
            }
        }
        let coefficients = if single_suffices(settings, &source)? {
            Precision::Single(fit_coefficients(settings, &source, &window, exec)?)
        } else {
            Precision::Double(fit_coefficients(settings, &source, &window, exec)?)
        };
        let (evaluator, finish) =
            (Evaluator::new(settings, layout.dimensions), Finish::new(settings, source.traits));
        Ok(Self { coefficients, layout, evaluator, finish, window })
    }

    /// The number of coordinates of a point.
    pub fn dimensions(&self) -> usize {
        self.layout.dimensions
    }

    /// The number of values at a point.
    pub fn channels(&self) -> usize {
        self.layout.channels
    }

    /// Each channel's value at one point.
    ///
    /// ```
    /// # use nubspline::{Channels, Kernel, Spline, Threads, ndarray::{Array2, aview2}};
    /// # let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
    /// # let linear = Spline::builder().kernel(Kernel::uniform(1)?);
    /// # let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
    /// assert_eq!(spline.eval(&[0.25])?, [1.0, 15.0]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::WrongShape`] unless there is a coordinate for each axis, [`Error::InvalidPoint`] for one that
    /// is NaN or beyond ±1e15, and [`Error::OutsideWindow`] for one outside the window that was fitted.
    pub fn eval(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(self.eval_many(&aview1(point).insert_axis(Axis(0)), Threads::One)?.into_raw_vec_and_offset().0)
    }

    /// One channel's value at one point. It allocates nothing.
    ///
    /// ```
    /// # use nubspline::{Channels, Kernel, Spline, Threads, ndarray::{Array2, aview2}};
    /// # let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
    /// # let linear = Spline::builder().kernel(Kernel::uniform(1)?);
    /// # let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
    /// assert_eq!(spline.eval_output(&[0.25], 1)?, 15.0);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval`](Self::eval), and [`Error::NoSuchIndex`] if there is no such channel.
    pub fn eval_output(&self, point: &[f64], output: usize) -> Result<f64, Error> {
        let count = self.channels();
        if output >= count {
            return Err(Error::NoSuchIndex { what: "channel", index: output, count });
        }
        expect_count("coordinates for each point", self.dimensions(), point.len())?;
        // A colour is divided by the opacity, so that is evaluated too.
        let to_last = count - 1 - output;
        let len = if self.finish.has_alpha() && to_last > 0 { 2 } else { 1 };
        let query = Query { first_channel: output, channel_step: to_last, ..Query::VALUES };
        let mut values = [0.0; 2];
        let target = Target::F64(shaped(&mut values[..len], [1, 1, 1, len])?);
        self.answer(aview1(point).insert_axis(Axis(0)), query, target, Threads::One.into())?;
        Ok(values[0])
    }

    /// The values at `points`, as a row-major array of (point, channel), neither rounded nor clamped.
    ///
    /// ```
    /// # use nubspline::{Channels, Kernel, Spline, Threads, ndarray::{Array2, aview2}};
    /// # let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
    /// # let linear = Spline::builder().kernel(Kernel::uniform(1)?);
    /// # let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
    /// assert_eq!(spline.eval_many(&[0.25, 0.5], Threads::All)?, aview2(&[[1.0, 15.0], [2.0, 20.0]]));
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval`](Self::eval), [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn eval_many<'e>(
        &self,
        points: &(impl AsRows + ?Sized),
        exec: impl Into<Exec<'e>>,
    ) -> Result<Array2<f64>, Error> {
        self.derivative_many(points, &[0; 3][..self.dimensions()], exec)
    }

    /// Writes the values at `points` into `values`, as (point, channel), and allocates nothing. Their type
    /// need not be the samples'; the numbers are not rescaled.
    ///
    /// ```
    /// # use nubspline::{Channels, Kernel, Spline, Threads, ndarray::{Array2, aview2}};
    /// # let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
    /// # let linear = Spline::builder().kernel(Kernel::uniform(1)?);
    /// # let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
    /// let mut levels = Array2::<u8>::zeros((1, 2));
    /// spline.eval_into(&[0.3], levels.view_mut(), Threads::One)?;
    /// assert_eq!(levels, aview2(&[[1, 16]]));
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval`](Self::eval), [`Error::WrongShape`] if `values` has another shape, and
    /// [`Error::Cancelled`].
    pub fn eval_into<'e, T: Sample>(
        &self,
        points: &(impl AsRows + ?Sized),
        values: ArrayViewMut2<'_, T>,
        exec: impl Into<Exec<'e>>,
    ) -> Result<(), Error> {
        self.derivative_into(points, &[0; 3][..self.dimensions()], values, exec)
    }

    /// [`eval_into`](Self::eval_into) for a plain slice. It is row-major: all channels of the first point,
    /// then those of the second.
    ///
    /// ```
    /// # use nubspline::{Channels, Kernel, Spline, Threads, ndarray::{Array2, aview2}};
    /// # let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
    /// # let linear = Spline::builder().kernel(Kernel::uniform(1)?);
    /// # let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
    /// let mut out = [0.0; 4];
    /// spline.eval_into_slice(&[0.25, 0.5], &mut out, Threads::One)?;
    /// assert_eq!(out, [1.0, 15.0, 2.0, 20.0]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval_into`](Self::eval_into). `out` must hold exactly points × channels numbers.
    pub fn eval_into_slice<'e, T: Sample>(
        &self,
        points: &(impl AsRows + ?Sized),
        out: &mut [T],
        exec: impl Into<Exec<'e>>,
    ) -> Result<(), Error> {
        self.eval_into(points, shaped(out, [points.as_rows().nrows(), self.channels()])?, exec)
    }

    /// A partial derivative at `points`, as (point, channel), per sample spacing.
    ///
    /// `orders` has one for each axis, up to three: `[0, 1]` is the slope along an image's rows. Where a
    /// derivative jumps, it is the one on the right. With alpha, it is that of the premultiplied colours.
    ///
    /// ```
    /// # use nubspline::{Channels, Kernel, Spline, Threads, ndarray::{Array2, aview2}};
    /// # let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
    /// # let linear = Spline::builder().kernel(Kernel::uniform(1)?);
    /// # let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
    /// assert_eq!(spline.derivative_many(&[0.25], &[1], Threads::One)?, aview2(&[[4.0, 20.0]]));
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval_many`](Self::eval_many), [`Error::WrongShape`] unless there is an order for each axis,
    /// and [`Error::InvalidOrder`] for one above three.
    pub fn derivative_many<'e>(
        &self,
        points: &(impl AsRows + ?Sized),
        orders: &[usize],
        exec: impl Into<Exec<'e>>,
    ) -> Result<Array2<f64>, Error> {
        let shape = [points.as_rows().nrows(), self.channels()];
        let mut values = Array2::from_shape_vec(shape, zeros(&shape, 0)?).expect("the length fits the shape");
        self.derivative_into(points, orders, values.view_mut(), exec)?;
        Ok(values)
    }

    /// Writes what [`derivative_many`](Self::derivative_many) returns into `values`, and allocates nothing.
    ///
    /// ```
    /// # use nubspline::{Channels, Kernel, Spline, Threads, ndarray::{Array2, aview2}};
    /// # let grey_and_depth = aview2(&[[0.0, 10.0], [4.0, 30.0]]);
    /// # let linear = Spline::builder().kernel(Kernel::uniform(1)?);
    /// # let spline = linear.channels(Channels::Last).fit(&grey_and_depth)?;
    /// let mut slopes = Array2::<f32>::zeros((1, 2));
    /// spline.derivative_into(&[0.25], &[1], slopes.view_mut(), Threads::One)?;
    /// assert_eq!(slopes, aview2(&[[4.0, 20.0]]));
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`derivative_many`](Self::derivative_many), and [`Error::WrongShape`] if `values` has another
    /// shape.
    pub fn derivative_into<'e, T: Sample>(
        &self,
        points: &(impl AsRows + ?Sized),
        orders: &[usize],
        values: ArrayViewMut2<'_, T>,
        exec: impl Into<Exec<'e>>,
    ) -> Result<(), Error> {
        self.write(
            points.as_rows(),
            orders,
            T::target(values.insert_axis(Axis(0)).insert_axis(Axis(0))),
            exec.into(),
        )
    }

    fn write(
        &self,
        points: ArrayView2<'_, f64>,
        orders: &[usize],
        target: Target<'_>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        expect_count("coordinates for each point", self.dimensions(), points.ncols())?;
        expect_count("orders", self.dimensions(), orders.len())?;
        expect_count("rows of values", points.nrows(), target.shape()[2])?;
        expect_count("columns of values", self.channels(), target.shape()[3])?;
        if let Some(axis) = orders.iter().position(|&order| order > MAX_DERIVATIVE) {
            return Err(Error::InvalidOrder { axis, order: orders[axis] });
        }
        let mut query = Query::VALUES;
        query.orders[self.layout.axes()].copy_from_slice(orders);
        self.answer(points, query, target, exec)
    }

    fn answer(
        &self,
        points: ArrayView2<'_, f64>,
        query: Query,
        target: Target<'_>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        self.check(points)?;
        match &self.coefficients {
            Precision::Single(coefficients) => self.write_from(coefficients, points, query, target, exec),
            Precision::Double(coefficients) => self.write_from(coefficients, points, query, target, exec),
        }
    }

    fn check(&self, points: ArrayView2<'_, f64>) -> Result<(), Error> {
        let [[top, bottom], [left, right], _] = self.window;
        let is_inside = |&[y, x]: &[f64; 2]| (y >= top) & (x >= left) & (y <= bottom) & (x <= right);
        if as_pairs(points).is_some_and(|pairs| pairs.iter().fold(true, |all, pair| all & is_inside(pair))) {
            return Ok(());
        }
        for (axis, (column, [low, high])) in points.columns().into_iter().zip(self.window).enumerate() {
            let is_inside = |value: f64| (value >= low) & (value <= high);
            if column.fold(true, |all, &value| all & is_inside(value)) {
                continue;
            }
            let index = column.iter().position(|&value| !is_inside(value)).unwrap_or(0);
            return Err(match column[index] {
                value if value.abs() <= MAX_COORDINATE => Error::OutsideWindow { index, axis, value },
                value => Error::InvalidPoint { index, axis, value },
            });
        }
        Ok(())
    }

    fn write_from<R: Real>(
        &self,
        coefficients: &Coefficients<R>,
        points: ArrayView2<'_, f64>,
        query: Query,
        target: Target<'_>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        let (cpu, finish) =
            (Cpu::of(&exec), if query.orders == [0; 3] { self.finish } else { self.finish.premultiplied() });
        Ok(exec.for_each(target.parts(2, POINTS_PER_TASK), |(first, mut part)| {
            let (mut batch, len) = (Batch::new(), part.shape()[2]);
            for start in (0..len).step_by(BATCH) {
                let patch = Patch { rows: 0..1, columns: start..len.min(start + BATCH), stride: BATCH };
                let points =
                    points.slice_axis(Axis(0), Slice::from(first + start..first + patch.columns.end));
                if let (Some(pairs), [_, rows, columns]) = (as_pairs(points), &mut batch.positions) {
                    for ((row, column), pair) in rows.iter_mut().zip(columns).zip(pairs) {
                        [*row, *column] = *pair;
                    }
                } else {
                    for (positions, column) in
                        batch.positions[self.layout.axes()].iter_mut().zip(points.columns())
                    {
                        Zip::from(&mut positions[..column.len()])
                            .and(column)
                            .for_each(|to, &from| *to = from);
                    }
                }
                self.evaluator.eval(coefficients, query, &mut batch, &finish, &mut part, &patch, cpu);
            }
        })?)
    }
}

/// Points in a plane, if they lie one after another. Loops over those vectorise.
fn as_pairs(points: ArrayView2<'_, f64>) -> Option<&[[f64; 2]]> {
    points.to_slice().filter(|_| points.ncols() == 2).map(|numbers| numbers.as_chunks().0)
}

fn fit_coefficients<R: Real>(
    settings: &Settings,
    source: &Source<'_>,
    window: &[[f64; 2]; 3],
    exec: Exec<'_>,
) -> Result<Coefficients<R>, Error> {
    let (mut coefficients, mut extents) = (Coefficients::new(), [Extent::ABSENT; 3]);
    for (axis, &[low, high]) in source.layout.axes().zip(window) {
        let whole = Extent::whole(source.layout.lens[axis], &settings.kernel);
        let part = Extent::around(low, high, settings.kernel.margin(R::ROUNDING));
        extents[axis] = if part.len < whole.len { part } else { whole };
    }
    exec.in_pool(|| coefficients.fit(settings, source, extents, &Pool::new(), exec))?;
    Ok(coefficients)
}

impl fmt::Debug for Spline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spline")
            .field("shape", &&self.layout.lens[self.layout.axes()])
            .field("channels", &self.channels())
            .finish_non_exhaustive()
    }
}
