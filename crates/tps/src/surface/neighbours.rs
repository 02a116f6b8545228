//! The neighbourhood of a place: its nearest stations, and a few from ever sparser samples of them.
//!
//! The nearest alone may all lie on one flight line, or on one shore of a gap.

use spline_core::kd_tree::{Hole, KdTree};

use super::stations::Survey;

/// How many come from each level. The first level has every station.
const SHARES: [usize; 4] = [18, 8, 7, 7];
pub(super) const NEIGHBOURS: usize = 40;
/// Each level has this many times fewer stations than the one before.
const THINNING: usize = 6;
const SEED: u64 = 2;

pub(super) struct Neighbourhoods<'a> {
    /// Each tree's points are the first so many of these stations.
    shuffled: Vec<u32>,
    trees: Vec<KdTree<&'a [f64]>>,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let mut shuffled: Vec<u32> = (0..survey.len() as u32).collect();
        fastrand::Rng::with_seed(SEED).shuffle(&mut shuffled);
        let tree = |level: u32| {
            let count = (survey.len() / THINNING.pow(level)).max(NEIGHBOURS);
            KdTree::new(shuffled.iter().take(count).map(|&station| survey.place(station as usize)).collect())
        };
        Self { trees: (0..SHARES.len() as u32).map(tree).collect(), shuffled }
    }

    pub fn nearest(&self, place: &[f64]) -> &'a [f64] {
        self.trees[0].points()[self.trees[0].nearest(&place, 1)[0].1]
    }

    /// Writes the neighbours among the stations outside `hole` whose places are `shown`.
    pub fn find(&self, place: &[f64], hole: Hole<'_>, shown: impl Fn(&[f64]) -> bool, list: &mut [u32]) {
        let mut count = 0;
        for (tree, share) in self.trees.iter().zip(SHARES) {
            let admits =
                |index: usize| shown(tree.points()[index]) && !list[..count].contains(&self.shuffled[index]);
            for (_, index) in tree.nearest_outside(&place, share, hole, admits) {
                list[count] = self.shuffled[index];
                count += 1;
            }
        }
    }
}
