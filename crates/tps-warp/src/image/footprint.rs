//! The mean over the pixels that a large cell covers.

use ndarray::ArrayViewMut2;
use nubspline::{Sample, Spline};
use spline_core::Exec;
use spline_core::count::shaped;

use crate::error::Error;
use crate::geometry::{Point, Rect, length, plus_times};
use crate::mesh::{Mesh, pairs};

/// Along each side of a cell: the least pixels that are averaged, the most samples, and the most pixels that they are
/// spread over.
const NARROWEST: f64 = 1.5;
const MOST_SAMPLES: f64 = 16.0;
const WIDEST: f64 = 256.0;
/// The mesh's slopes are no better than this, so a side that is so much over a whole number of pixels is that number.
const SLACK: f64 = 0.01;
const SAMPLES_AT_ONCE: usize = 2048;
/// The footprints of so many squares are kept, since the next rows of cells lie in the same ones.
const KNOWN_SQUARES: usize = 128;

/// The parallelogram of pixels under each cell of a grid.
#[derive(Clone, Copy)]
pub struct Footprints<'a> {
    pub mesh: &'a Mesh,
    pub cell: [f64; 2],
}

/// Where a cell is sampled. The samples are symmetric about its source, so the mean moves nothing.
#[derive(Clone, Copy)]
struct Footprint {
    /// From the source to the first sample, and from one to the next along each side, in rows and columns.
    first: Point,
    steps: [Point; 2],
    counts: [usize; 2],
}

impl Footprint {
    /// Writes the places of a cell's samples at the start of `places`, and returns their number.
    #[inline(always)]
    fn write_places(&self, source: Point, places: &mut [Point]) -> usize {
        let (mut start, [columns, rows]) = (plus_times(source, 1.0, self.first), self.counts);
        for row in 0..rows {
            let mut next = start;
            for place in &mut places[row * columns..][..columns] {
                (*place, next) = (next, plus_times(next, 1.0, self.steps[0]));
            }
            start = plus_times(start, 1.0, self.steps[1]);
        }
        columns * rows
    }

    fn reach(self) -> f64 {
        // With a little over, for the rounding of the places.
        (0..2).map(|side| (0.5 + SLACK) * (self.counts[side] - 1) as f64 * length(self.steps[side])).sum()
    }
}

impl Footprints<'_> {
    /// nubspline counts rows, then columns, from the first pixel's centre.
    #[inline]
    fn square_at(&self, [row, column]: Point) -> [usize; 2] {
        self.mesh.square_at([column + 0.5, row + 0.5])
    }

    fn in_square(&self, square: [usize; 2]) -> Footprint {
        let inverse = self.mesh.jacobian(square).inverse();
        let sides = [[self.cell[0], 0.0], [0.0, self.cell[1]]].map(|side| {
            let [x, y] = inverse.times(side);
            let pixels = length([x, y]);
            if !(NARROWEST - SLACK..f64::INFINITY).contains(&pixels) {
                return ([0.0; 2], 1);
            }
            let count = (pixels * (1.0 - SLACK)).ceil().min(MOST_SAMPLES);
            ([y, x].map(|way| way * (WIDEST / pixels).min(1.0) / count), count as usize)
        });
        let back =
            |from: Point, (step, count): (Point, usize)| plus_times(from, -0.5 * (count - 1) as f64, step);
        let [(along, columns), (across, rows)] = sides;
        Footprint {
            first: sides.into_iter().fold([0.0; 2], back),
            steps: [along, across],
            counts: [columns, rows],
        }
    }

    /// How far a sample lies from any source in `window`, at most. It is zero if no cell there is large.
    pub fn reach(&self, window: Rect) -> f64 {
        let (first, last) = (self.square_at(window.min), self.square_at(window.max));
        let squares = pairs(&[0, 1].map(|axis| first[axis]..last[axis] + 1));
        squares.map(|square| self.in_square(square).reach()).fold(0.0, f64::max)
    }

    /// Fills a column of `values` with the channels of each of `points`.
    pub fn average<T: Sample>(
        &self,
        spline: &Spline,
        points: &[Point],
        meaning: (bool, Option<f64>),
        mut values: ArrayViewMut2<'_, T>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        let (channels, mut known) = (spline.channels(), [None::<([usize; 2], Footprint)>; KNOWN_SQUARES]);
        let (mut room, mut used) = (vec![[0.0; 2]; SAMPLES_AT_ONCE], 0);
        let (mut cells, mut samples, mut pixel) = (Vec::new(), Vec::new(), vec![T::zeroed(); channels]);
        for (index, &point) in points.iter().enumerate() {
            let (square, first) = (self.square_at(point), used);
            let slot = &mut known[(square[0] + 17 * square[1]) % KNOWN_SQUARES];
            slot.take_if(|(other, _)| *other != square);
            let (_, footprint) = slot.get_or_insert_with(|| (square, self.in_square(square)));
            used += footprint.write_places(point, &mut room[used..]);
            cells.push((index, first..used));
            if used + (MOST_SAMPLES * MOST_SAMPLES) as usize <= SAMPLES_AT_ONCE && index + 1 < points.len() {
                continue;
            }
            let places = &room[..std::mem::take(&mut used)];
            samples.resize(places.len() * channels, 0.0);
            spline.eval_into(
                places,
                shaped(&mut samples, [channels, places.len()])?.reversed_axes(),
                exec,
            )?;
            for (index, cell) in cells.drain(..) {
                let plane = |channel: usize| &samples[channel * places.len()..][cell.clone()];
                // The usual case: no sample is missing or has a weight.
                let (mut is_plain, share) = (meaning == (false, None), 1.0 / cell.len() as f64);
                for channel in 0..channels {
                    let sum: f64 = plane(channel).iter().sum();
                    values[(channel, index)] = T::nearest(sum * share);
                    is_plain &= !sum.is_nan();
                }
                if !is_plain {
                    mean(plane, meaning, &mut pixel);
                    (0..channels).for_each(|channel| values[(channel, index)] = pixel[channel]);
                }
            }
        }
        Ok(())
    }
}

/// Colours are weighted by their opacity, and a mean is missing if most of its samples are.
fn mean<'a, T: Sample>(
    plane: impl Fn(usize) -> &'a [f64],
    (has_alpha, no_data): (bool, Option<f64>),
    pixel: &mut [T],
) {
    let (channels, marker) = (pixel.len(), T::marker(no_data));
    let is_present = |value: f64| !value.is_nan() && Some(value) != no_data;
    let mut is_missing = false;
    for (channel, value) in pixel.iter_mut().enumerate() {
        let (mut sum, mut total, mut present) = (0.0, 0.0, 0);
        let samples = plane(channel).iter().zip(plane(channels - 1));
        for (sample, alpha) in samples.filter(|&(&sample, _)| is_present(sample)) {
            let weight = if has_alpha && channel + 1 < channels { alpha.max(0.0) } else { 1.0 };
            (sum, total, present) = (sum + weight * sample, total + weight, present + 1);
        }
        is_missing = 2 * present < plane(channel).len();
        let mean = T::nearest(if total > 0.0 { sum / total } else { 0.0 });
        *value = match marker {
            _ if is_missing => marker.unwrap_or(T::nearest(f64::NAN)),
            Some(marker) if mean == marker && !T::TRAITS.marks_whole_pixels => marker.beside(),
            _ => mean,
        };
    }
    if T::TRAITS.marks_whole_pixels && !is_missing && pixel.iter().all(|&value| Some(value) == marker) {
        pixel[0] = pixel[0].beside();
    }
}
