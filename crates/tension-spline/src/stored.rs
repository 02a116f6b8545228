//! The saved form of a spline. It has types of its own, so that the model's can change while it stays.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use spline_core::count::expect_count;
use spline_core::curve::extent;
use spline_core::{AsRows, Threads};

use crate::error::{Error, check_values};
use crate::fit::check_bounds;
use crate::interval::{Interval, chords};
use crate::knots::Knots;
use crate::model::{Column, Rules, TensionSpline};
use crate::options::Outside;
use crate::smoothing::Summary;

/// Version 2 adds the limits. A curve without any is still written as version 1.
const FORMAT_VERSION: u32 = 2;
const POLICIES: [(Outside, &str); 4] = [
    (Outside::Error, "error"),
    (Outside::Clamp, "clamp"),
    (Outside::Linear, "linear"),
    (Outside::Periodic, "periodic"),
];

type Invalid = Box<dyn std::error::Error>;

#[derive(Serialize, Deserialize)]
#[serde(try_from = "u32")]
struct Version(u32);

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        let unknown = || {
            format!("the curve has format version {version}, and this release reads up to {FORMAT_VERSION}")
        };
        (1..=FORMAT_VERSION).contains(&version).then_some(Self(version)).ok_or_else(unknown)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "TensionSpline")]
struct Stored {
    /// First, so that a later format is reported as that and not as a missing field.
    format_version: Version,
    knots: Vec<f64>,
    periodic: bool,
    outside: String,
    /// JSON has no infinity.
    bounds: Option<[Option<f64>; 2]>,
    outputs: Vec<StoredOutput>,
    /// From version 2: for each output and interval, the least and the greatest value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    limits: Vec<Vec<[f64; 2]>>,
}

const FIELDS: [&str; 7] = ["format_version", "knots", "periodic", "outside", "bounds", "outputs", "limits"];

/// A format without names has no way to say that version 1 lacks the last field.
struct EitherVersion;

impl<'de> de::Visitor<'de> for EitherVersion {
    type Value = Stored;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("struct TensionSpline")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Stored, A::Error> {
        Stored::deserialize(de::value::MapAccessDeserializer::new(map))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut fields: A) -> Result<Stored, A::Error> {
        fn next<'de, T: Deserialize<'de>, A: de::SeqAccess<'de>>(fields: &mut A) -> Result<T, A::Error> {
            fields.next_element()?.ok_or_else(|| de::Error::custom("the curve is cut short"))
        }
        let format_version: Version = next(&mut fields)?;
        Ok(Stored {
            knots: next(&mut fields)?,
            periodic: next(&mut fields)?,
            outside: next(&mut fields)?,
            bounds: next(&mut fields)?,
            outputs: next(&mut fields)?,
            limits: if format_version.0 > 1 { next(&mut fields)? } else { Vec::new() },
            format_version,
        })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredOutput {
    values: Vec<f64>,
    tensions: Vec<f64>,
    #[serde(rename = "bends")]
    moments: Vec<f64>,
    smoothing: Option<StoredSmoothing>,
}

#[derive(Serialize, Deserialize)]
struct StoredSmoothing {
    lambda: f64,
    edf: f64,
    gcv: Option<f64>,
}

impl Serialize for TensionSpline {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let output = |column: &Column| StoredOutput {
            values: column.values.clone(),
            tensions: column.tensions.clone(),
            moments: column.moments.clone(),
            smoothing: column.summary.map(|Summary { lambda, edf, gcv }| StoredSmoothing {
                lambda,
                edf,
                gcv,
            }),
        };
        let limits = self.columns.iter().map(|column| column.limits.clone());
        let limits: Vec<_> = limits.filter(|limits| !limits.is_empty()).collect();
        let stored = Stored {
            format_version: Version(if limits.is_empty() { 1 } else { FORMAT_VERSION }),
            limits,
            knots: self.knots.times.clone(),
            periodic: self.rules.is_periodic,
            outside: POLICIES
                .iter()
                .filter(|policy| policy.0 == self.rules.outside)
                .map(|policy| policy.1)
                .collect(),
            bounds: self.rules.bounds.map(|bounds| bounds.map(|bound| bound.is_finite().then_some(bound))),
            outputs: self.columns.iter().map(output).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for TensionSpline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer
            .deserialize_struct("TensionSpline", &FIELDS, EitherVersion)?
            .check()
            .map_err(|cause| de::Error::custom(format!("invalid curve: {cause}")))
    }
}

impl Stored {
    fn check(self) -> Result<TensionSpline, Invalid> {
        let knots = Knots::new(self.knots)?;
        let policy = POLICIES
            .iter()
            .find(|policy| policy.1 == self.outside)
            .ok_or("its policy outside the knots is unknown")?;
        let bounds = self
            .bounds
            .map(|[lower, upper]| [lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY)]);
        bounds.map(check_bounds).transpose()?;
        let rules = Rules { outside: policy.0, is_periodic: self.periodic, bounds };
        let mut columns: Vec<Column> =
            self.outputs.into_iter().map(|output| output.check(&knots, rules)).collect::<Result<_, _>>()?;
        let first = columns.first().ok_or("it has no outputs")?;
        if columns.iter().any(|column| column.summary.is_some() != first.summary.is_some()) {
            return Err("only some of its outputs are smoothed".into());
        }
        let expected = if self.format_version.0 > 1 { columns.len() } else { 0 };
        expect_count("lists of limits", expected, self.limits.len()).map_err(Error::from)?;
        for (column, limits) in columns.iter_mut().zip(self.limits) {
            check_limits(&limits, &column.values, bounds)?;
            column.limit(limits);
        }
        Ok(TensionSpline { knots: Arc::new(knots), columns, rules })
    }
}

fn check_limits(limits: &[[f64; 2]], values: &[f64], bounds: Option<[f64; 2]>) -> Result<(), Invalid> {
    expect_count("limits", values.len() - 1, limits.len()).map_err(Error::from)?;
    let [least, most] = bounds.unwrap_or([f64::MIN, f64::MAX]);
    let hold = |(&[lower, upper], ends): (&[f64; 2], &[f64])| {
        ends.iter().all(|&value| [least, lower, value, upper, most].is_sorted())
    };
    match limits.iter().zip(values.windows(2)).position(|interval| !hold(interval)) {
        Some(index) => {
            Err(format!("the limits of interval {index} do not suit its values or the bounds").into())
        }
        None => Ok(()),
    }
}

impl StoredOutput {
    fn check(self, knots: &Knots, rules: Rules) -> Result<Column, Invalid> {
        let Self { values, tensions, moments, smoothing } = self;
        expect_count("values", knots.len(), values.len()).map_err(Error::from)?;
        expect_count("bends", knots.len(), moments.len()).map_err(Error::from)?;
        check_values(values.as_rows())?;
        let intervals = Interval::all(knots, &tensions)?;
        let ([min, max], last) = (extent(values.iter().copied()), intervals.len());
        if rules.bounds.is_some_and(|[lower, upper]| min < lower || max > upper) {
            return Err("a value is outside its bounds".into());
        } else if rules.is_periodic && (values[0] != values[last] || moments[0] != moments[last]) {
            return Err("it is periodic, but its ends differ".into());
        }

        let chords = chords(&intervals, &values);
        let slopes = |j: usize| intervals[j].end_slopes(chords[j], [moments[j], moments[j + 1]]);
        let rounding = |j: usize| {
            let Interval { length, diagonal, .. } = intervals[j];
            1e-10 * (min.abs().max(max.abs()) / length + diagonal * (moments[j].abs() + moments[j + 1].abs()))
                + 1e-300
        };
        let is_smooth = |knot: usize| {
            let (left, right) = (knot - 1, knot % last);
            (slopes(left)[1] - slopes(right)[0]).abs() <= rounding(left) + rounding(right)
        };
        if let Some(knot) = (1..last + usize::from(rules.is_periodic)).find(|&knot| !is_smooth(knot)) {
            return Err(format!("its slope jumps at knot {knot}").into());
        }

        let summary = smoothing.map(|StoredSmoothing { lambda, edf, gcv }| Summary { lambda, edf, gcv });
        let mut figures =
            summary.into_iter().flat_map(|summary| [summary.lambda, summary.edf, summary.gcv.unwrap_or(0.0)]);
        if !figures.all(|figure| figure.is_finite() && figure >= 0.0) {
            return Err("a figure of its smoothing is negative or not finite".into());
        }
        Ok(Column {
            summary,
            ..Column::new(knots, &intervals, tensions, values, moments, &Threads::One.into())?
        })
    }
}
