//! What the machine can do at best. These are run like any other entry.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Instant;

use spline_core::simd::{InstructionSet, Pack, Simd, WithSimd};

use super::benchmark::Entry;

/// Reading or writing so many bytes, at the rate at which one core copies an array that no cache holds.
pub fn streaming(bytes: usize) -> Entry {
    const BEYOND_CACHE: usize = 256 << 20;
    let (from, to) = (vec![1_u8; BEYOND_CACHE], RefCell::new(vec![2_u8; BEYOND_CACHE]));
    Entry::limit("its bytes at the memory's bandwidth", move || {
        let start = Instant::now();
        black_box(&mut *to.borrow_mut()).copy_from_slice(&from);
        start.elapsed().as_secs_f64() * bytes as f64 / (2 * BEYOND_CACHE) as f64
    })
}

/// So many multiply-adds of doubles, at the rate that one core reaches without touching memory.
pub fn arithmetic(multiply_adds: f64) -> Entry {
    Entry::limit("its multiply-adds at the peak rate", move || {
        let start = Instant::now();
        let done = InstructionSet::best().run(Spin);
        start.elapsed().as_secs_f64() * multiply_adds / done as f64
    })
}

/// The same for `f32`, of which a vector holds twice as many.
pub fn single_arithmetic(multiply_adds: f64) -> Entry {
    arithmetic(multiply_adds / 2.0)
}

struct Spin;

impl WithSimd for Spin {
    /// The number of multiply-adds.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        const STEPS: usize = 2_000_000;
        /// Enough independent sums to hide the latency, and few enough to stay in registers.
        const CHAINS: usize = 12;
        let factor = Pack::<S, 1>::splat(simd, black_box(0.5));
        let mut sums = black_box([factor; CHAINS]);
        for _ in 0..STEPS {
            for sum in &mut sums {
                *sum = sum.mul_add(factor, factor);
            }
        }
        black_box(sums);
        STEPS * CHAINS * Pack::<S, 1>::LEN
    }
}
