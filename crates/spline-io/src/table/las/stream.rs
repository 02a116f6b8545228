//! A file that is read forwards only, and its little-endian numbers.

use std::fmt::Display;
use std::io::{self, BufReader, Read};

use crate::error::{Error, Result};

pub struct Stream<R> {
    reader: BufReader<R>,
    position: u64,
    end: u64,
}

pub fn damaged(cause: impl Display) -> Error {
    Error::damaged(format!("the point cloud is damaged or cut short ({cause}); get a whole copy"))
}

pub fn failure(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => damaged("it ends before its header says"),
        _ => Error::from_reader(cause),
    }
}

/// Those at `offset`, which must exist.
pub fn bytes_at<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    let mut found = [0; N];
    found.copy_from_slice(&bytes[offset..offset + N]);
    found
}

/// Up to the first zero.
pub fn text_of(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).trim().to_owned()
}

impl<R: Read> Stream<R> {
    pub fn new(source: R, len: u64) -> Self {
        Self {
            reader: BufReader::with_capacity(1 << 16, source),
            position: 0,
            end: if len == 0 { u64::MAX } else { len },
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// The greatest number if it is unknown.
    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.read_exact(bytes).map_err(failure)
    }

    /// Memory grows with what is really there, and not with `len`.
    pub fn append(&mut self, len: u64, bytes: &mut Vec<u8>) -> Result<()> {
        let target = self.reachable(len)?;
        self.take(len).read_to_end(bytes).map_err(failure)?;
        self.check_arrival(target)
    }

    pub fn bytes(&mut self, len: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.append(len, &mut bytes)?;
        Ok(bytes)
    }

    pub fn skip(&mut self, len: u64) -> Result<()> {
        let target = self.reachable(len)?;
        self.skip_up_to(target)?;
        self.check_arrival(target)
    }

    /// How many bytes there were before `position` or the end.
    pub fn skip_up_to(&mut self, position: u64) -> Result<u64> {
        let len = position.saturating_sub(self.position);
        io::copy(&mut self.take(len), &mut io::sink()).map_err(failure)
    }

    /// Reads to the end, where a packed file has its checksum, and a pipe's writer waits.
    pub fn finish(mut self) -> Result<()> {
        self.skip_up_to(u64::MAX).map(drop)
    }

    fn reachable(&self, len: u64) -> Result<u64> {
        let target = self.position.checked_add(len).filter(|&target| target <= self.end);
        target.ok_or_else(|| failure(io::ErrorKind::UnexpectedEof.into()))
    }

    fn check_arrival(&self, target: u64) -> Result<()> {
        if self.position < target { Err(failure(io::ErrorKind::UnexpectedEof.into())) } else { Ok(()) }
    }
}

impl<R: Read> Read for Stream<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(bytes)?;
        self.position += len as u64;
        Ok(len)
    }
}
