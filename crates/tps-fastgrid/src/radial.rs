//! The spline's radial function: r² ln r, or rᵖ for another p below 4.

use std::f64::consts::LN_2;
use std::sync::{Arc, OnceLock};

use spline_core::simd::{Pack, ROUGH_LOG2_ERROR, Simd};

use crate::limits::MAX_HALF_WIDTH;
use crate::truncation::RadiiTable;

/// Of ln r, if it comes from the rough logarithm of r².
pub(crate) const ROUGH_ERROR: f64 = 0.5 * LN_2 * ROUGH_LOG2_ERROR;
/// Added to r², since that logarithm cannot take zero.
pub(crate) const LEAST_SQUARE: f64 = 1e-300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Radial {
    pub power: f64,
}

impl Radial {
    pub fn is_thin_plate(self) -> bool {
        self.power == 2.0
    }

    /// A length to the power.
    pub fn of_length(self, length: f64) -> f64 {
        length.powi(self.power as i32) * length.powf(self.power.fract())
    }

    /// Replaces each r² by the function over the factor that it returns. They must fill whole packs of four registers.
    /// Only r² ln r `may_be_rough`, and then errs by up to [`ROUGH_ERROR`] r².
    #[inline(always)]
    pub fn apply<S: Simd>(self, simd: S, squares: &mut [f64], may_be_rough: bool) -> f64 {
        macro_rules! replace {
            (|$square:ident| $value:expr, $factor:expr) => {{
                for chunk in squares.chunks_exact_mut(Pack::<S, 4>::LEN) {
                    let $square = Pack::<S, 4>::load(simd, chunk);
                    $value.store(chunk);
                }
                $factor
            }};
        }
        let (tiny, zero) = (Pack::splat(simd, f64::MIN_POSITIVE), Pack::splat(simd, 0.0));
        match self.power {
            2.0 if may_be_rough => replace!(|square| square * square.rough_log2(), 0.5 * LN_2),
            2.0 => replace!(|square| square * square.ln(), 0.5),
            1.0 => replace!(|square| square.sqrt(), 1.0),
            power => replace!(|square| square.if_below(tiny, zero, (square.ln() * (0.5 * power)).exp()), 1.0),
        }
    }
}

/// The windows of one radial function, for each filter that is asked for.
pub(crate) struct Tables {
    pub radial: Radial,
    made: [OnceLock<Arc<RadiiTable>>; MAX_HALF_WIDTH + 1],
}

impl Tables {
    pub fn new(radial: Radial) -> Self {
        Self { radial, made: Default::default() }
    }

    pub fn get(&self, half_width: usize) -> &Arc<RadiiTable> {
        if self.radial.is_thin_plate() {
            return RadiiTable::get(half_width);
        }
        self.made[half_width].get_or_init(|| Arc::new(RadiiTable::for_power(self.radial.power, half_width)))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::envelope::{Envelope, squared_nodes};
    use crate::limits::WIDEST_FILTER;

    const POWERS: [f64; 9] = [0.02, 0.3, 0.7, 1.0, 1.5, 1.98, 2.3, 3.0, 3.9];

    /// |δ| by the integral, on a ray away from the poles, with each complex number as its logarithm. Unlike
    /// the definition, it does not drown in rounding.
    fn by_integral(power: f64, k: usize, x: f64, y: f64) -> f64 {
        let (a, angle, length) = (0.5 * power, y.atan2(x).max(0.5), x.hypot(y) / k as f64 + 1.0);
        let log = |re: f64, im: f64| [0.5 * (re * re + im * im).ln(), im.atan2(re)];
        let term = |step: i32| {
            let s = length * (0.3 * f64::from(step)).exp();
            let (dx, dy) = (s * angle.cos(), s * angle.sin());
            let (re, im) = (x + dx, y + dy);
            let (mut g_re, mut g_im) = (re, im);
            for node in squared_nodes(k) {
                let (c, d) = ((re * re - im * im) / node - 1.0, 2.0 * re * im / node);
                (g_re, g_im) = (g_re * c - g_im * d, g_re * d + g_im * c);
            }
            let (own, other, g) = (log(dx, dy), log(dx, dy + 2.0 * y), log(g_re, g_im));
            let [size, phase] = [0, 1].map(|i| (a + 1.0) * own[i] + a * other[i] - g[i]);
            0.3 * size.exp() * (phase - PI * a).cos()
        };
        // The far tail of the narrowest filter falls slowly.
        let end = if k == 2 { 200 } else { 36 };
        2.0 / PI * ((PI * a).sin() * (-40..end).map(term).sum::<f64>()).abs()
    }

    fn by_definition(power: f64, k: usize, x: f64, y: f64) -> f64 {
        let phi = |x: f64| x.hypot(y).powf(power);
        let tap = |a: f64| 0.5 * squared_nodes(k).filter(|&b| b != a).map(|b| b / (b - a)).product::<f64>();
        (squared_nodes(k).map(|a| tap(a) * (phi(x - a.sqrt()) + phi(x + a.sqrt()))).sum::<f64>() - phi(x))
            .abs()
    }

    #[test]
    fn the_integral_is_the_filters_error() {
        for power in POWERS {
            for (k, x, y) in [(2, 5.0, 1.0), (4, 0.0, 6.0), (4, 9.0, 3.0), (8, 3.0, 7.0), (8, 16.0, 2.0)] {
                let ratio = by_integral(power, k, x, y) / by_definition(power, k, x, y);
                assert!((ratio - 1.0).abs() < 1e-2, "{power} {k} {x} {y}: {ratio}");
            }
        }
    }

    #[test]
    fn no_error_exceeds_the_largest() {
        for (power, k) in POWERS.into_iter().flat_map(|power| (2..=WIDEST_FILTER).map(move |k| (power, k))) {
            let largest = Envelope::new(power, k).largest();
            for (i, j) in (0..8 * k).flat_map(|i| (0..9).map(move |j| (i, j))) {
                assert!(by_definition(power, k, 0.25 * i as f64, 0.25 * f64::from(j)) <= largest);
            }
        }
    }

    #[test]
    fn the_error_outside_a_window_is_within_what_was_allowed_and_not_far_below() {
        for (power, k) in POWERS.into_iter().flat_map(|power| (2..=WIDEST_FILTER).map(move |k| (power, k))) {
            let table = RadiiTable::for_power(power, k);
            for allowed in (0..12).map(|step| 1.7 * 0.03_f64.powi(step)) {
                let radii = table.radii(allowed).unwrap();
                if radii.along.is_infinite() || radii.across.is_infinite() {
                    continue;
                }
                let mut worst = 0.0_f64;
                for (share, beyond) in (0..=30).flat_map(|i| [0.0, 0.7].map(|b| (f64::from(i) / 30.0, b))) {
                    worst = worst.max(by_integral(power, k, radii.along + beyond, share * radii.across));
                    worst = worst.max(by_integral(power, k, share * radii.along, radii.across + beyond));
                }
                let context = format!("power {power}, K = {k}, {radii:?}: {worst:e} for {allowed:e}");
                assert!(worst <= allowed, "{context}");
                // The least window may be more than enough.
                let is_least = radii.across == 2.0 || radii.along == 2.0 * k as f64;
                assert!(is_least || worst >= allowed / 30.0, "{context}");
            }
        }
    }
}
