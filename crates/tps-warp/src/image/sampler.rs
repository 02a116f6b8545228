//! From a tile's source positions to its samples.

use std::ops::Range;

use ndarray::ArrayView3;
use nubspline::Sample;
use spline_core::Exec;

use super::footprint::Footprints;
use crate::error::Error;
use crate::geometry::{Point, Rect};

/// The most pixels that are prefiltered at once. A tile that draws on more is split.
const LARGEST_WINDOW: f64 = 1e6;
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
        // nubspline counts rows, then columns, from the first pixel's centre.
        let mut points = Vec::with_capacity(part[0].len() * part[1].len());
        let mut runs = Vec::new();
        for row in part[1].clone() {
            let (mut first, is_inside) = (row * width + part[0].start, |source| self.frame.contains(source));
            let mut rest = &sources[first..][..part[0].len()];
            let is_whole = rest.iter().fold(true, |all, &source| all & is_inside(source));
            while let Some(skipped) = rest.iter().position(|&source| is_inside(source)) {
                let inside = rest[skipped..].iter().take_while(|&&source| is_inside(source));
                let len = if is_whole { rest.len() } else { inside.count() };
                points.extend(rest[skipped..][..len].iter().map(|[x, y]| [y - 0.5, x - 0.5]));
                runs.push(first + skipped..first + skipped + len);
                (first, rest) = (first + skipped + len, &rest[skipped + len..]);
            }
        }
        if points.is_empty() {
            return Ok(());
        }
        let window = Rect::around_all(&points);
        let reach = self.footprints.map_or(0.0, |footprints| footprints.reach(window));
        let window = window.padded(reach);
        if window.sides()[0] * window.sides()[1] > LARGEST_WINDOW {
            let axis = usize::from(part[1].len() > part[0].len());
            let Range { start, end } = part[axis];
            return [start..start.midpoint(end), start.midpoint(end)..end].into_iter().try_for_each(|half| {
                let mut part = part.clone();
                part[axis] = half;
                self.fill(sources, width, part, cells)
            });
        }

        let (values, channels) = (self.sample(&points, window, reach > 0.0)?, self.image.dim().2);
        let (stride, mut rest) = (self.output_channels(), &values[..]);
        for run in runs {
            let (values, cells) = (rest, &mut cells[run.start * stride..run.end * stride]);
            rest = &rest[run.len() * channels..];
            match stride - channels {
                0 => cells.copy_from_slice(&values[..cells.len()]),
                _ if channels == 1 => add_alpha(values, 1, cells),
                _ if channels == 3 => add_alpha(values, 3, cells),
                _ => add_alpha(values, channels, cells),
            }
        }
        Ok(())
    }

    fn sample(&self, points: &[Point], window: Rect, has_large_cells: bool) -> Result<Vec<T>, Error> {
        let (footprints, channels) = (self.footprints.filter(|_| has_large_cells), self.image.dim().2);
        let snap = LONGEST_SNAP.min(SNAP_SHARE * self.tolerance);
        // Every kernel interpolates, so at the pixels' centres they are copied, free of rounding.
        if footprints.is_none()
            && points.as_flattened().iter().all(|place| (place - place.round()).abs() < snap)
        {
            let pixels = points.iter().map(|point| point.map(|place| place.round() as usize));
            return Ok(pixels
                .flat_map(|[y, x]| (0..channels).map(move |channel| self.image[(y, x, channel)]))
                .collect());
        }
        let spline =
            self.spline.fit_window(&self.image, &[0, 1].map(|axis| window.min[axis]..=window.max[axis]))?;
        let mut values = vec![T::zeroed(); points.len() * channels];
        match footprints {
            None => spline.eval_into_slice(points, &mut values, self.exec)?,
            Some(footprints) => {
                footprints.average(
                    &spline,
                    points,
                    (self.has_alpha, self.no_data),
                    &mut values,
                    self.exec,
                )?;
            }
        }
        Ok(values)
    }
}

/// Inlined, so that the usual numbers of channels are constants.
#[inline(always)]
fn add_alpha<T: Sample>(values: &[T], channels: usize, cells: &mut [T]) {
    let opaque = T::nearest(T::TRAITS.opaque);
    for (cell, pixel) in cells.chunks_exact_mut(channels + 1).zip(values.chunks_exact(channels)) {
        cell[..channels].copy_from_slice(pixel);
        cell[channels] = opaque;
    }
}
