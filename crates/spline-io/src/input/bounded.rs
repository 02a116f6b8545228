//! Reads a file block by block, so that one past a limit is refused before it fills the memory.

use std::io::{Cursor, Read};

use super::text::{decode, first_letter};
use super::unpack::unpacked;
use crate::error::{Error, Result};
use crate::foreign;
use crate::signature::{Packing, is_binary, is_zip};

const LONGEST_LINE: usize = 1 << 20;
/// No longer than a line may be, so that only lines that cross blocks need measuring.
const BLOCK: usize = LONGEST_LINE;

/// On a file, once it is unpacked.
#[derive(Clone, Copy)]
pub struct Limits {
    pub megabytes: u64,
    pub lines: usize,
}

impl Limits {
    pub const DATA: Self = Self { megabytes: 50_000, lines: 100_000_000 };
    pub const MEASUREMENTS: Self = Self { megabytes: 200, lines: 200_000 };

    pub(crate) fn check_len(self, len: u64) -> Result<()> {
        let most = self.megabytes;
        if len > most * 1_000_000 {
            return Err(Error::too_large(format!(
                "it is past the limit of {most} MB; check that it is the right file"
            )));
        }
        Ok(())
    }
}

/// A whole file, unpacked. `len` is zero if it is unknown.
pub fn read(source: impl Read, len: u64, limits: Limits) -> Result<Vec<u8>> {
    Source::open(source, len, limits)?.into_bytes()
}

/// A file without its packing, of which only the first block has been read.
pub struct Source<'a> {
    start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    len: u64,
    limits: Limits,
}

impl<'a> Source<'a> {
    /// `len` is zero if it is unknown.
    pub fn open(source: impl Read + 'a, len: u64, limits: Limits) -> Result<Self> {
        let mut source = Self::begin(source, len, limits)?;
        if let Some(packing) = Packing::of(&source.start) {
            source = Self::begin(unpacked(source.into_reader(), packing)?, 0, limits)?;
        }
        if is_zip(&source.start) && !foreign::is_known(&source.start) {
            source.unzipped()
        } else {
            Ok(source)
        }
    }

    fn begin(source: impl Read + 'a, len: u64, limits: Limits) -> Result<Self> {
        limits.check_len(len)?;
        let (mut start, mut rest) = (Vec::new(), Box::new(source));
        next_block(&mut rest, &mut start)?;
        Ok(Self { start, rest, len, limits })
    }

    /// An archive has its list of files at the end, so it is held whole. A workbook stays as it is.
    #[cfg(feature = "zip")]
    fn unzipped(self) -> Result<Self> {
        let (limits, mut bytes) = (self.limits, self.into_bytes()?);
        let mut archive = super::zip::Archive::open(&bytes)?;
        if !archive.is_workbook() {
            let (member, len) = archive.only_member()?;
            let member = Source::begin(member, len, limits)?.into_bytes()?;
            drop(archive);
            bytes = member;
        }
        let len = bytes.len() as u64;
        Self::begin(Cursor::new(bytes), len, limits)
    }

    #[cfg(not(feature = "zip"))]
    fn unzipped(self) -> Result<Self> {
        Err(Error::FeatureOff { feature: "zip" })
    }

    /// Enough to tell the format.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// Zero if it is unknown.
    pub(crate) fn known_len(&self) -> u64 {
        if self.start.len() < BLOCK { self.start.len() as u64 } else { self.len }
    }

    /// Its errors are for `Error::from_reader`.
    pub(crate) fn into_reader(self) -> impl Read + 'a {
        Cursor::new(self.start).chain(self.rest)
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        let Self { start: mut block, mut rest, len, limits } = self;
        let (mut bytes, mut lines) = (Vec::new(), has_lines(&block).then(Lines::default));
        // Without room for all of it, a limit may still be what stops it.
        if let Some(room) = spline_core::pages::try_zeroed(len as usize) {
            bytes = room;
            bytes.clear();
        }
        while !block.is_empty() {
            limits.check_len((bytes.len() + block.len()) as u64)?;
            if let Some(lines) = &mut lines {
                lines.add(&bytes, &block, limits.lines)?;
            }
            let room = bytes.try_reserve(block.len()).or_else(|_| bytes.try_reserve_exact(block.len()));
            room.map_err(|_| Error::out_of_memory())?;
            bytes.append(&mut block);
            next_block(&mut rest, &mut block)?;
        }
        Ok(bytes)
    }
}

fn next_block(source: &mut impl Read, block: &mut Vec<u8>) -> Result<usize> {
    source.take(BLOCK as u64).read_to_end(block).map_err(Error::from_reader)
}

/// JSON and XML may be all one line, and binary formats have none.
fn has_lines(start: &[u8]) -> bool {
    !is_binary(start) && !foreign::is_known(start) && !matches!(first_letter(start), Some(b'{' | b'<'))
}

#[derive(Default)]
struct Lines {
    feeds: usize,
    returns: usize,
    /// Where the last line began.
    start: usize,
}

impl Lines {
    fn add(&mut self, before: &[u8], block: &[u8], most: usize) -> Result<()> {
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let first_end = block.iter().position(is_end).unwrap_or(block.len());
        if before.len() + first_end - self.start > LONGEST_LINE {
            decode(&before[..before.len().min(BLOCK)])?;
            let line = self.feeds.max(self.returns) + 1;
            let reason =
                format!("is past the limit of {LONGEST_LINE} bytes; give each row a line of its own");
            return Err(Error::at_line(line, reason));
        }
        if let Some(last_end) = block.iter().rposition(is_end) {
            self.start = before.len() + last_end + 1;
        }
        self.feeds += bytecount::count(block, b'\n');
        self.returns += bytecount::count(block, b'\r');
        if self.feeds.max(self.returns) > most {
            return Err(Error::too_large(format!("it is past the limit of {most} lines; thin or split it")));
        }
        Ok(())
    }
}
