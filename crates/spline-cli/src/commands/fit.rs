//! `splines fit`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::fit_options::FitOptions;
use super::observations::Observations;
use super::residuals::Residuals;
use super::results::{commit, open_outputs};
use super::summary;
use crate::console::Console;
use crate::input::Input;
use crate::plot::Scene;

#[derive(Args)]
pub struct FitArgs {
    /// A table with a row for each observation: text, .npy, .xlsx, GeoJSON, LAS or LAZ; - is standard input
    pub data: PathBuf,
    /// Where to save the model
    #[arg(long, short, value_name = "MODEL.json")]
    pub output: PathBuf,
    /// Draw the spline with the data
    #[arg(long, value_name = "FILE.png|.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub fit: FitOptions,
}

pub fn run(args: &FitArgs, console: &Console) -> Result<()> {
    let (output, plot) = open_outputs(&args.output, args.plot.as_deref(), &[&args.data], console)?;
    let residuals =
        Residuals::open(&args.fit, &[&args.data], [Some(&args.output), args.plot.as_deref()], console)?;
    let model = Observations::read(&Input::read(&args.data)?, &args.fit, console)?
        .fit(&args.fit, &residuals, console)?;
    let summary = summary::report(&model, console)?;
    if let Some(plot) = &plot {
        plot.draw(&Scene { model: &model, queries: None }, console)?;
    }
    output.write(|sink| Ok(model.write(sink)?))?;
    commit(output, plot)?;
    residuals.commit()?;
    Ok(console.json(&summary)?)
}
