//! Turns interpolated planes back into samples.

use std::ops::Range;

use ndarray::{ArrayViewMut4, Axis, Slice, Zip};

use crate::real::Real;
use crate::sample::{Storage, Target, Traits, with_view};
use crate::settings::{Channels, Settings};

/// A missing sample with less weight than this is only a rounding error away from having none.
const LEAST_HOLE_WEIGHT: f64 = 1e-9;
/// The mean over a large cell is missing only if less than a thousandth of it is there, which rounding cannot feign.
const LEAST_HOLE_SHARE: f64 = 0.999;
/// Below this opacity a float's colour is mostly rounding.
const LEAST_FLOAT_OPACITY: f64 = 1e-5;
const RUN: usize = 128;

/// Where some results go in a target of one slice, and how far apart their rows lie in a buffer.
pub struct Patch {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub stride: usize,
}

#[derive(Clone, Copy)]
pub struct Finish {
    /// Full opacity, and the least that has a colour.
    alpha: Option<[f64; 2]>,
    no_data: Option<f64>,
    /// A result is missing if the missing samples weigh more.
    hole_weight: f64,
}

impl Finish {
    pub fn new(settings: &Settings, source: Traits) -> Self {
        let least = if source.is_integer { 0.5 } else { LEAST_FLOAT_OPACITY };
        let alpha = (settings.channels == Channels::LastWithAlpha).then_some([source.opaque, least]);
        Self { alpha, no_data: settings.no_data, hole_weight: LEAST_HOLE_WEIGHT }
    }

    /// For results that are means over their cells.
    pub fn of_means(self) -> Self {
        Self { hole_weight: LEAST_HOLE_SHARE, ..self }
    }

    pub fn has_alpha(&self) -> bool {
        self.alpha.is_some()
    }

    /// Leaves colours multiplied by their opacity.
    pub fn premultiplied(self) -> Self {
        Self { alpha: None, ..self }
    }

    /// Writes all channels of a patch. `interpolate` fills a buffer for a channel, from its coefficients or,
    /// if the flag is set, from its marks of holes. `buffers` is scratch for three patches.
    #[inline(always)]
    pub fn write<R: Real>(
        &self,
        target: &mut Target<'_>,
        patch: &Patch,
        has_holes: bool,
        buffers: &mut [R],
        mut interpolate: impl FnMut(usize, bool, &mut [R]),
    ) {
        let (channels, len) = (target.shape()[3], buffers.len() / 3);
        let used = (patch.rows.len() - 1) * patch.stride + patch.columns.len();
        let (values, rest) = buffers.split_at_mut(len);
        let (factors, marks) = rest.split_at_mut(len);
        // Backwards, since the colours need the opacity.
        for channel in (0..channels).rev() {
            interpolate(channel, false, values);
            let values = &mut values[..used];
            if let Some([opaque, least]) = self.alpha.map(|limits| limits.map(R::of)) {
                if channel + 1 == channels {
                    for (factor, &alpha) in factors.iter_mut().zip(&*values) {
                        *factor = R::choose(alpha > least, opaque / alpha, R::ZERO);
                    }
                } else {
                    values.iter_mut().zip(&*factors).for_each(|(value, &factor)| *value *= factor);
                }
            }
            if has_holes {
                interpolate(channel, true, marks);
                for (value, &mark) in values.iter_mut().zip(&*marks) {
                    *value = R::choose(mark > R::of(self.hole_weight), R::NAN, *value);
                }
            }
            with_view!(Target, target, |view| store(view, patch, channel, values, self.no_data));
        }
    }
}

fn store<T: Storage, R: Real>(
    view: &mut ArrayViewMut4<'_, T>,
    patch: &Patch,
    channel: usize,
    values: &[R],
    no_data: Option<f64>,
) {
    let mut pixels = view.view_mut().index_axis_move(Axis(0), 0);
    pixels.slice_axis_inplace(Axis(1), Slice::from(patch.columns.clone()));
    for (y, values) in patch.rows.clone().zip(values.chunks(patch.stride)) {
        let (mut row, values) = (pixels.index_axis_mut(Axis(0), y), &values[..patch.columns.len()]);
        match (row.ncols(), row.as_slice_mut()) {
            // Rounding vectorises only where its results lie side by side.
            (channels @ 2.., Some(row)) if T::TRAITS.is_integer => {
                for (pixels, values) in row.chunks_mut(RUN * channels).zip(values.chunks(RUN)) {
                    let mut samples = [T::zeroed(); RUN];
                    samples.iter_mut().zip(values).for_each(|(sample, &value)| *sample = T::nearest(value));
                    pixels
                        .chunks_exact_mut(channels)
                        .zip(&samples)
                        .for_each(|(pixel, &sample)| pixel[channel] = sample);
                }
            }
            _ => Zip::from(row.column_mut(channel))
                .and(values)
                .for_each(|sample, &value| *sample = T::nearest(value)),
        }
        let Some(marker) = T::marker(no_data) else { continue };
        for (x, value) in values.iter().enumerate() {
            // Channel zero comes last, when the whole pixel is known.
            let looks_missing = row[[x, channel]] == marker
                && (!T::TRAITS.marks_whole_pixels
                    || channel == 0 && row.row(x).iter().all(|&other| other == marker));
            if value.is_nan() {
                row[[x, channel]] = marker;
            } else if looks_missing {
                row[[x, channel]] = marker.beside();
            }
        }
    }
}

impl<'a> Target<'a> {
    pub fn shape(&self) -> [usize; 4] {
        with_view!(Target, self, |view| view.dim().into())
    }

    pub fn block(&mut self, ranges: &[Range<usize>; 3]) -> Target<'_> {
        with_view!(Target, self, |view| {
            let mut block = view.view_mut();
            (0..3).for_each(|axis| block.slice_axis_inplace(Axis(axis), Slice::from(ranges[axis].clone())));
            Storage::target(block)
        })
    }

    /// Cuts it along `axis` into parts of up to `len`, each with its first index. It allocates nothing.
    pub fn parts(self, axis: usize, len: usize) -> impl ExactSizeIterator<Item = (usize, Self)> + Send {
        let (total, mut rest) = (self.shape()[axis], Some(self));
        (0..total).step_by(len).map(move |first| {
            let whole = rest.take().expect("each step leaves a rest");
            with_view!(Target, whole, |view| {
                let (part, others) = view.split_at(Axis(axis), len.min(total - first));
                rest = Some(Storage::target(others));
                (first, Storage::target(part))
            })
        })
    }
}
