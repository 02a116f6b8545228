//! Vector code, and its scratch memory.
//!
//! The kernels compute in `f32` as well as `f64`, so they do not use `spline_core`'s `Pack`. Their loops are
//! plain ones over fixed widths, which the compiler vectorises for each instruction set. None fuses a
//! multiplication with an addition, so all sets give the same bits. The one piece with two sources is the
//! transposition of `f32`s, which has AVX shuffles on x86-64 and a plain loop elsewhere.

use std::sync::{Mutex, PoisonError};

use spline_core::Exec;
use spline_core::simd::{InstructionSet, Simd, WithSimd};

use crate::real::Real;

/// How many rows or columns are worked on side by side.
pub const LANES: usize = 32;

#[derive(Clone, Copy)]
pub struct Cpu {
    set: InstructionSet,
    is_vector: bool,
}

struct IsVector;

impl WithSimd for IsVector {
    type Output = bool;

    fn with_simd<S: Simd>(self, _: S) -> bool {
        !S::IS_SCALAR
    }
}

struct Work<F>(F);

impl<T, F: FnOnce() -> T> WithSimd for Work<F> {
    type Output = T;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> T {
        (self.0)()
    }
}

impl Cpu {
    pub fn of(exec: &Exec<'_>) -> Self {
        Self { set: exec.simd(), is_vector: exec.simd().run(IsVector) }
    }

    /// `work` and all that it calls must be `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        self.set.run(Work(work))
    }

    pub fn with<K: WithSimd>(self, kernel: K) -> K::Output {
        self.set.run(kernel)
    }

    /// Transposes a square of [`LANES`], whose rows lie the given strides apart.
    pub fn transpose<R: Real>(self, from: &[R], from_stride: usize, to: &mut [R], to_stride: usize) {
        if self.is_vector && shuffled(from, from_stride, to, to_stride).is_some() {
            return;
        }
        let rows: [&[R]; LANES] = std::array::from_fn(|row| &from[row * from_stride..][..LANES]);
        for column in 0..LANES {
            for (value, row) in to[column * to_stride..][..LANES].iter_mut().zip(rows) {
                *value = row[column];
            }
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn shuffled<R: Real>(_: &[R], _: usize, _: &mut [R], _: usize) -> Option<()> {
    None
}

/// The compiler does not find these shuffles by itself.
#[cfg(target_arch = "x86_64")]
fn shuffled<R: Real>(from: &[R], from_stride: usize, to: &mut [R], to_stride: usize) -> Option<()> {
    use std::arch::x86_64::__m256;

    use bytemuck::{cast, cast_slice, cast_slice_mut, pod_read_unaligned};

    let simd = pulp::x86::V3::try_new().filter(|_| size_of::<R>() == size_of::<f32>())?;
    let (from, to, avx): (&[f32], &mut [f32], _) = (cast_slice(from), cast_slice_mut(to), simd.avx);
    simd.vectorize(
        #[inline(always)]
        || {
            // Cutting out the rows first leaves no bounds check among the shuffles.
            let mut to_rows = to.chunks_mut(to_stride);
            let to: [&mut [f32; LANES]; LANES] = std::array::from_fn(|_| {
                to_rows.next().and_then(<[f32]>::first_chunk_mut).expect("the square fits")
            });
            for top in (0..LANES / 8).map(|step| 8 * step) {
                let mut from_rows = [&[0.0; LANES]; 8];
                for (row, numbers) in from_rows.iter_mut().enumerate() {
                    *numbers = from[(top + row) * from_stride..].first_chunk().expect("the square fits");
                }
                for left in (0..LANES / 4).map(|step| 4 * step) {
                    // Each register takes four numbers from each of two rows that lie four apart.
                    let mut rows: [__m256; 4] = [avx._mm256_setzero_ps(); 4];
                    for (row, register) in rows.iter_mut().enumerate() {
                        let (low, high) =
                            (&from_rows[row][left..left + 4], &from_rows[row + 4][left..left + 4]);
                        *register = avx._mm256_set_m128(
                            pod_read_unaligned(cast_slice(high)),
                            pod_read_unaligned(cast_slice(low)),
                        );
                    }
                    let [a, b, c, d] = rows;
                    let (ab_low, ab_high) = (avx._mm256_unpacklo_ps(a, b), avx._mm256_unpackhi_ps(a, b));
                    let (cd_low, cd_high) = (avx._mm256_unpacklo_ps(c, d), avx._mm256_unpackhi_ps(c, d));
                    let columns = [
                        avx._mm256_shuffle_ps::<0x44>(ab_low, cd_low),
                        avx._mm256_shuffle_ps::<0xEE>(ab_low, cd_low),
                        avx._mm256_shuffle_ps::<0x44>(ab_high, cd_high),
                        avx._mm256_shuffle_ps::<0xEE>(ab_high, cd_high),
                    ];
                    for (column, register) in columns.into_iter().enumerate() {
                        to[left + column][top..top + 8].copy_from_slice(&cast::<_, [f32; 8]>(register));
                    }
                }
            }
        },
    );
    Some(())
}

/// Buffers that tasks take and give back, so that each thread allocates about once.
pub struct Pool<R>(Mutex<Vec<Vec<R>>>);

impl<R: Real> Pool<R> {
    pub fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// The buffer starts on a cache line, and holds whatever its last user left.
    pub fn with<T>(&self, len: usize, work: impl FnOnce(&mut [R]) -> T) -> T {
        const SLACK: usize = 16;
        let spare = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut buffer = spare().pop().unwrap_or_default();
        buffer.resize(buffer.len().max(len + SLACK), R::ZERO);
        let skip = buffer.as_ptr().align_offset(64).min(SLACK);
        let result = work(&mut buffer[skip..][..len]);
        spare().push(buffer);
        result
    }
}
