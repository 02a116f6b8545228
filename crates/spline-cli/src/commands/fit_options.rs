//! The options of a fit, which `fit` and `grid` share.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use clap::{Args, ValueEnum};
use spline_io::TableOptions;
use tps::Smoothing;

use crate::options::{limits, no_data, share, smoothing};

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Fitting")]
pub struct FitOptions {
    /// Choose from the data what is not given: the kernel, the smoothing and the anisotropy
    #[arg(long)]
    pub auto: bool,
    /// Input columns, by name or by number from 1 [default: the other numeric columns]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub inputs: Vec<String>,
    /// Output columns [default: the last numeric column]
    #[arg(long, value_name = "C,D", value_delimiter = ',')]
    pub outputs: Vec<String>,
    /// Columns that explain the outputs but are not coordinates, such as elevation
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub covariates: Vec<String>,
    /// The inputs are longitude and latitude in degrees; measure distance on the sphere
    #[arg(long)]
    pub lonlat: bool,
    /// A column of weights [default: all 1]
    #[arg(long, value_name = "COL")]
    pub weights: Option<String>,
    /// A number that marks a gap, such as -9999
    #[arg(long, value_name = "VALUE", value_parser = no_data, value_delimiter = ',', allow_hyphen_values = true)]
    pub no_data: Vec<f64>,
    /// The classes to keep of a LAS or LAZ file [default: 2, the ground, if there is any; else all but noise]
    #[arg(long, value_name = "2,9", value_delimiter = ',')]
    pub classes: Vec<u8>,
    /// Set blunders and stray points aside, and list their lines
    #[arg(long)]
    pub robust: bool,
    /// Keep every result within these; either may be inf
    #[arg(long, value_name = "MIN,MAX", value_parser = limits, allow_hyphen_values = true)]
    pub limits: Option<[f64; 2]>,
    /// The radial function: r^P is rough at 1, and the thin plate at 2 [default: thin-plate]
    #[arg(long, value_name = "thin-plate|power:P")]
    pub kernel: Option<Kernel>,
    /// Order of the plain spline's penalty [default: the least M ≥ 2 with 2M > inputs]
    #[arg(long, value_name = "M", conflicts_with_all = ["auto", "covariates", "lonlat", "robust", "limits", "kernel"], value_parser = clap::value_parser!(u32).range(1..))]
    pub order: Option<u32>,
    /// none interpolates; a number is λ in the data's own units, as in R's fields [default: gcv]
    #[arg(long, value_name = "gcv|reml|none|NUMBER", value_parser = smoothing, allow_hyphen_values = true)]
    pub smoothing: Option<Smoothing>,
    /// range maps each input to 0…1 first, for inputs in different units [default: none]
    #[arg(long)]
    pub scale: Option<Scale>,
    /// How to solve the equations; auto picks by the number of points and inputs [default: auto]
    #[arg(long)]
    pub solver: Option<Solver>,
    /// The equations hold at every point to R × the range of the values [default: 1e-6]
    #[arg(long, value_name = "R", value_parser = share, allow_hyphen_values = true)]
    pub residual: Option<f64>,
    /// Write the data again, with each row's prediction from the other rows
    #[arg(long, value_name = "OUT.csv")]
    pub residuals: Option<PathBuf>,
    /// Set by a command that keeps no model, and needs only its values, to this share of their range.
    #[arg(skip)]
    pub tolerance: Option<f64>,
}

impl FitOptions {
    /// Adds to `common` what to keep of the data.
    pub fn table_options(&self, common: TableOptions) -> TableOptions {
        let options =
            if self.classes.is_empty() { common.ground() } else { common.classes(self.classes.clone()) };
        if self.residuals.is_some() {
            return options.keep_text(true);
        }
        options.only_columns(
            self.inputs.iter().chain(&self.outputs).chain(&self.covariates).chain(&self.weights),
        )
    }

    /// Whether they ask for more than the plain spline does.
    pub fn needs_surface(&self) -> bool {
        self.auto
            || self.lonlat
            || self.robust
            || self.limits.is_some()
            || !self.covariates.is_empty()
            || matches!(self.kernel, Some(Kernel::Power(_)))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kernel {
    ThinPlate,
    Power(f64),
}

impl FromStr for Kernel {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "thin-plate" {
            return Ok(Self::ThinPlate);
        }
        let power = text.strip_prefix("power:").and_then(|power| power.parse().ok());
        power
            .filter(|power| (0.1..=3.9).contains(power))
            .map(Self::Power)
            .ok_or("give thin-plate, or power:P with P from 0.1 to 3.9")
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ThinPlate => f.write_str("thin-plate"),
            Self::Power(power) => write!(f, "power:{power}"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Solver {
    Auto,
    Dense,
    Banded,
    Multipole,
}

impl From<Solver> for tps::Solver {
    fn from(solver: Solver) -> Self {
        match solver {
            Solver::Auto => Self::Auto,
            Solver::Dense => Self::Dense,
            Solver::Banded => Self::Banded,
            Solver::Multipole => Self::Multipole,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Scale {
    None,
    Range,
}
