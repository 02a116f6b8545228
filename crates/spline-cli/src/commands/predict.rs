//! `splines predict`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::Args;
use ndarray::{Array1, Array2, ArrayView2, s};
use spline_io::internal::Model;
use spline_io::internal::time::{DAY, Notation, SECOND};

use super::keep::{self, Keep};
use super::results::{check_table_name, commit, open_outputs, write_timed_table};
use crate::console::{Console, counted};
use crate::extent::extent;
use crate::input::Input;
use crate::options::check_standard_input;
use crate::plot::Scene;
use crate::table::Table;

#[derive(Args)]
pub struct PredictArgs {
    /// A model saved by `splines fit`
    pub model: PathBuf,
    /// A table with the model's inputs and covariates, by name or else in order; - is standard input
    pub points: PathBuf,
    /// Where to write the table [default: standard output]
    #[arg(long, short, value_name = "OUT.csv|.npy")]
    pub output: Option<PathBuf>,
    /// Add the derivatives of each output
    #[arg(long)]
    pub gradient: bool,
    /// Add the standard error of each output
    #[arg(long)]
    pub std_error: bool,
    #[command(flatten)]
    pub keep: Keep,
    /// Draw the spline with the data and the points
    #[arg(long, value_name = "FILE.png|.svg")]
    pub plot: Option<PathBuf>,
}

pub fn run(args: &PredictArgs, console: &Console) -> Result<()> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    check_standard_input(&[&args.model, &args.points], "MODEL and POINTS")?;
    check_table_name(path)?;
    args.keep.check_name(path)?;
    let (output, plot) = open_outputs(path, args.plot.as_deref(), &[&args.model, &args.points], console)?;
    let model = Input::read(&args.model)?.model()?;
    let mut reading = args.keep.table_options(console);
    if !args.keep.is_on {
        reading = reading.only_columns(model.inputs().iter().chain(model.covariates()));
    }
    let mut table = Table::parse_with(&Input::read(&args.points)?, &reading, console)?;
    let timed = use_times(&mut table, &model);
    let chosen = columns(&table, &model, console)?;
    let mut rows = table.complete_rows(&chosen, console)?;
    if !args.keep.is_on {
        table.tell_unused(&chosen, keep::ADVICE, console);
    }
    let asked = chosen.iter().map(|column| timed.iter().find(|time| time.0 == *column).map(|time| time.1));
    let times = count_days(&mut rows.numbers, asked, &model).with_context(|| table.source.clone())?;

    let (mut names, mut columns) =
        predict(&model, rows.numbers.view(), args, console).map_err(|error| match error {
            tps::Error::Overflow { index } => {
                anyhow!(
                    "{}: {} is so far from the data that the result overflows; correct it",
                    table.source,
                    table.place_of(rows.indices[index])
                )
            }
            tps::Error::InvalidLatitude { index, value } => anyhow!(
                "{}: {}, column {}: the latitude {value} is beyond 90°; correct it, or name the columns {}",
                table.source,
                table.place_of(rows.indices[index]),
                table.name(chosen[1]),
                model.inputs().join(", ")
            ),
            other => other.into(),
        })?;
    let far = far_rows(&model, rows.numbers.view());
    if let Some(&first) = far.first() {
        console.warn(format!(
            "{}: {} far from all data, the first at {}, so the result there is a guess; check the order and the units of {}",
            table.source,
            counted(far.len(), "point"),
            table.place_of(rows.indices[first]),
            table.names_of(&chosen).join(", ")
        ));
    }
    if args.std_error && model.has_local_std_errors() {
        console.inform("at this size, each standard error comes from the data in its point's neighbourhood");
    }
    if let Some(plot) = &plot {
        plot.draw(&Scene { model: &model, queries: Some(rows.numbers.view()) }, console)?;
    }
    let count = rows.indices.len();
    let mut notations = vec![None; columns.len()];
    for (slot, notation, micros) in times {
        (notations[slot], columns[slot]) = (Some(notation), micros);
    }
    let columns: Vec<_> = columns.iter().map(|column| column.view()).collect();
    if args.keep.is_on {
        names =
            keep::write(&output, &table, &rows.indices, &names[chosen.len()..], &columns[chosen.len()..])?;
    } else {
        write_timed_table(&output, path, &names, &columns, &notations, console)?;
    }
    commit(output, plot)?;
    console.inform(format!(
        "{}: inputs {}; outputs {}",
        counted(count, "point"),
        table.names_of(&chosen).join(", "),
        model.outputs().join(", ")
    ));
    Ok(console.json(&serde_json::json!({ "points": count, "columns": names }))?)
}

/// For each input that was dates or times, reads the column of its name as such, or else the next that holds any.
fn use_times(table: &mut Table, model: &Model) -> Vec<(usize, Notation)> {
    let read = |name: &String| {
        let like = model.notation(name)?;
        let column = table.named(name).or((0..table.names().len()).find(|&column| table.has_times(column)))?;
        Some((column, table.use_times(column, Some(like))?))
    };
    model.inputs().iter().chain(model.covariates()).filter_map(read).collect()
}

/// Turns the columns of `points` that are `asked` as times into the model's days. Returns the slot of each, how to
/// write it, and its microseconds.
fn count_days(
    points: &mut Array2<f64>,
    asked: impl Iterator<Item = Option<Notation>>,
    model: &Model,
) -> Result<Vec<(usize, Notation, Array1<f64>)>> {
    let mut times = Vec::new();
    for (slot, (name, asked)) in model.inputs().iter().chain(model.covariates()).zip(asked).enumerate() {
        let Some(like) = model.notation(name) else {
            if asked.is_some() {
                bail!(
                    "the model needs numbers for {name}, but gets dates or times; name the columns as its inputs"
                );
            }
            continue;
        };
        let mut micros = points.column(slot).to_vec();
        let adopted = asked.ok_or("holds numbers").and_then(|asked| like.adopt(asked, &mut micros));
        let notation = adopted.map_err(|difference| {
            let first = (model.points()[(0, slot)] * DAY / SECOND).round() * SECOND;
            anyhow!(
                "{name} {difference}, unlike the model's data; write its times like {}",
                like.refined_for(&[first]).format(first)
            )
        })?;
        let micros = Array1::from(micros);
        points.column_mut(slot).assign(&(&micros / DAY));
        times.push((slot, notation, micros));
    }
    Ok(times)
}

/// Those of the inputs, then those of the covariates, which a header must name.
fn columns(table: &Table, model: &Model, console: &Console) -> Result<Vec<usize>> {
    if !table.has_header() {
        return table.input_columns(&[model.inputs(), model.covariates()].concat(), console);
    }
    let named = |name: &String| {
        table.named(name).ok_or_else(|| {
            anyhow!(
                "{}: the model needs the covariate {name}, but the columns are {}; add it under that name",
                table.source,
                table.names().join(", ")
            )
        })
    };
    let covariates = model.covariates().iter().map(named).collect::<Result<Vec<usize>>>()?;
    Ok([table.input_columns_besides(model.inputs(), &covariates, console)?, covariates].concat())
}

/// The rows that lie further outside the data's box than it is wide.
fn far_rows(model: &Model, points: ArrayView2<'_, f64>) -> Vec<usize> {
    let data = model.points();
    let mut ranges: Vec<[f64; 2]> = data.columns().into_iter().map(extent).collect();
    // Longitudes are taken within half a turn of one of the data's.
    let turned = |longitude: f64| (longitude - data[(0, 0)] + 180.0).rem_euclid(360.0);
    if model.is_lonlat() {
        ranges[0] = extent(&data.column(0).mapv(turned));
    }
    let is_far = |row: &usize| {
        ranges.iter().zip(points.row(*row)).enumerate().any(|(axis, (&[min, max], &at))| {
            let at = if axis == 0 && model.is_lonlat() { turned(at) } else { at };
            (min - at).max(at - max) > max - min
        })
    };
    (0..points.nrows()).filter(is_far).collect()
}

/// The result's column names and columns.
fn predict(
    model: &Model,
    points: ArrayView2<'_, f64>,
    args: &PredictArgs,
    console: &Console,
) -> Result<(Vec<String>, Vec<Array1<f64>>), tps::Error> {
    let values = console.run("evaluating", |exec| model.eval_many(&points, exec))?;
    let gradients = args
        .gradient
        .then(|| console.run("gradients", |exec| model.gradient_many(&points, exec)))
        .transpose()?;
    let errors = args
        .std_error
        .then(|| console.run("standard errors", |exec| model.std_error_many(&points, exec)))
        .transpose()?;

    let inputs = [model.inputs(), model.covariates()].concat();
    let mut columns: Vec<_> = inputs.iter().cloned().zip(points.columns()).collect();
    for (index, name) in model.outputs().iter().enumerate() {
        columns.push((name.clone(), values.column(index)));
        if let Some(gradients) = &gradients {
            let derivative = |(axis, input): (usize, &String)| {
                (format!("d{name}/d{input}"), gradients.slice(s![.., index, axis]))
            };
            columns.extend(inputs.iter().enumerate().map(derivative));
        }
        columns.extend(errors.as_ref().map(|errors| (format!("se_{name}"), errors.column(index))));
    }
    Ok(columns.into_iter().map(|(name, column)| (name, column.to_owned())).unzip())
}
