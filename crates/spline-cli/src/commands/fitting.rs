//! From observations to a model: the plain spline, or a surface if the options need one.

use std::ops::RangeInclusive;

use anyhow::Result;
use ndarray::Array2;
use spline_io::internal::Model;
use spline_io::{SurfaceModel, TpsModel};
use tps::{Error, Exec, Smoothing, Solver, Surface, Suspect, Tps};

use super::fit_options::{FitOptions, Kernel, Scale};
use super::observations::Observations;
use super::residuals::Residuals;
use crate::console::Console;
use crate::extent::extent;

/// The library factorises for so many points, since choosing λ and the diagnostics need that. Iterating is faster.
const QUICKER_TO_ITERATE: RangeInclusive<usize> = 1200..=5000;
/// Of a tolerance, what an iteration may take. Errors between and beyond the points are some times its residual.
const RESIDUAL_SHARE: f64 = 1e-3;
/// Rounding seldom lets an iteration get further.
const LEAST_RESIDUAL: f64 = 1e-10;

/// Gives either builder the options that both take.
macro_rules! shared {
    ($builder:expr, $options:expr, $weights:expr) => {{
        let mut builder = $builder;
        if let Some(weights) = $weights {
            builder = builder.weights(weights);
        }
        if let Some(solver) = $options.solver {
            builder = builder.solver(solver.into());
        }
        if let Some(residual) = $options.residual {
            builder = builder.residual(residual);
        }
        if $options.scale == Some(Scale::Range) {
            builder = builder.scale(tps::Scale::Range);
        }
        builder
    }};
}

impl Observations {
    /// Also warns of what is doubtful, and writes `residuals`.
    pub fn fit(&self, options: &FitOptions, residuals: &Residuals, console: &Console) -> Result<Model> {
        let weights =
            self.weights.as_ref().map(|_| self.rows.numbers.column(self.rows.numbers.ncols() - 1).to_vec());
        let explained = |error| self.explain(error, options).context(self.table.source.clone());
        let (model, suspects) = if options.needs_surface() {
            let surface = console
                .run("fitting", |exec| self.surface(options, weights.as_deref(), exec))
                .map_err(explained)?;
            let suspects = surface.suspects().to_vec();
            self.warn_of_suspects(&suspects, options.robust, console);
            self.warn_of_values_beyond(surface.limits(), &suspects, console);
            let model =
                SurfaceModel::new(self.inputs.iter().chain(&self.covariates), &self.outputs, surface)?;
            (Model::Surface(model.auto(options.auto)), suspects)
        } else {
            // A suspect may be why the fit fails, so it is named first. The fit has the last word on bad input.
            let suspects = console.run("screening", |exec| self.suspects(options, exec)).unwrap_or_default();
            self.warn_of_suspects(&suspects, false, console);
            let spline = console
                .run("fitting", |exec| self.spline(options, weights.as_deref(), exec))
                .map_err(explained)?;
            self.warn_of_fit(&spline, &suspects, console);
            (Model::Spline(TpsModel::new(&self.inputs, &self.outputs, spline)?), suspects)
        };
        let model = model.with_times(&self.times);
        if let Some(weights) = &self.weights {
            console.inform(format!("weights from column {weights}"));
        }
        residuals.write(&self.table, &self.rows.indices, &model, &suspects, console)?;
        Ok(model)
    }

    fn spline(&self, options: &FitOptions, weights: Option<&[f64]>, exec: Exec<'_>) -> Result<Tps, Error> {
        let mut builder = shared!(Tps::builder().exec(exec), options, weights)
            .smoothing(options.smoothing.unwrap_or_default());
        if let Some(order) = options.order {
            builder = builder.order(order);
        }
        if let Some(residual) = sufficient_residual(options, self.points().nrows()) {
            // Where the iteration fails, the dense solver may not, or has the better reason.
            let iterating = builder.clone().solver(Solver::Multipole).residual(residual);
            if let Ok(spline) = iterating.fit(&self.points(), &self.values()) {
                return Ok(spline);
            }
        }
        builder.fit(&self.points(), &self.values())
    }

    /// Without `--auto`, what is not given stays the paper's.
    fn surface(
        &self,
        options: &FitOptions,
        weights: Option<&[f64]>,
        exec: Exec<'_>,
    ) -> Result<Surface, Error> {
        let is_plain = !options.auto;
        let mut builder = shared!(Surface::builder().exec(exec), options, weights)
            .covariates(self.covariates.len())
            .lonlat(options.lonlat)
            .robust(options.robust)
            .isotropic(is_plain);
        builder = match options.kernel.or(is_plain.then_some(Kernel::ThinPlate)) {
            Some(Kernel::ThinPlate) => builder.thin_plate(),
            Some(Kernel::Power(power)) => builder.power(power),
            None => builder,
        };
        if let Some(smoothing) = options.smoothing.or(is_plain.then(Default::default)) {
            builder = builder.smoothing(smoothing);
        }
        if let Some([min, max]) = options.limits {
            builder = builder.limits(min, max);
        }
        builder.fit(&self.points(), &self.values())
    }

    /// With distances as the fit will measure them.
    fn suspects(&self, options: &FitOptions, exec: Exec<'_>) -> Result<Vec<Suspect>, Error> {
        if options.scale != Some(Scale::Range) {
            return tps::suspects(&self.points(), &self.values(), exec);
        }
        let mut points: Array2<f64> = self.points().to_owned();
        for mut column in points.columns_mut() {
            let [min, max] = extent(&column);
            column /= if max > min { max - min } else { 1.0 };
        }
        tps::suspects(&points, &self.values(), exec)
    }
}

/// For an interpolant whose values are all that is wanted, unless the user chose how to solve.
fn sufficient_residual(options: &FitOptions, points: usize) -> Option<f64> {
    let is_free = options.solver.is_none() && options.residual.is_none();
    let residual = RESIDUAL_SHARE * options.tolerance?.min(1e-6);
    let suits = options.smoothing == Some(Smoothing::None) && QUICKER_TO_ITERATE.contains(&points);
    (is_free && suits && residual >= LEAST_RESIDUAL).then_some(residual)
}
