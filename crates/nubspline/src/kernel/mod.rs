//! Interpolation kernels.

mod name;
mod pieces;
mod prefilter;
#[cfg(feature = "serde")]
mod stored;

use std::fmt;
use std::sync::Arc;

pub(crate) use self::pieces::{CubicPiece, Pieces};
pub(crate) use self::prefilter::Prefilter;
use crate::error::Error;
use crate::limits::{MAX_DEGREE, MAX_TAPS};

/// The positive knots for a flat spectrum, from degree 2: Margolis and Eldar's Table 1.
const BAND_LIMITED_KNOTS: [&[f64]; 6] = [
    &[0.99, 1.5],
    &[1.73, 2.0],
    &[0.67, 2.49, 2.5],
    &[1.41, 2.99, 3.0],
    &[0.06, 2.54, 3.49, 3.5],
    &[1.21, 3.29, 3.97, 4.0],
];
/// The inner knot of their best cubic for a Markov spectrum with correlation 0.9.
const MARKOV_KNOT: f64 = 0.78;
/// o-MOMS-3 is the cubic B-spline plus this much of its second derivative (Blu, Thévenaz and Unser, 2001).
const OMOMS_CURVATURE: f64 = 1.0 / 42.0;
/// Knots that were computed or printed may miss symmetry by this much.
const SYMMETRY_SLACK: f64 = 1e-12;
/// The least that the weights may sum to.
const LEAST_COVER: f64 = 1e-3;

/// Whether a kernel's weights are made to sum to one. Those of uniform splines and o-MOMS always do.
///
/// ```
/// use nubspline::{Kernel, Normalisation, Spline, ndarray::aview1};
///
/// let halfway = |kernel| Spline::builder().kernel(kernel).fit(&aview1(&[1.0; 8]))?.eval_output(&[3.5], 0);
/// let kernel = Kernel::band_limited(3)?;
/// assert!((halfway(kernel.clone())? - 1.0).abs() < 1e-12);
/// assert!((halfway(kernel.with_normalisation(Normalisation::Raw))? - 1.0).abs() > 0.02);
/// # Ok::<(), nubspline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalisation {
    /// The weights are divided by their sum, so that flat data stays flat.
    #[default]
    UnitSum,
    /// The B-spline as it is. The band-limited cubic puts a ripple of 2.3% on flat data.
    Raw,
}

#[derive(Clone, Copy, PartialEq)]
enum Family {
    BSpline,
    Omoms,
}

/// A symmetric piecewise polynomial φ, with the prefilter that makes its shifts interpolate. It is cheap to
/// clone, and the default is the uniform cubic B-spline.
///
/// It parses from, and displays as, `uniform:N`, `bandlimited:N`, `markov`, `omoms:3` or `knots:X0,X1,…`.
/// The name leaves out the [`Normalisation`].
///
/// ```
/// use nubspline::Kernel;
///
/// let cubic: Kernel = "uniform:3".parse()?;
/// assert_eq!(cubic, Kernel::default());
/// assert!((cubic.eval(0.0) - 2.0 / 3.0).abs() < 1e-15);
/// assert_eq!(Kernel::band_limited(3)?.to_string(), "bandlimited:3");
/// # Ok::<(), nubspline::Error>(())
/// ```
///
/// With the `serde` feature it can be saved. The form has a format version, and loading checks the knots again.
///
/// ```
/// # #[cfg(feature = "serde")] {
/// let json = serde_json::to_string(&nubspline::Kernel::markov())?;
/// assert_eq!(serde_json::from_str::<nubspline::Kernel>(&json)?.knots(), [-2.0, -0.78, 0.0, 0.78, 2.0]);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Kernel {
    shape: Arc<Shape>,
    normalisation: Normalisation,
}

struct Shape {
    family: Family,
    knots: Vec<f64>,
    pieces: Pieces,
    /// For the raw kernel.
    prefilter: Prefilter,
    /// The sum of the raw kernel's values at the integers.
    sample_sum: f64,
    sums_to_one: bool,
}

impl Kernel {
    /// The B-spline of `degree` 0 to 7 with evenly spaced knots, as in SciPy's `ndimage`. Degree 0 takes the
    /// nearest sample, and degree 1 is linear.
    ///
    /// ```
    /// assert_eq!(nubspline::Kernel::uniform(1)?.knots(), [-1.0, 0.0, 1.0]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidDegree`] above 7.
    #[doc(alias = "nearest", alias = "bilinear", alias = "bicubic")]
    pub fn uniform(degree: usize) -> Result<Self, Error> {
        if degree > MAX_DEGREE {
            return Err(Error::InvalidDegree { degree, least: 0 });
        }
        Self::from_knots(&uniform_knots(degree))
    }

    /// The kernel of `degree` 2 to 7 that Margolis and Eldar give for data whose spectrum is flat up to
    /// the Nyquist frequency.
    ///
    /// ```
    /// assert_eq!(nubspline::Kernel::band_limited(3)?.knots(), [-2.0, -1.73, 0.0, 1.73, 2.0]);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidDegree`] for any other degree.
    pub fn band_limited(degree: usize) -> Result<Self, Error> {
        Self::from_knots(&table_knots(degree).ok_or(Error::InvalidDegree { degree, least: 2 })?)
    }

    /// Margolis and Eldar's cubic for images with a Markov spectrum.
    pub fn markov() -> Self {
        Self::built_in(Family::BSpline, mirrored(3, &[MARKOV_KNOT, 2.0]))
    }

    /// The cubic o-MOMS kernel: the cubic B-spline's order and cost, with less error on smooth data.
    pub fn omoms3() -> Self {
        Self::built_in(Family::Omoms, uniform_knots(3))
    }

    /// The B-spline on these 2 to 9 knots, of degree two less than their number. They ascend, may repeat,
    /// are symmetric about zero, and lie within ±8.
    ///
    /// ```
    /// assert_eq!(nubspline::Kernel::from_knots(&[-1.5, -0.9, 0.9, 1.5])?.degree(), 2);
    /// # Ok::<(), nubspline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::KnotCount`], [`Error::InvalidKnot`], [`Error::UnsortedKnot`] or [`Error::AsymmetricKnots`]
    /// for knots that break these rules, and [`Error::NarrowKernel`] or [`Error::UnstablePrefilter`] for ones
    /// that cannot interpolate.
    pub fn from_knots(knots: &[f64]) -> Result<Self, Error> {
        if !(2..=MAX_DEGREE + 2).contains(&knots.len()) {
            return Err(Error::KnotCount { found: knots.len() });
        }
        if let Some(index) = knots.iter().position(|knot| knot.is_nan() || knot.abs() > MAX_TAPS as f64 / 2.0)
        {
            return Err(Error::InvalidKnot { index, value: knots[index] });
        }
        if let Some(index) = (1..knots.len()).find(|&index| knots[index] < knots[index - 1]) {
            return Err(Error::UnsortedKnot { index, value: knots[index] });
        }
        let pairs = || knots.iter().copied().zip(knots.iter().copied().rev());
        if let Some((index, (value, counterpart))) =
            pairs().enumerate().find(|(_, (a, b))| (a + b).abs() > SYMMETRY_SLACK)
        {
            return Err(Error::AsymmetricKnots { index, value, counterpart });
        }
        Self::new(Family::BSpline, pairs().map(|(a, b)| (a - b) / 2.0).collect())
    }

    /// The same knots with another normalisation.
    #[must_use]
    pub fn with_normalisation(self, normalisation: Normalisation) -> Self {
        Self { normalisation, ..self }
    }

    /// Whether the weights are divided by their sum.
    pub fn normalisation(&self) -> Normalisation {
        self.normalisation
    }

    /// The degree of the polynomial pieces.
    pub fn degree(&self) -> usize {
        self.shape.knots.len() - 2
    }

    /// All knots, ascending.
    pub fn knots(&self) -> &[f64] {
        &self.shape.knots
    }

    /// φ(x), which is NaN only if `x` is.
    pub fn eval(&self, x: f64) -> f64 {
        let (first, phase) = self.locate(x);
        match -first {
            tap if (0.0..self.taps() as f64).contains(&tap) => self.weights(phase)[tap as usize],
            _ if x.is_nan() => x,
            _ => 0.0,
        }
    }

    /// The prefilter's poles inside the unit circle, as real and imaginary parts, the smallest first.
    pub fn poles(&self) -> Vec<[f64; 2]> {
        self.shape.prefilter.poles.iter().map(|pole| [pole.re, pole.im]).collect()
    }

    /// How many samples on each side of a position matter to it: all that lie further away together change
    /// its value by at most `tolerance` times their range. A part of an array, cut this much wider than the
    /// positions in it, interpolates as the whole does. Tolerances under 1e-20 count as that.
    pub fn margin(&self, tolerance: f64) -> usize {
        self.taps().div_ceil(2) + self.shape.prefilter.horizon(tolerance)
    }

    fn built_in(family: Family, knots: Vec<f64>) -> Self {
        Self::new(family, knots).expect("the built-in knots are valid")
    }

    fn new(family: Family, knots: Vec<f64>) -> Result<Self, Error> {
        let half_width = knots[knots.len() - 1];
        if half_width < 0.5 {
            return Err(Error::NarrowKernel { half_width });
        }
        let pieces = Pieces::new(&knots, if family == Family::Omoms { OMOMS_CURVATURE } else { 0.0 });
        let sums = || (0..64).map(|step| pieces.at(f64::from(step) / 64.0, false).iter().sum::<f64>());
        if sums().any(|sum| sum < LEAST_COVER) {
            return Err(Error::NarrowKernel { half_width });
        }
        // At position zero tap k lies on sample k − centre.
        let (taps, centre) = (pieces.taps(), (pieces.taps() - 1) / 2);
        let samples = &pieces.at(if taps % 2 == 1 { 0.5 } else { 0.0 }, false)[centre..taps];
        let shape = Shape {
            prefilter: Prefilter::new(samples)?,
            sample_sum: 2.0 * samples.iter().sum::<f64>() - samples[0],
            sums_to_one: knots == uniform_knots(knots.len() - 2),
            family,
            knots,
            pieces,
        };
        Ok(Self { shape: Arc::new(shape), normalisation: Normalisation::default() })
    }

    /// The kernel that tells which positions a missing sample spoils.
    pub(crate) fn for_holes(&self) -> Self {
        Self::built_in(Family::BSpline, uniform_knots(self.degree().min(1)))
    }

    /// How many samples along one axis have a weight at one position.
    pub(crate) fn taps(&self) -> usize {
        self.shape.pieces.taps()
    }

    /// What to take from a position so that its floor is the first tap's index.
    pub(crate) fn lead(&self) -> f64 {
        self.taps() as f64 / 2.0 - 1.0
    }

    /// The first tap's index, and the phase in 0…1.
    pub(crate) fn locate(&self, x: f64) -> (f64, f64) {
        let shifted = x - self.lead();
        (shifted.floor(), shifted - shifted.floor())
    }

    pub(crate) fn weights(&self, phase: f64) -> [f64; MAX_TAPS] {
        self.shape.pieces.at(phase, self.divides())
    }

    pub(crate) fn pieces(&self) -> &Pieces {
        &self.shape.pieces
    }

    /// Whether the pieces' values have to be divided by their sum.
    pub(crate) fn divides(&self) -> bool {
        self.normalisation == Normalisation::UnitSum && !self.shape.sums_to_one
    }

    pub(crate) fn prefilter(&self) -> &Prefilter {
        &self.shape.prefilter
    }

    /// The factor that goes with the prefilter's two recursions.
    pub(crate) fn prefilter_gain(&self) -> f64 {
        self.shape.prefilter.unit_gain() / if self.divides() { 1.0 } else { self.shape.sample_sum }
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::built_in(Family::BSpline, uniform_knots(3))
    }
}

impl PartialEq for Kernel {
    fn eq(&self, other: &Self) -> bool {
        self.shape.family == other.shape.family
            && self.knots() == other.knots()
            && self.divides() == other.divides()
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Kernel({self}, {:?})", self.normalisation)
    }
}

fn uniform_knots(degree: usize) -> Vec<f64> {
    (0..degree + 2).map(|index| index as f64 - (degree + 1) as f64 / 2.0).collect()
}

fn table_knots(degree: usize) -> Option<Vec<f64>> {
    Some(mirrored(degree, BAND_LIMITED_KNOTS.get(degree.checked_sub(2)?)?))
}

/// All knots, from those right of the centre.
pub(crate) fn mirrored(degree: usize, right: &[f64]) -> Vec<f64> {
    let left = right.iter().rev().map(|knot| -knot);
    left.chain((degree % 2 == 1).then_some(0.0)).chain(right.iter().copied()).collect()
}
