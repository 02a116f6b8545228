//! Both factorisations against Gauss-Jordan elimination of the whole matrix.

use ndarray::{Array1, Array2, s};
use spline_core::dense::{BandForm, Cholesky, Constraints, Error, Solution, System};
use spline_core::simd::InstructionSet;
use spline_core::{Exec, Threads};

const SHIFT: f64 = 0.3;
/// Around the band's width and the Cholesky block, and with nothing left after the constraints.
const SIZES: [(usize, usize); 9] =
    [(3, 3), (4, 3), (20, 1), (35, 3), (36, 3), (37, 3), (67, 3), (110, 40), (300, 6)];

struct Problem {
    matrix: Array2<f64>,
    basis: Array2<f64>,
    rhs: Array1<f64>,
    inverse: Array2<f64>,
    log_determinant: f64,
}

/// The inverse, and the logarithm of the determinant's size.
fn gauss_jordan(mut a: Array2<f64>) -> (Array2<f64>, f64) {
    let n = a.nrows();
    let (mut inverse, mut log_determinant) = (Array2::eye(n), 0.0);
    for j in 0..n {
        let best = (j..n).max_by(|&p, &q| a[(p, j)].abs().total_cmp(&a[(q, j)].abs())).unwrap();
        for k in 0..n {
            a.swap((j, k), (best, k));
            inverse.swap((j, k), (best, k));
        }
        log_determinant += a[(j, j)].abs().ln();
        let (row, inverse_row) = (&a.row(j) / a[(j, j)], &inverse.row(j) / a[(j, j)]);
        for i in 0..n {
            let factor = a[(i, j)] - f64::from(i == j);
            a.row_mut(i).scaled_add(-factor, &row);
            inverse.row_mut(i).scaled_add(-factor, &inverse_row);
        }
    }
    (inverse, log_determinant)
}

impl Problem {
    fn new(n: usize, count: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(n as u64);
        let mut random = |rows, columns| Array2::from_shape_simple_fn((rows, columns), || rng.f64() - 0.5);
        let (root, basis) = (random(n, n), random(n, count));
        // Indefinite, but only along the constraints.
        let matrix = root.dot(&root.t()) - 5.0 * basis.dot(&basis.t());
        let mut whole = Array2::zeros((n + count, n + count));
        whole.slice_mut(s![..n, ..n]).assign(&(&matrix + SHIFT * Array2::eye(n)));
        whole.slice_mut(s![..n, n..]).assign(&basis);
        whole.slice_mut(s![n.., ..n]).assign(&basis.t());
        let (inverse, log_whole) = gauss_jordan(whole);
        let log_determinant = log_whole - gauss_jordan(basis.t().dot(&basis)).1;
        Self { matrix, basis, rhs: random(n, 1).column(0).to_owned(), inverse, log_determinant }
    }

    fn system(&self, exec: &Exec<'_>) -> System {
        let fill =
            |j: usize, column: &mut [f64]| column.copy_from_slice(&self.matrix.slice(s![j.., j]).to_vec());
        System::new(Constraints::new(self.basis.view(), exec), &fill, exec).unwrap()
    }

    fn check(&self, solution: Solution) {
        let expected = self.inverse.slice(s![.., ..self.rhs.len()]).dot(&self.rhs);
        assert_close(&[solution.unknowns, solution.multipliers].concat(), &expected.to_vec());
    }
}

#[track_caller]
fn assert_close(ours: &[f64], expected: &[f64]) {
    assert_eq!(ours.len(), expected.len());
    for (a, b) in ours.iter().zip(expected) {
        assert!((a - b).abs() <= 1e-10 * (1.0 + b.abs()), "{a} is not {b}");
    }
}

fn settings() -> impl Iterator<Item = Exec<'static>> {
    InstructionSet::available()
        .map(|simd| Exec::from(Threads::One).instruction_set(simd))
        .chain([Exec::default()])
}

#[test]
fn cholesky_agrees_with_the_explicit_inverse() {
    for (n, count) in SIZES {
        let problem = Problem::new(n, count);
        let vectors = Array2::from_shape_fn((5, n + count), |(i, j)| ((i * 7 + j) as f64).sin());
        let forms = vectors.dot(&problem.inverse).dot(&vectors.t()).diag().to_vec();
        for exec in settings() {
            let factor = Cholesky::new(problem.system(&exec), SHIFT, &exec).unwrap();
            problem.check(factor.solve(&problem.rhs.to_vec()));
            assert_close(&factor.inverse_diagonal(&exec).unwrap(), &problem.inverse.diag().to_vec()[..n]);
            assert_close(&factor.inverse_forms(vectors.view(), &exec), &forms);
        }
    }
}

#[test]
fn band_form_agrees_with_the_explicit_inverse() {
    for (n, count) in SIZES {
        let problem = Problem::new(n, count);
        let block = problem.inverse.slice(s![..n, ..n]);
        let unknowns = block.dot(&problem.rhs);
        for exec in settings() {
            let form = BandForm::new(problem.system(&exec), &exec).unwrap();
            let shifted = form.shifted(SHIFT, &exec).unwrap();
            problem.check(shifted.solve(&problem.rhs.to_vec()));
            let projected = Array1::from(form.project(&problem.rhs.to_vec()));
            let solved = Array1::from(shifted.solve_projected(&projected.to_vec()));
            assert_close(
                &[
                    shifted.inverse_trace(),
                    shifted.log_determinant(),
                    solved.dot(&solved),
                    solved.dot(&projected),
                ],
                &[
                    block.diag().sum(),
                    problem.log_determinant,
                    unknowns.dot(&unknowns),
                    unknowns.dot(&problem.rhs),
                ],
            );
        }
    }
}

#[test]
fn an_indefinite_matrix_is_an_error() {
    let (problem, exec) = (Problem::new(50, 3), Exec::default());
    assert_eq!(Cholesky::new(problem.system(&exec), -1.0, &exec).err(), Some(Error::NotPositiveDefinite));
    let form = BandForm::new(problem.system(&exec), &exec).unwrap();
    assert_eq!(form.shifted(-1.0, &exec).err(), Some(Error::NotPositiveDefinite));
}

#[test]
fn independence_and_leverage_follow_the_geometry() {
    let constraints = |rows: &[[f64; 2]]| Constraints::new(ndarray::aview2(rows), &Exec::default());
    assert_close(&[constraints(&[[1.0, 1.0], [0.0, 1.0]]).independence()], &[0.5_f64.sqrt()]);
    assert_close(&[constraints(&[[1.0, 2.0], [2.0, 4.0], [3.0, 6.0]]).independence()], &[0.0]);
    assert_close(&constraints(&[[1.0, 0.0], [1.0, 0.0], [1.0, 7.0]]).leverages(), &[0.5, 0.5, 1.0]);
}
