//! An uncompressed TIFF with a strip for each row.

use std::io::{Seek, Write};

use tiff::tags::{CompressionMethod, Tag};

use super::directory::{self, Variant};
use super::tags;
use crate::error::{Error, Result};
use crate::image::rows::{ImageRows, RowSink};
use crate::signature::ImageFormat;

#[doc(hidden)]
impl ImageRows<'_> {
    /// `produce` hands over the rows, from the top.
    pub fn write_tiff<E: From<Error>>(
        &self,
        mut sink: impl Write + Seek,
        produce: impl FnOnce(RowSink<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.check(ImageFormat::Tiff)?;
        let [height, width, channels] = self.shape.map(|side| side as u64);
        let row_len = width * channels * self.sample_type.bytes() as u64;
        let head = |variant: Variant, start: u64| {
            let mut directory = tags::of_samples(self);
            tags::describe(&mut directory, self.metadata);
            directory.shorts(Tag::Compression, &[CompressionMethod::None.to_u16()]);
            directory.long(Tag::RowsPerStrip, 1);
            directory.offsets(Tag::StripOffsets, (0..height).map(|row| start + row * row_len), variant);
            directory.offsets(Tag::StripByteCounts, (0..height).map(|_| row_len), variant);
            let at = variant.header(0).len() as u64;
            [variant.header(at), directory::encode(&[directory], at, variant)].concat()
        };
        let variant = Variant::for_len(head(Variant::Classic, 0).len() as u64 + height * row_len);
        sink.write_all(&head(variant, head(variant, 0).len() as u64)).map_err(Error::Io)?;
        produce(&mut |row| Ok(sink.write_all(row)?))?;
        Ok(sink.flush().map_err(Error::Io)?)
    }
}
