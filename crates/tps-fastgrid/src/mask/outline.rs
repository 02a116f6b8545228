//! The border of a mesh's triangles, as a polygon in the map's coordinates.

use super::mesh::Mesh;
use super::polygons::{Edge, Polygons};
use super::row::Row;
use super::space::{Space, Vector, between};

/// Over so many degrees of longitude, a great circle is within 2 m of a straight line.
const STEP: f64 = 0.1;
/// At a pole the longitude jumps, however short the step.
const MOST_HALVINGS: u32 = 30;
const PAST_THE_POLE: f64 = 100.0;

/// Nothing if no triangle is left.
pub fn outline(mesh: &Mesh) -> Option<Polygons> {
    let [x, y] = mesh.inner_place()?;
    let border = mesh.border().map(|edge| mesh.ends(edge).map(|vertex| mesh.vertices[vertex]));
    if mesh.space == Space::Plane {
        return Some(Polygons::new(vec![border.map(|ends| ends.map(|end| mesh.space.place(end))).collect()]));
    }
    let mut edges = Vec::new();
    border.for_each(|ends| trace(ends, MOST_HALVINGS, &mut edges));
    // A ring on the sphere has two sides, and these edges may enclose the other.
    let (polygon, mut kept) = (Polygons::new(vec![edges.clone()]), [false]);
    polygon.mark(&mut Row { xs: &[x], y, is_periodic: true, kept: &mut kept });
    if !kept[0] {
        edges.extend(seam(PAST_THE_POLE));
    }
    Some(Polygons::new(vec![edges]))
}

/// Follows a great circle. Where it crosses 180°, both ends are closed along that meridian.
fn trace([from, to]: [Vector; 2], halvings: u32, edges: &mut Vec<Edge>) {
    let [a, b] = [from, to].map(|end| Space::Sphere.place(end));
    let apart = (b[0] - a[0]).abs();
    if apart.min(360.0 - apart) > STEP && halvings > 0 {
        let middle = between(from, to, 0.5);
        trace([from, middle], halvings - 1, edges);
        trace([middle, to], halvings - 1, edges);
    } else if apart > 180.0 {
        let share = (180.0 - a[0].abs()) / (360.0 - apart).max(f64::MIN_POSITIVE);
        let y = a[1] + share.min(1.0) * (b[1] - a[1]);
        edges.extend([a, b].map(|end| [end, [180_f64.copysign(end[0]), y]]));
        edges.extend(seam(y));
    } else {
        edges.push([a, b]);
    }
}

/// Both sides of the map of the world, from the south up to `y`.
fn seam(y: f64) -> [Edge; 2] {
    [-180.0, 180.0].map(|x| [[x, -PAST_THE_POLE], [x, y]])
}
