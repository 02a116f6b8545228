//! Reads the points of GeoJSON, with their properties as further columns.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::cells::Cells;
use super::columns::{Geometry, Table};
use super::options::TableOptions;
use crate::error::{Error, Result};
use crate::geo::system::System;
use crate::input::text::decode;
use crate::place::Place;
use crate::warning::Warning;
use crate::wording::quoted;

const DEEPEST: usize = 64;
/// The columns of x, y, z and the feature's own id come before the properties.
const FIXED: [&str; 4] = ["x", "y", "z", "id"];
/// GDAL rounds coordinates to seven decimals for RFC 7946, but not the properties.
const COPIED_WITHIN: f64 = 1e-7;
/// Precedes each text of a sequence, as RFC 8142 has it.
const RECORD_SEPARATOR: u8 = 0x1e;

/// A collection, a feature or a geometry. Its parts stay text until their turn, so that no tree of all is built.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(borrow, alias = "geometries")]
    features: Option<Vec<&'a RawValue>>,
    geometry: Option<&'a RawValue>,
    coordinates: Option<&'a RawValue>,
    properties: Option<&'a RawValue>,
    id: Option<&'a RawValue>,
    crs: Option<&'a RawValue>,
}

pub fn read(bytes: &[u8], options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Table> {
    let text = decode(bytes)?;
    let text = strict(&text)?;
    let mut points = Points {
        cells: Cells::new(bytes.len()),
        features: vec![0],
        feature: 0,
        columns: HashMap::new(),
        has_fixed: [true, true, false, false],
        system: None,
    };
    for object in serde_json::Deserializer::from_slice(&text).into_iter() {
        let object = object
            .map_err(|cause| Error::damaged(format!("the GeoJSON is damaged or cut short: {cause}")))?;
        points.add(object)?;
    }
    points.into_table(options, warnings)
}

/// With null for the NaN and Infinity that Python and GDAL write, and without record separators. It checks the depth.
fn strict(text: &str) -> Result<Cow<'_, [u8]>> {
    let (bytes, mut mended, mut copied) = (text.as_bytes(), Vec::new(), 0);
    let (mut index, mut depth, mut is_in_string) = (0, 0_usize, false);
    while let Some(&byte) = bytes.get(index) {
        match (byte, is_in_string) {
            (b'"', _) => is_in_string = !is_in_string,
            (b'\\', true) => index += 1,
            (b'[' | b'{', false) if depth == DEEPEST => {
                return Err(Error::too_large(format!(
                    "it is past the limit of {DEEPEST} levels of nesting; check it"
                )));
            }
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            (b'N' | b'I' | RECORD_SEPARATOR, false) => {
                let words: [(&[u8], &[u8]); 3] =
                    [(b"NaN", b"null"), (b"Infinity", b"1e999"), (&[RECORD_SEPARATOR], b" ")];
                if let Some((old, new)) = words.into_iter().find(|word| bytes[index..].starts_with(word.0)) {
                    mended.extend_from_slice(&bytes[copied..index]);
                    mended.extend_from_slice(new);
                    copied = index + old.len();
                    index = copied - 1;
                }
            }
            _ => {}
        }
        index += 1;
    }
    Ok(if copied == 0 { bytes.into() } else { [&mended, &bytes[copied..]].concat().into() })
}

struct Points {
    cells: Cells,
    /// The number of each row's feature. Row 0 is the header.
    features: Vec<usize>,
    feature: usize,
    /// Of the properties, in the order in which they appear.
    columns: HashMap<String, usize>,
    has_fixed: [bool; 4],
    system: Option<System>,
}

impl Points {
    fn invalid(&self, reason: impl Into<String>) -> Error {
        Error::InvalidRow { place: Place::Feature(self.feature.max(1)), reason: reason.into() }
    }

    fn parse<'a, T: Deserialize<'a>>(&self, part: &'a RawValue, what: &str) -> Result<T> {
        serde_json::from_str(part.get()).map_err(|_| {
            self.invalid(format!("has {} where GeoJSON has {what}; correct it", quoted(part.get())))
        })
    }

    fn add(&mut self, object: Object<'_>) -> Result<()> {
        if let (None, Some(crs)) = (&self.system, object.crs) {
            self.system = Some(stated(&self.parse(crs, "a coordinate system")?));
        }
        if object.kind.as_deref() == Some("FeatureCollection") {
            for feature in object.features.into_iter().flatten() {
                let feature = serde_json::from_str(feature.get()).map_err(|_| Error::InvalidRow {
                    place: Place::Feature(self.feature + 1),
                    reason: "is no GeoJSON feature; correct it".to_owned(),
                });
                self.add(feature?)?;
            }
            return Ok(());
        }
        self.feature += 1;
        let (id, properties, mut positions) = (object.id, object.properties, Vec::new());
        self.gather(object, &mut positions)?;
        if positions.is_empty() {
            positions.push(Vec::new());
        }
        let mut values: Vec<(usize, &RawValue)> = id.map(|id| (3, id)).into_iter().collect();
        self.has_fixed[3] |= id.is_some();
        // PHP writes an empty object as an empty list.
        if let Some(properties) = properties.filter(|properties| properties.get() != "[]") {
            for (name, value) in self.parse::<Properties<'_>>(properties, "named properties")?.0 {
                let next = FIXED.len() + self.columns.len();
                values.push((*self.columns.entry(name).or_insert(next), value));
            }
        }
        values.retain(|(_, value)| !matches!(value.get(), "null" | "\"\""));
        positions.iter().try_for_each(|position| self.add_row(position, &values))
    }

    fn gather(&self, object: Object<'_>, positions: &mut Vec<Vec<Option<f64>>>) -> Result<()> {
        match (object.kind.as_deref(), object.coordinates) {
            (Some("Point"), Some(position)) => positions.push(self.parse(position, "a position")?),
            (Some("MultiPoint"), Some(all)) => positions.append(&mut self.parse(all, "a list of positions")?),
            (Some("Point" | "MultiPoint"), None) => {}
            (Some("Feature" | "GeometryCollection"), _) => {
                for part in object.geometry.into_iter().chain(object.features.into_iter().flatten()) {
                    self.gather(self.parse(part, "a geometry")?, positions)?;
                }
            }
            (Some(kind @ ("LineString" | "MultiLineString" | "Polygon" | "MultiPolygon")), _) => {
                return Err(self.invalid(format!(
                    "is a {kind}, and only points are read; `ogr2ogr -where \"OGR_GEOMETRY='POINT'\" out.geojson FILE` keeps those"
                )));
            }
            _ => {
                return Err(Error::unsupported(
                    "this JSON has a part that is not GeoJSON; `ogr2ogr out.geojson FILE` converts Esri's and TopoJSON",
                ));
            }
        }
        Ok(())
    }

    fn add_row(&mut self, position: &[Option<f64>], values: &[(usize, &RawValue)]) -> Result<()> {
        if position.len() == 1 {
            return Err(self.invalid("has a position of one number; give x and y"));
        }
        let row = u32::try_from(self.features.len()).map_err(|_| Error::out_of_memory())?;
        self.features.push(self.feature);
        for axis in 0..3 {
            match position.get(axis).copied().flatten() {
                Some(number) => {
                    self.has_fixed[axis] = true;
                    self.cells.push(row, axis, &number.to_string(), true)?;
                }
                // So that a feature without a place is still a row.
                None if axis < 2 => self.cells.push(row, axis, "NA", false)?,
                None => {}
            }
        }
        for &(column, value) in values {
            match value.get().as_bytes()[0] {
                b'"' => self.cells.push(row, column, &self.parse::<String>(value, "text")?, false)?,
                first => self.cells.push(row, column, value.get(), matches!(first, b'-' | b'0'..=b'9'))?,
            }
        }
        Ok(())
    }

    fn into_table(mut self, options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Table> {
        if self.feature == 0 {
            return Err(Error::no_rows("the GeoJSON has no features"));
        }
        for column in (0..FIXED.len()).filter(|&column| self.has_fixed[column]) {
            let name = FIXED[column];
            // A property keeps its name, so that it can be asked for. Only x and y must be the geometry's.
            let is_taken = column >= 2 && self.columns.contains_key(name);
            self.cells.push(
                0,
                column,
                &if is_taken { format!("feature_{name}") } else { name.to_owned() },
                false,
            )?;
        }
        for (name, &column) in &self.columns {
            self.cells.push(0, column, name, false)?;
        }
        let (mut split, decimal) =
            self.cells.into_split(|row| self.features[row as usize], Place::Feature, options.decimal)?;
        split.is_headed = true;
        let mut table = super::text::from_cells(split, decimal, options, warnings)?;

        let (coordinates, properties) = table.columns.split_at_mut(2 + usize::from(self.has_fixed[2]));
        // Programs that turn a table into points leave the coordinates among the properties too.
        for property in properties {
            let is_same = |(a, b): (&f64, &f64)| a.is_nan() || (a - b).abs() <= COPIED_WITHIN;
            let is_copy = coordinates.iter().any(|axis| axis.cells.iter().zip(&property.cells).all(is_same));
            property.is_label |= is_copy || property.name == "feature_id";
            property.is_absorbed |= is_copy;
            if is_copy && property.name == "z" && coordinates.len() == 3 {
                std::mem::swap(&mut property.name, &mut coordinates[2].name);
                std::mem::swap(&mut property.heading, &mut coordinates[2].heading);
            }
        }
        let within = |axis: usize, most: f64| !coordinates[axis].cells.iter().any(|cell| cell.abs() > most);
        let system = match self.system {
            Some(system) if system.is_geographic() != Some(true) || within(0, 360.0) && within(1, 90.0) => {
                system
            }
            None if within(0, 180.0) && within(1, 90.0) => System::from_text("EPSG:4326"),
            _ => System::Unstated,
        };
        // Points from KML and the like have a height of 0 for want of one.
        let has_heights = coordinates.get(2).is_some_and(|z| {
            let mut heights = z.cells.iter().filter(|cell| !cell.is_nan());
            heights.next().is_some_and(|first| heights.any(|other| other != first))
        });
        table.geometry = Geometry { coordinates: 2 + usize::from(has_heights), system };
        Ok(table)
    }
}

/// By the member `crs`, which GeoJSON had before RFC 7946.
fn stated(crs: &Value) -> System {
    let properties = &crs["properties"];
    match (crs.as_str().or(properties["name"].as_str()), properties["code"].as_u64()) {
        (Some(name), _) => System::from_text(name),
        (None, Some(code)) => System::from_text(&format!("EPSG:{code}")),
        (None, None) => System::Described,
    }
}

/// In the file's order, which a map would lose.
struct Properties<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Properties<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Properties<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
