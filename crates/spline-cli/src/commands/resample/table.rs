//! A table's columns as signals, and the column of their times as an axis.

use std::path::Path;

use anyhow::{Result, bail};
use ndarray::{Array1, Array2, ArrayView1};
use nubspline::Transform;
use spline_io::internal::time::Notation;

use super::args::ResampleArgs;
use crate::commands::positions::{At, Positions, Roles};
use crate::commands::results::write_timed_table;
use crate::commands::times::{self, Sequence};
use crate::console::Console;
use crate::output::Output;
use crate::table::Table;

/// Times may lie this share of a step from even ones, as rounded times and calendar months do.
const MOST_JITTER: f64 = 0.1;
/// A column without a telling name may be a slow signal, so it must be even but for rounding.
const MOST_ROUNDING: f64 = 1e-4;
/// How the name of a column of times or places starts.
const AXIS_WORDS: [&str; 22] = [
    "t",
    "time",
    "times",
    "timestamp",
    "date",
    "datetime",
    "year",
    "month",
    "day",
    "days",
    "hour",
    "hours",
    "minutes",
    "seconds",
    "sec",
    "ms",
    "zeit",
    "x",
    "depth",
    "distance",
    "wavelength",
    "frequency",
];

/// Evenly spaced times, which are laid out anew and not filtered.
pub struct Axis {
    name: String,
    ends: [f64; 2],
    len: usize,
    notation: Option<Notation>,
}

/// The names and the samples of the columns of `--columns`, or else of the numeric ones, without that of the axis.
pub fn signals(
    mut table: Table,
    args: &ResampleArgs,
    console: &Console,
) -> Result<(Vec<String>, Array2<f64>, Option<Axis>)> {
    let chosen = args.columns.iter().map(|key| table.find(key)).collect::<Result<Vec<usize>>>()?;
    let mut columns = if chosen.is_empty() { table.data_columns(console) } else { chosen.clone() };
    let candidates = if chosen.is_empty() { Vec::from_iter(0..table.names().len()) } else { chosen.clone() };
    let dated = candidates.into_iter().find(|&column| table.has_times(column));
    let time = dated.or(columns.first().copied()).filter(|time| columns.iter().any(|column| column != time));
    let axis =
        time.map(|column| Axis::read(&mut table, column, chosen.is_empty(), console)).transpose()?.flatten();
    let time = time.filter(|_| axis.is_some());
    columns.retain(|&column| Some(column) != time);
    if columns.is_empty() {
        bail!("{}: found no column of numbers; check the file, or give --columns", table.source);
    }
    table.tell_unused(&[&columns, time.as_slice()].concat(), "", console);
    Ok((table.names_of(&columns), table.signals(&columns, console)?, axis))
}

impl Axis {
    /// `None` if the column is a signal. Without a telling name, it is an axis only `if_even`, and if it is even.
    fn read(table: &mut Table, column: usize, if_even: bool, console: &Console) -> Result<Option<Self>> {
        let notation = table
            .has_times(column)
            .then(|| times::take(table, column, Sequence::Series(None), console))
            .flatten();
        let cells =
            console.relay(&table.source, |_| table.with_gaps(&[column]))?.remove_axis(ndarray::Axis(1));
        let (name, len) = (table.name(column).to_owned(), cells.len());
        let known = || cells.iter().copied().enumerate().filter(|cell| !cell.1.is_nan());
        let Some((first, last)) =
            known().next().zip(known().next_back()).filter(|(first, last)| first.0 < last.0)
        else {
            if notation.is_some() {
                bail!(
                    "{}: {name} has only one time, so its step is unknown; leave it out with --columns",
                    table.source
                );
            }
            return Ok(None);
        };
        let step = (last.1 - first.1) / (last.0 - first.0) as f64;
        let ends = [first.1 - step * first.0 as f64, last.1 + step * (len - 1 - last.0) as f64];
        let is_within = |share: f64| {
            known().all(|(row, time)| (time - ends[0] - step * row as f64).abs() < share * step.abs())
        };
        let is_even = is_within(MOST_JITTER);
        let word = name.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default().to_lowercase();
        let is_in_order = step != 0.0 && known().map(|cell| cell.1 * step.signum()).is_sorted();
        // A coordinate of a path may rise unevenly.
        let is_named = AXIS_WORDS.contains(&word.as_str()) && is_in_order && (is_even || word != "x");
        if notation.is_none() && !is_named && !(if_even && len > 2 && is_within(MOST_ROUNDING)) {
            return Ok(None);
        }
        if !is_even {
            let steps =
                known().zip(known().skip(1)).map(|(before, next)| (next.0, (next.1 - before.1 - step).abs()));
            let row = steps.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |worst| worst.0);
            bail!(
                "{}: the steps of {name} are uneven, as at {}, and resample needs even ones; use `splines curve`, or leave {name} out with --columns",
                table.source,
                table.place_of(row)
            );
        }
        Ok(Some(Self { name, ends, len, notation }))
    }

    /// Writes `columns` with the axis before the signals. Without a `transform`, the first holds the positions.
    pub fn write(
        &self,
        output: &Output,
        path: &Path,
        transform: Option<&Transform>,
        mut names: Vec<String>,
        columns: &[Vec<f64>],
        console: &Console,
    ) -> Result<()> {
        let (count, slot) = (columns[0].len(), usize::from(transform.is_none()));
        let sample = |index: usize| match transform {
            None => columns[0][index],
            Some(Transform::Shift(_)) => index as f64,
            Some(_) => (index as f64 + 0.5) * self.len as f64 / count as f64 - 0.5,
        };
        let times: Vec<f64> = (0..count).map(|index| self.time(sample(index))).collect();
        let mut notations = vec![None; names.len()];
        notations.insert(slot, self.notation.map(|notation| notation.refined_for(&times)));
        names.insert(slot, self.name.clone());
        let times = Array1::from(times);
        let mut columns: Vec<ArrayView1<'_, f64>> = columns.iter().map(ArrayView1::from).collect();
        columns.insert(slot, times.view());
        write_timed_table(output, path, &names, &columns, &notations, console)
    }

    fn step(&self) -> f64 {
        (self.ends[1] - self.ends[0]) / (self.len - 1) as f64
    }

    /// Rounded far below a step, so that 0.075 is written so.
    fn time(&self, sample: f64) -> f64 {
        let time = self.ends[0] + sample * self.step();
        let scale =
            if self.notation.is_some() { 1.0 } else { 10_f64.powf(12.0 - self.step().abs().log10().floor()) };
        if scale >= 1.0 && (time * scale).abs() < 1e15 || self.notation.is_some() {
            (time * scale).round() / scale + 0.0
        } else {
            time
        }
    }
}

/// Those of `--at`, in samples. They may be given as dates or times if the axis has such.
pub fn positions(at: &At, axis: Option<&Axis>, console: &Console) -> Result<Positions> {
    let like = axis.and_then(|axis| axis.notation);
    let mut positions =
        at.read(Roles { like: like.filter(|like| like.has_date), ..Roles::default() }, console)?;
    match (positions.notation, axis.zip(like)) {
        (None, _) => {}
        (Some(_), None) => return positions.refuse("holds dates or times; give numbers or START:STOP:COUNT"),
        (Some(_), Some((axis, like))) => {
            positions.adopt(like, &like.format(axis.ends[0]))?;
            positions.values.iter_mut().for_each(|time| *time = (*time - axis.ends[0]) / axis.step());
        }
    }
    Ok(positions)
}
