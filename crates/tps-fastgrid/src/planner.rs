//! Chooses the method for a spline, a grid and an accuracy.
//!
//! A tolerance is shared out among the passes, and each pass's share among the centres that can be near one
//! place. A cell is then within the tolerance even if all those errors meet there with the same sign, given
//! the envelopes of `truncation` and the estimate of `rounding`.

use std::ops::RangeInclusive;

use crate::accuracy::Scheme;
use crate::cost::{CostModel, spread};
use crate::filter::{GROWTH_ACROSS, GROWTH_ALONG};
use crate::lattice::{Interval, Lattice, Placement, X, Y, tile_size};
use crate::limits::WIDEST_FILTER;
use crate::overlap::deepest_overlap;
use crate::pass::{Centre, Pass, Step, Windows};
use crate::plan::{Method, Series};
use crate::radial::{Radial, Tables};
use crate::truncation::{Radii, RadiiTable};

const HALF_WIDTHS: RangeInclusive<usize> = 2..=WIDEST_FILTER;
/// An axis with no more points than this gains too little from being halved to pay for the filter's margins.
const SHORTEST_HALVED: usize = 16;
const TYPICAL_HALF_WIDTH: usize = 6;
/// The paper starts from 20 to 40 points a side.
const PAPERS_COARSEST: usize = 40;

/// Of a pass's share of the tolerance, what goes to the many centres that are far from a point.
const FAR_SHARE: f64 = 0.15;
const TIER_RATIO: f64 = 12.0;
const MOST_TIERS: usize = 8;
/// What the series may take of the tolerance. Halving it costs one more power.
const SERIES_SHARE: f64 = 0.06;

/// Halves whichever axis is finer, so that the lattices stay near square, while one has more than `shortest`
/// points. For square cells the finest pass is along y, which needs no interleaving.
fn steps(radial: Radial, placement: &Placement, mut size: [usize; 2], shortest: usize) -> Vec<Step> {
    let (mut steps, mut levels) = (Vec::new(), [0, 0]);
    while size[X].max(size[Y]) > shortest {
        let spacing = placement.spacing(levels);
        let prefer_y = spacing[Y] < std::f64::consts::SQRT_2 * spacing[X];
        let axis = if size[X] <= shortest || prefer_y && size[Y] > shortest { Y } else { X };
        let other = 1 - axis;
        let growth = if levels[axis] > 0 { GROWTH_ALONG } else { 1.0 }
            * if levels[other] > 0 { GROWTH_ACROSS } else { 1.0 };
        let gain = growth * radial.of_length(spacing[axis]);
        steps.push(Step {
            axis,
            levels,
            spacing: [spacing[axis], spacing[other]],
            size: [size[axis], size[other]],
            gain,
            skew: placement.skew(),
            radial,
        });
        levels[axis] += 1;
        size[axis] = size[axis].div_ceil(2);
    }
    steps
}

/// The paper's method for r² ln r, and a bound on the error for each unit of Σ|wᵢ|.
pub(crate) fn for_scheme(placement: &Placement, size: [usize; 2], scheme: Scheme) -> (Method, f64) {
    let radii = Radii { along: scheme.radius() as f64, across: scheme.radius() as f64 };
    let steps = steps(Radial { power: 2.0 }, placement, tile_size(size), PAPERS_COARSEST);
    let error = radii.error(scheme.half_width()) * steps.iter().map(|step| step.gain).sum::<f64>();
    let passes =
        steps.into_iter().map(|step| Pass::new(step, scheme.half_width(), Windows::Fixed(radii))).collect();
    (Method { series: None, passes }, error)
}

/// The cheapest method that keeps within the centres' tolerances.
pub(crate) fn for_tolerance(
    radial: Radial,
    placement: &Placement,
    size: [usize; 2],
    centres: &[Centre],
    terms: usize,
    outputs: usize,
) -> Method {
    let tile = tile_size(size);
    let (steps, tables) = (steps(radial, placement, tile, SHORTEST_HALVED), Tables::new(radial));
    let widen = |[low, high]: [f64; 2], position: f64| [low.min(position), high.max(position)];
    let bounds =
        [X, Y].map(|axis| centres.iter().map(|centre| centre.cell[axis]).fold([f64::MAX, f64::MIN], widen));
    let spread = spread(centres, bounds, size);
    let model = CostModel::new(&tables, *placement, spread, centres, terms, outputs);
    let typical_share = 1.0 / steps.len().clamp(1, 8) as f64;
    let costs: Vec<Vec<f64>> =
        steps.iter().map(|step| HALF_WIDTHS.map(|k| model.pass(step, k, typical_share)).collect()).collect();
    let cost_of = |pass: usize, half_width: usize| costs[pass][half_width - HALF_WIDTHS.start()];

    let candidate = |depth: usize| {
        let steps = &steps[..depth];
        let coarsest = |half_width: &dyn Fn(usize) -> usize| {
            let whole = Lattice::of_cells(tile.map(|side| Interval::new(0, side)));
            steps
                .iter()
                .enumerate()
                .fold(whole, |lattice, (pass, step)| lattice.coarser(step.axis, half_width(pass)))
        };
        // A wider filter also widens the margins of the coarsest lattice.
        let typical = coarsest(&|_| TYPICAL_HALF_WIDTH);
        let typical_cost = model.sum(typical).0;
        let best_filter = |(pass, step): (usize, &Step)| {
            let later_halvings = typical.levels[step.axis] - step.levels[step.axis] - 1;
            let margin = typical_cost * 2.0 / (typical.spans[step.axis].len() << later_halvings) as f64;
            let cost = |k: usize| cost_of(pass, k) + margin * k as f64;
            HALF_WIDTHS.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(TYPICAL_HALF_WIDTH)
        };
        let half_widths: Vec<usize> = steps.iter().enumerate().map(best_filter).collect();
        let passes: f64 = half_widths.iter().enumerate().map(|(pass, &k)| cost_of(pass, k)).sum();
        let (sum, block) = model.sum(coarsest(&|pass| half_widths[pass]));
        (passes + sum, passes, half_widths, block)
    };
    let (_, total, half_widths, block) =
        (0..=steps.len()).map(candidate).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();

    // A window's area falls as a small power of its allowance, so the best shares follow the costs.
    let pass = |(index, (step, half_width)): (usize, (Step, usize))| {
        let (table, share) =
            (tables.get(half_width), (1.0 - SERIES_SHARE) * cost_of(index, half_width) / total);
        Pass::new(
            step,
            half_width,
            Windows::ByWeight {
                table: table.clone(),
                allowance: allowance(&step, table, share, centres, bounds),
            },
        )
    };
    Method {
        series: block
            .map(|block| Series { block, allowance: SERIES_SHARE / (GROWTH_ACROSS * GROWTH_ACROSS) }),
        passes: steps.into_iter().zip(half_widths).enumerate().map(pass).collect(),
    }
}

/// The allowance with which the pass's errors add up to no more than `share` of the tolerance.
///
/// Outside its zone for some error, a centre errs by no more than that. The error is raised in tiers, from
/// one that all the centres can afford at once; each rise is paid only by as many centres as have zones that
/// can cover one point.
fn allowance(step: &Step, table: &RadiiTable, share: f64, centres: &[Centre], bounds: [[f64; 2]; 2]) -> f64 {
    let (whole, count) = (share / step.gain, centres.len().max(1) as f64);
    let cells_per_spacing = [(step.axis, 1.0), (1 - step.axis, step.spacing[0] / step.spacing[1])]
        .map(|(axis, points)| points * f64::from(1_u32 << step.levels[axis]));
    let zone = |centre: &Centre, error: f64| {
        let radii = step.enclosing(table.radii(error * centre.tolerance_per_weight)?);
        let mut halves = [radii.along * cells_per_spacing[0], radii.across * cells_per_spacing[1]];
        halves.swap(X, step.axis);
        Some([X, Y].map(|axis| [centre.cell[axis] - halves[axis], centre.cell[axis] + halves[axis]]))
    };
    let (mut error, mut unspent) = (FAR_SHARE * whole / count, (1.0 - FAR_SHARE) * whole);
    for _ in 0..MOST_TIERS {
        let zones = centres.iter().filter_map(|centre| zone(centre, error));
        let overlap = deepest_overlap(zones, centres.len(), bounds).max(1) as f64;
        let rise = (TIER_RATIO - 1.0) * error;
        if overlap * rise >= unspent {
            return error + unspent / overlap;
        }
        (error, unspent) = (error + rise, unspent - overlap * rise);
    }
    error
}
