//! Eight `f32`s at a time, with the shuffles that the compiler does not find by itself.
//!
//! Each operation is defined by a plain loop, and has a second source in AVX2 that gives the same bits.

use crate::real::Real;
use crate::sample::Storage;

pub type Eight = [f32; 8];

/// Scratch in which no vector straddles two cache lines.
#[repr(align(32))]
pub struct Aligned<T>(pub T);

macro_rules! each_lane {
    (|$lane:ident| $value:expr) => {{
        let mut result = [Default::default(); 8];
        for $lane in 0..8 {
            result[$lane] = $value;
        }
        result
    }};
}

/// The halves of a vector are its first four lanes and its last four.
pub trait Lanes: Copy + Sync {
    /// `work` and all that it calls must be `#[inline(always)]`.
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f32) -> Eight {
        [value; 8]
    }

    #[inline(always)]
    fn add(self, a: Eight, b: Eight) -> Eight {
        each_lane!(|lane| a[lane] + b[lane])
    }

    #[inline(always)]
    fn mul(self, a: Eight, b: Eight) -> Eight {
        each_lane!(|lane| a[lane] * b[lane])
    }

    #[inline(always)]
    fn div(self, a: Eight, b: Eight) -> Eight {
        each_lane!(|lane| a[lane] / b[lane])
    }

    /// `a * b + c`, if that product needs no rounding. Then it makes no difference whether the two are fused.
    #[inline(always)]
    fn exact_mul_add(self, a: Eight, b: Eight, c: Eight) -> Eight {
        self.add(self.mul(a, b), c)
    }

    #[inline(always)]
    fn if_below(self, a: Eight, limit: Eight, then: Eight, otherwise: Eight) -> Eight {
        each_lane!(|lane| f32::choose(a[lane] < limit[lane], then[lane], otherwise[lane]))
    }

    /// Zero in place of a subnormal number.
    #[inline(always)]
    fn flushed(self, a: Eight) -> Eight {
        each_lane!(|lane| f32::choose(a[lane].abs() < f32::MIN_POSITIVE, 0.0, a[lane]))
    }

    #[inline(always)]
    fn join(self, low: &[f32; 4], high: &[f32; 4]) -> Eight {
        each_lane!(|lane| [low, high][lane / 4][lane % 4])
    }

    /// Fills each half with its own lane `index`.
    #[inline(always)]
    fn spread(self, a: Eight, index: usize) -> Eight {
        each_lane!(|lane| a[lane / 4 * 4 + index])
    }

    /// Transposes the square of the first halves, and that of the second ones.
    #[inline(always)]
    fn transpose_halves(self, rows: [Eight; 4]) -> [Eight; 4] {
        let mut columns = rows;
        for (index, column) in columns.iter_mut().enumerate() {
            *column = each_lane!(|lane| rows[lane % 4][lane / 4 * 4 + index]);
        }
        columns
    }

    /// From each half of `bytes`, four that lie `step` apart.
    #[inline(always)]
    fn widen(self, bytes: &[[u8; 16]; 2], first: usize, step: usize) -> Eight {
        each_lane!(|lane| f32::from(bytes[lane / 4][first + lane % 4 * step]))
    }

    /// Interleaves numbers below 2³¹ as bytes, rounded and clamped.
    #[inline(always)]
    fn narrow(self, planes: [Eight; 4]) -> [u8; 32] {
        std::array::from_fn(|index| u8::nearest(planes[index % 4][index / 4]))
    }

    /// The floor of each position less `lead`, counted from `first`, and what is left. A floor below `first`, or 2³¹
    /// above it, comes out as 2³¹ − 1 or more.
    #[inline(always)]
    fn floors(self, positions: &[f64; 8], lead: f64, first: f64) -> ([u32; 8], Eight) {
        let floors: [f64; 8] = each_lane!(|lane| (positions[lane] - lead).floor());
        (
            each_lane!(|lane| (floors[lane] - first) as i32 as u32),
            each_lane!(|lane| (positions[lane] - lead - floors[lane]) as f32),
        )
    }

    /// A hint, for any address.
    #[inline(always)]
    fn prefetch<T>(self, _: *const T) {}

    #[inline(always)]
    fn transpose(self, rows: [&Eight; 8]) -> [Eight; 8] {
        let mut columns = [[[0.0; 8]; 4]; 2];
        for (half, square) in columns.iter_mut().enumerate() {
            for (row, both) in square.iter_mut().enumerate() {
                *both = self.join(&rows[row].as_chunks().0[half], &rows[row + 4].as_chunks().0[half]);
            }
            *square = self.transpose_halves(*square);
        }
        bytemuck::cast(columns)
    }

    #[inline(always)]
    fn times<const N: usize>(self, weight: Eight, values: &[Eight; N]) -> [Eight; N] {
        let mut products = [weight; N];
        for index in 0..N {
            products[index] = self.mul(weight, values[index]);
        }
        products
    }

    #[inline(always)]
    fn plus<const N: usize>(self, sums: &[Eight; N], weight: Eight, values: &[Eight; N]) -> [Eight; N] {
        let mut results = [weight; N];
        for index in 0..N {
            results[index] = self.add(sums[index], self.mul(weight, values[index]));
        }
        results
    }

    /// The sum of four terms, in their order.
    #[inline(always)]
    fn weighted<const N: usize>(self, weights: [Eight; 4], [a, b, c, d]: [&[Eight; N]; 4]) -> [Eight; N] {
        let two = self.plus(&self.times(weights[0], a), weights[1], b);
        self.plus(&self.plus(&two, weights[2], c), weights[3], d)
    }

    #[inline(always)]
    fn splat_each(self, [a, b, c, d]: [f32; 4]) -> [Eight; 4] {
        [self.splat(a), self.splat(b), self.splat(c), self.splat(d)]
    }
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Lanes for Portable {}

/// Evaluates `$body` with the fastest [`Lanes`] that a [`Cpu`](super::Cpu) allows.
macro_rules! with_lanes {
    ($cpu:expr, |$lanes:ident| $body:expr) => {
        match $cpu.own_lanes() {
            Some($lanes) => $body,
            None => {
                let $lanes = $crate::engine::Portable;
                $body
            }
        }
    };
}
pub(crate) use with_lanes;
