use std::io::{BufWriter, Write};

use jpeg_encoder::{ColorType, Encoder, EncodingError, PixelDensity, PixelDensityUnit};

use crate::error::{Error, Result};
use crate::image::metadata::{Colour, Length, Resolution};
use crate::image::raster::Image;
use crate::image::samples::Samples;

/// The image must have passed the check of what a JPEG can hold.
pub fn write(image: &Image, quality: u8, sink: &mut dyn Write) -> Result<()> {
    let (Samples::U8(pixels), [height, width, _]) = (&image.samples, image.shape()) else {
        return Err(cannot_hold(image.samples.sample_type()));
    };
    // The encoder writes a few bytes at a time.
    let mut sink = BufWriter::new(sink);
    let mut encoder = Encoder::new(&mut sink, quality);
    if let Some(profile) = &image.metadata.icc_profile {
        encoder.add_icc_profile(profile).map_err(failed)?;
    }
    if let Some(resolution) = image.metadata.resolution {
        encoder.set_density(density(resolution));
    }
    let colour = match image.metadata.colour {
        Colour::Grey => ColorType::Luma,
        Colour::Rgb => ColorType::Rgb,
        Colour::Cmyk => ColorType::Cmyk,
    };
    let pixels = pixels.as_standard_layout();
    encoder
        .encode(pixels.as_slice().unwrap_or_default(), width as u16, height as u16, colour)
        .map_err(failed)?;
    Ok(sink.flush()?)
}

/// JFIF holds whole numbers, which are finer in inches than in centimetres.
fn density(Resolution { density, unit }: Resolution) -> PixelDensity {
    let (factor, unit) = match unit {
        Length::Unstated => (1e4 / density[0].max(density[1]), PixelDensityUnit::PixelAspectRatio),
        Length::Inch => (1.0, PixelDensityUnit::Inches),
        Length::Centimetre if density.iter().all(|count| count.fract() == 0.0) => {
            (1.0, PixelDensityUnit::Centimeters)
        }
        Length::Centimetre => (2.54, PixelDensityUnit::Inches),
    };
    PixelDensity { density: density.map(|count| ((count * factor).round() as u16).max(1)).into(), unit }
}

fn cannot_hold(what: impl ToString) -> Error {
    Error::CannotHold { format: "JPEG", what: what.to_string() }
}

fn failed(error: EncodingError) -> Error {
    match error {
        EncodingError::IoError(error) => error.into(),
        other => Error::too_large(other.to_string()),
    }
}
