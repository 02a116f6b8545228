//! A column of points in well-known text, as columns of coordinates.

use super::columns::Column;
use super::fault::Fault;
use super::number::is_missing;
use crate::wording::quoted;

const AXES: [&str; 4] = ["x", "y", "z", "m"];
const KINDS: [&str; 14] = [
    "POINT",
    "MULTIPOINT",
    "LINESTRING",
    "MULTILINESTRING",
    "POLYGON",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTICURVE",
    "MULTISURFACE",
    "POLYHEDRALSURFACE",
    "TIN",
];
/// A table with one of these has coordinates of its own.
const EASTINGS: [&str; 7] = ["x", "east", "easting", "lon", "long", "lng", "longitude"];

struct Geometry<'a> {
    srid: Option<&'a str>,
    kind: &'static str,
    /// `Z`, `M`, `ZM` or nothing, in any case.
    tag: &'a str,
    /// With its brackets. Nothing if it is `EMPTY`.
    body: &'a str,
}

pub fn is_geometry(cell: &str) -> bool {
    Geometry::parse(cell).is_some()
}

/// PostGIS has an SRID of 0 or −1 for none.
#[cfg(feature = "crs")]
pub fn epsg_code(cell: &str) -> Option<u32> {
    Geometry::parse(cell)?.srid?.parse().ok().filter(|&code| code > 0)
}

impl<'a> Geometry<'a> {
    fn parse(cell: &'a str) -> Option<Self> {
        let after = |text: &'a str, word: &str| {
            text.split_at_checked(word.len())
                .filter(|parts| parts.0.eq_ignore_ascii_case(word))
                .map(|parts| parts.1)
        };
        let (srid, text) = match after(cell, "SRID=") {
            Some(rest) => rest.split_once(';').map(|(srid, text)| (Some(srid), text.trim_start()))?,
            None => (None, cell),
        };
        let (kind, rest) = KINDS.iter().find_map(|kind| Some((*kind, after(text, kind)?.trim_start())))?;
        let (tag, body) = rest.split_at(rest.find(|c| !"ZMzm".contains(c))?);
        let body = Some(body.trim_start()).filter(|body| !body.eq_ignore_ascii_case("EMPTY")).unwrap_or("");
        (body.is_empty() || body.starts_with('(') && body.ends_with(')')).then_some(Self {
            srid,
            kind,
            tag,
            body,
        })
    }

    /// x, y, z and m, with NaN for those that it lacks. A multipoint of one is a point.
    fn point(&self) -> Option<[f64; 4]> {
        let parts = self.body.trim_matches(['(', ')', ' ']).split_whitespace();
        let numbers =
            parts.take(5).map(|part| part.parse().ok().filter(|number: &f64| !number.is_infinite()));
        let gap = f64::NAN;
        match (self.tag.to_ascii_uppercase().as_str(), &numbers.collect::<Option<Vec<f64>>>()?[..]) {
            _ if !self.kind.ends_with("POINT") => None,
            (_, []) => Some([gap; 4]),
            ("", &[x, y]) => Some([x, y, gap, gap]),
            ("" | "Z", &[x, y, z]) => Some([x, y, z, gap]),
            ("M", &[x, y, m]) => Some([x, y, gap, m]),
            ("" | "ZM", &[x, y, z, m]) => Some([x, y, z, m]),
            _ => None,
        }
    }
}

/// The coordinates in `cells`, named apart from the table's `own` columns. They are labels if it does not need them.
pub fn columns<'a>(cells: impl Iterator<Item = &'a str>, own: &[Column]) -> Vec<Column> {
    let (mut axes, mut fault, mut first_srid) = (AXES.map(|_| Vec::new()), None, None);
    for (row, cell) in cells.enumerate() {
        let geometry = Geometry::parse(cell);
        let point = geometry.as_ref().and_then(Geometry::point);
        axes.iter_mut().zip(point.unwrap_or([f64::NAN; 4])).for_each(|(axis, number)| axis.push(number));
        let cause = match geometry {
            Some(Geometry { srid: Some(srid), .. }) if *first_srid.get_or_insert(srid) != srid => {
                "has another SRID than the first; bring them into one system with ogr2ogr -t_srs"
            }
            Some(Geometry { kind, .. }) if point.is_none() && kind != "POINT" => {
                "is not a single point; give a row for each, as QGIS's Extract vertices or Centroids does"
            }
            _ if point.is_some() || is_missing(cell) => continue,
            _ => "is not a point such as POINT (1 2); correct it",
        };
        fault.get_or_insert_with(|| (row, Fault::Invalid { reason: format!("{} {cause}", quoted(cell)) }));
    }
    let is_filled = |cells: &[f64]| cells.iter().any(|number| !number.is_nan());
    let numeric = || own.iter().filter(|column| column.is_numeric && !column.is_label);
    let is_spare = numeric().any(|column| EASTINGS.contains(&column.name.to_lowercase().as_str()))
        || !is_filled(&axes[0]) && numeric().count() > 1;
    let column = |(axis, cells): (&str, Vec<f64>)| {
        let mut name = axis.to_owned();
        while own.iter().any(|column| column.name.eq_ignore_ascii_case(&name)) || is_spare && name == axis {
            name.insert_str(0, "wkt_");
        }
        // Many programs write a height of 0 for none.
        let is_label = is_spare || axis == "z" && numeric().count() > 0 && cells.iter().all(|&z| z == 0.0);
        Column { is_label, ..Column::new(name, cells, true, fault.clone()) }
    };
    AXES.into_iter()
        .zip(axes)
        .enumerate()
        .filter(|(index, axis)| *index < 2 || is_filled(&axis.1))
        .map(|axis| column(axis.1))
        .collect()
}
