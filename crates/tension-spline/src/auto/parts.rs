//! Searches a long series in parts, which stay in the cache and can go to several threads.
//!
//! The cuts are at slopes that are held, so all that crosses one is the balance of its peak, which is left to the
//! end. They depend on the data alone, so the result has the same bits on any number of threads.

use spline_core::{Cancelled, Exec, pages};

use super::Search;
use super::element::Element;
use super::shape::{Role, Shape};

/// The least number of intervals in a part.
pub(super) const PART: usize = 4096;

/// The ends of the series, and the cuts between them. A period has no ends to start from, and stays whole.
pub(super) fn edges(shape: &Shape<'_>) -> Vec<usize> {
    let (roles, count) = (&shape.roles, shape.directions.len());
    let is_cut = |&knot: &usize| {
        let is_alone = roles[knot - 1] != Role::Peak && roles[knot + 1] != Role::Peak;
        // The limits of a turn depend on the values around it.
        roles[knot].is_held() && is_alone && !roles[knot - 2..=knot + 2].iter().any(|role| role.may_turn())
    };
    let next = |&edge: &usize| (edge + PART..count.saturating_sub(PART)).find(is_cut);
    std::iter::successors(Some(0), |edge| next(edge).filter(|_| !shape.is_periodic)).chain([count]).collect()
}

impl<'a> Search<'a> {
    /// The finished search. `element` gives each interval's cubic, and `slopes` are those at both ends.
    pub(super) fn in_parts(
        mut shape: Shape<'a>,
        edges: &[usize],
        element: impl Fn(usize) -> Element + Sync,
        slopes: [f64; 2],
        exec: &Exec<'_>,
    ) -> Result<Self, Cancelled> {
        let count = shape.directions.len();
        let search = |edges: &[usize]| {
            let [start, end] = [edges[0], edges[1]];
            let given =
                [if start == 0 { slopes[0] } else { 0.0 }, if end == count { slopes[1] } else { 0.0 }];
            Search::whole(shape.part(start, end), (start..end).map(&element), given)
        };
        let (mut elements, mut solved) = (pages::with_capacity(count + 1), pages::with_capacity(count + 1));
        let (mut roles, mut curvatures) = (shape.roles.clone(), shape.curvatures.clone());
        exec.for_each_in_order(edges.windows(2), search, |part| {
            let (start, len) = (elements.len(), part.count());
            elements.extend_from_slice(&part.elements[..len]);
            solved.truncate(start);
            solved.extend_from_slice(&part.slopes);
            // A turn may have become a peak.
            roles[start + 1..start + len].copy_from_slice(&part.shape.roles[1..len]);
            curvatures[start + 1..start + len].copy_from_slice(&part.shape.curvatures[1..len]);
            Ok::<(), Cancelled>(())
        })??;
        (shape.roles, shape.curvatures) = (roles, curvatures);

        let mut search = Self::new(shape, elements, solved);
        edges[1..edges.len() - 1].iter().for_each(|&cut| search.reopen(cut - 1..cut + 1));
        search.settle();
        Ok(search)
    }
}

#[cfg(test)]
mod tests {
    use spline_core::Threads;

    use super::*;
    use crate::interval::{Interval, chords};
    use crate::options::Peaks;
    use crate::system::EndCondition;

    #[test]
    fn parts_agree_with_the_whole_search_away_from_their_cuts() {
        let (mut rng, count, exec) = (fastrand::Rng::with_seed(0), 5 * PART, Exec::from(Threads::All));
        let intervals: Vec<_> = (0..count).map(|_| Interval::new(0.5 + rng.f64(), 0.0)).collect();
        let step = |sum: &mut f64, _| {
            *sum += rng.f64() - 0.5;
            Some(*sum)
        };
        let values: Vec<f64> = (0..=count).scan(0.0, step).collect();
        let (chords, slopes) = (chords(&intervals, &values), [0.3, -0.2]);
        let (ends, bounds) = (EndCondition::Slopes(slopes), [[f64::NEG_INFINITY, f64::INFINITY]; 2]);
        let shape = || Shape::of(&intervals, &values, &chords, ends, Peaks::Auto, bounds, &exec).unwrap();
        let (edges, element) = (edges(&shape()), |i: usize| Element::cubic(&intervals[i], chords[i]));
        assert_eq!(edges.len(), 5);

        let whole = Search::whole(shape(), (0..count).map(element), slopes);
        let joined = Search::in_parts(shape(), &edges, element, slopes, &exec).unwrap();
        assert_eq!(joined.shape.roles, whole.shape.roles);
        let is_far = |knot: &usize| edges[1..4].iter().all(|cut| cut.abs_diff(*knot) > 50);
        for knot in (0..=count).filter(is_far) {
            assert!((joined.slopes[knot] - whole.slopes[knot]).abs() < 1e-5, "{knot}");
        }
    }
}
