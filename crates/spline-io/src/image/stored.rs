//! An image with the numbers that its file holds, and the ways to take them: as a picture, as codes or as values.

use ndarray::{Array2, s};

use super::metadata::Quantity;
use super::raster::Image;
use super::samples::{SampleType, Samples, with_samples};
use super::{mask, palette};
use crate::error::Result;
use crate::signature::ImageFormat;
use crate::warning::Warning;

/// The samples are those that GDAL gives, so a no-data value, a scale and an offset refer to them.
#[doc(hidden)]
pub struct StoredImage {
    pub image: Image,
    /// Zero where a pixel is missing.
    pub(super) mask: Option<Array2<u8>>,
    /// Of one sample in the file.
    pub(super) bits: usize,
    /// The level of black, if white is zero.
    pub(super) inverted_black: Option<u16>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Masks {
    Read,
    LeftOut,
}

impl Masks {
    /// For a file that has one.
    pub fn wanted(self, warnings: &mut Vec<Warning>) -> bool {
        if self == Self::LeftOut {
            warnings
                .push(Warning::left_out("its mask is left out; gdal_translate -b mask makes a band of one"));
        }
        self == Self::Read
    }
}

impl From<Image> for StoredImage {
    fn from(image: Image) -> Self {
        Self { bits: 8 * image.samples.sample_type().bytes(), image, mask: None, inverted_black: None }
    }
}

#[doc(hidden)]
impl StoredImage {
    pub fn has_mask(&self) -> bool {
        self.mask.is_some()
    }

    /// Whether it had one.
    pub fn drop_mask(&mut self) -> bool {
        self.mask.take().is_some()
    }

    /// With the mask as alpha or as a no-data value.
    pub fn into_image(mut self) -> Result<Image> {
        self.mask.map_or(Ok(()), |mask| mask::apply(&mut self.image, &mask))?;
        Ok(self.image)
    }

    /// To a picture: levels that can be interpolated, in which zero is black.
    pub fn expand(mut self) -> Result<Self> {
        let (bits, inverted_black) = (std::mem::replace(&mut self.bits, 8), self.inverted_black.take());
        if self.image.metadata.palette.is_some() {
            palette::expand(&mut self.image)?;
            return Ok(self);
        }
        if let Some(black) = inverted_black {
            self.change_levels(1, -1, black.into());
        }
        if let 1 | 2 | 4 = bits {
            let colours = self.image.shape()[2] - usize::from(self.image.metadata.has_alpha);
            self.change_levels(colours, 255 / ((1 << bits) - 1), 0);
        }
        Ok(self)
    }

    /// Makes the palette fit for `format`, with a code for gaps if there are any or if `adds_gaps`. If that cannot be
    /// done, it says what stands in the way. Afterwards [`into_image`](Self::into_image) gives one band of codes.
    #[allow(clippy::useless_conversion, reason = "one of the types is f64")]
    pub fn keep_palette(&mut self, format: ImageFormat, adds_gaps: bool) -> Result<(), &'static str> {
        let Image { samples, metadata } = &mut self.image;
        let (clear, is_opaque) = metadata.palette.as_ref().map_or((None, true), palette::transparency);
        let gap = metadata.no_data.filter(|&code| samples.sample_type().holds(code)).or(clear);
        match format {
            ImageFormat::Png if samples.sample_type() == SampleType::U8 => {}
            ImageFormat::Tiff if is_opaque && clear.is_none_or(|code| gap == Some(code)) => {}
            ImageFormat::Tiff => return Err("a TIFF's palette has no opacities"),
            _ => return Err("only a .tif holds one so long"),
        }
        let needs_gap = gap.is_none() && (adds_gaps || self.mask.is_some() || metadata.has_alpha);
        metadata.no_data = if needs_gap {
            Some(palette::free_code(samples).ok_or("no code is free to mark gaps")?)
        } else {
            gap
        };
        if std::mem::take(&mut metadata.has_alpha) {
            let gap = metadata.no_data.unwrap_or_default();
            *samples = with_samples!(&*samples, |array| {
                let mut codes = array.slice(s![.., .., ..1]).to_owned();
                codes.zip_mut_with(&array.slice(s![.., .., 1..]), |code, &alpha| {
                    if f64::from(alpha) == 0.0 {
                        *code = gap as _;
                    }
                });
                codes.into()
            });
        }
        Ok(())
    }

    /// The first `bands` become `level * factor + shift`, and still stand for the same quantities.
    fn change_levels(&mut self, bands: usize, factor: i32, shift: i32) {
        let (Image { samples, metadata }, part) = (&mut self.image, s![.., .., ..bands]);
        match samples {
            Samples::U8(array) => {
                array.slice_mut(part).mapv_inplace(|x| (i32::from(x) * factor + shift) as u8)
            }
            Samples::U16(array) => {
                array.slice_mut(part).mapv_inplace(|x| (i32::from(x) * factor + shift) as u16)
            }
            _ => return,
        }
        let [factor, shift] = [factor, shift].map(f64::from);
        metadata.no_data = metadata.no_data.map(|level| level * factor + shift);
        for quantity in metadata.quantities.iter_mut().take(bands).filter(|own| **own != Quantity::default())
        {
            quantity.scale /= factor;
            quantity.offset -= shift * quantity.scale;
        }
    }
}
