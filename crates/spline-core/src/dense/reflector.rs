//! Products of Householder reflections, in the compact form `Q = I − V T Vᵀ`.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};

use crate::simd::{InstructionSet, Simd, WithSimd, dot};
use crate::sweep;

/// `Q = I − V T Vᵀ`.
#[derive(Clone, Copy)]
pub(super) struct Reflector<'a> {
    pub vectors: MatRef<'a, f64>,
    pub factor: MatRef<'a, f64>,
}

/// A QR factorisation, with as many reflections as the panel's shorter side.
pub(super) struct Qr {
    pub vectors: Mat<f64>,
    pub factor: Mat<f64>,
    pub upper: Mat<f64>,
}

impl Qr {
    /// faer's own skips dependent columns, which would move entries of `R` out of a band.
    pub fn new(panel: MatRef<'_, f64>, simd: InstructionSet) -> Self {
        let (rows, count) = (panel.nrows(), panel.nrows().min(panel.ncols()));
        let mut work = Vec::with_capacity(rows * panel.ncols());
        panel.col_iter().for_each(|column| work.extend(column.iter()));
        let scales = simd.run(Triangularise { columns: &mut work, rows, count });
        let work = MatRef::from_column_major_slice(&work, rows, panel.ncols());

        let upper = Mat::from_fn(count, panel.ncols(), |i, j| if i <= j { work[(i, j)] } else { 0.0 });
        let mut vectors = work.subcols(0, count).to_owned();
        for j in 0..count {
            vectors.col_as_slice_mut(j)[..j].fill(0.0);
            vectors[(j, j)] = 1.0;
        }
        let gram = product(vectors.transpose(), vectors.as_ref(), Par::Seq);
        let mut factor = Mat::zeros(count, count);
        for j in 0..count {
            factor[(j, j)] = scales[j];
            for k in 0..j {
                let coupling = scales[j] * gram[(k, j)];
                for i in 0..=k {
                    factor[(i, j)] -= factor[(i, k)] * coupling;
                }
            }
        }
        Self { vectors, factor, upper }
    }

    pub fn reflector(&self) -> Reflector<'_> {
        Reflector { vectors: self.vectors.as_ref(), factor: self.factor.as_ref() }
    }
}

/// Leaves `R` on and above the diagonal and the vectors below it, and returns each reflection's τ.
struct Triangularise<'a> {
    columns: &'a mut [f64],
    rows: usize,
    count: usize,
}

impl WithSimd for Triangularise<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        let mut scales = vec![0.0; self.count];
        for (j, scale) in scales.iter_mut().enumerate() {
            let (column, later) = self.columns[j * self.rows..].split_at_mut(self.rows);
            let vector = &mut column[j..];
            let tail = dot(simd, &vector[1..], &vector[1..]);
            if tail < f64::MIN_POSITIVE {
                vector[1..].fill(0.0);
                continue;
            }
            let head = vector[0];
            let diagonal = -(head * head + tail).sqrt().copysign(head);
            *scale = (diagonal - head) / diagonal;
            let inverse = 1.0 / (head - diagonal);
            sweep!(simd, vector.len(), |span| span.store(span.load(vector) * inverse, vector));
            vector[0] = 1.0;
            for other in later.chunks_exact_mut(self.rows) {
                let other = &mut other[j..];
                let step = -*scale * dot(simd, vector, other);
                sweep!(simd, vector.len(), |span| {
                    span.store(span.load(vector).mul_add(span.splat(step), span.load(other)), other)
                });
            }
            vector[0] = diagonal;
        }
        scales
    }
}

impl Reflector<'_> {
    /// `Qᵀ`.
    pub fn transpose(self) -> Self {
        Self { factor: self.factor.transpose(), ..self }
    }

    /// `X ← Q X`.
    pub fn apply(self, target: MatMut<'_, f64>, par: Par) {
        let along = product(self.vectors.transpose(), target.rb(), par);
        let scaled = product(self.factor, along.as_ref(), Par::Seq);
        matmul(target, Accum::Add, self.vectors, scaled.as_ref(), -1.0, par);
    }

    /// `A ← Qᵀ A Q`, reading and writing only the lower triangle.
    ///
    /// With `X = A V T` and `W = X − ½ V TᵀVᵀX`, that is `A − V Wᵀ − W Vᵀ`.
    pub fn transform(self, symmetric: MatMut<'_, f64>, par: Par) {
        let (rows, count) = self.vectors.shape();
        let scaled = product(self.vectors, self.factor, par);

        // [V W V], whose two overlapping halves make the update a single product.
        let mut sides = Mat::zeros(rows, 3 * count);
        sides.subcols_mut(0, count).copy_from(self.vectors);
        sides.subcols_mut(2 * count, count).copy_from(self.vectors);
        let mut w = sides.subcols_mut(count, count);
        add_symmetric_product(w.rb_mut(), symmetric.rb(), scaled.as_ref(), par);
        let inner = product(scaled.transpose(), w.rb(), par);
        matmul(w, Accum::Add, self.vectors, inner.as_ref(), -0.5, par);
        let swapped = sides.subcols(count, 2 * count).transpose().to_owned();
        subtract_from_lower(symmetric, sides.subcols(0, 2 * count), swapped.as_ref(), par);
    }
}

/// `left · right`. faer's `*` would use its global parallelism.
pub(super) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>, par: Par) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    matmul(result.as_mut(), Accum::Replace, left, right, 1.0, par);
    result
}

/// Adds `A · right` to `target`, given the lower triangle of `A`.
///
/// Each strip of columns also serves as a strip of rows while it is in the cache. That half is summed
/// transposed, so that both read down the columns.
fn add_symmetric_product(
    mut target: MatMut<'_, f64>,
    lower: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    par: Par,
) {
    let (order, strip) = (lower.nrows(), 32 * par.degree() * par.degree().min(2));
    let (right_rows, mut upper_share) = (right.transpose().to_owned(), Mat::zeros(right.ncols(), order));
    for start in (0..order).step_by(strip) {
        let end = order.min(start + strip);
        let corner =
            Mat::from_fn(end - start, end - start, |i, j| lower[(start + i.max(j), start + i.min(j))]);
        let (below, own) = (lower.get(end.., start..end), right.get(start..end, ..));
        matmul(upper_share.get_mut(.., start..end), Accum::Add, right_rows.get(.., end..), below, 1.0, par);
        matmul(target.rb_mut().get_mut(end.., ..), Accum::Add, below, own, 1.0, par);
        matmul(target.rb_mut().get_mut(start..end, ..), Accum::Add, corner.as_ref(), own, 1.0, Par::Seq);
    }
    target += upper_share.transpose();
}

/// Subtracts `left · right` from the lower triangle of `target`. faer reads `right` where it lies, and is
/// slow unless each of its columns is contiguous.
pub(super) fn subtract_from_lower(
    target: MatMut<'_, f64>,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    par: Par,
) {
    use BlockStructure::{Rectangular, TriangularLower};
    triangular::matmul(target, TriangularLower, Accum::Add, left, Rectangular, right, Rectangular, -1.0, par);
}
