use spline_core::simd::Simd;
use spline_core::sweep;

/// φ(r) = rᵖ for an odd power p, and rᵖ ln r for an even one: equation 6 without its constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Radial {
    pub power: u32,
}

impl Radial {
    /// The sign that makes the matrix of φ positive definite under the constraints.
    pub fn sign(self) -> f64 {
        if (self.power / 2) % 2 == 1 { 1.0 } else { -1.0 }
    }

    /// The factor that [`values`](Self::values) and [`slopes`](Self::slopes) leave for the caller to apply
    /// once to a whole sum: ln r = ½ ln r².
    pub fn deferred_factor(self) -> f64 {
        if self.has_logarithm() { 0.5 } else { 1.0 }
    }

    fn has_logarithm(self) -> bool {
        self.power.is_multiple_of(2)
    }

    /// Replaces each r² by φ(r).
    #[inline(always)]
    pub fn values<S: Simd>(self, simd: S, squares: &mut [f64]) {
        if self.power == 2 {
            return sweep!(simd, squares.len(), |span| {
                let square = span.load(squares);
                span.store(square * square.ln(), squares)
            });
        }
        sweep!(simd, squares.len(), |span| {
            let square = span.load(squares);
            let mut value = if self.has_logarithm() { square.ln() } else { square.sqrt() };
            for _ in 0..self.power / 2 {
                value = value * square;
            }
            span.store(value, squares)
        });
    }

    /// Replaces each r² by φ′(r) / r, which times x − xᵢ is the gradient. It stays finite at r = 0, so that
    /// the product is zero there.
    #[inline(always)]
    pub fn slopes<S: Simd>(self, simd: S, squares: &mut [f64]) {
        let power = f64::from(self.power);
        sweep!(simd, squares.len(), |span| {
            let square = span.load(squares);
            let mut slope = match self.power {
                1 => span.splat(1.0) / square.at_least(f64::MIN_POSITIVE).sqrt(),
                _ if self.has_logarithm() => square.ln().mul_add(span.splat(power), span.splat(2.0)),
                _ => square.sqrt() * power,
            };
            for _ in 1..self.power / 2 {
                slope = slope * square;
            }
            span.store(slope, squares)
        });
    }
}
