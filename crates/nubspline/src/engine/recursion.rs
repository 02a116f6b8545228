//! The prefilter along one axis: the causal recursion forwards, then the anti-causal one backwards.

use std::collections::BTreeMap;

use ndarray::{ArrayViewMut2, Axis};
use spline_core::{Cancelled, Exec};

use super::cpu::{Cpu, LANES, Pool};
use super::extent::Extent;
use crate::kernel::Kernel;
use crate::real::{Real, add_scaled};
use crate::settings::Boundary;

/// Fewer lines than this are filtered one by one.
const FEW_LINES: usize = 4;
/// Columns are filtered in place in strips this wide, which is enough for the processor to prefetch.
const STRIP_COLUMNS: usize = 256;

pub struct Recursion<R> {
    len: usize,
    gain: R,
    feedback: Vec<R>,
    /// The states with which the passes start, as weights of the stored samples: first those of the
    /// forward pass, then those of the backward one. They sum the endless signal to within rounding, for
    /// any boundary and any length.
    starts: Vec<Vec<(usize, R)>>,
}

impl<R: Real> Recursion<R> {
    /// None if it would change nothing.
    pub fn new(kernel: &Kernel, extent: &Extent, boundary: Boundary) -> Option<Self> {
        let (prefilter, gain) = (kernel.prefilter(), kernel.prefilter_gain());
        let order = prefilter.feedback.len() as i64;
        if !extent.is_prefiltered || order == 0 && gain == 1.0 {
            return None;
        }
        let [causal, both] = prefilter.responses(R::ROUNDING / 16.0);
        let reach = causal.len() as i64 - 1;
        let folded = |place: i64, response: &[f64], ahead: i64| {
            let mut weights = BTreeMap::<usize, f64>::new();
            for step in -reach..=ahead {
                if let Some(stored) = extent.sample(place + step, boundary) {
                    *weights.entry(stored).or_default() += gain * response[step.unsigned_abs() as usize];
                }
            }
            weights.into_iter().map(|(stored, weight)| (stored, R::of(weight))).collect()
        };
        let forward = (-order..0).map(|place| folded(place, &causal, 0));
        let backward = (0..order).map(|beyond| folded(extent.len as i64 + beyond, &both, reach));
        Some(Self {
            len: extent.len,
            gain: R::of(gain),
            feedback: prefilter.feedback.iter().map(|&term| R::of(term)).collect(),
            starts: forward.chain(backward).collect(),
        })
    }

    /// Filters each row of `values`, which lie end to end.
    pub fn along_rows(&self, values: &mut [R], pool: &Pool<R>, cpu: Cpu) {
        let (len, order) = (self.len, self.feedback.len());
        for rows in values.chunks_mut(LANES * len) {
            if rows.len() == LANES * len {
                self.filter_band(rows, pool, cpu);
            } else if rows.len() < FEW_LINES * len {
                pool.with(len + 2 * order, |line| {
                    for row in rows.chunks_exact_mut(len) {
                        line[order..][..len].copy_from_slice(row);
                        self.filter::<1>(line.as_chunks_mut().0);
                        row.copy_from_slice(&line[order..][..len]);
                    }
                });
            } else {
                pool.with(LANES * len, |band| {
                    band[..rows.len()].copy_from_slice(rows);
                    band[rows.len()..].fill(R::ZERO);
                    self.filter_band(band, pool, cpu);
                    rows.copy_from_slice(&band[..rows.len()]);
                });
            }
        }
    }

    /// Filters [`LANES`] rows side by side.
    fn filter_band(&self, rows: &mut [R], pool: &Pool<R>, cpu: Cpu) {
        let (len, order) = (self.len, self.feedback.len());
        // The last square overlaps the one before.
        let squares =
            || (0..len).step_by(LANES).filter_map(|column| Some(column.min(len.checked_sub(LANES)?)));
        let cells = || {
            (0..if len < LANES { LANES * len } else { 0 })
                .map(|at| (at, (order + at % len) * LANES + at / len))
        };
        pool.with((len + 2 * order) * LANES, |lines| {
            squares()
                .for_each(|at| cpu.transpose(&rows[at..], len, &mut lines[(order + at) * LANES..], LANES));
            cells().for_each(|(in_rows, in_lines)| lines[in_lines] = rows[in_rows]);
            self.filter_lanes(lines.as_chunks_mut().0, cpu);
            squares()
                .for_each(|at| cpu.transpose(&lines[(order + at) * LANES..], LANES, &mut rows[at..], len));
            cells().for_each(|(in_rows, in_lines)| rows[in_rows] = lines[in_lines]);
        });
    }

    /// Filters each column of the tables in `values`, whose rows are `width` long.
    pub fn along_columns(
        &self,
        values: &mut [R],
        width: usize,
        pool: &Pool<R>,
        exec: Exec<'_>,
    ) -> Result<(), Cancelled> {
        let (cpu, len, order) = (Cpu::of(&exec), self.len, self.feedback.len());
        let mut tables: Vec<_> = values
            .chunks_exact_mut(len * width)
            .flat_map(|table| ArrayViewMut2::from_shape((len, width), table))
            .collect();
        let strip_width = width.div_ceil(width.div_ceil(STRIP_COLUMNS));
        let strips: Vec<_> =
            tables.iter_mut().flat_map(|table| table.axis_chunks_iter_mut(Axis(1), strip_width)).collect();
        exec.for_each(strips.into_iter(), |mut strip| {
            let columns = strip.ncols();
            pool.with(2 * order * columns, |states| {
                let mut rows: Vec<&mut [R]> = Vec::with_capacity(len + 2 * order);
                rows.extend(strip.outer_iter_mut().flat_map(|row| row.into_slice()));
                states.fill(R::ZERO);
                for (state, weights) in states.chunks_exact_mut(columns).zip(&self.starts) {
                    for &(stored, weight) in weights {
                        state.iter_mut().zip(&*rows[stored]).for_each(|(sum, &value)| *sum += weight * value);
                    }
                }
                rows.extend(states.chunks_exact_mut(columns));
                rows[..len + order].rotate_right(order);
                self.sweep(&mut rows[..order + len], self.gain, cpu);
                rows.reverse();
                self.sweep(&mut rows[..order + len], R::ONE, cpu);
            });
        })
    }

    /// One pass down `rows`, which begin with its starting states.
    fn sweep(&self, rows: &mut [&mut [R]], gain: R, cpu: Cpu) {
        let order = self.feedback.len();
        cpu.run(
            #[inline(always)]
            || {
                for index in order..rows.len() {
                    let (earlier, later) = rows.split_at_mut(index);
                    let (row, mut gain) = (&mut *later[0], gain);
                    for back in (1..=order).rev() {
                        let feedback = self.feedback[back - 1];
                        for (value, &state) in row.iter_mut().zip(&*earlier[index - back]) {
                            *value = flushed(gain * *value - feedback * state);
                        }
                        gain = R::ONE;
                    }
                    if order == 0 {
                        row.iter_mut().for_each(|value| *value *= gain);
                    }
                }
            },
        );
    }

    fn filter_lanes(&self, lines: &mut [[R; LANES]], cpu: Cpu) {
        cpu.run(
            #[inline(always)]
            || self.filter(lines),
        );
    }

    /// `lines` has room for the starting states before and after the samples.
    #[inline(always)]
    fn filter<const N: usize>(&self, lines: &mut [[R; N]]) {
        let (len, order) = (self.len, self.feedback.len());
        for (index, weights) in self.starts.iter().enumerate() {
            let mut state = [R::ZERO; N];
            for &(stored, weight) in weights {
                add_scaled(&mut state, weight, &lines[order + stored]);
            }
            lines[if index < order { index } else { len + index }] = state;
        }
        if let [feedback] = self.feedback[..] {
            // With one pole the state stays in registers.
            let mut state = lines[0];
            for line in &mut lines[1..=len] {
                for lane in 0..N {
                    state[lane] = flushed(self.gain * line[lane] - feedback * state[lane]);
                }
                *line = state;
            }
            state = lines[len + 1];
            for line in lines[1..=len].iter_mut().rev() {
                for lane in 0..N {
                    state[lane] = flushed(line[lane] - feedback * state[lane]);
                }
                *line = state;
            }
            return;
        }
        for (gain, is_forward) in [(self.gain, true), (R::ONE, false)] {
            for step in 0..len {
                let index = order + if is_forward { step } else { len - 1 - step };
                let mut state = [R::ZERO; N];
                add_scaled(&mut state, gain, &lines[index]);
                for back in (1..=order).rev() {
                    let earlier = &lines[if is_forward { index - back } else { index + back }];
                    add_scaled(&mut state, R::ZERO - self.feedback[back - 1], earlier);
                }
                for lane in 0..N {
                    lines[index][lane] = flushed(state[lane]);
                }
            }
        }
    }
}

/// Over a run of zeros the recursion would linger among the subnormal numbers, which are slow.
#[inline(always)]
fn flushed<R: Real>(value: R) -> R {
    if value.abs() < R::LEAST_NORMAL { R::ZERO } else { value }
}
