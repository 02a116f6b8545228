//! Fills one tile: the sum on its coarsest lattice, then the passes.
//!
//! A lattice row lives in the tile's own row of that height and is widened in place, so only the margins
//! above and below the tile take memory of their own.

use ndarray::{Array2, ArrayView1, ArrayViewMut1, ArrayViewMut3, Axis};
use spline_core::simd::{Simd, WithSimd};
use spline_core::{Cancelled, Exec, Threads};

use crate::correction::{Region, correct};
use crate::lattice::{Interval, Lattice, X, Y};
use crate::pass::Pass;
use crate::plan::{Plan, Series};
use crate::series::Band;

/// Several tasks for each thread even out a crowd of centres in one of them.
const TASKS_PER_THREAD: usize = 2;
const NARROWEST_TASK: usize = 8;

enum Row<'a> {
    InTile(&'a mut [f64]),
    Spare(Vec<f64>),
}

impl AsRef<[f64]> for Row<'_> {
    #[inline(always)]
    fn as_ref(&self) -> &[f64] {
        match self {
            Self::InTile(row) => row,
            Self::Spare(row) => row,
        }
    }
}

impl AsMut<[f64]> for Row<'_> {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [f64] {
        match self {
            Self::InTile(row) => row,
            Self::Spare(row) => row,
        }
    }
}

/// Hands out rows. Every list of rows has one for each output, for each height.
struct Storage<'a> {
    /// From the tile itself up to the coarsest.
    lattices: Vec<Lattice>,
    unclaimed: Vec<Option<ArrayViewMut1<'a, f64>>>,
    outputs: usize,
}

impl<'a> Storage<'a> {
    /// Room for the rows `indices` of a lattice, as wide as they will ever be.
    fn claim(&mut self, level: u32, indices: impl Iterator<Item = i64>) -> Vec<Row<'a>> {
        let tile_rows = self.lattices[0].spans[Y];
        let widest = self.lattices.iter().map(|lattice| lattice.spans[X].len()).max().unwrap_or(0);
        let mut rows = Vec::with_capacity(indices.size_hint().0 * self.outputs);
        for cell_row in indices.map(|index| index << level) {
            for output in 0..self.outputs {
                let slot = tile_rows
                    .contains(cell_row)
                    .then(|| (cell_row - tile_rows.start) as usize * self.outputs + output);
                let own = slot.and_then(|slot| {
                    self.unclaimed[slot].take_if(|row| row.len() >= widest && row.is_standard_layout())
                });
                rows.push(own.and_then(|row| row.into_slice()).map(Row::InTile).unwrap_or_else(|| {
                    let users = self.lattices.iter().filter(|lattice| lattice.has_cell_row(cell_row));
                    Row::Spare(vec![0.0; users.map(|lattice| lattice.spans[X].len()).max().unwrap_or(0)])
                }));
            }
        }
        rows
    }
}

/// `out` has shape (outputs, rows, columns) and holds the cells `spans`.
pub(crate) fn fill(
    plan: &Plan<'_>,
    spans: [Interval; 2],
    mut out: ArrayViewMut3<'_, f64>,
    exec: &Exec<'_>,
) -> Result<(), Cancelled> {
    let mut lattices = vec![Lattice::of_cells(spans)];
    for (index, pass) in plan.method.passes.iter().enumerate() {
        lattices.push(lattices[index].coarser(pass.step.axis, pass.filter.half_width));
    }
    let (outputs, steps) = (out.len_of(Axis(0)), lattices.len());
    out.swap_axes(0, 1);
    let unclaimed = out.rows_mut().into_iter().map(Some).collect();
    let mut storage = Storage { lattices, unclaimed, outputs };

    let coarsest = storage.lattices[steps - 1];
    let mut rows = storage.claim(coarsest.levels[Y], coarsest.spans[Y].start..coarsest.spans[Y].end);
    match plan.method.series {
        Some(series) => sum_by_series(plan, series, coarsest, &mut rows, &exec.step(0, steps))?,
        None => sum_directly(plan, coarsest, &mut rows, &exec.step(0, steps))?,
    }
    for (index, pass) in plan.method.passes.iter().enumerate().rev() {
        let (fine, exec) = (storage.lattices[index], exec.step(steps - 1 - index, steps));
        if pass.step.axis == X {
            refine_along_x(plan, pass, fine, &mut rows, &exec)?;
        } else {
            rows = refine_along_y(plan, pass, fine, rows, &mut storage, &exec)?;
        }
    }
    for (row, target) in rows.iter().zip(storage.unclaimed) {
        if let Some(mut target) = target {
            target.assign(&ArrayView1::from(&row.as_ref()[..spans[X].len()]));
        }
    }
    Ok(())
}

fn sum_directly(
    plan: &Plan<'_>,
    lattice: Lattice,
    rows: &mut [Row<'_>],
    exec: &Exec<'_>,
) -> Result<(), Cancelled> {
    let (outputs, width) = (plan.spline.outputs(), lattice.spans[X].len());
    let cell = |axis: usize, i: usize| (lattice.spans[axis].start + i as i64) << lattice.levels[axis];
    exec.for_each(rows.chunks_mut(outputs).enumerate(), |(j, rows)| {
        let points: Vec<[f64; 2]> =
            (0..width).map(|i| plan.placement.position([cell(X, i), cell(Y, j)])).collect();
        let mut values = Array2::zeros((width, outputs));
        plan.spline
            .expansion()
            .eval_local_into(
                &points,
                values.view_mut(),
                Exec::from(Threads::One).instruction_set(exec.simd()),
            )
            .expect("planning has ruled out overflow");
        for (row, values) in rows.iter_mut().zip(values.columns()) {
            ArrayViewMut1::from(&mut row.as_mut()[..width]).assign(&values);
        }
    })
}

fn sum_by_series(
    plan: &Plan<'_>,
    series: Series,
    lattice: Lattice,
    mut rows: &mut [Row<'_>],
    exec: &Exec<'_>,
) -> Result<(), Cancelled> {
    let bands = lattice.spans[Y].aligned_pieces(series.block[Y]).map(|span| {
        let band;
        (band, rows) = std::mem::take(&mut rows).split_at_mut(span.len() * plan.spline.outputs());
        Band { plan, series, lattice: Lattice { spans: [lattice.spans[X], span], ..lattice }, rows: band }
    });
    exec.for_each(bands, |band| exec.simd().run(band))
}

/// Tasks divide the lattice across the filter, so that no window's margin is computed twice.
fn task_size(across: Interval, exec: &Exec<'_>) -> usize {
    let tasks = if exec.thread_count() > 1 { TASKS_PER_THREAD * exec.thread_count() } else { 1 };
    across.len().div_ceil(tasks).next_multiple_of(NARROWEST_TASK)
}

fn refine_along_x(
    plan: &Plan<'_>,
    pass: &Pass,
    fine: Lattice,
    rows: &mut [Row<'_>],
    exec: &Exec<'_>,
) -> Result<(), Cancelled> {
    let size = task_size(fine.spans[Y], exec);
    exec.for_each(
        fine.spans[Y].pieces(size).zip(rows.chunks_mut(size * plan.spline.outputs())),
        |(across, rows)| {
            exec.simd().run(RefineAlongX { plan, pass, along: fine.spans[X], across, rows });
        },
    )
}

struct RefineAlongX<'a, 'r> {
    plan: &'a Plan<'a>,
    pass: &'a Pass,
    along: Interval,
    across: Interval,
    rows: &'a mut [Row<'r>],
}

impl WithSimd for RefineAlongX<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { plan, pass, along, across, rows } = self;
        let (k, midpoints) = (pass.filter.half_width, along.midpoints());
        let first_column = usize::from(along.start % 2 == 0);
        let (mut known, mut new) = (vec![0.0; along.coarser(k).len()], vec![0.0; midpoints.len()]);
        for row in rows.iter_mut() {
            let (row, len) = (row.as_mut(), known.len());
            known.copy_from_slice(&row[..len]);
            pass.filter.apply(simd, |tap| &known[tap..], None, &mut new);
            let (first, second) =
                if first_column == 1 { (&known[k - 1..], &new[..]) } else { (&new[..], &known[k..]) };
            let (pairs, last) = row[..along.len()].as_chunks_mut();
            for (pair, (&a, &b)) in pairs.iter_mut().zip(first.iter().zip(second)) {
                *pair = [a, b];
            }
            if let [last] = last {
                *last = first[pairs.len()];
            }
        }
        correct(
            simd,
            pass,
            &plan.centres,
            plan.spline.expansion().weights(),
            Region { midpoints, across, rows, first_column },
        );
    }
}

/// It returns the rows of the fine lattice.
fn refine_along_y<'a>(
    plan: &Plan<'_>,
    pass: &Pass,
    fine: Lattice,
    known: Vec<Row<'a>>,
    storage: &mut Storage<'a>,
    exec: &Exec<'_>,
) -> Result<Vec<Row<'a>>, Cancelled> {
    let ([columns, along], outputs) = (fine.spans, storage.outputs);
    let midpoints = along.midpoints();
    let mut new = storage.claim(fine.levels[Y], (midpoints.start..midpoints.end).map(|m| 2 * m + 1));

    let size = task_size(columns, exec);
    let mut strips: Vec<_> =
        columns.pieces(size).map(|across| (across, Vec::with_capacity(new.len()))).collect();
    for row in &mut new {
        strips
            .iter_mut()
            .zip(row.as_mut()[..columns.len()].chunks_mut(size))
            .for_each(|(strip, piece)| strip.1.push(piece));
    }
    exec.for_each(strips.into_iter(), |(across, mut rows)| {
        let offset = (across.start - columns.start) as usize;
        exec.simd().run(RefineAlongY {
            plan,
            pass,
            midpoints,
            across,
            offset,
            known: &known,
            rows: &mut rows,
        });
    })?;

    let margin = pass.filter.half_width - usize::from(along.start % 2 == 0);
    let (mut even, mut odd) = (known.into_iter().skip(margin * outputs), new.into_iter());
    let mut rows = Vec::with_capacity(along.len() * outputs);
    for index in along.start..along.end {
        let source: &mut dyn Iterator<Item = Row<'a>> = if index % 2 == 0 { &mut even } else { &mut odd };
        rows.extend(source.take(outputs));
    }
    Ok(rows)
}

struct RefineAlongY<'a, 'k, 'r> {
    plan: &'a Plan<'a>,
    pass: &'a Pass,
    midpoints: Interval,
    across: Interval,
    /// Of `across` within the known rows.
    offset: usize,
    known: &'a [Row<'k>],
    rows: &'a mut [&'r mut [f64]],
}

impl WithSimd for RefineAlongY<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { plan, pass, midpoints, across, offset, known, rows } = self;
        let outputs = plan.spline.outputs();
        for (index, row) in rows.iter_mut().enumerate() {
            pass.filter.apply(simd, |tap| &known[index + tap * outputs].as_ref()[offset..], None, row);
        }
        correct(
            simd,
            pass,
            &plan.centres,
            plan.spline.expansion().weights(),
            Region { midpoints, across, rows, first_column: 0 },
        );
    }
}
