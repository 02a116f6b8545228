//! The k-d tree against sorting all points.

use spline_core::kd_tree::{Hole, KdTree};

#[test]
fn it_agrees_with_sorting_all_points() {
    let mut rng = fastrand::Rng::with_seed(1);
    for sides in [&[90][..], &[40, 12], &[3, 9, 5, 7]] {
        // Whole numbers, so that there are many ties.
        let mut point = || sides.iter().map(|&side| f64::from(rng.u8(..side))).collect::<Vec<_>>();
        let tree = KdTree::new((0..300).map(|_| point()).collect());
        for (count, place) in (0..310).map(|count| (count, point())) {
            let squared = |other: &Vec<f64>| other.iter().zip(&place).map(|(a, b)| (a - b).powi(2)).sum();
            let mut all: Vec<(f64, usize)> = tree.points().iter().map(squared).zip(0..).collect();
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(tree.nearest(&place, count), all[..count.min(300)]);

            // Its edge passes through points, which are outside it.
            let hole = Hole { middle: &tree.points()[count % 300], radius: (count % 31) as f64 };
            let is_outside = |&&(_, index): &&(f64, usize)| {
                let offsets = tree.points()[index].iter().zip(hole.middle);
                offsets.map(|(a, b)| (a - b).powi(2)).sum::<f64>() >= hole.radius.powi(2)
            };
            let found = tree.nearest_outside(&place, 7, hole, |_| true);
            assert!(found.iter().eq(all.iter().filter(is_outside).take(7)));

            let mut within = tree.within(&place, 3.0);
            within.sort_by_key(|&index| (squared(&tree.points()[index]) as u32, index));
            assert!(within.into_iter().eq(all.iter().take_while(|near| near.0 <= 9.0).map(|near| near.1)));
        }
    }
}
