//! Sets the decoder up so that it takes what libjpeg takes, and makes nothing up.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::error::{Error, Result, damaged_image as damaged};
use crate::image::samples::{check_memory, check_size, zeroed};

/// With Huffman codes, each block of 8 × 8 pixels takes at least a bit.
const MOST_PIXELS_PER_BYTE: u64 = 512;
const START_OF_SCAN: u8 = 0xDA;

pub struct Jpeg<'a> {
    pub decoder: JpegDecoder<ZCursor<&'a [u8]>>,
    /// Rows, columns and components.
    pub shape: [usize; 3],
}

impl<'a> Jpeg<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let frame = segments(bytes).find(
            |(marker, _)| matches!(marker, 0xC0..=0xC3 | 0xC5..=0xC7 | 0xC9..=0xCB | 0xCD..=0xCF | 0xF7),
        );
        let variety = match frame {
            Some((0xF7, _)) => Some("JPEG-LS".to_owned()),
            Some((0xC3 | 0xCB, _)) => Some("lossless".to_owned()),
            Some((0xC5..=0xC7 | 0xCD..=0xCF, _)) => Some("hierarchical".to_owned()),
            Some((_, &[bits @ (12 | 16), ..])) => Some(format!("{bits}-bit samples")),
            Some((_, [_, _, _, _, _, _, components @ ..]))
                if components
                    .iter()
                    .skip(1)
                    .step_by(3)
                    .any(|factors| factors >> 4 == 3 || factors & 15 == 3) =>
            {
                Some("subsampled by three".to_owned())
            }
            _ => None,
        };
        if let Some(variety) = variety {
            return Err(unsupported(&variety));
        }
        // A strict decoder would refuse padding between segments, and two components.
        let options =
            DecoderOptions::default().set_strict_mode(false).set_max_width(1 << 16).set_max_height(1 << 16);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
        decoder.decode_headers().map_err(damaged)?;
        let info = decoder.info().ok_or_else(|| damaged("it has no size"))?;
        let shape @ [height, width, _] = [info.height.into(), info.width.into(), info.components.into()];
        let pixels = width as u64 * height as u64;
        match frame {
            _ if pixels <= MOST_PIXELS_PER_BYTE * bytes.len() as u64 => {}
            // Arithmetic codes have no such bound, so they cannot be told from a wrong size.
            Some((0xC9.., _)) if pixels <= 1 << 22 => {}
            Some((0xC9.., _)) => {
                return Err(unsupported(&format!("over {MOST_PIXELS_PER_BYTE} pixels in a byte")));
            }
            _ => return Err(damaged(format!("{} bytes cannot hold {width}x{height} pixels", bytes.len()))),
        }
        check_size(&shape)?;
        Ok(Self { decoder, shape })
    }

    pub fn decode_into(&mut self, space: ColorSpace, samples: &mut [u8]) -> Result<()> {
        if self.decoder.buffers_all_coefficients() == Some(true) {
            check_memory(samples.len().saturating_mul(size_of::<i16>()))?;
        }
        // Unless it is strict, it paints what is missing grey.
        self.decoder.set_options(self.decoder.options().set_strict_mode(true).jpeg_set_out_colorspace(space));
        self.decoder.decode_into(samples).map_err(damaged)
    }
}

fn unsupported(variety: &str) -> Error {
    Error::unsupported(format!(
        "this kind of JPEG cannot be read ({variety}); convert it, as with gdal_translate IN.jpg OUT.tif"
    ))
}

/// A TIFF's strip or tile, whose colours are the TIFF's to interpret. It may have fewer `rows`.
pub fn components(bytes: &[u8], [rows, columns, count]: [usize; 3]) -> Result<Vec<u8>> {
    let mut jpeg = Jpeg::open(bytes)?;
    let [height, width, found] = jpeg.shape;
    if height > rows.saturating_mul(2).max(16) || [width, found] != [columns, count] {
        return Err(damaged("a strip or tile holds a JPEG of another size"));
    }
    let (mut samples, space) = (zeroed(height * width * count)?, jpeg.decoder.input_colorspace());
    let space =
        space.filter(|space| space.num_components() == count).ok_or_else(|| damaged("it has no colours"))?;
    jpeg.decode_into(space, &mut samples)?;
    Ok(samples)
}

/// The markers before the first scan, each with its content. Padding between them is skipped.
pub fn segments(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = bytes;
    std::iter::from_fn(move || {
        let has_length = |pair: &[u8]| pair[0] == 0xFF && matches!(pair[1], 0xC0..=0xCF | 0xDA..=0xFE);
        let (&[_, marker, high, low], after) =
            rest[rest.windows(2).position(has_length)?..].split_first_chunk()?;
        let content;
        (content, rest) =
            after.split_at_checked(usize::from(u16::from_be_bytes([high, low])).checked_sub(2)?)?;
        (marker != START_OF_SCAN).then_some((marker, content))
    })
}
