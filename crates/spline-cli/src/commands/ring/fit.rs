//! The rings of one group, with the library's indices turned into the file's lines and names.

use anyhow::{Result, anyhow};
use ndarray::s;
use periodic_rbf::{Error, Exec, Method, Ring};
use spline_io::{Place, Rows};

use super::args::RingArgs;
use crate::commands::series::Names;
use crate::options::WrongCall;
use crate::table::Table;

/// A ring, and the names of its outputs.
pub struct Part<'a> {
    pub ring: Ring,
    pub outputs: &'a [String],
}

/// One ring for all outputs, or with gaps one for each. `rows` have the outputs, and then the angles.
pub fn parts<'a>(
    table: &Table,
    names: &'a Names,
    (label, rows): &(Option<String>, Rows),
    (args, method, period): (&RingArgs, Method<'_>, f64),
    exec: Exec<'_>,
) -> Result<Vec<Part<'a>>> {
    let builder = Ring::builder().period(period).method(method).smoothing(args.smoothing);
    let builder = builder.plain(args.plain).positive(args.positive);
    let count = names.outputs.len();
    let width = if rows.numbers.iter().any(|number| number.is_nan()) { 1 } else { count };
    let fit = |first: usize| {
        let present: Vec<usize> =
            (0..rows.indices.len()).filter(|&row| !rows.numbers[(row, first)].is_nan()).collect();
        let (rows, outputs) = (rows.select(&present), &names.outputs[first..first + width]);
        let builder = builder.clone().exec(exec.step(first / width, count / width));
        let fitted =
            builder.fit(&rows.numbers.column(count), &rows.numbers.slice(s![.., first..first + width]));
        let place = |index: usize| table.place_of(rows.indices[index]);
        let source = names.within(&table.source, label.as_deref());
        Ok(Part { ring: fitted.map_err(|error| explain(error, &source, &place, outputs))?, outputs })
    };
    (0..count).step_by(width).map(fit).collect()
}

fn explain(error: Error, source: &str, place: &dyn Fn(usize) -> Place, outputs: &[String]) -> anyhow::Error {
    let cause = match error {
        Error::SingularSharpness { .. } | Error::InvalidSharpness { .. } => {
            return WrongCall(format!("{error}; change --sharpness")).into();
        }
        Error::InvalidPeriod { .. } => return WrongCall(format!("{error}; change --period")).into(),
        Error::ConflictingValues { first, second, output } => format!(
            "{} and {} are at the same angle but differ in {}; remove one, check --period, or give --smoothing gcv",
            place(first),
            place(second),
            outputs[output]
        ),
        Error::NonPositiveValue { index, output, value } => format!(
            "{}, column {}: {value} has no logarithm; give values above zero, or leave out --positive",
            place(index),
            outputs[output]
        ),
        Error::IllConditioned { closest, furthest } => format!(
            "the angles are too uneven for an accurate fit: {} and {} are the closest, and {} and {} the furthest apart; check --period, raise --sharpness, or give --method spline",
            place(closest[0]),
            place(closest[1]),
            place(furthest[0]),
            place(furthest[1])
        ),
        Error::TooManyNodes { .. } => format!("{error}; give --method spline"),
        Error::ExtremeScale { output } => {
            format!("{} is too large to compute with; change its unit", outputs[output])
        }
        Error::NoNodes => format!("{} has no values; add rows, or leave it out with --outputs", outputs[0]),
        other => other.to_string(),
    };
    anyhow!("{source}: {cause}")
}
