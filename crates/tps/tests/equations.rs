//! The spline against equation 8 solved the obvious way, closed forms, and its own invariances.

mod common;

use std::f64::consts::PI;

use common::*;
use ndarray::{Array1, Array2, Axis, array, s, stack};
use tps::{Scale, Smoothing, Threads, Tps};

/// Dimension, order, and the radial function of equations 6 and 7 worked out by hand.
type Case = (usize, u32, fn(f64) -> f64);
const CASES: [Case; 9] = [
    (1, 1, |r| -r / 2.0),
    (1, 2, |r| r.powi(3) / 12.0),
    (1, 3, |r| -r.powi(5) / 240.0),
    (2, 2, |r| r * r * r.ln() / (8.0 * PI)),
    (2, 3, |r| -r.powi(4) * r.ln() / (128.0 * PI)),
    (3, 2, |r| -r / (8.0 * PI)),
    (3, 3, |r| r.powi(3) / (96.0 * PI)),
    (4, 3, |r| r * r * r.ln() / (64.0 * PI * PI)),
    (5, 3, |r| -r / (64.0 * PI * PI)),
];

fn uneven_weights(count: usize) -> Vec<f64> {
    (0..count).map(|i| 0.5 + (i % 7) as f64).collect()
}

#[test]
fn every_dimension_and_order_solves_equation_8() {
    for (d, m, kernel) in CASES {
        let (points, queries) = (3.0 * scatter(60, d, 1), 3.4 * scatter(20, d, 2) - 0.2);
        let (values, weights) = (wavy(&points, 0.3), uneven_weights(60));
        let spline = Tps::builder()
            .order(m)
            .weights(&weights)
            .smoothing(Smoothing::Lambda(2e-3))
            .fit(&points, &values)
            .unwrap();
        let book = Textbook::new(&points, &weights, 2e-3, kernel, up_to_degree(d as u32, m - 1));
        assert_close(
            &spline.eval_many(&queries, Threads::All).unwrap(),
            &book.predict(&values, &queries),
            1e-8,
        );

        let coefficients = book.solver().dot(&values);
        let (radial, rows) = (coefficients.slice(s![..60]), book.rows(queries.view()));
        let variances =
            -rows.dot(&book.inverse).dot(&rows.t()).diag().to_owned() * radial.dot(&values) / 60.0;
        assert_close(&spline.std_error_many(&queries, Threads::All).unwrap(), &variances.sqrt(), 1e-6);
        let energy = radial.dot(&book.rows(points.view()).slice(s![.., ..60]).dot(&radial));
        assert_close(&[spline.summaries()[0].bending_energy / energy], &[1.0], 1e-7);
    }
}

#[test]
fn gradients_match_differences_also_at_the_sites() {
    for (d, m, _) in CASES {
        let points = scatter(40, d, 3) * Array1::from_shape_fn(d, |axis| 1.0 + axis as f64);
        let builder = Tps::builder().order(m).scale(Scale::Range).smoothing(Smoothing::Lambda(1e-3));
        let spline = builder.fit(&points, &wavy(&points, 0.1)).unwrap();
        for query in scatter(5, d, 4).outer_iter().chain([points.row(7)]) {
            let at = |axis: usize, step: f64| {
                let mut moved = query.to_vec();
                moved[axis] += step;
                spline.eval(&moved).unwrap()[0]
            };
            let differences: Vec<f64> =
                (0..d).map(|axis| (at(axis, 1e-5) - at(axis, -1e-5)) / 2e-5).collect();
            assert_close(&spline.gradient(&query.to_vec()).unwrap(), &differences, 1e-5);
        }
    }
}

#[test]
fn in_one_dimension_it_is_the_natural_cubic_spline() {
    // Through (0, 0), (1, 1), (2, 0) that is (3x − x³) / 2 up to x = 1, and straight outside.
    let spline = Tps::builder().smoothing(Smoothing::None).fit(&[0.0, 1.0, 2.0], &[0.0, 1.0, 0.0]).unwrap();
    assert_close(&spline.eval_many(&[-2.0, 0.5, 1.5], Threads::One).unwrap(), &[-3.0, 0.6875, 0.6875], 1e-13);
    assert_close(&[spline.summaries()[0].bending_energy], &[6.0], 1e-13);
}

#[test]
fn polynomials_below_the_order_are_reproduced_under_any_smoothing() {
    let (points, queries) = (scatter(50, 2, 5), 2.0 * scatter(10, 2, 6));
    let quadric =
        |points: &Array2<f64>| points.map_axis(Axis(1), |p| 3.0 - p[0] + 2.0 * p[0] * p[1] - p[1] * p[1]);
    for smoothing in
        [Smoothing::None, Smoothing::Lambda(1e300), Smoothing::Gcv, Smoothing::Reml, Smoothing::Edf(20.0)]
    {
        let spline = Tps::builder().order(3).smoothing(smoothing).fit(&points, &quadric(&points)).unwrap();
        assert_close(&spline.eval_many(&queries, Threads::One).unwrap(), &quadric(&queries), 1e-9);
    }
}

#[test]
fn shifts_rotations_and_units_change_nothing() {
    // On a binary lattice, so that the shifted points are exact.
    let lattice = |points: Array2<f64>| (points * 4096.0).round() / 4096.0;
    let (points, queries) = (lattice(scatter(80, 2, 7)), lattice(scatter(20, 2, 8)));
    let values = wavy(&points, 0.2);
    type Move = fn(&Array2<f64>) -> Array2<f64>;
    let moves: [Move; 5] = [
        |p| p + 5_400_000.125,
        |p| p * 1e-6,
        |p| p * 1e9,
        |p| p * 64.0 + 1.7e9,
        |p| p.dot(&array![[0.6, 0.8], [-0.8, 0.6]]),
    ];
    for (smoothing, tolerance) in
        [(Smoothing::None, 1e-10), (Smoothing::Edf(25.0), 1e-9), (Smoothing::Gcv, 1e-5)]
    {
        let builder = Tps::builder().smoothing(smoothing);
        let expected = builder.fit(&points, &values).unwrap().eval_many(&queries, Threads::One).unwrap();
        for moved in moves {
            let spline = builder.fit(&moved(&points), &values).unwrap();
            assert_close(&spline.eval_many(&moved(&queries), Threads::One).unwrap(), &expected, tolerance);
        }
    }
}

#[test]
fn scaling_by_range_is_fitting_on_the_unit_square() {
    let mut unit = scatter(40, 2, 9);
    unit.slice_mut(s![..2, ..]).assign(&array![[0.0, 1.0], [1.0, 0.0]]);
    let (values, queries) = (wavy(&unit, 0.2), scatter(10, 2, 10));
    let stretch = |points: &Array2<f64>| points * &array![3e4, 0.02] + array![-7.0, 1.0];
    let spline = Tps::builder()
        .scale(Scale::Range)
        .smoothing(Smoothing::Lambda(1e-3))
        .fit(&stretch(&unit), &values)
        .unwrap();
    let expected = Textbook::planar(&unit, &[1.0; 40], 1e-3).predict(&values, &queries);
    assert_close(&spline.eval_many(&stretch(&queries), Threads::One).unwrap(), &expected, 1e-10);
}

#[test]
fn repeated_sites_give_the_minimiser_over_all_observations() {
    let points = scatter(25, 2, 11).select(Axis(0), &(0..60).map(|i| i * i % 25).collect::<Vec<_>>());
    let (values, weights, queries) = (wavy(&points, 0.5), uneven_weights(60), scatter(10, 2, 12));
    let spline =
        Tps::builder().weights(&weights).smoothing(Smoothing::Lambda(1e-2)).fit(&points, &values).unwrap();
    let book = Textbook::planar(&points, &weights, 1e-2);
    assert_close(&spline.eval_many(&queries, Threads::One).unwrap(), &book.predict(&values, &queries), 1e-11);
    assert_close(
        &spline.residuals(Threads::One).unwrap(),
        &(&values - book.predict(&values, &points)),
        1e-11,
    );
}

#[test]
fn weights_may_span_many_orders_of_magnitude() {
    let (points, queries) = (scatter(60, 2, 13), scatter(10, 2, 14));
    let values = wavy(&points, 0.5);
    let weights: Vec<f64> = (0..60).map(|i| [1.0, 1e-14, 1.0, 1e14, 3.0][i % 5]).collect();
    let spline =
        Tps::builder().weights(&weights).smoothing(Smoothing::Lambda(1e-2)).fit(&points, &values).unwrap();
    let expected = Textbook::planar(&points, &weights, 1e-2).predict(&values, &queries);
    assert_close(&spline.eval_many(&queries, Threads::One).unwrap(), &expected, 1e-8);
}

#[test]
fn several_outputs_equal_separate_fits() {
    let (points, queries) = (scatter(90, 3, 15), scatter(10, 3, 16));
    let columns = [wavy(&points, 0.6), 1e4 * wavy(&points, 0.2) + 5.0];
    for smoothing in [Smoothing::None, Smoothing::Lambda(1e-2), Smoothing::Gcv, Smoothing::Reml] {
        let builder = Tps::builder().smoothing(smoothing);
        let together = builder.fit(&points, &stack![Axis(1), columns[0], columns[1]]).unwrap();
        for (output, column) in columns.iter().enumerate() {
            let alone = builder.fit(&points, column).unwrap();
            assert_close(&[together.summaries()[output].lambda], &[alone.summaries()[0].lambda], 1e-12);
            for quantity in [Tps::eval_many, Tps::std_error_many] {
                let [both, one]: [Array2<f64>; 2] =
                    [&together, &alone].map(|spline| quantity(spline, &queries, Threads::One).unwrap());
                assert_close(both.column(output), &one, 1e-7);
            }
        }
    }
}

#[test]
fn another_radial_power_and_a_richer_polynomial() {
    let (points, queries) = (5.0 * scatter(70, 3, 17), 5.0 * scatter(10, 3, 18));
    let values = wavy(&points, 0.3);
    let exponents = [up_to_degree(3, 2), vec![vec![1, 1, 1]]].concat();
    let builder = Tps::builder().radial_power(3).monomials(&exponents).smoothing(Smoothing::Lambda(0.1));
    let book = Textbook::new(&points, &[1.0; 70], 0.1, |r| r.powi(3), exponents);
    assert_close(
        &builder.fit(&points, &values).unwrap().eval_many(&queries, Threads::One).unwrap(),
        &book.predict(&values, &queries),
        1e-9,
    );
}
