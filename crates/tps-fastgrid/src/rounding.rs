//! How far rounding can move a cell, here or in the direct sum that it is compared with.

use tps::Expansion;

use crate::lattice::{Placement, X, Y};

/// An estimate for one output, with a margin of several standard deviations. The worst case, in which every
/// rounding has the same sign, is larger by the root of the number of terms and would refuse tolerances that
/// are easily met.
///
/// `largest_value` is the size of the values on the grid.
pub(crate) fn floor(
    expansion: &Expansion,
    output: usize,
    placement: &Placement,
    size: [usize; 2],
    largest_value: f64,
) -> f64 {
    let edges = [X, Y].map(|axis| [0, size[axis] as i64].map(|cell| placement.position(axis, cell)));
    let power = expansion.radial_power();
    let (mut squares, mut running, mut largest_running) = (0.0, 0.0_f64, 0.0_f64);
    let (centres, weights) = (expansion.centres(), expansion.weights());
    let mut furthest = 0.0_f64;
    for (centre, weight) in centres.outer_iter().zip(weights.column(output)) {
        let [dx, dy] = [X, Y]
            .map(|axis| (centre[axis] - edges[axis][0]).abs().max((centre[axis] - edges[axis][1]).abs()));
        furthest = furthest.max(dx * dx + dy * dy);
        squares += weight * weight;
        running += weight;
        largest_running = largest_running.max(running.abs());
    }
    // A term's size, and what an error in the last place of r does to it.
    let r = furthest.sqrt().max(0.5);
    let logarithm = if power.is_multiple_of(2) { r.ln().abs() } else { 1.0 };
    let term = r.powi(power as i32) * (0.25 + 0.5 * f64::from(power) * logarithm);
    f64::EPSILON * (term * (6.0 * f64::sqrt(squares) + 2.0 * largest_running) + 12.0 * largest_value)
}
