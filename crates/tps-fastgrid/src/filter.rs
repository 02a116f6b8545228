//! Subtabulation: the value halfway between two lattice points, from the 2K around it.
//!
//! ```text
//! f(x) ≈ Σ αⱼ f(x + (2j − 1) h)   over j = 1 − K, …, K
//! ```

use spline_core::simd::Simd;
use spline_core::sweep;

use crate::limits::MAX_HALF_WIDTH;

/// The most by which later passes enlarge an error, along the axis of the pass that made it (where only
/// every other point has one) and along the other. They bound the Lebesgue constants of repeated filtering.
pub(crate) const GROWTH_ALONG: f64 = 1.3;
pub(crate) const GROWTH_ACROSS: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Filter {
    pub half_width: usize,
    /// From the outermost inwards, so that the small products are summed first.
    taps: [f64; MAX_HALF_WIDTH],
}

impl Filter {
    /// The taps are exact below degree 2K, so they are Lagrange's weights at zero for the nodes ±1, ±3, ….
    pub fn new(half_width: usize) -> Self {
        let square = |tap: usize| ((2 * (half_width - tap) - 1) as f64).powi(2);
        let mut taps = [0.0; MAX_HALF_WIDTH];
        for (tap, weight) in taps[..half_width].iter_mut().enumerate() {
            let others = (0..half_width).filter(|&other| other != tap);
            let (above, below) = others.fold((0.5, 1.0), |(above, below), other| {
                (above * square(other), below * (square(other) - square(tap)))
            });
            *weight = above / below;
        }
        Self { half_width, taps }
    }

    /// `out[i]` becomes the filter of `line(0)[i]`, …, `line(2K − 1)[i]`, less `exact[i]` if there is one.
    #[inline(always)]
    pub fn apply<'a, S: Simd>(
        &self,
        simd: S,
        line: impl Fn(usize) -> &'a [f64],
        exact: Option<&[f64]>,
        out: &mut [f64],
    ) {
        let (len, last) = (out.len(), 2 * self.half_width - 1);
        let mut terms: [(f64, &[f64], &[f64]); MAX_HALF_WIDTH] = [(0.0, &[], &[]); MAX_HALF_WIDTH];
        let terms = &mut terms[..self.half_width];
        for (tap, term) in terms.iter_mut().enumerate() {
            *term = (self.taps[tap], &line(tap)[..len], &line(last - tap)[..len]);
        }
        sweep!(simd, len, |span| {
            let mut sum = span.splat(0.0);
            for &(weight, before, after) in terms.iter() {
                sum = (span.load(before) + span.load(after)).mul_add(span.splat(weight), sum);
            }
            span.store(if let Some(exact) = exact { sum - span.load(exact) } else { sum }, out)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taps_are_those_of_the_papers_figure_2_and_keep_polynomials() {
        assert_eq!(Filter::new(3).taps[..3], [3.0 / 256.0, -25.0 / 256.0, 150.0 / 256.0]);
        for k in 2..=MAX_HALF_WIDTH {
            let taps = Filter::new(k).taps;
            for n in 0..k {
                let terms = (0..k).map(|tap| taps[tap] * ((2 * (k - tap) - 1) as f64).powi(2 * n as i32));
                let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
                assert!((sum - if n == 0 { 0.5 } else { 0.0 }).abs() <= 1e-15 * size, "K = {k}, n = {n}");
            }
        }
    }

    #[test]
    fn growth_constants_bound_any_series_of_filters() {
        const PASSES: usize = 7;
        let mut rng = fastrand::Rng::with_seed(3);
        let uniform = (2..=MAX_HALF_WIDTH).map(|k| [k; PASSES]);
        let mixed = (0..200).map(|_| [(); PASSES].map(|()| rng.usize(2..=crate::limits::WIDEST_FILTER)));
        for half_widths in uniform.chain(mixed) {
            let mut response = vec![0.0; 128];
            response[64] = 1.0;
            for k in half_widths {
                let (taps, n) = (Filter::new(k).taps, response.len());
                let midpoint = |i: usize| -> f64 {
                    (0..k)
                        .map(|t| taps[t] * (response[(i + n + 1 + t - k) % n] + response[(i + k - t) % n]))
                        .sum()
                };
                response = (0..n).flat_map(|i| [response[i], midpoint(i)]).collect();
                for (period, bound) in
                    [(response.len() / 128, GROWTH_ACROSS), (response.len() / 64, GROWTH_ALONG)]
                {
                    for phase in 0..period {
                        let gain: f64 = response[phase..].iter().step_by(period).map(|r| r.abs()).sum();
                        assert!(gain <= bound, "{half_widths:?}: {gain}");
                    }
                }
            }
        }
    }
}
