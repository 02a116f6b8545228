//! Threads, instruction sets, layouts and progress.

mod common;

use std::ops::ControlFlow;
use std::sync::Mutex;

use common::*;
use ndarray::s;
use spline_core::simd::InstructionSet;
use tps::{Error, Exec, Smoothing, Threads, Tps};

#[test]
fn every_instruction_set_and_thread_count_agrees_with_one_scalar_thread() {
    for (dimensions, order) in [(1, 1), (2, 2), (2, 3), (3, 2), (3, 3)] {
        let (points, queries) = (scatter(333, dimensions, 1), scatter(900, dimensions, 2));
        let results = |exec: Exec<'_>| {
            let builder = Tps::builder().order(order).smoothing(Smoothing::Edf(30.0)).exec(exec);
            let spline = builder.fit(&points, &wavy(&points, 0.2)).unwrap();
            let (values, errors) =
                (spline.eval_many(&queries, exec).unwrap(), spline.std_error_many(&queries, exec).unwrap());
            values
                .into_iter()
                .chain(errors)
                .chain(spline.gradient_many(&queries, exec).unwrap())
                .collect::<Vec<f64>>()
        };
        let scalar = results(Exec::from(Threads::One).instruction_set(InstructionSet::SCALAR));
        for simd in InstructionSet::available() {
            assert_close(&results(Exec::from(Threads::All).instruction_set(simd)), &scalar, 1e-8);
        }
    }
}

#[test]
fn a_value_has_the_same_bits_alone_in_a_batch_and_from_any_layout() {
    let (points, queries) = (scatter(300, 2, 3), scatter(2000, 4, 4));
    let spline = Tps::builder().fit(&points, &wavy(&points, 0.2)).unwrap();
    let strided = queries.slice(s![..;-1, ..;2]);
    for (query, value) in strided.outer_iter().zip(spline.eval_many(&strided, Threads::All).unwrap()) {
        assert_eq!(spline.eval(&query.to_vec()).unwrap(), [value]);
    }
}

#[test]
fn progress_rises_to_one_and_can_cancel_at_any_stage() {
    let points = scatter(400, 2, 5);
    for smoothing in [Smoothing::Gcv, Smoothing::Lambda(1e-3)] {
        let fit = |limit: f64| {
            let reports = Mutex::new(Vec::new());
            let callback = |done| {
                reports.lock().unwrap().push(done);
                if done > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let fitted = Tps::builder()
                .smoothing(smoothing)
                .exec(Exec::default().progress(&callback))
                .fit(&points, &wavy(&points, 0.2));
            (fitted.err(), reports.into_inner().unwrap())
        };
        let (error, reports) = fit(2.0);
        assert!(
            error.is_none() && reports.is_sorted_by(|a, b| *a <= b + 1e-12) && reports.last() == Some(&1.0),
            "{reports:?}"
        );
        for limit in [0.0, 0.5, 0.93, 0.99] {
            assert_eq!(fit(limit).0, Some(Error::Cancelled));
        }
    }
}
