use spline_core::Cancelled;
use spline_core::count::Mismatch;

use crate::limits::{MAX_DENSE_SITES, MAX_DIMENSIONS, MAX_ORDER, STRETCHES, SURFACE_POWERS};
use crate::options::Solver;

/// Why a spline could not be fitted or evaluated. Indices count rows and columns from zero.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant's fields")]
pub enum Error {
    /// An argument has the wrong number of rows or columns.
    #[error("expected {expected} {what}, found {found}")]
    WrongShape { what: &'static str, expected: usize, found: usize },
    /// A coordinate is NaN or infinite.
    #[error("coordinate {axis} of point {index} is {value}")]
    NonFinitePoint { index: usize, axis: usize, value: f64 },
    /// A value is NaN or infinite.
    #[error("output {output} of point {index} is {value}")]
    NonFiniteValue { index: usize, output: usize, value: f64 },
    /// A weight is not positive and finite.
    #[error("the weight of point {index} is {value}; weights must be positive and finite")]
    InvalidWeight { index: usize, value: f64 },
    /// The points have no coordinates, or too many.
    #[error("the points have {dimensions} coordinates; they must have 1 to {MAX_DIMENSIONS}")]
    InvalidDimensions { dimensions: usize },
    /// The order is too low for the dimension, or absurdly high.
    #[error("order {order} is not possible with {dimensions} inputs; it must be from {} to {MAX_ORDER}", dimensions / 2 + 1)]
    InvalidOrder { order: u32, dimensions: usize },
    /// The radial power is zero, or absurdly high.
    #[error("the radial power is {power}; it must be from 1 to {}", 2 * MAX_ORDER)]
    InvalidPower { power: u32 },
    /// An entry of [`TpsBuilder::monomials`](crate::TpsBuilder::monomials) cannot be used.
    #[error(
        "monomial {index} is repeated, lacks one of its divisors, or does not have one exponent for each input"
    )]
    InvalidMonomial { index: usize },
    /// The polynomial part is too small for the radial power.
    #[error("radial power {power} needs every monomial up to degree {}", power / 2)]
    IncompletePolynomial { power: u32 },
    /// λ is negative or not finite.
    #[error("the smoothing is {value}; it must be finite and not negative")]
    InvalidLambda { value: f64 },
    /// The call is not defined for a spline that interpolates.
    #[error("output {output} is interpolated, and this needs some smoothing")]
    NeedsSmoothing { output: usize },
    /// No λ gives the degrees of freedom that were asked for.
    #[error("no smoothing gives {target} degrees of freedom; these points allow {least} to {most}")]
    UnreachableEdf { target: f64, least: f64, most: f64 },
    /// There are fewer distinct points than terms in the polynomial part.
    #[error("too few points: {found} distinct, and at least {needed} are needed")]
    TooFewPoints { found: usize, needed: usize },
    /// The points do not determine the polynomial part.
    #[error("{}", describe_degeneracy(*dimensions, *degree))]
    Degenerate { dimensions: usize, degree: u32 },
    /// Interpolation was asked to take two values at one site.
    #[error(
        "points {first} and {second} coincide but differ in output {output}, so they cannot be interpolated"
    )]
    ConflictingValues { first: usize, second: usize, output: usize },
    /// Rounding keeps the equations from being solved to the residual that was asked for.
    #[error(
        "rounding prevents an accurate fit with so little smoothing; the closest points are {first} and {second}"
    )]
    IllConditioned { first: usize, second: usize },
    /// The residual is not a share between zero and one.
    #[error("the residual is {value}; it must be above 0 and below 1")]
    InvalidResidual { value: f64 },
    /// The solver that was asked for does not take this kind of spline.
    #[error("{}", describe_unsuitable(*solver))]
    UnsuitableSolver { solver: Solver },
    /// The iteration stalled. Both figures are shares of the range of the output's values.
    #[error(
        "the fit of output {output} reached a residual of {reached:.1e} of its range, and not {residual:.1e}"
    )]
    NotConverged { output: usize, reached: f64, residual: f64 },
    /// There are more distinct points than the method takes.
    #[error("{}", describe_excess(*found, *limit))]
    TooManyPoints { found: usize, limit: usize },
    /// The allocator refused a matrix.
    #[error("{bytes} bytes of memory are not available")]
    OutOfMemory { bytes: usize },
    /// The data are so large or small that the fit leaves the range of `f64`.
    #[error("the {what} are too large or too small to compute with; change their unit")]
    ExtremeScale { what: &'static str },
    /// The result at a point far from the data leaves the range of `f64`.
    #[error("point {index} is so far from the data that the result overflows")]
    Overflow { index: usize },
    /// The progress callback asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// A text does not name a [`Smoothing`](crate::Smoothing), a [`Scale`](crate::Scale) or a [`Solver`].
    #[error("expected {expected}, found {text:?}")]
    InvalidOption { text: String, expected: &'static str },
    /// The power of a [`Surface`](crate::Surface) is out of range.
    #[error("the power is {value}; it must be from {} to {}", SURFACE_POWERS.start(), SURFACE_POWERS.end())]
    InvalidSurfacePower { value: f64 },
    /// The limits of a [`Surface`](crate::Surface) leave no room.
    #[error("the limits are {min} and {max}; the first must be below the second")]
    InvalidLimits { min: f64, max: f64 },
    /// Longitude and latitude were announced, but there are not two coordinates.
    #[error("longitude and latitude are 2 coordinates, not {dimensions}")]
    NotLonLat { dimensions: usize },
    /// A latitude is beyond a pole.
    #[error("the latitude of point {index} is {value}; it must be from -90 to 90")]
    InvalidLatitude { index: usize, value: f64 },
    /// The effect of a covariate cannot be told from that of the others, or from the trend.
    #[error("covariate {covariate} is constant, or follows from the coordinates and the other covariates")]
    DependentCovariate { covariate: usize },
    /// A given anisotropy is out of range, or has no direction.
    #[error(
        "the anisotropy is {stretch} along {direction:?}; it must be from {} to {}, along a finite vector that is not zero",
        STRETCHES.start(), STRETCHES.end()
    )]
    InvalidAnisotropy { stretch: f64, direction: [f64; 2] },
}

impl Error {
    /// With the caller's row in place of each of a fit's own observations.
    pub(crate) fn renumbered(mut self, rows: &[usize]) -> Self {
        if let Self::ConflictingValues { first, second, .. } | Self::IllConditioned { first, second } =
            &mut self
        {
            (*first, *second) = (rows[*first], rows[*second]);
        }
        self
    }

    /// From the fit of one output alone.
    pub(crate) fn of_output(mut self, own: usize) -> Self {
        if let Self::ConflictingValues { output, .. } | Self::NotConverged { output, .. } = &mut self {
            *output = own;
        }
        self
    }
}

fn describe_unsuitable(solver: Solver) -> String {
    let (name, needs) = match solver {
        Solver::Banded => ("banded", "order 2, one input"),
        _ => ("multipole", "order 2 or a power of 1 (with two inputs, up to 2), two or three inputs"),
    };
    format!("the {name} solver needs {needs}, and more points than a plane passes through")
}

fn describe_excess(found: usize, limit: usize) -> String {
    let (method, bytes_each) = if limit == MAX_DENSE_SITES {
        ("as a dense matrix", 4.0 * found as f64)
    } else {
        ("even by iteration", 1e3)
    };
    format!(
        "{found} distinct points would need {:.1} GB {method}; the limit is {limit} points",
        1e-9 * bytes_each * found as f64
    )
}

fn describe_degeneracy(dimensions: usize, degree: u32) -> String {
    let (flat, curved) = match dimensions {
        1 => {
            return format!("the points are too close together to determine a polynomial of degree {degree}");
        }
        2 => ("collinear", "curve"),
        3 => ("coplanar", "surface"),
        _ => ("in one hyperplane", "surface"),
    };
    match degree {
        ..=1 => format!("the points are {flat}, so they do not determine the spline"),
        _ => format!(
            "the points are {flat} or on one {curved} of degree {degree}, so they do not determine the spline"
        ),
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<Mismatch> for Error {
    fn from(Mismatch { what, expected, found }: Mismatch) -> Self {
        Self::WrongShape { what, expected, found }
    }
}
