//! From a tile's source positions to its samples.

use std::ops::Range;

use ndarray::ArrayView3;
use nubspline::Sample;
use spline_core::Exec;
use spline_core::count::shaped;

use super::footprint::Footprints;
use crate::error::Error;
use crate::geometry::{Point, Rect};

/// The most pixels that are prefiltered at once, unless the cells are very large. A tile that draws on more is split.
const LARGEST_WINDOW: f64 = 2e5;
/// So many are sampled together, and stay in the cache until they are stored.
const RUNS_AT_ONCE: usize = 16;
/// The share of the tolerance by which a source may move onto a pixel's centre, and the most pixels.
const SNAP_SHARE: f64 = 0.05;
const LONGEST_SNAP: f64 = 1e-5;

pub struct Sampler<'a, T> {
    pub image: ArrayView3<'a, T>,
    /// The image's outer edges.
    pub frame: Rect,
    pub spline: nubspline::SplineBuilder<'a>,
    /// Unless large cells are sampled at a point too.
    pub footprints: Option<Footprints<'a>>,
    /// Of the sources, in pixels.
    pub tolerance: f64,
    pub has_alpha: bool,
    pub adds_alpha: bool,
    pub no_data: Option<f64>,
    pub exec: Exec<'a>,
}

impl<T: Sample> Sampler<'_, T> {
    fn output_channels(&self) -> usize {
        self.image.dim().2 + usize::from(self.adds_alpha)
    }

    /// The cells' channels, row by row.
    pub fn tile(&self, sources: &[Point], size: [usize; 2]) -> Result<Vec<T>, Error> {
        let outside = T::marker(self.no_data).unwrap_or(if T::TRAITS.is_integer {
            T::zeroed()
        } else {
            T::nearest(f64::NAN)
        });
        let mut blank = vec![outside; self.output_channels()];
        if let Some(alpha) = blank.last_mut().filter(|_| self.has_alpha || self.adds_alpha) {
            *alpha = T::zeroed();
        }
        let mut cells = blank.repeat(sources.len());
        self.fill(sources, size[0], size.map(|side| 0..side), &mut cells)?;
        Ok(cells)
    }

    /// `part` has the columns and rows to fill, of a tile that is `width` wide.
    fn fill(
        &self,
        sources: &[Point],
        width: usize,
        part: [Range<usize>; 2],
        cells: &mut [T],
    ) -> Result<(), Error> {
        let (mut runs, mut corners) = (Vec::new(), Vec::new());
        for row in part[1].clone() {
            let (mut first, is_inside) = (row * width + part[0].start, |source| self.frame.contains(source));
            let mut rest = &sources[first..][..part[0].len()];
            let is_whole = rest.iter().fold(true, |all, &source| all & is_inside(source));
            while let Some(skipped) = rest.iter().position(|&source| is_inside(source)) {
                let inside = rest[skipped..].iter().take_while(|&&source| is_inside(source));
                let len = if is_whole { rest.len() } else { inside.count() };
                let Rect { min, max } = Rect::around_all(&rest[skipped..][..len]);
                corners.extend([as_index(min), as_index(max)]);
                runs.push(first + skipped..first + skipped + len);
                (first, rest) = (first + skipped + len, &rest[skipped + len..]);
            }
        }
        if runs.is_empty() {
            return Ok(());
        }
        let window = Rect::around(corners);
        let reach = self.footprints.map_or(0.0, |footprints| footprints.reach(window));
        let window = window.padded(reach);
        if window.sides()[0] * window.sides()[1] > LARGEST_WINDOW.max(16.0 * reach * reach) {
            let axis = usize::from(part[1].len() > part[0].len());
            let Range { start, end } = part[axis];
            return [start..start.midpoint(end), start.midpoint(end)..end].into_iter().try_for_each(|half| {
                let mut part = part.clone();
                part[axis] = half;
                self.fill(sources, width, part, cells)
            });
        }
        self.sample(sources, &runs, window, self.footprints.filter(|_| reach > 0.0), cells)
    }

    /// Fills the `runs` of cells, whose samples lie in `window`.
    fn sample(
        &self,
        sources: &[Point],
        runs: &[Range<usize>],
        window: Rect,
        footprints: Option<Footprints<'_>>,
        cells: &mut [T],
    ) -> Result<(), Error> {
        let (channels, stride) = (self.image.dim().2, self.output_channels());
        let snap = LONGEST_SNAP.min(SNAP_SHARE * self.tolerance);
        let is_centre = |&source: &Point| as_index(source).iter().all(|at| (at - at.round()).abs() < snap);
        // Every kernel interpolates, so at the pixels' centres they are copied, free of rounding.
        let copies =
            footprints.is_none() && runs.iter().all(|run| sources[run.clone()].iter().all(is_centre));
        let ranges = [0, 1].map(|axis| window.min[axis]..=window.max[axis]);
        let spline = (!copies).then(|| self.spline.fit_window(&self.image, &ranges)).transpose()?;

        let (mut points, mut planes) = (Vec::new(), Vec::new());
        for runs in runs.chunks(RUNS_AT_ONCE) {
            points.clear();
            runs.iter().for_each(|run| points.extend(sources[run.clone()].iter().copied().map(as_index)));
            planes.resize(stride * points.len(), T::zeroed());
            let (values, alpha) = planes.split_at_mut(channels * points.len());
            alpha.fill(T::nearest(T::TRAITS.opaque));
            let mut values = shaped(values, [channels, points.len()])?;
            match (&spline, footprints) {
                (Some(spline), None) => spline.eval_into(&points, values.reversed_axes(), self.exec)?,
                (Some(spline), Some(footprints)) => {
                    footprints.average(spline, &points, (self.has_alpha, self.no_data), values, self.exec)?;
                }
                (None, _) => {
                    for ((channel, index), value) in values.indexed_iter_mut() {
                        let [y, x] = points[index].map(|place| place.round() as usize);
                        *value = self.image[(y, x, channel)];
                    }
                }
            }
            let mut rest = &planes[..];
            for run in runs {
                interleave(rest, points.len(), stride, &mut cells[run.start * stride..run.end * stride]);
                rest = &rest[run.len()..];
            }
        }
        Ok(())
    }
}

/// nubspline counts rows, then columns, from the first pixel's centre.
#[inline]
fn as_index([x, y]: Point) -> Point {
    [y - 0.5, x - 0.5]
}

/// Fills the `channels` of `cells` from planes that lie `apart`.
fn interleave<T: Copy>(planes: &[T], apart: usize, channels: usize, cells: &mut [T]) {
    let plane = |channel: usize| planes[channel * apart..].iter().copied();
    match channels {
        1 => cells.iter_mut().zip(plane(0)).for_each(|(cell, value)| *cell = value),
        4 => {
            let pairs = plane(0).zip(plane(1)).zip(plane(2).zip(plane(3)));
            for (cell, ((a, b), (c, d))) in cells.as_chunks_mut().0.iter_mut().zip(pairs) {
                *cell = [a, b, c, d];
            }
        }
        _ => (0..channels).for_each(|channel| {
            cells
                .chunks_exact_mut(channels)
                .zip(plane(channel))
                .for_each(|(cell, value)| cell[channel] = value);
        }),
    }
}
