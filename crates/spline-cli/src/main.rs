//! The program `splines`: arguments, files, plots and progress. The mathematics is in the libraries.

mod args;
mod commands;
mod console;
mod input;
mod model;
mod output;
mod plot;
mod raster;
mod table;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use crate::args::{Cli, Command, WrongCall};
use crate::console::Console;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.common);
    let result = match &cli.command {
        Command::Fit(args) => commands::fit::run(args, &console),
        Command::Predict(args) => commands::predict::run(args, &console),
        Command::Grid(args) => commands::grid::run(args, &console),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    if error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|io| io.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    console.error(format!("{error:#}"));
    ExitCode::from(if error.is::<WrongCall>() { 2 } else { 1 })
}
