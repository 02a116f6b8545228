//! Rows that are nearly at one place are one station.

use ndarray::{Array2, ArrayView2, Axis};
use spline_core::kd_tree::KdTree;
use spline_core::{Cancelled, Exec};

use super::statistics::quantile;
use crate::input::{Extent, Sweep};

/// As a share of the extent, as for a plain spline.
const SAME_PLACE: f64 = 1e-9;
/// A station is no wider than this share of the spacing that evenly spread points would have.
const WIDEST_STATION: f64 = 0.01;
/// Other rows keep this many times its width away. So a densely sampled line stays a line.
const ISOLATION: f64 = 10.0;
/// Fewer clusters than this are separate surveys, not stations.
const LEAST_STATIONS: usize = 8;
/// Fewer repeats say too little about their scatter.
const LEAST_REPEATS: usize = 10;

/// Observations, with a row for each.
#[derive(Clone, Debug)]
pub(super) struct Survey {
    /// In standard layout.
    pub places: Array2<f64>,
    /// The covariates, and last the value.
    pub columns: Array2<f64>,
    pub weights: Vec<f64>,
}

pub(super) fn rows_of(places: &Array2<f64>) -> impl ExactSizeIterator<Item = &[f64]> {
    places.as_slice().expect("built in standard layout").chunks_exact(places.ncols())
}

pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Some of the rows, in standard layout.
pub(super) fn select(table: ArrayView2<'_, f64>, rows: &[usize]) -> Array2<f64> {
    Array2::from_shape_fn((rows.len(), table.ncols()), |(row, column)| table[(rows[row], column)])
}

/// The longest side of the places' box.
pub(super) fn extent(places: &Array2<f64>) -> f64 {
    places.columns().into_iter().map(|axis| Extent::of(axis).width()).fold(0.0, f64::max)
}

impl Survey {
    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn place(&self, index: usize) -> &[f64] {
        let dimensions = self.places.ncols();
        &self.places.as_slice().expect("built in standard layout")[index * dimensions..][..dimensions]
    }

    pub fn value(&self, index: usize) -> f64 {
        self.columns[(index, self.columns.ncols() - 1)]
    }
}

/// Which rows belong together. Stations are numbered in the order of their first rows.
pub(super) struct Stations {
    pub of_row: Vec<usize>,
    pub first_rows: Vec<usize>,
}

impl Stations {
    /// Rows with one label are one station. Labels are small numbers.
    pub fn from_labels(labels: &[usize]) -> Self {
        let (mut numbers, mut first_rows) =
            (vec![None; labels.iter().max().map_or(0, |max| max + 1)], Vec::new());
        let number = |(row, &label): (usize, &usize)| {
            *numbers[label].get_or_insert_with(|| {
                first_rows.push(row);
                first_rows.len() - 1
            })
        };
        Self { of_row: labels.iter().enumerate().map(number).collect(), first_rows }
    }

    /// Only rows that coincide.
    pub fn exact(places: &Array2<f64>) -> Self {
        Self::from_labels(&leaders(places, SAME_PLACE * extent(places)))
    }

    /// Also tight, isolated clusters. It reports no progress, but can be stopped between its searches.
    pub fn near(places: &Array2<f64>, exec: &Exec<'_>) -> Result<Self, Cancelled> {
        let exact = Self::exact(places);
        exec.report(0.0)?;
        let distinct = select(places.view(), &exact.first_rows);
        let spacing = extent(places) / (exact.len() as f64).powf(1.0 / places.ncols() as f64);
        let leaders = leaders(&distinct, WIDEST_STATION * spacing);
        exec.report(0.0)?;
        if leaders.iter().enumerate().all(|(own, &leader)| own == leader) {
            return Ok(exact);
        }
        let tree = KdTree::new(rows_of(&distinct).collect());
        exec.report(0.0)?;
        let (points, mut clusters) = (tree.points(), vec![(0_usize, 0.0_f64); exact.len()]);
        for (member, &leader) in leaders.iter().enumerate() {
            let (count, square) = clusters[leader];
            clusters[leader] = (count + 1, square.max(squared_distance(points[member], points[leader])));
        }
        let is_station = |(leader, &(count, square)): (usize, &(usize, f64))| {
            count > 1 && tree.within(&points[leader], ISOLATION * square.sqrt()).len() == count
        };
        let is_station: Vec<bool> = clusters.iter().enumerate().map(is_station).collect();
        let label = |&own: &usize| if is_station[leaders[own]] { leaders[own] } else { own };
        let near = Self::from_labels(&exact.of_row.iter().map(label).collect::<Vec<_>>());
        Ok(if near.len() >= LEAST_STATIONS { near } else { exact })
    }

    pub fn len(&self) -> usize {
        self.first_rows.len()
    }

    pub fn counts(&self) -> Vec<f64> {
        let mut counts = vec![0.0; self.len()];
        self.of_row.iter().for_each(|&station| counts[station] += 1.0);
        counts
    }

    /// The stations' weighted means, and their summed weights.
    pub fn merge(&self, rows: &Survey) -> Survey {
        let mut weights = vec![0.0; self.len()];
        self.of_row.iter().zip(&rows.weights).for_each(|(&station, weight)| weights[station] += weight);
        // From the first row, so that equal rows give exactly their value.
        let means = |table: &Array2<f64>| {
            let mut means = select(table.view(), &self.first_rows);
            for (row, &station) in self.of_row.iter().enumerate() {
                let (first, share) = (self.first_rows[station], rows.weights[row] / weights[station]);
                for column in 0..table.len_of(Axis(1)) {
                    means[(station, column)] += share * (table[(row, column)] - table[(first, column)]);
                }
            }
            means
        };
        Survey { places: means(&rows.places), columns: means(&rows.columns), weights }
    }

    /// The variance of a row of weight one about its station's true value, if there are enough repeats to tell.
    /// It is the median of the stations' own, so that a few that clash do not speak for all.
    pub fn repeatability(&self, rows: &Survey, merged: &Survey) -> Option<f64> {
        let mut squares = vec![0.0; self.len()];
        for (row, &station) in self.of_row.iter().enumerate() {
            squares[station] += rows.weights[row] * (rows.value(row) - merged.value(station)).powi(2);
        }
        let repeated = squares.into_iter().zip(self.counts()).filter(|&(_, count)| count > 1.0);
        // Wilson and Hilferty's median of χ².
        let median_of_squares = |freedom: f64| freedom * (1.0 - 2.0 / (9.0 * freedom)).powi(3);
        let variances = repeated.map(|(square, count)| square / median_of_squares(count - 1.0));
        (rows.len() >= self.len() + LEAST_REPEATS).then(|| quantile(variances, 0.5))
    }
}

/// For each place, one within `radius` that stands for it.
fn leaders(places: &Array2<f64>, radius: f64) -> Vec<usize> {
    let (axes, points) = (places.t().to_owned(), rows_of(places).collect::<Vec<_>>());
    Sweep::new(&axes)
        .groups(&vec![radius; axes.nrows()], |a, b| squared_distance(points[a], points[b]) <= radius * radius)
}
