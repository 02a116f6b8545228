//! The choice of λ and the diagnostics, against their definitions.

mod common;

use common::*;
use ndarray::{Array1, Array2, Axis, s};
use tps::{Smoothing, Threads, Tps, Warning};

struct Definitions {
    edf: f64,
    gcv: f64,
    noise: f64,
    /// −2 ln of the restricted likelihood, less a constant.
    reml: f64,
}

/// The first `sites` points are distinct, and the rest repeat them in order.
fn by_definition(
    points: &Array2<f64>,
    values: &Array1<f64>,
    weights: &[f64],
    sites: usize,
    lambda: f64,
) -> Definitions {
    let (book, count) = (Textbook::planar(points, weights, lambda), values.len());
    let hat = book.rows(points.view()).dot(&book.solver());
    let edf = hat.diag().sum();
    let squares =
        |residual: &dyn Fn(usize) -> f64| (0..count).map(|i| weights[i] * residual(i).powi(2)).sum::<f64>();
    let repeats = |i: usize| (i % sites..count).step_by(sites);
    let mean = |i: usize| {
        repeats(i).map(|j| weights[j] * values[j]).sum::<f64>() / repeats(i).map(|j| weights[j]).sum::<f64>()
    };
    let fitted = hat.dot(values);
    let (misfit, scatter) = (squares(&|i| mean(i) - fitted[i]), squares(&|i| values[i] - mean(i)));
    let quadratic = book.solver().dot(values).slice(s![..count]).dot(values);
    Definitions {
        edf,
        gcv: (misfit / sites as f64 + scatter / (count - sites).max(1) as f64)
            / (1.0 - edf / sites as f64).powi(2),
        noise: ((misfit + scatter) / (count as f64 - edf)).sqrt(),
        reml: (count - 3) as f64 * quadratic.ln() + book.log_determinant,
    }
}

fn sample(sites: usize, count: usize, seed: u64) -> (Array2<f64>, Array1<f64>, Vec<f64>) {
    let points = scatter(sites, 2, seed).select(Axis(0), &(0..count).map(|i| i % sites).collect::<Vec<_>>());
    let values = wavy(&points, 0.5);
    (points, values, (0..count).map(|i| 1.0 + (i % 3) as f64).collect())
}

#[test]
fn summaries_follow_their_definitions() {
    for (sites, count) in [(75, 75), (40, 55)] {
        let (points, values, weights) = sample(sites, count, 1);
        for smoothing in [Smoothing::Gcv, Smoothing::Reml, Smoothing::Edf(12.5), Smoothing::Lambda(3e-3)] {
            let spline = Tps::builder().weights(&weights).smoothing(smoothing).fit(&points, &values).unwrap();
            assert_eq!(spline.summaries()[0].edf.is_none(), matches!(smoothing, Smoothing::Lambda(_)));
            let ours = spline.diagnostics(Threads::One).unwrap().summaries[0];
            let expected = by_definition(&points, &values, &weights, sites, ours.lambda);
            assert_close(
                &[ours.edf, ours.gcv, ours.noise].map(Option::unwrap),
                &[expected.edf, expected.gcv, expected.noise],
                1e-9,
            );
            if let Smoothing::Edf(target) = smoothing {
                assert_close(&[expected.edf], &[target], 1e-7);
            }
        }
    }
}

#[test]
fn gcv_and_reml_find_the_least_score_over_the_whole_range() {
    // Small samples often have several minima.
    for (seed, (sites, count)) in (0..60).zip([(9, 9), (12, 16), (15, 15), (40, 50)].into_iter().cycle()) {
        let (points, values, weights) = sample(sites, count, seed);
        let scores = |lambda: f64| by_definition(&points, &values, &weights, sites, lambda);
        let scan: Vec<Definitions> =
            (-140..60).map(|step| scores(10_f64.powf(0.05 * f64::from(step)))).collect();
        let chosen = |smoothing| {
            scores(
                Tps::builder()
                    .weights(&weights)
                    .smoothing(smoothing)
                    .fit(&points, &values)
                    .unwrap()
                    .summaries()[0]
                    .lambda,
            )
        };
        let (gcv, reml) = (chosen(Smoothing::Gcv).gcv, chosen(Smoothing::Reml).reml);
        assert!(
            scan.iter().all(|other| gcv <= other.gcv * (1.0 + 1e-5) && reml <= other.reml + 1e-4),
            "seed {seed}"
        );
    }
}

#[test]
fn leave_one_out_residuals_equal_refitting() {
    for (count, smoothing) in
        [(30, Smoothing::None), (30, Smoothing::Lambda(1e-3)), (41, Smoothing::Lambda(1e-2))]
    {
        let (points, values, weights) = sample(30, count, 2);
        let fit = |rows: &[usize]| {
            let weights: Vec<f64> = rows.iter().map(|&row| weights[row]).collect();
            let builder = Tps::builder().weights(&weights).smoothing(smoothing);
            builder.fit(&points.select(Axis(0), rows), &values.select(Axis(0), rows)).unwrap()
        };
        let without = |left_out: usize| (0..count).filter(|&row| row != left_out).collect::<Vec<_>>();
        let refitted: Vec<f64> = (0..count)
            .map(|i| values[i] - fit(&without(i)).eval(&points.row(i).to_vec()).unwrap()[0])
            .collect();
        assert_close(
            &fit(&without(count)).diagnostics(Threads::One).unwrap().leave_one_out.mapv(Option::unwrap),
            &refitted,
            1e-9,
        );
    }
}

#[test]
fn what_is_not_defined_is_none() {
    let points = [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [0.5, 1.0]];
    let spline = Tps::builder().smoothing(Smoothing::None).fit(&points, &[0.0, 1.0, 0.0, 4.0]).unwrap();
    let diagnostics = spline.diagnostics(Threads::One).unwrap();
    assert_eq!(
        diagnostics.leave_one_out.iter().map(Option::is_some).collect::<Vec<_>>(),
        [true, true, true, false]
    );
    let summary = diagnostics.summaries[0];
    assert_eq!((summary.lambda, summary.edf, summary.gcv, summary.noise), (0.0, Some(4.0), None, None));

    let plane = Tps::builder().fit(&points[1..], &[1.0, 2.0, 0.5]).unwrap();
    assert_close(&plane.eval(&[7.0, 3.0]).unwrap(), &[7.0], 1e-13);
    assert_eq!((plane.summaries()[0].edf, plane.summaries()[0].gcv), (Some(3.0), None));
    assert_eq!(plane.std_error_many(&points, Threads::One).unwrap(), Array2::<f64>::zeros((4, 1)));
}

#[test]
fn the_ends_of_the_range_give_a_result_and_a_warning() {
    let points = scatter(200, 2, 3);
    let exact = Tps::builder().fit(&points, &wavy(&points, 0.0)).unwrap();
    assert_eq!(exact.warnings(), [Warning::Roughest { output: 0 }]);
    assert_close(&exact.residuals(Threads::One).unwrap(), &[0.0; 200], 1e-6);

    let line: Vec<f64> = (0..40).map(f64::from).collect();
    let zigzag: Vec<f64> = line.iter().map(|x| x + x % 2.0).collect();
    let straight = Tps::builder().fit(&line, &zigzag).unwrap();
    assert_eq!(straight.warnings(), [Warning::Smoothest { output: 0 }]);
    assert_close(&[straight.summaries()[0].edf.unwrap()], &[2.0], 1e-5);

    assert_eq!(Tps::builder().fit(&points, &wavy(&points, 0.3)).unwrap().warnings(), []);
}

#[test]
fn degrees_of_freedom_may_be_at_either_end() {
    let (points, values, _) = sample(20, 20, 4);
    for target in [3.0, 3.001, 19.999, 20.0] {
        let spline = Tps::builder().smoothing(Smoothing::Edf(target)).fit(&points, &values).unwrap();
        assert_close(&[spline.summaries()[0].edf.unwrap()], &[target], 1e-5);
    }
}
