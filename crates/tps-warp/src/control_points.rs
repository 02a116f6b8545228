//! The control points, checked and arranged for searches. Fitting and loading both pass through here.

use ndarray::ArrayView2;
use spline_core::count::expect_count;
use spline_core::kd_tree::KdTree;

use crate::error::{Error, Side, check_points};
use crate::geometry::{Matrix, Point, Rect, length, minus, plus_times, point_at};

/// As a share of the points' extent. It covers all that `tps` merges.
const SAME_PLACE: f64 = 4e-9;
/// Points are on a line if their spread across it is below this share of that along it.
const THINNEST: f64 = 1e-6;

pub struct ControlPoints {
    pub sources: PointSet,
    pub targets: PointSet,
    pub resolution: f64,
    pub is_mirrored: bool,
    /// Each is an [`Error::Clash`].
    pub clashes: Vec<Error>,
}

/// The control points' positions on one side.
#[derive(Clone, Debug)]
pub struct PointSet {
    tree: KdTree<Point>,
    pub bounds: Rect,
}

impl ControlPoints {
    /// A map that `is_smoothed` can pass between points that clash.
    pub fn new(
        sources: ArrayView2<'_, f64>,
        targets: ArrayView2<'_, f64>,
        is_smoothed: bool,
    ) -> Result<Self, Error> {
        expect_count("targets", sources.nrows(), targets.nrows())?;
        let (sources, targets) =
            (PointSet::new(Side::Source, sources)?, PointSet::new(Side::Target, targets)?);
        let (found, mut clashes) = count_distinct(Side::Source, &sources, &targets);
        clashes.extend(count_distinct(Side::Target, &targets, &sources).1);
        if let Some(clash) = clashes.first().filter(|_| !is_smoothed) {
            return Err(clash.clone());
        }
        if found < 3 {
            return Err(Error::TooFewPoints { found });
        }
        let source_spread = spread(Side::Source, &sources)?;
        let resolution = spread(Side::Target, &targets)? / source_spread;
        let is_mirrored = covariance(&targets, &sources).determinant() < 0.0;
        Ok(Self { sources, targets, resolution, is_mirrored, clashes })
    }
}

impl PointSet {
    fn new(side: Side, points: ArrayView2<'_, f64>) -> Result<Self, Error> {
        check_points(side, points)?;
        let points: Vec<Point> = (0..points.nrows()).map(|row| point_at(points, row)).collect();
        Ok(Self { bounds: Rect::around(points.iter().copied()), tree: KdTree::new(points) })
    }

    pub fn points(&self) -> &[Point] {
        self.tree.points()
    }

    /// The indices of up to `count` points, the nearest first.
    pub fn nearest(&self, place: Point, count: usize) -> impl Iterator<Item = usize> + use<> {
        self.tree.nearest(&place, count).into_iter().map(|(_, index)| index)
    }
}

pub fn is_smoothed(spline: &tps::Tps) -> bool {
    spline.summaries().iter().any(|summary| summary.lambda > 0.0)
}

fn same_place(points: &PointSet) -> f64 {
    SAME_PLACE * points.bounds.longer_side() + 4.0 * f64::EPSILON * points.bounds.magnitude()
}

/// With the clashes: points that coincide on this `side`, but not on the `other`.
fn count_distinct(side: Side, points: &PointSet, other: &PointSet) -> (usize, Vec<Error>) {
    let (mut is_repeat, mut distinct, mut clashes) = (vec![false; points.points().len()], 0, Vec::new());
    let (near, near_on_other) = (same_place(points), same_place(other));
    for (first, &point) in points.points().iter().enumerate() {
        if is_repeat[first] {
            continue;
        }
        distinct += 1;
        let repeats =
            points.tree.within(&point, near).into_iter().inspect(|&repeat| is_repeat[repeat] = true);
        let differs =
            |repeat: &usize| length(minus(other.points()[*repeat], other.points()[first])) > near_on_other;
        let mut differing: Vec<usize> = repeats.filter(differs).collect();
        differing.sort_unstable();
        let clash =
            |repeat: usize| Error::Clash { side, first: first.min(repeat), second: first.max(repeat) };
        clashes.extend(differing.into_iter().map(clash));
    }
    (distinct, clashes)
}

/// The geometric mean of the standard deviations along the principal axes.
fn spread(side: Side, points: &PointSet) -> Result<f64, Error> {
    let covariance = covariance(points, points);
    let area = covariance.determinant().sqrt();
    if area > THINNEST * covariance.norm() {
        Ok(points.bounds.longer_side() * area.sqrt())
    } else {
        Err(Error::Collinear { side })
    }
}

/// With each side's extent as its unit.
fn covariance(rows: &PointSet, columns: &PointSet) -> Matrix {
    let share = 1.0 / rows.points().len() as f64;
    let centred = |PointSet { tree, bounds }: &PointSet| {
        let local =
            || tree.points().iter().map(|&point| minus(point, bounds.min).map(|x| x / bounds.longer_side()));
        let mean = local().fold([0.0; 2], |sum: Point, point| plus_times(sum, share, point));
        local().map(|point| minus(point, mean)).collect::<Vec<Point>>()
    };
    let add = |sum: Matrix, (row, column): (Point, Point)| {
        Matrix([0, 1].map(|axis| plus_times(sum.0[axis], share * row[axis], column)))
    };
    centred(rows).into_iter().zip(centred(columns)).fold(Matrix::default(), add)
}
