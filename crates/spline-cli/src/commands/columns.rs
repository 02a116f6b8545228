//! The role of each column in a fit.

use anyhow::{Result, bail};

use super::fit_options::FitOptions;
use crate::compass::east_and_north;
use crate::console::Console;
use crate::table::Table;

pub struct Columns {
    pub inputs: Vec<usize>,
    pub covariates: Vec<usize>,
    pub outputs: Vec<usize>,
    /// At most one.
    pub weights: Vec<usize>,
}

impl Columns {
    pub fn choose(table: &Table, options: &FitOptions, console: &Console) -> Result<Self> {
        let find = |keys: &[String]| keys.iter().map(|key| table.find(key)).collect::<Result<Vec<usize>>>();
        let (mut inputs, mut outputs) = (find(&options.inputs)?, find(&options.outputs)?);
        let (covariates, weights) = (find(&options.covariates)?, find(options.weights.as_slice())?);
        let named = [&inputs[..], &covariates, &outputs, &weights].concat();
        table.check_distinct(&named)?;
        let lonlat = |columns: &[usize]| {
            let pair = east_and_north(&table.names_of(columns)).filter(|_| options.lonlat)?;
            Some(pair.map(|index| columns[index]).to_vec())
        };
        if inputs.len() == 2 {
            inputs = lonlat(&inputs).unwrap_or(inputs);
        }
        if inputs.is_empty() || outputs.is_empty() {
            let mut free = table.data_columns(console);
            free.retain(|column| !named.contains(column));
            // A file of points on a map has x, y and perhaps a height as its first columns.
            let coordinates = table.geometry().coordinates;
            let is_of_point = |&column: &usize| column < coordinates.min(2) || table.is_from_point(column);
            let point = free.get(..2).filter(|pair| pair.iter().all(is_of_point));
            let told = point.map(<[usize]>::to_vec).or_else(|| lonlat(&free)).filter(|_| inputs.is_empty());
            free.retain(|column| !told.iter().flatten().any(|input| input == column));
            if outputs.is_empty() {
                let height = free.iter().position(|&column| column == 2 && coordinates == 3);
                // Dates of digits alone are numbers too, but no values.
                let last = height.or_else(|| free.iter().rposition(|&column| !table.has_times(column)));
                outputs.extend(last.map(|last| free.remove(last)));
            }
            if let Some(told) = told {
                inputs = told;
                if !free.is_empty() {
                    let names = table.names_of(&free).join(", ");
                    console.warn(format!(
                        "{}: left out {names}; to use a column, give --covariates or --outputs",
                        table.source
                    ));
                }
            } else if inputs.is_empty() {
                inputs = free;
                for &column in inputs.iter().filter(|&&column| inputs.len() >= 3 && table.counts_rows(column))
                {
                    let name = table.name(column);
                    console.warn(format!(
                    "{}: input {name} merely counts the rows; if it is a label, leave it out with --inputs",
                    table.source
                ));
                }
            }
        }
        if inputs.is_empty() {
            let is_free = |column: &usize| !named.contains(column) && !outputs.contains(column);
            inputs.extend((0..table.names().len()).filter(is_free).find(|&column| table.has_times(column)));
        }
        if inputs.is_empty() || outputs.is_empty() {
            let found = table.names().join(", ");
            bail!(
                "{}: a fit needs a numeric input column and an output column, and the columns are {found}; check the file, or give --inputs and --outputs",
                table.source
            );
        }
        if options.lonlat && inputs.len() != 2 {
            bail!(
                "{}: --lonlat needs 2 inputs, not {} ({}); name longitude and latitude with --inputs, and others with --covariates",
                table.source,
                inputs.len(),
                table.names_of(&inputs).join(", ")
            );
        }
        Ok(Self { inputs, covariates, outputs, weights })
    }
}
