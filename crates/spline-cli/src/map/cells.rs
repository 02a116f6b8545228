//! The cells of a sheet on a grid.

use anyhow::Result;
use ndarray::{Array2, ArrayView2, ArrayView3, ArrayViewMut3, Axis};
use spline_io::internal::Model;
use tps::Exec;
use tps_fastgrid::{Accuracy, Error, FastGrid, Grid, SurfaceGrid};

use super::sheet::Sheet;
use crate::extent::extent;

pub struct Cells<'a> {
    sheet: &'a Sheet<'a>,
    grid: Grid,
    plan: Plan<'a>,
    error_bounds: Vec<f64>,
}

/// The first two are on the grid in the order of the model's inputs.
#[allow(clippy::large_enum_variant, reason = "a call has one or two")]
enum Plan<'a> {
    Spline(FastGrid<'a>),
    Surface(SurfaceGrid<'a>),
    /// On the sphere each cell is evaluated by itself, so those in gaps are spared.
    Direct,
}

impl<'a> Cells<'a> {
    /// `tolerance` is a share of each output's range.
    pub fn plan(sheet: &'a Sheet<'a>, grid: Grid, tolerance: f64) -> Result<Self, Error> {
        let [width, height] = sheet.axes.map(|axis| [grid.width(), grid.height()][axis]);
        let [corner, cell] = [grid.corner(), grid.cell()].map(|pair| sheet.axes.map(|axis| pair[axis]));
        let own = Grid::new(corner, cell, width, height)?;
        let builder = |tolerance: f64| FastGrid::builder().accuracy(Accuracy::Relative(tolerance));
        let span = |[min, max]: [f64; 2]| max - min;
        let ranges = (0..sheet.model.outputs().len()).map(|output| span(sheet.data_range(output)));
        let plan = match sheet.model {
            Model::Spline(model) => Plan::Spline(builder(tolerance).build(model.spline(), own)?),
            Model::Surface(_) if sheet.model.is_lonlat() => Plan::Direct,
            Model::Surface(model) => {
                // A blunder that was set aside must not widen the tolerance.
                let values = sheet.model.values();
                let shares =
                    ranges.clone().zip(values.columns()).map(|(range, all)| range / span(extent(all)));
                let share = shares.filter(|&share| share > 0.0).fold(1.0, f64::min);
                Plan::Surface(builder(share * tolerance).build_surface(model.surface(), own)?)
            }
        };
        let error_bounds = match &plan {
            Plan::Spline(plan) => plan.error_bounds().to_vec(),
            Plan::Surface(plan) => plan.error_bounds().to_vec(),
            Plan::Direct => ranges.map(|range| tolerance * range).collect(),
        };
        Ok(Self { sheet, grid, plan, error_bounds })
    }

    /// For each output.
    pub fn error_bounds(&self) -> &[f64] {
        &self.error_bounds
    }

    /// Fills the window whose first column and row are `first`. The layers of `out` are the covariates, the outputs,
    /// and if there are more, their standard errors. In a gap all but the covariates are NaN.
    pub fn fill(&self, first: [usize; 2], out: ArrayViewMut3<'_, f64>, exec: Exec<'_>) -> Result<()> {
        let (sheet, model) = (self.sheet, self.sheet.model);
        let (mut covariates, rest) = out.split_at(Axis(0), sheet.covariates.len());
        let (mut values, mut errors) = rest.split_at(Axis(0), model.outputs().len());
        let kept = self.locate(first, covariates.view_mut(), exec.part(0.0, 0.05))?;
        let split = if errors.is_empty() { 1.0 } else { 0.1 };
        let ([column, row], [across, down]) = (sheet.axes.map(|axis| first[axis]), sheet.axes);
        let (order, part) = ([0, 2 - down, 2 - across], exec.part(0.05, split));
        match &self.plan {
            Plan::Spline(plan) => {
                plan.eval_into(column, row, values.view_mut().permuted_axes(order), part)?
            }
            Plan::Surface(plan) => {
                let (covariates, out) =
                    (covariates.view().permuted_axes(order), values.view_mut().permuted_axes(order));
                plan.eval_with_covariates_into(column, row, covariates, out, part)?;
            }
            Plan::Direct => {
                let found = model.eval_many(&self.points(first, kept.view(), covariates.view()), part)?;
                scatter(found, kept.view(), values.view_mut());
            }
        }
        if sheet.has_gaps() {
            values.zip_mut_with(&kept, |value, &is_kept| *value = if is_kept { *value } else { f64::NAN });
        }
        if !errors.is_empty() {
            let points = self.points(first, kept.view(), covariates.view());
            errors.fill(f64::NAN);
            if !points.is_empty() {
                scatter(model.std_error_many(&points, exec.part(split, 1.0))?, kept.view(), errors);
            }
        }
        Ok(())
    }

    /// Samples the covariates, and returns whether each cell gets a value.
    fn locate(
        &self,
        first: [usize; 2],
        mut covariates: ArrayViewMut3<'_, f64>,
        exec: Exec<'_>,
    ) -> Result<Array2<bool>> {
        let (sheet, (_, height, width)) = (self.sheet, covariates.dim());
        let mut kept = Array2::from_elem((height, width), true);
        if sheet.has_gaps() {
            let rows = (first[1]..first[1] + height)
                .zip(kept.outer_iter_mut().zip(covariates.axis_iter_mut(Axis(1))));
            exec.for_each(rows, |(row, (mut kept, mut covariates))| {
                kept.assign(&ndarray::aview1(&sheet.keeps(&self.grid, [first[0], row], width)));
                for ((index, column), value) in covariates.indexed_iter_mut() {
                    *value = sheet.covariates[index]
                        .at(self.grid.centre(first[0] + column, row), sheet.is_geographic);
                    kept[column] &= !value.is_nan();
                }
            })?;
        }
        Ok(kept)
    }

    /// The kept cells as the model takes them.
    fn points(
        &self,
        first: [usize; 2],
        kept: ArrayView2<'_, bool>,
        covariates: ArrayView3<'_, f64>,
    ) -> Array2<f64> {
        let mut points =
            Array2::zeros((kept.iter().filter(|&&is_kept| is_kept).count(), 2 + covariates.dim().0));
        for (mut point, (row, column)) in points.outer_iter_mut().zip(indices(kept)) {
            [point[0], point[1]] = self.sheet.inputs_at(self.grid.centre(first[0] + column, first[1] + row));
            (0..covariates.dim().0).for_each(|index| point[2 + index] = covariates[(index, row, column)]);
        }
        points
    }
}

fn indices(kept: ArrayView2<'_, bool>) -> impl Iterator<Item = (usize, usize)> {
    ndarray::indices(kept.dim()).into_iter().filter(move |&cell| kept[cell])
}

/// Puts a row of `found` into each kept cell.
fn scatter(found: Array2<f64>, kept: ArrayView2<'_, bool>, mut out: ArrayViewMut3<'_, f64>) {
    for (index, (row, column)) in indices(kept).enumerate() {
        (0..found.ncols()).for_each(|layer| out[(layer, row, column)] = found[(index, layer)]);
    }
}
