//! What lies in or on any of some polygons.

use spline_core::curve::extent;

use super::row::Row;

/// Edges that follow each other are close, so a row skips most runs of this many.
const RUN: usize = 64;

pub type Edge = [[f64; 2]; 2];

pub struct Polygons {
    /// Each with the number of its polygon.
    edges: Vec<(usize, Edge)>,
    /// The range of y in each run.
    runs: Vec<[f64; 2]>,
    /// How far rounding may move a cell off an edge.
    slack: f64,
}

impl Polygons {
    /// Each polygon is the edges of its rings, in any order and direction. A ring within a ring is a hole.
    pub fn new(polygons: Vec<Vec<Edge>>) -> Self {
        let numbered =
            |(number, edges): (usize, Vec<Edge>)| edges.into_iter().map(move |edge| (number, edge));
        let edges: Vec<_> = polygons.into_iter().enumerate().flat_map(numbered).collect();
        let runs = edges.chunks(RUN).map(|run| range(run, 1)).collect();
        let largest =
            [0, 1].into_iter().flat_map(|axis| range(&edges, axis)).map(f64::abs).fold(0.0, f64::max);
        Self { edges, runs, slack: 1e-13 * largest }
    }

    /// `[x_min, y_min, x_max, y_max]`.
    pub fn bounds(&self) -> [f64; 4] {
        let [x, y] = [0, 1].map(|axis| range(&self.edges, axis));
        [x[0], y[0], x[1], y[1]]
    }

    pub fn mark(&self, row: &mut Row<'_>) {
        for y in [row.y - self.slack, row.y + self.slack] {
            let runs = self.edges.chunks(RUN).zip(&self.runs).filter(|(_, ys)| ys[0] <= y && y <= ys[1]);
            let mut crossings: Vec<(usize, f64)> = (runs.flat_map(|(run, _)| run))
                .filter(|(_, [a, b])| (a[1] <= y) != (b[1] <= y))
                .map(|&(polygon, [a, b])| (polygon, a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])))
                .collect();
            crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            for [(_, from), (_, to)] in crossings.as_chunks().0 {
                row.keep(from - self.slack, to + self.slack);
            }
        }
    }
}

fn range(edges: &[(usize, Edge)], axis: usize) -> [f64; 2] {
    extent(edges.iter().flat_map(|(_, ends)| ends).map(|end| end[axis]))
}
