//! One tile of the result, band by band: the first step down the image, both steps across it, and the second step down.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice_mut};
use ndarray::{ArrayView2, ArrayViewMut2};

use super::across;
use super::axis::TAPS;
use super::format::{Format, GROUP, Group};
use super::means::{Sums, Walk};
use super::plan::Streaming;
use super::ring::{self, Ring};
use crate::engine::{Eight, Lanes, Pool};

/// The backward pass down the image finishes this many margins of rows at once, and runs through one more.
const MARGINS_PER_SLAB: usize = 3;

/// A band has `PARTS` times eight rows, so that a pixel of it is `N` vectors: enough to hide the prefilter's latency.
pub struct Tile<'a, L, F: Format, const PARTS: usize, const N: usize> {
    pub lanes: L,
    pub plan: &'a Streaming,
    pub image: ArrayView2<'a, F::Sample>,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl<L: Lanes, F: Format, const PARTS: usize, const N: usize> Tile<'_, L, F, PARTS, N> {
    const CHANNELS: usize = N / PARTS;
    const BAND: usize = 8 * PARTS;

    pub fn fill(&self, mut result: ArrayViewMut2<'_, F::Sample>, pool: &Pool<f32>) {
        let Streaming { down, across, shares, boundary, .. } = self.plan;
        let mut result: Vec<&mut [_]> = result.outer_iter_mut().filter_map(|row| row.into_slice()).collect();
        let (between, needed) = (down.between(&self.rows), across.samples(&self.columns));
        let read = self.columns_for(needed.clone());
        let held = needed.start.min(read.start as i64)..needed.end.max(read.end as i64);
        let (place, len) = (|column: i64| (column - held.start) as usize, read.len() * Self::CHANNELS);
        let zeros = vec![F::Sample::zeroed(); len];
        let row = |index: i64| match boundary.fold(index, down.from) {
            Some(row) => {
                &self.image.row(row).to_slice().unwrap_or_default()[read.start * Self::CHANNELS..][..len]
            }
            None => &zeros[..],
        };

        let slab = (MARGINS_PER_SLAB * down.margin).max(1).next_multiple_of(Self::BAND);
        let kept = if down.shrinks { [0, slab + down.margin] } else { [slab + down.margin, TAPS] };
        let sizes = [[kept[0], len], [kept[1] + Self::BAND, self.columns.len() * Self::CHANNELS]];
        let results = GROUP + if across.shrinks { self.columns.len() + 2 * across.margin } else { 0 };
        let (rings, pixels) = (sizes.map(ring::room), place(held.end) + results);
        pool.with((rings[0] + rings[1]) * GROUP + pixels * N * 8, |scratch| {
            let (groups, pixels) = scratch.split_at_mut((rings[0] + rings[1]) * GROUP);
            let (before, after) = cast_slice_mut::<_, Group>(groups).split_at_mut(rings[0]);
            let mut before = Ring::<L, F>::new(self.lanes, before, sizes[0], between.start);
            let mut after = Ring::<L, F>::new(self.lanes, after, sizes[1], between.start);
            let (pixels, results) =
                pixels.as_chunks_mut().0.as_chunks_mut::<N>().0.split_at_mut(place(held.end));
            let mut sums = vec![Sums::default(); if down.shrinks { len.div_ceil(GROUP) } else { 0 }];
            let (margin, mut done, mut rows) = (down.margin as i64, self.rows.start as i64, Vec::new());

            for top in between.clone().step_by(Self::BAND) {
                let bottom = between.end.min(top + Self::BAND as i64);
                let lines = &mut as_lines::<PARTS, N>(&mut pixels[place(read.start as i64)..])[..len];
                let parts = (top..bottom).step_by(8).enumerate();
                if down.shrinks {
                    let opening = (top == between.start).then_some((0, top + 1 - TAPS as i64..top));
                    let parts = parts.map(|(part, first)| (part, first..bottom.min(first + 8)));
                    for (part, means) in opening.into_iter().chain(parts) {
                        Walk::<F>::new((down, shares), means, row, &mut rows)
                            .run(self.lanes, &mut sums, lines, part);
                    }
                } else {
                    if ((top - between.start) as usize).is_multiple_of(slab) {
                        let (first, end) = (between.start - margin, between.end.min(top + slab as i64));
                        for index in if top == between.start { first } else { top + margin }..end + margin {
                            before.read(index, row(index), row(index + 1));
                            before.forward(down, index, index == first);
                        }
                        before.backward(down, top..end, |_, _| {});
                    }
                    parts.for_each(|(part, first)| before.to_lines(first, lines, part));
                }

                for column in (held.start..0).chain(across.from as i64..held.end) {
                    let source = boundary.fold(column, across.from);
                    pixels[place(column)] =
                        source.map_or([[F::FLOOR; 8]; N], |source| pixels[place(source as i64)]);
                }
                let pixels = &mut pixels[place(needed.start)..place(needed.end)];
                self.across((needed.start, pixels), results, |lines, first| {
                    after.take_lines(top, lines, first)
                });

                let first = self.rows.start as i64;
                if !down.shrinks {
                    let taps = down.taps[done as usize..self.rows.end].iter();
                    for &taps in taps.take_while(|taps| taps.0 + TAPS as i64 <= bottom) {
                        let own = (done - first) as usize;
                        let next = result[(own + 1).min(result.len() - 1)].as_ptr();
                        after.interpolate(taps, result[own], next);
                        done += 1;
                    }
                    continue;
                }
                (top..bottom).for_each(|index| after.forward(down, index, index == between.start));
                if bottom - margin - done >= slab as i64 || bottom == between.end {
                    after.backward(down, done..bottom - margin, |ring, row| {
                        ring.write(row, result[(row - first) as usize])
                    });
                    done = bottom - margin;
                }
            }
        });
    }

    /// Those of the image that stand for the `needed` ones, and a group at least.
    fn columns_for(&self, needed: Range<i64>) -> Range<usize> {
        let (len, least) = (self.plan.across.from, GROUP.div_ceil(Self::CHANNELS));
        let folded = needed.filter_map(|column| self.plan.boundary.fold(column, len));
        let (first, last) =
            folded.fold((usize::MAX, 0), |(first, last), column| (first.min(column), last.max(column)));
        let first = first.min(len - least);
        first..(last + 1).max(first + least)
    }

    /// Hands whole groups of the results' lines to `take`, with the index of the first group.
    fn across(
        &self,
        (first, pixels): (i64, &mut [[Eight; N]]),
        results: &mut [[Eight; N]],
        mut take: impl FnMut(&[[Eight; PARTS]], usize),
    ) {
        let (lanes, axis) = (self.lanes, &self.plan.across);
        let whole = |pixels: usize| (pixels * Self::CHANNELS).next_multiple_of(GROUP);
        if axis.shrinks {
            let between = axis.between(&self.columns);
            let means = &mut results[..(between.end - between.start) as usize];
            across::average(lanes, axis.means(&between), (first, pixels), means);
            across::prefilter::<L, F, N>(lanes, axis, means);
            return take(&as_lines(&mut results[axis.margin..])[..whole(self.columns.len())], 0);
        }
        across::prefilter::<L, F, N>(lanes, axis, pixels);
        for (index, taps) in axis.taps[self.columns.clone()].chunks(GROUP).enumerate() {
            across::interpolate(lanes, taps, (first, pixels), results);
            take(&as_lines(results)[..whole(taps.len())], index * Self::CHANNELS);
        }
    }
}

/// One for each channel of each pixel.
fn as_lines<const PARTS: usize, const N: usize>(pixels: &mut [[Eight; N]]) -> &mut [[Eight; PARTS]] {
    pixels.as_flattened_mut().as_chunks_mut().0
}
