//! What lies within a distance of any of some places.

use spline_core::curve::extent;

use super::row::Row;
use super::space::Space;

const LEAF: usize = 16;

/// A k-d tree with a box at each node, so that a row visits only the places that could add a cell to it.
pub struct Discs {
    space: Space,
    radius: f64,
    centres: Vec<[f64; 2]>,
    /// The ranges of x and y. The halves of node i are 2i + 1 and 2i + 2.
    boxes: Vec<[[f64; 2]; 2]>,
}

impl Discs {
    pub fn new(space: Space, mut centres: Vec<[f64; 2]>, radius: f64) -> Self {
        let mut boxes = vec![[[0.0; 2]; 2]; 2 * centres.len().div_ceil(LEAF).next_power_of_two()];
        arrange(&mut centres, 0, &mut boxes);
        // A cell at just that distance stays, however it is rounded.
        Self { space, radius: radius * (1.0 + 1e-12), centres, boxes }
    }

    pub fn mark(&self, row: &mut Row<'_>) {
        if !self.centres.is_empty() {
            self.visit(&self.centres, 0, row);
        }
    }

    fn visit(&self, centres: &[[f64; 2]], node: usize, row: &mut Row<'_>) {
        let ([left, right], ys) = self.boxes[node].into();
        // Wider by more than rounding, or what is skipped would depend on the window.
        let reach = self.space.most_half_width(self.radius * (1.0 + 1e-9), ys, row.y);
        if reach.is_none_or(|reach| row.is_kept(left - reach, right + reach)) {
            return;
        }
        let (low, high) = centres.split_at(centres.len() / 2);
        let is_leaf = centres.len() <= LEAF;
        for &[x, y] in if is_leaf { centres } else { &high[..1] } {
            if let Some(reach) = self.space.half_width(self.radius, y, row.y) {
                row.keep(x - reach, x + reach);
            }
        }
        if !is_leaf {
            self.visit(low, 2 * node + 1, row);
            self.visit(high, 2 * node + 2, row);
        }
    }
}

fn arrange(centres: &mut [[f64; 2]], node: usize, boxes: &mut [[[f64; 2]; 2]]) {
    let [x, y] = [0, 1].map(|axis| extent(centres.iter().map(|centre| centre[axis])));
    boxes[node] = [x, y];
    if centres.len() > LEAF {
        let (axis, middle) = (usize::from(y[1] - y[0] > x[1] - x[0]), centres.len() / 2);
        centres.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis]));
        let (low, high) = centres.split_at_mut(middle);
        arrange(low, 2 * node + 1, boxes);
        arrange(high, 2 * node + 2, boxes);
    }
}
