//! Shares out work on each knot or interval among the threads.

use spline_core::{Cancelled, Exec};

/// Enough to be worth waking a thread for. Up to this many stay on the caller's.
const BLOCK: usize = 1 << 15;

/// Calls `work` with the index of each item, and the item.
pub(crate) fn update<T: Send>(
    items: &mut [T],
    exec: &Exec<'_>,
    work: impl Fn(usize, &mut T) + Sync,
) -> Result<(), Cancelled> {
    exec.for_each(items.chunks_mut(BLOCK).enumerate(), |(block, items)| {
        (block * BLOCK..).zip(items).for_each(|(index, item)| work(index, item));
    })
}

/// Replaces each item by the `value` at its index.
pub(crate) fn filled<T: Send>(
    mut items: Vec<T>,
    exec: &Exec<'_>,
    value: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, Cancelled> {
    update(&mut items, exec, |index, item| *item = value(index))?;
    Ok(items)
}
