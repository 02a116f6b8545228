//! Undoes the compression of one strip or tile.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use fax::decoder::{DecodeStatus, Group4Decoder};
use weezl::BitOrder;

use super::refusal::unsupported;
use crate::error::{Result, damaged_image as damaged};
use crate::image::stream::whole;

/// Twice the dictionary of the highest preset.
#[cfg(feature = "xz")]
const LZMA_KIBIBYTES: u32 = 128 << 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Codec {
    None,
    Group4,
    Lzw,
    Jpeg,
    Deflate,
    PackBits,
    Lzma,
    Zstd,
    WebP,
}

/// What a strip or tile should hold.
pub struct Chunk<'a> {
    /// Rows, columns and samples. Fewer rows may be needed.
    pub shape: [usize; 3],
    /// Its bytes in the file.
    pub len: u64,
    pub is_low_bit_first: bool,
    pub jpeg_tables: &'a [u8],
}

impl Codec {
    /// From the tag Compression.
    pub fn of(code: u32) -> Result<Self> {
        let name = match code {
            1 => return Ok(Self::None),
            4 => return Ok(Self::Group4),
            5 => return Ok(Self::Lzw),
            7 => return Ok(Self::Jpeg),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            34925 => return Ok(Self::Lzma),
            50000 => return Ok(Self::Zstd),
            50001 => return Ok(Self::WebP),
            2 | 32771 => "CCITT run lengths",
            3 => "CCITT Group 3",
            6 => "old-style JPEG",
            32809 => "ThunderScan",
            32909 => "PixarLog",
            33003 | 33005 | 34712 => "JPEG 2000",
            34661 => "JBIG",
            34676 | 34677 => "SGILog",
            34887 => "LERC",
            50002 | 52546 => "JPEG XL",
            _ => &format!("method {code}"),
        };
        Err(unsupported(format!("compressed with {name}"), ""))
    }

    /// The name of one that is read at a single depth, and its bits.
    pub fn depth(self) -> Option<(&'static str, usize)> {
        match self {
            Self::Group4 => Some(("CCITT Group 4", 1)),
            Self::Jpeg => Some(("JPEG", 8)),
            Self::WebP => Some(("WebP", 8)),
            _ => None,
        }
    }

    /// libtiff ignores the tag Predictor for the others.
    pub fn takes_predictor(self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Lzma | Self::Zstd)
    }

    /// The rows, as an uncompressed file would have them.
    pub fn open<'a>(self, file: &'a mut dyn BufRead, chunk: &Chunk<'_>) -> Result<Box<dyn Read + 'a>> {
        let mut data: Box<dyn BufRead + 'a> = Box::new(file.take(chunk.len));
        if chunk.is_low_bit_first && self != Self::Jpeg {
            data = Box::new(BufReader::new(Reversed(data)));
        }
        Ok(match self {
            Self::None => data,
            Self::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(data)),
            #[cfg(feature = "xz")]
            Self::Lzma => Box::new(lzma_rust2::XzReader::new_mem_limit(data, false, LZMA_KIBIBYTES)),
            #[cfg(not(feature = "xz"))]
            Self::Lzma => return Err(crate::error::Error::FeatureOff { feature: "xz" }),
            #[cfg(feature = "zstd")]
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(data)?.single_frame()),
            #[cfg(not(feature = "zstd"))]
            Self::Zstd => return Err(crate::error::Error::FeatureOff { feature: "zstd" }),
            #[cfg(not(feature = "webp"))]
            Self::WebP => return Err(crate::error::Error::FeatureOff { feature: "webp" }),
            Self::Lzw => {
                // Before 1990 the codes were packed from the low bit.
                let decoder = match data.fill_buf()? {
                    [0, second, ..] if second & 1 == 1 => weezl::decode::Decoder::new(BitOrder::Lsb, 8),
                    _ => weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
                };
                Box::new(Lzw { data, decoder })
            }
            Self::PackBits => pieces(move |run| pack_bits(&mut data, run)),
            Self::Group4 => group4(data, chunk)?,
            Self::Jpeg => {
                // The tables are a JPEG of their own, whose end gives way to the start of this one.
                let mut bytes = whole(&mut data, chunk.len)?;
                if let ([tables @ .., 0xFF, 0xD9], [0xFF, 0xD8, ..]) = (chunk.jpeg_tables, &bytes[..]) {
                    bytes.splice(..2, tables.iter().copied());
                }
                Box::new(Cursor::new(crate::image::jpeg::decode::components(&bytes, chunk.shape)?))
            }
            #[cfg(feature = "webp")]
            Self::WebP => Box::new(Cursor::new(crate::image::webp::components(
                &whole(&mut data, chunk.len)?,
                chunk.shape,
            )?)),
        })
    }
}

struct Reversed<R>(R);

impl<R: Read> Read for Reversed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        buffer[..len].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        Ok(len)
    }
}

struct Lzw<R> {
    data: R,
    decoder: weezl::decode::Decoder,
}

impl<R: BufRead> Read for Lzw<R> {
    /// What follows the last byte that is needed does not matter: some programs write no end code.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.data.fill_buf()?, buffer);
            self.data.consume(step.consumed_in);
            match step.status {
                Err(error) if step.consumed_out < buffer.len() => return Err(io::Error::other(error)),
                Ok(weezl::LzwStatus::Ok) if step.consumed_out == 0 => {}
                _ => return Ok(step.consumed_out),
            }
        }
    }
}

/// Joins what `next` puts into an empty list, for as long as it is read from.
fn pieces<'a>(next: impl FnMut(&mut Vec<u8>) -> io::Result<()> + 'a) -> Box<dyn Read + 'a> {
    struct Pieces<F>(F, Cursor<Vec<u8>>);
    impl<F: FnMut(&mut Vec<u8>) -> io::Result<()>> Read for Pieces<F> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let Self(next, piece) = self;
            while piece.fill_buf()?.is_empty() {
                piece.set_position(0);
                piece.get_mut().clear();
                next(piece.get_mut())?;
            }
            piece.read(buffer)
        }
    }
    Box::new(Pieces(next, Cursor::default()))
}

fn pack_bits(data: &mut dyn Read, run: &mut Vec<u8>) -> io::Result<()> {
    let mut byte = [0];
    data.read_exact(&mut byte)?;
    match usize::from(byte[0]) {
        128 => Ok(()),
        code @ ..128 => {
            run.resize(code + 1, 0);
            data.read_exact(run)
        }
        code => data.read_exact(&mut byte).map(|()| run.resize(257 - code, byte[0])),
    }
}

fn group4<'a>(data: Box<dyn BufRead + 'a>, chunk: &Chunk<'_>) -> Result<Box<dyn Read + 'a>> {
    let width = u16::try_from(chunk.shape[1] * chunk.shape[2])
        .map_err(|_| unsupported("CCITT Group 4, over 65,535 pixels wide", ""))?;
    // The decoder looks a few bytes ahead.
    let mut decoder = Group4Decoder::new(data.chain(&[0_u8; 4][..]).bytes(), width).map_err(damaged)?;
    Ok(pieces(move |row| {
        if !matches!(decoder.advance(), Ok(DecodeStatus::Incomplete)) {
            return Err(io::Error::other("a row of the fax is missing"));
        }
        row.resize(usize::from(width).div_ceil(8), 0);
        for run in decoder.transition().chunks(2) {
            let black = usize::from(run[0])..usize::from(run.get(1).map_or(width, |&end| end.min(width)));
            black.for_each(|column| row[column / 8] |= 0x80 >> (column % 8));
        }
        Ok(())
    }))
}
