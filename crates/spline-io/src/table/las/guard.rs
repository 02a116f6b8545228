//! Keeps damaged data from where the crate `laz` would panic, or overflow the stack.
//!
//! It calls itself for each switch between sequences of GPS times. A writer makes at most one for a point, but a run
//! of full bytes decodes as thousands.

use std::io::{self, Read};
use std::ptr;

/// Many times what decoding a point takes, in bytes of the stack.
const DEEPEST: usize = 64 << 10;
/// By chance, such a run is in one of 280,000 GB.
const FULL_RUN: [u8; 6] = [0xff; 6];

fn refuse_if(is_damaged: bool) -> io::Result<()> {
    if is_damaged {
        Err(io::Error::new(io::ErrorKind::InvalidData, "a chunk is no compressed data"))
    } else {
        Ok(())
    }
}

/// An arithmetic code that starts with four full bytes lies outside its interval.
pub fn check_code(code: &[u8]) -> io::Result<()> {
    refuse_if(code.starts_with(&FULL_RUN[..4]))
}

/// The layer of times is decoded from a copy, where `Shallow` cannot watch.
pub fn check_times(code: &[u8]) -> io::Result<()> {
    refuse_if(code.starts_with(&FULL_RUN[..3]) || code.windows(FULL_RUN.len()).any(|run| run == FULL_RUN))
}

/// Fails when it is read from far down the stack.
pub struct Shallow<R> {
    pub source: R,
    top: usize,
}

fn stack_position() -> usize {
    let mark = 0_u8;
    ptr::from_ref(&mark).addr()
}

impl<R> Shallow<R> {
    pub fn new(source: R) -> Self {
        Self { source, top: stack_position() }
    }
}

impl<R: Read> Read for Shallow<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        refuse_if(stack_position().abs_diff(self.top) > DEEPEST)?;
        self.source.read(bytes)
    }
}
