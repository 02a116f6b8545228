//! The rows of an image at about half its size. It covers the same ground, so an odd side is not halved exactly.

use std::ops::Range;

use bytemuck::Pod;

use crate::image::rows::ImageRows;
use crate::image::samples::SampleType;

pub struct Halving<'a> {
    image: ImageRows<'a>,
    has_classes: bool,
    /// For each column of the result, its first in the image, and the shares of that and the next.
    columns: Vec<(u32, [f32; 3])>,
}

pub fn halved(len: usize) -> usize {
    len.div_ceil(2)
}

/// Of the `len` along an axis, those under `index` of the result.
pub fn span(len: usize, index: usize) -> Range<usize> {
    let (len, half, index) = (len as u64, halved(len) as u64, index as u64);
    (index * len / half) as usize..((index + 1) * len).div_ceil(half) as usize
}

fn shares(len: usize, index: usize, has_classes: bool) -> [f32; 3] {
    let (first, half) = (span(len, index).start as u64, halved(len) as u64);
    let (start, end) = (index as u64 * len as u64, (index as u64 + 1) * len as u64);
    [first, first + 1, first + 2].map(|source| {
        if has_classes {
            return f32::from(source == start.midpoint(end) / half);
        }
        end.min((source + 1) * half).saturating_sub(start.max(source * half)) as f32 / len as f32
    })
}

impl<'a> Halving<'a> {
    pub fn new(image: ImageRows<'a>, has_classes: bool) -> Self {
        let width = image.shape[1];
        let column = |index: usize| (span(width, index).start as u32, shares(width, index, has_classes));
        Self { image, has_classes, columns: (0..halved(width)).map(column).collect() }
    }

    /// The bytes of row `index`, from the aligned ones of the rows that it spans.
    pub fn row(&self, index: usize, rows: &[u8]) -> Vec<u8> {
        match self.image.sample_type {
            SampleType::U8 => self.means(index, rows, |mean| (mean + 0.5) as u8),
            SampleType::U16 => self.means(index, rows, |mean| (mean + 0.5) as u16),
            SampleType::I16 => self.means(index, rows, |mean| mean.round() as i16),
            SampleType::F32 => self.means(index, rows, |mean| mean as f32),
            SampleType::F64 => self.means(index, rows, |mean| mean),
        }
    }

    /// Missing samples are left out, and colours are weighted by their opacity.
    fn means<T: Pod + Into<f64>>(&self, index: usize, rows: &[u8], nearest: impl Fn(f64) -> T) -> Vec<u8> {
        let ImageRows { sample_type, shape: [height, width, channels], metadata } = self.image;
        let (rows, down) = (bytemuck::cast_slice::<u8, T>(rows), shares(height, index, self.has_classes));
        let no_data = metadata.no_data.unwrap_or(f64::NAN);
        let marker = if sample_type == SampleType::F32 { f64::from(no_data as f32) } else { no_data };
        let is_marker = |&sample: &T| sample.into().is_nan() || sample.into() == marker;
        // With bytes, a pixel is missing only if all its channels say so.
        let unit = if sample_type == SampleType::U8 { channels } else { 1 };
        let mut result = vec![nearest(marker); self.columns.len() * channels];
        let mut pixels: Vec<(&[T], f64)> = Vec::with_capacity(9);
        for (&(first, across), out) in self.columns.iter().zip(result.chunks_exact_mut(channels)) {
            pixels.clear();
            for (row, down) in rows.chunks_exact(width * channels).zip(down) {
                for (column, across) in
                    (first as usize..).zip(across).filter(|(_, across)| down * across > 0.0)
                {
                    pixels.push((&row[column * channels..][..channels], f64::from(down) * f64::from(across)));
                }
            }
            if let [(pixel, _)] = pixels[..] {
                out.copy_from_slice(pixel);
                continue;
            }
            for (start, out) in (0..).step_by(unit).zip(out.chunks_mut(unit)) {
                let present =
                    pixels.iter().filter(|(pixel, _)| !pixel[start..][..unit].iter().all(is_marker));
                let Some((any, _)) = present.clone().next() else { continue };
                for (channel, out) in (start..).zip(&mut *out) {
                    let is_weighted = metadata.has_alpha && channel + 1 < channels;
                    let (sum, total) = present.clone().fold((0.0, 0.0), |(sum, total), &(pixel, share)| {
                        let weight =
                            if is_weighted { share * pixel[channels - 1].into().max(0.0) } else { share };
                        (sum + weight * pixel[channel].into(), total + weight)
                    });
                    *out = nearest(if total > 0.0 { sum / total } else { 0.0 });
                }
                // A mean must not pass for a gap.
                if out.iter().all(is_marker) {
                    out.copy_from_slice(&any[start..][..unit]);
                }
            }
        }
        bytemuck::cast_slice(&result).to_vec()
    }
}
