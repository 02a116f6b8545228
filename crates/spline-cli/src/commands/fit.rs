//! `splines fit`.

use anyhow::Result;

use super::observations::Observations;
use super::{open_outputs, summary};
use crate::args::FitArgs;
use crate::console::Console;
use crate::input::Input;
use crate::plot::{Plot, Scene};

pub fn run(args: &FitArgs, console: &Console) -> Result<()> {
    let (output, plot) = open_outputs(&args.output, args.plot.as_deref(), &[&args.data], console)?;
    let model = Observations::read(&Input::read(&args.data)?, &args.fit, console)?.fit(&args.fit, console)?;
    let summary = summary::report(&model, console)?;
    if let Some(plot) = &plot {
        plot.draw(&Scene { model: &model, bounds: None, queries: None }, console)?;
    }
    output.write(|sink| model.save(sink))?;
    output.commit()?;
    plot.map_or(Ok(()), Plot::commit)?;
    Ok(console.json(&summary)?)
}
