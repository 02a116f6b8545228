//! A grid's coordinate system, and whether coordinates can be in it.

use anyhow::{Result, bail};
use spline_io::internal::System as Stated;
use spline_io::{Crs, Georeference};

use crate::console::rounded;
use crate::map::{Covariate, axes};
use crate::options::WrongCall;

pub struct System {
    pub crs: Option<Crs>,
    /// The keys of a GeoTIFF in it. A raster's may have no code.
    keys: Georeference,
    pub is_lonlat: bool,
}

impl System {
    /// From `--crs`, or else the data's `own` with their file's name, or else a covariate's raster, or else WGS 84 on
    /// the sphere.
    pub fn new(
        given: Option<&Crs>,
        own: Option<(&Stated, &str)>,
        rasters: &[Covariate],
        is_lonlat: bool,
    ) -> Result<Self> {
        let mut stated = given
            .map(|crs| (crs.clone(), "--crs"))
            .or_else(|| own.and_then(|(own, name)| Some((own.crs()?, name))));
        for raster in rasters {
            match (raster.georeference().crs(), &stated) {
                (Some(own), Some((crs, by))) if own != *crs => bail!(
                    "{} is in {own}, but {by} has {crs}, and nothing is reprojected; convert it with `gdalwarp -t_srs {crs}`",
                    raster.source
                ),
                (Some(own), None) => stated = Some((own, &raster.source)),
                _ => {}
            }
        }
        if let Some((crs, by)) =
            stated.as_ref().filter(|(crs, _)| is_lonlat && crs.is_geographic() == Some(false))
        {
            bail!(WrongCall(format!(
                "the inputs are longitude and latitude, but {by} has the projected {crs}, and nothing is reprojected; use a geographic system, such as EPSG:4326"
            )));
        }
        let uncoded = rasters.iter().map(Covariate::georeference).find(|place| place.has_system());
        let crs = match stated {
            None if is_lonlat && uncoded.is_none() && own.is_none() => Some("EPSG:4326".parse()?),
            stated => stated.map(|(crs, _)| crs),
        };
        let keys = match (own, &crs) {
            // It may say more than a code does, such as what the heights are measured from.
            (Some((own, _)), _) => Georeference::default().in_system(own),
            (None, Some(crs)) => Georeference::default().with_crs(crs),
            (None, None) => uncoded.cloned().unwrap_or_default(),
        };
        Ok(Self { crs, keys, is_lonlat })
    }

    pub fn label(&self, place: Georeference) -> Georeference {
        place.with_system_of(&self.keys)
    }

    /// Whether x and y are longitude and latitude. Without a system, their `names` may say so.
    pub fn is_geographic(&self, names: [&str; 2], places: &[[f64; 2]]) -> bool {
        self.is_lonlat
            || self
                .crs
                .as_ref()
                .and_then(Crs::is_geographic)
                .unwrap_or_else(|| axes::are_degrees(names, places))
    }

    /// Refuses places that the system does not have. `row` names one by its index.
    pub fn check(&self, names: [&str; 2], places: &[[f64; 2]], row: impl Fn(usize) -> String) -> Result<()> {
        let Some(crs) = &self.crs else { return Ok(()) };
        if crs.is_geographic() == Some(false) && axes::are_degrees(names, places) {
            bail!(
                "{} and {} are in degrees, but {crs} is projected, and nothing is reprojected; use a geographic system, such as EPSG:4326",
                names[0],
                names[1]
            );
        }
        let Some(ranges) = crs.ranges() else { return Ok(()) };
        let outside = |place: [f64; 2]| {
            (0..2).find(|&axis| !(ranges[axis][0]..=ranges[axis][1]).contains(&place[axis]))
        };
        let Some((index, axis)) =
            places.iter().enumerate().find_map(|(index, &place)| Some((index, outside(place)?)))
        else {
            return Ok(());
        };
        let kind = if crs.is_geographic() == Some(true) {
            ["longitude", "latitude"]
        } else {
            ["easting", "northing"]
        };
        let advice = if places.iter().all(|&[x, y]| outside([y, x]).is_none()) {
            format!(
                "if {} runs east, name the columns {} and {}, or give it first in --inputs",
                names[1], kind[1], kind[0]
            )
        } else {
            "correct it, or the coordinate system".to_owned()
        };
        let [min, max] = ranges[axis].map(rounded);
        bail!(
            "{}: {} is {}, but the {} in {crs} is from {min} to {max}; {advice}",
            row(index),
            names[axis],
            places[index][axis],
            kind[axis]
        )
    }

    /// Refuses edges past a pole by more than half a `cell`, which leaves room for a row on the pole itself.
    pub fn check_bounds(&self, [left, bottom, right, top]: [f64; 4], cell: f64) -> Result<()> {
        let is_geographic = self.is_lonlat || self.crs.as_ref().and_then(Crs::is_geographic) == Some(true);
        if is_geographic && (top.max(-bottom) > 90.0 + 0.501 * cell || right.max(-left) > 720.0) {
            bail!(
                "the grid spans longitudes {left} to {right} and latitudes {bottom} to {top}, but a latitude is within ±90°, and a longitude within two turns; check --bounds, which has east first"
            );
        }
        Ok(())
    }
}
