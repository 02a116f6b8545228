//! WebP files, and the WebP inside a TIFF.

use std::io::Cursor;

use image_webp::WebPDecoder;
use ndarray::Ix3;

use super::ifd::exif;
use super::metadata::{Colour, Metadata};
use super::raster::Image;
use super::samples::{SampleType, Samples, check_memory, check_size, zeroed};
use super::stored::StoredImage;
use super::stream::{Stream, whole};
use crate::error::{Result, damaged_image as damaged};
use crate::warning::Warning;

type Decoder<'a> = WebPDecoder<Cursor<&'a [u8]>>;

pub fn read(mut stream: Stream<'_>, warnings: &mut Vec<Warning>) -> Result<StoredImage> {
    let bytes = whole(&mut stream.reader, stream.len)?;
    let (mut decoder, [height, width, channels]) = open(&bytes)?;
    let mut samples = Samples::zeros(SampleType::U8, Ix3(height, width, channels))?;
    decode(&mut decoder, samples.bytes_mut())?;
    if decoder.is_animated() {
        warnings.push(Warning::left_out("only the first frame is read"));
    }
    let (orientation, resolution) =
        decoder.exif_metadata().ok().flatten().map_or((None, None), |block| exif(&block));
    let icc_profile = decoder.icc_profile().ok().flatten();
    let (colour, has_alpha) = (Colour::Rgb, channels == 4);
    let metadata =
        Metadata { colour, has_alpha, icc_profile, orientation, resolution, ..Metadata::default() };
    Ok(Image { samples, metadata }.into())
}

/// A TIFF's strip or tile. It may have fewer `rows`, and leaves out an alpha that is opaque.
pub fn components(bytes: &[u8], [rows, columns, count]: [usize; 3]) -> Result<Vec<u8>> {
    let (mut decoder, [height, width, found]) = open(bytes)?;
    if height > rows || width != columns || !(3..=4).contains(&count) {
        return Err(damaged("a strip or tile holds a WebP of another size"));
    }
    let mut decoded = zeroed(height * width * found)?;
    decode(&mut decoder, &mut decoded)?;
    if found == count {
        return Ok(decoded);
    }
    let mut samples = zeroed(height * width * count)?;
    for (to, from) in samples.chunks_exact_mut(count).zip(decoded.chunks_exact(found)) {
        to.copy_from_slice(&[from[0], from[1], from[2], u8::MAX][..count]);
    }
    Ok(samples)
}

/// With its rows, columns and channels.
fn open(bytes: &[u8]) -> Result<(Decoder<'_>, [usize; 3])> {
    let mut decoder = WebPDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    // It limits a profile or an Exif block.
    decoder.set_memory_limit(bytes.len());
    let (width, height) = decoder.dimensions();
    let shape = [height as usize, width as usize, 3 + usize::from(decoder.has_alpha())];
    check_size(&shape)?;
    Ok((decoder, shape))
}

fn decode(decoder: &mut Decoder<'_>, samples: &mut [u8]) -> Result<()> {
    // It may hold a frame and a canvas besides, of four bytes a pixel.
    check_memory(samples.len().saturating_mul(3))?;
    decoder.read_image(samples).map_err(damaged)
}
