//! The tolerance holds in every cell.

use std::ops::ControlFlow;

use ndarray::{Array3, s};
use spline_core::simd::InstructionSet;
use tps_warp::{Error, Exec, Field, Grid, Threads, Warp};

use crate::*;

fn field(warp: &Warp, grid: Grid, tolerance: f64) -> Array3<f64> {
    Field::builder().tolerance(tolerance).build(warp, grid).unwrap().eval_many(Threads::All).unwrap()
}

/// The largest distance to the true source beside each cell's, by plain Newton steps on the spline.
fn worst_error(warp: &Warp, grid: Grid, sources: &Array3<f64>) -> f64 {
    let error = |cell: usize| {
        let (row, column) = (cell / grid.width(), cell % grid.width());
        let (ours, target) =
            ([sources[(0, row, column)], sources[(1, row, column)]], grid.centre(column, row));
        let mut source = ours;
        for _ in 0..2 {
            let ([x, y], [[a, b], [c, d]]) = (warp.eval(source).unwrap(), warp.jacobian(source).unwrap());
            let (x, y, determinant) = (x - target[0], y - target[1], a * d - b * c);
            source = [source[0] - (d * x - b * y) / determinant, source[1] - (a * y - c * x) / determinant];
        }
        distance(source, ours)
    };
    (0..grid.width() * grid.height()).map(error).max_by(f64::total_cmp).unwrap()
}

fn whole(warp: &Warp, width: usize, height: usize) -> Grid {
    Grid::from_bounds(warp.bounds(FRAME).unwrap(), width, height).unwrap()
}

#[test]
fn every_tolerance_is_kept() {
    let warp = fit(&sheet(40, 1.0, 1));
    let grid = whole(&warp, 300, 140);
    for tolerance in [1e3, 1.0, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6] {
        let error = worst_error(&warp, grid, &field(&warp, grid, tolerance));
        assert!(error <= tolerance, "{error} for {tolerance}");
    }
}

#[test]
fn it_is_kept_beside_close_points_and_in_folds_at_any_zoom() {
    let mut cluster = sheet(20, 0.0, 2);
    for (index, [x, y]) in scatter(12, 3).into_iter().enumerate() {
        let source = [200.0 + x / 200.0, 150.0 + y / 200.0];
        cluster.0.push(source);
        cluster.1.push(to_utm([source[0] + 0.05 * (index % 3) as f64, source[1] - 4.0]));
    }
    for points in [cluster, swapped([190.0, 150.0], [215.0, 152.0]), sheet(30, 25.0, 4)] {
        let warp = fit(&points);
        let [x, y] = warp.eval([201.0, 151.0]).unwrap();
        for reach in [0.01, 2.0, 80.0, 3000.0] {
            let grid = Grid::from_bounds([x - reach, y - reach, x + reach, y + reach], 160, 130).unwrap();
            let error = worst_error(&warp, grid, &field(&warp, grid, 0.01));
            assert!(error <= 0.01, "{error} within {reach}");
        }
    }
}

#[test]
fn it_is_kept_where_fine_cells_are_interpolated() {
    // Three points in a row of which the middle one is off: a bump that is narrower than the solved cells lie apart.
    let mut bump = sheet(6, 0.0, 8);
    for (x, off) in [(200.3, 0.0), (201.3, 0.03), (202.3, 0.0)] {
        bump.0.push([x, 150.6]);
        bump.1.push(to_utm([x, 150.6 + off]));
    }
    for points in [bump, sheet(5, 0.0, 9), sheet(60, 0.5, 10), swapped([190.0, 150.0], [197.0, 152.0])] {
        let warp = fit(&points);
        let [x, y] = warp.eval([201.0, 151.0]).unwrap();
        for (cell, tolerance) in [(0.2, 0.002), (0.5, 0.01), (0.75, 0.1)] {
            let grid = Grid::new([x - 140.0 * cell, y + 50.0 * cell], [cell, -cell], 303, 101).unwrap();
            let error = worst_error(&warp, grid, &field(&warp, grid, tolerance));
            assert!(error <= tolerance, "{error} for {tolerance}");
        }
    }
}

#[test]
fn the_tolerance_is_in_the_source_whatever_the_targets_units() {
    let (sources, targets) = sheet(40, 1.0, 5);
    for [across, down] in [[1e-5, 1e-5], [1e4, 1e4], [1.0, 0.01]] {
        let scaled = targets.iter().map(|[x, y]| [(x - 500_000.0) * across, (y - 5_400_000.0) * down]);
        let warp = fit(&(sources.clone(), scaled.collect()));
        let grid = whole(&warp, 200, 150);
        assert!(worst_error(&warp, grid, &field(&warp, grid, 1e-3)) <= 1e-3);
    }
}

#[test]
fn a_shift_has_a_constant_displacement() {
    let warp = affine(|[x, y]| [x + 3.0, y - 1.5]);
    let plan = Field::builder().build(&warp, Grid::new([0.0; 2], [1.0; 2], 270, 5).unwrap()).unwrap();
    let field = plan.displacement_many(Threads::All).unwrap();
    assert_eq!(field.dim(), (2, 5, 270));
    assert!(field.indexed_iter().all(|((axis, ..), value)| (value - [-3.0, 1.5][axis]).abs() < 1e-9));
}

#[test]
fn windows_threads_and_instruction_sets_agree() {
    let warp = fit(&sheet(40, 2.0, 6));
    let plan = Field::builder().build(&warp, whole(&warp, 530, 300)).unwrap();
    let all = plan.eval_many(Threads::One).unwrap();
    let mut window = Array3::zeros((2, 70, 300));
    plan.eval_into(230, 200, window.view_mut(), Threads::All).unwrap();
    assert_eq!(window, all.slice(s![.., 200..270, 230..]));
    for set in InstructionSet::available() {
        let other = plan.eval_many(Exec::default().instruction_set(set)).unwrap();
        assert!((other - &all).iter().all(|difference| difference.abs() < 1e-6), "{set}");
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let warp = fit(&sheet(20, 1.0, 7));
    let grid = whole(&warp, 60, 40);
    let build = |tolerance| Field::builder().tolerance(tolerance).build(&warp, grid);
    for value in [0.0, -1.0, f64::INFINITY] {
        assert_eq!(build(value).unwrap_err(), Error::InvalidTolerance { value });
    }
    let Err(Error::ToleranceTooTight { least, .. }) = build(1e-12) else { panic!() };
    assert!(least < 1e-6 && worst_error(&warp, grid, &field(&warp, grid, least)) <= least);

    let plan = build(0.01).unwrap();
    let fill = |column, shape| plan.eval_into(column, 0, Array3::zeros(shape).view_mut(), Threads::One);
    assert!(matches!(fill(51, [2, 1, 10]), Err(Error::WindowOutside { window: [51, 0, 10, 1], .. })));
    assert!(matches!(fill(0, [3, 1, 1]), Err(Error::WrongShape { found: 3, .. })));
    assert_eq!(fill(60, [2, 0, 0]), Ok(()));
    assert_eq!(plan.eval_many(Exec::default().progress(&|_| ControlFlow::Break(()))), Err(Error::Cancelled));
    let huge = Field::builder().build(&warp, whole(&warp, 2_000_000_000, 2_000_000_000)).unwrap();
    assert!(matches!(huge.eval_many(Threads::One), Err(Error::OutOfMemory { .. })));

    let (knot, row) = (bow_tie(), Grid::new([300.0, 149.5], [1.0; 2], 50, 1).unwrap());
    let unreachable = Field::builder().build(&knot, row).unwrap().eval_many(Threads::One);
    assert_eq!(unreachable, Err(Error::NotConverged { index: 0, target: [300.5, 150.0] }));
}
