//! From one output's rows to its layer: merge them, choose what is not given, solve, and measure the error.

use ndarray::{Array2, s};
use spline_core::Exec;

use super::anisotropy::Anisotropy;
use super::kriging::roughness;
use super::layer::{Accuracy, Layer, stretched};
use super::search::{Freedom, POWERS, Parameters, Search};
use super::stations::{Stations, Survey, extent};
use super::statistics::{orthogonalise, quantile};
use super::trials::{Errors, MOST_EXACT, Trials};
use super::uncertainty::{is_exact, leave_site_out};
use crate::basis::{BasisChoice, Kernel, Trend};
use crate::error::Error;
use crate::fit::{Settings, solve};
use crate::input::{Data, Extent, Frame, Sites, exact_unit};
use crate::model::Tps;
use crate::options::{Scale, Smoothing, Solver};
use crate::solve::{MOST_SITES_KEPT_DENSE, evaluation_tolerances};
use crate::vector::dot;

/// A column counts as determined by those before it when it is within this angle of them.
const LEAST_INDEPENDENCE: f64 = 1e-7;
/// Where the stations hardly determine a plane, the power stays below 2, which needs none.
const LEAST_WIDTH: f64 = 1e-3;
const MOST_POWER_WITHOUT_PLANE: f64 = 1.9;
/// From here on, multipole series evaluate faster than the direct sum.
const LEAST_SITES_FOR_SERIES: usize = 400;
/// Among so few stations, errors on patches are mostly chance.
const MOST_WITHOUT_PATCHES: usize = 300;
/// Neighbours that were found without anisotropy serve up to this stretch.
const MOST_STRETCH_IGNORED: f64 = 4.0;
/// Where rounding defeats the smoothing that was chosen, it is raised to these shares of the field's variance
/// over the extent, in turn.
const LEAST_SHIFTS: [f64; 4] = [0.0, 1e-12, 1e-9, 1e-6];
/// Where the smoothing is chosen, a residual of this share of the median error in cross-validation does not show.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Shape {
    #[default]
    Chosen,
    ThinPlate,
    Power(f64),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub shape: Shape,
    pub smoothing: Option<Smoothing>,
    pub isotropic: bool,
    /// The stretch and its direction. It comes before `isotropic`.
    pub anisotropy: Option<(f64, [f64; 2])>,
    /// Only the solver and the residual count.
    pub settings: Settings,
}

pub(super) struct Fitted {
    pub layer: Layer,
    pub accuracy: Accuracy,
}

struct Choice {
    parameters: Parameters,
    /// Hidden patches, if `has_patches`, or else those of the likelihood.
    trials: Trials,
    has_patches: bool,
    /// The median error of a prediction from near by.
    usual_miss: f64,
}

pub(super) struct Job<'a> {
    pub options: &'a Options,
    pub rows: Survey,
    pub stations: Stations,
    pub is_globe: bool,
}

impl Job<'_> {
    /// Its errors, and the layer's observations, number the job's rows.
    pub fn run(&self, exec: &Exec<'_>) -> Result<Fitted, Error> {
        let needed = self.rows.columns.ncols() + 1;
        if self.stations.len() < needed {
            return Err(Error::TooFewPoints { found: self.stations.len(), needed });
        }
        let mut merged = self.stations.merge(&self.rows);
        let counts = self.stations.counts();
        if self.options.smoothing.is_none() {
            merged.weights.iter_mut().zip(&counts).for_each(|(weight, count)| *weight /= count);
        }
        let range = Extent::of(merged.columns.column(needed - 2));
        let (length, unit) =
            (exact_unit(extent(&merged.places), "coordinates")?, exact_unit(range.width(), "values")?);
        let mut local = Survey { places: &merged.places / length, ..merged.clone() };
        local.columns.column_mut(needed - 2).mapv_inplace(|value| (value - range.middle()) / unit);

        let Choice { parameters: mut chosen, trials, has_patches, usual_miss } =
            self.choose(&local, length, &exec.part(0.0, 0.3))?;
        let quiet = exec.part(0.3, 0.3);
        let (kernel, degree) = self.functions(chosen.power)?;
        check_covariates(&local, degree)?;
        let repeatability =
            self.stations.repeatability(&self.rows, &merged).filter(|_| self.options.smoothing.is_none());
        if let Some(variance) = repeatability.filter(|&variance| variance > 0.0 && range.width() > 0.0) {
            let scale =
                mean_square(&trials.run(&chosen.field(&local), &local, &quiet)?.0.standardised) * unit * unit;
            chosen.shift = share_noise(
                chosen.shift,
                variance / scale.max(1e-100 * variance),
                &counts,
                &mut merged.weights,
            );
            local.weights.clone_from(&merged.weights);
        }

        let metric = chosen.anisotropy.matrix(local.places.ncols());
        let solving = exec.part(0.3, 0.95);
        let mut spline = match self.options.smoothing {
            Some(smoothing) => {
                let settings = Settings { smoothing, ..self.options.settings.clone() };
                solve_mapped(&self.rows, &metric, (kernel, degree), &settings, &solving)?
            }
            None => self.solve_chosen(&merged, &metric, &chosen, (length, usual_miss * unit), &solving)?,
        };
        if spline.solver() == Solver::Dense && spline.sites.len() >= LEAST_SITES_FOR_SERIES {
            let tolerances = evaluation_tolerances(&spline.data, self.options.settings.residual()?);
            spline.expansion.use_multipole(tolerances, &exec.part(0.95, 0.95))?;
        }
        let observations = match self.options.smoothing {
            Some(_) => (0..self.rows.len()).map(Some).collect(),
            None => self.stations.of_row.iter().copied().map(Some).collect(),
        };

        let (lambda, kernel_unit) =
            (spline.summaries[0].lambda, kernel.unit(spline.expansion.basis.frame.unit));
        chosen.shift = lambda / kernel.unit(length);
        let (mut errors, _) = trials.run(&chosen.field(&local), &local, &exec.part(0.95, 0.95))?;
        let ratio = kernel.unit(length) / kernel_unit;
        errors.standardised.iter_mut().for_each(|error| *error *= unit / ratio.sqrt());
        errors.variances.iter_mut().for_each(|variance| *variance *= ratio);
        let gap_rmse = has_patches.then(|| errors.root_mean_square()).filter(|error| error.is_finite());
        if is_exact(&spline) {
            errors = leave_site_out(&spline, &exec.part(0.95, 1.0))?.1;
        }
        exec.report(1.0)?;
        // With the caller's smoothing, the errors are those of the plain spline.
        let deviation = match self.options.smoothing {
            Some(_) => spline.process_deviation(&spline.problem(0)?.0, 0),
            None => calibrated_deviation(&errors),
        };
        let noise = spline.summaries[0].noise.filter(|_| self.options.smoothing.is_some());
        let noise = noise.unwrap_or(deviation * (lambda / kernel_unit).sqrt());

        let cv_rmse = errors.root_mean_square();
        if !(deviation + noise + cv_rmse).is_finite() {
            return Err(Error::ExtremeScale { what: "values and coordinates" });
        }
        Ok(Fitted {
            layer: Layer { spline, anisotropy: chosen.anisotropy, metric, observations, deviation },
            accuracy: Accuracy { noise, cv_rmse, gap_rmse },
        })
    }

    /// The kernel of a power, and the degree of its trend.
    fn functions(&self, power: f64) -> Result<(Kernel, u32), Error> {
        let dimensions = self.rows.places.ncols();
        Ok(match self.options.shape {
            Shape::ThinPlate if !self.is_globe => {
                let (kernel, trend) = BasisChoice::default().resolve(dimensions, self.stations.len())?;
                (kernel, trend.degree())
            }
            _ if power == 2.0 => (Kernel::thin_plate(2, 2), 1),
            _ => (Kernel::any_power(power), u32::from(power > 2.0)),
        })
    }

    /// The range that the power is chosen from. Many stations need one that has a fast solver.
    fn powers(&self, survey: &Survey) -> Result<[f64; 2], Error> {
        let is_large = survey.len() > MOST_SITES_KEPT_DENSE
            || matches!(self.options.settings.solver, Solver::Multipole | Solver::Banded);
        let [least, most] = match (self.options.shape, survey.places.ncols()) {
            (Shape::Power(power), _) => return Ok([power; 2]),
            (Shape::ThinPlate, _) => return Ok([self.functions(2.0)?.0.exponent(); 2]),
            _ if !is_large || self.options.settings.solver == Solver::Dense => POWERS,
            (_, 1) => [3.0; 2],
            (_, 2) => [POWERS[0], 2.0],
            (_, 3) => [1.0; 2],
            _ => POWERS,
        };
        let has_plane = survey.len() > survey.places.ncols() + survey.columns.ncols()
            && first_dependent(survey, 1, false, LEAST_WIDTH).is_none()
            && first_dependent(survey, 1, true, LEAST_INDEPENDENCE).is_none();
        Ok([least, if has_plane { most } else { most.min(MOST_POWER_WITHOUT_PLANE).max(least) }])
    }

    fn choose(&self, survey: &Survey, length: f64, exec: &Exec<'_>) -> Result<Choice, Error> {
        let Some((stretch, direction)) = self.options.anisotropy else {
            return self.search(survey, length, exec);
        };
        // The field is isotropic among the mapped places.
        let anisotropy = Anisotropy::along(stretch, direction);
        let places = stretched(survey.places.view(), &anisotropy.matrix(survey.places.ncols()));
        let mut choice = self.search(&Survey { places, ..survey.clone() }, length, exec)?;
        choice.parameters.anisotropy = anisotropy;
        Ok(choice)
    }

    fn search(&self, survey: &Survey, length: f64, exec: &Exec<'_>) -> Result<Choice, Error> {
        let (powers, dimensions) = (self.powers(survey)?, survey.places.ncols());
        let anisotropy_parameters = match dimensions {
            _ if self.options.isotropic || self.options.anisotropy.is_some() => 0,
            // East and north mean little beyond a hemisphere.
            _ if self.is_globe => 2 * usize::from(survey.places.column(2).iter().all(|&up| up > 0.0)),
            1 => 0,
            _ => dimensions,
        };
        let lambda = match self.options.smoothing {
            Some(Smoothing::None) => Some(0.0),
            Some(Smoothing::Lambda(value)) if !(value.is_finite() && value >= 0.0) => {
                return Err(Error::InvalidLambda { value });
            }
            Some(Smoothing::Lambda(value)) => Some(value),
            _ => None,
        };
        let given = |power: f64| {
            self.functions(power).map_or(0.0, |(kernel, _)| lambda.unwrap_or(0.0) / kernel.unit(length))
        };
        let is_all_given =
            self.options.smoothing.is_some() && powers[0] == powers[1] && anisotropy_parameters == 0;
        let shift = (lambda.is_some() || is_all_given).then_some(&given as &dyn Fn(f64) -> f64);
        let freedom = Freedom { powers, shift, anisotropy_parameters };
        let has_patches = survey.len() > if is_all_given { MOST_EXACT } else { MOST_WITHOUT_PATCHES };
        let patches = has_patches
            .then(|| Trials::in_patches(survey, self.is_globe, &exec.part(0.0, 0.1)))
            .transpose()?;
        let mut trials = Trials::for_likelihood(survey, &exec.part(0.1, 0.2))?;
        let mut chosen = Search::new(survey, &trials, freedom, exec.part(0.2, 1.0)).run(patches.as_ref())?;
        if chosen.anisotropy.stretch(dimensions).0 > MOST_STRETCH_IGNORED {
            let (places, exec) =
                (stretched(survey.places.view(), &chosen.field(survey).metric), exec.part(1.0, 1.0));
            trials = Trials::for_likelihood(&Survey { places, ..survey.clone() }, &exec)?;
            chosen = Search::new(survey, &trials, freedom, exec).run(patches.as_ref())?;
        }
        let squares = trials.run(&chosen.field(survey), survey, &exec.part(1.0, 1.0))?.0.squares();
        let usual_miss = quantile(squares, 0.5).sqrt();
        Ok(Choice { parameters: chosen, trials: patches.unwrap_or(trials), has_patches, usual_miss })
    }

    fn solve_chosen(
        &self,
        merged: &Survey,
        metric: &Array2<f64>,
        chosen: &Parameters,
        (length, usual_miss): (f64, f64),
        exec: &Exec<'_>,
    ) -> Result<Tps, Error> {
        let (functions, weight) =
            (self.functions(chosen.power)?, quantile(merged.weights.iter().copied(), 0.5));
        let mut shifts =
            LEAST_SHIFTS.map(|least| chosen.shift.max(least * weight * roughness(chosen.power))).to_vec();
        shifts.dedup();
        let mut settings = self.options.settings.clone();
        if settings.residual.is_none() {
            settings.negligible = NEGLIGIBLE_SHARE * usual_miss;
        }
        let mut solved = Err(Error::Cancelled);
        for (attempt, shift) in shifts.into_iter().enumerate() {
            settings.smoothing = Smoothing::Lambda(shift * functions.0.unit(length));
            solved =
                solve_mapped(merged, metric, functions, &settings, &exec.part(f64::from(attempt > 0), 1.0));
            if !matches!(solved, Err(Error::IllConditioned { .. } | Error::NotConverged { .. })) {
                break;
            }
        }
        solved.map_err(|error| error.renumbered(&self.stations.first_rows))
    }
}

fn solve_mapped(
    survey: &Survey,
    metric: &Array2<f64>,
    (kernel, degree): (Kernel, u32),
    settings: &Settings,
    exec: &Exec<'_>,
) -> Result<Tps, Error> {
    let (places, last) = (stretched(survey.places.view(), metric), survey.columns.ncols() - 1);
    let data = Data::new(places.view(), survey.columns.slice(s![.., last..]), Some(&survey.weights))?;
    let frame = Frame::new(&data.point_extents(), Scale::None)?;
    let sites = Sites::find(&data, &frame);
    let mut trend = Trend::polynomial(places.ncols(), degree);
    let at_sites =
        Stations { of_row: sites.of_observation.clone(), first_rows: sites.first.clone() }.merge(survey);
    trend.covariates = (0..last).map(|covariate| at_sites.columns.column(covariate).to_vec()).collect();
    if sites.len() < trend.len() {
        return Err(Error::TooFewPoints { found: sites.len(), needed: trend.len() });
    }
    solve(data, frame, sites, (kernel, trend), settings, exec)
}

fn mean_square(values: &[f64]) -> f64 {
    dot(values, values) / values.len() as f64
}

/// Among the coordinates, or among the covariates, the first that the trend's columns before it determine.
fn first_dependent(survey: &Survey, degree: u32, of_covariates: bool, least: f64) -> Option<usize> {
    let axes = survey.places.columns().into_iter().filter(|_| degree > 0);
    let covariates =
        survey.columns.columns().into_iter().take(survey.columns.ncols() - 1).filter(|_| of_covariates);
    let mut columns = vec![vec![1.0; survey.len()]];
    columns.extend(axes.map(|axis| axis.to_vec()));
    let first = if of_covariates { columns.len() } else { 1 };
    columns.extend(covariates.map(|covariate| covariate.to_vec()));
    orthogonalise(&mut columns);
    // Both are scaled to a range of about one.
    columns[first..].iter().position(|column| mean_square(column) < least * least)
}

fn check_covariates(survey: &Survey, degree: u32) -> Result<(), Error> {
    first_dependent(survey, degree, true, LEAST_INDEPENDENCE)
        .map_or(Ok(()), |covariate| Err(Error::DependentCovariate { covariate }))
}

/// Part of a station's noise is its own, and part is each row's, which repeats average away. From the noise of
/// stations counted as one row, and that of repeats, this gives a single row's, and raises the stations' weights.
fn share_noise(of_stations: f64, of_repeats: f64, counts: &[f64], weights: &mut [f64]) -> f64 {
    let averaged = counts.iter().map(|count| of_repeats / count).sum::<f64>() / counts.len() as f64;
    let own = (of_stations - averaged).max(0.0);
    weights
        .iter_mut()
        .zip(counts)
        .for_each(|(weight, count)| *weight *= (own + of_repeats) / (own + of_repeats / count));
    own + of_repeats
}

/// The field's scale. It is the one that fits the errors if they are normal, moved as far as it takes for the 95%
/// interval to hold 95% of them, to within the standard deviation of that share.
fn calibrated_deviation(errors: &Errors) -> f64 {
    let slack = (0.95 * 0.05 / errors.standardised.len() as f64).sqrt();
    let holding = |share: f64| quantile(errors.standardised.iter().map(|error| error.abs()), share) / 1.96;
    let deviation = mean_square(&errors.standardised).sqrt().max(holding(0.95 - slack));
    if 0.95 + slack < 1.0 { deviation.min(holding(0.95 + slack)) } else { deviation }
}
