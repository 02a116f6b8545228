//! [`Lanes`] in AVX2. Nothing but a load crosses the halves of a register, which is slow on some processors.

use std::arch::x86_64::{__m128i, __m256i, _CMP_LT_OQ, _MM_HINT_T0};

use bytemuck::cast;
use pulp::x86::V3;

use super::lanes::{Eight, Lanes};

/// In a shuffle of bytes, it picks a zero.
const ZERO: u8 = 0x80;

impl Lanes for V3 {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.vectorize(work)
    }

    #[inline(always)]
    fn splat(self, value: f32) -> Eight {
        cast(self.avx._mm256_set1_ps(value))
    }

    #[inline(always)]
    fn add(self, a: Eight, b: Eight) -> Eight {
        cast(self.avx._mm256_add_ps(cast(a), cast(b)))
    }

    #[inline(always)]
    fn mul(self, a: Eight, b: Eight) -> Eight {
        cast(self.avx._mm256_mul_ps(cast(a), cast(b)))
    }

    #[inline(always)]
    fn div(self, a: Eight, b: Eight) -> Eight {
        cast(self.avx._mm256_div_ps(cast(a), cast(b)))
    }

    #[inline(always)]
    fn exact_mul_add(self, a: Eight, b: Eight, c: Eight) -> Eight {
        cast(self.fma._mm256_fmadd_ps(cast(a), cast(b), cast(c)))
    }

    #[inline(always)]
    fn if_below(self, a: Eight, limit: Eight, then: Eight, otherwise: Eight) -> Eight {
        let is_below = self.avx._mm256_cmp_ps::<_CMP_LT_OQ>(cast(a), cast(limit));
        cast(self.avx._mm256_blendv_ps(cast(otherwise), cast(then), is_below))
    }

    #[inline(always)]
    fn flushed(self, a: Eight) -> Eight {
        // The sign instruction gives zero where its second operand is, and that is the exponent.
        let exponents = self.avx2._mm256_and_si256(cast(a), cast(self.splat(f32::INFINITY)));
        cast(self.avx2._mm256_sign_epi32(cast(a), exponents))
    }

    #[inline(always)]
    fn join(self, low: &[f32; 4], high: &[f32; 4]) -> Eight {
        cast(self.avx._mm256_set_m128(cast(*high), cast(*low)))
    }

    #[inline(always)]
    fn spread(self, a: Eight, index: usize) -> Eight {
        cast(self.avx._mm256_permutevar_ps(cast(a), self.avx._mm256_set1_epi32(index as i32)))
    }

    #[inline(always)]
    fn transpose_halves(self, [a, b, c, d]: [Eight; 4]) -> [Eight; 4] {
        let (avx, [a, b, c, d]) = (self.avx, [cast(a), cast(b), cast(c), cast(d)]);
        let (ab_low, ab_high) = (avx._mm256_unpacklo_ps(a, b), avx._mm256_unpackhi_ps(a, b));
        let (cd_low, cd_high) = (avx._mm256_unpacklo_ps(c, d), avx._mm256_unpackhi_ps(c, d));
        [
            cast(avx._mm256_shuffle_ps::<0x44>(ab_low, cd_low)),
            cast(avx._mm256_shuffle_ps::<0xEE>(ab_low, cd_low)),
            cast(avx._mm256_shuffle_ps::<0x44>(ab_high, cd_high)),
            cast(avx._mm256_shuffle_ps::<0xEE>(ab_high, cd_high)),
        ]
    }

    #[inline(always)]
    fn widen(self, bytes: &[[u8; 16]; 2], first: usize, step: usize) -> Eight {
        let mut picks = [0; 8];
        for (lane, pick) in picks.iter_mut().enumerate() {
            *pick = u32::from_le_bytes([(first + lane % 4 * step) as u8, ZERO, ZERO, ZERO]);
        }
        cast(self.avx._mm256_cvtepi32_ps(self.avx2._mm256_shuffle_epi8(cast(*bytes), cast(picks))))
    }

    #[inline(always)]
    fn narrow(self, planes: [Eight; 4]) -> [u8; 32] {
        const INTERLEAVED: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];
        let (avx2, mut whole): (_, [__m256i; 4]) = (self.avx2, cast([0_u32; 32]));
        for (numbers, plane) in whole.iter_mut().zip(planes) {
            *numbers = self.avx._mm256_cvtps_epi32(cast(plane));
        }
        let bytes = avx2._mm256_packus_epi16(
            avx2._mm256_packs_epi32(whole[0], whole[1]),
            avx2._mm256_packs_epi32(whole[2], whole[3]),
        );
        cast(avx2._mm256_shuffle_epi8(bytes, cast([INTERLEAVED; 2])))
    }

    #[inline(always)]
    fn floors(self, positions: &[f64; 8], lead: f64, first: f64) -> ([u32; 8], Eight) {
        let (avx, mut places, mut phases): (_, [__m128i; 2], _) = (self.avx, cast([0_u32; 8]), [[0.0; 4]; 2]);
        for (half, &positions) in positions.as_chunks::<4>().0.iter().enumerate() {
            let shifted = avx._mm256_sub_pd(cast(positions), avx._mm256_set1_pd(lead));
            let floors = avx._mm256_floor_pd(shifted);
            places[half] = avx._mm256_cvttpd_epi32(avx._mm256_sub_pd(floors, avx._mm256_set1_pd(first)));
            phases[half] = cast(avx._mm256_cvtpd_ps(avx._mm256_sub_pd(shifted, floors)));
        }
        (cast(places), self.join(&phases[0], &phases[1]))
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        self.sse._mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}

#[cfg(test)]
mod tests {
    use super::super::lanes::Portable;
    use super::*;

    /// Other tests compare whole results, in which the portable code has no use for these two.
    #[test]
    fn floors_and_spreads_are_as_they_are_defined() {
        let Some(avx2) = V3::try_new() else { return };
        let positions = [5.0, 5.25, 6.999_999_999_9, 1e9 + 0.5, 4.999, -3.5, 1e15, -1e15];
        let [own, defined] = [avx2.floors(&positions, 1.0, 4.0), Portable.floors(&positions, 1.0, 4.0)];
        for (places, phases) in [own, defined] {
            assert_eq!(
                (&places[..4], &phases[..4]),
                (&[0, 0, 1, 999_999_995][..], &[0.0, 0.25, 1.0, 0.5][..])
            );
            assert!(places[4..].iter().all(|&place| place >= i32::MAX as u32));
        }
        (0..4).for_each(|index| assert_eq!(avx2.spread(own.1, index), Portable.spread(defined.1, index)));
    }
}
