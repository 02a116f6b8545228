//! Observations at the same place become one site.

use ndarray::Array2;

use crate::Error;
use crate::data::Data;
use crate::frame::Frame;

/// Points closer than this, in local units, are one site: r² ln r cannot tell them apart in `f64`.
const SAME_PLACE: f64 = 1e-9;
/// Values closer than this share of their range can be interpolated as one.
const SAME_VALUE: f64 = 1e-7;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sites {
    /// Each observation's site.
    pub of_observation: Vec<usize>,
    /// Each site's first observation, whose position it takes.
    pub first: Vec<usize>,
}

impl Sites {
    /// Sites are numbered by falling weight, which keeps the solver accurate when weights differ hugely.
    pub fn find(data: &Data, frame: &Frame) -> Self {
        let group_of = group(data, frame);
        let mut weight = vec![0.0; data.len()];
        let mut first = Vec::new();
        for (observation, &group) in group_of.iter().enumerate() {
            if weight[group] == 0.0 {
                first.push(observation);
            }
            weight[group] += data.weights[observation];
        }
        first.sort_by(|&a, &b| weight[group_of[b]].total_cmp(&weight[group_of[a]]));
        let mut site_of_group = vec![0; data.len()];
        for (site, &observation) in first.iter().enumerate() {
            site_of_group[group_of[observation]] = site;
        }
        Self { of_observation: group_of.iter().map(|&group| site_of_group[group]).collect(), first }
    }

    /// `None` unless each of the `count` sites, and no other, has an observation.
    #[cfg(feature = "serde")]
    pub fn from_numbers(of_observation: Vec<usize>, count: usize) -> Option<Self> {
        let mut first = vec![None; count];
        for (observation, &site) in of_observation.iter().enumerate() {
            first.get_mut(site)?.get_or_insert(observation);
        }
        Some(Self { of_observation, first: first.into_iter().collect::<Option<_>>()? })
    }

    pub fn len(&self) -> usize {
        self.first.len()
    }

    /// Local coordinates, with a row for each axis.
    pub fn centres(&self, data: &Data, frame: &Frame) -> Array2<f64> {
        Array2::from_shape_fn((data.points.ncols(), self.len()), |(axis, site)| {
            (data.points[(self.first[site], axis)] - frame.origin[axis]) / frame.scale[axis]
        })
    }

    pub fn check_can_interpolate(&self, data: &Data) -> Result<(), Error> {
        for (output, values) in data.values.columns().into_iter().enumerate() {
            let extent = data.value_extent(output);
            let tolerance = SAME_VALUE * extent.width() + 4.0 * extent.resolution();
            for (second, &site) in self.of_observation.iter().enumerate() {
                let first = self.first[site];
                if (values[first] - values[second]).abs() > tolerance {
                    return Err(Error::ConflictingValues { first, second, output });
                }
            }
        }
        Ok(())
    }
}

/// For each observation, one that stands for all those at its place.
///
/// The points are swept along a direction that no lattice is likely to share, so only true neighbours are
/// compared.
fn group(data: &Data, frame: &Frame) -> Vec<usize> {
    let extents = data.point_extents();
    let axes = 0..extents.len();
    let tolerance: Vec<f64> = axes
        .clone()
        .map(|axis| (SAME_PLACE * frame.scale[axis]).max(2.0 * extents[axis].resolution()))
        .collect();
    let direction: Vec<f64> =
        axes.clone().map(|axis| (1.0 + axis as f64).sin() / frame.scale[axis]).collect();
    let reach: f64 = axes.clone().map(|axis| 1.01 * tolerance[axis] * direction[axis].abs()).sum();
    let along = |i: usize| {
        axes.clone().map(|axis| (data.points[(i, axis)] - frame.origin[axis]) * direction[axis]).sum()
    };
    let mut order: Vec<(f64, usize)> = (0..data.len()).map(|i| (along(i), i)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));

    let coincide = |a: usize, b: usize| {
        axes.clone().all(|axis| (data.points[(a, axis)] - data.points[(b, axis)]).abs() <= tolerance[axis])
    };
    let mut leaders: Vec<(f64, usize)> = Vec::new();
    let mut group_of: Vec<usize> = (0..data.len()).collect();
    for (position, observation) in order {
        let mut nearby = leaders.iter().rev().take_while(|leader| position - leader.0 <= reach);
        match nearby.find(|leader| coincide(leader.1, observation)) {
            Some(leader) => group_of[observation] = leader.1,
            None => leaders.push((position, observation)),
        }
    }
    group_of
}
