//! Flexible preconditioned conjugate gradients, projected on the weights that meet the constraints. Vectors
//! are in the order of the multipole tree.

use spline_core::{Cancelled, Exec};

use super::hierarchy::Hierarchy;
use super::preconditioner::Preconditioner;
use super::trend::OrthonormalTrend;
use crate::evaluate::multipole::{Centres, Field, Series};
use crate::problem::Problem;
use crate::smoothing::stochastic::Family;
use crate::vector::{add_multiple, dot, largest};

const MAX_STEPS: usize = 400;
/// The solver gives up after so many steps in which the error's energy did not halve.
const STAGNATION_STEPS: usize = 25;
/// A product errs by no more than these shares of the residual that is wanted, and of the present one.
const SHARE_OF_GOAL: f64 = 0.2;
const SHARE_OF_PRESENT: f64 = 1e-3;
/// Between close sites a tiny error holds much energy. Its root is kept to this share of the residual's, by a
/// tolerance down to the second share of the usual one.
const SHARE_OF_ENERGY: f64 = 0.05;
const LEAST_SHARE: f64 = 1e-8;
/// Keeps the small systems clear of overflow. A site this noisy counts for nothing anyway.
const MOST_NOISE: f64 = 1e200;

#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// No residual is larger.
    Residual(f64),
    /// The error is this share of the solution, in the matrix's own norm. That is what a score needs.
    Energy(f64),
}

pub(super) struct Krylov<'a, K> {
    problem: &'a Problem<'a>,
    centres: &'a Centres,
    pub trend: OrthonormalTrend,
    /// σ over each site's weight.
    noise: Vec<f64>,
    field: Field<K>,
    preconditioner: Preconditioner<'a>,
    /// For each constraint but the first, which the preconditioner meets by itself: a polynomial p and its
    /// image Mp. They are orthonormal under M.
    deflation: Vec<[Vec<f64>; 2]>,
    /// The root of the energy of a product's error, over its tolerance, as last seen.
    gain: f64,
}

/// The same settings, for a step that may be cancelled but moves no progress bar.
pub(super) fn at<'a>(exec: &Exec<'a>, done: f64) -> Exec<'a> {
    exec.part(done, done)
}

impl<'a, K: Series> Krylov<'a, K> {
    pub fn new(series: K, problem: &'a Problem<'a>, centres: &'a Centres, hierarchy: &'a Hierarchy) -> Self {
        Self {
            problem,
            centres,
            trend: OrthonormalTrend::new(&problem.basis.trend, centres),
            noise: Vec::new(),
            field: Field::new(series),
            preconditioner: Preconditioner::new(hierarchy),
            deflation: Vec::new(),
            gain: 0.0,
        }
    }

    fn precondition(&mut self, residuals: &[f64], out: &mut [f64], exec: &Exec<'_>) -> Result<(), Cancelled> {
        self.preconditioner.apply(residuals, out, exec)?;
        for [polynomial, image] in &self.deflation {
            add_multiple(out, -dot(polynomial, out), image);
        }
        Ok(())
    }

    /// The matrix times `weights`, to an absolute tolerance.
    pub fn multiply(
        &mut self,
        weights: &[f64],
        tolerance: f64,
        out: &mut [f64],
        exec: &Exec<'_>,
    ) -> Result<(), Cancelled> {
        self.field.update(self.centres, weights, tolerance, exec)?;
        self.field.at_centres(self.centres, tolerance, out, exec)?;
        let sign = self.problem.basis.kernel.sign();
        out.iter_mut()
            .zip(weights)
            .zip(&self.noise)
            .for_each(|((out, weight), noise)| *out = sign * *out + noise * weight);
        Ok(())
    }

    /// Weights that reach the goal if the products were exact, or else the best that were found.
    pub fn solve(&mut self, rhs: &[f64], goal: Goal, exec: &Exec<'_>) -> Result<(Vec<f64>, bool), Cancelled> {
        let mut residuals = rhs.to_vec();
        let mut ignored = vec![0.0; self.trend.columns.len()];
        let [mut weights, mut step, mut direction, mut product] = [(); 4].map(|()| vec![0.0; rhs.len()]);
        self.trend.remove(&mut residuals, &mut ignored);
        let first = largest(&residuals);
        let (mut curvature, mut energy, mut done) = (f64::INFINITY, 0.0, 0.0_f64);
        let (mut record, mut record_step, mut earlier_tolerance) = (f64::INFINITY, 0, f64::INFINITY);
        for count in 0..MAX_STEPS {
            let present = largest(&residuals);
            let wanted = match goal {
                Goal::Residual(wanted) => wanted,
                Goal::Energy(share) => share * first,
            };
            if present == 0.0 || matches!(goal, Goal::Residual(_)) && present <= wanted {
                return Ok((weights, true));
            }
            done = done.max(((first / present).ln() / (first / wanted).ln()).min(1.0));
            let exec = at(exec, done);
            self.precondition(&residuals, &mut step, &exec)?;
            let error = dot(&residuals, &step);
            if matches!(goal, Goal::Energy(share) if error <= share * share * energy) {
                return Ok((weights, true));
            }
            if error < 0.5 * record {
                (record, record_step) = (error, count);
            }
            if !error.is_finite() || count > record_step + STAGNATION_STEPS {
                break;
            }

            // The Polak–Ribière form bears inexact products.
            let beta = -dot(&step, &product) / curvature;
            add_multiple(&mut step, beta, &direction);
            std::mem::swap(&mut step, &mut direction);
            let usual = (SHARE_OF_GOAL * wanted).min(SHARE_OF_PRESENT * present);
            let tolerance = (SHARE_OF_ENERGY * error.sqrt() / self.gain).min(usual).max(LEAST_SHARE * usual);
            self.multiply(&direction, tolerance, &mut product, &exec)?;
            self.trend.remove(&mut product, &mut ignored);
            curvature = dot(&direction, &product);
            // With exact products the last two directions would be conjugate. What they lack is the energy of
            // the earlier product's error.
            self.gain = (dot(&step, &product).abs().sqrt() / earlier_tolerance).max(0.5 * self.gain);
            earlier_tolerance = tolerance;
            let length = dot(&direction, &residuals) / curvature;
            if !(curvature > 0.0 && length.is_finite()) {
                break;
            }
            add_multiple(&mut weights, length, &direction);
            add_multiple(&mut residuals, -length, &product);
            energy += length * length * curvature;
        }
        Ok((weights, false))
    }
}

impl<K: Series> Family for Krylov<'_, K> {
    fn sites(&self) -> impl Iterator<Item = usize> {
        self.centres.sites()
    }

    fn set_shift(&mut self, shift: f64, exec: &Exec<'_>) -> Result<(), Cancelled> {
        let noise =
            self.centres.sites().map(|site| (shift / self.problem.site_weights[site]).min(MOST_NOISE));
        let noise: Vec<f64> = noise.collect();
        if noise == self.noise {
            return Ok(());
        }
        self.preconditioner.factorise(&self.field.series, &self.centres.points, &noise, exec)?;
        (self.noise, self.gain) = (noise, 0.0);
        self.deflation.clear();
        for column in &self.trend.columns[1..] {
            let (mut polynomial, mut image) = (column.clone(), vec![0.0; column.len()]);
            self.preconditioner.apply(&polynomial, &mut image, &at(exec, 1.0))?;
            for [earlier, its_image] in self.deflation.iter().chain(&self.deflation) {
                let amount = dot(earlier, &image);
                add_multiple(&mut polynomial, -amount, earlier);
                add_multiple(&mut image, -amount, its_image);
            }
            let length = dot(&polynomial, &image).sqrt();
            self.deflation
                .push([polynomial, image].map(|vector| vector.iter().map(|x| x / length).collect()));
        }
        Ok(())
    }

    fn noise(&self) -> &[f64] {
        &self.noise
    }

    fn solve_roughly(
        &mut self,
        rhs: &[f64],
        accuracy: f64,
        exec: &Exec<'_>,
    ) -> Result<Option<Vec<f64>>, Cancelled> {
        let (weights, is_solved) = self.solve(rhs, Goal::Energy(accuracy), exec)?;
        Ok(is_solved.then_some(weights))
    }

    fn detrended(&self, values: &[f64]) -> Vec<f64> {
        let mut rest = values.to_vec();
        self.trend.remove(&mut rest, &mut vec![0.0; self.trend.columns.len()]);
        rest
    }
}
