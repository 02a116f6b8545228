//! The near field of r in space in `f32`, whose square roots are three times as fast. Most of a solver's products are
//! rough enough for it.

use spline_core::simd::Simd;

use super::series::{Ball, Jet};
use super::tree::{Point, difference};

/// The sum errs by less than this, times the largest distance and the strength of the weights: a few roundings in each
/// term, with a margin of several standard deviations.
const ROUNDING: f64 = 1e-6;
/// As many lanes as two of the widest registers have.
const PADDED: usize = 32;

/// Adds the terms of `columns`, which are each axis and then the weights, to the values at the `points` of a ball.
/// Returns false instead if rounding could exceed `tolerance`.
#[inline(always)]
pub(super) fn add_terms<S: Simd, const ROOM: usize>(
    simd: S,
    columns: [&[f64]; 4],
    (Ball { centre: origin, radius }, points): (Ball, &[Point]),
    tolerance: f64,
    out: &mut [Jet],
) -> bool {
    let (count, mut singles, mut squares) = (columns[3].len(), [[0.0_f32; ROOM]; 4], [0.0; 4]);
    let len = count.next_multiple_of(PADDED);
    for (index, (singles, column)) in singles.iter_mut().zip(columns).enumerate() {
        // Weights are in units of the tolerance, so that they neither overflow nor vanish.
        let (shift, scale) = origin.get(index).map_or((0.0, 1.0 / tolerance), |&shift| (shift, 1.0));
        for (single, number) in singles.iter_mut().zip(&column[..count]) {
            *single = ((number - shift) * scale) as f32;
        }
        let mut sum = simd.splat_f32s(0.0);
        for &numbers in S::as_simd_f32s(&singles[..len]).0 {
            sum = if index < 3 {
                simd.max_f32s(sum, simd.mul_f32s(numbers, numbers))
            } else {
                simd.mul_add_e_f32s(numbers, numbers, sum)
            };
        }
        squares[index] =
            f64::from(if index < 3 { simd.reduce_max_f32s(sum) } else { simd.reduce_sum_f32s(sum) });
    }
    // Weights of one sign make the sum, and so its rounding, larger than their length.
    squares[3] += (columns[3].iter().sum::<f64>() / tolerance).powi(2);
    let furthest = (squares[0] + squares[1] + squares[2]).max(radius * radius);
    if !(f64::MIN_POSITIVE..=1.0).contains(&(ROUNDING * ROUNDING * furthest * squares[3])) {
        return false;
    }
    let [xs, ys, zs, weights] = &singles;
    let pairs = |numbers| S::as_simd_f32s(numbers).0.as_chunks::<2>().0;
    let (xs, ys, zs, weights) =
        (pairs(&xs[..len]), pairs(&ys[..len]), pairs(&zs[..len]), pairs(&weights[..len]));
    for (&point, jet) in points.iter().zip(out) {
        let [x, y, z] = difference(point, origin);
        let (x, y, z) = (simd.splat_f32s(x as f32), simd.splat_f32s(y as f32), simd.splat_f32s(z as f32));
        let mut sums = [simd.splat_f32s(0.0); 2];
        for (((xs, ys), zs), weights) in xs.iter().zip(ys).zip(zs).zip(weights) {
            for half in 0..2 {
                let (dx, dy, dz) =
                    (simd.sub_f32s(xs[half], x), simd.sub_f32s(ys[half], y), simd.sub_f32s(zs[half], z));
                let square = simd.mul_add_e_f32s(dz, dz, simd.mul_add_e_f32s(dy, dy, simd.mul_f32s(dx, dx)));
                sums[half] = simd.mul_add_e_f32s(simd.sqrt_f32s(square), weights[half], sums[half]);
            }
        }
        jet[0] += tolerance * f64::from(simd.reduce_sum_f32s(simd.add_f32s(sums[0], sums[1])));
    }
    true
}

#[cfg(test)]
mod tests {
    use spline_core::simd::{InstructionSet, WithSimd};

    use super::super::tree::squared_length;
    use super::*;

    struct Trial<'a>([&'a [f64]; 4], (Ball, &'a [Point]), f64, &'a mut [Jet]);

    impl WithSimd for Trial<'_> {
        type Output = bool;

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> bool {
            add_terms::<S, 512>(simd, self.0, self.1, self.2, self.3)
        }
    }

    #[test]
    fn a_sum_is_within_the_tolerance_or_is_declined() {
        let (mut rng, ball) = (fastrand::Rng::with_seed(3), Ball { centre: [0.3, -0.7, 0.9], radius: 2e-3 });
        // Weights that cancel, and weights of one sign.
        for (count, mean) in [(1, 0.0), (77, 0.0), (512, 0.0), (512, 0.5)] {
            let mut near = |side: f64| ball.centre.map(|middle| middle + side * (rng.f64() - 0.5));
            let points: Vec<Point> = (0..50).map(|_| near(2e-3)).collect();
            let centres: Vec<Point> = (0..count).map(|_| near(6e-3)).collect();
            let weights: Vec<f64> = (0..count).map(|_| 1e40 * (mean + rng.f64() - 0.5)).collect();
            let [x, y, z] = [0, 1, 2].map(|axis| Vec::from_iter(centres.iter().map(|centre| centre[axis])));
            for set in InstructionSet::available() {
                let is_taken = |tolerance: &f64| {
                    let mut jets = vec![[0.0; 4]; points.len()];
                    let is_taken =
                        set.run(Trial([&x, &y, &z, &weights], (ball, &points), *tolerance, &mut jets));
                    for (&point, jet) in points.iter().zip(jets).filter(|_| is_taken) {
                        let distances =
                            centres.iter().map(|&centre| squared_length(difference(point, centre)).sqrt());
                        let exact: f64 = distances.zip(&weights).map(|(r, weight)| r * weight).sum();
                        assert!(
                            (jet[0] - exact).abs() <= *tolerance,
                            "{set}, {count}: {} for {exact}",
                            jet[0]
                        );
                    }
                    is_taken
                };
                let taken = (0..40).map(|step| 1e36 * 0.5_f64.powi(step)).filter(is_taken).count();
                assert!((1..40).contains(&taken), "{set}, {count}: {taken}");
            }
        }
    }
}
