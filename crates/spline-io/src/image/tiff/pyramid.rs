//! Turns rows into the compressed tiles of an image and of its overviews, holding one band of rows of each.

use std::io::Write;
use std::ops::Range;
use std::sync::Mutex;

use ndarray::Ix1;

use super::codec::Codec;
use super::overview::{Halving, halved, span};
use crate::error::Result;
use crate::image::rows::ImageRows;
use crate::image::samples::Samples;

/// A narrow image gets a taller band, so that each thread has this many tiles.
const TILES_PER_THREAD: usize = 4;
/// A row of the next overview may reach this far into the band before.
const OVERLAP: usize = 2;

/// The image at one size.
pub struct Level {
    /// Rows and columns.
    pub size: [usize; 2],
    /// For each tile, row by row, where its image and then any mask lie in the spool.
    pub tiles: Vec<Vec<Range<u64>>>,
}

struct Band<'a> {
    level: Level,
    /// `OVERLAP` rows of the band before, and then its own.
    samples: Samples<Ix1>,
    capacity: usize,
    /// The rows of the level that it holds.
    rows: Range<usize>,
    /// Unless it is the smallest, with the number of rows made so far.
    halving: Option<(Halving<'a>, usize)>,
}

pub struct Pyramid<'a> {
    codec: &'a Codec<'a>,
    bands: Vec<Band<'a>>,
    spool: &'a mut dyn Write,
    spooled: u64,
    threads: usize,
}

impl<'a> Pyramid<'a> {
    /// Tiles go to `spool` as they are done. A cloud-optimised image is halved until one tile holds it.
    pub fn new(codec: &'a Codec<'a>, spool: &'a mut dyn Write) -> Result<Self> {
        let (threads, side, mut image) = (codec.options.thread_count(), codec.side, codec.image);
        let mut bands = Vec::new();
        loop {
            let [height, width, channels] = image.shape;
            let capacity = (side
                * TILES_PER_THREAD.saturating_mul(threads).div_ceil(width.div_ceil(side)).min(height))
            .min(height);
            let has_next = codec.options.is_cog && height.max(width) > side;
            bands.push(Band {
                level: Level { size: [height, width], tiles: Vec::new() },
                samples: Samples::zeros(image.sample_type, Ix1((OVERLAP + capacity) * width * channels))?,
                capacity,
                rows: 0..0,
                halving: has_next.then(|| (Halving::new(image, codec.options.has_classes), 0)),
            });
            if !has_next {
                return Ok(Self { codec, bands, spool, spooled: 0, threads });
            }
            image = ImageRows { shape: [halved(height), halved(width), channels], ..image };
        }
    }

    /// The next row of a level, of which 0 is the largest.
    pub fn push(&mut self, level: usize, row: &[u8]) -> Result<()> {
        let (codec, row_len) = (self.codec, row.len());
        let Band { level: Level { size: [height, width], tiles }, samples, capacity, rows, halving } =
            &mut self.bands[level];
        let bytes = samples.bytes_mut();
        bytes[(OVERLAP + rows.len()) * row_len..][..row_len].copy_from_slice(row);
        rows.end += 1;
        if rows.len() < *capacity && rows.end < *height {
            return Ok(());
        }

        let held = |wanted: Range<usize>| {
            &bytes[(OVERLAP + wanted.start - rows.start) * row_len..][..wanted.len() * row_len]
        };
        let (side, across) = (codec.side, width.div_ceil(codec.side));
        let encoded = map_on_threads(0..across * rows.len().div_ceil(side), self.threads, |tile| {
            let (top, left) = (rows.start + tile / across * side, tile % across * side);
            let columns = left * codec.pixel_len()..(left + side).min(*width) * codec.pixel_len();
            codec.encode(held(top..rows.end.min(top + side)).chunks(row_len).map(|row| &row[columns.clone()]))
        });
        for parts in encoded {
            let mut places = Vec::new();
            for part in parts? {
                self.spool.write_all(&part)?;
                places.push(self.spooled..self.spooled + part.len() as u64);
                self.spooled += part.len() as u64;
            }
            tiles.push(places);
        }

        let mut smaller = Vec::new();
        if let Some((halving, done)) = halving {
            let ready =
                (*done..halved(*height)).take_while(|&index| span(*height, index).end <= rows.end).count();
            smaller = map_on_threads(*done..*done + ready, self.threads, |index| {
                halving.row(index, held(span(*height, index)))
            });
            *done += ready;
        }
        bytes.copy_within(rows.len() * row_len..(rows.len() + OVERLAP) * row_len, 0);
        rows.start = rows.end;
        smaller.iter().try_for_each(|row| self.push(level + 1, row))
    }

    /// After the last row.
    pub fn into_levels(self) -> Vec<Level> {
        self.bands.into_iter().map(|band| band.level).collect()
    }
}

/// The results in order. Where no thread can be started, this one does it all.
fn map_on_threads<T: Send>(
    indices: Range<usize>,
    threads: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let mut results: Vec<Option<T>> = indices.clone().map(|_| None).collect();
    let helpers = threads.min(results.len()).saturating_sub(1);
    let queue = Mutex::new(indices.zip(&mut results));
    let drain = || {
        while let Some((index, result)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            *result = Some(work(index));
        }
    };
    std::thread::scope(|scope| {
        (0..helpers).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, drain)));
        drain();
    });
    results.into_iter().flatten().collect()
}
