//! The jobs and their targets. Like the peers, we allocate our results on the clock.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::Result;
use ndarray::{Array, Array2, Dimension};
use spline_benches::{Sample, cell_centres, scatter};
use tps::{Smoothing, Threads, Tps};
use tps_fastgrid::{Accuracy, FastGrid, Grid};

use super::contest::{Contest, Entry, Target};
use super::peer::{Inputs, Peer};

pub const FIT_SIZES: [usize; 2] = [2000, 5000];
pub const LAMBDA: f64 = 0.01;
const GCV_SIZE: usize = 2000;
const GRID_TOLERANCE: f64 = 1e-6;
const SCATTERED_QUERIES: usize = 100_000;
const TWO_THREADS: Target = Target::FasterThanPrevious(1.7);
/// Between two exact methods, and between two searches that stop at different places in a flat minimum.
const ROUNDING: f64 = 1e-8;
const SEARCH_SLACK: f64 = 1e-3;

type Prepare = Box<dyn FnOnce() -> Result<Contest>>;

pub fn all() -> Vec<(String, Prepare)> {
    let mut jobs: Vec<(String, Prepare)> = Vec::new();
    for sample in Sample::for_evaluation() {
        jobs.push((
            format!("tps-fastgrid/1000x1000/n={}", sample.values.len()),
            Box::new(move || grid(&sample)),
        ));
    }
    for sample in Sample::for_evaluation().into_iter().skip(1) {
        jobs.push((
            format!("tps/eval-{SCATTERED_QUERIES}/n={}", sample.values.len()),
            Box::new(move || scattered(&sample)),
        ));
    }
    for points in FIT_SIZES {
        jobs.push((
            format!("tps/fit-lambda/n={points}"),
            Box::new(move || fit(points, Smoothing::Lambda(LAMBDA))),
        ));
    }
    jobs.push((format!("tps/fit-gcv/n={GCV_SIZE}"), Box::new(|| fit(GCV_SIZE, Smoothing::Gcv))));
    jobs
}

fn flat<D: Dimension>(values: Array<f64, D>) -> Result<Vec<f64>> {
    Ok(values.into_raw_vec_and_offset().0)
}

fn evaluation(
    name: &'static str,
    target: Target,
    spline: &Rc<Tps>,
    queries: &Rc<Array2<f64>>,
    threads: usize,
) -> Entry {
    let (spline, queries) = (spline.clone(), queries.clone());
    Entry::own(name, target, move || Ok(spline.eval_many(&*queries, Threads::AtMost(threads))?), flat)
}

fn grid(sample: &Sample) -> Result<Contest> {
    let (spline, grid) = (Rc::new(sample.interpolant()?), Grid::from_bounds(sample.bounds, 1000, 1000)?);
    let queries = Rc::new(cell_centres(grid));
    let expected = flat(spline.eval_many(&*queries, Threads::All)?)?;
    let (builder, own) = (FastGrid::builder().accuracy(Accuracy::Relative(GRID_TOLERANCE)), spline.clone());
    let ours = Entry::own(
        "ours",
        Target::None,
        move || Ok(builder.build(&own, grid)?.eval_many(Threads::One)?),
        flat,
    );
    // The allocator clears a new array on one thread, so the gain from a second is measured without that.
    let into_buffer = |name, target, threads| {
        let (spline, buffer) =
            (spline.clone(), Rc::new(RefCell::new(Array::zeros((1, grid.height(), grid.width())))));
        let fill = move || {
            builder.build(&spline, grid)?.eval_into(
                0,
                0,
                buffer.borrow_mut().view_mut(),
                Threads::AtMost(threads),
            )?;
            Ok(buffer.clone())
        };
        Entry::own(name, target, fill, |buffer| flat(buffer.borrow().clone()))
    };
    let inputs = Inputs { sample, queries: &queries, expected: &expected, parameter: GRID_TOLERANCE };
    let entries = vec![
        ours,
        into_buffer("ours, into a buffer", Target::None, 1),
        into_buffer("ours, into a buffer, two threads", TWO_THREADS, 2),
        evaluation("ours, direct", Target::PercentOfIt(3.0), &spline, &queries, 1),
        Entry::peer(
            "ferreus_rbf",
            Target::TimesSlower(15.0),
            Peer::python("ferreus_rbf", "ferreus-grid", &inputs)?,
        ),
        Entry::peer("SciPy", Target::TimesSlower(200.0), Peer::python("scipy", "scipy-eval", &inputs)?),
    ];
    Ok(Contest { entries, expected, range: sample.range(), tolerance: GRID_TOLERANCE })
}

fn scattered(sample: &Sample) -> Result<Contest> {
    let (spline, queries) =
        (Rc::new(sample.interpolant()?), Rc::new(scatter(SCATTERED_QUERIES, sample.bounds, 1)));
    let expected = flat(spline.eval_many(&*queries, Threads::All)?)?;
    let inputs = Inputs { sample, queries: &queries, expected: &expected, parameter: 0.0 };
    let entries = vec![
        evaluation("ours", Target::None, &spline, &queries, 1),
        evaluation("ours, two threads", TWO_THREADS, &spline, &queries, 2),
        Entry::peer("SciPy", Target::TimesSlower(5.0), Peer::python("scipy", "scipy-eval", &inputs)?),
    ];
    Ok(Contest { entries, expected, range: sample.range(), tolerance: ROUNDING })
}

fn fit(points: usize, smoothing: Smoothing) -> Result<Contest> {
    let sample = Rc::new(Sample::noisy_ripple(points, 0));
    let (queries, data) = (scatter(1000, sample.bounds, 1), sample.clone());
    let timed =
        move || Ok(Tps::builder().smoothing(smoothing).exec(Threads::One).fit(&data.points, &data.values)?);
    let expected = flat(timed()?.eval_many(&queries, Threads::One)?)?;
    let inputs = Inputs { sample: &sample, queries: &queries, expected: &expected, parameter: LAMBDA };
    let (peer, tolerance) = if smoothing == Smoothing::Gcv {
        (Entry::peer("fields", Target::TimesSlower(5.0), Peer::fields(&inputs)?), SEARCH_SLACK)
    } else {
        (
            Entry::peer("SciPy", Target::TimesSlower(1.5), Peer::python("scipy", "scipy-fit", &inputs)?),
            ROUNDING,
        )
    };
    let ours = Entry::own("ours", Target::None, timed, move |spline| {
        flat(spline.eval_many(&queries, Threads::One)?)
    });
    Ok(Contest { entries: vec![ours, peer], expected, range: sample.range(), tolerance })
}
