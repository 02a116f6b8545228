use std::io::{self, Write};

use ndarray::Ix3;
use png::{
    AdaptiveFilterType, BitDepth, ColorType, Compression, Decoder, Encoder, EncodingError, Info,
    PixelDimensions, Transformations, Unit, Writer,
};

use super::metadata::{Colour, Length, Metadata, Palette, PngColour, Resolution};
use super::raster::Image;
use super::rows::{ImageRows, RowSink};
use super::samples::{SampleType, Samples, check_size, unpacked};
use super::stored::StoredImage;
use super::stream::Stream;
use crate::error::{Error, Result, damaged_image as damaged};
use crate::signature::ImageFormat;
use crate::warning::Warning;

/// Deflate takes at least two bits for 258 bytes.
const MOST_DEFLATE_RATIO: u64 = 1032;
/// In metres.
const INCH: f64 = 0.0254;

/// What the compression aims at.
#[derive(Clone, Copy, PartialEq)]
#[doc(hidden)]
pub enum Effort {
    Small,
    Fast,
    /// With a coder that is faster still, but needs all the rows in memory.
    Fastest,
}

pub fn read(mut stream: Stream<'_>, warnings: &mut Vec<Warning>) -> Result<StoredImage> {
    let len = stream.len;
    let mut decoder = Decoder::new(&mut stream.reader);
    decoder.set_ignore_text_chunk(true);
    let header = decoder.read_header_info().map_err(damaged)?;
    let [height, width] = [header.height, header.width].map(|side| side as usize);
    let (is_indexed, bits) = (header.color_type == ColorType::Indexed, header.bit_depth as usize);
    check_size(&[height, width, header.color_type.samples()])?;
    if height as u64 * width as u64 * header.bits_per_pixel() as u64 / 8 > MOST_DEFLATE_RATIO * len {
        return Err(damaged(format!("{len} bytes cannot hold {width}x{height} pixels")));
    }
    if !is_indexed {
        decoder.set_transformations(Transformations::EXPAND);
    }
    let mut reader = decoder.read_info().map_err(damaged)?;
    let sample_type = if bits == 16 { SampleType::U16 } else { SampleType::U8 };
    let channels = reader.output_color_type().0.samples();
    let mut samples = Samples::zeros(sample_type, Ix3(height, width, channels))?;
    let stride = reader.next_frame(samples.bytes_mut()).map_err(damaged)?.line_size;
    if let Samples::U16(array) = &mut samples {
        array.mapv_inplace(u16::from_be);
    } else if bits < 8 && is_indexed {
        // From the last row, so that none is overwritten before its turn.
        let bytes = samples.bytes_mut();
        for row in (0..height).rev() {
            let packed = bytes[row * stride..][..stride].to_vec();
            let codes = bytes[row * width..][..width].iter_mut().zip(unpacked(&packed, bits));
            codes.for_each(|(to, code)| *to = code as u8);
        }
    } else if bits < 8 {
        // The decoder has stretched the levels.
        samples.bytes_mut().iter_mut().step_by(channels).for_each(|level| *level >>= 8 - bits);
    }
    let info = reader.info();
    if info.is_animated() {
        warnings.push(Warning::left_out("only the first frame is read"));
    }
    let palette = info.palette.as_deref().filter(|_| is_indexed).map(|colours| Palette {
        colours: colours.as_chunks().0.to_vec(),
        opacities: info.trns.as_deref().unwrap_or_default().to_vec(),
    });
    if is_indexed && palette.is_none() {
        return Err(damaged("it has no palette"));
    }
    let metadata = Metadata {
        colour: if channels < 3 { Colour::Grey } else { Colour::Rgb },
        has_alpha: channels.is_multiple_of(2),
        icc_profile: info.icc_profile.as_deref().map(<[u8]>::to_vec),
        png_colour: PngColour { gamma: info.gama_chunk, primaries: info.chrm_chunk, srgb: info.srgb },
        resolution: info.pixel_dims.and_then(resolution),
        palette,
        ..Metadata::default()
    };
    Ok(StoredImage { bits, ..Image { samples, metadata }.into() })
}

/// PNG counts whole pixels in a metre. If whole dots per inch round to that, they were meant.
fn resolution(PixelDimensions { xppu, yppu, unit }: PixelDimensions) -> Option<Resolution> {
    let density = [xppu, yppu].map(f64::from);
    let dpi = density.map(|count| (count * INCH).round());
    match unit {
        Unit::Unspecified => Resolution::new(density, Length::Unstated as u32),
        Unit::Meter if (0..2).all(|axis| (dpi[axis] / INCH - density[axis]).abs() < 1.0) => {
            Resolution::new(dpi, Length::Inch as u32)
        }
        Unit::Meter => Resolution::new(density.map(|count| count / 100.0), Length::Centimetre as u32),
    }
}

fn pixel_dimensions(Resolution { density, unit }: Resolution) -> PixelDimensions {
    let (factor, unit) = match unit {
        Length::Unstated => (1e4 / density[0].max(density[1]), Unit::Unspecified),
        Length::Inch => (1.0 / INCH, Unit::Meter),
        Length::Centimetre => (100.0, Unit::Meter),
    };
    let [xppu, yppu] = density.map(|count| (count * factor).round().clamp(1.0, i32::MAX.into()) as u32);
    PixelDimensions { xppu, yppu, unit }
}

#[doc(hidden)]
impl ImageRows<'_> {
    /// `produce` hands over the rows, from the top.
    pub fn write_png<E: From<Error>>(
        &self,
        mut sink: impl Write,
        effort: Effort,
        produce: impl FnOnce(RowSink<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.check(ImageFormat::Png)?;
        let mut writer = start(self, effort, &mut sink).map_err(failed)?;
        let write_row = |to: &mut dyn Write, row: &[u8]| {
            if self.sample_type == SampleType::U8 {
                return Ok(to.write_all(row)?);
            }
            let big_endian =
                row.as_chunks().0.iter().flat_map(|&pair| u16::from_ne_bytes(pair).to_be_bytes());
            Ok(to.write_all(&big_endian.collect::<Vec<u8>>())?)
        };
        if effort == Effort::Fastest {
            let mut rows =
                Vec::with_capacity(self.shape.iter().product::<usize>() * self.sample_type.bytes());
            produce(&mut |row| write_row(&mut rows, row))?;
            writer.write_image_data(&rows).map_err(failed)?;
        } else {
            let mut stream = writer.stream_writer_with_size(1 << 16).map_err(failed)?;
            produce(&mut |row| write_row(&mut stream, row))?;
            stream.finish().map_err(failed)?;
        }
        Ok(writer.finish().map_err(failed)?)
    }
}

fn failed(error: EncodingError) -> Error {
    match error {
        EncodingError::IoError(error) => error.into(),
        other => io::Error::other(other).into(),
    }
}

/// Writes the chunks before the samples.
fn start<'a>(
    image: &ImageRows<'_>,
    effort: Effort,
    sink: &'a mut dyn Write,
) -> Result<Writer<&'a mut dyn Write>, EncodingError> {
    let ([height, width, channels], metadata) = (image.shape, image.metadata);
    let is_wide = image.sample_type == SampleType::U16;
    let mut info = Info::with_size(width as u32, height as u32);
    info.bit_depth = if is_wide { BitDepth::Sixteen } else { BitDepth::Eight };
    info.color_type =
        [ColorType::Grayscale, ColorType::GrayscaleAlpha, ColorType::Rgb, ColorType::Rgba][channels - 1];
    info.icc_profile = metadata.icc_profile.as_deref().map(Into::into);
    let PngColour { gamma, primaries, srgb } = metadata.png_colour;
    (info.source_gamma, info.source_chromaticities) = (gamma, primaries);
    info.srgb = srgb.filter(|_| info.icc_profile.is_none());
    // A transparent colour is PNG's no-data value.
    let most = if is_wide { u16::MAX } else { u8::MAX.into() };
    let marker =
        metadata.no_data.filter(|&value| !metadata.has_alpha && f64::from(most.min(value as u16)) == value);
    info.trns = marker.map(|value| (value as u16).to_be_bytes().repeat(channels).into());
    if let Some(Palette { mut colours, mut opacities }) = metadata.palette.clone() {
        // So that every code has a colour.
        colours.resize(256, [0; 3]);
        if let Some(code) = marker.map(|code| code as usize) {
            opacities.resize(opacities.len().max(code + 1), u8::MAX);
            opacities[code] = 0;
        }
        opacities.truncate(256);
        (info.color_type, info.palette) = (ColorType::Indexed, Some(colours.concat().into()));
        info.trns = (!opacities.is_empty()).then(|| opacities.into());
    }
    info.pixel_dims = metadata.resolution.map(pixel_dimensions);

    let mut encoder = Encoder::with_info(sink, info)?;
    if effort == Effort::Small {
        encoder.set_compression(Compression::Default);
        encoder.set_adaptive_filter(AdaptiveFilterType::Adaptive);
    } else {
        encoder.set_compression(Compression::Fast);
    }
    encoder.write_header()
}
