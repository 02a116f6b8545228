//! The library, through its public interface.

mod analysis;
mod awkward_data;
mod execution;
mod kernels;
mod oracle;
mod resampling;
mod splines;
mod streaming;
mod tension;

use ndarray::{Array2, ArrayD, Axis, array, s};
use nubspline::*;
use serde_json::Value;

use crate::oracle::Oracle;

const BOUNDARIES: [Boundary; 4] = [Boundary::Mirror, Boundary::Periodic, Boundary::Clamp, Boundary::Zero];

fn kernel(name: &str) -> Kernel {
    name.parse().unwrap()
}

fn raw(kernel: Kernel) -> Kernel {
    kernel.with_normalisation(Normalisation::Raw)
}

/// Of each kind: every width, double knots, and more and fewer taps than the degree suggests.
fn assorted_kernels() -> Vec<Kernel> {
    let others = ["bandlimited:2", "bandlimited:3", "bandlimited:4", "markov", "omoms:3"];
    let knots = ["knots:-1.2,-0.3,0.3,1.2", "knots:-4.5,-1,-0.2,0,0.2,1,4.5"];
    let mut kernels: Vec<Kernel> = (0..=7).map(|degree| Kernel::uniform(degree).unwrap()).collect();
    kernels.extend(others.into_iter().chain(knots).map(kernel));
    kernels.extend([
        raw(kernel("bandlimited:3")),
        kernel("knots:-2,-0.5,0,0.5,2"),
        kernel("knots:-2,0,0,0,2"),
    ]);
    kernels
}

fn noise(shape: &[usize], seed: u64) -> ArrayD<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    ArrayD::from_shape_simple_fn(shape, || 2.0 * rng.f64() - 1.0)
}

/// Random points from `beyond` before each axis to as far after it.
fn scatter(count: usize, shape: &[usize], beyond: f64) -> Array2<f64> {
    let mut rng = fastrand::Rng::with_seed(7);
    Array2::from_shape_fn((count, shape.len()), |(_, axis)| {
        rng.f64() * (shape[axis] as f64 - 1.0 + 2.0 * beyond) - beyond
    })
}

fn cases(json: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(json).unwrap()["cases"].as_array().unwrap().clone()
}

fn precise_cases() -> Vec<(Kernel, Value)> {
    let with_kernel = |case: Value| (raw(Kernel::from_knots(&numbers(&case["knots"])).unwrap()), case);
    cases(include_str!("../reference/nubspline.json")).into_iter().map(with_kernel).collect()
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[track_caller]
fn assert_close<'a, T: Copy + Into<f64> + 'a>(
    ours: impl IntoIterator<Item = &'a T>,
    expected: &[f64],
    tolerance: f64,
    what: impl std::fmt::Debug,
) {
    let ours: Vec<f64> = ours.into_iter().map(|&value| value.into()).collect();
    assert_eq!(ours.len(), expected.len(), "{what:?}");
    for (index, (a, b)) in ours.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance, "{what:?}, entry {index}: {a} is not {b}");
    }
}
