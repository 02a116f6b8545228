//! The solver for many sites: conjugate gradients with multipole products, in about linear time and memory.

mod hierarchy;
mod krylov;
mod preconditioner;
mod trend;

use spline_core::Exec;

use self::hierarchy::Hierarchy;
use self::krylov::{Goal, Krylov, at};
use super::dense::Dense;
use super::method::{Factorisation, Method, Tolerance};
use crate::basis::{Basis, Coefficients};
use crate::error::Error;
use crate::evaluate::multipole::{Centres, Kind, Multipole, Plane, Power, Series, Space};
use crate::evaluate::{Evaluator, Expansion};
use crate::input::Data;
use crate::options::Solver;
use crate::problem::Problem;
use crate::smoothing::stochastic::{Family, Search};
use crate::smoothing::{Choice, Wanted};
use crate::vector::{add_multiple, dot, largest};

/// The share of the residual by which the multipole sum may differ from the direct one.
const EVALUATION_SHARE: f64 = 0.01;
/// The same for the product that checks a solution, and for those that check each correction to it.
const CHECK_SHARES: [f64; 2] = [0.1, 0.04];
/// The share that the solver aims for. The rest is for its inexact products.
const AIM: f64 = 0.7;
const MAX_SOLVES: usize = 5;
/// In space each digit of a product is dear. So the first solution, whose weights are the largest, only lowers the
/// residual to this share.
const FIRST_IN_SPACE: f64 = 1e-4;

/// For each output, in its own units.
pub(crate) fn evaluation_tolerances(data: &Data, residual: f64) -> Vec<f64> {
    (0..data.values.ncols())
        .map(|output| EVALUATION_SHARE * residual * data.value_extent(output).width())
        .collect()
}

pub(super) struct Iterative;

impl Method for Iterative {
    fn suits(&self, basis: &Basis) -> bool {
        Kind::of(basis).is_some()
            && basis.kernel.exponent() <= 2.0
            && basis.trend.degree() <= 1
            && basis.centres.ncols() > basis.trend.len()
    }

    fn fit(
        &self,
        problem: &Problem<'_>,
        wanted: Wanted,
        tolerance: Tolerance,
        exec: &Exec<'_>,
    ) -> Result<(Vec<Choice>, Expansion), Error> {
        let kind = Kind::of(problem.basis).ok_or(Error::UnsuitableSolver { solver: Solver::Multipole })?;
        let fit = match kind {
            Kind::Plane => fit_with::<Plane>,
            Kind::Power => fit_with::<Power>,
            Kind::Space => fit_with::<Space>,
        };
        exec.in_pool(|| fit(kind, problem, wanted, tolerance, exec))
    }

    fn estimates_freedom(&self) -> bool {
        true
    }

    /// It has no factor of its own.
    fn factorise<'a>(
        &self,
        problem: &'a Problem<'a>,
        shift: f64,
        exec: &Exec<'_>,
    ) -> Result<Box<dyn Factorisation + 'a>, Error> {
        Dense.factorise(problem, shift, exec)
    }
}

fn fit_with<K: Series>(
    kind: Kind,
    problem: &Problem<'_>,
    wanted: Wanted,
    Tolerance { residual, negligible }: Tolerance,
    exec: &Exec<'_>,
) -> Result<(Vec<Choice>, Expansion), Error> {
    let power = problem.basis.kernel.exponent();
    let series = K::new(power);
    let centres = Centres::new(&series, &problem.basis.centres, &at(exec, 0.0))?;
    // The rougher the field, the better its nearest neighbours screen off the rest.
    let neighbour_count = match (K::DIMENSIONS, power) {
        (2, ..1.5) => 20,
        (2, _) => 30,
        _ => 40,
    };
    let hierarchy = Hierarchy::new(&centres.points, neighbour_count, &at(exec, 0.01))?;
    let mut krylov = Krylov::new(series, problem, &centres, &hierarchy);
    let values = |output: usize| -> Vec<f64> {
        centres.sites().map(|site| problem.outputs[output].means[site]).collect()
    };
    let outputs = problem.outputs.len();
    let (choices, solving) = match wanted {
        Wanted::Shift(shift) => (vec![Choice::given(problem, shift); outputs], exec.part(0.1, 0.97)),
        Wanted::Best(criterion) => {
            let mut search = Search::new(problem, &mut krylov, criterion);
            let choose =
                |output| search.choose(output, &values(output), &exec.part(0.02, 0.88).step(output, outputs));
            ((0..outputs).map(choose).collect::<Result<_, _>>()?, exec.part(0.88, 0.99))
        }
    };

    let (mut coefficients, sign) = (Coefficients::zeros(problem.basis, outputs), problem.basis.kernel.sign());
    for (output, choice) in choices.iter().enumerate() {
        let exec = solving.step(output, outputs);
        let range = problem.data.value_extent(output).width() / problem.outputs[output].unit;
        if range == 0.0 {
            continue;
        }
        let limit = (residual * range).max(negligible / problem.outputs[output].unit);
        krylov.set_shift(choice.shift, &exec.part(0.0, 0.15))?;
        let (weights, polynomial, reached) =
            solve(&mut krylov, &values(output), limit, &exec.part(0.15, 1.0))?;
        if reached.is_nan() || reached > limit {
            return Err(Error::NotConverged { output, reached: reached / range, residual });
        }
        centres
            .sites()
            .zip(weights)
            .for_each(|(site, weight)| coefficients.weights[(output, site)] = sign * weight);
        coefficients.trend.row_mut(output).assign(&ndarray::ArrayView1::from(&polynomial));
    }
    drop(krylov);
    drop(hierarchy);

    problem.restore_units(&mut coefficients);
    let tolerances = evaluation_tolerances(problem.data, residual);
    let multipole =
        Multipole::with_centres(kind, power, centres, &coefficients.weights, tolerances, &at(exec, 0.99))?;
    let evaluator = Evaluator::Multipole(Box::new(multipole));
    exec.report(1.0)?;
    Ok((choices, Expansion { basis: problem.basis.clone(), coefficients, evaluator }))
}

/// Iterative refinement, with the residual from an accurate product. Returns the weights, the trend's
/// coefficients, and a bound on the residual.
fn solve<K: Series>(
    krylov: &mut Krylov<'_, K>,
    values: &[f64],
    limit: f64,
    exec: &Exec<'_>,
) -> Result<(Vec<f64>, Vec<f64>, f64), Error> {
    let (mut weights, mut residuals) = (vec![0.0; values.len()], values.to_vec());
    let (mut polynomial, mut best) = (vec![0.0; krylov.trend.columns.len()], f64::INFINITY);
    let (mut product, mut doubt) = (vec![0.0; values.len()], EVALUATION_SHARE * limit);
    krylov.trend.remove(&mut residuals, &mut polynomial);
    let (first, halfway) =
        if K::DIMENSIONS == 3 { (FIRST_IN_SPACE * largest(&residuals), 0.5) } else { (0.0, 1.0) };
    for round in 0..MAX_SOLVES {
        let (goal, exec) = match round {
            0 => (first.max(AIM * limit), exec.part(0.0, halfway)),
            1 => (AIM * limit, exec.part(halfway, 1.0)),
            _ => (AIM * limit, at(exec, 1.0)),
        };
        let (correction, tolerance) =
            (krylov.solve(&residuals, Goal::Residual(goal), &exec)?.0, CHECK_SHARES[round.min(1)] * limit);
        // A small correction needs fewer digits than all the weights would.
        krylov.multiply(&correction, tolerance / K::MARGIN, &mut product, &at(&exec, 1.0))?;
        add_multiple(&mut weights, 1.0, &correction);
        add_multiple(&mut residuals, -1.0, &product);
        krylov.trend.remove(&mut residuals, &mut polynomial);
        // Another order of summation rounds differently, and must meet the limit too.
        let rounding = f64::EPSILON * dot(&correction, &correction).sqrt();
        doubt += tolerance + rounding;
        let reached = largest(&residuals) + doubt;
        let is_stuck = reached > 0.5 * best || doubt > limit;
        best = best.min(reached);
        if reached <= limit || is_stuck {
            break;
        }
    }
    Ok((weights, polynomial, best))
}
