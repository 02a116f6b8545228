//! Groups of an image's samples as vectors, and their transposition.

use bytemuck::{Pod, cast, cast_ref};

use crate::engine::{Eight, Lanes};

/// The samples of a row are taken so many at a time.
pub const GROUP: usize = 32;

/// In four planes.
pub type Group = [Eight; 4];

pub trait Format {
    type Sample: Pod + Send + Sync;
    /// Added to the samples, so that the prefilter never decays into the subnormal numbers, which are slow. If it is zero,
    /// those are flushed instead.
    const FLOOR: f32;
    /// Whether what is read has no more than eight bits.
    const IS_SHORT: bool;

    /// Which sample of a group stands in a plane's lane.
    fn place(plane: usize, lane: usize) -> usize;

    fn read<L: Lanes>(lanes: L, samples: &[Self::Sample; GROUP], plane: usize) -> Eight;

    fn write<L: Lanes>(lanes: L, group: Group) -> [Self::Sample; GROUP];

    /// One step of the prefilter.
    #[inline(always)]
    fn recur<L: Lanes, const N: usize>(
        lanes: L,
        own: &[Eight; N],
        pole: Eight,
        last: &[Eight; N],
    ) -> [Eight; N] {
        let mut next = lanes.plus(own, pole, last);
        if Self::FLOOR == 0.0 {
            for vector in &mut next {
                *vector = lanes.flushed(*vector);
            }
        }
        next
    }

    /// Turns a group from each of eight rows into a vector for each of its samples, which is the `part` of its line.
    #[inline(always)]
    fn to_lines<L: Lanes, const PARTS: usize>(
        lanes: L,
        [a, b, c, d, e, f, g, h]: [&Group; 8],
        lines: &mut [[Eight; PARTS]; GROUP],
        part: usize,
    ) {
        for at in 0..4 {
            let columns = lanes.transpose([&a[at], &b[at], &c[at], &d[at], &e[at], &f[at], &g[at], &h[at]]);
            for lane in 0..8 {
                lines[Self::place(at, lane)][part % PARTS] = columns[lane];
            }
        }
    }

    /// The way back.
    #[inline(always)]
    fn to_rows<L: Lanes, const PARTS: usize>(
        lanes: L,
        lines: &[[Eight; PARTS]; GROUP],
        part: usize,
        rows: [&mut Group; 8],
    ) {
        for plane in 0..4 {
            let mut columns = [&lines[0][0]; 8];
            for (lane, column) in columns.iter_mut().enumerate() {
                *column = &lines[Self::place(plane, lane)][part % PARTS];
            }
            let turned = lanes.transpose(columns);
            for row in 0..8 {
                rows[row][plane] = turned[row];
            }
        }
    }
}

pub struct Floats;

impl Format for Floats {
    type Sample = f32;
    const FLOOR: f32 = 0.0;
    const IS_SHORT: bool = false;

    #[inline(always)]
    fn place(plane: usize, lane: usize) -> usize {
        8 * plane + lane
    }

    #[inline(always)]
    fn read<L: Lanes>(_: L, samples: &[f32; GROUP], plane: usize) -> Eight {
        samples.as_chunks().0[plane]
    }

    #[inline(always)]
    fn write<L: Lanes>(_: L, group: Group) -> [f32; GROUP] {
        cast(group)
    }
}

/// A plane has every fourth byte, so a pixel's opacity is in the same lane as its colours, which are multiplied by it.
/// `PIXEL` is the length of a pixel that ends in alpha, or else zero.
pub struct Bytes<const PIXEL: usize>;

impl<const PIXEL: usize> Bytes<PIXEL> {
    /// The plane with the opacity of one that holds a colour.
    #[inline(always)]
    fn alpha_of(plane: usize) -> Option<usize> {
        Some(plane | PIXEL.saturating_sub(1)).filter(|&alpha| alpha != plane)
    }
}

impl<const PIXEL: usize> Format for Bytes<PIXEL> {
    type Sample = u8;
    const FLOOR: f32 = 1e-9;
    const IS_SHORT: bool = PIXEL == 0;

    #[inline(always)]
    fn place(plane: usize, lane: usize) -> usize {
        4 * lane + plane
    }

    #[inline(always)]
    fn read<L: Lanes>(lanes: L, samples: &[u8; GROUP], plane: usize) -> Eight {
        let levels = lanes.widen(cast_ref(samples), plane, 4);
        match Self::alpha_of(plane) {
            Some(alpha) => lanes.mul(levels, lanes.widen(cast_ref(samples), alpha, 4)),
            None => levels,
        }
    }

    #[inline(always)]
    fn write<L: Lanes>(lanes: L, mut group: Group) -> [u8; GROUP] {
        for plane in 0..4 {
            if let Some(alpha) = Self::alpha_of(plane) {
                let factor = lanes.div(lanes.splat(1.0), group[alpha]);
                let shown = lanes.if_below(lanes.splat(0.5), group[alpha], factor, lanes.splat(0.0));
                group[plane] = lanes.mul(group[plane], shown);
            }
        }
        lanes.narrow(group)
    }
}

/// Where the group `index` starts in a row of `len` samples. The last overlaps the one before.
#[inline(always)]
pub fn start_of(index: usize, len: usize) -> usize {
    (index * GROUP).min(len - GROUP)
}

#[inline(always)]
pub fn group_at<T>(row: &[T], start: usize) -> &[T; GROUP] {
    &row[start..start + GROUP].as_chunks().0[0]
}

#[inline(always)]
pub fn group_at_mut<T>(row: &mut [T], start: usize) -> &mut [T; GROUP] {
    &mut row[start..start + GROUP].as_chunks_mut().0[0]
}
