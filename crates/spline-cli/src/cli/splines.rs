//! The program `splines`.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use super::exit::exit_code;
use super::heap::keep_freed_memory;
use crate::commands::completions::{self, CompletionsArgs};
use crate::commands::curve::{self, CurveArgs};
use crate::commands::fit::{self, FitArgs};
use crate::commands::grid::{self, GridArgs};
use crate::commands::predict::{self, PredictArgs};
use crate::commands::resample::{self, ResampleArgs};
use crate::commands::ring::{self, RingArgs};
use crate::commands::transform::{self, TransformArgs};
use crate::commands::warp::{self, WarpArgs};
use crate::console::Console;
use crate::options::Common;

/// Smooth surfaces, curves and images from the points that you have.
#[derive(Parser)]
#[command(name = "splines", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    /// Fit a thin-plate spline to a table, and save it
    Fit(FitArgs),
    /// Evaluate a saved spline at the points of a table
    Predict(PredictArgs),
    /// Evaluate a spline of two inputs on a regular grid
    Grid(GridArgs),
    /// Take points from an image to the map by control points, or back
    Transform(TransformArgs),
    /// Georeference or register an image by control points
    Warp(WarpArgs),
    /// Draw a curve that keeps the shape of its points, and passes beyond them only at a smooth peak
    Curve(CurveArgs),
    /// Interpolate values that go round a circle, such as a gain for each hue
    Ring(RingArgs),
    /// Scale or rotate an image, or resample a signal
    Resample(ResampleArgs),
    /// Print a script that completes commands and options in a shell
    Completions(CompletionsArgs),
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    keep_freed_memory();
    let cli = Cli::parse();
    let console = Console::new(cli.common);
    let result = match &cli.command {
        Command::Fit(args) => fit::run(args, &console),
        Command::Predict(args) => predict::run(args, &console),
        Command::Grid(args) => grid::run(args, &console),
        Command::Transform(args) => transform::run(args, &console),
        Command::Warp(args) => warp::run(args, &console),
        Command::Curve(args) => curve::run(args, &console),
        Command::Ring(args) => ring::run(args, &console),
        Command::Resample(args) => resample::run(args, &console),
        Command::Completions(args) => completions::run::<Cli>(args),
    };
    exit_code(result, &console)
}
