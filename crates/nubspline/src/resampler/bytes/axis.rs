//! One axis as the kernel's weights and a prefilter with one pole, which runs on the shorter side of them.

use std::ops::Range;

use crate::resampler::shrink::{LowPass, tail};
use crate::resampler::weights::{Positions, Rule, Weights};
use crate::settings::Settings;

#[derive(Clone)]
pub struct AxisPlan {
    /// For each result, and for the margin beyond each end if the axis shrinks.
    weights: Weights,
    pub shrinks: bool,
    /// Each pass of the prefilter takes this share of its last value from the next.
    pub feedback: f32,
    /// The prefilter starts this far out.
    pub margin: usize,
    pub from: usize,
    pub to: usize,
}

impl AxisPlan {
    /// `None` if the prefilter has several poles.
    pub fn new(settings: &Settings, from: usize, to: usize, antialias: bool) -> Option<Self> {
        let (kernel, positions, shrinks) =
            (&settings.kernel, Positions::Cells { from, to }, antialias && to < from);
        let feedback = match kernel.prefilter().feedback[..] {
            [feedback] if from != to => feedback,
            [] | [_] => 0.0,
            _ => return None,
        };
        let (rule, gain) = match shrinks {
            _ if from == to => (Rule::Copy, 1.0),
            true => (Rule::Shrink(LowPass::new(settings, positions.step())), kernel.prefilter().unit_gain()),
            false => (Rule::Interpolate(kernel.clone()), kernel.prefilter_gain()),
        };
        let margin = (tail(settings).ln() / feedback.abs().ln()).ceil() as usize;
        let beyond = if shrinks { margin as i64 } else { 0 };
        let weights = Weights::unfolded(&rule, positions, -beyond..to as i64 + beyond).with_singles(gain);
        Some(Self { weights, shrinks, feedback: feedback as f32, margin, from, to })
    }

    /// The first sample of a result, and the weights from there on. A result in the margin has an index beyond the axis.
    #[inline(always)]
    pub fn taps(&self, result: i64) -> (i64, &[f32]) {
        self.weights.singles((result + if self.shrinks { self.margin as i64 } else { 0 }) as usize)
    }

    /// What stands between the two steps, for some `results`: means if the axis shrinks, and otherwise coefficients.
    pub fn between(&self, results: &Range<usize>) -> Range<i64> {
        if self.shrinks {
            return self.widened(results.start as i64..results.end as i64);
        }
        self.weights.samples(results.clone())
    }

    /// The samples under some of what stands between the steps.
    pub fn under(&self, between: Range<i64>) -> Range<i64> {
        if self.shrinks {
            let [start, end] =
                [between.start, between.end].map(|index| (index + self.margin as i64) as usize);
            return self.weights.samples(start..end);
        }
        self.widened(between)
    }

    /// The samples that some `results` need.
    pub fn samples(&self, results: &Range<usize>) -> Range<i64> {
        self.under(self.between(results))
    }

    fn widened(&self, indices: Range<i64>) -> Range<i64> {
        indices.start - self.margin as i64..indices.end + self.margin as i64
    }
}
