//! The points near a place, from a k-d tree.

use std::ops::Range;

use crate::curve::extent;

/// So few points are quicker to read through than to search.
const LEAF_SIZE: usize = 12;

/// Points of any one dimension, arranged for searches by Euclidean distance.
#[derive(Clone, Debug)]
pub struct KdTree<P> {
    points: Vec<P>,
    nodes: Vec<Node>,
    /// Those of the nodes in turn, so that a search reads memory in runs.
    coordinates: Vec<f64>,
}

/// The middle one of each range parts the others.
#[derive(Clone, Copy, Debug)]
struct Node {
    index: usize,
    axis: u32,
    /// No point of the range is further from this one.
    radius: f32,
}

/// An open ball that a search leaves out. It costs far less than refusing the points in it one by one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hole<'a> {
    /// A place, of the points' dimension.
    pub middle: &'a [f64],
    /// By default zero, which leaves out nothing.
    pub radius: f64,
}

impl Hole<'_> {
    /// Whether it holds all that lies within `margin` of `point`.
    fn holds(&self, point: &[f64], margin: f64) -> bool {
        self.radius > margin && squared_distance(self.middle, point) < (self.radius - margin).powi(2)
    }
}

fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

impl<P: AsRef<[f64]>> KdTree<P> {
    /// Arranges `points`, in n log n operations.
    pub fn new(points: Vec<P>) -> Self {
        let mut nodes: Vec<_> = (0..points.len()).map(|index| Node { index, axis: 0, radius: 0.0 }).collect();
        arrange(&points, &mut nodes);
        let coordinates = nodes.iter().flat_map(|node| points[node.index].as_ref()).copied().collect();
        Self { points, nodes, coordinates }
    }

    /// The points, in the order in which they were given.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The points' indices, in an order that keeps neighbours together.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().map(|node| node.index)
    }

    /// The squared distance and the index of up to `count` points: the nearest first, and of equally near
    /// ones the earliest.
    pub fn nearest(&self, place: &P, count: usize) -> Vec<(f64, usize)> {
        self.nearest_where(place, count, |_| true)
    }

    /// The same, among the points whose index `admits` takes.
    pub fn nearest_where(
        &self,
        place: &P,
        count: usize,
        admits: impl Fn(usize) -> bool,
    ) -> Vec<(f64, usize)> {
        self.nearest_outside(place, count, Hole::default(), admits)
    }

    /// The same, among those of them outside `hole`.
    pub fn nearest_outside(
        &self,
        place: &P,
        count: usize,
        hole: Hole<'_>,
        admits: impl Fn(usize) -> bool,
    ) -> Vec<(f64, usize)> {
        let mut found: Vec<(f64, usize)> = Vec::with_capacity(count.min(self.points.len()) + 1);
        let Some(last) = count.checked_sub(1) else { return found };
        self.visit(
            0..self.nodes.len(),
            (place.as_ref(), &hole),
            &mut { f64::INFINITY },
            &mut |squared, index, reach| {
                if !admits(index) {
                    return;
                }
                found.push((squared, index));
                let mut at = found.len() - 1;
                while at > 0 && found[at - 1] > (squared, index) {
                    found[at] = found[at - 1];
                    at -= 1;
                }
                found[at] = (squared, index);
                found.truncate(count);
                *reach = found.get(last).map_or(*reach, |furthest| furthest.0);
            },
        );
        found
    }

    /// The indices of the points no further than `distance`, in no order.
    pub fn within(&self, place: &P, distance: f64) -> Vec<usize> {
        let mut found = Vec::new();
        self.visit(
            0..self.nodes.len(),
            (place.as_ref(), &Hole::default()),
            &mut (distance * distance),
            &mut |_, index, _| found.push(index),
        );
        found
    }

    /// Calls `sink` with the squared distance and the index of each point within the squared `reach`, which
    /// it may shorten.
    fn visit(
        &self,
        range: Range<usize>,
        (place, hole): (&[f64], &Hole<'_>),
        reach: &mut f64,
        sink: &mut impl FnMut(f64, usize, &mut f64),
    ) {
        let point = |node: usize| &self.coordinates[node * place.len()..][..place.len()];
        let (mut own, mut far) = (range.clone(), None);
        if range.len() > LEAF_SIZE {
            let middle = range.start + range.len() / 2;
            if hole.holds(point(middle), self.nodes[middle].radius.into()) {
                return;
            }
            let (axis, mut sides) =
                (self.nodes[middle].axis as usize, [range.start..middle, middle + 1..range.end]);
            let offset = place[axis] - point(middle)[axis];
            sides.swap(0, usize::from(offset >= 0.0));
            let [near, other] = sides;
            self.visit(near, (place, hole), reach, sink);
            if offset * offset > *reach {
                return;
            }
            (own, far) = (middle..middle + 1, Some(other));
        }
        for node in own {
            let squared = squared_distance(place, point(node));
            if squared <= *reach && !hole.holds(point(node), 0.0) {
                sink(squared, self.nodes[node].index, reach);
            }
        }
        if let Some(far) = far {
            self.visit(far, (place, hole), reach, sink);
        }
    }
}

/// Splits at the median of the widest axis.
fn arrange<P: AsRef<[f64]>>(points: &[P], nodes: &mut [Node]) {
    if nodes.len() <= LEAF_SIZE {
        return;
    }
    let coordinate = |node: &Node, axis: usize| points[node.index].as_ref()[axis];
    let mut squared_diagonal = 0.0;
    let width = |axis: usize| {
        let [min, max] = extent(nodes.iter().map(|node| coordinate(node, axis)));
        squared_diagonal += (max - min) * (max - min);
        (max - min, axis)
    };
    let axes = (0..points[0].as_ref().len()).rev();
    let axis = axes.map(width).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |widest| widest.1);
    let (below, middle, above) = nodes
        .select_nth_unstable_by(nodes.len() / 2, |a, b| coordinate(a, axis).total_cmp(&coordinate(b, axis)));
    (middle.axis, middle.radius) = (axis as u32, (squared_diagonal.sqrt() as f32).next_up());
    arrange(points, below);
    arrange(points, above);
}
