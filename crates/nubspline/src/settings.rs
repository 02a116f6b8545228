//! The choices that a spline and a resampler share.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;
use crate::kernel::Kernel;

/// How the samples go on beyond the ends of an axis. The spline interpolates that endless sequence.
///
/// It parses from, and displays as, `mirror`, `periodic`, `clamp` or `zero`.
///
/// ```
/// use nubspline::{Boundary, Spline, ndarray::aview1};
///
/// for (name, before_the_first) in [("mirror", 2.0), ("periodic", 4.0), ("clamp", 1.0), ("zero", 0.0)] {
///     let spline = Spline::builder().boundary(name.parse::<Boundary>()?).fit(&aview1(&[1.0, 2.0, 4.0]))?;
///     assert!((spline.eval_output(&[-1.0], 0)? - before_the_first).abs() < 1e-12);
/// }
/// # Ok::<(), nubspline::Error>(())
/// ```
#[doc(alias = "mode", alias = "BorderTypes")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// … s₂ s₁ s₀ s₁ s₂ …, which is SciPy's `mirror`.
    #[default]
    Mirror,
    /// The first sample follows the last, as in SciPy's `grid-wrap`.
    Periodic,
    /// The end sample repeats, as in SciPy's `nearest`.
    Clamp,
    /// Zeros, as in SciPy's `grid-constant`.
    Zero,
}

impl Boundary {
    const ALL: [Self; 4] = [Self::Mirror, Self::Periodic, Self::Clamp, Self::Zero];

    fn name(self) -> &'static str {
        match self {
            Self::Mirror => "mirror",
            Self::Periodic => "periodic",
            Self::Clamp => "clamp",
            Self::Zero => "zero",
        }
    }
}

impl FromStr for Boundary {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::ALL.into_iter().find(|boundary| boundary.name().eq_ignore_ascii_case(text.trim()));
        named.ok_or_else(|| Error::InvalidOption {
            text: text.to_owned(),
            expected: "mirror, periodic, clamp or zero",
        })
    }
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What an array's last axis means.
///
/// ```
/// use nubspline::{Channels, Kernel, Spline, ndarray::aview2};
///
/// // Grey and opacity: an opaque black pixel beside a transparent white one.
/// let pixels = aview2(&[[0.0, 1.0], [1.0, 0.0]]);
/// let linear = Spline::builder().kernel(Kernel::uniform(1)?);
/// assert_eq!(linear.clone().channels(Channels::Last).fit(&pixels)?.eval(&[0.5])?, [0.5, 0.5]);
/// assert_eq!(linear.channels(Channels::LastWithAlpha).fit(&pixels)?.eval(&[0.5])?, [0.0, 0.5]);
/// # Ok::<(), nubspline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channels {
    /// It is an axis like the others.
    #[default]
    None,
    /// It holds channels, which are interpolated apart. This is also right for premultiplied alpha.
    Last,
    /// It holds channels, of which the last is opacity: up to the type's maximum, or one for floats. The
    /// others are weighted by it, so that the colour of transparent pixels does not show.
    LastWithAlpha,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub kernel: Kernel,
    pub boundary: Boundary,
    pub channels: Channels,
    pub no_data: Option<f64>,
    pub skips_missing: bool,
}
