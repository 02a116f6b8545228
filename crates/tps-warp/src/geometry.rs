//! Points, boxes and matrices in the plane.

use ndarray::ArrayView2;

use crate::error::{Error, MAX_COORDINATE};

pub type Point = [f64; 2];

pub fn point_at(points: ArrayView2<'_, f64>, index: usize) -> Point {
    [points[(index, 0)], points[(index, 1)]]
}

#[inline(always)]
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `a + factor · b`.
#[inline(always)]
pub fn plus_times(a: Point, factor: f64, b: Point) -> Point {
    [a[0] + factor * b[0], a[1] + factor * b[1]]
}

#[inline(always)]
pub fn squared_length([x, y]: Point) -> f64 {
    x * x + y * y
}

pub fn length(vector: Point) -> f64 {
    squared_length(vector).sqrt()
}

/// Row by row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Matrix(pub [[f64; 2]; 2]);

impl Matrix {
    #[inline(always)]
    pub fn from_columns(left: Point, right: Point) -> Self {
        Self([[left[0], right[0]], [left[1], right[1]]])
    }

    #[inline(always)]
    pub fn determinant(self) -> f64 {
        let [[a, b], [c, d]] = self.0;
        a * d - b * c
    }

    /// It is not finite if there is none.
    #[inline(always)]
    pub fn inverse(self) -> Self {
        let ([[a, b], [c, d]], factor) = (self.0, 1.0 / self.determinant());
        Self([[factor * d, -factor * b], [-factor * c, factor * a]])
    }

    #[inline(always)]
    pub fn times(self, [x, y]: Point) -> Point {
        let [[a, b], [c, d]] = self.0;
        [a * x + b * y, c * x + d * y]
    }

    /// The most by which it stretches a vector.
    #[inline(always)]
    pub fn norm(self) -> f64 {
        let [[a, b], [c, d]] = self.0;
        0.5 * (length([a + d, b - c]) + length([a - d, b + c]))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    /// Of no points, it is one that contains and meets nothing.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let (mut min, mut max) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for point in points {
            for axis in 0..2 {
                min[axis] = if point[axis] < min[axis] { point[axis] } else { min[axis] };
                max[axis] = if point[axis] > max[axis] { point[axis] } else { max[axis] };
            }
        }
        Self { min, max }
    }

    /// [`around`](Self::around) for a long list: four boxes grow side by side, so that none waits for the last.
    pub fn around_all(points: &[Point]) -> Self {
        let (groups, rest) = points.as_chunks::<4>();
        let (mut min, mut max) = ([f64::INFINITY; 8], [f64::NEG_INFINITY; 8]);
        for group in groups {
            for (lane, &number) in group.as_flattened().iter().enumerate() {
                min[lane] = if number < min[lane] { number } else { min[lane] };
                max[lane] = if number > max[lane] { number } else { max[lane] };
            }
        }
        let corners = min.as_chunks().0.iter().chain(max.as_chunks().0);
        Self::around(corners.filter(|corner| corner[0].is_finite()).chain(rest).copied())
    }

    /// From `[x_min, y_min, x_max, y_max]`.
    pub fn checked(bounds: [f64; 4]) -> Result<Self, Error> {
        let [x_min, y_min, x_max, y_max] = bounds;
        if x_min < x_max && y_min < y_max && bounds.iter().all(|edge| edge.abs() <= MAX_COORDINATE) {
            Ok(Self { min: [x_min, y_min], max: [x_max, y_max] })
        } else {
            Err(Error::InvalidBounds { bounds })
        }
    }

    pub fn sides(self) -> [f64; 2] {
        minus(self.max, self.min)
    }

    pub fn longer_side(self) -> f64 {
        self.sides()[0].max(self.sides()[1])
    }

    /// The largest size of a coordinate.
    pub fn magnitude(self) -> f64 {
        self.min.iter().chain(&self.max).fold(0.0, |largest, edge| edge.abs().max(largest))
    }

    pub fn padded(self, margin: f64) -> Self {
        Self { min: self.min.map(|edge| edge - margin), max: self.max.map(|edge| edge + margin) }
    }

    /// The upper edges are not part of it.
    #[inline(always)]
    pub fn contains(self, [x, y]: Point) -> bool {
        (x >= self.min[0]) & (x < self.max[0]) & (y >= self.min[1]) & (y < self.max[1])
    }

    pub fn meets(self, other: Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    #[inline(always)]
    pub fn nearest_to(self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis].max(self.min[axis]).min(self.max[axis]))
    }

    /// The point at these shares of the sides.
    pub fn at(self, shares: [f64; 2]) -> Point {
        [0, 1].map(|axis| self.min[axis] * (1.0 - shares[axis]) + self.max[axis] * shares[axis])
    }

    /// The ends of `pieces` equal pieces of each side.
    pub fn outline(self, pieces: usize) -> impl Iterator<Item = Point> {
        let shares = (0..pieces).map(move |piece| piece as f64 / pieces as f64);
        shares.flat_map(move |t| [[t, 0.0], [1.0, t], [1.0 - t, 1.0], [0.0, 1.0 - t]].map(|at| self.at(at)))
    }
}
