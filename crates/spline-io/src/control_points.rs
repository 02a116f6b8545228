//! Reads control points: from QGIS, from a table, or from a GeoTIFF.

use std::io::Read;

use ndarray::{Array2, ArrayView2, s};

use crate::error::{Error, Result};
use crate::geo::crs::Crs;
use crate::geo::georeference::Georeference;
use crate::geo::system::System;
use crate::input::bounded::{self, Limits};
use crate::input::text::decode;
use crate::place::Place;
use crate::table::columns::Table;
use crate::table::read::TableOptions;
use crate::warning::Warning;
use crate::wording::counted;

#[doc(hidden)]
pub const COLUMNS: [&str; 4] = ["pixel", "line", "x", "y"];
const QGIS_COLUMNS: [[&str; 4]; 2] =
    [["pixelX", "pixelY", "mapX", "mapY"], ["sourceX", "sourceY", "mapX", "mapY"]];

/// Pixels of an image, each with its place on a map or in another image.
#[derive(Clone, Debug)]
pub struct ControlPoints {
    /// Pixel, line, x and y.
    numbers: Array2<f64>,
    places: Vec<Place>,
    origin: String,
    system: System,
}

impl ControlPoints {
    /// Reads a QGIS `.points` file, or a [`Table`] with the columns `pixel`, `line`, `x` and `y`, by name or else in
    /// order. Rows with 0 in a column `enable` are left out.
    ///
    /// ```
    /// use spline_io::{ControlPoints, ndarray::array};
    ///
    /// let file = "#CRS: EPSG:32633\nmapX,mapY,sourceX,sourceY,enable\n500,900,10,-20,1\n700,800,30,-40,0\n";
    /// let points = ControlPoints::read(file.as_bytes(), &mut Vec::new())?;
    /// assert_eq!(points.pixels(), array![[10.0, 20.0]]);
    /// assert_eq!(points.targets(), array![[500.0, 900.0]]);
    /// assert_eq!(points.crs(), Some("EPSG:32633".parse()?));
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Table::read`] and [`Table::select`], and [`Error::NotControlPoints`] if the columns are others.
    pub fn read(source: impl Read, warnings: &mut Vec<Warning>) -> Result<Self> {
        Self::read_with(source, &TableOptions::default(), warnings)
    }

    /// Reads control points, with `options` as in [`Table::read_with`].
    ///
    /// ```
    /// use spline_io::{ControlPoints, Decimal, TableOptions};
    ///
    /// let (file, options) = ("pixel;line;x;y\n10;20;8,125;47,250\n", TableOptions::default().decimal(Decimal::Comma));
    /// let points = ControlPoints::read_with(file.as_bytes(), &options, &mut Vec::new())?;
    /// assert_eq!(points.targets()[(0, 0)], 8.125);
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read).
    pub fn read_with(source: impl Read, options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Self> {
        Self::parse(&bounded::read(source, 0, Limits::DATA)?, options, warnings)
    }

    /// Those in a GeoTIFF's tags, or `None` if it has none. The corner of a grid does not count as one.
    ///
    /// ```
    /// use spline_io::{ControlPoints, Georeference};
    ///
    /// let grid = Georeference::new([0.0, 100.0], [1.0, -1.0])?; // Or `image.metadata.georeference`.
    /// assert!(ControlPoints::from_georeference(&grid).is_none());
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    pub fn from_georeference(geo: &Georeference) -> Option<Self> {
        let (points, offset) = (geo.tiepoints.as_chunks::<6>().0, geo.pixel_offset());
        if points.is_empty() || points.len() == 1 && !geo.pixel_scale.is_empty() {
            return None;
        }
        let rows: Vec<[f64; 4]> =
            points.iter().map(|&[pixel, line, _, x, y, _]| [pixel + offset, line + offset, x, y]).collect();
        Some(Self {
            numbers: rows.into(),
            places: (1..=points.len()).map(Place::ControlPoint).collect(),
            origin: "the GeoTIFF's tags".to_owned(),
            system: System::of(geo),
        })
    }

    /// From bytes that have passed the limits.
    #[doc(hidden)]
    pub fn parse(bytes: &[u8], options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Self> {
        let table = Table::parse(bytes, options, warnings)?;
        let named =
            |names: &[&str; 4]| names.iter().map(|name| table.named(name)).collect::<Option<Vec<_>>>();
        let of_qgis = QGIS_COLUMNS.iter().find_map(named);
        let columns = match of_qgis.clone().or_else(|| named(&COLUMNS)) {
            Some(columns) => columns,
            None => in_order(&table, warnings)?,
        };
        let switch = table.named("enable");
        let mut rows = table.complete_rows(&[&columns[..], switch.as_slice()].concat(), warnings)?;
        let mut origin = format!("columns {}", table.names_of(&columns).join(", "));
        if switch.is_some() {
            let enabled: Vec<usize> =
                (0..rows.indices.len()).filter(|&row| rows.numbers[(row, 4)] != 0.0).collect();
            if enabled.len() < rows.indices.len() {
                origin +=
                    &format!(", without {}", counted(rows.indices.len() - enabled.len(), "disabled row"));
            }
            rows = rows.select(&enabled);
        }
        if of_qgis.is_some() {
            // QGIS shows an image below the x axis.
            rows.numbers.column_mut(1).mapv_inplace(|y| 0.0 - y);
        }
        Ok(Self {
            places: rows.indices.iter().map(|&row| table.place_of(row)).collect(),
            numbers: rows.numbers.slice_move(s![.., ..4]),
            system: decode(bytes).map_or(System::Unstated, |text| stated_system(&text)),
            origin,
        })
    }

    /// A row for each point: its pixel to the right and its line downwards, from the image's top left corner.
    pub fn pixels(&self) -> ArrayView2<'_, f64> {
        self.numbers.slice(s![.., ..2])
    }

    /// A row for each point: its x and y.
    pub fn targets(&self) -> ArrayView2<'_, f64> {
        self.numbers.slice(s![.., 2..])
    }

    /// Where each point stands in its file.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The coordinate system of the targets, if the file states it by an EPSG code.
    pub fn crs(&self) -> Option<Crs> {
        self.system.crs()
    }

    #[doc(hidden)]
    pub fn system(&self) -> &System {
        &self.system
    }

    /// Where the numbers were taken from, in words.
    #[doc(hidden)]
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// Pixel, line, x and y.
    #[doc(hidden)]
    pub fn point(&self, index: usize) -> [f64; 4] {
        std::array::from_fn(|column| self.numbers[(index, column)])
    }
}

/// Four numeric columns, unless their names say that they are in another order.
fn in_order(table: &Table, warnings: &mut Vec<Warning>) -> Result<Vec<usize>> {
    let columns = table.data_columns(warnings);
    let names = table.names_of(&columns);
    let is_misplaced = |names: &[&str; 4]| {
        names
            .iter()
            .zip(&columns)
            .any(|(name, &column)| table.named(name).is_some_and(|named| named != column))
    };
    if columns.len() != 4 || is_misplaced(&COLUMNS) || QGIS_COLUMNS.iter().any(is_misplaced) {
        return Err(Error::NotControlPoints { names });
    }
    if table.has_header() {
        warnings.push(Warning::ColumnsInOrder { names });
    }
    Ok(columns)
}

/// From a line `#CRS: …`, which holds a code or well-known text. A spreadsheet may have quoted or split it.
fn stated_system(text: &str) -> System {
    let mut lines = text.lines().map(|line| line.trim_start_matches(['"', ' ', '\t']));
    let Some(line) = lines.find_map(|line| line.strip_prefix("#CRS:")) else { return System::Unstated };
    if let system @ (System::Code(_) | System::Keys(_)) =
        System::from_text(line.trim_end_matches([',', ';', '\t']))
    {
        return system;
    }
    let line = line.replace(['"', ' '], "").replace([';', '\t'], ",").to_ascii_uppercase();
    let line = line.trim_end_matches(',');
    // The system's own identifier is its last item; those of its parts lie in deeper brackets.
    let own_code = ["ID[EPSG,", "AUTHORITY[EPSG,"].iter().find_map(|opening| {
        let (before, code) = line.rsplit_once(opening)?;
        let is_own = before.matches('[').count() == before.matches(']').count() + 1;
        is_own.then(|| format!("EPSG:{}", code.split([',', ']']).next().unwrap_or_default()))
    });
    match own_code.as_deref().unwrap_or(line).parse() {
        Ok(crs) => System::Code(crs),
        Err(_) if line.is_empty() => System::Unstated,
        Err(_) => System::Described,
    }
}
