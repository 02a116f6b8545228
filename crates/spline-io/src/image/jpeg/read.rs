use std::io::Read;

use ndarray::{Array2, Ix2, Ix3};
use zune_jpeg::zune_core::colorspace::ColorSpace;

use super::decode::{Jpeg, segments};
use crate::error::{Error, Result};
use crate::image::ifd::exif;
use crate::image::metadata::{Colour, Metadata, Resolution, rgb_from_ycbcr};
use crate::image::raster::Image;
use crate::image::samples::{SampleType, Samples, zeroed, zeros};
use crate::image::stored::{Masks, StoredImage};
use crate::image::stream::{Stream, whole};
use crate::warning::Warning;

const JFIF: u8 = 0xE0;
const END: [u8; 2] = [0xFF, 0xD9];

pub fn image(mut stream: Stream<'_>, masks: Masks, warnings: &mut Vec<Warning>) -> Result<StoredImage> {
    let mut bytes = whole(&mut stream.reader.by_ref().chain(&END[..]), stream.len + 2)?;
    // Some cameras write no end marker. In a sequential Huffman scan, the decoder can tell if more is missing.
    if !segments(&bytes).any(|(marker, _)| matches!(marker, 0xC0 | 0xC1)) {
        bytes.truncate(stream.len as usize);
    }
    let mut jpeg = Jpeg::open(&bytes)?;
    let [height, width, components] = jpeg.shape;
    let (colour, space) = match (components, jpeg.decoder.input_colorspace()) {
        (1, _) => (Colour::Grey, ColorSpace::Luma),
        (3, _) => (Colour::Rgb, ColorSpace::RGB),
        (4, Some(space @ (ColorSpace::CMYK | ColorSpace::YCCK))) => (Colour::Cmyk, space),
        _ => return Err(Error::unsupported(format!("a JPEG of {components} components cannot be read"))),
    };
    let mut samples = Samples::zeros(SampleType::U8, Ix3(height, width, components))?;
    jpeg.decode_into(space, samples.bytes_mut())?;
    if colour == Colour::Cmyk {
        // Adobe stores 255 less each ink, and YCCK is made from 255 less that.
        for [inks @ .., black] in samples.bytes_mut().as_chunks_mut::<4>().0 {
            *inks = if space == ColorSpace::YCCK { rgb_from_ycbcr(*inks) } else { inks.map(|ink| !ink) };
            *black = !*black;
        }
    }
    let (orientation, resolution) = jpeg.decoder.exif().map_or((None, None), |block| exif(block));
    let metadata = Metadata {
        colour,
        icc_profile: jpeg.decoder.icc_profile(),
        orientation,
        resolution: segments(&bytes).find_map(density).or(resolution),
        ..Metadata::default()
    };
    let mask = mask(&bytes[..stream.len as usize], height, width)?.filter(|_| masks.wanted(warnings));
    Ok(StoredImage { mask, ..Image { samples, metadata }.into() })
}

fn density((marker, content): (u8, &[u8])) -> Option<Resolution> {
    let &[_, _, unit, a, b, c, d, ..] = content.strip_prefix(b"JFIF\0").filter(|_| marker == JFIF)? else {
        return None;
    };
    Resolution::new([[a, b], [c, d]].map(|count| u16::from_be_bytes(count).into()), u32::from(unit) + 1)
}

/// GDAL appends a bit for each pixel, the lowest first and deflated, and then the length of the JPEG itself.
fn mask(bytes: &[u8], height: usize, width: usize) -> Result<Option<Array2<u8>>> {
    let parts = bytes
        .split_last_chunk()
        .and_then(|(rest, &len)| rest.split_at_checked(u32::from_le_bytes(len) as usize));
    let Some(([.., 0xFF, 0xD9], deflated)) = parts else { return Ok(None) };
    let mut bits = zeroed::<u8>((height * width).div_ceil(8))?;
    if flate2::bufread::ZlibDecoder::new(deflated).read_exact(&mut bits).is_err() {
        return Ok(None);
    }
    let mut mask = zeros(Ix2(height, width))?;
    mask.iter_mut().enumerate().for_each(|(at, valid)| *valid = bits[at / 8] >> (at % 8) & 1);
    Ok(Some(mask))
}
