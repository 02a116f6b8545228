//! The vector functions against the standard library, on every instruction set.

use spline_core::simd::{InstructionSet, ROUGH_LOG2_ERROR, Simd, WithSimd, dot};
use spline_core::sweep;

struct Ln(Vec<f64>);

impl WithSimd for Ln {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Vec<f64> {
        sweep!(simd, self.0.len(), |span| span.store(span.load(&self.0).ln(), &mut self.0));
        self.0
    }
}

struct RoughLog2(Vec<f64>);

impl WithSimd for RoughLog2 {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Vec<f64> {
        sweep!(simd, self.0.len(), |span| span.store(span.load(&self.0).rough_log2(), &mut self.0));
        self.0
    }
}

struct Exp(Vec<f64>);

impl WithSimd for Exp {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Vec<f64> {
        sweep!(simd, self.0.len(), |span| span.store(span.load(&self.0).exp(), &mut self.0));
        self.0
    }
}

struct Dot<'a>(&'a [f64], &'a [f64]);

impl WithSimd for Dot<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        dot(simd, self.0, self.1)
    }
}

#[test]
fn ln_is_within_two_ulp_and_the_rough_logarithm_within_its_bound() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut inputs = vec![1.0, f64::MIN_POSITIVE, f64::MAX];
    inputs.extend(
        (0..200_000).map(|_| f64::from_bits(rng.u64(f64::MIN_POSITIVE.to_bits()..f64::MAX.to_bits()))),
    );
    inputs.extend((0..400_000).map(|_| 0.25 + 3.75 * rng.f64()));
    for edge in [0.5_f64.sqrt(), 1.0, 2.0_f64.sqrt(), 2.0] {
        inputs.extend((0..2000).map(|i| f64::from_bits(edge.to_bits() - 1000 + i)));
    }
    for simd in InstructionSet::available() {
        for (x, ours) in inputs.iter().zip(simd.run(Ln(inputs.clone()))) {
            assert!(ours.to_bits().abs_diff(x.ln().to_bits()) <= 2, "{simd}: ln {x:e} = {ours:e}");
        }
        let moderate: Vec<f64> = inputs.iter().copied().filter(|x| (1e-300..1e300).contains(x)).collect();
        for (x, ours) in moderate.iter().zip(simd.run(RoughLog2(moderate.clone()))) {
            assert!((ours - x.log2()).abs() <= ROUGH_LOG2_ERROR, "{simd}: log2 {x:e} = {ours:e}");
        }
    }
}

#[test]
fn ln_is_finite_at_zero_and_below_the_normal_numbers() {
    for simd in InstructionSet::available() {
        for ours in simd.run(Ln(vec![0.0, 5e-324, 1e-310])) {
            assert!((-710.0..-708.0).contains(&ours), "{simd}: {ours}");
        }
    }
}

#[test]
fn exp_is_within_two_ulp() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut inputs = vec![0.0, -708.0, 709.0, 1e-300, -1e-17];
    inputs.extend((0..300_000).map(|_| -708.0 + 1417.0 * rng.f64()));
    inputs.extend((0..300_000).map(|_| 4.0 * rng.f64() - 2.0));
    inputs.extend((-1020..1020).map(|n| (f64::from(n) + 0.5) * 2.0_f64.ln()));
    for simd in InstructionSet::available() {
        for (x, ours) in inputs.iter().zip(simd.run(Exp(inputs.clone()))) {
            assert!(ours.to_bits().abs_diff(x.exp().to_bits()) <= 2, "{simd}: exp {x:e} = {ours:e}");
        }
    }
}

#[test]
fn exp_is_one_at_zero_and_zero_far_below() {
    for simd in InstructionSet::available() {
        assert_eq!(
            simd.run(Exp(vec![0.0, -708.1, -1e300, f64::NEG_INFINITY])),
            [1.0, 0.0, 0.0, 0.0],
            "{simd}"
        );
    }
}

#[test]
fn a_result_does_not_depend_on_its_place_in_the_slice() {
    let inputs: Vec<f64> = (1..=75).map(|i| f64::from(i) * 0.37).collect();
    for simd in InstructionSet::available() {
        let whole = simd.run(Ln(inputs.clone()));
        for start in 0..=inputs.len() {
            assert_eq!(simd.run(Ln(inputs[start..].to_vec())), whole[start..], "{simd}");
        }
    }
}

#[test]
fn dot_gives_the_sum_of_squares_for_every_length() {
    let counting: Vec<f64> = (1..=80).map(f64::from).collect();
    for simd in InstructionSet::available() {
        for n in 0..=counting.len() {
            assert_eq!(
                simd.run(Dot(&counting[..n], &counting)),
                (n * (n + 1) * (2 * n + 1) / 6) as f64,
                "{simd}"
            );
        }
    }
}
