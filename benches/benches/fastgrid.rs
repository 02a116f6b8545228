//! Grids of a million cells, with their planning.

use criterion::{Criterion, criterion_main};
use ndarray::Array3;
use spline_benches::Sample;
use tps_fastgrid::{FastGrid, Grid, Threads};

fn benchmarks() {
    let mut criterion = Criterion::default().sample_size(30).configure_from_args();
    let mut cells = Array3::zeros((1, 1000, 1000));
    for sample in Sample::for_evaluation() {
        let (spline, grid) =
            (sample.interpolant().unwrap(), Grid::from_bounds(sample.bounds, 1000, 1000).unwrap());
        for threads in [1, 2] {
            let name = format!("tps-fastgrid/1000x1000/n={}/threads={threads}", sample.values.len());
            criterion.bench_function(&name, |bencher| {
                bencher.iter(|| {
                    let plan = FastGrid::builder().build(&spline, grid).unwrap();
                    plan.eval_into(0, 0, cells.view_mut(), Threads::AtMost(threads)).unwrap();
                });
            });
        }
    }
}

criterion_main!(benchmarks);
