//! One tile of the result, band by band: the first step down the image, both steps across it, and the second step down.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use ndarray::{ArrayView2, ArrayViewMut2};

use super::across::{Across, Pixel};
use super::axis::AxisPlan;
use super::down::{FLOOR, FirstStep, MOST_ROWS, SecondStep};
use super::words::{GROUP, Group, first_value};
use crate::engine::{Cpu, LANES, Pool};
use crate::settings::Boundary;

/// A band is made and transposed in runs of this many values.
const RUN: usize = 32 * GROUP;
/// It keeps strides from being powers of two, whose rows compete for the same cache sets.
const PADDING: usize = 16;

/// `C` is the number of channels. `PIXEL` is that too if the last is alpha, and otherwise zero.
pub struct Tile<'a, const C: usize, const PIXEL: usize> {
    pub down: &'a AxisPlan,
    pub across: &'a AxisPlan,
    pub boundary: Boundary,
    pub image: ArrayView2<'a, u8>,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub cpu: Cpu,
}

impl<const C: usize, const PIXEL: usize> Tile<'_, C, PIXEL> {
    pub fn fill(&self, mut result: ArrayViewMut2<'_, u8>, pool: &Pool<f32>) {
        let Self { down, across, cpu, .. } = *self;
        let mut result: Vec<&mut [u8]> = result.outer_iter_mut().filter_map(|row| row.into_slice()).collect();
        let needed = across.samples(&self.columns);
        let read = self.columns_for(needed.clone());
        let held = needed.start.min(read.start as i64)..needed.end.max(read.end as i64);
        let place = |column: i64| (column - held.start) as usize;
        let margin = if across.shrinks { across.margin } else { 0 };

        let width = (self.columns.len() * C).next_multiple_of(GROUP);
        let (lines_len, sums_len) = (place(held.end) * C * LANES, (width + 2 * margin * C) * LANES);
        pool.with(
            (RUN + PADDING) * LANES + lines_len + sums_len + MOST_ROWS * (width + PADDING),
            |scratch| {
                let (run, rest) = scratch.split_at_mut((RUN + PADDING) * LANES);
                let (lines, rest) = rest.split_at_mut(lines_len);
                // The ring has this band's rows and those of the one before.
                let (sums, ring) = rest.split_at_mut(sums_len);
                let (between, mut done) = (down.between(&self.rows), 0);
                let in_ring = |row: i64| (row - between.start) as usize % MOST_ROWS * (width + PADDING);
                for top in between.clone().step_by(LANES) {
                    let band = top..between.end.min(top + LANES as i64);
                    self.first_step(&band, &read, run, &mut lines[place(read.start as i64) * C * LANES..]);

                    let pixels: &mut [Pixel<C>] = lines.as_chunks_mut().0.as_chunks_mut().0;
                    for column in (held.start..0).chain(across.from as i64..held.end) {
                        let source = self.boundary.fold(column, across.from);
                        pixels[place(column)] =
                            source.map_or([[FLOOR; LANES]; C], |source| pixels[place(source as i64)]);
                    }
                    cpu.with(Across {
                        axis: across,
                        pixels: &mut pixels[place(needed.start)..place(needed.end)],
                        first_pixel: needed.start,
                        results: sums.as_chunks_mut().0.as_chunks_mut().0,
                        columns: self.columns.start as i64 - margin as i64
                            ..(self.columns.end + margin) as i64,
                    });
                    for left in (0..width).step_by(LANES) {
                        let from = &sums[(margin * C + first_value(left)) * LANES..];
                        cpu.transpose(from, 4 * LANES, &mut ring[in_ring(top) + left..], width + PADDING);
                    }

                    let first = self.rows.start + done;
                    let ready = (first..self.rows.end)
                        .take_while(|&row| down.between(&(row..row + 1)).end <= band.end)
                        .count();
                    if ready > 0 {
                        let kept = down.between(&(first..first + ready));
                        let rows: Vec<&[Group]> =
                            kept.clone().map(|row| cast_slice(&ring[in_ring(row)..][..width])).collect();
                        let results = &mut result[done..done + ready];
                        cpu.with(SecondStep::<PIXEL> {
                            axis: down,
                            rows: &rows,
                            first_row: kept.start,
                            results,
                            first_result: first as i64,
                        });
                    }
                    done += ready;
                }
            },
        );
    }

    /// Those of the image that stand for the `needed` ones, and a group at least.
    fn columns_for(&self, needed: Range<i64>) -> Range<usize> {
        let folded = needed.filter_map(|column| self.boundary.fold(column, self.across.from));
        let (first, last) =
            folded.fold((usize::MAX, 0), |(first, last), column| (first.min(column), last.max(column)));
        let first = first.min(self.across.from - GROUP.div_ceil(C));
        first..(last + 1).max(first + GROUP.div_ceil(C))
    }

    /// Puts the `columns` of the rows of `band` into `lines`, transposed.
    fn first_step(&self, band: &Range<i64>, columns: &Range<usize>, run: &mut [f32], lines: &mut [f32]) {
        let (samples, len) = (self.down.under(band.clone()), columns.len() * C);
        let zeros = vec![0; if self.boundary == Boundary::Zero { len } else { 0 }];
        let row = |index: i64| match self.boundary.fold(index, self.down.from) {
            Some(row) => &self.image.row(row).to_slice().unwrap_or_default()[columns.start * C..][..len],
            None => &zeros[..],
        };
        let rows: Vec<&[u8]> = samples.clone().map(row).collect();
        // A last group overlaps the one before.
        let whole = len - len % GROUP;
        let runs = (0..whole).step_by(RUN).map(|start| start..whole.min(start + RUN));
        for values in runs.chain((whole < len).then(|| len - GROUP..len)) {
            let results = run.chunks_exact_mut(RUN + PADDING).map(|row| cast_slice_mut(&mut row[..RUN]));
            self.cpu.with(FirstStep::<PIXEL> {
                axis: self.down,
                band: band.clone(),
                rows: &rows,
                first_row: samples.start,
                values: values.clone(),
                results: &mut results.take((band.end - band.start) as usize).collect::<Vec<_>>(),
            });
            for left in (0..values.len()).step_by(LANES) {
                let to = &mut lines[(values.start + first_value(left)) * LANES..];
                self.cpu.transpose(&run[left..], RUN + PADDING, to, 4 * LANES);
            }
        }
    }
}
