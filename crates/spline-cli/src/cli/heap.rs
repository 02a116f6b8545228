//! Keeps freed memory for the next tile.

use std::hint::black_box;

/// More than a tile's scratch, and less than the 32 MiB beyond which glibc takes no notice.
const BLOCK: usize = 8 << 20;

/// glibc returns free memory to the system beyond twice the largest block that it has unmapped, so each tile would
/// fault its scratch in anew. Freeing one untouched block raises that limit, with no `unsafe` call to `mallopt`.
pub fn keep_freed_memory() {
    drop(black_box(Vec::<u8>::with_capacity(BLOCK)));
}
