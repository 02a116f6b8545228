use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, Par};

use super::banded::{BAND, BandedLdl, BandedMatrix};
use super::constraints::Solution;
use super::effort::{LEAST_THREADED_ORDER, cubic_progress};
use super::error::Error;
use super::reflector::{Qr, Reflector, product};
use super::system::System;
use super::tiles::Update;
use crate::exec::{Cancelled, Exec};

/// A system with `B = PCPᵀ`, where `P` is orthogonal and `C` is a narrow band.
///
/// The reduction takes 4n³/3 operations, nearly all in matrix products, which run several times as fast as
/// the reduction to tridiagonal form. After it each shift takes time linear in n.
pub struct BandForm {
    /// Holds the reflections' vectors below the band of `B`.
    system: System,
    factors: Vec<Mat<f64>>,
    band: BandedMatrix,
}

impl BandForm {
    /// Reduces in place.
    ///
    /// # Errors
    ///
    /// If the progress callback asks to stop.
    pub fn new(system: System, exec: &Exec<'_>) -> Result<Self, Cancelled> {
        if system.reduced().nrows() < LEAST_THREADED_ORDER {
            return Self::reduce(system, exec);
        }
        exec.in_pool(|| Self::reduce(system, exec))
    }

    fn reduce(mut system: System, exec: &Exec<'_>) -> Result<Self, Cancelled> {
        let mut rest = system.reduced_mut();
        let order = rest.nrows();
        let mut band = BandedMatrix::with_capacity(order);
        let (mut factors, mut update) = (Vec::new(), Update::default());
        while rest.nrows() > 0 {
            let (width, done) = (BAND.min(rest.nrows()), cubic_progress(rest.nrows(), order));
            update.add_to_panel(rest.rb_mut().subcols_mut(0, width), exec);
            let (corner, _, panel, mut trailing) = rest.split_at_mut(width, width);
            let qr = Qr::new(panel.rb(), exec.simd());
            for j in 0..width {
                band.push_column(corner.rb().get(j.., j).iter().chain(qr.upper.col(j).iter()).copied());
            }
            if trailing.nrows() > 0 {
                // As in `Reflector::transform`, but that update waits for the next panel's pass.
                let (vectors, exec) = (qr.vectors.as_ref(), exec.part(done, done));
                let scaled = product(vectors, (-&qr.factor).as_ref(), Par::Seq);
                let mut w = update.add_and_multiply(trailing.rb_mut(), scaled.as_ref(), &exec)?;
                let inner = product(scaled.transpose(), w.as_ref(), Par::Seq);
                matmul(w.as_mut(), Accum::Add, vectors, inner.as_ref(), 0.5, Par::Seq);
                update = Update::new(vectors, w.as_ref());
                panel.subcols_mut(0, vectors.ncols()).copy_from(vectors);
                factors.push(qr.factor);
            }
            rest = trailing;
            exec.report(cubic_progress(rest.nrows(), order))?;
        }
        Ok(Self { system, factors, band })
    }

    /// `z = PᵀQ₂ᵀy`: the part of `y` that the constraints' columns cannot explain, in the band's basis.
    pub fn project(&self, rhs: &[f64]) -> Vec<f64> {
        let constraints = &self.system.constraints;
        let mut rotated = constraints.rotate(rhs);
        self.to_band_basis(rotated.get_mut(constraints.count().., ..));
        rotated.col_as_slice(0)[constraints.count()..].to_vec()
    }

    /// Factorises `C + σI`.
    ///
    /// # Errors
    ///
    /// [`Error::NotPositiveDefinite`], if rounding makes it so at this shift.
    pub fn shifted(&self, shift: f64, exec: &Exec<'_>) -> Result<ShiftedBand<'_>, Error> {
        let factor = self.band.factorise(shift, exec.simd()).ok_or(Error::NotPositiveDefinite)?;
        Ok(ShiftedBand { form: self, factor })
    }

    fn to_band_basis(&self, mut vector: MatMut<'_, f64>) {
        for (first_row, reflector) in self.reflectors() {
            reflector.transpose().apply(vector.rb_mut().get_mut(first_row.., ..), Par::Seq);
        }
    }

    fn reflectors(&self) -> impl DoubleEndedIterator<Item = (usize, Reflector<'_>)> {
        self.factors.iter().enumerate().map(|(panel, factor)| {
            let (first_row, first_column) = ((panel + 1) * BAND, panel * BAND);
            let vectors = self.system.reduced().get(first_row.., first_column..first_column + factor.ncols());
            (first_row, Reflector { vectors, factor: factor.as_ref() })
        })
    }
}

/// A [`BandForm`] with one shift.
pub struct ShiftedBand<'a> {
    form: &'a BandForm,
    factor: BandedLdl,
}

impl ShiftedBand<'_> {
    /// The trace of `(B + σI)⁻¹`.
    pub fn inverse_trace(&self) -> f64 {
        self.factor.inverse_trace()
    }

    /// The logarithm of the determinant of `B + σI`.
    pub fn log_determinant(&self) -> f64 {
        self.factor.log_determinant()
    }

    /// `(C + σI)⁻¹z` for a `z` from [`BandForm::project`]. It has the length of `c`, and its product with
    /// `z` is `cᵀy`.
    pub fn solve_projected(&self, projected: &[f64]) -> Vec<f64> {
        self.factor.solve(projected.iter().copied())
    }

    /// Solves for one right-hand side `y`.
    pub fn solve(&self, rhs: &[f64]) -> Solution {
        let system = &self.form.system;
        system.constraints.solve(system.coupling(), rhs, |mut reduced| {
            self.form.to_band_basis(reduced.rb_mut());
            for (i, value) in self.factor.solve(reduced.rb().col(0).iter().copied()).into_iter().enumerate() {
                reduced[(i, 0)] = value;
            }
            for (first_row, reflector) in self.form.reflectors().rev() {
                reflector.apply(reduced.rb_mut().get_mut(first_row.., ..), Par::Seq);
            }
        })
    }
}
