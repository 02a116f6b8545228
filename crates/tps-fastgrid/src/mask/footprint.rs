//! The ground that data cover: their convex hull, or what is left of it when bays are opened from outside.
//!
//! The second is a χ-shape (Duckham and others, 2008), with a limit on its edges that follows the data's spacing.

use std::collections::BinaryHeap;

use delaunator::{next_halfedge, prev_halfedge};

use super::mesh::Mesh;
use super::space::{Space, Vector, between, minus, norm};

/// A bay opens if its mouth is wider than this many usual triangles, or than as many of those at its ends.
const MOUTH_IN_SPACINGS: f64 = 3.0;
/// An edge must be this much longer still to cut the map in two, or a station off it.
const TO_CUT: f64 = 1.5;
/// These three are shares of the data's size. Smaller bays would only fray the edge of dense data.
const LEAST_MOUTH: f64 = 0.1;
const MARGINS: [f64; 2] = [0.01, 0.05];
/// Closer points count as one, so that repeated visits do not pass for dense data. The least margin covers them.
const GRAIN: f64 = 0.005;
/// So few stations that are far from their neighbours are strays. More are a sparse part of the network.
const MOST_STRAYS: f64 = 5.0;
/// A strip that is more times as long as wide is a line, and no corridor.
const THINNEST: f64 = 150.0;
/// The share of the triangles in the largest piece. Two or three islands stay apart.
const LEAST_PIECE: f64 = 0.3;
/// On the sphere every gap is surrounded. One whose radius is over 45° is the outside.
const OUTSIDE_COSINE: f64 = std::f64::consts::FRAC_1_SQRT_2;

pub struct Footprint {
    pub mesh: Mesh,
    /// How far the map reaches past the triangles, and round the loners, as a chord.
    pub margin: f64,
    /// The vertices that have no triangle left.
    pub loners: Vec<Vector>,
    /// Those loners that are further from the others than the data are wide.
    strays: Vec<Vector>,
}

impl Footprint {
    pub fn hull(space: Space, places: &[[f64; 2]]) -> Self {
        let (vertices, _) = thinned(space, places, 1e-9);
        Self { mesh: Mesh::new(space, vertices), margin: 0.0, loners: Vec::new(), strays: Vec::new() }
    }

    pub fn auto(space: Space, places: &[[f64; 2]]) -> Self {
        let (vertices, size) = thinned(space, places, GRAIN);
        let mut mesh = Mesh::new(space, vertices);
        let whole = mesh.kept.clone();
        let inner = || (0..whole.len()).filter(|&triangle| whole[triangle]);
        let mut usual = quantile(inner().map(|triangle| mesh.width(triangle)), 0.5);
        open_bays(&mut mesh, |_| usual, 0.0);
        if falls_apart(&mesh) {
            // Most triangles are within the lines or clusters, but most of the area is between them.
            let mut gaps: Vec<_> =
                inner().map(|triangle| (mesh.width(triangle), mesh.area(triangle))).collect();
            gaps.retain(|gap| gap.0 <= size);
            usual = weighted_median(gaps).max(usual);
        }
        mesh.kept.clone_from(&whole);
        let spacings = spacings(&mesh);
        open_bays(&mut mesh, |vertex| spacings[vertex].max(usual), LEAST_MOUTH * size);

        let mut is_alone = vec![true; mesh.vertices.len()];
        let mut nearest = vec![f64::INFINITY; mesh.vertices.len()];
        for edge in 0..mesh.starts.len() {
            for vertex in mesh.ends(edge) {
                is_alone[vertex] &= !mesh.kept[edge / 3];
                nearest[vertex] = nearest[vertex].min(mesh.length(edge));
            }
        }
        let loners = |least: f64| {
            let all = (0..is_alone.len()).filter(|&vertex| is_alone[vertex] && nearest[vertex] > least);
            all.map(|vertex| mesh.vertices[vertex]).collect()
        };
        let margin = usual.min(MARGINS[1] * size).max(MARGINS[0] * size);
        Self { margin, loners: loners(0.0), strays: loners(size), mesh }
    }

    /// Places on the border and at the loners, so close that discs of the margin round them have a smooth outline.
    pub fn beads(&self) -> Vec<[f64; 2]> {
        const MOST_ON_AN_EDGE: f64 = 4096.0;
        let along = |edge: usize| {
            let [from, to] = self.mesh.ends(edge).map(|vertex| self.mesh.vertices[vertex]);
            let count = (8.0 * self.mesh.length(edge) / self.margin).ceil().min(MOST_ON_AN_EDGE);
            (0..count as usize).map(move |bead| between(from, to, bead as f64 / count))
        };
        let all = self.mesh.border().flat_map(along).chain(self.loners.iter().copied());
        all.map(|bead| self.mesh.space.place(bead)).collect()
    }

    pub fn is_stray(&self, place: [f64; 2]) -> bool {
        self.strays.iter().any(|&stray| norm(minus(stray, self.mesh.space.vector(place))) <= self.margin)
    }
}

/// For each vertex, the width of its smallest triangle. Strays get that of the sparsest other vertex.
fn spacings(mesh: &Mesh) -> Vec<f64> {
    let mut spacings = vec![f64::INFINITY; mesh.vertices.len()];
    for (triangle, corners) in mesh.starts.chunks(3).enumerate() {
        let width = mesh.width(triangle);
        corners.iter().for_each(|&vertex| spacings[vertex] = spacings[vertex].min(width));
    }
    let sparsest = quantile(spacings.iter().copied(), (1.0 - MOST_STRAYS / spacings.len() as f64).max(0.5));
    spacings.into_iter().map(|spacing| spacing.min(sparsest)).collect()
}

/// Takes away triangles at the border while their outer edge is too long for the `spacing` at its ends, the longest
/// first.
fn open_bays(mesh: &mut Mesh, spacing: impl Fn(usize) -> f64, least_mouth: f64) {
    let limit = |[from, to]: [usize; 2], cuts: bool| {
        (MOUTH_IN_SPACINGS * spacing(from).max(spacing(to)) * if cuts { TO_CUT } else { 1.0 })
            .max(least_mouth)
    };
    if mesh.space == Space::Sphere {
        for triangle in 0..mesh.kept.len() {
            let is_wide =
                (3 * triangle..3 * triangle + 3).any(|edge| mesh.length(edge) > limit(mesh.ends(edge), true));
            mesh.kept[triangle] &= !is_wide || mesh.cosine_of_radius(triangle) >= OUTSIDE_COSINE;
        }
    }
    // Positive numbers are in the order of their bits.
    let mut queue: BinaryHeap<_> = mesh.border().map(|edge| (mesh.length(edge).to_bits(), edge)).collect();
    let mut is_on_border = vec![false; mesh.vertices.len()];
    queue.iter().for_each(|&(_, edge)| is_on_border[mesh.starts[edge]] = true);
    while let Some((_, edge)) = queue.pop() {
        let apex = mesh.starts[prev_halfedge(edge)];
        if mesh.kept[edge / 3] && mesh.length(edge) > limit(mesh.ends(edge), is_on_border[apex]) {
            (mesh.kept[edge / 3], is_on_border[apex]) = (false, true);
            let bared =
                [next_halfedge(edge), prev_halfedge(edge)].into_iter().filter_map(|side| mesh.twin(side));
            queue.extend(bared.map(|edge| (mesh.length(edge).to_bits(), edge)));
        }
    }
}

/// Whether what is kept is mere lines, or scattered pieces, and no map.
fn falls_apart(mesh: &Mesh) -> bool {
    let kept = || (0..mesh.kept.len()).filter(|&triangle| mesh.kept[triangle]);
    let length = 0.5 * mesh.border().map(|edge| mesh.length(edge)).sum::<f64>();
    let area: f64 = kept().map(|triangle| mesh.area(triangle)).sum();
    length * length > THINNEST * area || (mesh.largest_piece() as f64) < LEAST_PIECE * kept().count() as f64
}

/// One vector from each box whose side is `grain` of the data's size, and that size: the diameter of the circle round
/// their median that holds nine in ten of them.
fn thinned(space: Space, places: &[[f64; 2]], grain: f64) -> (Vec<Vector>, f64) {
    let vectors: Vec<Vector> = places.iter().map(|&place| space.vector(place)).collect();
    let middle = [0, 1, 2].map(|axis| quantile(vectors.iter().map(|vector| vector[axis]), 0.5));
    let radii = vectors.iter().map(|&vector| norm(minus(vector, middle)));
    let size = 2.0 * quantile(radii.filter(|&radius| radius > 0.0), 0.9);
    let key = |vector: Vector| minus(vector, middle).map(|offset| (offset / (grain * size)).round() as i64);
    let mut keyed: Vec<_> = vectors.iter().enumerate().map(|(index, &vector)| (key(vector), index)).collect();
    keyed.sort_unstable();
    keyed.dedup_by_key(|pair| pair.0);
    (keyed.into_iter().map(|(_, index)| vectors[index]).collect(), size)
}

/// It is 0 if there are no numbers.
fn quantile(numbers: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut numbers: Vec<f64> = numbers.collect();
    let Some(last) = numbers.len().checked_sub(1) else { return 0.0 };
    *numbers.select_nth_unstable_by((share * last as f64) as usize, f64::total_cmp).1
}

/// Of pairs of a number and its weight. It is 0 if there are none.
fn weighted_median(mut pairs: Vec<(f64, f64)>) -> f64 {
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = 0.5 * pairs.iter().map(|pair| pair.1).sum::<f64>();
    let reaches_half = |pair: &&(f64, f64)| {
        left -= pair.1;
        left <= 0.0
    };
    pairs.iter().find(reaches_half).map_or(0.0, |pair| pair.0)
}
