//! From the caller's data and choices to a spline.

use std::sync::Arc;

use ndarray::{ArrayView1, ArrayView2};
use spline_core::count::expect_count;
use spline_core::curve::{agreement, extent, first_non_finite};
use spline_core::{AsRows, Exec, Threads, pages};

use crate::builder::TensionSplineBuilder;
use crate::error::{Error, check_values, only_column};
use crate::interval::{Interval, chords};
use crate::knots::Knots;
use crate::model::{Column, Rules, TensionSpline};
use crate::options::{Ends, Peaks, Smoothing, Tension};
use crate::smoothing::Smoother;
use crate::system::{EndCondition, System};
use crate::{auto, blocks, free};

impl TensionSplineBuilder<'_> {
    /// Fits `values`, which have a row for each of the ascending `knots` and a column for each output. Time and
    /// memory are linear in them. Rows at one knot are merged if their values agree, or into their weighted mean if
    /// the fit smooths.
    ///
    /// # Errors
    ///
    /// An [`Error`] names the row of a knot that is out of order or repeated with another value, or of a number that
    /// is not finite. It also refuses fewer than two knots, lengths that do not match, an option that is out of
    /// range or that the data contradict, and data too large or small for `f64`.
    ///
    /// ```
    /// use tension_spline::{Error, TensionSpline};
    ///
    /// let two_outputs = [[0.0, 10.0], [1.0, 20.0], [4.0, 15.0]];
    /// let curve = TensionSpline::builder().fit(&[0.0, 1.0, 2.0], &two_outputs)?;
    /// assert_eq!(curve.eval(1.0)?, [1.0, 20.0]);
    ///
    /// let unsorted = TensionSpline::builder().fit(&[0.0, 2.0, 1.0], &two_outputs);
    /// assert!(matches!(unsorted, Err(Error::UnsortedKnot { index: 2, .. })));
    /// # Ok::<(), tension_spline::Error>(())
    /// ```
    pub fn fit(
        &self,
        knots: &(impl AsRows + ?Sized),
        values: &(impl AsRows + ?Sized),
    ) -> Result<TensionSpline, Error> {
        fit(knots.as_rows(), values.as_rows(), self)
    }
}

fn fit(
    times: ArrayView2<'_, f64>,
    values: ArrayView2<'_, f64>,
    choices: &TensionSplineBuilder<'_>,
) -> Result<TensionSpline, Error> {
    let times = only_column("column of knots", times)?;
    let knots = match Knots::new(pages::collected(times.iter().copied())) {
        Err(Error::RepeatedKnot { .. }) => None,
        knots => Some(knots?),
    };
    expect_count("rows of values", times.len(), values.nrows())?;
    check_values(values)?;
    check_choices(choices, values)?;
    let Some(knots) = knots.filter(|_| choices.angle_period.is_none()) else {
        return choices.fit_rows(times, values, &Vec::from_iter(0..times.len()));
    };

    let mut columns: Vec<Result<Column, Error>> = vec![Err(Error::Cancelled); values.ncols()];
    // A single output reports its own progress and has all the threads; several have one each, and report as they end.
    let silent = Exec::from(Threads::One);
    let inner = if values.ncols() == 1 { &choices.exec } else { &silent };
    choices.exec.for_each(columns.iter_mut().enumerate(), |(output, column)| {
        *column = fit_column(&knots, values.column(output), output, choices, inner);
    })?;
    let rules = Rules {
        outside: choices.outside,
        is_periodic: choices.ends == Ends::Periodic,
        bounds: choices.bounds,
    };
    Ok(TensionSpline {
        knots: Arc::new(knots),
        columns: columns.into_iter().collect::<Result<_, _>>()?,
        rules,
    })
}

/// Whether the last value is the first, but for rounding.
pub(crate) fn is_closed(values: ArrayView1<'_, f64>) -> bool {
    (values[0] - values[values.len() - 1]).abs() <= agreement(extent(values.iter().copied()))
}

pub(crate) fn check_bounds([lower, upper]: [f64; 2]) -> Result<(), Error> {
    let is_valid = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY;
    if is_valid { Ok(()) } else { Err(Error::InvalidBounds { lower, upper }) }
}

pub(crate) fn check_choices(
    choices: &TensionSplineBuilder<'_>,
    values: ArrayView2<'_, f64>,
) -> Result<(), Error> {
    if let Ends::SlopesPerOutput(slopes) = choices.ends {
        expect_count("pairs of end slopes", values.ncols(), slopes.len())?;
    }
    if let Some(bounds) = choices.bounds {
        check_bounds(bounds)?;
        if choices.tension != Tension::Auto {
            return Err(Error::BoundsWithGivenTension);
        }
    }
    if choices.peaks == Peaks::Never && choices.tension != Tension::Auto {
        return Err(Error::PeaksWithGivenTension);
    }
    if let Some(value) = choices.angle_period.filter(|period| !(period.is_finite() && *period > 0.0)) {
        return Err(Error::InvalidPeriod { value });
    }
    if let Some(weights) = choices.weights {
        expect_count("weights", values.nrows(), weights.len())?;
        if let Some(index) = weights.iter().position(|weight| !(weight.is_finite() && *weight > 0.0)) {
            return Err(Error::InvalidWeight { index, value: weights[index] });
        }
    }
    match choices.smoothing {
        Smoothing::Lambda(value) if !(value.is_finite() && value >= 0.0) => {
            Err(Error::InvalidLambda { value })
        }
        _ => Ok(()),
    }
}

fn end_condition(
    ends: Ends<'_>,
    data: ArrayView1<'_, f64>,
    output: usize,
    unit: f64,
) -> Result<EndCondition, Error> {
    let slopes = match ends {
        Ends::Natural => return Ok(EndCondition::Natural),
        Ends::Periodic if is_closed(data) => return Ok(EndCondition::Periodic),
        Ends::Periodic => {
            return Err(Error::NotPeriodic { output, first: data[0], last: data[data.len() - 1] });
        }
        Ends::Slopes(start, end) => [start, end],
        Ends::SlopesPerOutput(slopes) => slopes[output],
    };
    match slopes.into_iter().find(|slope| !slope.is_finite()) {
        Some(value) => Err(Error::NonFiniteSlope { output, value }),
        None => Ok(EndCondition::Slopes(slopes.map(|slope| slope * unit))),
    }
}

fn fit_column(
    knots: &Knots,
    data: ArrayView1<'_, f64>,
    output: usize,
    choices: &TensionSplineBuilder<'_>,
    exec: &Exec<'_>,
) -> Result<Column, Error> {
    let ends = end_condition(choices.ends, data, output, knots.unit)?;
    let mut tensions = choices.tension.listed(knots.len() - 1);
    let mut intervals = Interval::all(knots, &tensions)?;
    let mut values = pages::collected(data.iter().copied());
    if ends == EndCondition::Periodic {
        values[knots.len() - 1] = values[0];
    }

    let given = choices.bounds.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
    let holds_peaks = choices.tension == Tension::Auto && choices.peaks != Peaks::Free;
    let [lower, upper] =
        if holds_peaks && !choices.has_free_sign { with_zero(given, &values) } else { given };

    let mut summary = None;
    if !matches!(choices.smoothing, Smoothing::None | Smoothing::Lambda(0.0)) {
        let smoother = Smoother::new(&intervals, knots.unit, ends, &values, choices.weights);
        let (smoothed, figures) = smoother.run(choices.smoothing, &exec.part(0.0, 0.9))?;
        (values, summary) = (smoothed, Some(figures));
        values.iter_mut().for_each(|value| *value = value.clamp(lower, upper));
    } else if let Some(index) = values.iter().position(|value| !(lower..=upper).contains(value)) {
        return Err(Error::ValueOutOfBounds { index, output, value: values[index] });
    }

    let (chords, mut limits, mut moments) = (chords(&intervals, &values), Vec::new(), None);
    let (searching, ending) =
        (exec.part(if summary.is_some() { 0.9 } else { 0.0 }, 1.0), exec.part(1.0, 1.0));
    if holds_peaks {
        let bounds = [given, [lower, upper]];
        (tensions, limits) =
            auto::choose(&intervals, &values, &chords, ends, choices.peaks, bounds, &searching)?;
    } else if choices.tension == Tension::Auto {
        moments = Some(free::raise_tensions(&mut intervals, &values, &chords, ends, given)?);
        tensions = pages::collected(intervals.iter().map(|interval| interval.sigma));
    }
    if choices.tension == Tension::Auto {
        // p is what is kept, so σ must be its product with h to the last bit.
        tensions.iter_mut().enumerate().for_each(|(index, tension)| *tension /= knots.step(index));
        blocks::update(&mut intervals, &ending, |index, interval| {
            if tensions[index] != 0.0 {
                *interval = Interval::new(interval.length, tensions[index] * knots.step(index));
            }
        })?;
        if first_non_finite(&tensions).is_some() {
            return Err(Error::ExtremeScale { what: "steps between the knots" });
        }
    }
    let moments = moments.unwrap_or_else(|| System { intervals: &intervals, chords: &chords, ends }.solve());
    drop(chords);
    let mut column =
        Column { summary, ..Column::new(knots, &intervals, tensions, values, moments, &ending)? };
    column.limit(limits);
    Ok(column)
}

/// The bounds, with zero for one of them if the values keep to one side of it.
fn with_zero([lower, upper]: [f64; 2], values: &[f64]) -> [f64; 2] {
    let [min, max] = extent(values.iter().copied());
    let zero = 0.0_f64.clamp(lower, upper);
    [if min >= 0.0 { zero } else { lower }, if max <= 0.0 { zero } else { upper }]
}
