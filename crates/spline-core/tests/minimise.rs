//! The minimiser on functions whose minimum is known.

use spline_core::minimise::{Sample, refine};

fn minimum(function: impl Fn(f64) -> f64, places: [f64; 3]) -> (f64, usize) {
    let mut calls = 0;
    let bracket = places.map(|at| Sample { at, value: function(at) });
    let counted = |x| {
        calls += 1;
        function(x)
    };
    (refine(counted, bracket, 1e-7).at, calls)
}

#[test]
fn a_smooth_minimum_takes_few_calls() {
    let (at, calls) = minimum(|x| x.exp() - 2.0 * x, [-1.0, 0.5, 3.0]);
    assert!((at - 2.0_f64.ln()).abs() <= 1e-7 && calls <= 14, "{at} after {calls}");
}

#[test]
fn corners_ends_and_undefined_values_are_handled() {
    assert!((minimum(|x| (x - 0.3).abs(), [-1.0, 0.0, 2.0]).0 - 0.3).abs() <= 1e-7);
    assert_eq!(minimum(|x| x, [0.0, 0.0, 1.0]).0, 0.0);
    assert!((minimum(|x| x - 2.0 * x.sqrt(), [-5.0, 1.5, 4.0]).0 - 1.0).abs() <= 1e-7);
}
