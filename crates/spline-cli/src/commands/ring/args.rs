//! The options of `splines ring`.

use clap::ValueEnum;
use periodic_rbf::{Method, Smoothing};

use crate::commands::positions::At;
use crate::commands::series::{AT_HELP, SeriesArgs, parsed};
use crate::options::{WrongCall, positive};

#[derive(clap::Args)]
pub struct RingArgs {
    #[arg(long, value_name = "TABLE|START:STOP:COUNT|A,B", allow_hyphen_values = true, help = AT_HELP)]
    pub at: At,
    #[command(flatten)]
    pub series: SeriesArgs,
    /// One turn: 360 for degrees, 24 for hours [default: 360, but 24 for times of day and a year for dates]
    #[arg(long, value_name = "P", value_parser = positive, allow_hyphen_values = true)]
    pub period: Option<f64>,
    /// Radial basis functions, a trigonometric polynomial or a periodic spline; auto is rbf, unless the angles are uneven and it swings
    #[arg(long, default_value = "auto")]
    method: MethodName,
    /// For noisy data, which then get the spline; a number is λ in the data's own units
    #[arg(long, value_name = "none|gcv|NUMBER", default_value = "none", value_parser = parsed::<Smoothing>, allow_hyphen_values = true)]
    pub smoothing: Smoothing,
    /// A larger C makes the effect of each point narrower [default: π]
    #[arg(long, value_name = "C", value_parser = positive, allow_hyphen_values = true)]
    sharpness: Option<f64>,
    /// Leave out the constant term that keeps flat data flat
    #[arg(long)]
    pub plain: bool,
    /// Interpolate the logarithm, so that the result never goes below zero
    #[arg(long)]
    pub positive: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Auto,
    Rbf,
    Trig,
    Spline,
}

impl RingArgs {
    pub fn method(&self) -> Result<Method<'static>, WrongCall> {
        let is_for_rbf = self.plain || self.sharpness.is_some();
        let rbf = self.sharpness.map_or(Method::default(), |sharpness| Method::Rbf { sharpness });
        let method = match (self.method, is_for_rbf) {
            (MethodName::Rbf, _) | (MethodName::Auto, true) => rbf,
            (_, true) => {
                return Err(WrongCall(
                    "--sharpness and --plain belong to --method rbf; leave them out".to_owned(),
                ));
            }
            (MethodName::Auto, _) => Method::Auto,
            (MethodName::Trig, _) => Method::Trigonometric,
            (MethodName::Spline, _) => Method::Spline,
        };
        if self.smoothing != Smoothing::None && !matches!(method, Method::Auto | Method::Spline) {
            return Err(WrongCall(format!("--smoothing needs --method spline, not {method}; leave one out")));
        }
        Ok(method)
    }
}
