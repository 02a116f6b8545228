//! From a table to the points of each series, in the order of t.

use anyhow::{Result, anyhow, bail};
use ndarray::{ArrayView1, ArrayView2, s};
use spline_io::{Place, Rows};

use super::args::CurveArgs;
use super::axis::Axis;
use crate::commands::groups;
use crate::commands::series::Names;
use crate::commands::times::{self, Sequence};
use crate::console::Console;
use crate::extent::extent;
use crate::options::WrongCall;
use crate::table::Table;

pub struct Points {
    pub table: Table,
    pub names: Names,
    pub axis: Axis,
    /// For each output that is an angle, where its turn starts: at −180 if it has negative values, or else at 0.
    pub turns: Vec<Option<f64>>,
    pub groups: Vec<Series>,
}

/// The points of one group.
pub struct Series {
    pub label: Option<String>,
    /// The values, with NaN for a gap; then t, the tensions and the weights if they have columns.
    rows: Rows,
    slots: Slots,
    /// 1 if the file runs backwards, so that the tension of an interval stands at its end.
    pub tension_offset: usize,
}

/// Where each role stands in the rows.
#[derive(Clone, Copy)]
struct Slots {
    outputs: usize,
    input: Option<usize>,
    tension: Option<usize>,
    weights: Option<usize>,
}

impl Points {
    pub fn read(args: &CurveArgs, console: &Console) -> Result<Self> {
        let (mut table, group) = args.series.read(console)?;
        let find = |key: &Option<String>| key.as_deref().map(|key| table.find(key)).transpose();
        let (tension, weights) = (find(&args.tension_column)?, find(&args.weights)?);
        let others: Vec<usize> = tension.into_iter().chain(weights).collect();
        let taken = [&others[..], group.as_slice()].concat();
        let input = (!args.parametric)
            .then(|| {
                args.series.input_column(&table, &taken, args.at.as_ref(), |column| table.has_times(column))
            })
            .transpose()?;
        let taken = [input.as_slice(), &taken].concat();
        let outputs = args.series.output_columns(&table, &taken, console)?;
        let notation =
            input.and_then(|column| times::take(&mut table, column, Sequence::Series(group), console));
        if let Some(column) = input.filter(|&column| notation.is_none() && !table.has_numbers(column)) {
            let advice = "t must be numbers, or dates and times like 2024-03-01T08:30; for another column, give --input, and if this one names series, --group";
            table.complete_rows(&[column], console).map_err(|error| anyhow!("{error:#}. {advice}"))?;
        }
        if let Some(column) = tension {
            table.excuse_last_cell(column);
        }
        let used = [&outputs[..], input.as_slice(), &others].concat();
        table.tell_unused(&[&used, group.as_slice()].concat(), "", console);
        let mut rows = if args.parametric {
            table.without_no_data(
                table.complete_rows(&used, console)?,
                &args.no_data,
                0..used.len(),
                console,
            )?
        } else {
            table.rows_with_gaps(&outputs, &used[outputs.len()..], &args.no_data, console)?
        };
        let slot = |column: Option<usize>| used.iter().position(|&used| Some(used) == column);
        let slots = Slots {
            outputs: outputs.len(),
            input: slot(input),
            tension: slot(tension),
            weights: slot(weights),
        };
        if let Some(slot) = slots.weights {
            rows = table.without_weightless(rows, slot, console);
        }

        let mut axis = Axis::Numbers;
        if let Some(slot) = slots.input {
            if let Some(notation) = notation {
                let origin = extent(rows.numbers.column(slot))[0];
                axis = Axis::Times { notation, origin, unit: args.time_unit.name_and_length().1 };
                rows.numbers.column_mut(slot).mapv_inplace(|time| axis.to_knot(time));
            }
            if group.is_none() {
                groups::warn_if_mixed(&table, &used, &rows.indices, rows.numbers.column(slot), console);
            }
        }
        let mut turns = vec![None; outputs.len()];
        for key in &args.angles {
            let slot = slot(Some(table.find(key)?)).filter(|&slot| slot < outputs.len());
            let slot = slot.ok_or_else(|| WrongCall(format!("--angles names {key}, which is no output")))?;
            turns[slot] =
                Some(if rows.numbers.column(slot).iter().any(|&angle| angle < 0.0) { -180.0 } else { 0.0 });
        }

        let outputs = table.names_of(&outputs);
        let parameter = if outputs.iter().any(|name| name == "t") { "chord" } else { "t" };
        let input = input.map_or(parameter, |column| table.name(column)).to_owned();
        let names = Names { input, outputs, group: group.map(|column| table.name(column).to_owned()) };
        let series = |(label, rows)| Series { label, rows, slots, tension_offset: 0 }.sorted(&table, &names);
        let groups =
            groups::rows_of_each(&table, group, rows)?.into_iter().map(series).collect::<Result<Vec<_>>>()?;
        if groups.is_empty() {
            bail!("{}: a curve needs at least two points; add rows", table.source);
        }
        table.forget_text();
        Ok(Self { table, names, axis, turns, groups })
    }

    /// The point that closes a path is its first.
    pub fn place(&self, series: &Series, point: usize) -> Place {
        self.table.place_of(series.rows.indices[point % series.len()])
    }
}

impl Series {
    fn sorted(mut self, table: &Table, names: &Names) -> Result<Self> {
        let Some(times) = self.times().filter(|times| !times.iter().is_sorted()) else { return Ok(self) };
        let mut order: Vec<usize> = (0..times.len()).collect();
        if times.iter().rev().is_sorted() {
            order.reverse();
        } else {
            // Adding zero makes −0 sort as 0.
            order.sort_by(|&a, &b| (times[a] + 0.0).total_cmp(&(times[b] + 0.0)));
        }
        let apart = order.windows(2).find(|pair| pair[0].abs_diff(pair[1]) != 1);
        if let Some(pair) = apart.filter(|_| self.slots.tension.is_some()) {
            bail!(
                "{}: {} and {} are neighbours in {} but not in the file, so no row holds their tension; sort the rows",
                table.source,
                table.place_of(self.rows.indices[pair[0]]),
                table.place_of(self.rows.indices[pair[1]]),
                names.input
            );
        }
        (self.rows, self.tension_offset) = (self.rows.select(&order), 1);
        Ok(self)
    }

    pub fn len(&self) -> usize {
        self.rows.indices.len()
    }

    pub fn values(&self) -> ArrayView2<'_, f64> {
        self.rows.numbers.slice(s![.., ..self.slots.outputs])
    }

    /// A path has none.
    pub fn times(&self) -> Option<ArrayView1<'_, f64>> {
        self.slots.input.map(|slot| self.rows.numbers.column(slot))
    }

    pub fn tensions(&self) -> Option<Vec<f64>> {
        self.slots.tension.map(|slot| self.rows.numbers.slice(s![self.tension_offset.., slot]).to_vec())
    }

    pub fn weights(&self) -> Option<Vec<f64>> {
        self.slots.weights.map(|slot| self.rows.numbers.column(slot).to_vec())
    }
}
