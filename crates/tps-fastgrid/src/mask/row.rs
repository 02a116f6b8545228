//! A row of cells, in which the parts of a mask mark the stretches that they keep.

use std::ops::Range;

pub struct Row<'a> {
    /// The cells' centres, rising.
    pub xs: &'a [f64],
    pub y: f64,
    /// Whether x is a longitude, so that a stretch recurs every 360.
    pub is_periodic: bool,
    pub kept: &'a mut [bool],
}

impl<'a> Row<'a> {
    pub fn keep(&mut self, from: f64, to: f64) {
        self.cells(from, to).for_each(|cells| self.kept[cells].fill(true));
    }

    pub fn is_kept(&self, from: f64, to: f64) -> bool {
        self.cells(from, to).all(|cells| !self.kept[cells].contains(&false))
    }

    fn cells(&self, from: f64, to: f64) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let xs = self.xs;
        let (from, to, turns) = match (xs.first(), xs.last()) {
            _ if !self.is_periodic => (from, to, 0..=0),
            (Some(first), Some(last)) if to - from < 360.0 => {
                (from, to, ((first - to) / 360.0).floor() as i32..=((last - from) / 360.0).ceil() as i32)
            }
            _ => (f64::NEG_INFINITY, f64::INFINITY, 0..=0),
        };
        turns.map(move |turn| {
            let shift = 360.0 * f64::from(turn);
            xs.partition_point(|&x| x < from + shift)..xs.partition_point(|&x| x <= to + shift)
        })
    }
}
