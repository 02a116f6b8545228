//! Standard errors, and each row's prediction from the others: exact for few stations, and from
//! neighbourhoods for many.

use ndarray::{Array2, ArrayView2, Axis, concatenate};
use spline_core::kd_tree::Hole;
use spline_core::{AsRows, Exec};

use super::kriging::{Field, Predictions};
use super::layer::{Layer, stretched};
use super::model::Surface;
use super::neighbours::{NEIGHBOURS, Neighbourhoods};
use super::stations::{Survey, rows_of, select};
use super::trials::{Errors, MOST_EXACT};
use crate::error::Error;
use crate::evaluate::check_results;
use crate::model::Tps;
use crate::options::Solver;
use crate::problem::Problem;

impl Surface {
    /// The standard error of the surface as an estimate of the noise-free field, with shape (points, outputs).
    ///
    /// A new observation lies within 1.96 √(error² + [`noise`](crate::SurfaceSummary::noise)²) of the surface 95
    /// times in 100. Up to 2,000 stations this is kriging's error, and each call factorises the matrix again,
    /// so pass all the points at once. Above that each error comes from a neighbourhood of 40 stations, which
    /// overstates it a little. [`Surface`] has an example.
    ///
    /// # Errors
    ///
    /// As [`eval_many`](Self::eval_many), and [`Error::OutOfMemory`] or [`Error::IllConditioned`].
    #[doc(alias = "kriging_variance", alias = "uncertainty")]
    pub fn std_error_many<'a>(
        &self,
        points: &(impl AsRows + ?Sized),
        exec: impl Into<Exec<'a>>,
    ) -> Result<Array2<f64>, Error> {
        let (places, covariates) = self.locate(points.as_rows())?;
        let (mut errors, exec) = (Array2::zeros((places.nrows(), self.outputs())), exec.into());
        for (output, layer) in self.layers.iter().enumerate() {
            let places = stretched(places.view(), &layer.metric);
            let variances = variances(
                &layer.spline,
                places.view(),
                covariates.view(),
                &exec.step(output, self.outputs()),
            )?;
            let column = errors.column_mut(output).into_iter();
            column.zip(variances).for_each(|(error, variance)| *error = layer.deviation * variance.sqrt());
        }
        check_results(errors.view())?;
        Ok(errors)
    }

    /// Each row's prediction from the other stations, with shape (rows, outputs).
    ///
    /// The other rows of its own station are left out with it. Above 2,000 stations, each prediction comes from
    /// a neighbourhood of 40.
    ///
    /// ```
    /// use tps::{Smoothing, Surface, Threads};
    ///
    /// // On a line, power one joins the points by straight lines.
    /// let builder = Surface::builder().power(1.0).smoothing(Smoothing::None);
    /// let predicted = builder.fit(&[0.0, 1.0, 2.0], &[0.0, 5.0, 2.0])?.leave_one_out(Threads::All)?;
    /// assert!((predicted[(1, 0)] - 1.0).abs() < 1e-9);
    /// # Ok::<(), tps::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], [`Error::IllConditioned`] or [`Error::Cancelled`].
    #[doc(alias = "cross_validation", alias = "loocv")]
    pub fn leave_one_out<'a>(&self, exec: impl Into<Exec<'a>>) -> Result<Array2<f64>, Error> {
        let (mut predicted, exec) = (Array2::zeros(self.values.dim()), exec.into());
        let covariates = self.covariates.scaled(self.points.view());
        for (output, layer) in self.layers.iter().enumerate() {
            let exec = exec.step(output, self.outputs());
            let (Layer { spline, observations, .. }, slopes) = (layer, layer.slopes());
            let (at_sites, _) = leave_site_out(spline, &exec)?;
            for (row, observation) in observations.iter().enumerate() {
                let effect: f64 =
                    covariates.row(row).iter().zip(&slopes).map(|(own, slope)| own * slope).sum();
                predicted[(row, output)] = match observation {
                    Some(observation) => {
                        self.limited(at_sites[spline.sites.of_observation[*observation]] + effect)
                    }
                    None => self.eval_output(&self.points.row(row).to_vec(), output)?,
                };
            }
        }
        check_results(predicted.view()).map(|()| predicted)
    }
}

pub(super) fn is_exact(spline: &Tps) -> bool {
    spline.sites.len() <= MOST_EXACT || spline.solver() == Solver::Banded
}

/// The sites in local units, with their values less the covariates' effect.
fn sites(spline: &Tps, problem: &Problem<'_>) -> Survey {
    let (values, coefficients) = (&problem.outputs[0], &spline.expansion.coefficients.trend);
    let all: Vec<usize> = (0..spline.sites.len()).collect();
    let value = |(site, _)| {
        values.offset + values.unit * values.means[site]
            - problem.basis.trend.covariate_effect(coefficients, 0, site)
    };
    Survey {
        places: select(problem.basis.centres.t(), &all),
        columns: Array2::from_shape_fn((all.len(), 1), value),
        weights: problem.site_weights.clone(),
    }
}

/// With `hides_own`, a site at the place itself is left out.
fn from_neighbourhoods(
    (problem, shift): &(Problem<'_>, f64),
    survey: &Survey,
    places: &[&[f64]],
    hides_own: bool,
    exec: &Exec<'_>,
) -> Result<Predictions, Error> {
    let field = Field {
        power: problem.basis.kernel.exponent(),
        metric: Array2::eye(survey.places.ncols()),
        shift: *shift,
    };
    let neighbourhoods = Neighbourhoods::new(survey);
    let neighbours = |index: usize, list: &mut [u32]| {
        neighbourhoods.find(
            places[index],
            Hole::default(),
            |other| !hides_own || other != places[index],
            list,
        );
        places[index]
    };
    Ok(field.predict(survey, (places.len(), NEIGHBOURS), &neighbours, exec)?)
}

/// For a field of unit scale.
pub(super) fn variances(
    spline: &Tps,
    places: ArrayView2<'_, f64>,
    covariates: ArrayView2<'_, f64>,
    exec: &Exec<'_>,
) -> Result<Vec<f64>, Error> {
    let equations @ (problem, shift) = &spline.problem(0)?;
    if is_exact(spline) {
        let factor = spline.solver().method().factorise(problem, *shift, &exec.part(0.0, 0.1))?;
        return factor.variances(concatenate![Axis(1), places, covariates].view(), &exec.part(0.1, 1.0));
    }
    let local = problem.basis.frame.local_axes(places).t().as_standard_layout().into_owned();
    let local: Vec<&[f64]> = rows_of(&local).collect();
    Ok(from_neighbourhoods(equations, &sites(spline, problem), &local, false, exec)?.variances)
}

/// Each site's prediction from the others, without the covariates' effect, and its error.
pub(super) fn leave_site_out(spline: &Tps, exec: &Exec<'_>) -> Result<(Vec<f64>, Errors), Error> {
    let equations @ (problem, shift) = &spline.problem(0)?;
    let survey = sites(spline, problem);
    let mut found: Vec<Option<[f64; 2]>> = vec![None; survey.len()];
    if is_exact(spline) {
        let factor = spline.solver().method().factorise(problem, *shift, &exec.part(0.0, 0.5))?;
        let (diagonal, leverages) =
            (factor.inverse_diagonal(&exec.part(0.5, 1.0))?, problem.checked_trend(exec)?.leverages());
        let weights = problem.local_weights(&spline.expansion.coefficients, 0);
        // Without a site of leverage one, the others do not determine the trend.
        for site in (0..survey.len()).filter(|&site| leverages[site] < 1.0 - 1e-9 && diagonal[site] > 0.0) {
            let variance = 1.0 / (problem.roots[site].powi(2) * diagonal[site]);
            found[site] =
                Some([survey.value(site) - weights[site] * variance * problem.outputs[0].unit, variance]);
        }
    }
    let rest: Vec<usize> = (0..survey.len()).filter(|&site| found[site].is_none()).collect();
    if !rest.is_empty() {
        let places: Vec<&[f64]> = rest.iter().map(|&site| survey.place(site)).collect();
        let local = from_neighbourhoods(
            equations,
            &survey,
            &places,
            true,
            &exec.part(f64::from(is_exact(spline)), 1.0),
        )?;
        for (index, &site) in rest.iter().enumerate() {
            found[site] =
                Some([local.columns[(index, 0)], local.variances[index] + shift / survey.weights[site]]);
        }
    }
    let (predicted, variances): (Vec<f64>, Vec<f64>) = found.into_iter().flatten().map(Into::into).unzip();
    let standardised = (0..survey.len())
        .map(|site| (survey.value(site) - predicted[site]) / variances[site].sqrt())
        .collect();
    Ok((predicted, Errors { standardised, variances }))
}
