//! What a file says about its samples.

use crate::geo::georeference::Georeference;

/// What an image's first channels mean. Further bands may follow them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// One channel: a brightness, or any other quantity.
    #[default]
    Grey,
    /// Red, green and blue.
    Rgb,
    /// Cyan, magenta, yellow and black, where zero is no ink.
    Cmyk,
}

/// What a file says about its samples. The default is plain bands of values, with nothing else stated.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Metadata {
    /// What the first channels mean.
    pub colour: Colour,
    /// Whether the last channel is opacity. The others are not multiplied by it.
    pub has_alpha: bool,
    /// The value that marks a missing sample.
    pub no_data: Option<f64>,
    /// The bytes of the colour profile.
    pub icc_profile: Option<Vec<u8>>,
    /// The place on the map.
    pub georeference: Georeference,
    /// Those of the first bands. One that has none is empty.
    #[doc(hidden)]
    pub band_names: Vec<String>,
    /// What the samples of the first bands stand for.
    #[doc(hidden)]
    pub quantities: Vec<Quantity>,
    #[doc(hidden)]
    pub resolution: Option<Resolution>,
    /// The colours of the codes in the first band.
    #[doc(hidden)]
    pub palette: Option<Palette>,
    /// As Exif and TIFF number it, from 1 to 8. The samples are as stored, which is how GDAL shows them.
    #[doc(hidden)]
    pub orientation: Option<u16>,
    #[cfg(feature = "png")]
    pub(super) png_colour: PngColour,
}

/// A sample stands for `sample * scale + offset` of `unit`.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Quantity {
    pub scale: f64,
    pub offset: f64,
    pub unit: String,
}

impl Default for Quantity {
    fn default() -> Self {
        Self { scale: 1.0, offset: 0.0, unit: String::new() }
    }
}

/// How many pixels make a unit of length on paper.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Resolution {
    /// Across and down.
    pub density: [f64; 2],
    pub unit: Length,
}

/// As TIFF numbers them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Length {
    /// The densities give only the shape of a pixel.
    Unstated = 1,
    Inch = 2,
    Centimetre = 3,
}

impl Resolution {
    /// Square pixels without a unit say nothing.
    pub(super) fn new(density: [f64; 2], unit: u32) -> Option<Self> {
        let unit = match unit {
            1 if density[0] != density[1] => Length::Unstated,
            2 => Length::Inch,
            3 => Length::Centimetre,
            _ => return None,
        };
        density.iter().all(|&count| count.is_normal() && count > 0.0).then_some(Self { density, unit })
    }

    /// That of square pixels of the same area.
    #[must_use]
    pub fn squared(self) -> Self {
        Self { density: [(self.density[0] * self.density[1]).sqrt(); 2], ..self }
    }

    /// The same size on paper, with these times as many columns and rows.
    #[must_use]
    pub fn times(self, factors: [f64; 2]) -> Self {
        Self { density: [0, 1].map(|axis| self.density[axis] * factors[axis]), ..self }
    }
}

/// The colours that codes stand for. A code past the end is black and opaque.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Palette {
    pub colours: Vec<[u8; 3]>,
    /// Those of the first codes.
    pub opacities: Vec<u8>,
}

/// PNG's other ways to name a colour space.
#[cfg(feature = "png")]
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PngColour {
    pub gamma: Option<png::ScaledFloat>,
    pub primaries: Option<png::SourceChromaticities>,
    pub srgb: Option<png::SrgbRenderingIntent>,
}

impl Colour {
    pub(super) fn channels(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::Rgb => 3,
            Self::Cmyk => 4,
        }
    }
}

/// By JFIF's equations.
pub(super) fn rgb_from_ycbcr(pixel: [u8; 3]) -> [u8; 3] {
    let [luma, blue, red] = [f32::from(pixel[0]), f32::from(pixel[1]) - 128.0, f32::from(pixel[2]) - 128.0];
    [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue].map(|chroma| (luma + chroma + 0.5) as u8)
}
