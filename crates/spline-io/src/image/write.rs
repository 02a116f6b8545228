//! Writes an image that is in memory.

use std::io::Write;

use super::raster::Image;
use super::rows::ImageRows;
use crate::error::Result;

impl Image {
    #[doc(hidden)]
    pub fn rows(&self) -> ImageRows<'_> {
        ImageRows { sample_type: self.samples.sample_type(), shape: self.shape(), metadata: &self.metadata }
    }

    /// Writes an uncompressed TIFF into the empty `sink`, and flushes it. It holds any samples and every field of the
    /// metadata, so an image with a place becomes a GeoTIFF. Above 4 GB it is a BigTIFF.
    ///
    /// ```
    /// use spline_io::ndarray::Array3;
    /// use spline_io::{Georeference, Image};
    ///
    /// let mut image = Image::new(Array3::<f32>::zeros((180, 360, 1)));
    /// image.metadata.georeference = Georeference::new([-180.0, 90.0], [1.0, -1.0])?.with_crs(&"EPSG:4326".parse()?);
    /// image.write_tiff(std::io::Cursor::new(Vec::new()))?;
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `sink` fails. [`CannotHold`](crate::Error::CannotHold) for an empty image, for over 65,535 bands, and for
    /// fewer than its colours and alpha need.
    #[cfg(feature = "tiff")]
    pub fn write_tiff(&self, sink: impl Write + std::io::Seek) -> Result<()> {
        self.write_tiff_with(sink, &crate::TiffOptions::default())
    }

    /// Writes a TIFF that is compressed or cloud-optimised. The tiles of a cloud-optimised one wait in memory.
    ///
    /// ```
    /// use spline_io::{Image, TiffOptions, ndarray::Array3};
    ///
    /// let (image, mut file) = (Image::new(Array3::<f32>::zeros((600, 900, 1))), std::io::Cursor::new(Vec::new()));
    /// image.write_tiff_with(&mut file, &TiffOptions::default().cloud_optimised(true))?;
    /// assert_eq!(Image::read(file, &mut Vec::new())?.samples, image.samples);
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`write_tiff`](Self::write_tiff), and [`CannotHold`](crate::Error::CannotHold) if the compression does not
    /// suit the samples.
    #[cfg(feature = "tiff")]
    pub fn write_tiff_with(
        &self,
        sink: impl Write + std::io::Seek,
        options: &crate::TiffOptions,
    ) -> Result<()> {
        let spool = || Ok(std::io::Cursor::new(Vec::new()));
        self.rows().write_tiff(sink, options, spool, |rows| self.samples.for_each_row(rows))
    }

    /// Writes a PNG, and flushes `sink`. The place on the map is left out. The no-data value becomes the transparent
    /// colour if the image has no alpha and a sample can have that value; otherwise it is left out too.
    ///
    /// ```
    /// use spline_io::ndarray::Array3;
    /// use spline_io::{Colour, Image};
    ///
    /// let (mut image, mut file) = (Image::new(Array3::<u8>::zeros((20, 30, 3))), Vec::new());
    /// image.metadata.colour = Colour::Rgb;
    /// image.write_png(&mut file)?;
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `sink` fails. [`CannotHold`](crate::Error::CannotHold) unless the image is grey or RGB, with or without
    /// alpha, of `u8` or `u16`, and not empty.
    #[cfg(feature = "png")]
    pub fn write_png(&self, sink: impl Write) -> Result<()> {
        self.rows().write_png(sink, super::png::Effort::Small, |rows| self.samples.for_each_row(rows))
    }

    /// Writes a JPEG, and flushes `sink`. `quality` is brought into 1 to 100. The place on the map is left out.
    ///
    /// ```
    /// let mut file = Vec::new();
    /// spline_io::Image::new(spline_io::ndarray::Array3::<u8>::zeros((20, 30, 1))).write_jpeg(&mut file, 95)?;
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `sink` fails. [`CannotHold`](crate::Error::CannotHold) unless the image is grey, RGB or CMYK of `u8`, with
    /// 1 to 65,535 pixels on each side, and has neither alpha nor a no-data value.
    #[cfg(feature = "jpeg")]
    pub fn write_jpeg(&self, mut sink: impl Write, quality: u8) -> Result<()> {
        self.rows().check(crate::signature::ImageFormat::Jpeg)?;
        super::jpeg::write::write(self, quality, &mut sink)
    }
}
