use std::ops::ControlFlow;

use ndarray::Array2;
use spline_core::simd::InstructionSet;
use tension_spline::{Derivative, Error, Exec, Peaks, Smoothing, TensionSpline, Threads};

use crate::{assert_near, map, mixed_tensions, noise, running_sums, subdivide, trace, uneven_knots};

#[test]
fn a_result_has_the_same_bits_in_any_order_and_on_any_threads() {
    // Knots that crowd in places, and positions that are dense, sparse and repeated.
    let knots = running_sums(map(&noise(3000, 1), |x| 10_f64.powf(-6.0 * x * x)));
    let mut sorted =
        [subdivide(&knots, 3), subdivide(&[knots[0], knots[2999]], 300_000), knots.clone()].concat();
    sorted.sort_by(f64::total_cmp);
    let mut order: Vec<usize> = (0..sorted.len()).collect();
    fastrand::Rng::with_seed(2).shuffle(&mut order);
    let shuffled: Vec<f64> = order.iter().map(|&i| sorted[i]).collect();
    for tensions in [vec![0.0; 2999], vec![2.0; 2999], vec![1e8; 2999], mixed_tensions(2999)] {
        let spline = TensionSpline::builder().tension(&tensions).fit(&knots, &noise(3000, 3)).unwrap();
        let one_by_one = map(&sorted, |t| spline.eval_output(t, 0).unwrap());
        for exec in InstructionSet::available().map(|simd| Exec::default().instruction_set(simd)) {
            let (in_order, in_disorder) = (
                spline.eval_many(&sorted, exec.threads(Threads::One)).unwrap(),
                spline.eval_many(&shuffled, exec).unwrap(),
            );
            assert!(order.iter().zip(&in_disorder).all(|(&i, &y)| y == in_order[(i, 0)]), "{exec:?}");
            assert_near(in_order.as_slice().unwrap(), &one_by_one, 1e-14);
        }
    }
}

#[test]
fn a_long_series_keeps_its_shape_and_has_the_same_tensions_on_any_threads() {
    let (count, steps) = (70_000, noise(70_000, 8));
    let (knots, rough) = (uneven_knots(count, 7), map(&steps, |x| x - 0.5));
    let with_flats = map(&steps, |x| (6.0 * x - 3.0).trunc().powi(3));
    let long_runs = map(&steps, |x| if x < 0.02 { -0.1 } else { x.powi(4) });
    for values in [rough, with_flats, long_runs].map(running_sums) {
        for peaks in [Peaks::Auto, Peaks::Never] {
            let fit =
                |threads| TensionSpline::builder().peaks(peaks).exec(threads).fit(&knots, &values).unwrap();
            let spline = fit(Threads::All);
            assert!(spline == fit(Threads::One));

            // Evaluation clips values to their limits, so only the slopes would show a fault.
            let slopes = trace(&spline, 1, &subdivide(&knots, 4));
            let rise = |j: usize| values[j + 1] - values[j];
            let is_monotone = |j: usize| rise(j - 1) * rise(j) > 0.0 && rise(j) * rise(j + 1) > 0.0;
            for j in (1..count - 2).filter(|&j| peaks == Peaks::Never || is_monotone(j)) {
                let scale = (j - 1..=j + 1).map(|j| rise(j).abs()).fold(1e-6, f64::max);
                let is_right = |slope: &f64| slope * rise(j).signum() >= -1e-4 * scale;
                assert!(slopes[4 * j..=4 * j + 4].iter().all(is_right), "{peaks:?} {j}");
            }
        }
    }
}

#[test]
fn crowded_knots_are_found() {
    let knots: Vec<f64> = (0..200).map(|i| 1.2_f64.powi(i)).collect();
    let values = noise(200, 4);
    let polygon = TensionSpline::builder().tension(1e30).fit(&knots, &values).unwrap();
    assert_near(&trace(&polygon, 0, &subdivide(&knots, 2)), &subdivide(&values, 2), 1e-13);
}

#[test]
fn evaluating_into_a_buffer_allocates_nothing() {
    let spline =
        TensionSpline::builder().fit(&[0.0, 1.0, 2.0], &[[0.0, 1.0], [1.0, 3.0], [0.0, 5.0]]).unwrap();
    let (positions, mut values, mut slopes) =
        (subdivide(&[0.0, 2.0], 2999), Array2::zeros((3000, 2)), Array2::zeros((3000, 2)));
    let counted = allocation_counter::measure(|| {
        spline.eval_into(&positions, values.view_mut(), Threads::One).unwrap();
        spline.derivative_into(&positions, Derivative::First, slopes.view_mut(), Threads::One).unwrap();
        spline.eval_output(0.5, 1).unwrap();
    });
    assert_eq!((counted.count_total, values[(2999, 1)], slopes[(1234, 1)]), (0, 5.0, 2.0));
}

#[test]
fn a_search_for_the_smoothing_can_be_cancelled() {
    let stop = Exec::default().progress(&|_| ControlFlow::Break(()));
    let builder = TensionSpline::builder().smoothing(Smoothing::Gcv).exec(stop);
    assert_eq!(builder.fit(&uneven_knots(9, 5), &noise(9, 6)), Err(Error::Cancelled));
}
