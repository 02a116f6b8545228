#![allow(dead_code, reason = "each test file uses some")]

use ndarray::{Array1, Array2, ArrayView2, Axis};

pub fn scatter(count: usize, dimensions: usize, seed: u64) -> Array2<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    Array2::from_shape_simple_fn((count, dimensions), || rng.f64())
}

/// A smooth function of the points, plus uniform noise of this width.
pub fn wavy(points: &Array2<f64>, noise: f64) -> Array1<f64> {
    let mut rng = fastrand::Rng::with_seed(points.len() as u64);
    points.map_axis(Axis(1), |point| (4.0 * point[0]).sin() + point.dot(&point) + noise * (rng.f64() - 0.5))
}

#[track_caller]
pub fn assert_close<'a>(
    ours: impl IntoIterator<Item = &'a f64>,
    expected: impl IntoIterator<Item = &'a f64>,
    tolerance: f64,
) {
    let (ours, expected): (Vec<_>, Vec<_>) = (ours.into_iter().collect(), expected.into_iter().collect());
    assert!(ours.len() == expected.len() && !ours.is_empty());
    for (index, (a, b)) in ours.into_iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance, "entry {index}: {a:e} is not {b:e}");
    }
}

/// Equation 8 as printed, with a row for every observation, inverted by Gauss-Jordan elimination.
pub struct Textbook {
    points: Array2<f64>,
    kernel: fn(f64) -> f64,
    exponents: Vec<Vec<u32>>,
    pub inverse: Array2<f64>,
    pub log_determinant: f64,
}

impl Textbook {
    pub fn new(
        points: &Array2<f64>,
        weights: &[f64],
        lambda: f64,
        kernel: fn(f64) -> f64,
        exponents: Vec<Vec<u32>>,
    ) -> Self {
        let (n, size) = (points.nrows(), points.nrows() + exponents.len());
        let mut book = Self {
            points: points.clone(),
            kernel,
            exponents,
            inverse: Array2::eye(size),
            log_determinant: 0.0,
        };
        let (rows, mut matrix) = (book.rows(points.view()), Array2::zeros((size, size)));
        for ((i, j), &entry) in rows.indexed_iter() {
            let entry = entry + if i == j { lambda / weights[i] } else { 0.0 };
            (matrix[(i, j)], matrix[(j, i)]) = (entry, entry);
        }
        assert_eq!(weights.len(), n);
        for j in 0..size {
            let pivot =
                (j..size).max_by(|&a, &b| matrix[(a, j)].abs().total_cmp(&matrix[(b, j)].abs())).unwrap();
            let factors = matrix.column(j).to_owned() / matrix[(pivot, j)];
            book.log_determinant += matrix[(pivot, j)].abs().ln();
            let scale = 1.0 / matrix[(pivot, j)];
            for side in [&mut matrix, &mut book.inverse] {
                let row = side.row(pivot).to_owned();
                side.outer_iter_mut()
                    .zip(&factors)
                    .for_each(|(mut other, factor)| other.scaled_add(-factor, &row));
                let displaced = side.row(j).to_owned();
                side.row_mut(pivot).assign(&displaced);
                side.row_mut(j).assign(&(row * scale));
            }
        }
        book
    }

    /// Order 2 in the plane.
    pub fn planar(points: &Array2<f64>, weights: &[f64], lambda: f64) -> Self {
        Self::new(
            points,
            weights,
            lambda,
            |r| r * r * r.ln() / (8.0 * std::f64::consts::PI),
            up_to_degree(2, 1),
        )
    }

    /// Each query's radial terms and monomials.
    pub fn rows(&self, queries: ArrayView2<'_, f64>) -> Array2<f64> {
        let n = self.points.nrows();
        Array2::from_shape_fn((queries.nrows(), n + self.exponents.len()), |(i, j)| {
            if j >= n {
                return queries
                    .row(i)
                    .iter()
                    .zip(&self.exponents[j - n])
                    .map(|(x, &power)| x.powi(power as i32))
                    .product();
            }
            let r = (&queries.row(i) - &self.points.row(j)).pow2().sum().sqrt();
            if r == 0.0 { 0.0 } else { (self.kernel)(r) }
        })
    }

    /// The matrix that takes the values to the coefficients.
    pub fn solver(&self) -> ArrayView2<'_, f64> {
        self.inverse.slice(ndarray::s![.., ..self.points.nrows()])
    }

    pub fn predict(&self, values: &Array1<f64>, queries: &Array2<f64>) -> Array1<f64> {
        self.rows(queries.view()).dot(&self.solver().dot(values))
    }
}

pub fn up_to_degree(dimensions: u32, degree: u32) -> Vec<Vec<u32>> {
    let digits = |code: u32| {
        (0..dimensions).map(|axis| code / (degree + 1).pow(axis) % (degree + 1)).collect::<Vec<_>>()
    };
    (0..(degree + 1).pow(dimensions))
        .map(digits)
        .filter(|exponents| exponents.iter().sum::<u32>() <= degree)
        .collect()
}
