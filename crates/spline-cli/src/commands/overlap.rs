//! Writes one band of a raster while the next is computed.

use std::sync::mpsc::{channel, sync_channel};
use std::{mem, panic, thread};

use anyhow::{Result, anyhow};
use tps::Exec;

use crate::console::Console;

/// Takes a band, and leaves a vector of any length to fill with the next.
pub type BandSink<'a, T> = &'a mut dyn FnMut(&mut Vec<T>) -> Result<()>;

/// Calls `write` on this thread with each band of `produce`. At most two exist, and on one thread only one.
pub fn overlapped<T: Send>(
    console: &Console,
    produce: impl FnOnce(BandSink<'_, T>) -> Result<()> + Send,
    mut write: impl FnMut(&[T]) -> Result<()>,
) -> Result<()> {
    if Exec::from(console.options.threads()).thread_count() == 1 {
        return produce(&mut |band| write(band));
    }
    let ((to_writer, full), (to_producer, spare)) = (sync_channel(0), channel());
    let _ = to_producer.send(Vec::new());
    let mut exchange = move |band: &mut Vec<T>| {
        let next = to_writer.send(mem::take(band)).ok().and_then(|()| spare.recv().ok());
        next.map(|next| *band = next).ok_or_else(|| anyhow!("the writing has stopped"))
    };
    thread::scope(|scope| {
        let producer = thread::Builder::new().spawn_scoped(scope, move || produce(&mut exchange))?;
        // Both channels close at its end, which stops the producer after an error.
        let written =
            full.into_iter().try_for_each(move |band| write(&band).map(|()| drop(to_producer.send(band))));
        written.and(producer.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

#[cfg(test)]
mod tests {
    use anyhow::ensure;
    use clap::Parser;

    use super::*;
    use crate::options::Common;

    #[derive(Parser)]
    struct Call {
        #[command(flatten)]
        common: Common,
    }

    #[test]
    fn bands_arrive_in_order_until_either_side_fails() {
        for threads in ["1", "2"] {
            let console = Console::new(Call::parse_from(["splines", "--threads", threads]).common);
            for (made, room, error) in [(9, 9, None), (4, 9, Some("bad sample")), (9, 4, Some("disk full"))] {
                let (mut last, mut written) = (0, Vec::new());
                let produce = |sink: BandSink<'_, usize>| {
                    (0..9).try_for_each(|index| {
                        ensure!(index < made, "bad sample");
                        last = index;
                        sink(&mut vec![index])
                    })
                };
                let outcome = overlapped(&console, produce, |band| {
                    ensure!(written.len() < room, "disk full");
                    written.extend_from_slice(band);
                    Ok(())
                });
                assert_eq!(outcome.err().map(|error| error.to_string()).as_deref(), error);
                assert_eq!(written, Vec::from_iter(0..made.min(room)));
                assert!(last <= room + 1);
            }
        }
    }
}
