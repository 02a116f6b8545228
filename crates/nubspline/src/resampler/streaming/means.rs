//! The means down an image that shrinks.
//!
//! The rows between the ends of two means are a span, and count towards four means and no more. So a walk down a
//! column keeps four sums in registers, converts each sample once, and finishes a mean with each span.

use std::ops::Range;

use super::axis::{AxisPlan, NEGLIGIBLE, TAPS};
use super::format::{Format, Group, group_at, group_at_mut, start_of};
use crate::engine::{Aligned, Eight, Lanes};

/// In samples. The processor cannot foresee reads from dozens of rows in turn.
const PREFETCHED: usize = 128;

/// The unfinished sums of one group, for each half of its planes.
pub type Sums = [[[Eight; 2]; TAPS - 1]; 2];

/// Each row's weights in the mean that its span finishes, and in the next three. They have 16 bits, so that a product with
/// a byte is exact.
#[derive(Clone, Default)]
pub struct Shares {
    first_row: i64,
    weights: Vec<[f32; TAPS]>,
}

impl Shares {
    /// `None` for a kernel that ends in a jump, or if rounding leaves a span empty.
    pub fn new(axis: &AxisPlan) -> Option<Self> {
        if !axis.shrinks {
            return Some(Self::default());
        }
        let means = axis.between(&(0..axis.to));
        let (first_row, mut spans) = (axis.end_of(means.start - TAPS as i64), Vec::new());
        for mean in means.start + 1 - TAPS as i64..means.end {
            let end = (axis.end_of(mean) > axis.end_of(mean - 1)).then(|| axis.end_of(mean))?;
            spans.resize((end - first_row) as usize, mean);
        }
        let mut weights = vec![[0.0; TAPS]; spans.len()];
        for mean in means {
            let (first, own) = axis.mean(mean);
            for (row, &weight) in
                (first - first_row..).zip(own).filter(|(_, weight)| weight.abs() > NEGLIGIBLE)
            {
                let row = usize::try_from(row).ok()?;
                *weights[row].get_mut((mean - spans[row]) as usize)? =
                    f32::from_bits((weight.to_bits() + 0x80) & !0xFF);
            }
        }
        Some(Self { first_row, weights })
    }
}

/// A row, and its [`Shares`].
pub type Row<'a, F> = (&'a [<F as Format>::Sample], [f32; TAPS]);

/// A walk over up to eight spans.
pub struct Walk<'a, F: Format> {
    /// The first row of each, and the others.
    spans: Vec<(&'a Row<'a, F>, &'a [Row<'a, F>])>,
}

impl<'a, F: Format> Walk<'a, F> {
    /// `rows` is scratch.
    pub fn new<'i: 'a>(
        (axis, shares): (&AxisPlan, &Shares),
        means: Range<i64>,
        row: impl Fn(i64) -> &'i [F::Sample],
        rows: &'a mut Vec<Row<'i, F>>,
    ) -> Self {
        let all = axis.end_of(means.start - 1)..axis.end_of(means.end - 1);
        rows.clear();
        rows.extend(
            all.clone().map(|index| (row(index), shares.weights[(index - shares.first_row) as usize])),
        );
        let place = |mean: i64| (axis.end_of(mean) - all.start) as usize;
        let span = |mean: i64| rows[place(mean - 1)..place(mean)].split_first().expect("no span is empty");
        Self { spans: means.map(span).collect() }
    }

    /// Carries on `sums`, and transposes the finished means into one `part` of `lines`, which has one for each sample.
    pub fn run<L: Lanes, const PARTS: usize>(
        &self,
        lanes: L,
        sums: &mut [Sums],
        lines: &mut [[Eight; PARTS]],
        part: usize,
    ) {
        lanes.enter(
            #[inline(always)]
            move || {
                let Aligned(means) = &mut Aligned([[[0.0; 8]; 4]; 8]);
                for (index, [low, high]) in sums.iter_mut().enumerate() {
                    let start = start_of(index, lines.len());
                    self.half::<L, 0>(lanes, start, low, means);
                    self.half::<L, 2>(lanes, start, high, means);
                    F::to_lines(lanes, means.each_ref(), group_at_mut(lines, start), part);
                }
            },
        );
    }

    /// Two planes at a time, for the sums to fit the registers.
    #[inline(always)]
    fn half<L: Lanes, const PLANE: usize>(
        &self,
        lanes: L,
        start: usize,
        sums: &mut [[Eight; 2]; TAPS - 1],
        means: &mut [Group; 8],
    ) {
        let mut open = [sums[0], sums[0], sums[1], sums[2]];
        for (&(first, others), mean) in self.spans.iter().zip(means) {
            let moved_up = [open[1], open[2], open[3], [lanes.splat(F::FLOOR); 2]];
            open = Self::add_row::<L, PLANE>(lanes, moved_up, first, start);
            for row in others {
                open = Self::add_row::<L, PLANE>(lanes, open, row, start);
            }
            [mean[PLANE], mean[PLANE + 1]] = open[0];
        }
        *sums = [open[1], open[2], open[3]];
    }

    #[inline(always)]
    fn add_row<L: Lanes, const PLANE: usize>(
        lanes: L,
        mut sums: [[Eight; 2]; TAPS],
        (row, weights): &Row<'_, F>,
        start: usize,
    ) -> [[Eight; 2]; TAPS] {
        if PLANE == 0 {
            lanes.prefetch(row.as_ptr().wrapping_add(start + PREFETCHED));
        }
        let samples = group_at(row, start);
        let values = [F::read(lanes, samples, PLANE), F::read(lanes, samples, PLANE + 1)];
        for (sum, &weight) in sums.iter_mut().zip(weights) {
            let weight = lanes.splat(weight);
            *sum = match F::IS_SHORT {
                true => [
                    lanes.exact_mul_add(weight, values[0], sum[0]),
                    lanes.exact_mul_add(weight, values[1], sum[1]),
                ],
                false => lanes.plus(sum, weight, &values),
            };
        }
        sums
    }
}
