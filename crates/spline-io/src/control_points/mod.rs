//! Reads control points: from a program that places them, from a table, or from a GeoTIFF.

pub mod layout;
mod longitudes;

use std::io::Read;

use ndarray::{ArrayView2, aview2, s};

use self::layout::{Layout, Reading};
use crate::error::Result;
use crate::geo::crs::Crs;
use crate::geo::georeference::Georeference;
use crate::geo::system::System;
use crate::input::bounded::{self, Limits};
use crate::input::text::decode;
use crate::place::Place;
use crate::table::columns::Table;
use crate::table::options::TableOptions;
use crate::warning::Warning;

/// Longitudes are carried across the seam if that leaves this share of the distortion. Coordinates that only might be
/// degrees need better grounds.
const DISTORTION_LEFT: [f64; 2] = [0.5, 0.1];

/// Pixels of an image, each with its place on a map or in another image.
#[derive(Clone, Debug)]
pub struct ControlPoints {
    /// Pixel, line, x and y.
    numbers: Vec<[f64; 4]>,
    layout: Layout,
    /// As the file has them.
    sources: Vec<[f64; 2]>,
    places: Vec<Place>,
    origin: String,
    system: System,
}

impl ControlPoints {
    /// Reads the points of QGIS, ArcGIS, BigWarp or MapWarper, or a [`Table`] with the columns `pixel`, `line`, `x`
    /// and `y`, by name or else in order. Rows with 0 or `false` in a column `enable` are left out. If the raster may
    /// have a place on the map already, call [`place_on`](Self::place_on) next.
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
    /// As for [`Table::read`] and [`Table::select`], and [`NotControlPoints`](crate::Error::NotControlPoints) if the columns are others.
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
            numbers: rows,
            layout: Layout::Pixels,
            sources: Vec::new(),
            places: (1..=points.len()).map(Place::ControlPoint).collect(),
            origin: "the raster's georeferencing".to_owned(),
            system: System::of(geo),
        })
    }

    /// From bytes that have passed the limits.
    #[doc(hidden)]
    pub fn parse(bytes: &[u8], options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Self> {
        let (table, text) = (
            Table::parse(bytes, &options.clone().keep_text(true), warnings)?,
            decode(bytes).unwrap_or_default(),
        );
        let reading = Reading::new(&table, text.contains('\t'), warnings)?;
        let (layout, rows) = (reading.layout, &reading.rows);
        let sources: Vec<[f64; 2]> = rows.numbers.outer_iter().map(|row| [row[0], row[1]]).collect();
        let point = |(row, &source): (usize, &[f64; 2])| {
            let ([pixel, line], target) =
                (layout.pixel(source), [rows.numbers[(row, 2)], rows.numbers[(row, 3)]]);
            let [x, y] = if layout == Layout::BigWarp { layout.pixel(target) } else { target };
            [pixel, line, x, y]
        };
        Ok(Self {
            numbers: sources.iter().enumerate().map(point).collect(),
            places: rows.indices.iter().map(|&row| table.place_of(row)).collect(),
            system: match stated_system(&text) {
                System::Unstated if layout == Layout::MapWarper => System::from_text("EPSG:4326"),
                stated => stated,
            },
            origin: reading.origin(&table),
            layout,
            sources,
        })
    }

    /// Tells the points which raster they were placed on: its `place` on the map, and its columns and rows. On a raster
    /// that has a place, QGIS and ArcGIS write source coordinates on that map. They become pixels here, unless most
    /// points lie on the raster only as they are.
    ///
    /// ```
    /// use spline_io::{ControlPoints, Georeference, ndarray::array};
    ///
    /// let file = "mapX,mapY,sourceX,sourceY,enable\n5030,8950,5020,8970,1\n";
    /// let mut points = ControlPoints::read(file.as_bytes(), &mut Vec::new())?;
    /// points.place_on(&Georeference::new([5000.0, 9000.0], [10.0, -10.0])?, [300, 200]);
    /// assert_eq!(points.pixels(), array![[2.0, 3.0]]);
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    pub fn place_on(&mut self, place: &Georeference, size: [usize; 2]) {
        let fits = |pixels: &[[f64; 2]]| {
            let inside = pixels
                .iter()
                .filter(|pixel| (0..2).all(|axis| (0.0..=size[axis] as f64).contains(&pixel[axis])));
            2 * inside.count() > pixels.len()
        };
        let counted_as =
            |layout: Layout| self.sources.iter().map(|&source| layout.pixel(source)).collect::<Vec<_>>();
        let on_own_map = place.geotransform().map(|[left, a, b, top, d, e]| {
            let pixel = |&[x, y]: &[f64; 2]| {
                [e * (x - left) - b * (y - top), a * (y - top) - d * (x - left)]
                    .map(|area| area / (a * e - b * d) + 0.0)
            };
            self.sources.iter().map(pixel).collect::<Vec<_>>()
        });
        let (pixels, words) = match (self.layout, on_own_map.filter(|pixels| fits(pixels))) {
            (Layout::Bare, _) if fits(&self.sources) => return,
            (Layout::Bare | Layout::Qgis | Layout::ArcGis, Some(pixels)) => {
                (pixels, ", on the raster's own map")
            }
            (Layout::Bare, None) if fits(&counted_as(Layout::ArcGis)) => {
                (counted_as(Layout::ArcGis), ", as ArcGIS links")
            }
            _ => return,
        };
        self.numbers.iter_mut().zip(pixels).for_each(|(point, pixel)| point[..2].copy_from_slice(&pixel));
        self.origin.push_str(words);
    }

    /// Whether [`place_on`](Self::place_on) could change them.
    #[doc(hidden)]
    pub fn depend_on_raster(&self) -> bool {
        matches!(self.layout, Layout::Bare | Layout::Qgis | Layout::ArcGis)
    }

    /// Whether the targets are pixels of another image.
    #[doc(hidden)]
    pub fn join_images(&self) -> bool {
        self.layout == Layout::BigWarp
    }

    /// Makes longitudes run on across 180°, or across 0° if they count to 360°, and says whether they had to.
    /// `is_geographic` is `None` if the targets' system is unknown.
    ///
    /// ```
    /// use spline_io::{ControlPoints, ndarray::array};
    ///
    /// let mut points = ControlPoints::read("0,0,179,1\n200,0,-179,1\n0,100,179,0\n".as_bytes(), &mut Vec::new())?;
    /// assert!(points.unwrap_longitudes(Some(true)));
    /// assert_eq!(points.targets().column(0), array![179.0, 181.0, 179.0]);
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    pub fn unwrap_longitudes(&mut self, is_geographic: Option<bool>) -> bool {
        let share = DISTORTION_LEFT[usize::from(is_geographic.is_none())];
        let Some(seam) =
            (is_geographic != Some(false)).then(|| longitudes::seam(&self.numbers, share)).flatten()
        else {
            return false;
        };
        for [_, _, longitude, _] in &mut self.numbers {
            match (*longitude < seam, seam > 180.0) {
                (true, false) => *longitude += 360.0,
                (false, true) => *longitude -= 360.0,
                _ => {}
            }
        }
        true
    }

    /// A row for each point: its pixel to the right and its line downwards, from the image's top left corner.
    pub fn pixels(&self) -> ArrayView2<'_, f64> {
        aview2(&self.numbers).slice_move(s![.., ..2])
    }

    /// A row for each point: its x and y.
    pub fn targets(&self) -> ArrayView2<'_, f64> {
        aview2(&self.numbers).slice_move(s![.., 2..])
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
        self.numbers[index]
    }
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
