//! Reads the first image of a TIFF, its mask, and the tags that describe it.

use std::io::{Read, Seek};

use ndarray::Array2;

use super::chunks;
use super::pixels::Pixels;
use crate::error::Result;
use crate::geo::georeference::Georeference;
use crate::image::gdal::{self, bands};
use crate::image::ifd::Ifd;
use crate::image::mask;
use crate::image::metadata::Metadata;
use crate::image::raster::Image;
use crate::image::stored::{Masks, StoredImage};
use crate::image::stream::{Stream, watched};
use crate::warning::Warning;

const NEW_SUBFILE_TYPE: u16 = 254;
const MODEL_PIXEL_SCALE: u16 = 33550;
const MODEL_TIEPOINT: u16 = 33922;
const MODEL_TRANSFORMATION: u16 = 34264;
const ICC_PROFILE: u16 = 34675;
const GEO_KEY_DIRECTORY: u16 = 34735;
const GEO_DOUBLE_PARAMS: u16 = 34736;
const GEO_ASCII_PARAMS: u16 = 34737;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

const IS_OVERVIEW: u32 = 1;
const IS_MASK: u32 = 4;
/// Enough for every overview and its mask. It also ends a chain that runs in a circle.
const MOST_DIRECTORIES: usize = 80;

pub fn image(stream: Stream<'_>, masks: Masks, warnings: &mut Vec<Warning>) -> Result<StoredImage> {
    let mut ifd = Ifd::open(stream)?;
    let pixels = Pixels::describe(&mut ifd, warnings)?;
    let mut metadata = Metadata {
        colour: pixels.colour,
        has_alpha: pixels.has_alpha,
        palette: pixels.palette.clone(),
        georeference: georeference(&mut ifd, warnings),
        icc_profile: Some(optional(ifd.bytes(ICC_PROFILE), ICC_PROFILE, warnings)).filter(|p| !p.is_empty()),
        orientation: ifd.orientation(),
        resolution: ifd.resolution(),
        ..Metadata::default()
    };
    let no_data = text(optional(ifd.bytes(GDAL_NO_DATA), GDAL_NO_DATA, warnings));
    if !no_data.is_empty() {
        metadata.no_data = gdal::no_data(&no_data, pixels.sample_type, warnings);
    }
    let items = text(optional(ifd.bytes(GDAL_METADATA), GDAL_METADATA, warnings));
    optional(bands::read(&items, pixels.bands, &mut metadata), GDAL_METADATA, warnings);

    let mut samples = chunks::read(&mut ifd, &pixels, metadata.no_data.unwrap_or(0.0))?;
    pixels.finish(&mut samples);
    Ok(StoredImage {
        mask: further_images(&mut ifd, masks, warnings)?,
        bits: pixels.bits,
        inverted_black: pixels.inverted_black(),
        image: Image { samples, metadata },
    })
}

impl Georeference {
    /// From a TIFF, without decoding its samples.
    #[doc(hidden)]
    pub fn read(mut source: impl Read + Seek, warnings: &mut Vec<Warning>) -> Result<Self> {
        watched(&mut source, |stream| Ok(georeference(&mut Ifd::open(stream)?, warnings)))
    }
}

/// What only describes the samples is not worth refusing them for.
fn optional<T: Default>(value: Result<T>, tag: u16, warnings: &mut Vec<Warning>) -> T {
    value.unwrap_or_else(|_| {
        warnings.push(Warning::left_out(format!("its tag {tag} cannot be read, and is left out")));
        T::default()
    })
}

/// It should be ASCII, but is often UTF-8 or Latin-1.
fn text(mut bytes: Vec<u8>) -> String {
    bytes.truncate(bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len()));
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}

fn georeference(ifd: &mut Ifd<'_>, warnings: &mut Vec<Warning>) -> Georeference {
    let mut key_text = optional(ifd.bytes(GEO_ASCII_PARAMS), GEO_ASCII_PARAMS, warnings);
    if std::str::from_utf8(&key_text).is_err() {
        // The keys point into it by bytes, so its length must stay.
        key_text.iter_mut().filter(|byte| !byte.is_ascii()).for_each(|byte| *byte = b'?');
    }
    let mut numbers = |tag: u16| optional(ifd.numbers(tag), tag, warnings);
    Georeference {
        pixel_scale: numbers(MODEL_PIXEL_SCALE),
        tiepoints: numbers(MODEL_TIEPOINT),
        transformation: numbers(MODEL_TRANSFORMATION),
        keys: numbers(GEO_KEY_DIRECTORY).into_iter().map(|key| key as u16).collect(),
        key_doubles: numbers(GEO_DOUBLE_PARAMS),
        key_text: text(key_text),
    }
}

/// Looks among the overviews for the image's mask, as far as the next page.
fn further_images(
    ifd: &mut Ifd<'_>,
    masks: Masks,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Array2<u8>>> {
    let (size, mut mask) = (chunks::size(ifd)?, None);
    for _ in 0..MOST_DIRECTORIES {
        match ifd.advance() {
            Ok(true) => {}
            Ok(false) => break,
            Err(_) => {
                warnings.push(Warning::left_out("what follows its first image is damaged, and is left out"));
                break;
            }
        }
        let kind = ifd.whole(NEW_SUBFILE_TYPE, 0).unwrap_or(0) & (IS_OVERVIEW | IS_MASK);
        if kind == 0 {
            warnings.push(Warning::left_out("only the first page is read"));
            break;
        } else if kind == IS_MASK && mask.is_none() && chunks::size(ifd)? == size && masks.wanted(warnings) {
            let pixels = Pixels::describe(ifd, warnings)?;
            mask = Some(mask::of_samples(&chunks::read(ifd, &pixels, 0.0)?)?);
        }
    }
    Ok(mask)
}
