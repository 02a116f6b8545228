//! The low-pass filter for an axis that shrinks: the kernel's own interpolating function, widened to the new
//! spacing. It tends to plain interpolation as the step tends to one.
//!
//! That function is the kernel followed by the prefilter. So a result is the widened kernel's mean of the samples,
//! prefiltered at the new spacing.

use crate::kernel::{Kernel, Normalisation};
use crate::settings::{Channels, Settings};

/// The interpolating function is cut off where it has decayed to this: a fortieth of a level in a byte. A colour is
/// divided by its opacity, and so is its error.
pub fn tail(settings: &Settings) -> f64 {
    if settings.channels == Channels::LastWithAlpha { 1e-7 } else { 1e-4 }
}

#[derive(Clone)]
pub struct LowPass {
    kernel: Kernel,
    /// The prefilter's response to an impulse, from its centre on. Both sides sum to one.
    pub response: Vec<f64>,
    /// Input samples for each result.
    step: f64,
}

impl LowPass {
    pub fn new(settings: &Settings, step: f64) -> Self {
        let (kernel, tail) =
            (settings.kernel.clone().with_normalisation(Normalisation::UnitSum), tail(settings));
        let [_, mut response] = kernel.prefilter().responses(tail * tail);
        let kept = response.iter().rposition(|value| value.abs() > tail * response[0]).unwrap_or(0);
        response.truncate(kept + 1);
        let sum = 2.0 * response.iter().sum::<f64>() - response[0];
        response.iter_mut().for_each(|value| *value /= sum);
        Self { kernel, response, step }
    }

    /// No sample further than this from a position has a weight.
    pub fn reach(&self) -> f64 {
        (self.kernel.taps() as f64 / 2.0 + (self.response.len() - 1) as f64) * self.step + 0.5
    }

    /// The first sample under the widened kernel at `position`, and the weights.
    pub fn widened(&self, position: f64) -> (i64, Vec<f64>) {
        if self.kernel.degree() == 0 {
            return cell_shares(position, self.step);
        }
        let (reach, per_step) = (self.kernel.taps() as f64 / 2.0 * self.step, 1.0 / self.step);
        let (first, last) = ((position - reach).ceil() as i64, (position + reach).floor() as i64);
        let offsets = || (first..last + 1).map(|sample| (sample as f64 - position) * per_step);
        let mut weights: Vec<f64> = offsets().map(|offset| self.kernel_at(offset)).collect();
        let sum: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= sum);

        // Sampling the widened function moves its centre a little, and would put a ripple on a ramp. A
        // small tilt under a tent, which leaves the sum alone, moves it back.
        let tent = |offset: f64| (1.0 - offset.abs()).max(0.0);
        let moment = |power: i32| offsets().map(|offset| tent(offset) * offset.powi(power)).sum::<f64>();
        let centre = moment(1) / moment(0);
        let spread = moment(2) - centre * moment(1);
        if spread > 1e-9 {
            let drift: f64 = offsets().zip(&weights).map(|(offset, weight)| offset * weight).sum();
            for (weight, offset) in weights.iter_mut().zip(offsets()) {
                *weight -= drift / spread * tent(offset) * (offset - centre);
            }
        }
        (first, weights)
    }

    fn kernel_at(&self, x: f64) -> f64 {
        let (first, phase) = self.kernel.locate(x);
        let tap = -first as i64 as usize;
        if !self.kernel.divides() {
            return self.kernel.pieces().of_tap(tap, phase);
        }
        self.kernel.weights(phase)[..self.kernel.taps()].get(tap).copied().unwrap_or(0.0)
    }
}

/// How much of a cell of `width` about `position` each sample's own cell covers.
pub fn cell_shares(position: f64, width: f64) -> (i64, Vec<f64>) {
    let (left, right) = (position + 0.5 - width / 2.0, position + 0.5 + width / 2.0);
    let share = |sample: i64| (right.min(sample as f64 + 1.0) - left.max(sample as f64)) / width;
    (left.floor() as i64, (left.floor() as i64..right.ceil() as i64).map(share).collect())
}
