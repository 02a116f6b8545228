//! Estimates of the time for one tile, in units of one term r² ln r of the direct sum. They only steer the
//! plan's speed: no error bound rests on them.

use crate::lattice::{Lattice, Placement, X, Y, tile_size};
use crate::pass::{Centre, Step};
use crate::radial::Tables;
use crate::series::FAR_RADII;

/// A point of a spline that brings multipole series, whatever its size.
pub(crate) const MULTIPOLE_TERMS: usize = 350;
/// A term r, and any other rᵖ.
const PER_ROOT: f64 = 0.7;
const PER_POWER: f64 = 2.2;
const PER_DIRECT_POINT: f64 = 25.0;
const PER_SERIES_POINT: f64 = 45.0;
const PER_FAR_TERM: f64 = 13.0;
const PER_BLOCK: f64 = 1000.0;
const PER_WINDOW: f64 = 80.0;
const PER_FILTERED_POINT: f64 = 0.3;
const PER_TAP: f64 = 0.08;
const BLOCK_SIDES: [f64; 5] = [8.0, 12.0, 16.0, 24.0, 32.0];
/// In fine spacings.
const TYPICAL_ZONE_SIDE: f64 = 48.0;

/// The sides of the centres' box in cells, and no less than a tile's. Where they crowd on the grid, the box shrinks
/// until it is as dense: a few far ones would otherwise make a dense survey look sparse.
pub(crate) fn spread(centres: &[Centre], bounds: [[f64; 2]; 2], size: [usize; 2]) -> [f64; 2] {
    let (tile, size) = (tile_size(size), size.map(|side| side as f64));
    let sides = [X, Y].map(|axis| (bounds[axis][1] - bounds[axis][0]).max(tile[axis] as f64));
    let is_on_grid =
        |centre: &&Centre| [X, Y].iter().all(|&axis| (0.0..size[axis]).contains(&centre.cell[axis]));
    let share = centres.iter().filter(is_on_grid).count() as f64 / centres.len().max(1) as f64;
    let covered = [X, Y].map(|axis| size[axis].min(sides[axis]));
    let crowding = (share * (sides[X] / covered[X]) * (sides[Y] / covered[Y])).max(1.0);
    [X, Y].map(|axis| (sides[axis] / crowding.sqrt()).max(covered[axis]))
}

/// Takes every centre as typical, and all as spread evenly over their box.
pub(crate) struct CostModel<'a> {
    tables: &'a Tables,
    per_term: f64,
    placement: Placement,
    centres: f64,
    terms: f64,
    outputs: f64,
    typical_tolerance: f64,
    /// From [`spread`].
    spread: [f64; 2],
}

impl<'a> CostModel<'a> {
    pub fn new(
        tables: &'a Tables,
        placement: Placement,
        spread: [f64; 2],
        centres: &[Centre],
        terms: usize,
        outputs: usize,
    ) -> Self {
        // The mean of the bits is close to the geometric mean.
        let mean_bits =
            centres.iter().map(|centre| centre.tolerance_per_weight.to_bits() as f64).sum::<f64>()
                / centres.len().max(1) as f64;
        let typical_tolerance = f64::from_bits(mean_bits as u64);
        let per_term = match tables.radial.power {
            2.0 => 1.0,
            1.0 => PER_ROOT,
            _ => PER_POWER,
        };
        Self {
            tables,
            per_term,
            placement,
            centres: centres.len() as f64,
            terms: terms as f64 * per_term,
            outputs: outputs as f64,
            typical_tolerance,
            spread,
        }
    }

    /// The cheaper way to sum the spline on a lattice: its cost, and its block if it is by series.
    pub fn sum(&self, lattice: Lattice) -> (f64, Option<[usize; 2]>) {
        let spacing = self.placement.spacing(lattice.levels);
        let sides = lattice.spans.map(|span| span.len() as f64);
        let by_series = |side: f64| {
            let block = [X, Y]
                .map(|axis| (side * (spacing[1 - axis] / spacing[axis]).sqrt()).round().clamp(1.0, 1024.0));
            let near_side = 0.9 * FAR_RADII * (block[X] * spacing[X]).hypot(block[Y] * spacing[Y]);
            let near_share = |axis: usize| {
                let spread = (self.spread[axis] * self.placement.spacing([0, 0])[axis])
                    .max(sides[axis] * spacing[axis]);
                (near_side / spread).min(1.0)
            };
            let per_point = self.centres * near_share(X) * near_share(Y) + PER_SERIES_POINT * self.outputs;
            let blocks = (sides[X] / block[X] + 1.0) * (sides[Y] / block[Y] + 1.0);
            let per_block = PER_BLOCK + self.centres * PER_FAR_TERM * (0.5 + 0.5 * self.outputs);
            (sides[X] * sides[Y] * per_point + blocks * per_block, Some(block.map(|side| side as usize)))
        };
        let direct =
            (sides[X] * sides[Y] * (self.terms + PER_DIRECT_POINT) * (0.9 + 0.1 * self.outputs), None);
        if !(self.tables.radial.is_thin_plate() && self.placement.is_aligned()) {
            return direct;
        }
        BLOCK_SIDES
            .map(by_series)
            .into_iter()
            .fold(direct, |best, other| if other.0 < best.0 { other } else { best })
    }

    /// A pass that may take `share` of the tolerance.
    pub fn pass(&self, step: &Step, half_width: usize, share: f64) -> f64 {
        let k = half_width as f64;
        let per_point = PER_FILTERED_POINT + PER_TAP * k;
        let margin = |axis: usize| if step.levels[axis] > 0 { 3.0 * k } else { 0.0 };
        let (along, across) =
            (step.size[0] as f64 + margin(step.axis), step.size[1] as f64 + margin(1 - step.axis));
        let filtering = 0.5 * along * across * per_point * self.outputs;

        let spread = |axis: usize| self.spread[axis] / f64::from(1_u32 << step.levels[axis]);
        let aspect = step.spacing[0] / step.spacing[1];
        let zone_share = (TYPICAL_ZONE_SIDE / spread(step.axis)).min(1.0)
            * (TYPICAL_ZONE_SIDE * aspect / spread(1 - step.axis)).min(1.0);
        let allowance = share / ((self.centres * zone_share + 4.0) * step.gain);
        let Some(radii) = self.tables.get(half_width).radii(allowance * self.typical_tolerance) else {
            return filtering;
        };
        let radii = step.enclosing(radii);

        // The chance that a window meets the lattice, and its side if it does.
        let overlap = |window: f64, lattice: f64, axis: usize| {
            (((window + lattice) / spread(axis)).min(1.0), window.min(lattice))
        };
        let (chance_along, length) = overlap(2.0 * radii.along, along, step.axis);
        let (chance_across, width) = overlap(2.0 * radii.across * aspect, across, 1 - step.axis);
        let window = PER_WINDOW
            + width * ((length + 2.0 * k) * self.per_term + 0.5 * length * (per_point + 0.3 * self.outputs));
        filtering + self.centres * chance_along * chance_across * window
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_centres_do_not_thin_those_on_the_grid() {
        let centre = |cell: [f64; 2]| Centre { index: 0, position: cell, cell, tolerance_per_weight: 1.0 };
        let mut centres: Vec<Centre> =
            (0..10_000).map(|i| centre([i % 100, i / 100].map(f64::from))).collect();
        centres.push(centre([1e5; 2]));
        let bounds = [[0.0, 1e5]; 2];
        assert!(spread(&centres, bounds, [100; 2]).iter().all(|side| (100.0..101.0).contains(side)));
        // A grid of the whole box is empty nearly everywhere.
        assert_eq!(spread(&centres, bounds, [100_001; 2]), [1e5; 2]);
    }
}
