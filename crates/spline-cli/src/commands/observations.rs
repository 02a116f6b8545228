//! The rows of a table that a model is fitted to.

use anyhow::{Result, bail};
use ndarray::{Array2, ArrayView2, s};
use spline_io::internal::TableFormat;
use spline_io::internal::time::{DAY, Notation};
use spline_io::{Place, Rows};

use super::columns::Columns;
use super::fit_options::FitOptions;
use super::times::{self, Sequence};
use crate::console::Console;
use crate::input::Input;
use crate::options::WrongCall;
use crate::table::Table;

pub struct Observations {
    pub(super) table: Table,
    pub inputs: Vec<String>,
    pub covariates: Vec<String>,
    pub outputs: Vec<String>,
    pub(super) weights: Option<String>,
    /// The inputs and covariates that were dates or times, and now count days.
    pub(super) times: Vec<(String, Notation)>,
    /// The inputs, the covariates, the outputs, then the weights if there are any.
    pub(super) rows: Rows,
}

impl Observations {
    pub fn read(input: &Input, options: &FitOptions, console: &Console) -> Result<Self> {
        if !options.classes.is_empty()
            && input.table_format().is_some_and(|format| format != TableFormat::Las)
        {
            bail!(WrongCall(format!("{} is no LAS or LAZ file; leave out --classes", input.name)));
        }
        let reading = options.table_options(console.options.table_options());
        let mut table = Table::parse_with(input, &reading, console)?;
        let Columns { inputs, covariates, outputs, weights } = Columns::choose(&table, options, console)?;
        let used = [&inputs[..], &covariates, &outputs, &weights].concat();
        let sequence = if inputs.len() == 1 { Sequence::Series(None) } else { Sequence::Scattered };
        let places = &used[..inputs.len() + covariates.len()];
        let notations: Vec<_> =
            places.iter().map(|&column| times::take(&mut table, column, sequence, console)).collect();
        let has_spare_times = table.unused(&used).into_iter().any(|column| table.has_times(column));
        table.tell_unused(
            &used,
            if has_spare_times { "; for dates as an input, give --inputs" } else { "" },
            console,
        );
        let mut rows = table.complete_rows(&used, console)?;
        let mut times = Vec::new();
        for (slot, notation) in notations.into_iter().enumerate() {
            let Some(notation) = notation else { continue };
            let (name, origin) =
                (table.name(used[slot]), if notation.has_date { "1970-01-01" } else { "midnight" });
            console.inform(format!("{name} counts days from {origin}"));
            rows.numbers.column_mut(slot).mapv_inplace(|time| time / DAY);
            times.push((name.to_owned(), notation));
        }
        let mut rows = table.without_no_data(rows, &options.no_data, 0..inputs.len(), console)?;
        if !weights.is_empty() {
            rows = table.without_weightless(rows, used.len() - 1, console);
        }
        Ok(Self {
            inputs: table.names_of(&inputs),
            covariates: table.names_of(&covariates),
            outputs: table.names_of(&outputs),
            weights: table.names_of(&weights).pop(),
            times,
            rows,
            table,
        })
    }

    /// The inputs, then the covariates.
    pub fn points(&self) -> ArrayView2<'_, f64> {
        self.rows.numbers.slice(s![.., ..self.inputs.len() + self.covariates.len()])
    }

    /// Keeps the inputs `order`, in that order, and passes the first of them through `change`.
    pub(super) fn arrange_inputs(&mut self, order: &[usize], change: impl Fn(f64) -> f64) {
        let columns: Vec<usize> =
            order.iter().copied().chain(self.inputs.len()..self.rows.numbers.ncols()).collect();
        let old = &self.rows.numbers;
        self.rows.numbers =
            Array2::from_shape_fn((old.nrows(), columns.len()), |(row, column)| old[(row, columns[column])]);
        self.rows.numbers.column_mut(0).mapv_inplace(change);
        self.inputs = order.iter().map(|&input| self.inputs[input].clone()).collect();
    }

    pub(super) fn values(&self) -> ArrayView2<'_, f64> {
        let first = self.points().ncols();
        self.rows.numbers.slice(s![.., first..first + self.outputs.len()])
    }

    pub(super) fn place(&self, observation: usize) -> Place {
        self.table.place_of(self.rows.indices[observation])
    }
}
