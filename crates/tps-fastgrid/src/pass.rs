use std::sync::Arc;

use ndarray::ArrayView2;

use crate::filter::{Filter, GROWTH_ACROSS};
use crate::lattice::{Placement, X, Y};
use crate::radial::{ROUGH_ERROR, Radial};
use crate::truncation::{Radii, RadiiTable};

/// One halving of the spacing along one axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub axis: usize,
    /// Of the lattice that it makes, like the next two.
    pub levels: [u32; 2],
    /// In local units: along the axis, then across it.
    pub spacing: [f64; 2],
    /// A tile's points along and across, without margins.
    pub size: [usize; 2],
    /// The largest error in a cell that a unit weight with |δ| = 1 can cause.
    pub gain: f64,
    /// The cosine and the sine of the angle between the axes.
    pub skew: [f64; 2],
    pub radial: Radial,
}

impl Step {
    /// The rectangle of the lattice that holds a window. On a skewed lattice the lines along the filter are
    /// closer together, and each is shifted against the last.
    #[inline(always)]
    pub fn enclosing(&self, radii: Radii) -> Radii {
        let [cos, sin] = self.skew;
        if cos == 0.0 {
            return radii;
        }
        let across = radii.across / sin;
        Radii { along: radii.along + cos.abs() * across, across }
    }
}

/// A step, with the filter and the windows that were chosen for it.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub step: Step,
    pub filter: Filter,
    pub windows: Windows,
}

impl Pass {
    pub fn new(step: Step, half_width: usize, windows: Windows) -> Self {
        Self { step, filter: Filter::new(half_width), windows }
    }

    /// Whether a rough logarithm errs within the centre's `window` by no more than the filter does outside it. The
    /// allowance holds on both sides, so that costs none of the tolerance.
    #[inline(always)]
    pub fn may_be_rough(&self, centre: &Centre, window: Radii) -> bool {
        let Windows::ByWeight { allowance, .. } = self.windows else { return false };
        let furthest = window.along + window.across + 2.0 * self.filter.half_width as f64;
        let error = (1.0 + GROWTH_ACROSS) * ROUGH_ERROR * furthest * furthest;
        self.step.radial.is_thin_plate() && error <= allowance * centre.tolerance_per_weight
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Windows {
    /// The same for every centre.
    Fixed(Radii),
    /// Outside its window, a centre's |δ| is at most `allowance` times its [`Centre::tolerance_per_weight`].
    ByWeight { table: Arc<RadiiTable>, allowance: f64 },
}

impl Windows {
    #[inline(always)]
    pub fn radii(&self, centre: &Centre) -> Option<Radii> {
        match self {
            Self::Fixed(radii) => Some(*radii),
            Self::ByWeight { table, allowance } => table.radii(allowance * centre.tolerance_per_weight),
        }
    }
}

/// A term of the spline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Centre {
    /// Its row in the spline's weights.
    pub index: usize,
    /// In local coordinates.
    pub position: [f64; 2],
    /// In cells from the centre of the first.
    pub cell: [f64; 2],
    /// The least, over the outputs, of the error that is allowed over the size of the weight.
    pub tolerance_per_weight: f64,
}

/// The terms that are not zero, in the spline's order.
pub(crate) fn centres(
    positions: ArrayView2<'_, f64>,
    weights: ArrayView2<'_, f64>,
    placement: &Placement,
    allowed: &[f64],
) -> Vec<Centre> {
    let centre = |index: usize| {
        let ratios = weights.row(index).into_iter().zip(allowed).filter(|(weight, _)| **weight != 0.0);
        let tolerance_per_weight = ratios.map(|(weight, allowed)| allowed / weight.abs()).reduce(f64::min)?;
        let position = [X, Y].map(|axis| positions[(index, axis)]);
        let cell = placement.cell(position);
        Some(Centre { index, position, cell, tolerance_per_weight })
    };
    (0..positions.nrows()).filter_map(centre).collect()
}
