//! From a file to an image, by the decoder that its first bytes call for.

use std::io::{Read, Seek};

use super::raster::Image;
use super::stored::{Masks, StoredImage};
use super::stream::{Stream, watched};
use crate::error::{Error, Result};
use crate::foreign;
use crate::signature::{ImageFormat, is_webp};
use crate::warning::Warning;

impl Image {
    /// Reads a PNG, JPEG, WebP, TIFF or GeoTIFF from the start of `source` into one array. A palette is expanded to
    /// RGB, and one, two or four bits to the range of eight. A mask is left out, with a warning.
    ///
    /// ```
    /// use std::io::Cursor;
    ///
    /// use spline_io::ndarray::Array3;
    /// use spline_io::{Image, Samples};
    ///
    /// let mut file = Cursor::new(Vec::new());
    /// Image::new(Array3::from_elem((2, 3, 1), 700_u16)).write_png(&mut file)?;
    ///
    /// let image = Image::read(file, &mut Vec::new())?;
    /// assert!(matches!(image.samples, Samples::U16(levels) if levels[(1, 2, 0)] == 700));
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the source fails, is damaged, is of another kind, or has more than 2³² samples or than fit in memory.
    pub fn read(mut source: impl Read + Seek, warnings: &mut Vec<Warning>) -> Result<Self> {
        watched(&mut source, |stream| decode(stream, Masks::LeftOut, warnings))?.expand()?.into_image()
    }
}

#[doc(hidden)]
impl StoredImage {
    pub fn read(mut source: impl Read + Seek, warnings: &mut Vec<Warning>) -> Result<Self> {
        watched(&mut source, |stream| decode(stream, Masks::Read, warnings))
    }

    /// From an image of its own, such as GDAL's `.msk`.
    pub fn read_mask(&mut self, mut source: impl Read + Seek) -> Result<()> {
        let file = watched(&mut source, |stream| decode(stream, Masks::LeftOut, &mut Vec::new()))?;
        let ([rows, columns, _], [height, width, _]) = (file.image.shape(), self.image.shape());
        if [rows, columns] != [height, width] {
            return Err(Error::damaged(format!("it is {columns}x{rows}, and the image {width}x{height}")));
        }
        self.mask = Some(super::mask::of_samples(&file.image.samples)?);
        Ok(())
    }
}

#[cfg_attr(not(feature = "jpeg"), allow(unused_variables, clippy::ptr_arg))]
fn decode(stream: Stream<'_>, masks: Masks, warnings: &mut Vec<Warning>) -> Result<StoredImage> {
    match ImageFormat::of_content(&stream.start) {
        #[cfg(feature = "png")]
        Some(ImageFormat::Png) => super::png::read(stream, warnings),
        #[cfg(not(feature = "png"))]
        Some(ImageFormat::Png) => Err(Error::FeatureOff { feature: "png" }),
        #[cfg(feature = "jpeg")]
        Some(ImageFormat::Jpeg) => super::jpeg::read::image(stream, masks, warnings),
        #[cfg(not(feature = "jpeg"))]
        Some(ImageFormat::Jpeg) => Err(Error::FeatureOff { feature: "jpeg" }),
        #[cfg(feature = "tiff")]
        Some(ImageFormat::Tiff) => super::tiff::read::image(stream, masks, warnings),
        #[cfg(not(feature = "tiff"))]
        Some(ImageFormat::Tiff) => Err(Error::FeatureOff { feature: "tiff" }),
        #[cfg(feature = "webp")]
        None if is_webp(&stream.start) => super::webp::read(stream, warnings),
        #[cfg(not(feature = "webp"))]
        None if is_webp(&stream.start) => Err(Error::FeatureOff { feature: "webp" }),
        None => {
            let mut start = Vec::new();
            stream.reader.take(foreign::TELLING as u64).read_to_end(&mut start)?;
            Err(foreign::instead_of_image(&start))
        }
    }
}
