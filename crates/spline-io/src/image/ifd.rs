//! The image file directories of TIFF and of Exif. Like libtiff, this takes a number in whatever type it was written.

use std::collections::BTreeMap;
use std::io::{Read, Seek, SeekFrom};

use super::metadata::Resolution;
use super::stream::Stream;
use crate::error::{Error, Result, damaged_image as damaged};

/// In one tag, which limits the strips or tiles of an image.
const MOST_VALUES: u64 = 1 << 24;
const MOST_ENTRIES: u64 = u16::MAX as u64;
const ORIENTATION: u16 = 274;
const X_RESOLUTION: u16 = 282;
const Y_RESOLUTION: u16 = 283;
const RESOLUTION_UNIT: u16 = 296;

/// A file, opened at one of its directories.
pub struct Ifd<'a> {
    pub stream: Stream<'a>,
    pub is_big_endian: bool,
    /// The bytes of an offset: 4, or 8 in a BigTIFF.
    word: usize,
    entries: BTreeMap<u16, Entry>,
    next: u64,
}

#[derive(Clone, Copy)]
struct Entry {
    kind: u64,
    count: u64,
    /// The values if they fit, and else their offset.
    field: [u8; 8],
}

impl<'a> Ifd<'a> {
    /// The first.
    pub fn open(stream: Stream<'a>) -> Result<Self> {
        let is_big_endian = stream.start.starts_with(b"MM");
        let word = if stream.start.get(2..4).is_some_and(|version| version.contains(&43)) { 8 } else { 4 };
        let mut ifd = Self { stream, is_big_endian, word, entries: BTreeMap::new(), next: 0 };
        let first = ifd.read(word as u64, word as u64)?;
        ifd.next = ifd.unsigned(&first);
        if ifd.advance()? { Ok(ifd) } else { Err(damaged("it has no directory")) }
    }

    /// Goes on to the next directory, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let (start, word) = (std::mem::take(&mut self.next), self.word);
        if start == 0 {
            return Ok(false);
        }
        let (count_len, entry_len) = (if word == 8 { 8 } else { 2 }, 4 + 2 * word);
        let count = self.read(start, count_len)?;
        let count = self.unsigned(&count);
        if count > MOST_ENTRIES {
            return Err(damaged(format!("a directory claims {count} tags")));
        }
        let table = self.read(start + count_len, count * entry_len as u64)?;
        self.entries.clear();
        for entry in table.chunks_exact(entry_len) {
            let [tag, kind, count] = [0..2, 2..4, 4..4 + word].map(|part| self.unsigned(&entry[part]));
            let mut field = [0; 8];
            field[..word].copy_from_slice(&entry[4 + word..]);
            self.entries.entry(tag as u16).or_insert(Entry { kind, count, field });
        }
        let next = self.read(start + count_len + table.len() as u64, word as u64);
        self.next = next.map_or(0, |next| self.unsigned(&next));
        Ok(true)
    }

    pub fn has(&self, tag: u16) -> bool {
        self.entries.contains_key(&tag)
    }

    /// A tag that is absent has none.
    pub fn bytes(&mut self, tag: u16) -> Result<Vec<u8>> {
        let Some(&Entry { kind, count, field }) = self.entries.get(&tag) else { return Ok(Vec::new()) };
        let len = count.saturating_mul(size(kind) as u64);
        if len <= self.word as u64 {
            return Ok(field[..len as usize].to_vec());
        } else if count > MOST_VALUES && len <= self.stream.len {
            return Err(Error::too_large(format!(
                "too large: tag {tag} has {count} values, and the limit is {MOST_VALUES}"
            )));
        }
        self.read(self.unsigned(&field[..self.word]), len)
    }

    /// A double holds every offset exactly.
    pub fn numbers(&mut self, tag: u16) -> Result<Vec<f64>> {
        let (bytes, kind) = (self.bytes(tag)?, self.entries.get(&tag).map_or(0, |entry| entry.kind));
        let signed = |bytes: &[u8]| {
            let unused = 64 - 8 * bytes.len();
            ((self.unsigned(bytes) << unused) as i64 >> unused) as f64
        };
        let number = |bytes: &[u8]| match kind {
            5 => self.unsigned(&bytes[..4]) as f64 / self.unsigned(&bytes[4..]) as f64,
            10 => signed(&bytes[..4]) / signed(&bytes[4..]),
            6 | 8 | 9 | 17 => signed(bytes),
            11 => f32::from_bits(self.unsigned(bytes) as u32).into(),
            12 => f64::from_bits(self.unsigned(bytes)),
            _ => self.unsigned(bytes) as f64,
        };
        Ok(bytes.chunks_exact(size(kind)).map(number).collect())
    }

    /// The tag's first number.
    pub fn whole(&mut self, tag: u16, default: u32) -> Result<u32> {
        Ok(self.numbers(tag)?.first().map_or(default, |&number| number as u32))
    }

    pub fn orientation(&mut self) -> Option<u16> {
        self.numbers(ORIENTATION).ok()?.first().map(|&number| number as u16)
    }

    pub fn resolution(&mut self) -> Option<Resolution> {
        let [across, down] = [X_RESOLUTION, Y_RESOLUTION].map(|tag| self.numbers(tag).ok()?.first().copied());
        Resolution::new([across?, down.or(across)?], self.whole(RESOLUTION_UNIT, 2).ok()?)
    }

    fn unsigned(&self, bytes: &[u8]) -> u64 {
        let append = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    fn read(&mut self, offset: u64, len: u64) -> Result<Vec<u8>> {
        if offset.saturating_add(len) > self.stream.len {
            return Err(damaged("its tags run past the end of the file"));
        }
        let mut bytes = vec![0; len as usize];
        self.stream.reader.seek(SeekFrom::Start(offset))?;
        self.stream.reader.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

/// The bytes of one value of a field type.
fn size(kind: u64) -> usize {
    match kind {
        3 | 8 => 2,
        4 | 9 | 11 | 13 => 4,
        5 | 10 | 12 | 16..=18 => 8,
        _ => 1,
    }
}

/// The orientation and the resolution in an Exif block.
pub fn exif(block: &[u8]) -> (Option<u16>, Option<Resolution>) {
    let mut block = std::io::Cursor::new(block.strip_prefix(b"Exif\0\0").unwrap_or(block));
    let ifd = Stream::new(&mut block).ok().and_then(|stream| Ifd::open(stream).ok());
    ifd.map_or((None, None), |mut ifd| (ifd.orientation(), ifd.resolution()))
}
