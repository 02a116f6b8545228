/// `len` numbers of `scratch`, starting on a cache line. It grows but is never cleared.
#[inline(always)]
pub(crate) fn at_least(scratch: &mut Vec<f64>, len: usize) -> &mut [f64] {
    const LINE: usize = 64 / size_of::<f64>();
    if scratch.len() < len + LINE {
        scratch.resize(len + LINE, 0.0);
    }
    let start = scratch.as_ptr().align_offset(64) % LINE;
    &mut scratch[start..start + len]
}
