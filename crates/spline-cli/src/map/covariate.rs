//! A raster that gives a covariate at any place on the map.

use std::path::Path;

use anyhow::{Context, Result, bail};
use spline_io::internal::with_samples;
use spline_io::{Georeference, Image, Samples};
use tps_fastgrid::Grid;

use super::axes::{box_of, wrapped};
use crate::console::Console;
use crate::image_input;
use crate::input::Stream;

/// In cells. A place that is a cell's centre but for rounding gets that cell's value.
const SNAP: f64 = 1e-6;

pub struct Covariate {
    /// The file's name.
    pub source: String,
    image: Image,
    /// GDAL's geotransform.
    place: [f64; 6],
}

impl Covariate {
    pub fn read(path: &Path, console: &Console) -> Result<Self> {
        let stream = Stream::open(path)?;
        let source = stream.name.clone();
        let mut image =
            image_input::read(stream, true, console)?.into_image().with_context(|| source.clone())?;
        let has_area =
            |g: &[f64; 6]| g.iter().all(|n| n.is_finite()) && (g[1] * g[5] - g[2] * g[4]).is_normal();
        let Some(place) = image.metadata.georeference.geotransform().filter(has_area) else {
            bail!(
                "{source} has no place on the map; give a GeoTIFF with a corner and a cell size, as gdalwarp writes, or an image with a world file"
            );
        };
        if image.shape()[2] > 1 + usize::from(image.metadata.has_alpha) {
            console.warn(format!("{source}: only the first band is used"));
        }
        if matches!(image.samples, Samples::F32(_)) {
            image.metadata.no_data = image.metadata.no_data.map(|mark| f64::from(mark as f32));
        }
        Ok(Self { source, image, place })
    }

    pub fn georeference(&self) -> &Georeference {
        &self.image.metadata.georeference
    }

    /// `[x_min, y_min, x_max, y_max]`.
    pub fn bounds(&self) -> [f64; 4] {
        let ([rows, columns, _], g) = (self.image.shape().map(|side| side as f64), self.place);
        let corners = [[0.0, 0.0], [columns, 0.0], [0.0, rows], [columns, rows]];
        box_of(
            &corners
                .map(|[column, row]| [g[0] + column * g[1] + row * g[2], g[3] + column * g[4] + row * g[5]]),
        )
    }

    /// Its cells with north up, unless it is rotated.
    pub fn grid(&self) -> Option<Grid> {
        let ([left, _, _, top], [rows, columns, _], g) = (self.bounds(), self.image.shape(), self.place);
        Grid::new([left, top], [g[1].abs(), -g[5].abs()], columns, rows)
            .ok()
            .filter(|_| g[2] == 0.0 && g[4] == 0.0)
    }

    /// Bilinear among the cells that have a value. It is NaN outside the raster, and in a cell without a value.
    pub fn at(&self, [x, y]: [f64; 2], is_longitude: bool) -> f64 {
        let ([rows, columns, _], g) = (self.image.shape(), self.place);
        let span = columns as f64 * g[1];
        let x = if is_longitude { wrapped(x, g[0] + 0.5 * span - 180.0) } else { x };
        let (dx, dy, area) = (x - g[0], y - g[3], g[1] * g[5] - g[2] * g[4]);
        let [column, row] = [(dx * g[5] - dy * g[2]) / area, (dy * g[1] - dx * g[4]) / area];
        let goes_round = is_longitude && (span.abs() - 360.0).abs() < 0.01 * g[1].abs();
        let (Some(across), Some(down)) =
            (neighbours(column, columns, goes_round), neighbours(row, rows, false))
        else {
            return f64::NAN;
        };
        let (mut sum, mut weights) = (0.0, 0.0);
        for (index, ((row, a), (column, b))) in (0..4).map(|i| (down[i / 2], across[i % 2])).enumerate() {
            match self.cell(row, column) {
                Some(value) => (sum, weights) = (sum + a * b * value, weights + a * b),
                None if index == 0 => return f64::NAN,
                None => {}
            }
        }
        let quantity = self.image.metadata.quantities.first();
        quantity.map_or(sum / weights, |quantity| sum / weights * quantity.scale + quantity.offset)
    }

    fn cell(&self, row: usize, column: usize) -> Option<f64> {
        fn wide(sample: impl Into<f64>) -> f64 {
            sample.into()
        }
        let band = |band: usize| with_samples!(&self.image.samples, |array| wide(array[(row, column, band)]));
        let (value, metadata) = (band(0), &self.image.metadata);
        let is_clear = metadata.has_alpha && band(self.image.shape()[2] - 1) == 0.0;
        (value.is_finite() && Some(value) != metadata.no_data && !is_clear).then_some(value)
    }
}

/// The cell that holds `position` and the next nearest, with their weights. Past the last centre they are the same.
fn neighbours(position: f64, count: usize, goes_round: bool) -> Option<[(usize, f64); 2]> {
    if !goes_round && !(-SNAP..=count as f64 + SNAP).contains(&position) {
        return None;
    }
    let own = (position as usize).min(count - 1);
    let offset = position - own as f64 - 0.5;
    let other = match (offset < 0.0, goes_round) {
        (true, true) => (own + count - 1) % count,
        (false, true) => (own + 1) % count,
        (true, false) => own.saturating_sub(1),
        (false, false) => (own + 1).min(count - 1),
    };
    let weight = if offset.abs() < SNAP { 0.0 } else { offset.abs() };
    Some([(own, 1.0 - weight), (other, weight)])
}
