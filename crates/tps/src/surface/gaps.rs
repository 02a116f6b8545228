//! The gaps of a map, as seen from random places on it.

use super::neighbours::Neighbourhoods;
use super::stations::{Survey, rows_of, squared_distance};
use crate::input::Extent;
use crate::vector::dot;

/// As a share of the extent. A wider ball is much like a half-plane, and would leave too few stations.
const LARGEST_RADIUS: f64 = 0.25;
const MOST_STEPS: usize = 12;

/// The hull is taken as the stations' extent along so many directions.
const DIRECTIONS: usize = 24;
const MOST_DRAWS: usize = 50;

/// Places spread evenly over the stations' hull.
pub(super) fn places_on_map(
    survey: &Survey,
    is_globe: bool,
    count: usize,
    random: &mut fastrand::Rng,
) -> Vec<Vec<f64>> {
    let sides: Vec<Extent> = survey.places.columns().into_iter().map(Extent::of).collect();
    let slab = |_| {
        let direction: Vec<f64> =
            sides.iter().map(|side| (random.f64() - 0.5) / side.width().max(1e-9)).collect();
        let [min, max] =
            spline_core::curve::extent(rows_of(&survey.places).map(|place| dot(place, &direction)));
        (direction, min..=max)
    };
    let slabs: Vec<_> = (0..DIRECTIONS).map(slab).collect();
    let settled = |mut place: Vec<f64>| {
        let factor = dot(survey.place(0), survey.place(0)) / dot(&place, &place).max(f64::MIN_POSITIVE);
        place.iter_mut().filter(|_| is_globe).for_each(|x| *x *= factor.sqrt());
        place
    };
    let draw = |_| {
        let mut in_box = (0..MOST_DRAWS)
            .map(|_| settled(sides.iter().map(|side| side.min + random.f64() * side.width()).collect()));
        let inside = in_box
            .find(|place| slabs.iter().all(|(direction, range)| range.contains(&dot(place, direction))));
        // A thin hull is seldom hit.
        inside.unwrap_or_else(|| {
            let [from, to] = [(); 2].map(|()| survey.place(random.usize(..survey.len())));
            settled(along(from, to, random.f64()))
        })
    };
    (0..count).map(draw).collect()
}

/// The largest empty ball that holds a place, and touches its nearest station.
pub(super) struct Gap {
    /// From the place to the ball's middle.
    offset: Vec<f64>,
    pub radius: f64,
}

impl Gap {
    pub fn around(place: Vec<f64>, neighbourhoods: &Neighbourhoods<'_>) -> Self {
        let foot = neighbourhoods.nearest(&place);
        let distance = squared_distance(foot, &place).sqrt();
        if distance == 0.0 {
            return Self { offset: vec![0.0; place.len()], radius: 0.0 };
        }
        // The shrinking-ball method: any station inside gives a smaller ball, through it and the foot.
        let mut radius = LARGEST_RADIUS.max(distance);
        for _ in 0..MOST_STEPS {
            let middle = along(foot, &place, radius / distance);
            let other = neighbourhoods.nearest(&middle);
            if squared_distance(other, &middle) >= 0.999 * radius * radius {
                break;
            }
            let depth: f64 =
                (0..place.len()).map(|axis| (other[axis] - foot[axis]) * (place[axis] - foot[axis])).sum();
            radius = (0.5 * squared_distance(other, foot) * distance / depth).max(distance);
        }
        let offset =
            place.iter().zip(foot).map(|(own, foot)| (own - foot) * (radius / distance - 1.0)).collect();
        Self { offset, radius }
    }

    /// Its middle, once it is moved so that its place is `target`.
    pub fn middle(&self, target: &[f64]) -> Vec<f64> {
        target.iter().zip(&self.offset).map(|(own, offset)| own + offset).collect()
    }
}

fn along(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}
