//! A mask is zero where a pixel is missing. It becomes alpha or a no-data value, which the rest of the code knows.

use ndarray::{Array2, Axis, Ix2, Ix3, Zip, s};

use super::raster::Image;
use super::samples::{Samples, with_samples, zeros};
use crate::error::Result;

/// With a band for each of the image's, a pixel needs all of them.
#[allow(clippy::useless_conversion, reason = "one of the types is f64")]
pub fn of_samples(samples: &Samples) -> Result<Array2<u8>> {
    with_samples!(samples, |array| {
        let mut mask = zeros(Ix2(array.dim().0, array.dim().1))?;
        mask.fill(1);
        for band in array.axis_iter(Axis(2)) {
            mask.zip_mut_with(&band, |valid, &level| *valid &= u8::from(f64::from(level) != 0.0));
        }
        Ok(mask)
    })
}

/// Uses the image's own way to mark gaps. Without one, floats get NaN, heights the least number, and the rest alpha.
pub fn apply(image: &mut Image, mask: &Array2<u8>) -> Result<()> {
    let ([height, width, channels], Image { samples, metadata }) = (image.shape(), image);
    let sample_type = samples.sample_type();
    let marker = metadata.no_data.filter(|&value| sample_type.holds(value)).or_else(|| match &*samples {
        Samples::F32(_) | Samples::F64(_) => Some(f64::NAN),
        Samples::I16(array) if !array.iter().any(|&sample| sample == i16::MIN) => Some(i16::MIN.into()),
        _ => None,
    });
    let (marked, marker) = match marker {
        _ if metadata.has_alpha => (channels - 1..channels, 0.0),
        Some(marker) => (0..channels, *metadata.no_data.insert(marker)),
        None => {
            *samples = with_samples!(&*samples, |array| {
                let mut wider = zeros(Ix3(height, width, channels + 1))?;
                (0..channels).for_each(|band| {
                    wider.slice_mut(s![.., .., band]).assign(&array.slice(s![.., .., band]))
                });
                wider.slice_mut(s![.., .., channels]).fill(sample_type.white() as _);
                wider.into()
            });
            metadata.has_alpha = true;
            (channels..channels + 1, 0.0)
        }
    };
    with_samples!(samples, |array| for band in marked {
        Zip::from(array.slice_mut(s![.., .., band])).and(mask).for_each(|sample, &valid| {
            if valid == 0 {
                *sample = marker as _;
            }
        });
    });
    Ok(())
}
