//! A surface against the textbook's equations, and on fields whose truth is known.

mod common;

use std::ops::ControlFlow;

use common::*;
use ndarray::{Array1, Array2, Axis, array, concatenate, s};
use tps::{Error, Exec, InstructionSet, Smoothing, Solver, Surface, Threads, Tps};

fn normals(count: usize, seed: u64) -> Array1<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    Array1::from_shape_simple_fn(count, || {
        (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
    })
}

/// Fractional Brownian motion with the variogram rᵖ, by Cholesky's factor of its covariance.
fn brownian(points: &Array2<f64>, power: f64, seed: u64) -> Array1<f64> {
    let (n, mut lower) = (points.nrows(), Array2::<f64>::zeros((points.nrows(), points.nrows())));
    let variogram = |offset: Array1<f64>| offset.dot(&offset).powf(0.5 * power);
    for i in 0..n {
        for j in 0..=i {
            let (a, b) = (points.row(i), points.row(j));
            let covariance = variogram(a.to_owned()) + variogram(b.to_owned()) - variogram(&a - &b);
            let rest = covariance - lower.slice(s![i, ..j]).dot(&lower.slice(s![j, ..j]));
            lower[(i, j)] = if i == j { rest.sqrt() } else { rest / lower[(j, j)] };
        }
    }
    lower.dot(&normals(n, seed))
}

fn rms(errors: Array1<f64>) -> f64 {
    errors.pow2().mean().unwrap().sqrt()
}

fn values_at(surface: &Surface, points: &Array2<f64>) -> Array1<f64> {
    surface.eval_many(points, Threads::All).unwrap().remove_axis(Axis(1))
}

fn given(lambda: f64) -> tps::SurfaceBuilder<'static> {
    Surface::builder().isotropic(true).smoothing(Smoothing::Lambda(lambda))
}

#[test]
fn with_everything_given_it_is_the_plain_spline() {
    for (dimensions, smoothing) in
        [(1, Smoothing::Reml), (2, Smoothing::Gcv), (2, Smoothing::None), (3, Smoothing::Lambda(0.01))]
    {
        let (points, queries) = (scatter(60, dimensions, 1) * 30.0, scatter(9, dimensions, 2) * 30.0);
        let (values, weights) = (wavy(&(&points / 30.0), 0.3), (1..=60).map(f64::from).collect::<Vec<_>>());
        let spline = Tps::builder().smoothing(smoothing).weights(&weights).fit(&points, &values).unwrap();
        let surface =
            given(0.0).thin_plate().smoothing(smoothing).weights(&weights).fit(&points, &values).unwrap();
        // The two searches for λ round differently.
        assert_close(
            &values_at(&surface, &queries),
            &spline.eval_many(&queries, Threads::One).unwrap(),
            1e-5,
        );
        let errors = spline.std_error_many(&queries, Threads::One).unwrap();
        assert_close(&surface.std_error_many(&queries, Threads::One).unwrap(), &errors, 1e-5);
    }
}

#[test]
fn any_power_with_a_covariate_is_universal_kriging() {
    type Radial = fn(f64) -> f64;
    let kernels: [(f64, u32, Radial); 3] =
        [(0.6, 0, |r| -r.powf(0.6)), (1.0, 0, |r| -r), (2.5, 1, |r| r.powf(2.5))];
    let (table, asked) = (scatter(50, 3, 3) * 5.0, scatter(8, 3, 4) * 5.0);
    let (points, queries) = (table.slice(s![.., ..2]).to_owned(), asked.slice(s![.., ..2]).to_owned());
    let covariate = table.column(2).to_owned();
    let values = wavy(&(&points / 5.0), 0.2) + 0.7 * &covariate;
    for (power, degree, kernel) in kernels {
        let book = Textbook::new(&points, &[1.0; 50], 0.05, kernel, up_to_degree(2, degree));
        // Generalised least squares.
        let whitened = book.inverse.slice(s![..50, ..50]).dot(&covariate);
        let slope = whitened.dot(&values) / whitened.dot(&covariate);
        let unexplained = &asked.column(2) - &book.predict(&covariate, &queries);
        let rows = book.rows(queries.view());
        let variances = unexplained.pow2() / whitened.dot(&covariate)
            - (rows.dot(&book.inverse) * &rows).sum_axis(Axis(1));

        let surface = given(0.05).power(power).covariates(1).fit(&table, &values).unwrap();
        assert_close(&surface.summaries()[0].slopes, &[slope], 1e-9);
        assert_close(
            &values_at(&surface, &asked),
            &(book.predict(&values, &queries) + slope * &unexplained),
            1e-9,
        );
        let scales =
            surface.std_error_many(&asked, Threads::One).unwrap().remove_axis(Axis(1)) / variances.sqrt();
        assert_close(&(&scales / scales[0]), &[1.0; 8], 1e-8);
    }
}

#[test]
fn the_iterative_solver_finds_the_same_slopes() {
    let (table, asked) = (scatter(500, 4, 5), scatter(30, 4, 6));
    let values = wavy(&table, 0.2);
    let fit = |solver| {
        given(0.01).power(1.3).covariates(2).solver(solver).residual(1e-9).fit(&table, &values).unwrap()
    };
    assert_close(&values_at(&fit(Solver::Multipole), &asked), &values_at(&fit(Solver::Dense), &asked), 1e-6);
}

#[test]
fn the_iteration_stops_where_no_map_could_show_it() {
    let (points, queries) = (scatter(600, 2, 40), scatter(100, 2, 41));
    let (values, builder) = (brownian(&points, 1.0, 42), Surface::builder().solver(Solver::Multipole));
    let exact = builder.clone().residual(1e-9).fit(&points, &values).unwrap();
    let differences =
        values_at(&builder.fit(&points, &values).unwrap(), &queries) - values_at(&exact, &queries);
    assert!(rms(differences) < 1e-3 * exact.summaries()[0].cv_rmse);
}

#[test]
fn a_row_is_predicted_as_if_its_station_were_absent() {
    let table = scatter(25, 3, 7).select(Axis(0), &(0..27).map(|row| row % 25).collect::<Vec<_>>());
    let (values, builder) = (wavy(&table, 0.3), given(0.02).power(1.4).covariates(1));
    let predicted = builder.fit(&table, &values).unwrap().leave_one_out(Threads::One).unwrap();
    for row in 0..27 {
        let others: Vec<usize> = (0..27).filter(|other| other % 25 != row % 25).collect();
        let without = builder.fit(&table.select(Axis(0), &others), &values.select(Axis(0), &others)).unwrap();
        assert_close(&without.eval(&table.row(row).to_vec()).unwrap(), &[predicted[(row, 0)]], 1e-9);
    }
}

/// Fewer neighbours can only know less, and 40 should screen off the rest to within a few percent.
#[test]
fn neighbourhoods_come_close_to_the_exact_errors() {
    let (points, queries) = (scatter(2100, 2, 8), scatter(200, 2, 9));
    let values = wavy(&points, 0.1);
    let spline = Tps::builder().smoothing(Smoothing::Lambda(1e-5)).fit(&points, &values).unwrap();
    let surface = given(1e-5).thin_plate().fit(&points, &values).unwrap();
    let ratios = surface.std_error_many(&queries, Threads::All).unwrap()
        / spline.std_error_many(&queries, Threads::All).unwrap();
    assert!(ratios.iter().all(|ratio| (0.999..1.1).contains(ratio)), "{ratios}");
    let exact = spline.diagnostics(Threads::All).unwrap().leave_one_out.column(0).mapv(Option::unwrap);
    let local = &values - &surface.leave_one_out(Threads::All).unwrap().column(0);
    assert!(rms(local - &exact) < 0.2 * rms(exact));
}

/// The bounds are about three standard errors of estimates from 500 points. Noise hides much of the power.
/// The interval is to hold 90 to 98% of the held-out points.
#[test]
fn a_simulated_field_gives_back_its_power_noise_and_direction() {
    for (power, bound, noise, stretch) in [(0.7, 0.3, 0.0, 1.0), (1.5, 0.5, 0.1, 1.0), (1.2, 0.3, 0.0, 3.0)] {
        let points = scatter(1000, 2, 10);
        // Long along (0.8, 0.6).
        let map = array![[0.8 / stretch, -0.6], [0.6 / stretch, 0.8]];
        let values = brownian(&points.dot(&map), power, 11) + noise * normals(1000, 12);
        let surface = Surface::builder().fit(&points.slice(s![..500, ..]), &values.slice(s![..500])).unwrap();
        let found = &surface.summaries()[0];
        assert!(
            (found.power - power).abs() < bound && (found.stretch / stretch).ln().abs() < 0.3,
            "{found:?}"
        );
        assert!(noise == 0.0 || (found.noise / noise - 1.0).abs() < 0.2, "{found:?}");
        assert!(
            stretch == 1.0 || (0.8 * found.direction[0] + 0.6 * found.direction[1]).abs() > 0.98,
            "{found:?}"
        );
        assert_eq!(surface.suspects(), []);

        let held_out = points.slice(s![500.., ..]).to_owned();
        let errors = values_at(&surface, &held_out) - values.slice(s![500..]);
        let bounds = surface
            .std_error_many(&held_out, Threads::All)
            .unwrap()
            .mapv(|error| 1.96 * error.hypot(found.noise));
        let inside = errors.iter().zip(bounds).filter(|(error, bound)| error.abs() <= *bound).count();
        assert!(
            (450..=490).contains(&inside) && (rms(errors) / found.cv_rmse - 1.0).abs() < 0.2,
            "{inside} {found:?}"
        );
    }
}

/// Smooth from near by, but without memory over the gap. One field is a matter of luck, so several are pooled.
#[test]
fn slopes_are_not_carried_across_a_wide_gap() {
    let all = scatter(900, 2, 15);
    let (gap, around): (Vec<usize>, Vec<usize>) =
        (0..900).partition(|&i| (all[(i, 0)] - 0.5).hypot(all[(i, 1)] - 0.9) < 0.4);
    let (points, queries) = (all.select(Axis(0), &around), all.select(Axis(0), &gap));
    let error = |builder: tps::SurfaceBuilder<'_>| {
        let of_field = |seed: u64| {
            let waves = normals(400, seed).into_shape_with_order((2, 200)).unwrap() * 14.0;
            let phases = scatter(1, 200, seed + 10) * 6.3;
            let field = |points: &Array2<f64>| (points.dot(&waves) + &phases).cos().sum_axis(Axis(1)) / 10.0;
            let values = field(&points) + 0.1 * normals(points.nrows(), seed + 20);
            rms(values_at(&builder.fit(&points, &values).unwrap(), &queries) - field(&queries))
        };
        rms((100..106).map(of_field).collect())
    };
    let (chosen, smooth) = (error(Surface::builder()), error(Surface::builder().thin_plate()));
    assert!(chosen < smooth, "{chosen} {smooth}");
}

#[test]
fn the_error_between_survey_lines_is_foretold() {
    let on_lines = |(i, axis): (usize, usize)| {
        if axis == 0 { 0.1 + (i / 80) as f64 / 5.0 } else { (1 + i % 80) as f64 / 80.0 }
    };
    let between = scatter(300, 2, 38) * array![0.8, 1.0] + array![0.1, 0.0];
    let points = concatenate![Axis(0), Array2::from_shape_fn((400, 2), on_lines), between];
    let values = brownian(&points, 1.0, 39);
    let surface = Surface::builder().fit(&points.slice(s![..400, ..]), &values.slice(s![..400])).unwrap();
    let (found, error) =
        (&surface.summaries()[0], rms(values_at(&surface, &between) - values.slice(s![400..])));
    // Between the lines the data are further off than along them. A hidden stretch of a line has the next lines
    // twice as far off as any place between them has, which at most doubles a random walk's error.
    assert!(error > found.cv_rmse, "{error} {found:?}");
    assert!((error..2.0 * error).contains(&found.gap_rmse.unwrap()), "{error} {found:?}");
}

#[test]
fn copies_count_once_and_true_repeats_average() {
    let points = scatter(80, 2, 17);
    let (values, thrice) = (wavy(&points, 0.5), (0..240).map(|row| row % 80).collect::<Vec<_>>());
    let once = Surface::builder().fit(&points, &values).unwrap();
    let jittered = points.select(Axis(0), &thrice) + 1e-6 * scatter(240, 2, 18);
    let copied = Surface::builder().fit(&jittered, &values.select(Axis(0), &thrice)).unwrap();
    assert_eq!(copied.summaries()[0].stations, 80);
    assert_close(&values_at(&copied, &points), &values_at(&once, &points), 1e-3);

    let repeated =
        Surface::builder().fit(&jittered, &(wavy(&jittered, 0.0) + 0.2 * normals(240, 19))).unwrap();
    assert!((repeated.summaries()[0].noise / 0.2 - 1.0).abs() < 0.25, "{:?}", repeated.summaries());
}

#[test]
fn dense_lines_and_separate_surveys_are_not_merged() {
    let lines =
        Array2::from_shape_fn(
            (1200, 2),
            |(i, axis)| if axis == 0 { (i / 400) as f64 } else { (i % 400) as f64 * 2e-4 },
        );
    let apart = scatter(60, 2, 20) + Array2::from_shape_fn((60, 2), |(i, _)| 1e5 * (i % 2) as f64);
    for points in [lines, apart] {
        let surface =
            Surface::builder().power(1.0).isotropic(true).fit(&points, &normals(points.nrows(), 21)).unwrap();
        assert_eq!(surface.summaries()[0].stations, points.nrows());
    }
}

fn unit_vectors(lonlat: &Array2<f64>) -> Array2<f64> {
    Array2::from_shape_fn((lonlat.nrows(), 3), |(i, axis)| {
        let (lon, lat) = (lonlat[(i, 0)].to_radians(), lonlat[(i, 1)].to_radians());
        [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()][axis]
    })
}

#[test]
fn distance_on_the_sphere_is_the_chord_across_the_date_line_and_the_poles() {
    // The globe is exact. A region is projected, which may change lengths by 1%.
    for (low, size, tolerance) in [
        ([-180.0, -90.0], [360.0, 180.0], 1e-9),
        ([174.0, -20.0], [12.0, 10.0], 1e-3),
        ([0.0, 82.0], [360.0, 8.0], 1e-3),
    ] {
        let place = |seed| scatter(70, 2, seed) * Array1::from(size.to_vec()) + Array1::from(low.to_vec());
        let (mut points, queries) = (place(22), place(23));
        points.column_mut(0).mapv_inplace(|lon| (lon + 180.0) % 360.0 - 180.0);
        let vectors = unit_vectors(&points);
        let values = vectors.dot(&array![1.0, 2.0, 3.0]).sin();
        let expected = Textbook::new(&vectors, &[1.0; 70], 0.0, |r| -r, up_to_degree(3, 0))
            .predict(&values, &unit_vectors(&queries));
        let surface = given(0.0).power(1.0).lonlat(true).fit(&points, &values).unwrap();
        assert_close(&values_at(&surface, &queries), &expected, tolerance);
        assert_close(&surface.eval(&[10.0, 90.0]).unwrap(), &surface.eval(&[-135.0, 90.0]).unwrap(), 1e-9);
    }
}

#[test]
fn gradients_are_the_differences() {
    for (lonlat, width) in [(false, 1.0), (true, 5.0), (true, 70.0)] {
        let (table, asked) = (scatter(150, 3, 24), scatter(5, 3, 25) * width);
        let values = table.dot(&array![9.0, 7.0, 0.0]).sin() + table.column(2);
        let surface = Surface::builder().lonlat(lonlat).covariates(1).fit(&(table * width), &values).unwrap();
        assert!(surface.summaries()[0].stretch > 2.0);
        let gradients = surface.gradient_many(&asked, Threads::One).unwrap() * width;
        for (column, step) in (1e-4 * width * Array2::eye(3)).outer_iter().enumerate() {
            let difference = values_at(&surface, &(&asked + &step)) - values_at(&surface, &(&asked - &step));
            assert_close(gradients.slice(s![.., 0, column]), &(difference / 2e-4), 1e-3);
        }
    }
}

#[test]
fn blunders_are_named_and_set_aside() {
    let points = scatter(200, 2, 26);
    let clean = wavy(&points, 0.1) + 100.0;
    let (mut moved, mut values) = (points.clone(), clean.clone());
    let mut wrong: Vec<usize> = (0..200).filter(|&row| points[(row, 0)] < 0.1).collect();
    wrong.iter().for_each(|&row| values[row] = -9999.0);
    let others: Vec<usize> = (0..200).filter(|&row| points[(row, 0)] > 0.3).step_by(40).take(3).collect();
    values[others[0]] *= 10.0;
    values[others[1]] += 3.0;
    moved.row_mut(others[2]).fill(-5e4);
    wrong.extend(&others);
    wrong.sort_unstable();

    let outputs = ndarray::stack![Axis(1), clean, values];
    let surface = Surface::builder().robust(true).fit(&moved, &outputs).unwrap();
    let found: Vec<_> = surface.suspects().iter().map(|suspect| (suspect.index, suspect.output)).collect();
    assert_eq!(
        found,
        wrong.iter().map(|&row| (row, Some(1).filter(|_| row != others[2]))).collect::<Vec<_>>()
    );
    assert_eq!(Surface::builder().fit(&moved, &outputs).unwrap().suspects(), surface.suspects());
    // Within the noise's own width.
    let predicted = surface.leave_one_out(Threads::One).unwrap();
    assert_close(
        &[predicted[(others[0], 1)], predicted[(others[1], 1)]],
        &[clean[others[0]], clean[others[1]]],
        0.1,
    );
}

#[test]
fn cliffs_peaks_and_dry_days_are_no_blunders() {
    let points = scatter(600, 2, 27);
    let fields: [fn(f64, f64) -> f64; 4] = [
        |x, y| f64::from(x > y) + 0.1 * x,
        |x, y| (-60.0 * (x - 0.5).hypot(y - 0.5).powi(2)).exp(),
        |x, y| ((9.0 * x).sin() * (7.0 * y).sin() - 0.3).max(0.0),
        |x, y| 2.0 * x - y,
    ];
    for field in fields {
        let values = points.map_axis(Axis(1), |point| field(point[0], point[1]));
        assert_eq!(tps::suspects(&points, &values, Threads::One).unwrap(), []);
    }
}

#[test]
fn awkward_data_get_a_sound_answer() {
    let on_a_line = scatter(30, 1, 28).dot(&array![[1.0, 2.0]]);
    let mut tables = vec![
        on_a_line,
        scatter(2, 2, 29),
        scatter(3, 2, 30),
        scatter(5, 3, 31),
        scatter(400, 1, 32),
        scatter(90, 4, 33),
    ];
    tables.push(concatenate![Axis(0), scatter(30, 2, 34), scatter(30, 2, 34) + 1e-8]);
    for (points, unit) in tables.iter().flat_map(|points| [1e-60, 1.0, 1e60].map(|unit| (points, unit))) {
        for values in [
            wavy(points, 0.0),
            wavy(points, 0.2),
            points.column(0).to_owned(),
            Array1::from_elem(points.nrows(), 3.0),
        ] {
            let surface = Surface::builder().fit(&(points * unit), &(&values * unit)).unwrap();
            let (at, spread) = (points * unit, values.std(0.0));
            assert!(
                rms(values_at(&surface, &at) / unit - &values) <= spread + 1e-12,
                "{:?}",
                surface.summaries()
            );
            assert!(surface.std_error_many(&(&at * 3.0), Threads::One).is_ok());
            assert!(surface.leave_one_out(Threads::One).unwrap().iter().all(|value| value.is_finite()));
        }
    }
}

#[test]
fn bad_input_names_its_cause() {
    let (table, values) = (scatter(20, 3, 35), normals(20, 36));
    let fit =
        |builder: tps::SurfaceBuilder<'_>, table: &Array2<f64>| builder.fit(table, &values).unwrap_err();
    let any = Surface::builder;
    assert_eq!(fit(any().power(4.0), &table), Error::InvalidSurfacePower { value: 4.0 });
    assert_eq!(fit(any().limits(1.0, 0.0), &table), Error::InvalidLimits { min: 1.0, max: 0.0 });
    assert_eq!(fit(any().lonlat(true), &table), Error::NotLonLat { dimensions: 3 });
    assert!(matches!(fit(any().covariates(3), &table), Error::WrongShape { .. }));
    assert!(matches!(fit(any(), &Array2::ones((20, 2))), Error::TooFewPoints { found: 1, .. }));
    let mut changed = table.clone();
    changed.column_mut(2).fill(7.0);
    assert_eq!(fit(any().covariates(1), &changed), Error::DependentCovariate { covariate: 0 });
    changed[(4, 1)] = 91.0;
    assert_eq!(
        fit(any().covariates(1).lonlat(true), &changed),
        Error::InvalidLatitude { index: 4, value: 91.0 }
    );
    changed.row_mut(9).assign(&array![0.5, 0.5, 0.5]);
    changed.row_mut(15).assign(&array![0.5, 0.5, 0.5]);
    assert_eq!(
        fit(given(0.0).robust(true), &changed),
        Error::ConflictingValues { first: 9, second: 15, output: 0 }
    );
    let stop = |done: f64| if done > 0.2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    assert_eq!(fit(any().exec(Exec::default().progress(&stop)), &table), Error::Cancelled);
}

#[test]
fn every_instruction_set_makes_the_same_choice() {
    let points = scatter(45, 2, 37);
    let fit = |set| {
        Surface::builder()
            .exec(Exec::default().instruction_set(set))
            .fit(&points, &wavy(&points, 0.3))
            .unwrap()
    };
    let scalar = values_at(&fit(InstructionSet::SCALAR), &points);
    InstructionSet::available().for_each(|set| assert_close(&values_at(&fit(set), &points), &scalar, 1e-6));
}

#[test]
fn a_given_anisotropy_is_isotropy_among_stretched_points() {
    let points = normals(160, 1).into_shape_with_order((80, 2)).unwrap();
    let queries = normals(20, 2).into_shape_with_order((10, 2)).unwrap();
    // Distances along (0.6, 0.8) are halved, and those across it doubled.
    let map = ndarray::array![[0.3, -1.6], [0.4, 1.2]];
    let values = brownian(&points.dot(&map), 1.0, 3);
    let builder = Surface::builder().power(1.0).smoothing(Smoothing::Lambda(0.1));
    let own = builder.clone().anisotropy(4.0, [3.0, 4.0]).fit(&points, &values).unwrap();
    let plain = builder.isotropic(true).fit(&points.dot(&map), &values).unwrap();
    assert!(rms(values_at(&own, &queries) - values_at(&plain, &queries.dot(&map))) < 1e-9);
    assert!((own.summaries()[0].cv_rmse - plain.summaries()[0].cv_rmse).abs() < 1e-9);

    for (stretch, direction) in
        [(0.5, [1.0, 0.0]), (f64::NAN, [1.0, 0.0]), (2.0, [0.0, 0.0]), (2.0, [f64::NAN, 1.0])]
    {
        let refused = Surface::builder().anisotropy(stretch, direction).fit(&points, &values);
        assert!(matches!(refused, Err(tps::Error::InvalidAnisotropy { .. })));
    }
    let on_a_line = Surface::builder().anisotropy(2.0, [1.0, 0.0]).fit(&points.column(0), &values);
    assert!(matches!(on_a_line, Err(tps::Error::WrongShape { expected: 2, found: 1, .. })));
}
