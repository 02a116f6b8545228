use ndarray::{Array3, Axis};
use tps::{Smoothing, Threads, Tps};
use tps_fastgrid::Grid;

pub fn scatter(count: usize, rng: &mut fastrand::Rng) -> Vec<[f64; 2]> {
    (0..count).map(|_| [rng.f64(), rng.f64()]).collect()
}

pub fn interpolate(points: &[[f64; 2]], values: &[f64]) -> Tps {
    Tps::builder().smoothing(Smoothing::None).fit(points, values).unwrap()
}

/// Smooth values on the unit square.
pub fn ripple(count: usize) -> Tps {
    let points = scatter(count, &mut fastrand::Rng::with_seed(count as u64));
    interpolate(&points, &points.iter().map(|p| (12.0 * p[0].hypot(p[1])).cos()).collect::<Vec<_>>())
}

pub fn direct(spline: &Tps, grid: Grid) -> Array3<f64> {
    let centres: Vec<[f64; 2]> = (0..grid.height())
        .flat_map(|row| (0..grid.width()).map(move |column| grid.centre(column, row)))
        .collect();
    let values = spline.eval_many(&centres, Threads::All).unwrap();
    values
        .into_shape_with_order((grid.height(), grid.width(), spline.outputs()))
        .unwrap()
        .permuted_axes([2, 0, 1])
}

/// The worst over the outputs, each against the range of its data. A NaN counts as infinite.
pub fn relative_error(spline: &Tps, ours: &Array3<f64>, exact: &Array3<f64>) -> f64 {
    let mut worst = 0.0_f64;
    for (errors, data) in (ours - exact).axis_iter(Axis(0)).zip(spline.values().columns()) {
        let range = data.fold(f64::MIN, |a, &b| a.max(b)) - data.fold(f64::MAX, |a, &b| a.min(b));
        for error in errors.iter().filter(|error| **error != 0.0) {
            worst = worst.max(if error.is_nan() { f64::INFINITY } else { error.abs() / range });
        }
    }
    worst
}
