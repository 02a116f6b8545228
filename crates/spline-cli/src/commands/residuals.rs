//! The table of `--residuals`: the data again, with each row's prediction from the others.

use std::path::Path;

use anyhow::Result;
use spline_io::internal::{Model, csv};
use tps::Suspect;

use super::fit_options::FitOptions;
use super::results::open_residuals;
use crate::console::Console;
use crate::output::Output;
use crate::table::Table;

/// Does nothing unless the table was asked for.
pub struct Residuals(Option<Output>);

impl Residuals {
    /// `results` are the call's other results.
    pub fn open(
        options: &FitOptions,
        inputs: &[&Path],
        results: [Option<&Path>; 2],
        console: &Console,
    ) -> Result<Self> {
        open_residuals(options.residuals.as_deref(), inputs, results, console).map(Self)
    }

    /// `used` has the row of `table` for each of the model's points, ascending.
    pub fn write(
        &self,
        table: &Table,
        used: &[usize],
        model: &Model,
        suspects: &[Suspect],
        console: &Console,
    ) -> Result<()> {
        let Some(output) = &self.0 else { return Ok(()) };
        let predicted = console.run("cross-validating", |exec| model.leave_one_out(exec))?;
        let residuals = &model.values() - &predicted;
        let mut flags = vec![0.0; used.len()];
        suspects.iter().for_each(|suspect| flags[suspect.index] = 1.0);

        let mut header: Vec<String> =
            table.names().into_iter().take(table.headings().len()).map(str::to_owned).collect();
        let added =
            model.outputs().iter().flat_map(|name| [format!("predicted_{name}"), format!("residual_{name}")]);
        for mut name in added.chain(["suspect".to_owned()]) {
            while header.contains(&name) {
                name += "_2";
            }
            header.push(name);
        }
        output.write(|sink| {
            csv::header(sink, &header)?;
            for row in 0..table.row_count() {
                let point = used.binary_search(&row).ok();
                let figures = (0..predicted.ncols()).flat_map(|output| {
                    [&predicted, &residuals]
                        .map(|figures| point.map_or(f64::NAN, |point| figures[(point, output)]))
                });
                csv::extended_row(
                    sink,
                    table,
                    row,
                    figures.chain([point.map_or(f64::NAN, |point| flags[point])]),
                )?;
            }
            Ok(())
        })
    }

    pub fn commit(self) -> Result<()> {
        self.0.map_or(Ok(()), Output::commit)
    }
}
