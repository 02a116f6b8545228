//! Vector code, and its scratch memory.
//!
//! The kernels compute in `f32` as well as `f64`, so they do not use `spline_core`'s `Pack`. They are plain loops over
//! fixed widths, which the compiler vectorises for each instruction set, or are written on [`Lanes`]. None fuses a
//! multiplication with an addition, so all sets give the same bits.

use std::sync::{Mutex, PoisonError};

use bytemuck::{cast_slice, cast_slice_mut};
use spline_core::Exec;
use spline_core::simd::{InstructionSet, Simd, WithSimd};

use super::lanes::{Eight, Lanes};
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

    /// The processor's own, unless it is to be scalar.
    pub fn own_lanes(self) -> Option<impl Lanes + use<>> {
        #[cfg(target_arch = "x86_64")]
        let own = pulp::x86::V3::try_new();
        #[cfg(not(target_arch = "x86_64"))]
        let own = None::<super::lanes::Portable>;
        own.filter(|_| self.is_vector)
    }

    /// Transposes a square of [`LANES`], whose rows lie the given strides apart.
    pub fn transpose<R: Real>(self, from: &[R], from_stride: usize, to: &mut [R], to_stride: usize) {
        if let Some(lanes) = self.own_lanes().filter(|_| R::IS_SINGLE) {
            return shuffle(lanes, (cast_slice(from), from_stride), (cast_slice_mut(to), to_stride));
        }
        let rows: [&[R]; LANES] = std::array::from_fn(|row| &from[row * from_stride..][..LANES]);
        for column in 0..LANES {
            for (value, row) in to[column * to_stride..][..LANES].iter_mut().zip(rows) {
                *value = row[column];
            }
        }
    }
}

fn shuffle(lanes: impl Lanes, (from, from_stride): (&[f32], usize), (to, to_stride): (&mut [f32], usize)) {
    lanes.enter(
        #[inline(always)]
        move || {
            for top in (0..LANES).step_by(8) {
                let mut rows: [&[Eight]; 8] = [&[]; 8];
                for (index, row) in rows.iter_mut().enumerate() {
                    *row = from[(top + index) * from_stride..][..LANES].as_chunks().0;
                }
                let [a, b, c, d, e, f, g, h] = rows;
                for at in 0..LANES / 8 {
                    let columns =
                        lanes.transpose([&a[at], &b[at], &c[at], &d[at], &e[at], &f[at], &g[at], &h[at]]);
                    for (index, column) in columns.iter().enumerate() {
                        to[(8 * at + index) * to_stride + top..][..8].copy_from_slice(column);
                    }
                }
            }
        },
    );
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
