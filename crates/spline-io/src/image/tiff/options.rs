//! How a TIFF is compressed and laid out, and what each way can hold.

use std::num::NonZeroUsize;

use crate::error::{Error, Result};
use crate::image::metadata::Colour;
use crate::image::rows::ImageRows;
use crate::image::samples::SampleType;
use crate::signature::ImageFormat;
use crate::wording::counted;

/// How the samples of a TIFF are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// As they are.
    None,
    /// Without loss.
    Deflate,
    /// With loss, for 8-bit grey and RGB, at this quality from 1 to 100. Alpha or a no-data value becomes a mask, in
    /// which a pixel is shown or not. It needs the feature `jpeg`.
    Jpeg(u8),
}

/// The choices for [`Image::write_tiff_with`](crate::Image::write_tiff_with). The default is uncompressed rows.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct TiffOptions {
    compression: Option<Compression>,
    pub(super) is_cog: bool,
    pub(super) has_classes: bool,
    threads: Option<NonZeroUsize>,
}

impl TiffOptions {
    /// A compressed file has tiles. The default is none, or Deflate if it is cloud-optimised.
    pub fn compression(self, compression: Compression) -> Self {
        Self { compression: Some(compression), ..self }
    }

    /// Whether the file has tiles and overviews, in the order in which a client can fetch them piece by piece.
    #[doc(alias = "cog")]
    pub fn cloud_optimised(self, is_cog: bool) -> Self {
        Self { is_cog, ..self }
    }

    /// Whether the samples are codes of classes. An overview then takes the nearest one, and not the mean.
    pub fn classes(self, has_classes: bool) -> Self {
        Self { has_classes, ..self }
    }

    /// The most threads that compress. The default is one for each core. The file is the same for any number.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    #[doc(hidden)]
    pub fn method(&self) -> Compression {
        self.compression.unwrap_or(if self.is_cog { Compression::Deflate } else { Compression::None })
    }

    pub(super) fn thread_count(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    /// Whether such a file can hold `image`.
    #[doc(hidden)]
    pub fn check(&self, image: &ImageRows<'_>) -> Result<()> {
        image.check(ImageFormat::Tiff)?;
        let ImageRows { sample_type, shape: [.., channels], metadata } = *image;
        let what = match self.method() {
            Compression::None | Compression::Deflate => return Ok(()),
            _ if !cfg!(feature = "jpeg") => return Err(Error::FeatureOff { feature: "jpeg" }),
            _ if sample_type != SampleType::U8 => sample_type.to_string(),
            _ if metadata.palette.is_some() => "a palette".to_owned(),
            _ if metadata.colour == Colour::Cmyk => "CMYK".to_owned(),
            _ if channels > metadata.colour.channels() + usize::from(metadata.has_alpha) => {
                counted(channels, "band")
            }
            _ => return Ok(()),
        };
        Err(Error::CannotHold { format: "TIFF with JPEG compression", what })
    }
}
