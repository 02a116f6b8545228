//! The calls that promise to allocate nothing.

use ndarray::{Array2, Array3};
use tps::{Threads, Tps};

#[test]
fn evaluating_into_a_buffer_allocates_nothing() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.3, 0.6]];
    let spline = Tps::builder().fit(&points, &points).unwrap();
    let (queries, mut values, mut gradients) =
        (vec![[0.25, 0.5]; 9000], Array2::zeros((9000, 2)), Array3::zeros((9000, 2, 2)));
    let counted = allocation_counter::measure(|| {
        spline.eval_into(&queries, values.view_mut(), Threads::One).unwrap();
        spline.gradient_into(&queries, gradients.view_mut(), Threads::One).unwrap();
    });
    assert_eq!(counted.count_total, 0);
    assert!((values[(8999, 1)] - 0.5).abs() < 1e-12 && (gradients[(8999, 1, 1)] - 1.0).abs() < 1e-12);
}
