//! Evaluation at arbitrary positions, a batch at a time.
//!
//! The weights are vectorised across the batch, and each position's sum across its taps.

use bytemuck::{cast_slice, cast_slice_mut};

use super::coefficients::Coefficients;
use super::cpu::Cpu;
use super::cubic::{self, Cubic};
use super::extent::{Continuation, Extent};
use super::lanes::Lanes;
use super::store::{Finish, Patch};
use crate::kernel::Kernel;
use crate::limits::MAX_TAPS;
use crate::real::{Real, add_scaled, weighted_sum};
use crate::sample::Target;
use crate::settings::{Boundary, Settings};

pub const BATCH: usize = 128;
const VECTORS: usize = BATCH / 8;
/// Added to a whole number below it, it leaves that number in the low bits.
const TWO_TO_52: f64 = 4_503_599_627_370_496.0;

type Weights<R> = [[R; BATCH]; MAX_TAPS];

/// A kernel, with what it needs at the ends.
#[derive(Clone)]
struct Stencil {
    kernel: Kernel,
    boundary: Boundary,
    continuation: Continuation,
}

/// What is asked of a spline at each position.
#[derive(Clone, Copy)]
pub struct Query {
    /// Of the derivative, along each axis.
    pub orders: [usize; 3],
    /// The target's channel k takes the spline's channel `first_channel` + k × `channel_step`.
    pub first_channel: usize,
    pub channel_step: usize,
}

impl Query {
    /// The value of every channel.
    pub const VALUES: Self = Self { orders: [0; 3], first_channel: 0, channel_step: 1 };
}

/// How one kind of spline is evaluated.
#[derive(Clone)]
pub struct Evaluator {
    values: Stencil,
    holes: Stencil,
    cubic: Option<Cubic>,
    dimensions: usize,
}

/// A batch's weights along each axis, and the index of each position's first coefficient.
#[repr(align(32))]
struct Taps<R> {
    weights: [Weights<R>; 3],
    starts: [usize; BATCH],
}

/// One task's scratch.
pub struct Batch<R> {
    /// By axis of the common layout.
    pub positions: [[f64; BATCH]; 3],
    taps: Taps<R>,
    hole_taps: Option<Taps<R>>,
    buffers: [R; 3 * BATCH],
}

impl<R: Real> Taps<R> {
    const EMPTY: Self = Self { weights: [[[R::ZERO; BATCH]; MAX_TAPS]; 3], starts: [0; BATCH] };
}

impl<R: Real> Batch<R> {
    pub fn new() -> Self {
        Self {
            positions: [[0.0; BATCH]; 3],
            taps: Taps::EMPTY,
            hole_taps: None,
            buffers: [R::ZERO; 3 * BATCH],
        }
    }
}

impl Evaluator {
    pub fn new(settings: &Settings, dimensions: usize) -> Self {
        let stencil = |kernel: Kernel| Stencil {
            continuation: Continuation::new(kernel.prefilter(), settings.boundary),
            boundary: settings.boundary,
            kernel,
        };
        Self {
            values: stencil(settings.kernel.clone()),
            holes: stencil(settings.kernel.for_holes()),
            cubic: Cubic::new(&settings.kernel).filter(|_| dimensions == 2),
            dimensions,
        }
    }

    /// Writes the answer to the query at the batch's first positions into `patch`, which is one row.
    #[allow(clippy::too_many_arguments, reason = "they have nothing in common")]
    pub fn eval<R: Real>(
        &self,
        coefficients: &Coefficients<R>,
        Query { orders, first_channel, channel_step }: Query,
        batch: &mut Batch<R>,
        finish: &Finish,
        target: &mut Target<'_>,
        patch: &Patch,
        cpu: Cpu,
    ) {
        let Batch { positions, taps, hole_taps, buffers } = batch;
        let (count, [plane, ..]) = (patch.columns.len(), coefficients.strides());
        let is_suited = R::IS_SINGLE && orders == [0; 3] && Cubic::suits(&coefficients.extents);
        let cubic = self.cubic.as_ref().filter(|_| is_suited).zip(cpu.own_lanes());
        let vectors = count.div_ceil(8);
        for axis in positions.iter_mut().filter(|_| cubic.is_some()) {
            let last = axis[count - 1];
            axis[count..8 * vectors].fill(last);
        }
        if !cubic
            .is_some_and(|(cubic, lanes)| taps.locate_cubic(lanes, cubic, coefficients, positions, vectors))
        {
            let count = if cubic.is_some() { 8 * vectors } else { count };
            self.locate(&self.values, coefficients, positions, count, orders, taps, cpu);
        }
        let holes = coefficients.holes.as_ref().map(|marks| {
            let hole_taps = hole_taps.get_or_insert_with(|| Taps::EMPTY);
            self.locate(&self.holes, coefficients, positions, count, [0; 3], hole_taps, cpu);
            (&self.holes, marks, &*hole_taps)
        });
        finish.write(target, patch, holes.is_some(), buffers, |channel, of_holes, sums| {
            let (stencil, planes, taps) =
                holes.filter(|_| of_holes).unwrap_or((&self.values, &coefficients.values, taps));
            let channel = first_channel + channel * channel_step;
            let (plane, width) = (&planes[channel * plane..], stencil.kernel.taps());
            if let Some((_, lanes)) = cubic.filter(|_| !of_holes) {
                return taps.sum_cubic(lanes, (plane, coefficients.strides()[2]), &mut sums[..8 * vectors]);
            }
            let counts = [3, 2].map(|needed| if self.dimensions >= needed { width } else { 1 });
            let sums = &mut sums[..count];
            cpu.run(
                #[inline(always)]
                || match (width, counts[1]) {
                    (2, 2) => taps.sum::<2, true>(plane, coefficients.strides(), counts, sums),
                    (4, 4) => taps.sum::<4, true>(plane, coefficients.strides(), counts, sums),
                    (..=4, _) => taps.sum::<4, false>(plane, coefficients.strides(), counts, sums),
                    (..=8, _) => taps.sum::<8, false>(plane, coefficients.strides(), counts, sums),
                    _ => taps.sum::<MAX_TAPS, false>(plane, coefficients.strides(), counts, sums),
                },
            );
        });
    }

    #[allow(clippy::too_many_arguments, reason = "they have nothing in common")]
    fn locate<R: Real>(
        &self,
        stencil: &Stencil,
        coefficients: &Coefficients<R>,
        positions: &[[f64; BATCH]; 3],
        count: usize,
        orders: [usize; 3],
        taps: &mut Taps<R>,
        cpu: Cpu,
    ) {
        let [_, slice, row] = coefficients.strides();
        cpu.run(
            #[inline(always)]
            || {
                let count = count.min(BATCH);
                let (mut starts, mut places) = ([TWO_TO_52; BATCH], [0.0; BATCH]);
                for (axis, weights) in taps.weights.iter_mut().enumerate() {
                    if axis + self.dimensions < 3 {
                        weights[0] = [R::ONE; BATCH];
                        continue;
                    }
                    stencil.weigh(
                        &coefficients.extents[axis],
                        &positions[axis][..count],
                        orders[axis],
                        weights,
                        &mut places,
                    );
                    let stride = [slice, row, 1][axis] as f64;
                    for point in 0..count {
                        starts[point] += places[point] * stride;
                    }
                }
                for (start, sum) in taps.starts.iter_mut().zip(&starts) {
                    *start = (sum.to_bits() ^ TWO_TO_52.to_bits()) as usize;
                }
            },
        );
    }
}

impl Stencil {
    /// Fills the weights along one axis, and `places` with where each position's first tap is stored.
    #[inline(always)]
    fn weigh<R: Real>(
        &self,
        extent: &Extent,
        positions: &[f64],
        order: usize,
        weights: &mut Weights<R>,
        places: &mut [f64; BATCH],
    ) {
        let (kernel, count) = (&self.kernel, positions.len().min(BATCH));
        let (lead, first, last_place) =
            (kernel.lead(), extent.first as f64, (extent.len - kernel.taps()) as f64);
        let (mut phases, mut signs) = ([R::ZERO; BATCH], 0);
        for point in 0..count {
            let shifted = positions[point] - lead;
            let floor = shifted.floor();
            (places[point], phases[point]) = (floor - first, R::of(shifted - floor));
            // Sign bits vectorise better than comparisons.
            signs |= places[point].to_bits() | (last_place - places[point]).to_bits();
        }
        let all_inside = f64::from_bits(signs).is_sign_positive();
        let is_inside = |place: f64| (0.0..=last_place).contains(&place);
        let mut is_reversed = [false; BATCH];
        if !all_inside {
            for point in 0..count {
                if !is_inside(places[point]) {
                    let (position, is_turned) = extent.reduce(positions[point], self.boundary);
                    // A turned position keeps its phase and takes the taps in reverse, so that ties and
                    // one-sided derivatives fall as they do on the endless axis.
                    let (floor, phase) = kernel.locate(if is_turned { -position } else { position });
                    let place = if is_turned { -floor - (kernel.taps() - 1) as f64 } else { floor };
                    (places[point], phases[point], is_reversed[point]) =
                        (place - first, R::of(phase), is_turned);
                }
            }
        }
        if order == 0 {
            kernel.pieces().weights(&phases[..count], kernel.divides(), weights);
        } else {
            kernel.pieces().derivatives(&phases[..count], kernel.divides(), order, weights);
        }
        if !all_inside {
            for point in 0..count {
                if is_reversed[point] || !is_inside(places[point]) {
                    places[point] = self.fold(extent, places[point], is_reversed[point], point, weights);
                }
            }
        }
    }

    /// Moves one position's weights onto stored coefficients, and returns the first of those.
    fn fold<R: Real>(
        &self,
        extent: &Extent,
        place: f64,
        is_reversed: bool,
        point: usize,
        weights: &mut Weights<R>,
    ) -> f64 {
        let (taps, mut folded) = (self.kernel.taps(), [0.0; MAX_TAPS]);
        let start = (place as i64).clamp(0, (extent.len - taps) as i64) as usize;
        for tap in 0..taps {
            let weight = weights[if is_reversed { taps - 1 - tap } else { tap }][point].double();
            self.continuation.resolve(extent, place as i64 + tap as i64, |stored, factor| {
                folded[stored - start] += factor * weight
            });
        }
        (0..taps).for_each(|tap| weights[tap][point] = R::of(folded[tap]));
        start as f64
    }
}

/// These are for `f32` alone.
impl<R: Real> Taps<R> {
    /// Whether all taps lie on stored coefficients.
    fn locate_cubic(
        &mut self,
        lanes: impl Lanes,
        cubic: &Cubic,
        coefficients: &Coefficients<R>,
        positions: &[[f64; BATCH]; 3],
        vectors: usize,
    ) -> bool {
        lanes.enter(
            #[inline(always)]
            move || {
                let mut places = [[[0; 8]; VECTORS]; 2];
                for (axis, places) in (1..).zip(&mut places) {
                    let weights =
                        &mut cast_slice_mut(&mut self.weights[axis].as_flattened_mut()[..4 * BATCH])[0];
                    let positions = &positions[axis].as_chunks().0[..vectors];
                    if !cubic.weigh(lanes, &coefficients.extents[axis], positions, weights, places) {
                        return false;
                    }
                }
                let (width, [rows, columns]) = (coefficients.extents[2].len as u32, &places);
                let places = rows[..vectors].as_flattened().iter().zip(columns.as_flattened());
                for (start, (row, column)) in self.starts.iter_mut().zip(places) {
                    *start = row.wrapping_mul(width).wrapping_add(*column) as usize;
                }
                true
            },
        )
    }

    fn sum_cubic(&self, lanes: impl Lanes, (plane, width): (&[R], usize), sums: &mut [R]) {
        let weights = [1, 2].map(|axis| &cast_slice(&self.weights[axis].as_flattened()[..4 * BATCH])[0]);
        let (plane, starts, sums) =
            ((cast_slice(plane), width), self.starts.as_chunks().0, cast_slice_mut(sums));
        lanes.enter(
            #[inline(always)]
            move || cubic::sum::<_, VECTORS>(lanes, plane, starts, weights, sums),
        );
    }
}

impl<R: Real> Taps<R> {
    /// `WIDTH` is at least the number of taps. The weights of any others are zero. `IS_SQUARE` says that
    /// there are as many rows, which lets their loop be unrolled.
    #[inline(always)]
    fn sum<const WIDTH: usize, const IS_SQUARE: bool>(
        &self,
        plane: &[R],
        [_, slice, row]: [usize; 3],
        [slices, rows]: [usize; 2],
        sums: &mut [R],
    ) {
        let [across_slices, across_rows, across_columns] = &self.weights;
        let (count, rows) = (sums.len().min(BATCH), rows.min(MAX_TAPS));
        let mut columns = [[R::ZERO; WIDTH]; BATCH];
        sums.fill(R::ZERO);
        for (depth, slice_weights) in across_slices[..slices].iter().enumerate() {
            let plane = &plane[depth * slice..];
            if IS_SQUARE {
                // Rows of one length share one bounds check.
                let (len, mut lines) = (plane.len() - (WIDTH - 1) * row, [plane; WIDTH]);
                for (down, line) in lines.iter_mut().enumerate() {
                    *line = &plane[down * row..][..len];
                }
                for point in 0..count {
                    let (start, mut weights) = (self.starts[point], [R::ZERO; WIDTH]);
                    let mut square = [[R::ZERO; WIDTH]; WIDTH];
                    for down in 0..WIDTH {
                        square[down].copy_from_slice(&lines[down][start..start + WIDTH]);
                        weights[down] = across_rows[down][point];
                    }
                    columns[point] = weighted_sum(&weights, &square);
                }
            } else {
                for point in 0..count {
                    let mut column = [R::ZERO; WIDTH];
                    let square = &plane[self.starts[point]..][..(rows - 1) * row + WIDTH];
                    for (down, row_weights) in across_rows[..rows].iter().enumerate() {
                        if let Some(values) = square[down * row..].first_chunk() {
                            add_scaled(&mut column, row_weights[point], values);
                        }
                    }
                    columns[point] = column;
                }
            }
            for point in 0..count {
                let mut sum = R::ZERO;
                for tap in 0..WIDTH {
                    sum += columns[point][tap] * across_columns[tap][point];
                }
                sums[point] += sum * slice_weights[point];
            }
        }
    }
}
