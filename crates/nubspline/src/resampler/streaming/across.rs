//! The steps across the image, on a band that is transposed. A pixel is `N` vectors: its channels in all the band's rows.

use super::axis::{AxisPlan, TAPS, Taps};
use super::format::Format;
use crate::engine::{Eight, Lanes};

/// Each pass starts as if a constant came before it.
pub fn prefilter<L: Lanes, F: Format, const N: usize>(lanes: L, axis: &AxisPlan, pixels: &mut [[Eight; N]]) {
    if axis.margin == 0 {
        return;
    }
    lanes.enter(
        #[inline(always)]
        move || {
            let (pole, steady) = (lanes.splat(axis.pole), lanes.splat(1.0 / (1.0 - axis.pole)));
            let mut state = lanes.times(steady, &pixels[0]);
            for pixel in pixels.iter_mut() {
                state = F::recur(lanes, pixel, pole, &state);
                *pixel = state;
            }
            state = lanes.times(steady, &state);
            for pixel in pixels.iter_mut().rev() {
                state = F::recur(lanes, pixel, pole, &state);
                *pixel = state;
            }
        },
    );
}

/// Each of the `firsts` has as many of the `weights`.
pub fn average<L: Lanes, const N: usize>(
    lanes: L,
    (firsts, weights): (&[i64], &[[f32; TAPS]]),
    (first_pixel, pixels): (i64, &[[Eight; N]]),
    means: &mut [[Eight; N]],
) {
    lanes.enter(
        #[inline(always)]
        move || {
            let (len, mut rest) = (weights.len() / firsts.len(), weights);
            for (first, mean) in firsts.iter().zip(means) {
                let (weights, pixels) =
                    (&rest[..len], &pixels[(first - first_pixel) as usize..][..len * TAPS]);
                let (pixels, mut sum) = (pixels.as_chunks::<TAPS>().0, [[0.0; 8]; N]);
                for index in 0..len {
                    for (&weight, pixel) in weights[index].iter().zip(&pixels[index]) {
                        sum = lanes.plus(&sum, lanes.splat(weight), pixel);
                    }
                }
                (*mean, rest) = (sum, &rest[len..]);
            }
        },
    );
}

pub fn interpolate<L: Lanes, const N: usize>(
    lanes: L,
    taps: &[Taps],
    (first_pixel, pixels): (i64, &[[Eight; N]]),
    results: &mut [[Eight; N]],
) {
    lanes.enter(
        #[inline(always)]
        move || {
            for (&(first, weights), result) in taps.iter().zip(results) {
                let pixels = &pixels[(first - first_pixel) as usize..][..TAPS];
                *result = lanes
                    .weighted(lanes.splat_each(weights), [&pixels[0], &pixels[1], &pixels[2], &pixels[3]]);
            }
        },
    );
}
