use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use bytemuck::cast;
use pulp::Simd;

use super::pack::{Pack, each_register};

/// (2 atanh(s/2) − s) / s³ as a polynomial in s², from a Chebyshev fit on |s| ≤ 2 (√2 − 1) / (√2 + 1). Its
/// error is 5e-18 of the logarithm.
const ATANH_TAIL: [f64; 7] = [
    0.08333333333333337,
    0.012499999999968576,
    0.0022321428614065055,
    0.00043402756113788824,
    8.878363992028783e-05,
    1.8715467063245572e-05,
    4.460627876247749e-06,
];

const ONE: u64 = 1.0_f64.to_bits();
const EXPONENT_FIELD: u64 = 0xfff << 52;
/// A double whose bit 32 is worth one: an exponent moved to that bit can be read off as a number.
const TWO_TO_20: f64 = 1_048_576.0;

impl<S: Simd, const N: usize> Pack<S, N> {
    /// The natural logarithm of each lane, within 2 ULP for positive normal numbers.
    ///
    /// Zero and subnormal numbers give about −709, so that `x * x.ln()` is zero at zero without a branch.
    /// The result for anything else is unspecified.
    #[inline(always)]
    pub fn ln(self) -> Self {
        let simd = self.simd;
        if S::F64_LANES == 1 {
            let normal = self.at_least(f64::MIN_POSITIVE);
            return each_register!(self, |i| cast(cast::<_, f64>(normal.registers[i]).ln()));
        }

        // x = 2ᵉ m with m in [√½, √2).
        let (mut mantissa, mut exponent) = (self, self);
        for i in 0..N {
            let bits = simd.transmute_u64s_f64s(self.registers[i]);
            let rounded_up = simd.add_u64s(bits, simd.splat_u64s(ONE - FRAC_1_SQRT_2.to_bits()));
            let biased = simd.and_u64s(rounded_up, simd.splat_u64s(EXPONENT_FIELD));
            mantissa.registers[i] = cast(simd.sub_u64s(simd.add_u64s(bits, simd.splat_u64s(ONE)), biased));
            // pulp has no 64-bit shift.
            let at_bit_32 = simd.wrapping_dyn_shr_u32s(cast(biased), simd.splat_u32s(20));
            exponent.registers[i] = simd.or_f64s(cast(at_bit_32), simd.splat_f64s(TWO_TO_20));
        }
        let exponent = exponent - (TWO_TO_20 + 1023.0);

        // ln m = 2 atanh(s/2).
        let half = Self::splat(simd, 0.5);
        let s = (mantissa - 1.0) / mantissa.mul_add(half, half);
        let square = s * s;
        let mut series = Self::splat(simd, ATANH_TAIL[6]);
        for i in (0..6).rev() {
            series = series.mul_add(square, Self::splat(simd, ATANH_TAIL[i]));
        }
        series.mul_add(s * square, exponent.mul_add(Self::splat(simd, LN_2), s))
    }
}
