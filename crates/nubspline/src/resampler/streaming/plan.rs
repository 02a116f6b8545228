//! Which images can be streamed, and the weights for one.

use super::axis::AxisPlan;
use super::format::GROUP;
use super::means::Shares;
use crate::resampler::shrink::tail;
use crate::sample::Layout;
use crate::settings::{Boundary, Channels, Settings};

/// Beyond this ratio of sizes, or on a longer axis, the margins or the weights could outgrow the image.
const LONGEST_STEP: usize = 64;
const LONGEST_AXIS: usize = 1 << 17;
const WIDEST_MARGIN: usize = 48;
/// The rounding of `f32`.
const FLOAT_TAIL: f64 = 6e-8;

#[derive(Clone)]
pub struct Streaming {
    pub(super) down: AxisPlan,
    pub(super) across: AxisPlan,
    pub(super) shares: Shares,
    pub(super) boundary: Boundary,
    pub(super) channels: usize,
    pub(super) has_alpha: bool,
}

impl Streaming {
    /// `lens` are the result's rows and columns. `None` if the general method has to do it.
    pub fn for_bytes(settings: &Settings, input: &Layout, lens: [usize; 2], antialias: bool) -> Option<Self> {
        Self::new(settings, input, lens, antialias, tail(settings))
    }

    /// They are not shrunk here, since the general method's filter is cut off well above their rounding.
    pub fn for_floats(settings: &Settings, input: &Layout, lens: [usize; 2]) -> Option<Self> {
        Self::new(settings, input, lens, false, FLOAT_TAIL).filter(|plan| !plan.has_alpha)
    }

    fn new(
        settings: &Settings,
        input: &Layout,
        lens: [usize; 2],
        antialias: bool,
        tail: f64,
    ) -> Option<Self> {
        let (channels, has_alpha) = (input.channels, settings.channels == Channels::LastWithAlpha);
        let sizes = [0, 1].map(|axis| [input.lens[axis + 1], lens[axis]]);
        let suits = |[from, to]: [usize; 2]| {
            from.max(to) <= LONGEST_AXIS && from <= if antialias { LONGEST_STEP } else { 1 } * to
        };
        let is_suited = settings.no_data.is_none()
            && settings.boundary != Boundary::Periodic
            && if has_alpha { matches!(channels, 2 | 4) } else { channels <= 4 }
            && input.lens[2] * channels >= GROUP
            && sizes.into_iter().all(suits);
        let plan = |axis: usize| {
            let plan = is_suited.then(|| AxisPlan::new(settings, sizes[axis], antialias, tail));
            plan.flatten().filter(|plan| plan.margin <= WIDEST_MARGIN)
        };
        let (down, across) = (plan(0)?, plan(1)?);
        Some(Self {
            shares: Shares::new(&down)?,
            down,
            across,
            boundary: settings.boundary,
            channels,
            has_alpha,
        })
    }
}
