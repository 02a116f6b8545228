//! Copies a window of the endless array into planes of real numbers. Missing samples become NaN.

use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::{cast, cast_slice, cast_slice_mut};
use ndarray::{ArrayView2, ArrayView4, Axis, Slice, Zip, s};
use spline_core::{Cancelled, Exec};

use super::cpu::Cpu;
use super::extent::Extent;
use super::lanes::Lanes;
use crate::real::Real;
use crate::sample::{Source, Storage, Typed, with_view};
use crate::settings::{Boundary, Channels, Settings};

/// Room for the weights of a sum, and for the steps of the recursion.
const HEADROOM: f64 = 1e3;
/// A window's rows are too short for the processor to foresee.
const PREFETCHED_ROWS: isize = 2;

#[derive(Clone, Copy, Default)]
pub struct Survey {
    pub has_holes: bool,
    /// A sample that would overflow.
    pub huge: Option<f64>,
}

impl Survey {
    pub fn include(&mut self, other: Self) {
        *self = Self { has_holes: self.has_holes || other.has_holes, huge: self.huge.or(other.huge) };
    }
}

/// Stored columns that follow the source's by one step: forwards, backwards, or not at all.
struct Run {
    len: usize,
    /// None for zeros.
    from: Option<usize>,
    step: isize,
}

pub struct Loader<'a, 's> {
    settings: &'a Settings,
    source: &'a Source<'s>,
    extents: [Extent; 3],
    runs: Vec<Run>,
    cpu: Cpu,
}

impl<'a, 's> Loader<'a, 's> {
    pub fn new(settings: &'a Settings, source: &'a Source<'s>, extents: [Extent; 3], cpu: Cpu) -> Self {
        let runs = runs(&extents[2], source.layout.lens[2], settings.boundary);
        Self { settings, source, extents, runs, cpu }
    }

    /// Fills whole rows, counted through all slices and channels.
    pub fn load<R: Real>(&self, first_row: usize, rows: &mut [R]) -> Survey {
        for (index, row) in rows.chunks_exact_mut(self.extents[2].len).enumerate() {
            with_view!(Typed, &self.source.view, |view| self.load_row(view, first_row + index, row));
        }
        let (mut survey, largest) =
            (Survey::default(), largest(self.settings, self.source.layout.dimensions));
        if self.source.traits.is_integer && self.settings.no_data.is_none()
            || are_within(rows, largest, self.cpu)
        {
            return survey;
        }
        for value in rows {
            if !value.double().is_finite() {
                (*value, survey.has_holes) = (R::NAN, true);
            } else if value.abs() > largest {
                survey.huge = Some(value.double());
            }
        }
        survey
    }

    fn load_row<T: Storage, R: Real>(&self, view: &ArrayView4<'_, T>, index: usize, mut row: &mut [R]) {
        let [slices, rows, _] = self.extents.map(|extent| extent.len);
        let fold = |axis: usize, place: usize| {
            self.settings
                .boundary
                .fold(self.extents[axis].first + place as i64, self.source.layout.lens[axis])
        };
        let (Some(z), Some(y)) = (fold(0, index / rows % slices), fold(1, index % rows)) else {
            return row.fill(R::ZERO);
        };
        let pixels = view.view().index_axis_move(Axis(0), z).index_axis_move(Axis(0), y);
        let channel = index / (rows * slices);
        for run in &self.runs {
            let part;
            (part, row) = row.split_at_mut(run.len);
            let Some(from) = run.from else {
                part.fill(R::ZERO);
                continue;
            };
            let (columns, len) = match run.step {
                0 => (Slice::from(from..=from), 1),
                1 => (Slice::from(from..from + run.len), run.len),
                _ => (Slice::from(from + 1 - run.len..=from).step_by(-1), run.len),
            };
            let ahead = PREFETCHED_ROWS * view.strides()[1];
            self.convert(pixels.slice_axis(Axis(0), columns), channel, ahead, &mut part[..len]);
            let first = part[0];
            part[len..].fill(first);
        }
    }

    /// The samples that lie so far `ahead` will be needed soon.
    fn convert<T: Storage, R: Real>(
        &self,
        pixels: ArrayView2<'_, T>,
        channel: usize,
        ahead: isize,
        values: &mut [R],
    ) {
        let last = pixels.ncols() - 1;
        let done = match (pixels.as_slice(), self.cpu.own_lanes()) {
            (Some(bytes), Some(lanes)) if size_of::<T>() == 1 && R::IS_SINGLE && last < 4 => {
                widen_bytes(lanes, cast_slice(bytes), [channel, last + 1], ahead, cast_slice_mut(values))
            }
            (Some(samples), _) if last == 0 => {
                let values = &mut *values;
                self.cpu.run(
                    #[inline(always)]
                    move || {
                        values.iter_mut().zip(samples).for_each(|(value, sample)| *value = sample.widen())
                    },
                );
                samples.len()
            }
            _ => 0,
        };
        Zip::from(&mut values[done..])
            .and(pixels.slice(s![done.., channel]))
            .for_each(|value, &sample| *value = sample.widen());
        if self.settings.channels == Channels::LastWithAlpha && channel < last {
            let opaque = R::of(T::TRAITS.opaque);
            Zip::from(&mut *values)
                .and(pixels.column(last))
                .for_each(|value, &alpha| *value *= alpha.widen::<R>() / opaque);
        }
        if let Some(marker) = T::marker(self.settings.no_data) {
            for (index, _) in
                pixels.column(channel).iter().enumerate().filter(|(_, sample)| **sample == marker)
            {
                if !T::TRAITS.marks_whole_pixels || (0..=last).all(|other| pixels[[index, other]] == marker) {
                    values[index] = R::NAN;
                }
            }
        }
    }
}

/// One channel of interleaved bytes, as far as whole vectors go. Returns how many values that is.
fn widen_bytes(
    lanes: impl Lanes,
    bytes: &[u8],
    [channel, channels]: [usize; 2],
    ahead: isize,
    values: &mut [f32],
) -> usize {
    lanes.enter(
        #[inline(always)]
        move || {
            let mut done = 0;
            for values in values.as_chunks_mut().0 {
                let Some(bytes) = bytes.get(done * channels..(done + 4) * channels + 16) else { break };
                let (Some(&low), Some(&high)) = (bytes.first_chunk::<16>(), bytes.last_chunk::<16>()) else {
                    break;
                };
                lanes.prefetch(bytes.as_ptr().wrapping_offset(ahead));
                *values = lanes.widen(&cast(lanes.join(&cast(low), &cast(high))), channel, channels);
                done += 8;
            }
            done
        },
    )
}

/// A larger sample could overflow.
fn largest<R: Real>(settings: &Settings, dimensions: usize) -> R {
    R::of(R::MAX / (HEADROOM * settings.kernel.prefilter().amplification.powi(dimensions as i32)))
}

fn are_within<R: Real>(values: &[R], largest: R, cpu: Cpu) -> bool {
    cpu.run(
        #[inline(always)]
        move || values.iter().fold(0, |all, value| all | u32::from(!value.abs().le(&largest))) == 0,
    )
}

/// Whether an image has neither gaps nor huge samples.
pub fn are_ordinary(settings: &Settings, image: &[f32], exec: Exec<'_>) -> Result<bool, Cancelled> {
    let (largest, cpu, so_far) = (largest(settings, 2), Cpu::of(&exec), AtomicBool::new(true));
    exec.for_each(image.chunks(1 << 16), |samples| {
        if so_far.load(Ordering::Relaxed) && !are_within(samples, largest, cpu) {
            so_far.store(false, Ordering::Relaxed);
        }
    })?;
    Ok(so_far.into_inner())
}

fn runs(extent: &Extent, len: usize, boundary: Boundary) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let mut place = 0;
    while place < extent.len {
        let index = extent.first + place as i64;
        let from = boundary.fold(index, len);
        let (run_len, step) = match (boundary, from) {
            (_, Some(from)) if from as i64 == index => (len - from, 1),
            (Boundary::Periodic, Some(from)) => (len - from, 1),
            (Boundary::Mirror, Some(from)) if len > 1 => {
                if boundary.fold(index + 1, len) > Some(from) {
                    (len - from, 1)
                } else {
                    (from + 1, -1)
                }
            }
            _ => (if index < 0 { index.unsigned_abs() as usize } else { usize::MAX }, 0),
        };
        runs.push(Run { len: run_len.min(extent.len - place), from, step });
        place += run_len.min(extent.len - place);
    }
    runs
}
