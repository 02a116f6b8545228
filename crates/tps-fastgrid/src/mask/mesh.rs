//! A Delaunay triangulation in the plane or on the sphere, from which triangles can be taken away.

use std::collections::HashMap;

use delaunator::{EMPTY, Point, next_halfedge, triangulate};

use super::space::{Space, Vector, between, cross, dot, minus, norm};

/// Edges have a direction, and triangle t has the edges 3t, 3t + 1 and 3t + 2.
pub struct Mesh {
    pub space: Space,
    pub vertices: Vec<Vector>,
    /// Each edge's first vertex.
    pub starts: Vec<usize>,
    /// The same edge in the next triangle, if there is one.
    twins: Vec<usize>,
    /// For each triangle. At first, those of the convex hull.
    pub kept: Vec<bool>,
}

impl Mesh {
    /// The vertices are all different.
    pub fn new(space: Space, vertices: Vec<Vector>) -> Self {
        let chart = match (space, vertices.split_last()) {
            (Space::Sphere, Some((&pole, others))) => stereographic(pole, others),
            _ => vertices.iter().map(|&[x, y, _]| Point { x, y }).collect(),
        };
        let flat = triangulate(&chart);
        let kept = vec![true; flat.len()];
        let mut mesh = Self { space, vertices, starts: flat.triangles, twins: flat.halfedges, kept };
        if space == Space::Sphere {
            mesh.close();
            // Data within a hemisphere also have triangles across their back.
            mesh.kept =
                (0..mesh.starts.len() / 3).map(|triangle| mesh.cosine_of_radius(triangle) > 0.0).collect();
        }
        mesh
    }

    /// Joins the edge of the chart to the last vertex, which it has at infinity.
    fn close(&mut self) {
        let rim: Vec<usize> = (0..self.twins.len()).filter(|&edge| self.twins[edge] == EMPTY).collect();
        let first = self.starts.len();
        let mut from_pole = HashMap::new();
        for &edge in &rim {
            let ([from, to], new) = (self.ends(edge), self.starts.len());
            self.starts.extend([to, from, self.vertices.len() - 1]);
            self.twins.extend([edge, EMPTY, EMPTY]);
            self.twins[edge] = new;
            from_pole.insert(to, new + 2);
        }
        for to_pole in (first + 1..self.starts.len()).step_by(3) {
            if let Some(&twin) = from_pole.get(&self.starts[to_pole]) {
                (self.twins[to_pole], self.twins[twin]) = (twin, to_pole);
            }
        }
    }

    pub fn ends(&self, edge: usize) -> [usize; 2] {
        [self.starts[edge], self.starts[next_halfedge(edge)]]
    }

    pub fn length(&self, edge: usize) -> f64 {
        let [from, to] = self.ends(edge).map(|vertex| self.vertices[vertex]);
        norm(minus(from, to))
    }

    pub fn twin(&self, edge: usize) -> Option<usize> {
        Some(self.twins[edge]).filter(|&twin| twin != EMPTY)
    }

    /// The edges that have a kept triangle on their own side only.
    pub fn border(&self) -> impl Iterator<Item = usize> {
        let is_open = |edge: usize| self.twin(edge).is_none_or(|twin| !self.kept[twin / 3]);
        (0..self.starts.len()).filter(move |&edge| self.kept[edge / 3] && is_open(edge))
    }

    /// The most kept triangles that hang together by their edges.
    pub fn largest_piece(&self) -> usize {
        let (mut is_new, mut largest) = (self.kept.clone(), 0);
        for first in 0..is_new.len() {
            let (mut next, mut count) = (vec![first], 0);
            while let Some(triangle) = next.pop() {
                if std::mem::take(&mut is_new[triangle]) {
                    count += 1;
                    next.extend(
                        (0..3).filter_map(|side| self.twin(3 * triangle + side)).map(|twin| twin / 3),
                    );
                }
            }
            largest = largest.max(count);
        }
        largest
    }

    /// Its longest edge, which between flight lines is their distance.
    pub fn width(&self, triangle: usize) -> f64 {
        (0..3).map(|side| self.length(3 * triangle + side)).fold(0.0, f64::max)
    }

    pub fn area(&self, triangle: usize) -> f64 {
        0.5 * norm(self.normal(triangle))
    }

    fn corners(&self, triangle: usize) -> [Vector; 3] {
        [0, 1, 2].map(|corner| self.vertices[self.starts[3 * triangle + corner]])
    }

    /// Twice as long as the area. On the sphere it points to the centre of the triangle's empty circle.
    fn normal(&self, triangle: usize) -> Vector {
        let [a, b, c] = self.corners(triangle);
        cross(minus(b, a), minus(c, a))
    }

    /// Of the empty circle through a triangle's corners, on the sphere.
    pub fn cosine_of_radius(&self, triangle: usize) -> f64 {
        let normal = self.normal(triangle);
        dot(normal, self.corners(triangle)[0]) / norm(normal)
    }

    /// The middle of the largest kept triangle.
    pub fn inner_place(&self) -> Option<[f64; 2]> {
        let kept = (0..self.kept.len()).filter(|&triangle| self.kept[triangle]);
        let [a, b, c] = self.corners(kept.max_by(|&a, &b| self.area(a).total_cmp(&self.area(b)))?);
        Some(self.space.place(between(between(a, b, 0.5), c, 1.0 / 3.0)))
    }
}

/// The projection from `pole` keeps circles, and so the triangulation. Seen from outside the sphere it is a mirror
/// image, so that triangles, which run clockwise in the chart, run anticlockwise there.
fn stereographic(pole: Vector, others: &[Vector]) -> Vec<Point> {
    let across = cross(pole, if pole[2].abs() < 0.5 { [0.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0] });
    let up = cross(pole, across);
    let project = |&vertex: &Vector| {
        let offset = minus(vertex, pole);
        let [x, y] = [across, up].map(|axis| dot(offset, axis) / dot(offset, offset));
        Point { x, y }
    };
    others.iter().map(project).collect()
}
