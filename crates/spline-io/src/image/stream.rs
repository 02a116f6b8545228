//! An image's file, which may be too large to hold beside its samples.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use super::samples::zeroed;
use crate::error::Result;

pub trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

pub struct Stream<'a> {
    pub reader: BufReader<&'a mut dyn Source>,
    pub len: u64,
    /// The first few bytes, which tell the format.
    pub start: Vec<u8>,
}

impl<'a> Stream<'a> {
    pub fn new(source: &'a mut dyn Source) -> io::Result<Self> {
        let (len, mut start) = (source.seek(SeekFrom::End(0))?, Vec::new());
        source.rewind()?;
        source.take(16).read_to_end(&mut start)?;
        source.rewind()?;
        Ok(Self { reader: BufReader::new(source), len, start })
    }
}

/// Runs `read`, and returns a failure of the source itself as such. Decoders would take it for damage.
pub fn watched<T>(source: &mut dyn Source, read: impl FnOnce(Stream<'_>) -> Result<T>) -> Result<T> {
    let mut watched = Watched { source, failure: None };
    let result = Stream::new(&mut watched).map_err(Into::into).and_then(read);
    watched.failure.map_or(result, |failure| Err(failure.into()))
}

struct Watched<'a> {
    source: &'a mut dyn Source,
    failure: Option<io::Error>,
}

impl Watched<'_> {
    fn attempt<T>(&mut self, mut act: impl FnMut(&mut dyn Source) -> io::Result<T>) -> io::Result<T> {
        loop {
            match act(self.source) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.failure.get_or_insert(error).kind().into()),
                done => return done,
            }
        }
    }
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.attempt(|source| source.read(buffer))
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.attempt(|source| source.seek(to))
    }
}

/// The next `len` bytes, for a decoder that needs them all at once.
pub fn whole(source: &mut dyn Read, len: u64) -> Result<Vec<u8>> {
    let mut bytes = zeroed(usize::try_from(len).unwrap_or(usize::MAX))?;
    source.read_exact(&mut bytes)?;
    Ok(bytes)
}
