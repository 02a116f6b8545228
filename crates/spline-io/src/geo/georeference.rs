//! A GeoTIFF's place on the map.

use std::io::{self, Write};

#[cfg(feature = "crs")]
use super::crs::Crs;
use crate::error::{Error, Result};

pub(crate) const MODEL_TYPE_KEY: u16 = 1024;
pub(crate) const PROJECTED: u16 = 1;
pub(crate) const GEOGRAPHIC: u16 = 2;
pub(super) const RASTER_TYPE_KEY: u16 = 1025;
pub(super) const PIXEL_IS_AREA: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;
pub(crate) const GEOGRAPHIC_CODE_KEY: u16 = 2048;
pub(crate) const PROJECTED_CODE_KEY: u16 = 3072;

/// Where a raster lies on the map, and in which coordinate system. The default has neither.
///
/// It holds a GeoTIFF's tags as they stand, so control points and systems without a code pass from one file to the
/// next.
///
/// ```
/// use spline_io::Georeference;
///
/// // North up, with cells of 10 m.
/// let place = Georeference::new([500_000.0, 4_100_000.0], [10.0, -10.0])?.with_crs(&"EPSG:32616".parse()?);
/// assert_eq!(place.geotransform(), Some([500_000.0, 10.0, 0.0, 4_100_000.0, 0.0, -10.0]));
/// assert_eq!(place.crs().and_then(|crs| crs.epsg()), Some(32616));
/// # Ok::<(), spline_io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Georeference {
    pub(crate) pixel_scale: Vec<f64>,
    /// Column, row, 0, x, y and z of each. Without a pixel scale they are control points.
    pub(crate) tiepoints: Vec<f64>,
    /// A 4 × 4 matrix, row by row.
    pub(crate) transformation: Vec<f64>,
    /// A header, then the key, its location, its count and its value for each.
    pub(crate) keys: Vec<u16>,
    pub(crate) key_doubles: Vec<f64>,
    pub(crate) key_text: String,
}

impl Georeference {
    /// A raster whose first cell has its outer corner at `corner`. `cell` is the step in x from column to column,
    /// and in y from row to row, which is negative if north is up.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidPlacement`] if a number is not finite, or a step is zero.
    pub fn new(corner: [f64; 2], cell: [f64; 2]) -> Result<Self> {
        if !corner.iter().chain(&cell).all(|number| number.is_finite()) || cell.contains(&0.0) {
            return Err(Error::InvalidPlacement { corner, cell });
        }
        Ok(Self::from_geotransform([corner[0], cell[0], 0.0, corner[1], 0.0, cell[1]]))
    }

    /// The inverse of [`geotransform`](Self::geotransform).
    #[doc(hidden)]
    pub fn from_geotransform([x, a, b, y, d, e]: [f64; 6]) -> Self {
        let mut place = Self::default();
        if a > 0.0 && e < 0.0 && b == 0.0 && d == 0.0 {
            (place.pixel_scale, place.tiepoints) = (vec![a, -e, 0.0], vec![0.0, 0.0, 0.0, x, y, 0.0]);
        } else {
            // GDAL takes a negative pixel scale for a mistake.
            place.transformation = [[a, b, 0.0, x], [d, e, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]].concat();
        }
        place
    }

    /// The same coordinates, stated to be in `crs`.
    #[cfg(feature = "crs")]
    #[must_use]
    pub fn with_crs(self, crs: &Crs) -> Self {
        // Readers need the code under a different key for degrees than for a projection.
        let (model, code_key) = match crs.is_geographic {
            Some(true) => (GEOGRAPHIC, GEOGRAPHIC_CODE_KEY),
            _ => (PROJECTED, PROJECTED_CODE_KEY),
        };
        let raster = if self.pixel_offset() == 0.0 { PIXEL_IS_AREA } else { PIXEL_IS_POINT };
        let keys = [
            [1, 1, 0, 3],
            [MODEL_TYPE_KEY, 0, 1, model],
            [RASTER_TYPE_KEY, 0, 1, raster],
            [code_key, 0, 1, crs.code],
        ];
        Self { keys: keys.concat(), key_doubles: Vec::new(), key_text: String::new(), ..self }
    }

    /// The coordinate system, if it is stated by an EPSG code.
    #[cfg(feature = "crs")]
    pub fn crs(&self) -> Option<Crs> {
        let code = match self.key(MODEL_TYPE_KEY)? {
            PROJECTED => self.key(PROJECTED_CODE_KEY)?,
            GEOGRAPHIC => self.key(GEOGRAPHIC_CODE_KEY)?,
            _ => return None,
        };
        format!("EPSG:{code}").parse().ok()
    }

    /// GDAL's six numbers `g`: the point at `(column, row)` from the outer corner of the first cell has
    /// x = `g[0] + column * g[1] + row * g[2]` and y = `g[3] + column * g[4] + row * g[5]`. It is `None` for a raster
    /// that has no place, or only control points.
    pub fn geotransform(&self) -> Option<[f64; 6]> {
        let rows = match (&self.pixel_scale[..], &self.tiepoints[..], &self.transformation[..]) {
            (&[across, up, ..], &[column, row, _, x, y, _], _) if across != 0.0 && up != 0.0 => {
                // As in GDAL, the sign of the scale in y is ignored.
                [[x - column * across, across, 0.0], [y + row * up.abs(), 0.0, -up.abs()]]
            }
            (.., &[a, b, _, x, d, e, _, y, ..]) => [[x, a, b], [y, d, e]],
            _ => return None,
        };
        let [[x, a, b], [y, d, e]] = rows;
        let offset = self.pixel_offset();
        Some([x - offset * (a + b), a, b, y - offset * (d + e), d, e])
    }

    /// Whether it has neither a grid's place nor control points.
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.tiepoints.is_empty() && self.transformation.is_empty()
    }

    /// Whether it states a coordinate system, with a code or without.
    #[doc(hidden)]
    pub fn has_system(&self) -> bool {
        self.key(MODEL_TYPE_KEY).is_some()
    }

    /// The value of a key that is one short.
    pub(super) fn key(&self, id: u16) -> Option<u16> {
        self.keys.as_chunks::<4>().0.iter().skip(1).find(|key| key[..3] == [id, 0, 1]).map(|key| key[3])
    }

    /// What to add to the tags' columns and rows so that they count from the image's corner, as GDAL's do.
    pub(crate) fn pixel_offset(&self) -> f64 {
        if self.key(RASTER_TYPE_KEY) == Some(PIXEL_IS_POINT) { 0.5 } else { 0.0 }
    }

    /// This place, whose tags count from the image's corner, in the coordinate system of `other`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_system_of(self, other: &Self) -> Self {
        let mut keys = other.keys.clone();
        for key in keys.as_chunks_mut::<4>().0.iter_mut().skip(1).filter(|key| key[0] == RASTER_TYPE_KEY) {
            *key = [RASTER_TYPE_KEY, 0, 1, PIXEL_IS_AREA];
        }
        Self { keys, key_doubles: other.key_doubles.clone(), key_text: other.key_text.clone(), ..self }
    }

    /// Keeps the place when the image gets these times as many columns and rows.
    #[doc(hidden)]
    pub fn resize(&mut self, factors: [f64; 2]) {
        let offset = self.pixel_offset();
        for (axis, factor) in factors.into_iter().enumerate() {
            self.pixel_scale.iter_mut().skip(axis).take(1).for_each(|side| *side /= factor);
            for point in self.tiepoints.as_chunks_mut::<6>().0 {
                point[axis] = (point[axis] + offset) * factor - offset;
            }
            for row in self.transformation.as_chunks_mut::<4>().0 {
                row[3] += row[axis] * offset * (1.0 / factor - 1.0);
                row[axis] /= factor;
            }
        }
    }
}

/// From the centre of the first cell, and the steps to the next column and row.
#[doc(hidden)]
pub fn write_world_file([x, y]: [f64; 2], [across, down]: [f64; 2], sink: &mut dyn Write) -> io::Result<()> {
    writeln!(sink, "{across}\n0\n0\n{down}\n{x}\n{y}")
}
