//! The public header block, and the variable-length records before and after the points.

use std::io::Read;

use super::stream::{Stream, bytes_at, damaged, text_of};
use crate::error::{Error, Result};

/// Of the point formats 0 to 10, without extra bytes.
const RECORD_LENS: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
/// The decompressor builds tables for each extra byte.
const LONGEST_RECORD: usize = 1024;
const MOST_POINTS: u64 = u32::MAX as u64;
const LONGEST_KEPT_RECORD: u64 = 1 << 20;
/// The header's length up to LAS 1.2, in 1.3 and from 1.4.
const HEADER_LENS: [usize; 3] = [227, 235, 375];
const HAS_WAVEFORMS: u16 = 1 << 1;
const HAS_WKT: u16 = 1 << 4;

pub struct Header {
    pub minor_version: u8,
    pub format: u8,
    pub is_compressed: bool,
    pub record_len: usize,
    pub points: u64,
    pub scales: [f64; 3],
    pub offsets: [f64; 3],
    /// The greatest and the least of x, y and z.
    pub bounds: [[f64; 2]; 3],
    pub prefers_wkt: bool,
    /// Where something else begins, or the greatest number.
    pub end_of_points: u64,
    pub records: Records,
    extended_start: u64,
    extended_count: u32,
}

/// Those that are used. One that is missing is empty.
#[derive(Default)]
pub struct Records {
    pub laszip: Vec<u8>,
    pub extra_bytes: Vec<u8>,
    pub wkt: Vec<u8>,
    pub keys: Vec<u8>,
    pub key_doubles: Vec<u8>,
    pub key_text: Vec<u8>,
}

impl Header {
    /// It leaves `stream` at the points.
    pub fn read(stream: &mut Stream<impl Read>) -> Result<Self> {
        let mut block = stream.bytes(HEADER_LENS[0] as u64)?;
        let (major, minor_version, format) = (block[24], block[25], block[104] & 0x3f);
        if major != 1 || minor_version > 5 || usize::from(format) >= RECORD_LENS.len() {
            return Err(Error::unsupported(format!(
                "LAS {major}.{minor_version} with point format {format} is not read; save it as LAS 1.4"
            )));
        }
        let len = u16::from_le_bytes(bytes_at(&block, 94));
        stream.append(u64::from(len).saturating_sub(stream.position()), &mut block)?;
        // What an older version has there is the writer's own.
        block.truncate(HEADER_LENS[usize::from(minor_version.clamp(2, 4) - 2)]);
        block.resize(HEADER_LENS[2], 0);

        let short = |offset: usize| u16::from_le_bytes(bytes_at(&block, offset));
        let int = |offset: usize| u32::from_le_bytes(bytes_at(&block, offset));
        let long = |offset: usize| u64::from_le_bytes(bytes_at(&block, offset));
        let triple = |offset: usize| [0, 8, 16].map(|step| f64::from_bits(long(offset + step)));
        let (encoding, start) = (short(6), u64::from(int(96)));
        let followers = [(long(227), encoding & HAS_WAVEFORMS != 0), (long(235), int(243) > 0)];
        let followers = followers.into_iter().filter(|&(offset, is_there)| is_there && offset >= start);
        let mut header = Self {
            minor_version,
            format,
            is_compressed: block[104] != format,
            record_len: short(105).into(),
            points: match (u64::from(int(107)), long(247)) {
                (count, 0) | (0, count) => count,
                (old, new) if old == new => new,
                (old, new) => return Err(damaged(format!("its header counts both {old} and {new} points"))),
            },
            scales: triple(131),
            offsets: triple(155),
            bounds: [179, 195, 211].map(|offset| [0, 8].map(|step| f64::from_bits(long(offset + step)))),
            prefers_wkt: encoding & HAS_WKT != 0,
            end_of_points: followers.map(|(offset, _)| offset).min().unwrap_or(u64::MAX),
            records: Records::default(),
            extended_start: long(235),
            extended_count: int(243),
        };
        header.check()?;

        let overrun = || damaged("its header and records run into the points");
        for _ in 0..int(100) {
            let label = stream.bytes(54)?;
            let len = u64::from(u16::from_le_bytes(bytes_at(&label, 20)));
            if stream.position() + len > start {
                return Err(overrun());
            }
            header.records.read(stream, &label, len)?;
        }
        stream.skip(start.checked_sub(stream.position()).ok_or_else(overrun)?)?;
        Ok(header)
    }

    fn check(&self) -> Result<()> {
        let Self { record_len, format, points, .. } = *self;
        if record_len < self.standard_len() {
            return Err(damaged(format!("{record_len} bytes are too few for a point of format {format}")));
        }
        if record_len > LONGEST_RECORD {
            return Err(Error::too_large(format!(
                "a point has {record_len} bytes, past the limit of {LONGEST_RECORD}; save it with fewer attributes"
            )));
        }
        if points > MOST_POINTS {
            return Err(Error::too_large(format!(
                "its header counts {points} points, past the limit of {MOST_POINTS}; split it"
            )));
        }
        let is_usable = |(scale, offset): (&f64, &f64)| {
            scale.is_normal() && (scale.abs() * f64::from(u32::MAX) + offset.abs()).is_finite()
        };
        if !self.scales.iter().zip(&self.offsets).all(is_usable) {
            return Err(damaged("a scale or an offset of its coordinates is unusable"));
        }
        Ok(())
    }

    /// Of a point without its extra bytes.
    pub fn standard_len(&self) -> usize {
        RECORD_LENS[usize::from(self.format)]
    }

    pub fn wrong_count(&self, finding: &str) -> Error {
        damaged(format!("its header counts {} points, but {finding}", self.points))
    }

    /// Those after the points, where LAS 1.4 may have its coordinate system.
    pub fn read_extended_records(&mut self, stream: &mut Stream<impl Read>) -> Result<()> {
        if self.extended_count > 0 {
            let gap = self.extended_start.checked_sub(stream.position());
            stream.skip(gap.ok_or_else(|| damaged("its extended records start among the points"))?)?;
        }
        for _ in 0..self.extended_count {
            let label = stream.bytes(60)?;
            self.records.read(stream, &label, u64::from_le_bytes(bytes_at(&label, 20)))?;
        }
        Ok(())
    }
}

impl Records {
    fn read(&mut self, stream: &mut Stream<impl Read>, label: &[u8], len: u64) -> Result<()> {
        let slot = match (text_of(&label[2..18]).as_str(), u16::from_le_bytes(bytes_at(label, 18))) {
            ("laszip encoded", 22204) => &mut self.laszip,
            ("LASF_Spec", 4) => &mut self.extra_bytes,
            ("LASF_Projection", 2112) => &mut self.wkt,
            ("liblas", 2112) if self.wkt.is_empty() => &mut self.wkt,
            ("LASF_Projection", 34735) => &mut self.keys,
            ("LASF_Projection", 34736) => &mut self.key_doubles,
            ("LASF_Projection", 34737) => &mut self.key_text,
            _ => return stream.skip(len),
        };
        if len > LONGEST_KEPT_RECORD {
            return Err(damaged(format!("a record that describes it claims {len} bytes")));
        }
        *slot = stream.bytes(len)?;
        Ok(())
    }
}
