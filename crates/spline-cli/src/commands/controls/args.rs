use std::path::PathBuf;

use clap::{Args, ValueEnum};
use tps::Smoothing;

use crate::options::smoothing;

#[derive(Args)]
pub struct MapArgs {
    /// none passes through the control points; a number is λ, with distances in pixels
    #[arg(long, value_name = "none|gcv|reml|NUMBER", default_value = "none", value_parser = smoothing, allow_hyphen_values = true)]
    pub smoothing: Smoothing,
    /// What x and y are: positions on a map, y upwards, or pixels of another image, y downwards [default: map,
    /// but image for BigWarp]
    #[arg(long)]
    pub target: Option<Target>,
    /// Write each control point with its distance from where the others put it
    #[arg(long, value_name = "OUT.csv")]
    pub residuals: Option<PathBuf>,
    /// Draw the deformed mesh with the control points
    #[arg(long, value_name = "FILE.png|.svg")]
    pub plot: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Target {
    Map,
    Image,
}
