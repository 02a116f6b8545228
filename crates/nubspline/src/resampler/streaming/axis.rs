//! One axis as the kernel's weights and a prefilter with one pole, which runs on the shorter side of them.

use std::ops::Range;

use crate::resampler::shrink::LowPass;
use crate::resampler::weights::{Positions, Rule, Weights};
use crate::settings::Settings;

/// A kernel whose prefilter has one pole is no wider.
pub const TAPS: usize = 4;
/// The weight of a sample that a kernel's very end falls on, but for rounding.
pub const NEGLIGIBLE: f32 = 1e-9;

/// The first coefficient of an enlarged result, and the weights from there on.
pub type Taps = (i64, [f32; TAPS]);

#[derive(Clone)]
pub struct AxisPlan {
    /// For each result. If the axis shrinks, also for `lead` before them and for the margin after them.
    weights: Weights,
    lead: usize,
    /// The same, filled up with zeros, unless the axis shrinks.
    pub taps: Vec<Taps>,
    /// If it does: each mean's first sample, and its weights, filled up to one number of fours.
    firsts: Vec<i64>,
    fours: Vec<[f32; TAPS]>,
    pub shrinks: bool,
    /// Each pass of the prefilter adds this share of its last value to the next.
    pub pole: f32,
    /// The prefilter starts this far out.
    pub margin: usize,
    pub from: usize,
    pub to: usize,
}

impl AxisPlan {
    /// `None` if the prefilter has several poles. Over the margin, an error decays to `tail`.
    pub fn new(settings: &Settings, [from, to]: [usize; 2], antialias: bool, tail: f64) -> Option<Self> {
        let (kernel, positions, shrinks) =
            (&settings.kernel, Positions::Cells { from, to }, antialias && to < from);
        let feedback = match kernel.prefilter().feedback[..] {
            _ if kernel.taps() > TAPS => return None,
            [feedback] if from != to => feedback,
            [] | [_] => 0.0,
            _ => return None,
        };
        let (rule, gain) = match shrinks {
            _ if from == to => (Rule::Copy, 1.0),
            true => (Rule::Shrink(LowPass::new(settings, positions.step())), kernel.prefilter().unit_gain()),
            false => (Rule::Interpolate(kernel.clone()), kernel.prefilter_gain()),
        };
        let margin = (tail.ln() / feedback.abs().ln()).ceil() as usize;
        let [lead, beyond] = if shrinks { [margin + TAPS, margin] } else { [0; 2] };
        let weights =
            Weights::unfolded(&rule, positions, -(lead as i64)..(to + beyond) as i64).with_singles(gain);
        let filled = |result: usize| {
            let (first, weights) = weights.singles(result);
            (first, std::array::from_fn(|tap| weights.get(tap).copied().unwrap_or(0.0)))
        };
        let taps = (0..if shrinks { 0 } else { to }).map(filled).collect();
        let means = (0..if shrinks { lead + to + beyond } else { 0 }).map(|index| weights.singles(index));
        let len = means.clone().map(|(_, own)| used(own).len().div_ceil(TAPS)).max().unwrap_or(0);
        let (mut firsts, mut fours) = (Vec::new(), vec![[0.0; TAPS]; len * means.len()]);
        for ((first, own), filled) in means.zip(fours.chunks_exact_mut(len.max(1))) {
            firsts.push(first + used(own).start as i64);
            filled.as_flattened_mut()[..used(own).len()].copy_from_slice(&own[used(own)]);
        }
        Some(Self { weights, lead, taps, firsts, fours, shrinks, pole: -feedback as f32, margin, from, to })
    }

    /// The first sample of a mean, and the weights from there on. One in the margin has an index beyond the axis.
    pub fn mean(&self, index: i64) -> (i64, &[f32]) {
        self.weights.singles((index + self.lead as i64) as usize)
    }

    /// The first samples of some means, and their weights.
    pub fn means(&self, indices: &Range<i64>) -> (&[i64], &[[f32; TAPS]]) {
        let [start, end] = [indices.start, indices.end].map(|index| (index + self.lead as i64) as usize);
        let len = self.fours.len() / self.firsts.len();
        (&self.firsts[start..end], &self.fours[start * len..end * len])
    }

    /// What follows a mean's last sample.
    pub fn end_of(&self, index: i64) -> i64 {
        let (first, weights) = self.mean(index);
        first + weights.len() as i64
    }

    /// What stands between the two steps, for some `results`: means if the axis shrinks, and otherwise coefficients.
    pub fn between(&self, results: &Range<usize>) -> Range<i64> {
        if self.shrinks {
            return self.widened(results.start as i64..results.end as i64);
        }
        self.taps[results.start].0..self.taps[results.end - 1].0 + TAPS as i64
    }

    /// The samples that some `results` need.
    pub fn samples(&self, results: &Range<usize>) -> Range<i64> {
        let between = self.between(results);
        if !self.shrinks {
            return self.widened(between);
        }
        let (firsts, fours) = self.means(&between);
        firsts[0]..firsts[firsts.len() - 1] + (fours.len() / firsts.len() * TAPS) as i64
    }

    fn widened(&self, indices: Range<i64>) -> Range<i64> {
        indices.start - self.margin as i64..indices.end + self.margin as i64
    }
}

/// Without those at the ends that are nothing.
fn used(weights: &[f32]) -> Range<usize> {
    let counts = |weight: &f32| weight.abs() > NEGLIGIBLE;
    weights.iter().position(counts).unwrap_or(0)..weights.iter().rposition(counts).map_or(0, |last| last + 1)
}
