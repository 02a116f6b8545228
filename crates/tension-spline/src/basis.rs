//! The locally supported basis of Kamada and Enkhbat, in a closed form that holds for any tension.
//!
//! The coefficients are the corners of a control polygon. The second derivative at a knot is that polygon's change of
//! slope there, divided by the area under the second derivative's hat function.

use std::sync::Arc;

use ndarray::Array2;
use spline_core::count::expect_count;
use spline_core::{AsRows, Threads};

use crate::error::{Error, check_values, expect_index, only_column};
use crate::interval::Interval;
use crate::knots::Knots;
use crate::model::{Column, Rules, TensionSpline};
use crate::options::{Outside, Tension};

/// Splines in tension that each cover four intervals. They are never negative, and they sum to one.
///
/// Function i peaks near knot i − 1, so n knots have n + 2 of them. Beyond the ends, knots and tensions are
/// mirrored. A periodic basis has one for each interval instead, and function i peaks near knot i.
///
/// ```
/// use tension_spline::Basis;
///
/// let basis = Basis::new(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 2.5)?;
/// let mut controls = vec![1.0; basis.count()];
/// controls[3] = 2.0;
/// let curve = basis.curve(&controls)?;
/// assert!(curve.eval(2.0)?[0] > 1.5 && curve.eval(4.5)?[0] == 1.0);
/// # Ok::<(), tension_spline::Error>(())
/// ```
#[doc(alias = "BSpline")]
#[derive(Clone, Debug, PartialEq)]
pub struct Basis {
    knots: Arc<Knots>,
    tensions: Vec<f64>,
    intervals: Vec<Interval>,
    is_periodic: bool,
}

/// What the intervals on either side of a knot make of its control value.
struct Joint {
    area: f64,
    /// h × `off_diagonal` of the interval before and after, each divided by `area`.
    before: f64,
    after: f64,
}

impl Basis {
    /// The basis on ascending `knots`, with one tension or a slice of them. Automatic tension has no data to
    /// follow here, and is zero.
    ///
    /// # Errors
    ///
    /// The knots and the tensions are checked as in a [fit](crate::TensionSplineBuilder::fit).
    pub fn new<'a>(knots: &(impl AsRows + ?Sized), tension: impl Into<Tension<'a>>) -> Result<Self, Error> {
        let knots = Knots::new(only_column("column of knots", knots.as_rows())?.to_vec())?;
        let tensions = tension.into().listed(knots.len() - 1);
        Self::on(Arc::new(knots), tensions, false)
    }

    /// The basis of closed curves, whose last knot closes the period.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn periodic<'a>(
        knots: &(impl AsRows + ?Sized),
        tension: impl Into<Tension<'a>>,
    ) -> Result<Self, Error> {
        Ok(Self { is_periodic: true, ..Self::new(knots, tension)? })
    }

    fn on(knots: Arc<Knots>, tensions: Vec<f64>, is_periodic: bool) -> Result<Self, Error> {
        Ok(Self { intervals: Interval::all(&knots, &tensions)?, knots, tensions, is_periodic })
    }

    /// The number of functions, and of coefficients.
    pub fn count(&self) -> usize {
        if self.is_periodic { self.intervals.len() } else { self.knots.len() + 2 }
    }

    /// Where an editor draws each control value. As coefficients, these give the line f(t) = t.
    pub fn control_positions(&self) -> Vec<f64> {
        let position = |knot: isize| {
            let Joint { before, after, .. } = self.joint(knot);
            self.time(knot) + (after - before) * self.knots.unit
        };
        (0..self.count()).map(|index| position(self.knot_of(index))).collect()
    }

    /// One function, as a spline on its own five knots that is zero beyond them.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchIndex`], and [`Error::ExtremeScale`] if it leaves the range of `f64`.
    ///
    /// ```
    /// // Without tension it is the cubic B-spline.
    /// let basis = tension_spline::Basis::new(&[0.0, 1.0, 2.0, 3.0, 4.0], 0.0)?;
    /// assert!((basis.function(3)?.eval_output(2.0, 0)? - 2.0 / 3.0).abs() < 1e-12);
    /// # Ok::<(), tension_spline::Error>(())
    /// ```
    pub fn function(&self, index: usize) -> Result<TensionSpline, Error> {
        expect_index("basis function", index, self.count())?;
        let centre = self.knot_of(index);
        let times: Vec<f64> = (centre - 2..=centre + 2).map(|knot| self.time(knot)).collect();
        let tensions: Vec<f64> = (centre - 2..centre + 2).map(|j| self.tensions[self.source(j)]).collect();
        Ok(Self::new(&times, &tensions)?
            .curve(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0])?
            .with_outside(Outside::Clamp))
    }

    /// The sum of the functions, weighted by `coefficients`: a row for each function, a column for each output.
    ///
    /// Changing one coefficient changes four intervals, and leaves every bit of the others.
    ///
    /// # Errors
    ///
    /// [`Error::WrongShape`] unless there are [`count`](Self::count) rows, [`Error::NonFiniteValue`], and
    /// [`Error::ExtremeScale`].
    pub fn curve(&self, coefficients: &(impl AsRows + ?Sized)) -> Result<TensionSpline, Error> {
        let coefficients = coefficients.as_rows();
        expect_count("rows of coefficients", self.count(), coefficients.nrows())?;
        check_values(coefficients)?;
        let column = |output: usize| {
            let control = |knot: isize| coefficients[(self.index_of(knot), output)];
            let side = |knot: isize| (control(knot + 1) - control(knot)) / self.gap(knot);
            let value_and_moment = |knot: isize| {
                let (joint, left, right) = (self.joint(knot), side(knot - 1), side(knot));
                (control(knot) + joint.offset(left, right), (right - left) / joint.area)
            };
            let (values, moments) = (0..self.knots.len() as isize).map(value_and_moment).unzip();
            Column::new(
                &self.knots,
                &self.intervals,
                self.tensions.clone(),
                values,
                moments,
                &Threads::One.into(),
            )
        };
        Ok(TensionSpline {
            knots: self.knots.clone(),
            columns: (0..coefficients.ncols()).map(column).collect::<Result<_, _>>()?,
            rules: Rules { is_periodic: self.is_periodic, ..Rules::default() },
        })
    }

    fn coefficients_of(&self, column: &Column) -> Vec<f64> {
        let Column { values, moments, .. } = column;
        let last = self.intervals.len();
        let inner = |knot: usize| {
            let j = knot.min(last - 1);
            let (interval, joint) = (&self.intervals[j], self.joint(knot as isize));
            let slope = interval
                .end_slopes((values[j + 1] - values[j]) / interval.length, [moments[j], moments[j + 1]])
                [knot - j];
            let slope_change = |side: isize| {
                let Interval { diagonal, off_diagonal, .. } =
                    self.intervals[self.source(knot as isize + side)];
                (diagonal + off_diagonal) * moments[knot]
            };
            let (left, right) = (slope - slope_change(-1), slope + slope_change(0));
            (values[knot] - joint.offset(left, right), left, right)
        };
        let controls = (0..=last).map(|knot| inner(knot).0);
        if self.is_periodic {
            return controls.take(last).collect();
        }
        let ((first, entering, _), (final_control, _, leaving)) = (inner(0), inner(last));
        let outer = [first - entering * self.gap(-1), final_control + leaving * self.gap(last as isize)];
        [outer[0]].into_iter().chain(controls).chain([outer[1]]).collect()
    }

    fn knot_of(&self, index: usize) -> isize {
        index as isize - isize::from(!self.is_periodic)
    }

    fn index_of(&self, knot: isize) -> usize {
        if self.is_periodic { self.source(knot) } else { (knot + 1) as usize }
    }

    /// The real interval that interval `index` of the extended knots copies.
    fn source(&self, index: isize) -> usize {
        let count = self.intervals.len() as isize;
        if (0..count).contains(&index) || self.is_periodic {
            return index.rem_euclid(count) as usize;
        }
        let folded = index.rem_euclid(2 * count);
        folded.min(2 * count - 1 - folded) as usize
    }

    fn time(&self, knot: isize) -> f64 {
        let (last, step) =
            (self.intervals.len() as isize, |index: isize| self.knots.step(self.source(index)));
        self.knots.times[knot.clamp(0, last) as usize] - (knot..0).map(step).sum::<f64>()
            + (last..knot).map(step).sum::<f64>()
    }

    fn joint(&self, knot: isize) -> Joint {
        let (left, right) = (&self.intervals[self.source(knot - 1)], &self.intervals[self.source(knot)]);
        let area = (left.diagonal + left.off_diagonal) + (right.diagonal + right.off_diagonal);
        Joint {
            area,
            before: left.length * (left.off_diagonal / area),
            after: right.length * (right.off_diagonal / area),
        }
    }

    /// From one control position to the next.
    fn gap(&self, knot: isize) -> f64 {
        let (start, end) = (self.joint(knot), self.joint(knot + 1));
        self.intervals[self.source(knot)].length + (end.after - end.before) - (start.after - start.before)
    }
}

impl Joint {
    /// The curve's value less the control value, from the slopes of the polygon's sides.
    fn offset(&self, left: f64, right: f64) -> f64 {
        right * self.before - left * self.after
    }
}

impl TensionSpline {
    /// The basis with this spline's knots and the tensions of one output. It is periodic if the ends are.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchIndex`] if there is no such output.
    pub fn basis(&self, output: usize) -> Result<Basis, Error> {
        expect_index("output", output, self.outputs())?;
        Basis::on(self.knots.clone(), self.columns[output].tensions.clone(), self.rules.is_periodic)
    }

    /// The coefficients of each output in its [`basis`](Self::basis), with shape (functions, outputs).
    ///
    /// # Errors
    ///
    /// [`Error::ExtremeScale`] if one overflows.
    ///
    /// ```
    /// let curve = tension_spline::TensionSpline::builder().fit(&[0.0, 1.0, 3.0], &[5.0, 7.0, 4.0])?;
    /// let raised = curve.basis(0)?.curve(&(curve.coefficients()? + 1.0))?;
    /// assert!((raised.eval_output(1.0, 0)? - 8.0).abs() < 1e-12);
    /// # Ok::<(), tension_spline::Error>(())
    /// ```
    pub fn coefficients(&self) -> Result<Array2<f64>, Error> {
        let of_output = |output: usize| Ok(self.basis(output)?.coefficients_of(&self.columns[output]));
        let columns = (0..self.outputs()).map(of_output).collect::<Result<Vec<_>, Error>>()?;
        if !columns.iter().flatten().all(|coefficient| coefficient.is_finite()) {
            return Err(Error::ExtremeScale { what: "values" });
        }
        Ok(Array2::from_shape_fn((columns[0].len(), columns.len()), |(index, output)| columns[output][index]))
    }
}
