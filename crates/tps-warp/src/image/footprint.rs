//! The mean over the pixels that a large cell covers.

use std::ops::Range;

use nubspline::{Sample, Spline};
use spline_core::Exec;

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
const SAMPLES_AT_ONCE: usize = 4096;

/// The parallelogram of pixels under each cell of a grid.
#[derive(Clone, Copy)]
pub struct Footprints<'a> {
    pub mesh: &'a Mesh,
    pub cell: [f64; 2],
}

/// Where a cell is sampled. The samples are symmetric about its source, so the mean moves nothing.
#[derive(Clone, Copy)]
struct Footprint {
    /// From one sample to the next along each side, in rows and columns.
    steps: [Point; 2],
    counts: [usize; 2],
}

impl Footprint {
    fn offsets(self) -> impl Iterator<Item = Point> {
        pairs(&self.counts.map(|count| 0..count)).map(move |index| {
            let [along, across] =
                [0, 1].map(|side| index[side] as f64 - 0.5 * (self.counts[side] - 1) as f64);
            plus_times(self.steps[0].map(|step| along * step), across, self.steps[1])
        })
    }

    fn reach(self) -> f64 {
        (0..2).map(|side| 0.5 * (self.counts[side] - 1) as f64 * length(self.steps[side])).sum()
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
        Footprint { steps: sides.map(|side| side.0), counts: sides.map(|side| side.1) }
    }

    /// How far a sample lies from any source in `window`, at most. It is zero if no cell there is large.
    pub fn reach(&self, window: Rect) -> f64 {
        let (first, last) = (self.square_at(window.min), self.square_at(window.max));
        let squares = pairs(&[0, 1].map(|axis| first[axis]..last[axis] + 1));
        squares.map(|square| self.in_square(square).reach()).fold(0.0, f64::max)
    }

    /// Fills `values` with the channels of each of `points`.
    pub fn average<T: Sample>(
        &self,
        spline: &Spline,
        points: &[Point],
        meaning: (bool, Option<f64>),
        values: &mut [T],
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        let channels = spline.channels();
        let (mut square, mut offsets) = (None, Vec::new());
        let (mut places, mut cells, mut samples) = (Vec::new(), Vec::<Range<usize>>::new(), Vec::new());
        let mut pixels = values.chunks_exact_mut(channels);
        for (index, &point) in points.iter().enumerate() {
            let own = self.square_at(point);
            if square.replace(own) != Some(own) {
                offsets.clear();
                self.in_square(own).offsets().for_each(|offset| offsets.push(offset));
            }
            cells.push(places.len() * channels..(places.len() + offsets.len()) * channels);
            places.extend(offsets.iter().map(|&offset| plus_times(point, 1.0, offset)));
            if places.len() >= SAMPLES_AT_ONCE || index + 1 == points.len() {
                samples.resize(places.len() * channels, 0.0);
                spline.eval_into_slice(&places, &mut samples, exec)?;
                for (cell, pixel) in cells.drain(..).zip(&mut pixels) {
                    let is_done = meaning == (false, None)
                        && match channels {
                            1 => plain_mean::<T, 1>(&samples[cell.clone()], pixel),
                            3 => plain_mean::<T, 3>(&samples[cell.clone()], pixel),
                            _ => false,
                        };
                    if !is_done {
                        mean(&samples[cell], meaning, pixel);
                    }
                }
                places.clear();
            }
        }
        Ok(())
    }
}

/// The usual case of [`mean`], unless a sample is missing.
fn plain_mean<T: Sample, const CHANNELS: usize>(samples: &[f64], pixel: &mut [T]) -> bool {
    let (samples, mut sums) = (samples.as_chunks::<CHANNELS>().0, [0.0; CHANNELS]);
    samples.iter().for_each(|sample| sums.iter_mut().zip(sample).for_each(|(sum, value)| *sum += value));
    pixel.iter_mut().zip(sums).for_each(|(value, sum)| *value = T::nearest(sum / samples.len() as f64));
    !sums.iter().any(|sum| sum.is_nan())
}

/// Colours are weighted by their opacity, and a mean is missing if most of its samples are.
fn mean<T: Sample>(samples: &[f64], (has_alpha, no_data): (bool, Option<f64>), pixel: &mut [T]) {
    let (channels, marker) = (pixel.len(), T::marker(no_data));
    let is_present = |value: f64| !value.is_nan() && Some(value) != no_data;
    let mut is_missing = false;
    for (channel, value) in pixel.iter_mut().enumerate() {
        let (mut sum, mut total, mut present) = (0.0, 0.0, 0);
        for sample in samples.chunks_exact(channels).filter(|sample| is_present(sample[channel])) {
            let weight =
                if has_alpha && channel + 1 < channels { sample[channels - 1].max(0.0) } else { 1.0 };
            (sum, total, present) = (sum + weight * sample[channel], total + weight, present + 1);
        }
        is_missing = 2 * present * channels < samples.len();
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
