//! A vector of 32-bit words from a row of bytes, as four vectors of floats: one for each byte of a word.
//!
//! That takes no shuffle, and puts a pixel's opacity in the same lane as its colours. `PIXEL` is the length of a pixel that
//! ends in alpha, or else zero.

use bytemuck::{bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};
use spline_core::simd::Simd;

use crate::engine::LANES;

/// The values of a row whose planes are as long as the side of a transposition.
pub const GROUP: usize = 4 * LANES;
/// The floats whose last bit is worth 1, and whose ninth last is.
const UNIT_IN_BYTE: [f32; 2] = [8_388_608.0, 32_768.0];

/// A row of floats holds these, plane by plane.
pub type Group = [[f32; LANES]; 4];

#[derive(Clone, Copy)]
pub struct Words<S: Simd>(S, [S::f32s; 4]);

/// The first of the values in the plane that starts at `left` in a row of groups. The others follow four apart.
pub fn first_value(left: usize) -> usize {
    left - left % GROUP + left % GROUP / LANES
}

impl<S: Simd> Words<S> {
    pub const BYTES: usize = size_of::<S::u32s>();
    const IN_GROUP: usize = GROUP / Self::BYTES;

    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(simd, [simd.splat_f32s(value); 4])
    }

    /// From the byte `left` on, with colours times their opacity.
    #[inline(always)]
    pub fn read<const PIXEL: usize>(simd: S, row: &[u8], left: usize) -> Self {
        let low: S::u32s = pod_read_unaligned(&row[left..left + Self::BYTES]);
        let (high, mut planes) =
            (simd.wrapping_dyn_shr_u32s(low, simd.splat_u32s(16)), [simd.splat_f32s(0.0); 4]);
        for byte in 0..4 {
            let unit = simd.splat_f32s(UNIT_IN_BYTE[byte % 2]);
            let bits = simd.and_u32s([low, high][byte / 2], simd.splat_u32s(0xFF << (8 * (byte % 2))));
            planes[place(byte)] = simd.sub_f32s(simd.or_f32s(simd.transmute_f32s_u32s(bits), unit), unit);
        }
        for plane in 0..4 {
            if let Some(alpha) = alpha_of::<PIXEL>(plane) {
                planes[plane] = simd.mul_f32s(planes[plane], planes[alpha]);
            }
        }
        Self(simd, planes)
    }

    /// The inverse of [`read`](Self::read), rounded and clamped, into as much as there is of `bytes`.
    #[inline(always)]
    pub fn write<const PIXEL: usize>(self, bytes: &mut [u8]) {
        let (Self(simd, planes), mut words) = (self, self.0.splat_u32s(0));
        let (zero, unit) = (simd.splat_f32s(0.0), simd.splat_f32s(UNIT_IN_BYTE[0]));
        for byte in 0..4 {
            let mut value = planes[place(byte)];
            if let Some(alpha) = alpha_of::<PIXEL>(place(byte)) {
                let is_shown = simd.greater_than_f32s(planes[alpha], simd.splat_f32s(0.5));
                value = simd.mul_f32s(
                    value,
                    simd.select_f32s(is_shown, simd.div_f32s(simd.splat_f32s(1.0), planes[alpha]), zero),
                );
            }
            let level = simd.min_f32s(simd.max_f32s(value, zero), simd.splat_f32s(u8::MAX.into()));
            let bits =
                simd.and_u32s(simd.transmute_u32s_f32s(simd.add_f32s(level, unit)), simd.splat_u32s(0xFF));
            words = simd.or_u32s(words, simd.wrapping_dyn_shl_u32s(bits, simd.splat_u32s(8 * byte as u32)));
        }
        match bytes.get_mut(..Self::BYTES) {
            Some(whole) => whole.copy_from_slice(bytes_of(&words)),
            None => bytes.copy_from_slice(&bytes_of(&words)[..bytes.len()]),
        }
    }

    #[inline(always)]
    pub fn get(simd: S, row: &[Group], index: usize) -> Self {
        let mut words = Self::splat(simd, 0.0);
        for (vector, plane) in words.1.iter_mut().zip(&row[index / Self::IN_GROUP]) {
            *vector = cast_slice(plane)[index % Self::IN_GROUP];
        }
        words
    }

    #[inline(always)]
    pub fn put(self, row: &mut [Group], index: usize) {
        for (vector, plane) in self.1.into_iter().zip(&mut row[index / Self::IN_GROUP]) {
            cast_slice_mut(plane)[index % Self::IN_GROUP] = vector;
        }
    }

    #[inline(always)]
    pub fn plus(self, weight: f32, other: Self) -> Self {
        let Self(simd, mut sums) = self;
        for (sum, value) in sums.iter_mut().zip(other.1) {
            *sum = simd.add_f32s(*sum, simd.mul_f32s(simd.splat_f32s(weight), value));
        }
        Self(simd, sums)
    }
}

/// Where a word's byte, counted from the lowest, lies in memory.
#[inline(always)]
fn place(byte: usize) -> usize {
    if cfg!(target_endian = "little") { byte } else { 3 - byte }
}

/// The plane with the opacity of one that holds a colour.
#[inline(always)]
fn alpha_of<const PIXEL: usize>(plane: usize) -> Option<usize> {
    Some(plane | PIXEL.saturating_sub(1)).filter(|&alpha| alpha != plane)
}
