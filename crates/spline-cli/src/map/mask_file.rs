//! A mask from the polygons of a GeoJSON file.

use anyhow::{Context, Result, anyhow, bail, ensure};
use geojson::{GeoJson, Geometry, GeometryValue, Position};
use tps_fastgrid::mask::{Edge, Mask};

use crate::console::{Console, counted};
use crate::input::Input;

/// No map has such coordinates, and sums of them cannot overflow.
const LARGEST: f64 = 1e100;

pub fn read(input: &Input, console: &Console) -> Result<Mask> {
    const ADVICE: &str = "this is not GeoJSON; `ogr2ogr mask.geojson FILE` converts other formats";
    let text = input.text().map_err(|_| anyhow!(ADVICE))?;
    let geometries: Vec<Geometry> = match text.parse().map_err(|cause| anyhow!("{ADVICE}: {cause}"))? {
        GeoJson::Geometry(geometry) => vec![geometry],
        GeoJson::Feature(feature) => feature.geometry.into_iter().collect(),
        GeoJson::FeatureCollection(all) => all.features.into_iter().filter_map(|one| one.geometry).collect(),
    };
    let (mut polygons, mut others) = (Vec::new(), Vec::new());
    gather(geometries, &mut polygons, &mut others);
    polygons.retain(|rings| !rings.is_empty());
    match (polygons.is_empty(), others.first()) {
        (true, Some(kind)) => {
            bail!("it holds a {kind} but no polygon; a mask needs a Polygon or a MultiPolygon")
        }
        (true, None) => bail!("it holds no polygon; a mask needs a Polygon or a MultiPolygon"),
        (false, Some(kind)) => console.warn(format!(
            "{}: skipped {} without an area, such as a {kind}",
            input.name,
            counted(others.len(), "shape")
        )),
        (false, None) => {}
    }
    let polygon = |(number, rings): (usize, &Vec<Vec<Position>>)| {
        let ring = |(index, ring): (usize, &Vec<Position>)| {
            edges(ring).with_context(|| format!("polygon {}, ring {}", number + 1, index + 1))
        };
        Ok(rings.iter().enumerate().map(ring).collect::<Result<Vec<_>>>()?.concat())
    };
    Ok(Mask::within(polygons.iter().enumerate().map(polygon).collect::<Result<_>>()?))
}

fn gather(geometries: Vec<Geometry>, polygons: &mut Vec<Vec<Vec<Position>>>, others: &mut Vec<&'static str>) {
    for geometry in geometries {
        match geometry.value {
            GeometryValue::Polygon { coordinates } => polygons.push(coordinates),
            GeometryValue::MultiPolygon { coordinates } => polygons.extend(coordinates),
            GeometryValue::GeometryCollection { geometries } => gather(geometries, polygons, others),
            other => others.push(other.type_name()),
        }
    }
}

/// A ring that does not end where it began is closed.
fn edges(ring: &[Position]) -> Result<Vec<Edge>> {
    let corner = |position: &Position| match *position.as_slice() {
        [x, y, ..] if x.abs().max(y.abs()) < LARGEST => Ok([x, y]),
        ref numbers => Err(anyhow!("{numbers:?} is not a position; give x and y")),
    };
    let mut corners = ring.iter().map(corner).collect::<Result<Vec<_>>>()?;
    corners.dedup();
    ensure!(corners.len() >= 3, "it has fewer than 3 corners, so it encloses no area");
    let [first, second] = [corners[0], corners[1]];
    let is_off_line = |other: &[f64; 2]| {
        let [a, b] = [0, 1].map(|axis| (second[axis] - first[axis]) * (other[1 - axis] - first[1 - axis]));
        (a - b).abs() > 1e-12 * a.abs().max(b.abs())
    };
    ensure!(corners.iter().any(is_off_line), "its corners are on one line, so it encloses no area");
    Ok(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]).collect())
}
