//! Compresses one tile, and gives the tags that say how.

use std::io::Write;

use flate2::write::ZlibEncoder;
use tiff::tags::{CompressionMethod, PhotometricInterpretation, Predictor, Tag};

use super::directory::Directory;
use super::options::{Compression, TiffOptions};
use super::tags;
use crate::error::Result;
use crate::image::metadata::{Colour, Metadata};
use crate::image::rows::ImageRows;
use crate::image::samples::SampleType;

const SUBSAMPLING: Tag = Tag::Unknown(530);
const BLACK_AND_WHITE: Tag = Tag::Unknown(532);
const IS_OVERVIEW: usize = 1;
const IS_MASK: usize = 4;
/// Higher levels take much longer, and gain a few percent on differences.
const DEFLATE_LEVEL: u32 = 4;

pub struct Codec<'a> {
    pub image: ImageRows<'a>,
    pub options: &'a TiffOptions,
    /// Of a tile, in pixels.
    pub side: usize,
}

impl Codec<'_> {
    pub fn pixel_len(&self) -> usize {
        self.image.shape[2] * self.image.sample_type.bytes()
    }

    /// JPEG would blur alpha, and change a no-data value.
    fn has_mask(&self) -> bool {
        let Metadata { has_alpha, no_data, .. } = *self.image.metadata;
        matches!(self.options.method(), Compression::Jpeg(_)) && (has_alpha || no_data.is_some())
    }

    fn predictor(&self) -> Predictor {
        match self.image.sample_type {
            _ if self.options.has_classes => Predictor::None,
            SampleType::F32 | SampleType::F64 => Predictor::FloatingPoint,
            SampleType::U8 | SampleType::U16 | SampleType::I16 => Predictor::Horizontal,
        }
    }

    /// The image's directory at a size, and then that of any mask, without the places of their tiles.
    pub fn directories(&self, [height, width]: [usize; 2], is_overview: bool) -> Vec<Directory> {
        let (mut metadata, mut channels) = (self.image.metadata.clone(), self.image.shape[2]);
        if self.has_mask() {
            (metadata.has_alpha, metadata.no_data, channels) = (false, None, metadata.colour.channels());
        }
        let mut image = tags::of_samples(&ImageRows {
            shape: [height, width, channels],
            metadata: &metadata,
            ..self.image
        });
        let method = match self.options.method() {
            Compression::None => CompressionMethod::None,
            Compression::Deflate => {
                image.shorts(Tag::Predictor, &[self.predictor().to_u16()]);
                CompressionMethod::Deflate
            }
            Compression::Jpeg(_) => {
                if metadata.colour == Colour::Rgb {
                    image
                        .shorts(Tag::PhotometricInterpretation, &[PhotometricInterpretation::YCbCr.to_u16()]);
                    image.shorts(SUBSAMPLING, &[2, 2]);
                    image.rationals(BLACK_AND_WHITE, &[0, 255, 128, 255, 128, 255].map(|level| [level, 1]));
                }
                CompressionMethod::ModernJPEG
            }
        };
        if !is_overview {
            tags::describe(&mut image, &metadata);
        }
        let mask = self.has_mask().then(|| {
            let plain = &Metadata::default();
            let mut mask =
                tags::of_samples(&ImageRows { shape: [height, width, 1], metadata: plain, ..self.image });
            mask.shorts(Tag::BitsPerSample, &[1]);
            mask.shorts(
                Tag::PhotometricInterpretation,
                &[PhotometricInterpretation::TransparencyMask.to_u16()],
            );
            (mask, CompressionMethod::Deflate, IS_MASK)
        });
        let finish = |(mut directory, method, kind): (Directory, CompressionMethod, usize)| {
            directory.long(Tag::NewSubfileType, kind | if is_overview { IS_OVERVIEW } else { 0 });
            directory.shorts(Tag::Compression, &[method.to_u16()]);
            directory.long(Tag::TileWidth, self.side);
            directory.long(Tag::TileLength, self.side);
            directory
        };
        [(image, method, 0)].into_iter().chain(mask).map(finish).collect()
    }

    /// The bytes for each of the directories, from a tile's `rows`. It repeats their last pixels where they fall short.
    pub fn encode<'r>(&self, rows: impl Iterator<Item = &'r [u8]>) -> Result<Vec<Vec<u8>>> {
        let row_len = self.side * self.pixel_len();
        let mut tile = Vec::with_capacity(self.side * row_len);
        for row in rows {
            tile.extend(row);
            tile.extend(row[row.len() - self.pixel_len()..].iter().cycle().take(row_len - row.len()));
        }
        while tile.len() < self.side * row_len {
            tile.extend_from_within(tile.len() - row_len..);
        }
        match self.options.method() {
            Compression::Deflate => {
                let mut scratch = vec![0; row_len];
                tile.chunks_exact_mut(row_len).for_each(|row| self.predict(row, &mut scratch));
                Ok(vec![deflate(&tile)?])
            }
            #[cfg(feature = "jpeg")]
            Compression::Jpeg(quality) => self.jpeg(&tile, quality),
            _ => Ok(vec![tile]),
        }
    }

    /// Replaces each sample by its difference from the one to the left. Floats are first split into planes of bytes,
    /// the highest first.
    fn predict(&self, row: &mut [u8], scratch: &mut [u8]) {
        let (channels, bytes) = (self.image.shape[2], self.image.sample_type.bytes());
        match self.predictor() {
            Predictor::Horizontal if bytes == 2 => {
                scratch.copy_from_slice(row);
                let samples = scratch.as_chunks().0;
                let pairs = samples[channels..].iter().zip(samples);
                for (out, (&sample, &left)) in row.as_chunks_mut().0[channels..].iter_mut().zip(pairs) {
                    *out = u16::from_ne_bytes(sample).wrapping_sub(u16::from_ne_bytes(left)).to_ne_bytes();
                }
                return;
            }
            Predictor::Horizontal => scratch.copy_from_slice(row),
            Predictor::FloatingPoint => {
                for (rank, plane) in scratch.chunks_exact_mut(row.len() / bytes).enumerate() {
                    let byte = if cfg!(target_endian = "little") { bytes - 1 - rank } else { rank };
                    plane
                        .iter_mut()
                        .zip(row.chunks_exact(bytes))
                        .for_each(|(out, sample)| *out = sample[byte]);
                }
                row[..channels].copy_from_slice(&scratch[..channels]);
            }
            _ => return,
        }
        for (out, (sample, &left)) in
            row[channels..].iter_mut().zip(scratch[channels..].iter().zip(&*scratch))
        {
            *out = sample.wrapping_sub(left);
        }
    }

    #[cfg(feature = "jpeg")]
    fn jpeg(&self, tile: &[u8], quality: u8) -> Result<Vec<Vec<u8>>> {
        use jpeg_encoder::{ColorType, Encoder, SamplingFactor};

        let (Metadata { has_alpha, no_data, colour, .. }, channels) =
            (self.image.metadata, self.image.shape[2]);
        let (mut parts, side) = (vec![Vec::new()], self.side as u16);
        let mut encoder = Encoder::new(&mut parts[0], quality);
        encoder.set_sampling_factor(if *colour == Colour::Rgb {
            SamplingFactor::F_2_2
        } else {
            SamplingFactor::F_1_1
        });
        let encoded = match channels {
            1 | 2 => {
                let grey: Vec<u8> = tile.iter().step_by(channels).copied().collect();
                encoder.encode(&grey, side, side, ColorType::Luma)
            }
            3 => encoder.encode(tile, side, side, ColorType::Rgb),
            _ => encoder.encode(tile, side, side, ColorType::Rgba),
        };
        encoded.map_err(std::io::Error::other)?;
        if self.has_mask() {
            let is_shown = |pixel: &[u8]| {
                let is_missing =
                    pixel[..colour.channels()].iter().all(|&level| Some(level.into()) == *no_data);
                !is_missing && (!has_alpha || pixel[channels - 1] > u8::MAX / 2)
            };
            let bits = |eight: &[u8]| {
                eight.chunks(channels).fold(0, |bits, pixel| bits << 1 | u8::from(is_shown(pixel)))
            };
            parts.push(deflate(&tile.chunks(8 * channels).map(bits).collect::<Vec<u8>>())?);
        }
        Ok(parts)
    }
}

fn deflate(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::new(DEFLATE_LEVEL));
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}
