//! `--kernel`, for every command that resamples.

use std::str::FromStr;

use anyhow::Result;
use ndarray::{ArrayRef, Dimension};
use nubspline::{Channels, Error, Kernel, Normalisation, Sample, Spectrum};

use crate::console::Console;

const DEFAULT_DEGREE: usize = 3;

#[derive(clap::Args)]
pub struct KernelArgs {
    /// uniform:N (0-7), bandlimited:N (2-7), markov, omoms:3, knots:X0,X1,… or auto[:N], which is designed for
    /// the input's spectrum
    #[arg(long, default_value = "uniform:3")]
    kernel: Choice,
    /// Leave out the normalisation that keeps flat data flat
    #[arg(long)]
    raw_kernel: bool,
}

#[derive(Clone)]
enum Choice {
    Given(Kernel),
    Auto { degree: usize },
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_ascii_lowercase();
        let degree = match lower.split_once(':') {
            None if lower == "auto" => Some(DEFAULT_DEGREE),
            Some(("auto", degree)) => degree.parse().ok(),
            _ => None,
        };
        let choice = match degree {
            Some(degree) => Kernel::uniform(degree).map(|_| Self::Auto { degree }),
            None => text.parse().map(Self::Given),
        };
        choice.map_err(|error| match error {
            Error::UnknownKernel { .. } => {
                "give uniform:N, bandlimited:N, markov, omoms:3, knots:X0,X1,… or auto[:N]".to_owned()
            }
            other => other.to_string(),
        })
    }
}

impl KernelArgs {
    pub fn is_nearest(&self) -> bool {
        matches!(&self.kernel, Choice::Given(kernel) if kernel.degree() == 0)
    }

    /// The samples matter only to `auto`.
    pub fn choose<T: Sample, D: Dimension>(
        &self,
        samples: &ArrayRef<T, D>,
        channels: Channels,
        no_data: Option<f64>,
        console: &Console,
    ) -> Result<Kernel> {
        let normalisation = if self.raw_kernel { Normalisation::Raw } else { Normalisation::UnitSum };
        Ok(match &self.kernel {
            Choice::Given(kernel) => kernel.clone().with_normalisation(normalisation),
            &Choice::Auto { degree } => match Spectrum::estimate(samples, channels, no_data) {
                Err(error @ Error::TooFewSamples { .. }) => {
                    console.warn(format!("{error}; using uniform:{degree}"));
                    Kernel::uniform(degree)?
                }
                spectrum => Kernel::design(degree, &spectrum?, normalisation)?,
            },
        })
    }
}
