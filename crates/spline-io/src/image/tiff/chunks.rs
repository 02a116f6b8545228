//! Puts strips and tiles into their places.

use std::io::{ErrorKind, Read, Seek};

use ndarray::{Dimension, Ix3};

use super::decompress::{Chunk, Codec};
use super::pixels::Pixels;
use super::predictor::Predictor;
use crate::error::{Result, damaged_image as damaged};
use crate::image::ifd::Ifd;
use crate::image::samples::{Samples, check_size, with_samples, zeroed};

const IMAGE_WIDTH: u16 = 256;
const IMAGE_LENGTH: u16 = 257;
const FILL_ORDER: u16 = 266;
const STRIP_OFFSETS: u16 = 273;
const ROWS_PER_STRIP: u16 = 278;
const STRIP_BYTE_COUNTS: u16 = 279;
const PREDICTOR: u16 = 317;
const TILE_WIDTH: u16 = 322;
const TILE_LENGTH: u16 = 323;
const TILE_OFFSETS: u16 = 324;
const TILE_BYTE_COUNTS: u16 = 325;
const JPEG_TABLES: u16 = 347;

/// Rows and columns.
pub fn size(ifd: &mut Ifd<'_>) -> Result<[usize; 2]> {
    Ok([ifd.whole(IMAGE_LENGTH, 0)? as usize, ifd.whole(IMAGE_WIDTH, 0)? as usize])
}

/// `blank` fills the blocks that a sparse file leaves out.
pub fn read(ifd: &mut Ifd<'_>, pixels: &Pixels, blank: f64) -> Result<Samples> {
    let ([height, width], file_len) = (size(ifd)?, ifd.stream.len);
    let [chunk_height, chunk_width] = if ifd.has(TILE_WIDTH) {
        [ifd.whole(TILE_LENGTH, 0)? as usize, ifd.whole(TILE_WIDTH, 0)? as usize]
    } else {
        let rows = ifd.whole(ROWS_PER_STRIP, 0)? as usize;
        [if rows == 0 { height } else { rows }, width]
    };
    if [height, width, chunk_height, chunk_width].contains(&0) {
        return Err(damaged("it has no size"));
    }
    let (planes, per_pixel) = if pixels.is_planar { (pixels.bands, 1) } else { (1, pixels.bands) };
    let shape = if pixels.is_planar { Ix3(planes, height, width) } else { Ix3(height, width, per_pixel) };
    check_size(shape.slice())?;
    check_size(&[height, chunk_width, pixels.bands])?;
    let (across, down) = (width.div_ceil(chunk_width), height.div_ceil(chunk_height));
    let stride = ((chunk_width * per_pixel) as u64 * pixels.bits as u64).div_ceil(8);
    let rows_of = |index: usize| chunk_height.min(height - index / across % down * chunk_height);

    let (offsets, mut lengths) = places(ifd, planes * across * down)?;
    if pixels.codec == Codec::None {
        // Programs often get the lengths of plain strips wrong, and they follow from the size.
        let stated = lengths.iter_mut().enumerate().filter(|(_, len)| **len != 0);
        stated.for_each(|(index, len)| *len = rows_of(index) as u64 * stride);
    }
    if offsets.iter().zip(&lengths).any(|(&offset, &len)| len != 0 && offset.saturating_add(len) > file_len) {
        return Err(damaged(format!("{file_len} bytes cannot hold {width}x{height} pixels")));
    }
    let predictor = if pixels.codec.takes_predictor() { ifd.whole(PREDICTOR, 1)? } else { 1 };
    let (predictor, jpeg_tables) = (Predictor::of(predictor, pixels.bits)?, ifd.bytes(JPEG_TABLES)?);
    let is_low_bit_first = ifd.whole(FILL_ORDER, 1)? == 2;

    let mut samples = Samples::zeros(pixels.sample_type, shape)?;
    let (bytes, mut stored) = (samples.bytes_mut(), zeroed(usize::try_from(stride).unwrap_or(usize::MAX))?);
    let (pixel_len, blank) = (pixels.sample_type.bytes() * per_pixel, pixels.sample_type.encode(blank));
    for (index, (&offset, &len)) in offsets.iter().zip(&lengths).enumerate() {
        let (plane, top, left) =
            (index / (across * down), index / across % down * chunk_height, index % across * chunk_width);
        let columns = left * pixel_len..(left + chunk_width.min(width - left)) * pixel_len;
        let rows = bytes.chunks_exact_mut(width * pixel_len).skip(plane * height + top).take(rows_of(index));
        let rows = rows.map(|row| &mut row[columns.clone()]);
        if len == 0 {
            if blank.iter().any(|&byte| byte != 0) {
                rows.flat_map(|row| row.chunks_exact_mut(blank.len()))
                    .for_each(|to| to.copy_from_slice(&blank));
            }
            continue;
        }
        let (file, shape) = (&mut ifd.stream.reader, [chunk_height, chunk_width, per_pixel]);
        let position = file.stream_position()?;
        file.seek_relative(offset as i64 - position as i64)?;
        let mut data =
            pixels.codec.open(file, &Chunk { shape, len, is_low_bit_first, jpeg_tables: &jpeg_tables })?;
        for row in rows {
            data.read_exact(&mut stored).map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => damaged("a strip or tile ends early"),
                _ => damaged(error),
            })?;
            predictor.undo(&mut stored, pixels.bits, per_pixel, ifd.is_big_endian);
            pixels.convert(&stored, row);
        }
        // The checksum comes after the last row.
        if pixels.codec == Codec::Deflate
            && data.read(&mut [0]).is_err_and(|e| e.kind() != ErrorKind::UnexpectedEof)
        {
            return Err(damaged("a checksum is wrong"));
        }
    }
    if pixels.is_planar {
        samples = with_samples!(samples, |array| array.permuted_axes([1, 2, 0]).into());
    }
    Ok(samples)
}

/// The offsets and lengths of `count` chunks. One that is left out has no length.
fn places(ifd: &mut Ifd<'_>, count: usize) -> Result<(Vec<u64>, Vec<u64>)> {
    let mut list = |tiles: u16, strips: u16| -> Result<Vec<u64>> {
        let numbers = ifd.numbers(if ifd.has(tiles) { tiles } else { strips })?;
        Ok(numbers.into_iter().take(count).map(|number| number as u64).collect())
    };
    let (offsets, mut lengths) =
        (list(TILE_OFFSETS, STRIP_OFFSETS)?, list(TILE_BYTE_COUNTS, STRIP_BYTE_COUNTS)?);
    if lengths.iter().all(|&len| len == 0) {
        // Some programs give no lengths, so each chunk may reach to the end of the file.
        let rest = |&offset: &u64| if offset == 0 { 0 } else { ifd.stream.len.saturating_sub(offset).max(1) };
        lengths = offsets.iter().map(rest).collect();
    }
    if offsets.len().min(lengths.len()) < count {
        return Err(damaged(format!("its size calls for {count} strips or tiles, and it lists fewer")));
    }
    Ok((offsets, lengths))
}
