//! Lays out a TIFF: as plain rows, as tiles, or cloud-optimised. It is a BigTIFF if it has to be.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use tiff::tags::{CompressionMethod, Tag};

use super::codec::Codec;
use super::directory::{self, Directory, Variant};
use super::options::{Compression, TiffOptions};
use super::pyramid::{Level, Pyramid};
use super::tags;
use crate::error::{Error, Result};
use crate::image::rows::{ImageRows, RowSink};

/// GDAL's, in pixels. TIFF wants a multiple of 16.
const TILE_SIDE: usize = 256;
const COG_TILE_SIDE: usize = 512;
const LEAST_TILE_SIDE: usize = 16;
/// Tiles shrink until a row of them fits these bytes.
const LARGEST_BAND: u64 = 256 << 20;
const LONGEST_HEADER: usize = 16;
/// GDAL knows a cloud-optimised file by these promises, which follow the header.
const COG_PROMISES: &str = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n\
    BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n ";
const MASK_PROMISE: &str = "MASK_INTERLEAVED_WITH_IMAGERY=YES\n";
/// Of the leader, and of the trailer.
const FRAME: usize = 4;

#[doc(hidden)]
impl ImageRows<'_> {
    /// `produce` hands over the rows, from the top. The tiles of a cloud-optimised file wait in what `spool` gives.
    pub fn write_tiff<E: From<Error>, S: Read + Write + Seek>(
        &self,
        mut sink: impl Write + Seek,
        options: &TiffOptions,
        spool: impl FnOnce() -> io::Result<S>,
        produce: impl FnOnce(RowSink<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        options.check(self)?;
        let codec = Codec { image: *self, options, side: tile_side(self, options) };
        if options.is_cog {
            let mut spool = spool().map_err(Error::Io)?;
            let levels = tile_into(&codec, &mut spool, produce)?;
            write_cog(&codec, &levels, &mut spool, &mut sink).map_err(Error::Io)?;
        } else if options.method() == Compression::None {
            sink.write_all(&head_of_rows(self)).map_err(Error::Io)?;
            produce(&mut |row| Ok(sink.write_all(row)?))?;
        } else {
            sink.write_all(&[0; LONGEST_HEADER]).map_err(Error::Io)?;
            let levels = tile_into(&codec, &mut sink, produce)?;
            finish_tiled(&codec, &levels, &mut sink).map_err(Error::Io)?;
        }
        Ok(sink.flush().map_err(Error::Io)?)
    }
}

fn tile_into<E: From<Error>>(
    codec: &Codec<'_>,
    spool: &mut dyn Write,
    produce: impl FnOnce(RowSink<'_>) -> Result<(), E>,
) -> Result<Vec<Level>, E> {
    let mut spool = BufWriter::new(spool);
    let mut pyramid = Pyramid::new(codec, &mut spool)?;
    produce(&mut |row| pyramid.push(0, row))?;
    let levels = pyramid.into_levels();
    spool.flush().map_err(Error::Io)?;
    Ok(levels)
}

/// An image only a few pixels thick gets small tiles too, or they would be mostly padding.
fn tile_side(
    &ImageRows { sample_type, shape: [height, width, channels], .. }: &ImageRows<'_>,
    options: &TiffOptions,
) -> usize {
    let mut side = if options.is_cog { COG_TILE_SIDE } else { TILE_SIDE };
    let band_len = |side: usize| (side * channels * sample_type.bytes()) as u64 * width.max(side) as u64;
    while side > LEAST_TILE_SIDE && (band_len(side) > LARGEST_BAND || side / 8 > height.min(width)) {
        side /= 2;
    }
    side
}

/// All that stands before the samples, which have a strip for each row.
fn head_of_rows(image: &ImageRows<'_>) -> Vec<u8> {
    let [height, width, channels] = image.shape.map(|side| side as u64);
    let row_len = width * channels * image.sample_type.bytes() as u64;
    head(height * row_len, b"", |variant, start| {
        let mut directory = tags::of_samples(image);
        tags::describe(&mut directory, image.metadata);
        directory.shorts(Tag::Compression, &[CompressionMethod::None.to_u16()]);
        directory.long(Tag::RowsPerStrip, 1);
        directory.offsets(Tag::StripOffsets, (0..height).map(|row| start + row * row_len), variant);
        directory.offsets(Tag::StripByteCounts, (0..height).map(|_| row_len), variant);
        vec![directory]
    })
}

/// The header, `note` and the directories of a file in which `data_len` bytes follow them. `directories` is told where
/// those start.
fn head(data_len: u64, note: &[u8], directories: impl Fn(Variant, u64) -> Vec<Directory>) -> Vec<u8> {
    let encode = |variant: Variant, start: u64| {
        let at = (variant.header(0).len() + note.len()).next_multiple_of(2);
        let mut head = [&variant.header(at as u64), note].concat();
        head.resize(at, 0);
        head.extend(directory::encode(&directories(variant, start), at as u64, variant));
        head
    };
    let variant = Variant::for_len(encode(Variant::Classic, 0).len() as u64 + data_len);
    encode(variant, encode(variant, 0).len() as u64)
}

/// In GDAL's order: the image, its mask, the overviews, and their masks. `place` tells where a part of a level's tile lies
/// in the file.
fn directories(
    codec: &Codec<'_>,
    levels: &[Level],
    variant: Variant,
    place: impl Fn([usize; 3]) -> u64,
) -> Vec<Directory> {
    let mut all = Vec::new();
    for (level, Level { size, tiles }) in levels.iter().enumerate() {
        for (part, mut directory) in codec.directories(*size, level > 0).into_iter().enumerate() {
            directory.offsets(
                Tag::TileOffsets,
                (0..tiles.len()).map(|tile| place([level, tile, part])),
                variant,
            );
            directory.offsets(Tag::TileByteCounts, tiles.iter().map(|tile| len(&tile[part])), variant);
            all.push(((level > 0, part), directory));
        }
    }
    all.sort_by_key(|(rank, _)| *rank);
    all.into_iter().map(|(_, directory)| directory).collect()
}

fn len(part: &Range<u64>) -> u64 {
    part.end - part.start
}

/// Puts the directories behind the tiles, and the header before them.
fn finish_tiled(codec: &Codec<'_>, levels: &[Level], sink: &mut (impl Write + Seek)) -> io::Result<()> {
    let end = sink.stream_position()?;
    let at = end.next_multiple_of(2);
    let place =
        |[level, tile, part]: [usize; 3]| LONGEST_HEADER as u64 + levels[level].tiles[tile][part].start;
    let encode =
        |variant: Variant| directory::encode(&directories(codec, levels, variant, place), at, variant);
    let variant = Variant::for_len(at + encode(Variant::Classic).len() as u64);
    sink.write_all(&[&[0][..(at - end) as usize], &encode(variant)].concat())?;
    sink.rewind()?;
    sink.write_all(&variant.header(at))
}

/// The directories come first, and then the levels from the smallest up.
fn write_cog(
    codec: &Codec<'_>,
    levels: &[Level],
    spool: &mut (impl Read + Seek),
    sink: &mut impl Write,
) -> io::Result<()> {
    let (parts, mut places, mut data_len) = (levels[0].tiles[0].len(), vec![Vec::new(); levels.len()], 0);
    for (level, places) in levels.iter().zip(&mut places).rev() {
        for part in level.tiles.iter().flatten() {
            places.push(data_len + FRAME as u64);
            data_len += len(part) + 2 * FRAME as u64;
        }
    }
    let promises = [COG_PROMISES, if parts > 1 { MASK_PROMISE } else { "" }].concat();
    let note = format!("GDAL_STRUCTURAL_METADATA_SIZE={:06} bytes\n{promises}", promises.len());
    let head = head(data_len, note.as_bytes(), |variant, start| {
        directories(codec, levels, variant, |[level, tile, part]| start + places[level][tile * parts + part])
    });
    sink.write_all(&head)?;
    let mut bytes = Vec::new();
    for part in levels.iter().rev().flat_map(|level| level.tiles.iter().flatten()) {
        bytes.resize(len(part) as usize, 0);
        spool.seek(SeekFrom::Start(part.start))?;
        spool.read_exact(&mut bytes)?;
        for piece in [&(bytes.len() as u32).to_le_bytes()[..], &bytes, &bytes[bytes.len() - FRAME..]] {
            sink.write_all(piece)?;
        }
    }
    Ok(())
}
