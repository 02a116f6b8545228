//! How the result marks cells that have no source.

use anyhow::{Result, bail};
use spline_io::internal::SampleType;
use spline_io::{Image, Samples};

use crate::console::Console;
use crate::options::WrongCall;

/// Settles the no-data value of the image and the result. Floats use NaN. Integers keep the value that they
/// have; without one they need alpha.
pub fn settle(image: &mut Image, given: Option<f64>, name: &str, console: &Console) -> Result<()> {
    let (value, sample_type) = (given.or(image.metadata.no_data), image.samples.sample_type());
    let range = match sample_type {
        SampleType::U8 => 0.0..=u8::MAX.into(),
        SampleType::U16 => 0.0..=u16::MAX.into(),
        SampleType::I16 => i16::MIN.into()..=i16::MAX.into(),
        SampleType::F32 | SampleType::F64 => {
            match (&mut image.samples, value) {
                (Samples::F32(array), Some(value)) => {
                    array.mapv_inplace(|x| if x == value as f32 { f32::NAN } else { x })
                }
                (Samples::F64(array), Some(value)) => {
                    array.mapv_inplace(|x| if x == value { f64::NAN } else { x })
                }
                _ => {}
            }
            image.metadata.no_data = Some(f64::NAN);
            return Ok(());
        }
    };
    image.metadata.no_data = value.filter(|&value| sample_type.holds(value));
    if let (Some(value), None) = (value, image.metadata.no_data) {
        let cause = format!("{name} has {sample_type}, which cannot hold the no-data value {value}");
        if given.is_some() {
            bail!(WrongCall(format!(
                "{cause}; give a whole number from {} to {}",
                range.start(),
                range.end()
            )));
        }
        console.warn(format!("{cause}; it is left out"));
    }
    // GDAL does not mask by signed alpha, and heights commonly mark gaps with the least number.
    if let (Samples::I16(array), None, false) =
        (&image.samples, image.metadata.no_data, image.metadata.has_alpha)
        && !array.iter().any(|&sample| sample == i16::MIN)
    {
        image.metadata.no_data = Some(i16::MIN.into());
    }
    Ok(())
}
