use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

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

/// 2 atanh(t) / (t ln 2) as a polynomial in t², from a minimax fit on |t| ≤ (√2 − 1) / (√2 + 1).
const ROUGH_ATANH: [f64; 5] =
    [2.8853900818453826, 0.9617966483104025, 0.5770866447255913, 0.41153418385397617, 0.34282100572787777];

/// The most by which [`Pack::rough_log2`] errs.
#[doc(hidden)]
pub const ROUGH_LOG2_ERROR: f64 = 1.2e-12;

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

        // ln m = 2 atanh(s/2).
        let ((mantissa, _, exponent), half) = (self.split(), Self::splat(simd, 0.5));
        let s = (mantissa - 1.0) / mantissa.mul_add(half, half);
        let square = s * s;
        square.polynomial(&ATANH_TAIL).mul_add(s * square, exponent.mul_add(Self::splat(simd, LN_2), s))
    }

    /// The logarithm to the base two, in half the multiplications of [`ln`](Self::ln), for numbers from 1e-300 to
    /// 1e300. Zero gives NaN.
    #[doc(hidden)]
    #[inline(always)]
    pub fn rough_log2(self) -> Self {
        if S::F64_LANES == 1 {
            return self.ln() * LOG2_E;
        }
        let (_, power, exponent) = self.split();
        let t = (self - power) / (self + power);
        (t * t).polynomial(&ROUGH_ATANH).mul_add(t, exponent)
    }

    /// The m in [√½, √2), the 2ᵉ and the e of x = 2ᵉ m.
    #[inline(always)]
    fn split(self) -> (Self, Self, Self) {
        let (simd, mut mantissa, mut power, mut exponent) = (self.simd, self, self, self);
        for i in 0..N {
            let bits = simd.transmute_u64s_f64s(self.registers[i]);
            let rounded_up = simd.add_u64s(bits, simd.splat_u64s(ONE - FRAC_1_SQRT_2.to_bits()));
            let biased = simd.and_u64s(rounded_up, simd.splat_u64s(EXPONENT_FIELD));
            mantissa.registers[i] = cast(simd.sub_u64s(simd.add_u64s(bits, simd.splat_u64s(ONE)), biased));
            power.registers[i] = cast(biased);
            // pulp has no 64-bit shift.
            let at_bit_32 = simd.wrapping_dyn_shr_u32s(cast(biased), simd.splat_u32s(20));
            exponent.registers[i] = simd.or_f64s(cast(at_bit_32), simd.splat_f64s(TWO_TO_20));
        }
        (mantissa, power, exponent - (TWO_TO_20 + 1023.0))
    }

    #[inline(always)]
    fn polynomial<const TERMS: usize>(self, terms: &[f64; TERMS]) -> Self {
        let mut sum = Self::splat(self.simd, terms[TERMS - 1]);
        for i in (0..TERMS - 1).rev() {
            sum = sum.mul_add(self, Self::splat(self.simd, terms[i]));
        }
        sum
    }
}
