//! Points compressed by LASzip. The chunks are taken in order, so the table of them is seldom needed.

use std::io::{self, Cursor, Read};

use laz::laszip::ChunkTable;
use laz::record::{LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor};
use laz::{DecompressionSelection, LasZipError, LazItem, LazItemRecordBuilder, LazItemType, LazVlr};

use super::guard::{Shallow, check_code, check_times};
use super::header::Header;
use super::stream::{Stream, bytes_at, damaged, failure};
use crate::error::{Error, Result};

/// The first number of LASzip's record.
const UNCHUNKED: u16 = 1;
const CHUNKED: u16 = 2;
const LAYERED: u16 = 3;
const LAYER_OF_TIMES: usize = 8;
/// A surveyed point takes several bytes.
const MOST_POINTS_IN_A_BYTE: u64 = 100;
const ALWAYS_UNPACKED: u64 = 1 << 20;
/// What closing an empty last chunk may write.
const PADDING: u64 = 8;

/// Without `needs_attributes`, only the coordinates, the class and the flags of a record are right.
pub fn decompress(
    stream: &mut Stream<impl Read>,
    header: &Header,
    needs_attributes: bool,
    take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let vlr = LazVlr::from_buffer(&header.records.laszip)
        .map_err(|_| damaged("it does not say how it is compressed"))?;
    let method = u16::from_le_bytes(bytes_at(&header.records.laszip, 0));
    check_items(header, &vlr, method)?;
    let mut table = None;
    if method != UNCHUNKED {
        // A writer that cannot seek leaves −1 here.
        let offset = i64::from_le_bytes(bytes_at(&stream.bytes(8)?, 0));
        table = u64::try_from(offset).ok().filter(|&offset| offset >= stream.position());
    }
    if table.is_some_and(|table| table > stream.end()) {
        return Err(failure(io::ErrorKind::UnexpectedEof.into()));
    }
    let end = table.unwrap_or(header.end_of_points).min(stream.end());
    check_density(header.points, end)?;
    let mut points = Points { header, vlr: &vlr, record: vec![0; header.record_len], done: 0, take };
    let padding = match method {
        LAYERED => points.layered(stream, end, needs_attributes)?,
        CHUNKED if vlr.uses_variable_size_chunks() => return points.by_table(stream, table),
        _ => {
            let chunk = if method == CHUNKED { vlr.chunk_size().into() } else { u64::MAX };
            while points.left() > 0 {
                let (start, len) = (stream.position(), end.saturating_sub(stream.position()));
                points.pointwise(stream.by_ref().take(len), chunk.min(points.left()), start)?;
            }
            PADDING
        }
    };
    if table.is_some_and(|table| table.saturating_sub(stream.position()) > padding) {
        return Err(header.wrong_count("it holds more"));
    }
    Ok(())
}

/// The decompressor trusts that its items make up the record.
fn check_items(header: &Header, vlr: &LazVlr, method: u16) -> Result<()> {
    let extra = (header.record_len - header.standard_len()) as u16;
    let expected = LazItemRecordBuilder::default_for_point_format_id(header.format, extra).map_err(unread)?;
    let shape = |item: &LazItem| (item.item_type(), item.size());
    let suits = if header.format < 6 { matches!(method, UNCHUNKED | CHUNKED) } else { method == LAYERED };
    if !suits || !vlr.items().iter().map(shape).eq(expected.iter().map(shape)) {
        return Err(damaged("its compression does not suit its points"));
    }
    Ok(())
}

fn unread(cause: LasZipError) -> Error {
    Error::unsupported(format!(
        "this variety of LAZ is not read ({cause}); `pdal translate FILE out.las` unpacks it"
    ))
}

fn check_density(points: u64, bytes: u64) -> Result<()> {
    if points.saturating_sub(ALWAYS_UNPACKED) / MOST_POINTS_IN_A_BYTE > bytes {
        return Err(Error::too_large(format!(
            "it claims over {MOST_POINTS_IN_A_BYTE} points for each of its bytes, unlike any survey; check it"
        )));
    }
    Ok(())
}

struct Points<'a, F> {
    header: &'a Header,
    vlr: &'a LazVlr,
    record: Vec<u8>,
    done: u64,
    take: F,
}

impl<F: FnMut(&[u8]) -> Result<()>> Points<'_, F> {
    fn left(&self) -> u64 {
        self.header.points - self.done
    }

    /// `position` tells how much of the file the decompressor has read.
    fn chunk<R, D: RecordDecompressor<R>>(
        &mut self,
        decompressor: &mut D,
        count: u64,
        position: impl Fn(&R) -> u64,
    ) -> Result<()> {
        if count > self.left() {
            return Err(self.header.wrong_count("it holds more"));
        }
        for _ in 0..count {
            decompressor.decompress_next(&mut self.record).map_err(|cause| match cause.kind() {
                io::ErrorKind::UnexpectedEof => self.header.wrong_count("they end sooner"),
                io::ErrorKind::InvalidData => damaged(cause),
                _ => failure(cause),
            })?;
            self.done += 1;
            check_density(self.done, position(decompressor.get()))?;
            (self.take)(&self.record)?;
        }
        Ok(())
    }

    /// A chunk of the formats 0 to 5, which begins at `start` in the file.
    fn pointwise<R: Read>(&mut self, mut source: io::Take<R>, count: u64, start: u64) -> Result<()> {
        let end = start + source.limit();
        // The first point is stored as it is, and the code follows.
        let mut first = Vec::new();
        source.by_ref().take(self.record.len() as u64 + 4).read_to_end(&mut first).map_err(failure)?;
        check_code(first.get(self.record.len()..).unwrap_or_default()).map_err(damaged)?;
        let mut decompressor =
            SequentialPointRecordDecompressor::new(Shallow::new(Cursor::new(first).chain(source)));
        decompressor.set_fields_from(self.vlr.items()).map_err(unread)?;
        self.chunk(&mut decompressor, count, |reader: &Shallow<io::Chain<_, io::Take<R>>>| {
            end - reader.source.get_ref().1.limit()
        })
    }

    /// Chunks of the formats 0 to 5 whose sizes vary. Only the table after them has those, so they are held until then.
    fn by_table(&mut self, stream: &mut Stream<impl Read>, table: Option<u64>) -> Result<()> {
        let wrong = || damaged("its table of chunks is missing or wrong");
        let mut start = stream.position();
        let chunks = stream.bytes(table.ok_or_else(wrong)? - start)?;
        let mut table = stream.bytes(8)?;
        if u32::from_le_bytes(bytes_at(&table, 4)) as usize > chunks.len() / self.record.len() + 1 {
            return Err(wrong());
        }
        let len = self.header.end_of_points.saturating_sub(stream.position());
        stream.by_ref().take(len).read_to_end(&mut table).map_err(failure)?;
        let mut rest = &chunks[..];
        for entry in &ChunkTable::read(&mut Cursor::new(table), true).map_err(|_| wrong())? {
            let chunk = usize::try_from(entry.byte_count)
                .ok()
                .and_then(|len| rest.split_off(..len))
                .ok_or_else(wrong)?;
            self.pointwise(chunk.take(entry.byte_count), entry.point_count, start)?;
            start += entry.byte_count;
        }
        if self.left() > 0 { Err(self.header.wrong_count("they end sooner")) } else { Ok(()) }
    }

    /// The chunks of the formats 6 to 10. Each has its first point, its count, the sizes of its layers, and those.
    /// It returns a length that no chunk with a point fits in.
    fn layered(&mut self, stream: &mut Stream<impl Read>, end: u64, needs_attributes: bool) -> Result<u64> {
        let layers = |item: &LazItem| match item.item_type() {
            LazItemType::Point14 => 9,
            LazItemType::RGBNIR14 => 2,
            LazItemType::Byte14(count) => usize::from(count),
            _ => 1,
        };
        let preamble =
            (self.record.len() + 4 + 4 * self.vlr.items().iter().map(layers).sum::<usize>()) as u64;
        let selection = match needs_attributes {
            true => DecompressionSelection::all(),
            false => {
                DecompressionSelection::base().decompress_z().decompress_classification().decompress_flags()
            }
        };
        while self.left() > 0 {
            if stream.position() + preamble > end {
                return Err(self.header.wrong_count("they end sooner"));
            }
            let mut chunk = stream.bytes(preamble)?;
            let numbers = chunk[self.record.len()..].as_chunks::<4>().0;
            let number = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
            let (count, lens): (u64, Vec<u64>) =
                (number(&numbers[0]), numbers[1..].iter().map(number).collect());
            let len: u64 = lens.iter().sum();
            if count == 0 || stream.position() + len > end {
                return Err(damaged("a chunk has the wrong size"));
            }
            stream.append(len, &mut chunk)?;
            let mut rest = &chunk[preamble as usize..];
            for (layer, len) in lens.into_iter().enumerate() {
                let code = rest.split_off(..len as usize).unwrap_or_default();
                let check = if layer == LAYER_OF_TIMES && selection.should_decompress_gps_time() {
                    check_times
                } else {
                    check_code
                };
                check(code).map_err(damaged)?;
            }
            let mut decompressor = LayeredPointRecordDecompressor::new(Cursor::new(chunk));
            decompressor.set_fields_from(self.vlr.items()).map_err(unread)?;
            decompressor.set_selection(selection);
            self.chunk(&mut decompressor, count, |_: &Cursor<Vec<u8>>| stream.position())?;
        }
        Ok(preamble - 1)
    }
}
