//! From checked data to a model: merge, factorise, choose λ, solve, verify.

use ndarray::{Array2, ArrayView1};
use spline_core::Exec;
use spline_core::dense::{BandForm, Solution};

use crate::data::Data;
use crate::frame::Frame;
use crate::problem::Problem;
use crate::search::{self, Choice, Criterion};
use crate::sites::Sites;
use crate::{Error, Expansion, Smoothing, Summary, Tps, TpsBuilder};

/// Residuals of equation 8, as shares of the values' range: one that ends the refinement, and the largest
/// that is accepted.
const GOOD_RESIDUAL: f64 = 1e-10;
const WORST_RESIDUAL: f64 = 1e-6;
const MAX_SOLVES: usize = 4;

pub(crate) fn fit(data: Data, options: &TpsBuilder<'_>) -> Result<Tps, Error> {
    let exec = &options.exec;
    let frame = Frame::new(&data.point_extents(), options.scale)?;
    let sites = Sites::find(&data, &frame);
    let basis = options.basis.resolve(data.points.ncols(), sites.len())?;
    let smoothing = checked(options.smoothing, basis.monomials.len(), sites.len())?;
    let interpolating = smoothing == Smoothing::None;
    if interpolating {
        sites.check_can_interpolate(&data)?;
    }
    let outputs = data.values.ncols();
    let terms = Expansion {
        centres: sites.centres(&data, &frame),
        weights: Array2::zeros((outputs, sites.len())),
        polynomial: Array2::zeros((outputs, basis.monomials.len())),
        frame,
        basis,
    };
    let problem = Problem::new(&data, &sites, &terms, interpolating)?;
    problem.check_size()?;
    problem.checked_polynomial(exec)?;
    if !problem.lambda_unit().is_normal() {
        return Err(Error::ExtremeScale { what: "coordinates" });
    }

    let criterion = match smoothing {
        _ if problem.penalised_count() == 0 => None,
        Smoothing::Gcv => Some(Criterion::Gcv),
        Smoothing::Reml => Some(Criterion::Reml),
        Smoothing::Edf(target) => Some(Criterion::Edf(target)),
        Smoothing::None | Smoothing::Lambda(_) => None,
    };
    let given = if let Smoothing::Lambda(lambda) = smoothing { lambda } else { 0.0 };
    let (choices, expansion) = match criterion {
        Some(criterion) => fit_by_search(&problem, criterion, exec)?,
        None => fit_with_lambda(&problem, given, exec)?,
    };
    let summarise = |(output, choice): (usize, &Choice)| {
        let lambda = if criterion.is_some() { choice.shift * problem.lambda_unit() } else { given };
        Summary::new(&problem, &expansion, output, lambda, choice)
    };
    let summaries = choices.iter().enumerate().map(summarise).collect();
    let limits = choices.iter().map(|choice| choice.limit).collect();
    let model = Tps { data, sites, expansion, summaries, limits };
    if !model.is_finite() {
        return Err(Error::ExtremeScale { what: "values and coordinates" });
    }
    Ok(model)
}

/// Also turns every way of asking for interpolation into [`Smoothing::None`].
fn checked(smoothing: Smoothing, terms: usize, sites: usize) -> Result<Smoothing, Error> {
    let (least, most) = (terms as f64, sites as f64);
    match smoothing {
        Smoothing::Lambda(0.0) => Ok(Smoothing::None),
        Smoothing::Lambda(value) if !(value.is_finite() && value > 0.0) => {
            Err(Error::InvalidLambda { value })
        }
        Smoothing::Edf(target) if !(least..=most).contains(&target) => {
            Err(Error::UnreachableEdf { target, least, most })
        }
        Smoothing::Edf(target) if target == most => Ok(Smoothing::None),
        other => Ok(other),
    }
}

fn fit_with_lambda(
    problem: &Problem<'_>,
    lambda: f64,
    exec: &Exec<'_>,
) -> Result<(Vec<Choice>, Expansion), Error> {
    let shift = problem.shift(lambda);
    let factor = problem.cholesky(shift, &exec.part(0.0, 0.95))?;
    let residual_freedom = (shift == 0.0 || problem.penalised_count() == 0).then_some(0.0);
    let choices = vec![Choice { shift, residual_freedom, limit: None }; problem.outputs.len()];
    let expansion = solve(problem, &choices, |_, rhs| Ok(factor.solve(rhs)), &exec.part(0.95, 1.0))?;
    Ok((choices, expansion))
}

fn fit_by_search(
    problem: &Problem<'_>,
    criterion: Criterion,
    exec: &Exec<'_>,
) -> Result<(Vec<Choice>, Expansion), Error> {
    let system = problem.system(&exec.part(0.0, 0.05))?;
    let trace = system.trace();
    let form = BandForm::new(system, &exec.part(0.05, 0.92))?;
    let choices = search::choose(problem, &form, trace, criterion, &exec.part(0.92, 0.98))?;
    let solver = |shift: f64, rhs: &[f64]| {
        Ok(form.shifted(shift, exec).map_err(|error| problem.explain(error))?.solve(rhs))
    };
    let expansion = solve(problem, &choices, solver, &exec.part(0.98, 1.0))?;
    Ok((choices, expansion))
}

/// Solves, measures the residual with the code that will evaluate the spline, and solves for that again
/// while it helps.
fn solve(
    problem: &Problem<'_>,
    choices: &[Choice],
    solver: impl Fn(f64, &[f64]) -> Result<Solution, Error>,
    exec: &Exec<'_>,
) -> Result<Expansion, Error> {
    let sign = problem.terms.basis.radial.sign();
    let mut expansion = problem.terms.clone();
    let mut residuals: Vec<Vec<f64>> = problem.outputs.iter().map(|output| output.means.clone()).collect();
    let mut fitted = Array2::zeros((problem.sites.len(), choices.len()));
    let mut worst = f64::INFINITY;
    for round in 0..MAX_SOLVES {
        for (output, (choice, residual)) in choices.iter().zip(&residuals).enumerate() {
            let step = solver(choice.shift, &problem.weighted(residual))?;
            expansion
                .weights
                .row_mut(output)
                .scaled_add(sign, &ArrayView1::from(&problem.weighted(&step.unknowns)));
            expansion.polynomial.row_mut(output).scaled_add(1.0, &ArrayView1::from(&step.multipliers));
        }
        match expansion.values_into(
            expansion.centres(),
            None,
            fitted.view_mut(),
            &exec.step(round, MAX_SOLVES),
        ) {
            Err(Error::Overflow { .. }) => return Err(problem.ill_conditioned()),
            other => other?,
        }
        let before = std::mem::take(&mut worst);
        for (output, residual) in residuals.iter_mut().enumerate() {
            for (site, residual) in residual.iter_mut().enumerate() {
                let slack = choices[output].shift * sign * expansion.weights[(output, site)]
                    / problem.roots[site].powi(2);
                *residual = problem.outputs[output].means[site] - fitted[(site, output)] - slack;
                worst = worst.max(residual.abs());
            }
        }
        if worst <= GOOD_RESIDUAL || worst > 0.5 * before {
            break;
        }
    }
    // The values' range is between a half and one.
    if worst > 0.5 * WORST_RESIDUAL {
        return Err(problem.ill_conditioned());
    }
    exec.report(1.0)?;

    for (index, output) in problem.outputs.iter().enumerate() {
        expansion.weights.row_mut(index).mapv_inplace(|weight| weight * output.unit);
        for (coefficient, monomial) in
            expansion.polynomial.row_mut(index).iter_mut().zip(&expansion.basis.monomials)
        {
            *coefficient =
                *coefficient * output.unit + if monomial.degree() == 0 { output.offset } else { 0.0 };
        }
    }
    Ok(expansion)
}
