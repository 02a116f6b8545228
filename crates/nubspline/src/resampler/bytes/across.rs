//! Both steps across the image, on a band that is transposed: a vector holds one value from each of its rows.

use std::ops::Range;

use spline_core::simd::{Simd, WithSimd};

use super::axis::AxisPlan;
use crate::engine::LANES;

/// One of `C` channels in each row of a band.
pub type Pixel<const C: usize> = [[f32; LANES]; C];

/// Fills `results` for `columns`, from `pixels`, whose first has the index `first_pixel`.
pub struct Across<'a, const C: usize> {
    pub axis: &'a AxisPlan,
    pub pixels: &'a mut [Pixel<C>],
    pub first_pixel: i64,
    pub results: &'a mut [Pixel<C>],
    pub columns: Range<i64>,
}

impl<const C: usize> WithSimd for Across<'_, C> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { axis, pixels, first_pixel, results, columns } = self;
        if !axis.shrinks {
            prefilter(simd, axis, pixels);
        }
        let results = &mut results[..(columns.end - columns.start) as usize];
        for (column, result) in columns.zip(&mut *results) {
            let (first, weights) = axis.taps(column);
            for part in 0..Part::<S, C>::COUNT {
                let mut sum = Part::zero(simd);
                for (&weight, pixel) in weights.iter().zip(&pixels[(first - first_pixel) as usize..]) {
                    sum = sum.plus(weight, Part::get(simd, pixel, part));
                }
                sum.put(result, part);
            }
        }
        if axis.shrinks {
            prefilter(simd, axis, results);
        }
    }
}

/// Each pass starts as if a constant came before it.
#[inline(always)]
fn prefilter<S: Simd, const C: usize>(simd: S, axis: &AxisPlan, pixels: &mut [Pixel<C>]) {
    let (pole, zero) = (-axis.feedback, Part::zero(simd));
    for part in 0..Part::<S, C>::COUNT {
        let mut state = zero.plus(1.0 / (1.0 - pole), Part::get(simd, &pixels[0], part));
        for pixel in pixels.iter_mut() {
            state = Part::get(simd, pixel, part).plus(pole, state);
            state.put(pixel, part);
        }
        state = zero.plus(1.0 / (1.0 - pole), state);
        for pixel in pixels.iter_mut().rev() {
            state = Part::get(simd, pixel, part).plus(pole, state);
            state.put(pixel, part);
        }
    }
}

/// Two vectors of each channel, which the registers hold.
#[derive(Clone, Copy)]
struct Part<S: Simd, const C: usize>(S, [[S::f32s; 2]; C]);

impl<S: Simd, const C: usize> Part<S, C> {
    const COUNT: usize = LANES / (2 * S::F32_LANES);

    #[inline(always)]
    fn zero(simd: S) -> Self {
        Self(simd, [[simd.splat_f32s(0.0); 2]; C])
    }

    #[inline(always)]
    fn get(simd: S, pixel: &Pixel<C>, part: usize) -> Self {
        let mut own = Self::zero(simd);
        for (pair, channel) in own.1.iter_mut().zip(pixel) {
            *pair = bytemuck::cast_slice(channel)[part];
        }
        own
    }

    #[inline(always)]
    fn put(self, pixel: &mut Pixel<C>, part: usize) {
        for (pair, channel) in self.1.iter().zip(pixel) {
            bytemuck::cast_slice_mut(channel)[part] = *pair;
        }
    }

    #[inline(always)]
    fn plus(self, weight: f32, other: Self) -> Self {
        let Self(simd, mut sums) = self;
        for (sum, &value) in sums.as_flattened_mut().iter_mut().zip(other.1.as_flattened()) {
            *sum = simd.add_f32s(*sum, simd.mul_f32s(simd.splat_f32s(weight), value));
        }
        Self(simd, sums)
    }
}
