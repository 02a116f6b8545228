//! The options of `splines curve`.

use clap::{ArgGroup, ValueEnum};
use spline_io::internal::time;
use tension_spline::{Ends, Outside, Peaks, Smoothing, Tension};

use crate::commands::positions::At;
use crate::commands::series::{AT_HELP, SeriesArgs, parsed};
use crate::options::{finite, limits, no_data};

const NOT_FOR_LISTS: [&str; 3] = ["derivatives", "integral", "angles"];

#[derive(clap::Args)]
#[command(group(ArgGroup::new("query").required(true)))]
pub struct CurveArgs {
    #[arg(long, group = "query", value_name = "TABLE|START:STOP:COUNT|A,B", allow_hyphen_values = true, help = AT_HELP)]
    pub at: Option<At>,
    /// List the positions at which the curve has these values
    #[arg(long, group = "query", value_name = "A,B", value_parser = finite, value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = NOT_FOR_LISTS)]
    pub solve: Vec<f64>,
    /// List the curve's local maxima and minima
    #[arg(long, group = "query", conflicts_with_all = NOT_FOR_LISTS)]
    pub extrema: bool,
    #[command(flatten)]
    pub series: SeriesArgs,
    /// Add the integral of each value from the first point
    #[arg(long)]
    pub integral: bool,
    /// In units of 1/t; 0 is the cubic spline, and auto keeps the data's shape
    #[arg(long, value_name = "P|auto", default_value = "auto", value_parser = parsed::<Tension<'static>>, allow_hyphen_values = true)]
    pub tension: Tension<'static>,
    /// Where automatic tension lets the curve pass beyond its data: auto, only at a smooth peak that they resolve, and never across zero if they keep to one side; free, beside any peak
    #[arg(long, value_name = "auto|never|free", default_value = "auto", value_parser = parsed::<Peaks>)]
    pub peaks: Peaks,
    /// These outputs are angles in degrees, and take the short way round
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with = "parametric")]
    pub angles: Vec<String>,
    /// A column whose row k holds the tension from row k to row k + 1
    #[arg(long, value_name = "COL", conflicts_with = "tension")]
    pub tension_column: Option<String>,
    /// With periodic, the last row closes the period and repeats the first values
    #[arg(long, value_name = "natural|periodic|slopes:A,B", default_value = "natural", value_parser = parsed::<Ends<'static>>)]
    pub ends: Ends<'static>,
    /// What a position beyond the data gives
    #[arg(long, default_value = "error")]
    pub outside: OutsideName,
    /// All columns are coordinates of a path; t is chord length from 0 to 1
    #[arg(long, conflicts_with = "input")]
    pub parametric: bool,
    /// Make automatic tension keep the values within these; either may be inf
    #[arg(long, value_name = "MIN,MAX", value_parser = limits, allow_hyphen_values = true, conflicts_with = "tension_column")]
    pub bounds: Option<[f64; 2]>,
    /// For noisy data; a number is λ in the data's own units
    #[arg(long, value_name = "none|gcv|NUMBER", default_value = "none", value_parser = parsed::<Smoothing>, allow_hyphen_values = true)]
    pub smoothing: Smoothing,
    /// A column of weights for the smoothing [default: all 1]
    #[arg(long, value_name = "COL", requires = "smoothing")]
    pub weights: Option<String>,
    /// A number that marks a gap, such as -9999
    #[arg(long, value_name = "VALUE", value_parser = no_data, value_delimiter = ',', allow_hyphen_values = true)]
    pub no_data: Vec<f64>,
    /// If t holds dates or times: its unit in tensions, slopes, derivatives and integrals
    #[arg(long, value_name = "UNIT", default_value = "day")]
    pub time_unit: TimeUnit,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum OutsideName {
    Error,
    Clamp,
    Linear,
    Periodic,
    Nan,
}

impl From<OutsideName> for Outside {
    fn from(name: OutsideName) -> Self {
        match name {
            OutsideName::Error => Self::Error,
            // The command blanks what lies outside.
            OutsideName::Clamp | OutsideName::Nan => Self::Clamp,
            OutsideName::Linear => Self::Linear,
            OutsideName::Periodic => Self::Periodic,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TimeUnit {
    Day,
    Hour,
    Minute,
    Second,
}

impl TimeUnit {
    pub fn name_and_length(self) -> (&'static str, f64) {
        match self {
            Self::Day => ("day", time::DAY),
            Self::Hour => ("hour", time::HOUR),
            Self::Minute => ("minute", time::MINUTE),
            Self::Second => ("second", time::SECOND),
        }
    }
}
