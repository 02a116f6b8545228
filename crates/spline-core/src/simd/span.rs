use pulp::Simd;

use super::Pack;

/// The stretch of indices that one turn of [`sweep!`](crate::sweep) covers.
///
/// A `PARTIAL` one is the last, shorter than a register. It runs the same instructions, so that a
/// number's result does not depend on its place in the slice.
#[derive(Clone, Copy, Debug)]
pub struct Span<S: Simd, const N: usize, const PARTIAL: bool> {
    simd: S,
    start: usize,
    end: usize,
}

impl<S: Simd, const N: usize, const PARTIAL: bool> Span<S, N, PARTIAL> {
    /// Takes the next span off `position..len`, if one of this size fits.
    #[doc(hidden)]
    #[inline(always)]
    pub fn take(simd: S, position: &mut usize, len: usize) -> Option<Self> {
        let start = *position;
        let end = if PARTIAL { len } else { start + Pack::<S, N>::LEN };
        if start < end && end <= len {
            *position = end;
            Some(Self { simd, start, end })
        } else {
            None
        }
    }

    /// The same span, `offset` further on.
    #[inline(always)]
    pub fn shifted(self, offset: usize) -> Self {
        Self { start: self.start + offset, end: self.end + offset, ..self }
    }

    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(self, value: f64) -> Pack<S, N> {
        Pack::splat(self.simd, value)
    }

    /// This span of `values`. Lanes past the end of a partial span are zero.
    #[inline(always)]
    pub fn load(self, values: &[f64]) -> Pack<S, N> {
        let values = &values[self.start..self.end];
        if PARTIAL {
            Pack { simd: self.simd, registers: [self.simd.partial_load_f64s(values); N] }
        } else {
            Pack::load(self.simd, values)
        }
    }

    /// Overwrites this span of `values`.
    #[inline(always)]
    pub fn store(self, pack: Pack<S, N>, values: &mut [f64]) {
        let values = &mut values[self.start..self.end];
        if PARTIAL {
            self.simd.partial_store_f64s(values, pack.registers[0]);
        } else {
            pack.store(values);
        }
    }
}

/// `sweep!(simd, len, |span| body)` runs `body` for [`Span`](crate::simd::Span)s that cover `0..len`: four
/// registers at a time, then one, then the rest.
#[macro_export]
macro_rules! sweep {
    ($simd:expr, $len:expr, |$span:ident| $body:expr) => {{
        let (simd, len, mut position) = ($simd, $len, 0);
        while let Some($span) = $crate::simd::Span::<_, 4, false>::take(simd, &mut position, len) {
            $body;
        }
        while let Some($span) = $crate::simd::Span::<_, 1, false>::take(simd, &mut position, len) {
            $body;
        }
        if let Some($span) = $crate::simd::Span::<_, 1, true>::take(simd, &mut position, len) {
            $body;
        }
    }};
}

/// Σ aᵢ bᵢ over the length of `a`.
///
/// # Panics
/// If `b` is shorter.
#[inline(always)]
pub fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let (b, mut position) = (&b[..a.len()], 0);
    let mut wide = Pack::<S, 4>::splat(simd, 0.0);
    while let Some(span) = Span::<S, 4, false>::take(simd, &mut position, a.len()) {
        wide = span.load(a).mul_add(span.load(b), wide);
    }
    let mut narrow = Pack::<S, 1>::splat(simd, 0.0);
    while let Some(span) = Span::<S, 1, false>::take(simd, &mut position, a.len()) {
        narrow = span.load(a).mul_add(span.load(b), narrow);
    }
    if let Some(span) = Span::<S, 1, true>::take(simd, &mut position, a.len()) {
        narrow = span.load(a).mul_add(span.load(b), narrow);
    }
    for register in wide.registers {
        narrow.registers[0] = simd.add_f64s(narrow.registers[0], register);
    }
    narrow.sum()
}
