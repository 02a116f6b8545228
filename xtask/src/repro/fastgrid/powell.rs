//! Powell's method as the paper's Section 2 gives it, on the same vector arithmetic as ours.

use std::ops::Range;

use anyhow::{Result, ensure};
use ndarray::{Array2, s};
use spline_core::simd::{InstructionSet, Simd, WithSimd};
use spline_core::sweep;
use tps::{Expansion, Threads, Tps};
use tps_fastgrid::Grid;

/// How far a stencil reaches.
const REACH: usize = 3;
/// Points beyond each edge of a lattice: what two stencils in turn use up, so every level keeps it.
const MARGIN: usize = 2 * REACH;
const COARSEST_POINTS: usize = 40;

/// Weights, and the offsets that have them. The first is exact for biharmonic polynomials up to degree 5.
/// The second is the first turned by 45°, and stands in for the paper's Figure 1b.
type Stencil = [(f64, &'static [(isize, isize)]); 3];
const AT_CELL_MIDDLE: Stencil = [
    (39.0 / 128.0, &[(-1, -1), (-1, 1), (1, -1), (1, 1)]),
    (-3.0 / 128.0, &[(-3, -1), (-3, 1), (3, -1), (3, 1), (-1, -3), (-1, 3), (1, -3), (1, 3)]),
    (-1.0 / 128.0, &[(-3, -3), (-3, 3), (3, -3), (3, 3)]),
];
const AT_EDGE_MIDDLE: Stencil = [
    (39.0 / 128.0, &[(-1, 0), (1, 0), (0, -1), (0, 1)]),
    (-3.0 / 128.0, &[(-2, -1), (-2, 1), (2, -1), (2, 1), (-1, -2), (-1, 2), (1, -2), (1, 2)]),
    (-1.0 / 128.0, &[(-3, 0), (3, 0), (0, -3), (0, 3)]),
];

/// A square lattice in the spline's local coordinates.
struct Lattice<'a> {
    expansion: &'a Expansion,
    /// Of the columns, then of the rows.
    positions: [Vec<f64>; 2],
    step: [f64; 2],
}

impl<'a> Lattice<'a> {
    fn new(expansion: &'a Expansion, grid: Grid, spacing: usize, margin: usize, len: usize) -> Self {
        let step = [0, 1].map(|axis| spacing as f64 * grid.cell()[axis] / expansion.scale()[axis]);
        let first =
            [0, 1].map(|axis| (grid.centre(0, 0)[axis] - expansion.origin()[axis]) / expansion.scale()[axis]);
        let positions = [0, 1]
            .map(|axis| (0..len).map(|i| first[axis] + (i as f64 - margin as f64) * step[axis]).collect());
        Self { expansion, positions, step }
    }

    /// The columns and rows less than `radius` steps from a centre, widened by `extra` points.
    fn neighbourhood(&self, centre: usize, radius: f64, extra: isize) -> [Range<usize>; 2] {
        [0, 1].map(|axis| {
            let at = (self.expansion.centres()[(centre, axis)] - self.positions[axis][0]) / self.step[axis];
            let clip = |index: f64| (index as usize).min(self.positions[axis].len());
            let start = clip((at - radius).floor() + 1.0 - extra as f64);
            start..clip((at + radius).ceil() + extra as f64).max(start)
        })
    }

    /// Adds `sign` times each term on its neighbourhood, less the part within `hole` steps.
    fn add_terms(&self, values: &mut Array2<f64>, sign: f64, radius: f64, hole: f64) {
        for (centre, (position, weight)) in
            self.expansion.centres().outer_iter().zip(self.expansion.weights()).enumerate()
        {
            for (row, columns) in
                ring(self.neighbourhood(centre, radius, 0), self.neighbourhood(centre, hole, 0))
            {
                let out =
                    values.slice_mut(s![row, columns.clone()]).into_slice().expect("rows are contiguous");
                let dy = self.positions[1][row] - position[1];
                InstructionSet::best().run(AddTerm {
                    xs: &self.positions[0][columns],
                    x: position[0],
                    dy,
                    weight: sign * weight,
                    out,
                });
            }
        }
    }

    /// Adds the whole spline at `points`, given as (row, column).
    fn add_spline(&self, values: &mut Array2<f64>, points: &[(usize, usize)]) -> Result<()> {
        let positions: Vec<[f64; 2]> =
            points.iter().map(|&(row, column)| [self.positions[0][column], self.positions[1][row]]).collect();
        let mut exact = Array2::zeros((points.len(), 1));
        self.expansion.eval_local_into(&positions, exact.view_mut(), Threads::One)?;
        points.iter().zip(exact).for_each(|(&point, value)| values[point] += value);
        Ok(())
    }
}

/// The stretches of rows that lie in `outer` and not in `inner`.
fn ring(
    [columns, rows]: [Range<usize>; 2],
    [hole, hole_rows]: [Range<usize>; 2],
) -> impl Iterator<Item = (usize, Range<usize>)> {
    rows.flat_map(move |row| {
        let has_hole = hole_rows.contains(&row) && !hole.is_empty();
        let gap = if has_hole { hole.clone() } else { columns.end..columns.end };
        [(row, columns.start..gap.start), (row, gap.end..columns.end)]
            .into_iter()
            .filter(|stretch| !stretch.1.is_empty())
    })
}

struct AddTerm<'a> {
    xs: &'a [f64],
    x: f64,
    dy: f64,
    weight: f64,
    out: &'a mut [f64],
}

impl WithSimd for AddTerm<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        sweep!(simd, self.xs.len(), |span| {
            let dx = span.load(self.xs) - self.x;
            let square = dx.mul_add(dx, span.splat(self.dy * self.dy));
            span.store(square.ln().mul_add(square * (0.5 * self.weight), span.load(self.out)), self.out)
        });
    }
}

/// Fills the points that `first_column` picks in each row, except those that are `known`.
#[inline(always)]
fn subtabulate(
    values: &mut Array2<f64>,
    known: &[bool],
    stencil: Stencil,
    border: usize,
    first_column: impl Fn(usize) -> Option<usize>,
) {
    let len = values.nrows();
    let values = values.as_slice_mut().expect("rows are contiguous");
    for (row, first) in (border..len - border).filter_map(|row| Some((row, first_column(row)?))) {
        for column in (first..len - border).step_by(2).filter(|&column| !known[row * len + column]) {
            let at = |&(down, right): &(isize, isize)| {
                values[(row * len + column).wrapping_add_signed(down * len as isize + right)]
            };
            values[row * len + column] =
                stencil.iter().map(|(weight, offsets)| weight * offsets.iter().map(at).sum::<f64>()).sum();
        }
    }
}

/// The spline's first output on a square grid of square cells.
pub fn tabulate(spline: &Tps, grid: Grid, radius: f64) -> Result<Array2<f64>> {
    ensure!(
        grid.width() == grid.height() && spline.outputs() == 1,
        "Powell's method takes one output on a square grid"
    );
    let expansion = spline.expansion();
    let mut spacing = grid.width().div_ceil(COARSEST_POINTS).next_power_of_two();
    let len = (grid.width() - 1).div_ceil(spacing) + 1 + 2 * MARGIN;

    // Step 1.
    let mut lattice = Lattice::new(expansion, grid, spacing, MARGIN, len);
    let mut values = Array2::zeros((len, len));
    lattice.add_spline(&mut values, &ndarray::indices((len, len)).into_iter().collect::<Vec<_>>())?;
    lattice.add_terms(&mut values, -1.0, 0.5 * radius, 0.0);

    while spacing > 1 {
        spacing /= 2;
        let len = 2 * values.nrows() - 1;
        let wide = Lattice::new(expansion, grid, spacing, 2 * MARGIN, len);
        let mut fine = Array2::zeros((len, len));

        // Step 2c comes first, since the second stencil reads its results.
        let (mut on_edge, mut edge_points) = (vec![false; len * len], Vec::new());
        for centre in 0..expansion.centres().nrows() {
            let [outer, inner] =
                [REACH as isize, -(REACH as isize)].map(|extra| wide.neighbourhood(centre, radius, extra));
            for (row, columns) in ring(outer, inner) {
                let is_new = |&column: &usize| {
                    (row | column) % 2 == 1 && !std::mem::replace(&mut on_edge[row * len + column], true)
                };
                edge_points.extend(columns.filter(is_new).map(|column| (row, column)));
            }
        }
        wide.add_terms(&mut fine, -1.0, radius, 0.0);
        wide.add_spline(&mut fine, &edge_points)?;

        // Step 2b.
        fine.slice_mut(s![..;2, ..;2]).assign(&values);
        subtabulate(&mut fine, &on_edge, AT_CELL_MIDDLE, REACH, |row| (row % 2 == 1).then_some(REACH));
        subtabulate(&mut fine, &on_edge, AT_EDGE_MIDDLE, MARGIN, |row| Some(MARGIN + 1 - row % 2));
        values = fine.slice_move(s![MARGIN..len - MARGIN, MARGIN..len - MARGIN]);

        // Step 2d.
        lattice = Lattice::new(expansion, grid, spacing, MARGIN, values.nrows());
        lattice.add_terms(&mut values, 1.0, radius, 0.5 * radius);
    }

    // Step 3.
    lattice.add_terms(&mut values, 1.0, 0.5 * radius, 0.0);
    Ok(values.slice_move(s![MARGIN..MARGIN + grid.height(), MARGIN..MARGIN + grid.width()]))
}
