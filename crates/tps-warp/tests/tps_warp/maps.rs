//! Points, forwards and back.

use ndarray::{Array2, aview2};
use tps_warp::{Error, Side, Smoothing, Threads, Warp};

use crate::oracle::Oracle;
use crate::*;

#[test]
fn the_map_and_its_jacobian_are_the_textbook_ones() {
    let points = sheet(60, 1.0, 1);
    let (warp, oracle) = (fit(&points), Oracle::new(&points.0, &points.1));
    for query in scatter(200, 2).into_iter().map(|[x, y]| [1.4 * x - 80.0, 1.4 * y - 60.0]) {
        assert!(distance(warp.eval(query).unwrap(), oracle.eval(query)) < 1e-7);
        let (ours, expected) = (warp.jacobian(query).unwrap(), oracle.jacobian(query));
        assert!(distance(ours[0], expected[0]) + distance(ours[1], expected[1]) < 1e-6);
    }
}

#[test]
fn an_affine_map_has_its_closed_forms() {
    let warp = Warp::builder().fit(&CORNERS[..3], &CORNERS.map(to_utm)[..3]).unwrap();
    for target in [[500_100.0, 5_399_950.0], [0.0, 0.0], [9e7, -3e8]] {
        let expected = from_utm(target);
        assert!(distance(warp.inverse(target).unwrap(), expected) < 1e-6 + 1e-11 * expected[0].abs());
    }
    assert!((warp.resolution() - 0.5).abs() < 1e-10);
    assert!(warp.is_mirrored() && !affine(|[x, y]| [-y, x]).is_mirrored());
    let expected = [500_000.0, 5_399_856.0, 500_234.0, 5_400_056.0];
    assert!(warp.bounds(FRAME).unwrap().iter().zip(expected).all(|(ours, edge)| (ours - edge).abs() < 1e-7));
}

#[test]
fn the_bounds_follow_an_edge_that_bulges() {
    let sources = [&CORNERS[..], &[[200.0, 0.0]]].concat();
    let warp = Warp::builder().fit(&sources, &[&CORNERS[..], &[[200.0, -25.0]]].concat()).unwrap();
    assert!((warp.bounds(FRAME).unwrap()[1] + 25.0).abs() < 1e-9);
}

#[test]
fn there_and_back_is_within_a_millionth_of_a_pixel() {
    let in_degrees = |[x, y]: Point| [151.0 + (x - 500_000.0) * 1e-5, -33.0 + (y - 5_400_000.0) * 0.8e-5];
    for (seed, smoothing) in
        [Smoothing::None, Smoothing::Gcv, Smoothing::Lambda(10.0)].into_iter().enumerate()
    {
        let (sources, targets) = sheet(150, 0.2, seed as u64);
        for targets in [targets.clone(), targets.into_iter().map(in_degrees).collect()] {
            let warp = Warp::builder().smoothing(smoothing).fit(&sources, &targets).unwrap();
            let outside = scatter(300, 8).into_iter().map(|[x, y]| [5.0 * x - 800.0, 5.0 * y - 600.0]);
            let queries: Vec<Point> =
                scatter(1000, 9).into_iter().chain(outside).chain(sources.clone()).collect();
            let back =
                warp.inverse_many(&warp.eval_many(&queries, Threads::All).unwrap(), Threads::All).unwrap();
            assert!((back - aview2(&queries)).iter().all(|error| error.abs() < 1e-6));
        }
    }
}

#[test]
fn a_strip_bent_into_a_horseshoe_is_inverted_on_the_strip() {
    let bend = |[x, y]: Point| [(300.0 + y) * (x / 75.0).cos(), (300.0 + y) * (x / 75.0).sin()];
    let sources: Vec<Point> =
        (0..21 * 16).map(|i| [f64::from(i % 21) * 20.0, f64::from(i / 21) * 20.0]).collect();
    let warp = fit(&(sources.clone(), sources.into_iter().map(bend).collect()));
    for query in scatter(500, 3) {
        assert!(distance(warp.inverse(warp.eval(query).unwrap()).unwrap(), query) < 1e-6);
    }
}

#[test]
fn a_crumpled_map_still_has_a_source_for_every_target() {
    for seed in 0..4 {
        let points = sheet(40, 60.0, seed);
        let (warp, oracle) = (fit(&points), Oracle::new(&points.0, &points.1));
        assert!(!warp.folds(FRAME, Threads::One).unwrap().is_empty());
        for target in scatter(500, 5).into_iter().map(to_utm) {
            assert!(distance(oracle.eval(warp.inverse(target).unwrap()), target) < 1e-6);
        }
    }
}

#[test]
fn a_target_that_nothing_reaches_is_an_error_with_its_index() {
    // y is kept, and the line y = 150 shrinks to the point x = 200.
    let mut targets = vec![[200.0, 20.0]; 300];
    (targets[130], targets[250]) = ([390.0, 150.0], [380.0, 150.0]);
    for threads in [Threads::One, Threads::All] {
        let error = bow_tie().inverse_many(&targets, threads).unwrap_err();
        assert_eq!(error, Error::NotConverged { index: 130, target: [390.0, 150.0] });
    }
}

#[test]
fn bad_control_points_are_named() {
    let error = |sources: &[Point], targets: &[Point]| {
        let [exact, smooth] = [Smoothing::None, Smoothing::Gcv]
            .map(|smoothing| Warp::builder().smoothing(smoothing).fit(sources, targets).unwrap_err());
        assert_eq!(exact, smooth);
        exact
    };
    let with = |point: Point| [&CORNERS[..], &[point]].concat();
    let (fine, line) = (with([9.0, 9.0]), [0.0, 1.0, 2.0, 3.0, 7.0].map(|t| to_utm([t / 3.0, 5.0 * t])));
    for twin in [[400.0, 0.0], [400.000_000_1, 0.0]].map(with) {
        assert_eq!(error(&twin, &fine), Error::Clash { side: Side::Source, first: 1, second: 4 });
        assert_eq!(error(&fine, &twin), Error::Clash { side: Side::Target, first: 1, second: 4 });
    }
    assert_eq!(error(&line, &fine), Error::Collinear { side: Side::Source });
    assert_eq!(error(&fine, &line), Error::Collinear { side: Side::Target });
    assert_eq!(error(&[], &[]), Error::TooFewPoints { found: 0 });
    let repeated = [CORNERS[0], CORNERS[1], CORNERS[0]];
    assert_eq!(error(&repeated, &repeated), Error::TooFewPoints { found: 2 });
    assert_eq!(error(&fine, &CORNERS), Error::WrongShape { what: "targets", expected: 5, found: 4 });
    for value in [f64::INFINITY, -1e200] {
        assert_eq!(
            error(&fine, &with([0.0, value])),
            Error::InvalidPoint { side: Side::Target, index: 4, axis: 1, value }
        );
    }
    let nan = Warp::builder().fit(&with([f64::NAN, 0.0]), &fine);
    assert!(matches!(nan, Err(Error::InvalidPoint { side: Side::Source, index: 4, axis: 0, .. })));
}

#[test]
fn a_point_given_twice_counts_once() {
    let (sources, targets) = sheet(10, 1.0, 4);
    let twice = fit(&([&sources[..], &sources[..2]].concat(), [&targets[..], &targets[..2]].concat()));
    assert!(
        distance(twice.eval([7.0, 8.0]).unwrap(), Oracle::new(&sources, &targets).eval([7.0, 8.0])) < 1e-7
    );
}

#[test]
fn bad_queries_are_errors() {
    let warp = affine(to_utm);
    assert!(matches!(warp.eval([f64::NAN, 0.0]), Err(Error::InvalidPoint { side: Side::Source, .. })));
    assert!(matches!(warp.jacobian([0.0, 1e300]), Err(Error::InvalidPoint { axis: 1, .. })));
    assert!(matches!(
        warp.inverse([0.0, f64::INFINITY]),
        Err(Error::InvalidPoint { side: Side::Target, .. })
    ));
    assert!(matches!(warp.inverse_many(&[[0.0; 3]], Threads::One), Err(Error::WrongShape { found: 3, .. })));
    let short = warp.inverse_into(&CORNERS, Array2::zeros((3, 2)).view_mut(), Threads::One);
    assert!(matches!(short, Err(Error::WrongShape { expected: 4, found: 3, .. })));
    assert!(matches!(warp.bounds([0.0, 0.0, 0.0, 1.0]), Err(Error::InvalidBounds { .. })));
    assert!(matches!(warp.folds([f64::NAN; 4], Threads::One), Err(Error::InvalidBounds { .. })));
}

#[test]
fn evaluation_into_a_buffer_allocates_nothing() {
    let (warp, queries, mut out) = (fit(&sheet(30, 1.0, 1)), scatter(100, 2), Array2::zeros((100, 2)));
    let used =
        allocation_counter::measure(|| warp.eval_into(&queries, out.view_mut(), Threads::One).unwrap());
    assert_eq!(used.count_total, 0);
}

#[test]
fn a_smoothed_map_passes_between_points_that_clash() {
    let with = |points: [Point; 2]| [&CORNERS[..], &points].concat();
    let (sources, targets) = (with([[90.0, 80.0]; 2]), with([[88.0, 80.0], [92.0, 80.0]]));
    let fit = |lambda: f64| {
        Warp::builder()
            .smoothing(tps_warp::Smoothing::Lambda(lambda))
            .allow_clashes(true)
            .fit(&sources, &targets)
    };
    // With their mean, all the points lie on the identity.
    assert!(distance(fit(1.0).unwrap().eval([90.0, 80.0]).unwrap(), [90.0, 80.0]) < 1e-9);
    assert!(matches!(fit(0.0), Err(Error::Clash { side: Side::Source, .. })));
    serde_json::from_str::<Warp>(&serde_json::to_string(&fit(1.0).unwrap()).unwrap()).unwrap();
}
