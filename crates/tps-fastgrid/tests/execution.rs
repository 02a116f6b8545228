//! Windows, buffers, threads, instruction sets and bad arguments.

mod common;

use std::ops::ControlFlow;

use common::*;
use ndarray::{Array3, s};
use spline_core::simd::InstructionSet;
use tps::Tps;
use tps_fastgrid::{Accuracy, Error, Exec, FastGrid, Grid, Scheme, Threads};

fn grid(width: usize, height: usize) -> Grid {
    Grid::from_bounds([0.0, 0.0, 1.0, 1.0], width, height).unwrap()
}

#[test]
fn cells_are_centred_and_the_first_row_is_at_the_top() {
    let plane = interpolate(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &[0.0, 1.0, 100.0]);
    let grid = Grid::from_bounds([0.0, 0.0, 6.0, 2.0], 3, 2).unwrap();
    let cells = FastGrid::builder().build(&plane, grid).unwrap().eval_many(Threads::One).unwrap();
    assert!(
        (cells - ndarray::arr3(&[[[151.0, 153.0, 155.0], [51.0, 53.0, 55.0]]]))
            .iter()
            .all(|error| error.abs() < 1e-12)
    );
}

#[test]
fn every_window_and_thread_count_gives_the_same_bits() {
    let mut rng = fastrand::Rng::with_seed(1);
    for spline in [ripple(20), ripple(600)] {
        let plan =
            FastGrid::builder().accuracy(Accuracy::Relative(1e-4)).build(&spline, grid(500, 430)).unwrap();
        let whole = plan.eval_many(Threads::One).unwrap();
        assert_eq!(plan.eval_many(Threads::All).unwrap(), whole);
        for longest in [1, 2, 5, 40, 200, 500].repeat(6) {
            let (column, row) = (rng.usize(..500), rng.usize(..430));
            let (width, height) =
                (rng.usize(1..=longest.min(500 - column)), rng.usize(1..=longest.min(430 - row)));
            let mut window = Array3::from_elem((1, height, width), f64::NAN);
            plan.eval_into(column, row, window.view_mut(), Threads::All).unwrap();
            assert_eq!(window, whole.slice(s![.., row..row + height, column..column + width]));
        }
    }
}

#[test]
fn many_tiles_join_without_a_seam() {
    let (spline, grid) = (ripple(12), grid(17_000, 30));
    let plan = FastGrid::builder().build(&spline, grid).unwrap();
    let cells = plan.eval_many(Threads::AtMost(2)).unwrap();
    assert!(relative_error(&spline, &cells, &direct(&spline, grid)) <= 1e-6);
}

#[test]
fn a_window_of_an_enormous_grid_costs_only_itself() {
    let (spline, grid) = (ripple(50), grid(2_000_000_000, 2_000_000_000));
    let mut window = Array3::zeros((1, 50, 60));
    FastGrid::builder()
        .build(&spline, grid)
        .unwrap()
        .eval_into(1_234_567_891, 987_654_321, window.view_mut(), Threads::One)
        .unwrap();
    let exact = spline.eval(&grid.centre(1_234_567_891 + 59, 987_654_321 + 49)).unwrap()[0];
    assert!((window[(0, 49, 59)] - exact).abs() <= 2e-6);
}

#[test]
fn the_buffer_may_have_any_layout() {
    let points = scatter(40, &mut fastrand::Rng::with_seed(2));
    let values: Vec<[f64; 2]> = points.iter().map(|p| [(5.0 * p[0]).sin(), p[0] * p[1]]).collect();
    let spline = Tps::builder().fit(&points, &values).unwrap();
    let plan = FastGrid::builder().build(&spline, grid(200, 150)).unwrap();
    let mut interleaved = Array3::zeros((150, 200, 2));
    let mut view = interleaved.slice_mut(s![..;-1, .., ..]).permuted_axes([2, 0, 1]);
    plan.eval_into(0, 0, view.view_mut(), Threads::All).unwrap();
    assert_eq!(view, plan.eval_many(Threads::One).unwrap());
}

#[test]
fn every_instruction_set_agrees_with_the_scalar_one() {
    let spline = ripple(300);
    let plan = FastGrid::builder().build(&spline, grid(301, 203)).unwrap();
    let cells = |simd| plan.eval_many(Exec::default().instruction_set(simd)).unwrap();
    let scalar = cells(InstructionSet::SCALAR);
    for simd in InstructionSet::available() {
        assert!(relative_error(&spline, &cells(simd), &scalar) <= 1e-12, "{simd}");
    }
}

#[test]
fn the_work_can_be_cancelled() {
    let spline = ripple(30);
    let stop = |done: f64| if done > 0.3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let plan = FastGrid::builder().build(&spline, grid(300, 300)).unwrap();
    assert_eq!(plan.eval_many(Exec::default().progress(&stop)), Err(Error::Cancelled));
}

#[test]
fn bad_arguments_are_errors() {
    let spline = ripple(10);
    let build = |accuracy, grid| FastGrid::builder().accuracy(accuracy).build(&spline, grid);
    for value in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(build(Accuracy::Relative(value), grid(9, 9)), Err(Error::InvalidTolerance { .. })));
    }
    assert!(matches!(
        build(Accuracy::Relative(1e-17), grid(9, 9)),
        Err(Error::ToleranceTooTight { output: 0, .. })
    ));
    for bounds in
        [[0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0], [0.0, f64::NAN, 1.0, 1.0], [-1e308, 0.0, 1e308, 1.0]]
    {
        assert!(matches!(Grid::from_bounds(bounds, 5, 5), Err(Error::InvalidBounds { .. })), "{bounds:?}");
    }
    assert_eq!(
        Grid::from_bounds([0.0, 0.0, 1.0, 1.0], 0, 5),
        Err(Error::InvalidSize { width: 0, height: 5 })
    );
    assert_eq!(Scheme::new(4, 7), Err(Error::InvalidScheme { half_width: 4, radius: 7 }));
    assert!(Scheme::new(1, 9).is_err() && Scheme::new(17, 99).is_err());
    let far = Grid::from_bounds([0.0, 0.0, 1e200, 1e200], 99, 99).unwrap();
    assert_eq!(build(Accuracy::Scheme(Scheme::TABLE_1[0].1), far).err(), Some(Error::Overflow));

    let plan = build(Accuracy::default(), grid(9, 9)).unwrap();
    let fill = |column, shape| plan.eval_into(column, 0, Array3::zeros(shape).view_mut(), Threads::One);
    assert_eq!(fill(0, (2, 9, 9)), Err(Error::WrongShape { expected: 1, found: 2 }));
    assert!(matches!(fill(usize::MAX, (1, 9, 9)), Err(Error::WindowOutside { .. })));
    assert_eq!(fill(3, (1, 0, 4)), Ok(()));
    let enormous = build(Accuracy::default(), grid(2_000_000_000, 2_000_000_000)).unwrap();
    assert!(matches!(enormous.eval_many(Threads::One), Err(Error::OutOfMemory { .. })));

    let curve = Tps::builder().fit(&[0.0, 1.0, 2.0], &[1.0, 0.0, 1.0]).unwrap();
    assert_eq!(
        FastGrid::builder().build(&curve, grid(9, 9)).err(),
        Some(Error::InvalidDimensions { dimensions: 1 })
    );
}
