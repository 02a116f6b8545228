//! Images of codes: their colours, and a code for their gaps.

use ndarray::{Array3, Ix3, s};

use super::metadata::{Colour, Palette};
use super::raster::Image;
use super::samples::{Samples, zeros};
use crate::error::Result;

/// To RGB. The code that means no data becomes transparent.
pub fn expand(image: &mut Image) -> Result<()> {
    let Image { samples, metadata } = image;
    let Some(Palette { colours, opacities }) = metadata.palette.take() else { return Ok(()) };
    let gap = metadata.no_data.take();
    metadata.has_alpha |= gap.is_some() || !opacities.is_empty();
    let entry = |code: usize| {
        let [red, green, blue] = colours.get(code).copied().unwrap_or_default();
        [
            red,
            green,
            blue,
            if gap == Some(code as f64) { 0 } else { opacities.get(code).copied().unwrap_or(255) },
        ]
    };
    let table: Vec<[u8; 4]> = (0..=samples.sample_type().white() as usize).map(entry).collect();
    *samples = match (&*samples, metadata.has_alpha) {
        (Samples::U8(codes), false) => look_up::<_, 3>(codes, &table)?,
        (Samples::U8(codes), true) => look_up::<_, 4>(codes, &table)?,
        (Samples::U16(codes), false) => look_up::<_, 3>(codes, &table)?,
        (Samples::U16(codes), true) => look_up::<_, 4>(codes, &table)?,
        _ => return Ok(()),
    };
    (metadata.colour, metadata.band_names, metadata.quantities) = (Colour::Rgb, Vec::new(), Vec::new());
    Ok(())
}

fn look_up<T: Copy + Into<usize>, const WIDTH: usize>(
    codes: &Array3<T>,
    table: &[[u8; 4]],
) -> Result<Samples> {
    let (height, width, bands) = codes.dim();
    let mut colours = zeros::<u8, _>(Ix3(height, width, WIDTH))?;
    let pixels = colours.as_slice_mut().unwrap_or_default().as_chunks_mut::<WIDTH>().0;
    for (pixel, &code) in pixels.iter_mut().zip(codes.slice(s![.., .., 0])) {
        pixel.copy_from_slice(&table[code.into()][..WIDTH]);
    }
    if bands > 1 {
        let shift = 8 * (size_of::<T>() - 1);
        for (pixel, &alpha) in pixels.iter_mut().zip(codes.slice(s![.., .., 1])) {
            pixel[WIDTH - 1] = pixel[WIDTH - 1].min((alpha.into() >> shift) as u8);
        }
    }
    Ok(colours.into())
}

/// The first code that is transparent, and whether the others are all opaque.
pub fn transparency(palette: &Palette) -> (Option<f64>, bool) {
    let clear = palette.opacities.iter().position(|&opacity| opacity == 0);
    let count = palette.opacities.iter().filter(|&&opacity| opacity < u8::MAX).count();
    (clear.map(|code| code as f64), count == usize::from(clear.is_some()))
}

/// The highest code that no pixel has.
pub fn free_code(samples: &Samples) -> Option<f64> {
    let mut is_used = vec![false; samples.sample_type().white() as usize + 1];
    match samples {
        Samples::U8(codes) => codes.for_each(|&code| is_used[usize::from(code)] = true),
        Samples::U16(codes) => codes.for_each(|&code| is_used[usize::from(code)] = true),
        _ => return None,
    }
    is_used.iter().rposition(|is_used| !is_used).map(|code| code as f64)
}
