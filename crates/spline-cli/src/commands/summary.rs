//! The summary of a fit, for people and for scripts.

use std::collections::{BTreeMap, HashSet};

use anyhow::Result;
use serde::Serialize;
use spline_io::internal::{MOST_POINTS_DIAGNOSED, Model};
use tps::{Surface, SurfaceSummary, Tps};

use super::fit_options::Kernel;
use crate::compass::east_and_north;
use crate::console::{Console, counted, rounded};

/// A stretch below this is not worth a line.
const LEAST_STRETCH: f64 = 1.05;
/// Nor is an error in the gaps below this many times that near the data.
const LEAST_GAP_RATIO: f64 = 1.2;
const COMPASS: [&str; 8] = ["N–S", "NNE–SSW", "NE–SW", "ENE–WSW", "E–W", "ESE–WNW", "SE–NW", "SSE–NNW"];

#[derive(Serialize)]
pub struct FitSummary<'a> {
    points: usize,
    outputs: Vec<OutputSummary<'a>>,
}

#[derive(Serialize)]
struct OutputSummary<'a> {
    name: &'a str,
    lambda: f64,
    edf: Option<f64>,
    gcv: Option<f64>,
    #[serde(flatten)]
    surface: Option<SurfaceFigures<'a>>,
}

#[derive(Serialize)]
struct SurfaceFigures<'a> {
    kernel: String,
    noise: f64,
    cv_rmse: f64,
    gap_rmse: Option<f64>,
    stations: usize,
    stretch: f64,
    /// Degrees clockwise from north, below 180.
    bearing: Option<f64>,
    slopes: BTreeMap<&'a str, f64>,
}

/// Prints the lines for people, and returns the object for scripts.
pub fn report<'a>(model: &'a Model, console: &Console) -> Result<FitSummary<'a>> {
    let points = model.points().nrows();
    let covariates = match model.covariates() {
        [] => String::new(),
        names => format!("; covariates {}", names.join(", ")),
    };
    console.inform(format!(
        "{}: inputs {}{}{covariates}; outputs {}",
        counted(points, "point"),
        model.inputs().join(", "),
        if model.is_lonlat() { " on the sphere" } else { "" },
        model.outputs().join(", ")
    ));
    let outputs = match model {
        Model::Spline(named) => report_spline(named.outputs(), named.spline(), console)?,
        Model::Surface(named) => report_surface(model, named.surface(), console),
    };
    Ok(FitSummary { points, outputs })
}

fn report_spline<'a>(names: &'a [String], spline: &Tps, console: &Console) -> Result<Vec<OutputSummary<'a>>> {
    let mut summaries = spline.summaries().to_vec();
    if console.wants_summary()
        && (spline.points().nrows() <= MOST_POINTS_DIAGNOSED || spline.solver() == tps::Solver::Banded)
        && summaries.iter().any(|summary| summary.edf.is_none())
    {
        summaries = console.run("diagnosing", |exec| spline.diagnostics(exec))?.summaries;
    }
    if spline.solver() == tps::Solver::Multipole && summaries.iter().any(|summary| summary.lambda > 0.0) {
        console.inform("solved by iteration; edf, gcv and noise, where shown, are estimates");
    }
    let mut outputs = Vec::new();
    for (name, summary) in names.iter().zip(summaries) {
        let figures = [
            ("lambda", Some(summary.lambda)),
            ("edf", summary.edf),
            ("gcv", summary.gcv),
            ("noise", summary.noise),
        ];
        let figures: Vec<String> = figures
            .iter()
            .filter_map(|(label, figure)| Some(format!("{label} {}", rounded((*figure)?))))
            .collect();
        console.inform(format!("{name}: {}", figures.join(", ")));
        outputs.push(OutputSummary {
            name,
            lambda: summary.lambda,
            edf: summary.edf,
            gcv: summary.gcv,
            surface: None,
        });
    }
    Ok(outputs)
}

fn report_surface<'a>(model: &'a Model, surface: &Surface, console: &Console) -> Vec<OutputSummary<'a>> {
    let mut outputs = Vec::new();
    for (output, (name, summary)) in model.outputs().iter().zip(surface.summaries()).enumerate() {
        let say = |line: String| console.inform(format!("{name}: {line}"));
        let SurfaceSummary { power, lambda, stations, noise, cv_rmse, gap_rmse, stretch, .. } = *summary;
        let kernel =
            if power == 2.0 && surface.dimensions() == 2 { Kernel::ThinPlate } else { Kernel::Power(power) };
        let short =
            if kernel == Kernel::ThinPlate { kernel } else { Kernel::Power((100.0 * power).round() / 100.0) };
        say(format!(
            "{} (kernel {short}), lambda {}, noise {}",
            roughness(power),
            rounded(lambda),
            rounded(noise)
        ));

        let bearing = bearing(model, summary);
        if stretch >= LEAST_STRETCH {
            let along = match bearing {
                Some(bearing) => format!(
                    "bearing {:.0}° ({})",
                    bearing.round() % 180.0,
                    COMPASS[(bearing / 22.5).round() as usize % 8]
                ),
                None => format!(
                    "({})",
                    summary.direction.iter().map(|part| format!("{part:.2}")).collect::<Vec<_>>().join(", ")
                ),
            };
            say(format!("features are {stretch:.1} times as long as wide, along {along}"));
        }
        let set_aside = surface
            .suspects()
            .iter()
            .filter(|suspect| surface.is_robust() && suspect.output.is_none_or(|own| own == output));
        let set_aside = set_aside.map(|suspect| suspect.index).collect::<HashSet<_>>().len();
        if set_aside > 0 {
            say(format!("{} set aside", counted(set_aside, "row")));
        }
        let rows = surface.points().nrows() - set_aside;
        if stations < rows {
            say(format!(
                "{rows} rows count as {}, since some are at nearly the same place",
                counted(stations, "station")
            ));
        }
        let slopes = model.covariates().iter().map(String::as_str).zip(summary.slopes.iter().copied());
        for (covariate, slope) in slopes.clone() {
            let verb = if slope < 0.0 { "falls" } else { "rises" };
            say(format!("{verb} by {} for each unit of {covariate}", rounded(slope.abs())));
        }
        let about = |error: f64| rounded(format!("{error:.2e}").parse().unwrap_or(error));
        let place = match gap_rmse.filter(|&error| error > LEAST_GAP_RATIO * cv_rmse) {
            Some(error) => format!("near the data, and {} over the whole map", about(error)),
            None => "between the data".to_owned(),
        };
        say(format!(
            "expect an error of about {} {place} (root mean square, by cross-validation)",
            about(cv_rmse)
        ));
        let (kernel, slopes) = (kernel.to_string(), slopes.collect());
        let figures = SurfaceFigures { kernel, noise, cv_rmse, gap_rmse, stations, stretch, bearing, slopes };
        outputs.push(OutputSummary { name, lambda, edf: None, gcv: None, surface: Some(figures) });
    }
    outputs
}

/// Below 2 a field with this kernel has no slope, and at 1 it is as rough as a random walk.
fn roughness(power: f64) -> &'static str {
    match power {
        ..0.75 => "very rough",
        ..1.25 => "rough",
        ..1.75 => "fairly smooth",
        ..2.5 => "smooth",
        _ => "very smooth",
    }
}

/// Of the longest reach, on a map. Unless the names say otherwise, the first input runs east.
fn bearing(model: &Model, summary: &SurfaceSummary) -> Option<f64> {
    let [east, north] = east_and_north(model.inputs()).unwrap_or([0, 1]);
    (model.inputs().len() == 2 && summary.stretch > 1.0)
        .then(|| summary.direction[east].atan2(summary.direction[north]).to_degrees().rem_euclid(180.0))
}
