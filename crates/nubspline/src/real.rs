use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Sub, SubAssign};

use bytemuck::Pod;

/// The type that coefficients are held and computed in.
pub trait Real:
    Pod
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    const ZERO: Self;
    const ONE: Self;
    const NAN: Self;
    const LEAST_NORMAL: Self;
    const MAX: f64;
    /// The relative error of one rounding.
    const ROUNDING: f64;
    const IS_SINGLE: bool = size_of::<Self>() == size_of::<f32>();

    fn of(value: f64) -> Self;
    fn of_single(value: f32) -> Self;
    fn double(self) -> f64;
    fn single(self) -> f32;
    fn abs(self) -> Self;
    fn is_nan(self) -> bool;
    /// The nearest whole number, for less than 2²², in the low bits. Unlike a cast, it vectorises.
    fn rounded_bits(self) -> u32;
    /// An `if` that stays a blend, where the compiler might make a masked store of it.
    fn choose(condition: bool, yes: Self, no: Self) -> Self;
    /// The one of two copies that has this type.
    fn pick<'a>(singles: &'a [f32], doubles: &'a [f64]) -> &'a [Self];
}

macro_rules! real {
    ($type:ty, $bits:ty, $index:tt) => {
        impl Real for $type {
            const ZERO: Self = 0.0;
            const ONE: Self = 1.0;
            const NAN: Self = <$type>::NAN;
            const LEAST_NORMAL: Self = <$type>::MIN_POSITIVE;
            const MAX: f64 = <$type>::MAX as f64;
            const ROUNDING: f64 = <$type>::EPSILON as f64 / 2.0;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn of_single(value: f32) -> Self {
                value.into()
            }

            #[inline(always)]
            fn double(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn single(self) -> f32 {
                self as f32
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn is_nan(self) -> bool {
                self.is_nan()
            }

            #[inline(always)]
            fn rounded_bits(self) -> u32 {
                (self + 1.5 / <$type>::EPSILON).to_bits() as u32
            }

            #[inline(always)]
            fn choose(condition: bool, yes: Self, no: Self) -> Self {
                let mask = <$bits>::from(condition).wrapping_neg();
                Self::from_bits(yes.to_bits() & mask | no.to_bits() & !mask)
            }

            fn pick<'a>(singles: &'a [f32], doubles: &'a [f64]) -> &'a [Self] {
                (singles, doubles).$index
            }
        }
    };
}

real!(f32, u32, 0);
real!(f64, u64, 1);

#[inline(always)]
pub fn add_scaled<R: Real, const N: usize>(sum: &mut [R; N], weight: R, values: &[R; N]) {
    for lane in 0..N {
        sum[lane] += weight * values[lane];
    }
}

/// There is at least one tap.
#[inline(always)]
pub fn weighted_sum<R: Real, const N: usize, const TAPS: usize>(
    weights: &[R; TAPS],
    lines: &[[R; N]; TAPS],
) -> [R; N] {
    let mut sum = lines[0];
    for lane in &mut sum {
        *lane *= weights[0];
    }
    for tap in 1..TAPS {
        add_scaled(&mut sum, weights[tap], &lines[tap]);
    }
    sum
}
