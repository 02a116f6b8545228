//! From the samples that a TIFF stores to those of an image.

use super::decompress::Codec;
use super::refusal::unsupported;
use crate::error::{Result, damaged_image as damaged};
use crate::image::ifd::Ifd;
use crate::image::metadata::{Colour, Palette, rgb_from_ycbcr};
use crate::image::samples::{SampleType, Samples, unpacked, with_samples};
use crate::warning::Warning;

const BITS_PER_SAMPLE: u16 = 258;
const COMPRESSION: u16 = 259;
const PHOTOMETRIC: u16 = 262;
const SAMPLES_PER_PIXEL: u16 = 277;
const PLANAR_CONFIGURATION: u16 = 284;
const COLOR_MAP: u16 = 320;
const EXTRA_SAMPLES: u16 = 338;
const SAMPLE_FORMAT: u16 = 339;
const CHROMA_SUBSAMPLING: u16 = 530;

const PREMULTIPLIED_ALPHA: f64 = 1.0;
const STRAIGHT_ALPHA: f64 = 2.0;
const UNSIGNED: u32 = 1;
const SIGNED: u32 = 2;
const FLOAT: u32 = 3;
const UNDEFINED: u32 = 4;
const WHITE_IS_ZERO: u32 = 0;
const BLACK_IS_ZERO: u32 = 1;
const RGB: u32 = 2;
const PALETTE: u32 = 3;
const MASK: u32 = 4;
const SEPARATED: u32 = 5;
const YCBCR: u32 = 6;

pub struct Pixels {
    pub sample_type: SampleType,
    pub bands: usize,
    pub colour: Colour,
    pub has_alpha: bool,
    pub palette: Option<Palette>,
    pub codec: Codec,
    /// Whether each band has strips or tiles of its own.
    pub is_planar: bool,
    /// Of one stored sample.
    pub bits: usize,
    format: u32,
    photometric: u32,
    is_premultiplied: bool,
    is_big_endian: bool,
}

impl Pixels {
    pub fn describe(ifd: &mut Ifd<'_>, warnings: &mut Vec<Warning>) -> Result<Self> {
        let (codec, depths) = (Codec::of(ifd.whole(COMPRESSION, 1)?)?, ifd.numbers(BITS_PER_SAMPLE)?);
        let (bits, bands) =
            (ifd.whole(BITS_PER_SAMPLE, 1)? as usize, ifd.whole(SAMPLES_PER_PIXEL, 1)? as usize);
        if bands > u16::MAX.into() {
            return Err(damaged(format!("it claims {bands} bands")));
        } else if depths.iter().take(bands).any(|&depth| depth != bits as f64) {
            return Err(unsupported("bands of different depths", ""));
        }
        let format =
            Some(ifd.whole(SAMPLE_FORMAT, UNSIGNED)?).filter(|&f| f != UNDEFINED).unwrap_or(UNSIGNED);
        let sample_type = sample_type(format, bits, codec)?;
        if format != FLOAT && bits >= 8 && bits != 8 * sample_type.bytes() {
            warnings.push(Warning::Widened { bits, to: sample_type.to_string() });
        }
        let photometric = ifd.whole(PHOTOMETRIC, BLACK_IS_ZERO)?;
        let colour = match photometric {
            WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE | MASK => Colour::Grey,
            RGB | SEPARATED if bands < 3 => Colour::Grey,
            RGB => Colour::Rgb,
            SEPARATED if bands == 3 => Colour::Grey,
            SEPARATED => Colour::Cmyk,
            YCBCR if bands == 1 => Colour::Grey,
            YCBCR if (format, bits, bands) != (UNSIGNED, 8, 3) => {
                return Err(unsupported("YCbCr that is not three bytes", ""));
            }
            YCBCR if codec == Codec::Jpeg || ifd.numbers(CHROMA_SUBSAMPLING)? == [1.0; 2] => Colour::Rgb,
            YCBCR => return Err(unsupported("subsampled YCbCr", "")),
            8..=10 => return Err(unsupported("its colours are CIELAB", "")),
            other => return Err(unsupported(format!("photometric interpretation {other}"), "")),
        };
        if bands == 0 {
            return Err(damaged("it has no bands"));
        }
        let alpha = ifd.numbers(EXTRA_SAMPLES)?.last().copied().filter(|_| bands > colour.channels());
        let has_alpha = matches!(alpha, Some(PREMULTIPLIED_ALPHA | STRAIGHT_ALPHA));
        let palette = if photometric == PALETTE { palette(&ifd.numbers(COLOR_MAP)?) } else { None };
        if palette.is_some() && (format != UNSIGNED || bits > 16 || bands > 1 + usize::from(has_alpha)) {
            return Err(unsupported(
                "a palette with further bands, or with signed codes",
                "-b 1 -expand rgba ",
            ));
        }
        Ok(Self {
            is_planar: ifd.whole(PLANAR_CONFIGURATION, 1)? == 2 && bands > 1,
            is_premultiplied: alpha == Some(PREMULTIPLIED_ALPHA) && palette.is_none(),
            is_big_endian: ifd.is_big_endian,
            sample_type,
            bands,
            colour,
            has_alpha,
            palette,
            codec,
            bits,
            format,
            photometric,
        })
    }

    /// The level of black, if white is zero.
    pub fn inverted_black(&self) -> Option<u16> {
        let is_picture = self.photometric == WHITE_IS_ZERO && self.format == UNSIGNED && self.bits <= 16;
        is_picture.then(|| u16::MAX >> (16 - self.bits))
    }

    /// Fills `row` from the start of `stored`.
    pub fn convert(&self, stored: &[u8], row: &mut [u8]) {
        fn fill<const LEN: usize>(row: &mut [u8], samples: impl Iterator<Item = [u8; LEN]>) {
            row.as_chunks_mut().0.iter_mut().zip(samples).for_each(|(to, from)| *to = from);
        }
        fn each<const LEN: usize>(stored: &[u8]) -> impl Iterator<Item = [u8; LEN]> {
            stored.as_chunks().0.iter().copied()
        }
        let wide = |number: u32| f64::from(number).to_ne_bytes();
        match (self.format, self.bits) {
            (_, bits) if bits == 8 * self.sample_type.bytes() => row.copy_from_slice(&stored[..row.len()]),
            (FLOAT, _) => fill(row, each(stored).map(|x| half::f16::from_ne_bytes(x).to_f32().to_ne_bytes())),
            (SIGNED, 8) => fill(row, each(stored).map(|x| i16::from(i8::from_ne_bytes(x)).to_ne_bytes())),
            (SIGNED, _) => fill(row, each(stored).map(|x| f64::from(i32::from_ne_bytes(x)).to_ne_bytes())),
            (_, 32) => fill(row, each(stored).map(|x| wide(u32::from_ne_bytes(x)))),
            // libtiff swaps three bytes as it does two, and GDAL then reads the highest first.
            (_, 24) if self.is_big_endian => {
                fill(row, each(stored).map(|[a, b, c]| wide(u32::from_le_bytes([a, b, c, 0]))));
            }
            (_, bits @ ..8) => fill(row, unpacked(stored, bits).map(|level| [level as u8])),
            (_, bits @ ..16) => fill(row, unpacked(stored, bits).map(|level| (level as u16).to_ne_bytes())),
            (_, bits) => fill(row, unpacked(stored, bits).map(wide)),
        }
    }

    /// The steps that need all of a pixel's channels. Alpha gets the full range of its type.
    #[allow(clippy::useless_conversion, reason = "one of the types is f64")]
    pub fn finish(&self, samples: &mut Samples) {
        let (last, white) = (self.bands - 1, self.sample_type.white());
        let opaque =
            if self.format == UNSIGNED && self.bits < 16 { f64::from((1 << self.bits) - 1) } else { white };
        if self.is_premultiplied || self.has_alpha && opaque != white {
            let rounding =
                if matches!(self.sample_type, SampleType::F32 | SampleType::F64) { 0.0 } else { 0.5 };
            with_samples!(&mut *samples, |array| for mut pixel in array.rows_mut() {
                let alpha = f64::from(pixel[last]);
                for level in
                    pixel.iter_mut().take(if self.is_premultiplied && alpha > 0.0 { last } else { 0 })
                {
                    *level = (f64::from(*level) * opaque / alpha + rounding) as _;
                }
                pixel[last] = (alpha * white / opaque + rounding) as _;
            });
        }
        if let (YCBCR, Colour::Rgb, Samples::U8(array)) = (self.photometric, self.colour, samples) {
            for mut pixel in array.rows_mut() {
                [pixel[0], pixel[1], pixel[2]] = rgb_from_ycbcr([pixel[0], pixel[1], pixel[2]]);
            }
        }
    }
}

fn sample_type(format: u32, bits: usize, codec: Codec) -> Result<SampleType> {
    if let Some((name, _)) = codec.depth().filter(|&(_, depth)| depth != bits) {
        return Err(unsupported(format!("{bits}-bit samples in {name}"), ""));
    }
    match (format, bits) {
        (UNSIGNED, 1..=8) => Ok(SampleType::U8),
        (UNSIGNED, 9..=16) => Ok(SampleType::U16),
        (SIGNED, 8 | 16) => Ok(SampleType::I16),
        (FLOAT, 16 | 32) => Ok(SampleType::F32),
        (UNSIGNED, 17..=32) | (SIGNED, 32) | (FLOAT, 64) => Ok(SampleType::F64),
        (UNSIGNED | SIGNED, _) => Err(unsupported(format!("{bits}-bit integers"), "-ot Float64 ")),
        (FLOAT, _) => Err(unsupported(format!("{bits}-bit floats"), "-ot Float64 ")),
        (5 | 6, _) => Err(unsupported("complex numbers", "-ot Float64 ")),
        _ => Err(damaged(format!("it has the sample format {format}"))),
    }
}

/// From all the reds, then the greens, then the blues. Without any, the codes are grey levels, as in libtiff.
fn palette(colour_map: &[f64]) -> Option<Palette> {
    // Some programs write levels of 8 bits where 16 belong.
    let (len, shift) =
        (colour_map.len() / 3, if colour_map.iter().all(|&level| level < 256.0) { 0 } else { 8 });
    let colour = |code: usize| [0, 1, 2].map(|part| (colour_map[part * len + code] as u16 >> shift) as u8);
    (len > 0).then(|| Palette { colours: (0..len.min(1 << 16)).map(colour).collect(), opacities: Vec::new() })
}
