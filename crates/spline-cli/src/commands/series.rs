//! What `curve` and `ring` share: a table of values along one axis comes in, and another goes out.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, bail};
use ndarray::{Array1, Array2};
use spline_io::internal::time::{self, Notation};
use spline_io::internal::{csv, npy_writer};
use tension_spline::{Error, Exec};

use super::keep::{self, Keep};
use super::positions::{At, Positions, Roles};
use super::results::{check_table_name, open_outputs, write_rows};
use crate::console::Console;
use crate::input::Input;
use crate::options::{WrongCall, check_standard_input, extension};
use crate::output::Output;
use crate::plot::Plot;
use crate::table::Table;

pub const AT_HELP: &str = "Where to evaluate: a range that includes both ends, a list such as 2,5,7, or a table's column that is named as the input, or else its first";
/// The summary describes no more curves than this.
pub const MOST_DESCRIBED: usize = 24;

#[derive(clap::Args)]
pub struct SeriesArgs {
    /// A text table or .npy array with a row for each point; - is standard input
    pub data: PathBuf,
    /// Where to write the table [default: standard output]
    #[arg(long, short, value_name = "OUT.csv|.npy")]
    pub output: Option<PathBuf>,
    /// The column of positions, by name or by number from 1 [default: the first]
    #[arg(long, alias = "inputs", value_name = "COL")]
    pub input: Option<String>,
    /// The columns of values [default: the other numeric columns]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub outputs: Vec<String>,
    /// Fit the rows of each value of this column by themselves; it comes first in the result
    #[arg(long, value_name = "COL")]
    pub group: Option<String>,
    /// Add the first and second derivative of each value
    #[arg(long)]
    pub derivatives: bool,
    #[command(flatten)]
    pub keep: Keep,
    /// Draw the result with the data
    #[arg(long, value_name = "FILE.png|.svg")]
    pub plot: Option<PathBuf>,
}

/// The names of the columns that were used.
pub struct Names {
    pub input: String,
    pub outputs: Vec<String>,
    pub group: Option<String>,
}

impl Names {
    /// `like` is how the input is written, if it is dates or times.
    pub fn roles(&self, like: Option<Notation>, keep: Keep) -> Roles<'_> {
        Roles { input: Some(&self.input), group: self.group.as_deref(), like, turn: None, keep: Some(keep) }
    }

    /// For messages: `subject`, and then its group.
    pub fn within(&self, subject: &str, label: Option<&str>) -> String {
        self.group
            .as_ref()
            .zip(label)
            .map_or(subject.to_owned(), |(name, label)| format!("{subject} ({name} {label})"))
    }
}

/// The results of one group.
pub struct Block<'a> {
    pub label: Option<&'a str>,
    /// For each output, each quantity at each position.
    pub columns: Vec<Array1<f64>>,
}

impl Block<'_> {
    /// What each of its rows starts with.
    fn start(&self) -> String {
        self.label.map_or(String::new(), |label| csv::text_cell(label) + ",")
    }
}

/// What a table of results holds for each output.
#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    Value,
    FirstDerivative,
    SecondDerivative,
    Integral,
}

impl SeriesArgs {
    pub fn output_path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    pub fn open(&self, at: Option<&At>, console: &Console) -> Result<(Output, Option<Plot>)> {
        let inputs: Vec<&Path> = [self.data.as_path()].into_iter().chain(at.and_then(At::path)).collect();
        check_standard_input(&inputs, "DATA and --at")?;
        check_table_name(self.output_path())?;
        self.keep.check_name(self.output_path())?;
        open_outputs(self.output_path(), self.plot.as_deref(), &inputs, console)
    }

    /// With the text of its cells, and the column of `--group`.
    pub fn read(&self, console: &Console) -> Result<(Table, Option<usize>)> {
        let reading = console.options.table_options().keep_words().keep_text(self.group.is_some());
        let table = Table::parse_with(&Input::read(&self.data)?, &reading, console)?;
        let group = self.group.as_deref().map(|key| table.find(key)).transpose()?;
        Ok((table, group))
    }

    pub fn quantities(&self) -> Vec<Quantity> {
        let all = [Quantity::Value, Quantity::FirstDerivative, Quantity::SecondDerivative];
        all[..if self.derivatives { 3 } else { 1 }].to_vec()
    }

    /// `taken` are the columns with another role. Those for which `is_axis` holds can only be positions.
    pub fn input_column(
        &self,
        table: &Table,
        taken: &[usize],
        at: Option<&At>,
        is_axis: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        if let Some(key) = &self.input {
            return table.find(key);
        }
        // With no column to spare, the first holds the positions even if it looks like a label.
        let count = table.names().len();
        let has_spare = count > 2 + taken.len();
        let free = || (0..count).filter(|column| !taken.contains(column));
        let first = free().find(|&column| !(has_spare && table.is_label(column))).unwrap_or(0);
        let Some(timed) = free().find(|&column| is_axis(column)) else { return Ok(first) };
        // Numbers before it are positions only if they vary, leave some values, and are what is asked for.
        let varies =
            || table.with_gaps(&[first]).is_ok_and(|cells| cells.iter().any(|&cell| cell != cells[(0, 0)]));
        let is_input = table.has_numbers(first)
            && free().any(|column| column != first && column != timed && table.has_numbers(column))
            && !at.is_some_and(At::has_times)
            && varies();
        Ok(if is_input { first } else { timed })
    }

    /// `taken` are the columns with another role.
    pub fn output_columns(&self, table: &Table, taken: &[usize], console: &Console) -> Result<Vec<usize>> {
        let mut outputs = self.outputs.iter().map(|key| table.find(key)).collect::<Result<Vec<usize>>>()?;
        table.check_distinct(&[taken, &outputs].concat())?;
        if outputs.is_empty() {
            outputs = table.data_columns(console);
            outputs.retain(|column| !taken.contains(column));
        }
        if outputs.is_empty() {
            let found = table.names().join(", ");
            bail!(
                "{}: found no numeric column of values among {found}; check the file, or give --input and --outputs",
                table.source
            );
        }
        Ok(outputs)
    }

    /// Writes the group and the positions, then each output's quantities. Returns the header.
    pub fn write(
        &self,
        output: &Output,
        names: &Names,
        positions: &Positions,
        quantities: &[Quantity],
        blocks: &[Block<'_>],
        console: &Console,
    ) -> Result<Vec<String>> {
        let input = &names.input;
        let mut header: Vec<String> = names.group.iter().chain([input]).cloned().collect();
        for name in &names.outputs {
            header.extend(quantities.iter().map(|quantity| match quantity {
                Quantity::Value => name.clone(),
                Quantity::FirstDerivative => format!("d{name}/d{input}"),
                Quantity::SecondDerivative => format!("d2{name}/d{input}2"),
                Quantity::Integral => format!("integral_{name}"),
            }));
        }
        if let Some(table) = positions.table().filter(|_| self.keep.is_on) {
            let added = &header[header.len() - names.outputs.len() * quantities.len()..];
            return write_beside(output, table, names, added, positions, blocks);
        }
        if extension(self.output_path()) == "npy" {
            write_array(output, header.len(), positions, blocks)?;
            return Ok(header);
        }
        output.write(|sink| {
            csv::header(sink, &header)?;
            for block in blocks {
                let (start, at, notation) = (block.start(), positions.of(block.label), positions.notation);
                write_rows(sink, at.len(), console, |text, index| {
                    text.extend_from_slice(start.as_bytes());
                    let row = block.columns.iter().map(|column| (column[index], None));
                    csv::timed_row(text, [(at[index], notation)].into_iter().chain(row))
                })?;
            }
            Ok(())
        })?;
        Ok(header)
    }
}

/// `--keep`. A table that does not tell the groups is repeated for each.
fn write_beside(
    output: &Output,
    (table, rows): (&Table, &[usize]),
    names: &Names,
    added: &[String],
    positions: &Positions,
    blocks: &[Block<'_>],
) -> Result<Vec<String>> {
    if positions.members(blocks[0].label).is_some() {
        let mut columns = Array2::from_elem((rows.len(), added.len()), f64::NAN);
        for block in blocks {
            for (index, &member) in positions.members(block.label).into_iter().flatten().enumerate() {
                columns
                    .row_mut(member)
                    .iter_mut()
                    .zip(&block.columns)
                    .for_each(|(cell, column)| *cell = column[index]);
            }
        }
        return keep::write(output, table, rows, added, &Vec::from_iter(columns.columns()));
    }
    let header: Vec<String> = names.group.iter().cloned().chain(keep::header(table, added)).collect();
    output.write(|sink| {
        csv::header(sink, &header)?;
        for block in blocks {
            let columns: Vec<_> = block.columns.iter().map(|column| column.view()).collect();
            keep::write_rows(sink, &block.start(), table, rows, &columns)?;
        }
        Ok(())
    })?;
    Ok(header)
}

fn write_array(output: &Output, width: usize, positions: &Positions, blocks: &[Block<'_>]) -> Result<()> {
    let number = |label: &str| {
        label
            .parse::<f64>()
            .map_err(|_| WrongCall(format!("an array cannot hold the group {label}; name the result .csv")))
    };
    let labels =
        blocks.iter().map(|block| block.label.map(number).transpose()).collect::<Result<Vec<_>, _>>()?;
    let unit = positions.notation.map_or(1.0, |_| time::SECOND);
    output.write(|sink| {
        let mut writer = npy_writer(sink, &[blocks.iter().map(|block| block.columns[0].len()).sum(), width])?;
        for (block, label) in blocks.iter().zip(labels) {
            writer.extend(positions.of(block.label).iter().enumerate().flat_map(|(index, at)| {
                label
                    .into_iter()
                    .chain([at / unit])
                    .chain(block.columns.iter().map(move |column| column[index]))
            }))?;
        }
        Ok(writer.finish()?)
    })
}

/// Clap names the value itself, so the message only says what is expected.
pub fn parsed<T: FromStr<Err = Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error| match error {
        Error::InvalidOption { expected, .. } => format!("give {expected}"),
        other => other.to_string(),
    })
}

/// Runs `work` on each group, under one progress bar.
pub fn each_group<'a, G, T>(
    label: &'static str,
    groups: &'a [G],
    console: &Console,
    work: impl Fn(&'a G, Exec<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    console.run(label, |exec| {
        groups.iter().enumerate().map(|(index, group)| work(group, exec.step(index, groups.len()))).collect()
    })
}
