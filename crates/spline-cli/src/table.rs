//! A table under its file's name, with what `spline-io` finds in it turned into messages.

use std::ops::{Deref, DerefMut, Range};

use anyhow::{Context, Result, bail};
use ndarray::Array2;
use spline_io::{Rows, TableOptions};

use crate::compass::Meaning;
use crate::console::{Console, counted};
use crate::extent::extent;
use crate::input::Input;
use crate::options::WrongCall;

/// A message names no more columns than this.
const MOST_NAMED: usize = 12;

pub struct Table {
    /// The file's name.
    pub source: String,
    content: spline_io::Table,
}

impl Deref for Table {
    type Target = spline_io::Table;

    fn deref(&self) -> &Self::Target {
        &self.content
    }
}

impl DerefMut for Table {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.content
    }
}

/// The file may hold a mark as a 32-bit float.
fn is_mark(number: f64, marks: &[f64]) -> bool {
    marks.iter().any(|&mark| number == mark || number == f64::from(mark as f32))
}

impl Table {
    pub fn parse(input: &Input, console: &Console) -> Result<Self> {
        Self::parse_with(input, &console.options.table_options(), console)
    }

    pub fn parse_with(input: &Input, options: &TableOptions, console: &Console) -> Result<Self> {
        Ok(Self { source: input.name.clone(), content: input.table(options, console)? })
    }

    /// A column by name, or by number from 1.
    pub fn find(&self, key: &str) -> Result<usize> {
        self.content.find(key).with_context(|| self.source.clone())
    }

    /// The numeric columns that are not labels. It warns of others that may have been meant as numbers.
    pub fn data_columns(&self, console: &Console) -> Vec<usize> {
        console.relay_warnings(&self.source, |warnings| self.content.data_columns(warnings))
    }

    /// Names the columns that are not `used`, and then gives the `advice`.
    pub fn tell_unused(&self, used: &[usize], advice: &str, console: &Console) {
        let unused = self.unused(used);
        if !unused.is_empty() {
            let (named, rest) = unused.split_at(unused.len().min(MOST_NAMED));
            let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            console.inform(format!(
                "{}: not using {}{more}{advice}",
                self.source,
                self.names_of(named).join(", ")
            ));
        }
    }

    /// The columns for `inputs`: by name, by what the names mean, or else in order.
    pub fn input_columns(&self, inputs: &[String], console: &Console) -> Result<Vec<usize>> {
        self.input_columns_besides(inputs, &[], console)
    }

    /// `taken` are the columns with another role.
    pub fn input_columns_besides(
        &self,
        inputs: &[String],
        taken: &[usize],
        console: &Console,
    ) -> Result<Vec<usize>> {
        let by_name: Vec<Option<usize>> =
            inputs.iter().map(|name| self.named(name).or_else(|| self.synonym(name, taken))).collect();
        let (needed, wanted) = (by_name.len(), inputs.join(", "));
        let all_named = by_name.iter().copied().collect::<Option<Vec<usize>>>();
        if let Some(columns) =
            all_named.filter(|columns| (0..needed).all(|i| !columns[..i].contains(&columns[i])))
        {
            return Ok(columns);
        }
        let mut columns = self.data_columns(console);
        columns.retain(|column| !taken.contains(column));
        let found = self.names_of(&columns).join(", ");
        let is_misplaced = |input: usize| {
            let meanings = Meaning::of(&inputs[input]).zip(Meaning::of(self.name(columns[input])));
            self.has_header() && by_name[input].is_some_and(|column| column != columns[input])
                || meanings.is_some_and(|(wanted, found)| wanted.direction != found.direction)
        };
        if columns.len() < needed || (0..needed).any(is_misplaced) {
            bail!(
                "{}: the inputs are {wanted}, but the numeric columns are [{found}]; give it those columns, by name or in order",
                self.source
            );
        }
        if columns.len() > needed {
            columns.truncate(needed);
            console.warn(format!(
                "{}: taking the first {} of {found} as {wanted}",
                self.source,
                counted(needed, "column")
            ));
        }
        Ok(columns)
    }

    /// The only column whose name means the same as `name`, or else the only one along the same direction.
    fn synonym(&self, name: &str, taken: &[usize]) -> Option<usize> {
        let wanted = Meaning::of(name)?;
        let only = |suits: &dyn Fn(Meaning) -> bool| {
            let mut columns = (0..self.names().len()).filter(|&column| {
                self.has_numbers(column)
                    && !taken.contains(&column)
                    && Meaning::of(self.name(column)).is_some_and(suits)
            });
            columns.next().filter(|_| columns.next().is_none())
        };
        only(&|found| found == wanted).or_else(|| only(&|found| found.direction == wanted.direction))
    }

    pub fn check_distinct(&self, columns: &[usize]) -> Result<(), WrongCall> {
        let Some(twice) = (0..columns.len()).find(|&i| columns[..i].contains(&columns[i])) else {
            return Ok(());
        };
        let name = self.name(columns[twice]);
        Err(WrongCall(format!("column {name} is chosen twice; give each column one role")))
    }

    /// It warns of the rows that it skips.
    pub fn complete_rows(&self, columns: &[usize], console: &Console) -> Result<Rows> {
        console.relay(&self.source, |warnings| self.content.complete_rows(columns, warnings))
    }

    /// Without those that hold one of the `marks` of `--no-data`. In the columns `positions` a mark counts only
    /// if it lies far outside the other numbers, so that a mark of 0 spares the origin.
    pub fn without_no_data(
        &self,
        rows: Rows,
        marks: &[f64],
        positions: Range<usize>,
        console: &Console,
    ) -> Result<Rows> {
        if marks.is_empty() {
            return Ok(rows);
        }
        let is_mark = |number: f64| is_mark(number, marks);
        let mut is_gap = vec![false; rows.indices.len()];
        for (slot, column) in rows.numbers.columns().into_iter().enumerate() {
            let [min, max] = extent(column.iter().filter(|&&number| !is_mark(number)));
            let is_position = |number: f64| {
                positions.contains(&slot) && (2.0 * min - max..=2.0 * max - min).contains(&number)
            };
            is_gap
                .iter_mut()
                .zip(column)
                .for_each(|(gap, &number)| *gap |= is_mark(number) && !is_position(number));
        }
        let (gaps, kept): (Vec<usize>, Vec<usize>) = (0..is_gap.len()).partition(|&row| is_gap[row]);
        if kept.is_empty() {
            bail!(
                "{}: every row holds the value of --no-data; check it, or choose other columns",
                self.source
            );
        }
        if let Some(&first) = gaps.first() {
            let (count, place) = (counted(gaps.len(), "row"), self.place_of(rows.indices[first]));
            console.inform(format!(
                "{}: skipped {count} with the value of --no-data, the first at {place}",
                self.source
            ));
        }
        Ok(rows.select(&kept))
    }

    /// The rows that have all the `needed` columns and any of the `outputs`. Those come first, with NaN for a gap or
    /// for one of the `marks` of `--no-data`.
    pub fn rows_with_gaps(
        &self,
        outputs: &[usize],
        needed: &[usize],
        marks: &[f64],
        console: &Console,
    ) -> Result<Rows> {
        let mut values = console.relay(&self.source, |_| self.with_gaps(outputs))?;
        if marks.is_empty() && !values.iter().any(|value| value.is_nan()) {
            return self.complete_rows(&[outputs, needed].concat(), console);
        }
        let mut rows =
            self.without_no_data(self.complete_rows(needed, console)?, marks, 0..needed.len(), console)?;
        let mut marked = values.indexed_iter_mut().filter(|(_, value)| is_mark(**value, marks)).map(
            |((row, _), value)| {
                *value = f64::NAN;
                row
            },
        );
        let first_marked = marked.next().map(|row| (row, 1 + marked.count()));
        let cell = |(row, column): (usize, usize)| match column.checked_sub(outputs.len()) {
            None => values[(rows.indices[row], column)],
            Some(column) => rows.numbers[(row, column)],
        };
        rows.numbers = Array2::from_shape_fn((rows.indices.len(), outputs.len() + needed.len()), cell);

        let gaps = |row: usize| rows.numbers.row(row).iter().filter(|number| number.is_nan()).count();
        let kept: Vec<usize> = (0..rows.indices.len()).filter(|&row| gaps(row) < outputs.len()).collect();
        if kept.is_empty() {
            let advice = if marks.is_empty() { "the file" } else { "--no-data" };
            bail!("{}: every row lacks a value; check {advice}, or choose other columns", self.source);
        }
        let mut gappy = (0..rows.indices.len()).filter(|&row| gaps(row) > 0);
        if let Some((row, count)) = first_marked {
            let (count, place) = (counted(count, "cell"), self.place_of(row));
            console.inform(format!(
                "{}: skipped {count} with the value of --no-data, the first at {place}",
                self.source
            ));
        } else if let Some(first) = gappy.next() {
            console.warn(format!(
                "{}: {} with a gap, the first at {}; each column is fitted on the rows that it has",
                self.source,
                counted(1 + gappy.count(), "row"),
                self.place_of(rows.indices[first])
            ));
        }
        Ok(if kept.len() == rows.indices.len() { rows } else { rows.select(&kept) })
    }

    /// Without those that have a zero in their column `weights`. It warns of them.
    pub fn without_weightless(&self, rows: Rows, weights: usize, console: &Console) -> Rows {
        let weights = rows.numbers.column(weights);
        let kept: Vec<usize> = (0..weights.len()).filter(|&row| weights[row] != 0.0).collect();
        if kept.len() == weights.len() {
            return rows;
        }
        let count = counted(weights.len() - kept.len(), "row");
        console.warn(format!("{}: skipped {count} of weight 0", self.source));
        rows.select(&kept)
    }

    /// Columns in which a row's place is its position, so that none may be skipped. It warns of missing values,
    /// which are NaN.
    pub fn signals(&self, columns: &[usize], console: &Console) -> Result<Array2<f64>> {
        let numbers = console.relay(&self.source, |_| self.with_gaps(columns))?;
        let mut gaps = numbers.indexed_iter().filter(|(_, number)| number.is_nan());
        if let Some(((first, _), _)) = gaps.next() {
            console.warn(format!(
                "{}: {}, the first at {}; results less than a sample from one are NaN",
                self.source,
                counted(1 + gaps.count(), "missing value"),
                self.place_of(first)
            ));
        }
        if let Some(row) = self.first_after_break() {
            console.warn(format!(
                "{}: what stands before {} does not count as a sample; write NaN for a missing one",
                self.source,
                self.place_of(row)
            ));
        }
        Ok(numbers)
    }
}
