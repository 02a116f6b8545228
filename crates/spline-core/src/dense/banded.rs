//! Symmetric matrices with a fixed number of diagonals. Every inner loop has that fixed length, so a whole
//! column stays in registers.

use crate::simd::{InstructionSet, Pack, Simd, WithSimd, dot};

/// Diagonals below the main one. Wider makes the reduction's products faster and each shift slower.
pub(super) const BAND: usize = 32;

pub(super) struct BandedMatrix {
    diagonal: Vec<f64>,
    below: Vec<[f64; BAND]>,
}

/// `LDLᵀ`, with a unit diagonal in `L`.
pub(super) struct BandedLdl {
    pivots: Vec<f64>,
    /// Each column of `L` below the diagonal, then as many zeros, so that it can be read from any offset.
    below: Vec<[f64; 2 * BAND]>,
    simd: InstructionSet,
}

impl BandedMatrix {
    pub fn with_capacity(order: usize) -> Self {
        Self { diagonal: Vec::with_capacity(order), below: Vec::with_capacity(order) }
    }

    /// Appends a column, given from the diagonal down. Entries outside the band are dropped.
    pub fn push_column(&mut self, mut entries: impl Iterator<Item = f64>) {
        self.diagonal.push(entries.next().unwrap_or(0.0));
        self.below.push(std::array::from_fn(|_| entries.next().unwrap_or(0.0)));
    }

    /// `None` unless the shifted matrix is positive definite.
    pub fn factorise(&self, shift: f64, simd: InstructionSet) -> Option<BandedLdl> {
        let (pivots, below) = simd.run(Factorise { matrix: self, shift })?;
        Some(BandedLdl { pivots, below, simd })
    }
}

impl BandedLdl {
    pub fn log_determinant(&self) -> f64 {
        self.pivots.iter().map(|pivot| pivot.ln()).sum()
    }

    pub fn inverse_trace(&self) -> f64 {
        self.simd.run(InverseTrace(self))
    }

    pub fn solve(&self, rhs: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut x: Vec<f64> = rhs.chain([0.0; BAND]).collect();
        self.simd.run(Solve { factor: self, padded: &mut x });
        x.truncate(self.pivots.len());
        x
    }
}

/// `sum ← sum + scale · column[..BAND]`.
#[inline(always)]
fn add_scaled<S: Simd>(simd: S, sum: &mut [f64; BAND], scale: f64, column: &[f64]) {
    let (scale, column) = (Pack::<S, 1>::splat(simd, scale), &column[..BAND]);
    for i in 0..BAND / S::F64_LANES {
        let at = i * S::F64_LANES;
        Pack::load(simd, &column[at..]).mul_add(scale, Pack::load(simd, &sum[at..])).store(&mut sum[at..]);
    }
}

struct Factorise<'a> {
    matrix: &'a BandedMatrix,
    shift: f64,
}

impl WithSimd for Factorise<'_> {
    type Output = Option<(Vec<f64>, Vec<[f64; 2 * BAND]>)>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let order = self.matrix.diagonal.len();
        let (mut pivots, mut below) = (vec![0.0; order], vec![[0.0; 2 * BAND]; order]);
        for j in 0..order {
            let (mut pivot, mut column) = (self.matrix.diagonal[j] + self.shift, self.matrix.below[j]);
            for back in (1..BAND.min(j) + 1).rev() {
                let earlier = &below[j - back];
                let scale = -earlier[back - 1] * pivots[j - back];
                pivot += scale * earlier[back - 1];
                add_scaled(simd, &mut column, scale, &earlier[back..]);
            }
            if pivot.is_nan() || pivot <= 0.0 {
                return None;
            }
            pivots[j] = pivot;
            let mut scaled = [0.0; BAND];
            add_scaled(simd, &mut scaled, 1.0 / pivot, &column);
            below[j][..BAND].copy_from_slice(&scaled);
        }
        Some((pivots, below))
    }
}

/// Takahashi's recurrence, which finds the inverse inside the band from the last column to the first.
struct InverseTrace<'a>(&'a BandedLdl);

impl WithSimd for InverseTrace<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        // Column j of the inverse, rows j − BAND to j + BAND, is at `recent[j % KEPT]`.
        const KEPT: usize = (BAND + 1).next_power_of_two();
        let mut recent = vec![[0.0; 2 * BAND + 1]; KEPT];
        let mut trace = 0.0;
        for (j, (pivot, lower)) in self.0.pivots.iter().zip(&self.0.below).enumerate().rev() {
            let mut column = [0.0; BAND];
            for k in 0..BAND {
                add_scaled(simd, &mut column, -lower[k], &recent[(j + 1 + k) % KEPT][BAND - k..]);
            }
            let own = &mut recent[j % KEPT];
            own[BAND + 1..].copy_from_slice(&column);
            own[BAND] = 1.0 / pivot - dot(simd, &own[BAND + 1..], lower);
            trace += own[BAND];
            for k in 0..BAND {
                recent[(j + 1 + k) % KEPT][BAND - 1 - k] = recent[j % KEPT][BAND + 1 + k];
            }
        }
        trace
    }
}

struct Solve<'a> {
    factor: &'a BandedLdl,
    padded: &'a mut [f64],
}

impl WithSimd for Solve<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let x = self.padded;
        for (j, lower) in self.factor.below.iter().enumerate() {
            let known = x[j];
            for (later, entry) in x[j + 1..].iter_mut().zip(&lower[..BAND]) {
                *later -= known * entry;
            }
        }
        for (j, (pivot, lower)) in self.factor.pivots.iter().zip(&self.factor.below).enumerate().rev() {
            x[j] = x[j] / pivot - dot(simd, &lower[..BAND], &x[j + 1..]);
        }
    }
}
