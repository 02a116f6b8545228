//! The tags that say what a TIFF's samples are, but not where they lie.

use tiff::tags::{PhotometricInterpretation, PlanarConfiguration, SampleFormat, Tag};

use super::directory::Directory;
use crate::geo::georeference::Georeference;
use crate::image::gdal::bands;
use crate::image::metadata::{Colour, Metadata, Resolution};
use crate::image::rows::ImageRows;
use crate::image::samples::SampleType;

const STRAIGHT_ALPHA: u16 = 2;
const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// What it takes to decode interleaved samples. An overview has these too.
pub fn of_samples(
    &ImageRows { sample_type, shape: [height, width, channels], metadata }: &ImageRows<'_>,
) -> Directory {
    let format = match sample_type {
        SampleType::U8 | SampleType::U16 => SampleFormat::Uint,
        SampleType::I16 => SampleFormat::Int,
        SampleType::F32 | SampleType::F64 => SampleFormat::IEEEFP,
    };
    let photometric = match metadata.colour {
        Colour::Grey if metadata.palette.is_some() => PhotometricInterpretation::RGBPalette,
        Colour::Grey => PhotometricInterpretation::BlackIsZero,
        Colour::Rgb => PhotometricInterpretation::RGB,
        Colour::Cmyk => PhotometricInterpretation::CMYK,
    };
    let mut directory = Directory::default();
    directory.long(Tag::ImageWidth, width);
    directory.long(Tag::ImageLength, height);
    directory.shorts(Tag::SamplesPerPixel, &[channels as u16]);
    directory.shorts(Tag::BitsPerSample, &vec![8 * sample_type.bytes() as u16; channels]);
    directory.shorts(Tag::SampleFormat, &vec![format.to_u16(); channels]);
    directory.shorts(Tag::PhotometricInterpretation, &[photometric.to_u16()]);
    directory.shorts(Tag::PlanarConfiguration, &[PlanarConfiguration::Chunky.to_u16()]);
    let mut extras = vec![0; channels - metadata.colour.channels()];
    if let Some(last) = extras.last_mut().filter(|_| metadata.has_alpha) {
        *last = STRAIGHT_ALPHA;
    }
    directory.shorts(Tag::ExtraSamples, &extras);
    if let Some(palette) = &metadata.palette {
        // All the reds, then the greens, then the blues, for every code that a sample can have.
        let codes = 0..=sample_type.white() as usize;
        let level =
            |code: usize, part: usize| palette.colours.get(code).map_or(0, |rgb| 257 * u16::from(rgb[part]));
        let levels = (0..3).flat_map(|part| codes.clone().map(move |code| level(code, part)));
        directory.shorts(Tag::ColorMap, &levels.collect::<Vec<u16>>());
    }
    if let Some(value) = metadata.no_data {
        let text = if value.abs() < 1e16 { format!("{value}") } else { format!("{value:e}") };
        directory.text(Tag::GdalNodata, &text.to_ascii_lowercase());
    }
    directory
}

/// Adds what only the image at full size has.
pub fn describe(directory: &mut Directory, metadata: &Metadata) {
    directory.bytes(Tag::IccProfile, metadata.icc_profile.as_deref().unwrap_or_default());
    let Georeference { pixel_scale, tiepoints, transformation, keys, key_doubles, key_text } =
        &metadata.georeference;
    directory.doubles(Tag::ModelPixelScaleTag, pixel_scale);
    directory.doubles(Tag::ModelTiepointTag, tiepoints);
    directory.doubles(Tag::ModelTransformationTag, transformation);
    directory.shorts(Tag::GeoKeyDirectoryTag, keys);
    directory.doubles(Tag::GeoDoubleParamsTag, key_doubles);
    directory.text(Tag::GeoAsciiParamsTag, key_text);
    directory.text(GDAL_METADATA, &bands::write(metadata));
    if let Some(Resolution { density: [across, down], unit }) = metadata.resolution {
        directory.rationals(Tag::XResolution, &[fraction(across)]);
        directory.rationals(Tag::YResolution, &[fraction(down)]);
        directory.shorts(Tag::ResolutionUnit, &[unit as u16]);
    }
}

/// In the fewest decimals that give seven digits, which is all that libtiff keeps.
fn fraction(value: f64) -> [u32; 2] {
    let is_enough = |&scale: &f64| ((value * scale).round() / (value * scale) - 1.0).abs() < 1e-7;
    let scale = (0..9).map(|decimals| 10_f64.powi(decimals)).find(is_enough).unwrap_or(1e9);
    [((value * scale).round() as u32).max(1), scale as u32]
}
