//! An uncompressed GeoTIFF of floats, with a strip for each row and a band for each output.

use std::io::{Seek, Write};

use anyhow::{Result, bail};
use tiff::encoder::{TiffEncoder, TiffKind, TiffKindBig, TiffKindStandard, TiffValue};
use tiff::tags::{CompressionMethod, PhotometricInterpretation, PlanarConfiguration, SampleFormat, Tag};
use tps_fastgrid::FastGrid;

use super::Raster;
use crate::console::Console;

/// Leaves room for the index under plain TIFF's 4 GiB.
const LARGEST_PLAIN_TIFF: usize = 4_000_000_000;
const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// A cell lost more than was allowed in the sample type.
#[derive(Debug, thiserror::Error)]
#[error("the sample type is too coarse for the tolerance")]
pub struct TooCoarse;

pub trait Sample: Copy + Into<f64> {
    fn nearest(value: f64) -> Self;
}

impl Sample for f32 {
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Sample for f64 {
    fn nearest(value: f64) -> Self {
        value
    }
}

/// `allowed` is the rounding error that each output may take.
pub fn write<T: Sample>(
    raster: &Raster<'_>,
    plan: &FastGrid<'_>,
    allowed: &[f64],
    file: impl Write + Seek,
    console: &Console,
) -> Result<()>
where
    [T]: TiffValue,
{
    if raster.window.width * raster.window.height * allowed.len() * size_of::<T>() > LARGEST_PLAIN_TIFF {
        write_kind::<T, TiffKindBig>(raster, plan, allowed, file, console)
    } else {
        write_kind::<T, TiffKindStandard>(raster, plan, allowed, file, console)
    }
}

fn write_kind<T: Sample, K: TiffKind>(
    raster: &Raster<'_>,
    plan: &FastGrid<'_>,
    allowed: &[f64],
    file: impl Write + Seek,
    console: &Console,
) -> Result<()>
where
    [T]: TiffValue,
{
    let (window, bands) = (raster.window, allowed.len());
    let mut encoder = TiffEncoder::<_, K>::new_generic(file)?;
    let mut directory = encoder.image_directory()?;
    let (mut strip, mut offsets, mut lengths) =
        (vec![T::nearest(0.0); window.width * bands], Vec::new(), Vec::new());
    raster.for_each_row(plan, console, |_, cells| {
        for (band, &allowed) in allowed.iter().enumerate() {
            for (sample, &value) in strip[band..].iter_mut().step_by(bands).zip(cells.column(band)) {
                *sample = T::nearest(value);
                if ((*sample).into() - value).abs() > allowed {
                    bail!(TooCoarse);
                }
            }
        }
        offsets.push(K::convert_offset(directory.write_data(&strip[..])?)?);
        lengths.push(K::convert_offset(size_of_val(&strip[..]) as u64)?);
        Ok(())
    })?;

    directory.write_tag(Tag::ImageWidth, u32::try_from(window.width)?)?;
    directory.write_tag(Tag::ImageLength, u32::try_from(window.height)?)?;
    directory.write_tag(Tag::SamplesPerPixel, u16::try_from(bands)?)?;
    directory.write_tag::<&[u16]>(Tag::BitsPerSample, &vec![8 * size_of::<T>() as u16; bands])?;
    directory.write_tag::<&[u16]>(Tag::SampleFormat, &vec![SampleFormat::IEEEFP.to_u16(); bands])?;
    if bands > 1 {
        directory.write_tag::<&[u16]>(Tag::ExtraSamples, &vec![0; bands - 1])?;
    }
    directory.write_tag(Tag::Compression, CompressionMethod::None.to_u16())?;
    directory.write_tag(Tag::PhotometricInterpretation, PhotometricInterpretation::BlackIsZero.to_u16())?;
    directory.write_tag(Tag::PlanarConfiguration, PlanarConfiguration::Chunky.to_u16())?;
    directory.write_tag(Tag::RowsPerStrip, 1_u32)?;
    directory.write_tag(Tag::StripOffsets, K::convert_slice(&offsets))?;
    directory.write_tag(Tag::StripByteCounts, K::convert_slice(&lengths))?;

    let ([x_min, _, _, y_max], [cell_width, cell_height]) = (window.bounds(), window.grid.cell());
    directory.write_tag::<&[f64]>(Tag::ModelPixelScaleTag, &[cell_width, -cell_height, 0.0])?;
    directory.write_tag::<&[f64]>(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, x_min, y_max, 0.0])?;
    if let Some(crs) = raster.crs {
        directory.write_tag::<&[u16]>(Tag::GeoKeyDirectoryTag, &crs.geo_keys())?;
    }
    directory.write_tag(GDAL_METADATA, band_names(&raster.model.outputs).as_str())?;
    Ok(directory.finish()?)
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
