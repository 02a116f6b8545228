//! Maps that keep the axes apart: scaling and shifting.

use std::borrow::Cow;
use std::ops::Range;

use spline_core::{Cancelled, Exec};

use super::blocks::{Block, cut, for_each_band, window_side};
use super::shrink::LowPass;
use super::sums::{PATCH_COLUMNS, PATCH_STRIDE, Sums};
use super::transform::Affine;
use super::weights::{Positions, Rule, Weights};
use crate::engine::{Coefficients, Cpu, Extent, Finish, LANES, Patch, Pool};
use crate::real::Real;
use crate::sample::{Layout, Target};
use crate::settings::{Boundary, Settings};

/// The weights of a longer axis could outgrow the data, so they are computed for each block.
const LONGEST_PLANNED_AXIS: usize = 1 << 17;

#[derive(Clone)]
struct AxisPlan {
    positions: Positions,
    rule: Rule,
    /// For the marks of missing samples.
    hole_rule: Rule,
    /// None if each cut has its own window.
    whole: Option<Extent>,
    /// For each cut.
    planned: Vec<Weights>,
}

#[derive(Clone)]
pub struct Separable {
    axes: Vec<AxisPlan>,
    boundary: Boundary,
    /// Whether it shrinks, and does so over gaps.
    skips_missing: bool,
}

impl AxisPlan {
    fn extent(&self, results: &Range<usize>, tolerance: f64) -> Extent {
        let ([low, high], margin) = (self.positions.limits(results), self.rule.margin(tolerance));
        let extent = self.whole.unwrap_or_else(|| Extent::around(low, high, margin));
        Extent { is_prefiltered: matches!(self.rule, Rule::Interpolate(_)), ..extent }
    }

    fn weights(&self, rule: &Rule, results: &Range<usize>, boundary: Boundary) -> Weights {
        Weights::new(rule, self.positions, results.clone(), &self.extent(results, 1.0), boundary)
    }
}

impl Separable {
    pub fn new(
        settings: &Settings,
        input: &Layout,
        lens: [usize; 3],
        map: Option<Affine>,
        antialias: bool,
    ) -> (Self, [Vec<Range<usize>>; 3]) {
        let (kernel, mut axes) = (&settings.kernel, Vec::new());
        let cuts = [0, 1, 2].map(|axis| {
            let (from, to) = (input.lens[axis], lens[axis]);
            let positions = map.map_or(Positions::Cells { from, to }, |map| Positions::Line {
                origin: map.offset[axis],
                step: map.matrix[axis][axis],
            });
            let step = positions.step();
            let (rule, hole_rule) = if positions.are_whole_numbers() {
                (Rule::Copy, Rule::Copy)
            } else if antialias && map.is_none() && to < from {
                (Rule::Shrink(LowPass::new(settings, step)), Rule::Average(step))
            } else {
                (Rule::Interpolate(kernel.clone()), Rule::Interpolate(kernel.for_holes()))
            };

            let (reach, margin) = (step * to as f64, rule.margin(f64::ROUNDING));
            let count = (reach / window_side(input.dimensions, margin) as f64).round() as usize;
            let count = count.max(to.div_ceil(LONGEST_PLANNED_AXIS));
            // A window pays if it is shorter than the axis, and the map does not pass over that many times.
            let is_windowed =
                reach / count as f64 + 2.0 * (margin as f64) < from as f64 && reach <= 2.0 * from as f64;
            let whole =
                if input.axes().contains(&axis) { Extent::whole(from, kernel) } else { Extent::ABSENT };
            let whole = (!is_windowed || from == 1).then_some(whole);
            let cuts =
                cut(to, if whole.is_some() { to.div_ceil(from.max(LONGEST_PLANNED_AXIS)) } else { count });
            let mut plan = AxisPlan { positions, rule, hole_rule, whole, planned: Vec::new() };
            if from.max(to) <= LONGEST_PLANNED_AXIS {
                plan.planned =
                    cuts.iter().map(|results| plan.weights(&plan.rule, results, settings.boundary)).collect();
            }
            axes.push(plan);
            cuts
        });
        let skips_missing =
            settings.skips_missing && axes.iter().any(|axis| matches!(axis.rule, Rule::Shrink(_)));
        (Self { axes, boundary: settings.boundary, skips_missing }, cuts)
    }

    pub fn extents(&self, block: &Block, tolerance: f64) -> [Extent; 3] {
        [0, 1, 2].map(|axis| self.axes[axis].extent(&block[axis], tolerance))
    }

    /// `index` numbers the block's cut along each axis.
    #[allow(clippy::too_many_arguments, reason = "they have nothing in common")]
    pub fn eval<R: Real>(
        &self,
        coefficients: &Coefficients<R>,
        block: &Block,
        index: [usize; 3],
        finish: &Finish,
        target: Target<'_>,
        pool: &Pool<R>,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        let fresh =
            |axis: usize, rule: &Rule| Cow::Owned(self.axes[axis].weights(rule, &block[axis], self.boundary));
        let weights = [0, 1, 2].map(|axis| {
            self.axes[axis]
                .planned
                .get(index[axis])
                .map_or_else(|| fresh(axis, &self.axes[axis].rule), Cow::Borrowed)
        });
        let holes = coefficients
            .holes
            .as_ref()
            .map(|marks| (marks, [0, 1, 2].map(|axis| fresh(axis, &self.axes[axis].hole_rule))));
        let finish = if self.skips_missing { finish.of_means() } else { *finish };
        let (cpu, [plane, ..]) = (Cpu::of(&exec), coefficients.strides());
        for_each_band(target, exec, |[z, y, x], mut band| {
            let [_, rows, columns, _] = band.shape();
            pool.with(3 * LANES * PATCH_STRIDE, |buffers| {
                for start in (0..columns).step_by(PATCH_COLUMNS) {
                    let end = columns.min(start + PATCH_COLUMNS);
                    let patch = Patch { rows: 0..rows, columns: start..end, stride: PATCH_STRIDE };
                    finish.write(
                        &mut band,
                        &patch,
                        holes.is_some(),
                        buffers,
                        |channel, of_holes, results| {
                            let (planes, weights) = match &holes {
                                Some((marks, weights)) if of_holes => (*marks, weights),
                                _ => (&coefficients.values, &weights),
                            };
                            let plane = &planes[channel * plane..];
                            Sums {
                                coefficients,
                                plane,
                                weights,
                                z,
                                rows: y..y + rows,
                                columns: x + start..x + end,
                            }
                            .run(results, pool, cpu);
                        },
                    );
                }
            });
        })
    }
}
