//! The tags that say what a TIFF's samples are, but not where they lie.

use tiff::tags::{PhotometricInterpretation, PlanarConfiguration, SampleFormat, Tag};

use super::directory::Directory;
use crate::geo::georeference::Georeference;
use crate::image::metadata::{Colour, Metadata};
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
    if !metadata.band_names.is_empty() {
        directory.text(GDAL_METADATA, &band_names(&metadata.band_names));
    }
}

/// The tag holds ASCII only. GDAL decodes an item twice, so it is escaped twice.
fn band_names(names: &[String]) -> String {
    let escape = |c: char| {
        if c.is_ascii_alphanumeric() || " _-.()/".contains(c) {
            c.to_string()
        } else {
            format!("&amp;#{};", u32::from(c))
        }
    };
    let item = |(band, name): (usize, &String)| {
        format!(
            r#"<Item name="DESCRIPTION" sample="{band}" role="description">{}</Item>"#,
            name.chars().map(escape).collect::<String>()
        )
    };
    format!("<GDALMetadata>{}</GDALMetadata>", names.iter().enumerate().map(item).collect::<String>())
}
