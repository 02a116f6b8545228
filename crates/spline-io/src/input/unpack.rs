//! Takes the compression off a stream, which is known by its first bytes, so that it works on standard input too.

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::signature::Packing;

/// Tables of numbers shrink 3 to 20 times.
const MOST_RATIO: u64 = 100;
const ALWAYS_UNPACKED: u64 = 16 << 20;
/// Of the xz dictionary and the ZSTD window, in MiB. The highest presets of both need less.
const LARGEST_WINDOW: u32 = 256;

/// How many bytes may come out of so many.
pub fn allowance(packed: u64) -> u64 {
    packed.saturating_mul(MOST_RATIO).saturating_add(ALWAYS_UNPACKED)
}

pub fn check_ratio(unpacked: u64, packed: u64) -> Result<()> {
    if unpacked > allowance(packed) {
        return Err(Error::too_large(format!(
            "it unpacks to over {MOST_RATIO} times its size, unlike any table; unpack it yourself and check it"
        )));
    }
    Ok(())
}

/// Its errors are for `Error::from_reader`.
pub fn unpacked<'a>(source: impl Read + 'a, packing: Packing) -> Result<impl Read + 'a> {
    let packed = Rc::new(Cell::new(0));
    let source = BufReader::new(Counted { source, count: Rc::clone(&packed) });
    let decoder: Box<dyn Read + 'a> = match packing {
        Packing::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(source)),
        #[cfg(feature = "bzip2")]
        Packing::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
        // The limit is in KiB, and covers the decoder's own tables.
        #[cfg(feature = "xz")]
        Packing::Xz => {
            Box::new(lzma_rust2::XzReader::new_mem_limit(source, true, (LARGEST_WINDOW + 1) << 10))
        }
        #[cfg(feature = "zstd")]
        Packing::Zstd => {
            let mut decoder = zstd::Decoder::with_buffer(source)?;
            decoder.window_log_max(LARGEST_WINDOW.ilog2() + 20)?;
            Box::new(decoder)
        }
        #[cfg(not(all(feature = "bzip2", feature = "xz", feature = "zstd")))]
        other => return Err(Error::FeatureOff { feature: other.name() }),
    };
    Ok(Unpacked { decoder, packing, packed, unpacked: 0 })
}

struct Counted<R> {
    source: R,
    count: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        // Marked, so that a failing disk is not taken for a damaged file.
        let len = self.source.read(bytes).map_err(|cause| io::Error::new(cause.kind(), Error::Io(cause)))?;
        self.count.set(self.count.get() + len as u64);
        Ok(len)
    }
}

struct Unpacked<'a> {
    decoder: Box<dyn Read + 'a>,
    packing: Packing,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let name = self.packing.name();
        let len = self.decoder.read(bytes).map_err(|cause| {
            if cause.get_ref().is_some_and(|inner| inner.is::<Error>()) {
                return cause;
            }
            // ZSTD has no kind of error for this.
            io::Error::other(if cause.to_string().contains("memory") {
                Error::too_large(format!(
                    "its window is past the limit of {LARGEST_WINDOW} MiB, or the memory; unpack it with `{name} -d`"
                ))
            } else {
                Error::damaged(format!("the {name} file is damaged or cut short; copy it again: {cause}"))
            })
        })?;
        self.unpacked += len as u64;
        check_ratio(self.unpacked, self.packed.get()).map_err(io::Error::other)?;
        Ok(len)
    }
}
