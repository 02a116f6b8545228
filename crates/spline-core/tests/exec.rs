//! The thread policy and progress reports.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use spline_core::{Cancelled, Exec, Threads};

fn threads_used(threads: Threads) -> HashSet<thread::ThreadId> {
    let seen = Mutex::new(HashSet::new());
    let mut visits = [0; 200];
    Exec::from(threads)
        .for_each(visits.iter_mut(), |count| {
            *count += 1;
            seen.lock().unwrap().insert(thread::current().id());
            thread::yield_now();
        })
        .unwrap();
    assert_eq!(visits, [1; 200]);
    seen.into_inner().unwrap()
}

#[test]
fn each_task_runs_once_on_no_more_threads_than_asked() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
    pool.install(|| {
        assert_eq!(threads_used(Threads::One), HashSet::from([thread::current().id()]));
        assert_eq!(threads_used(Threads::AtMost(0)).len(), 1);
        assert!(threads_used(Threads::AtMost(3)).len() <= 3);
        assert_eq!(Exec::from(Threads::All).thread_count(), 6);
    });
}

#[test]
fn results_are_taken_in_order_up_to_the_first_error() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
    for (threads, refused) in [(Threads::One, 70), (Threads::All, 70), (Threads::All, 500)] {
        let (mut taken, made) = (Vec::new(), AtomicUsize::new(0));
        let make = |task: usize| {
            (0..task % 7).for_each(|_| thread::yield_now());
            made.fetch_add(1, Ordering::Relaxed);
            task
        };
        let take = |task| {
            taken.push(task);
            if task < refused { Ok(()) } else { Err(task) }
        };
        let result = pool.install(|| Exec::from(threads).for_each_in_order(0..500, make, take)).unwrap();
        assert_eq!(result, if refused < 500 { Err(refused) } else { Ok(()) });
        assert_eq!(taken, Vec::from_iter(0..500.min(refused + 1)));
        assert!(threads != Threads::One || made.into_inner() == refused + 1);
    }
}

#[test]
fn parts_report_their_share_of_the_whole_in_order() {
    let reports = Mutex::new(Vec::new());
    let record = |done| {
        reports.lock().unwrap().push(done);
        ControlFlow::Continue(())
    };
    Exec::default().progress(&record).part(0.5, 1.0).step(1, 2).for_each(0..4, |_| {}).unwrap();
    assert_eq!(reports.into_inner().unwrap(), [0.8125, 0.875, 0.9375, 1.0]);
}

#[test]
fn cancelling_leaves_the_remaining_tasks_undone() {
    let done = AtomicUsize::new(0);
    let stop = |_| ControlFlow::Break(());
    let result = Exec::from(Threads::One).progress(&stop).for_each(0..100, |_| {
        done.fetch_add(1, Ordering::Relaxed);
    });
    assert_eq!((result, done.into_inner()), (Err(Cancelled), 1));
}

#[test]
fn blocks_reach_every_cell_of_any_layout_and_the_first_refusal_is_kept() {
    use ndarray::{Array1, Array2, s};
    use spline_core::curve::{fill, result_table};

    let counting = Array1::range(0.0, 1_200_000.0, 1.0);
    for positions in [counting.slice(s![..600_000]), counting.slice(s![..;2])] {
        for mut out in [result_table(600_000, 2), Array2::zeros((600_000, 2))] {
            assert!(out.iter().all(|&cell| cell == 0.0));
            let refused = fill(positions, out.view_mut(), &Exec::default(), |column, positions, results| {
                results.iter_mut().zip(positions).for_each(|(y, x)| *y = x + column as f64);
                positions.iter().position(|&x| x >= 300_000.0).map_or(Ok(()), Err)
            });
            assert_eq!(positions[refused.unwrap().unwrap()], 300_000.0);
            assert!(out.indexed_iter().all(|((row, column), &y)| y == positions[row] + column as f64));
        }
    }
}
