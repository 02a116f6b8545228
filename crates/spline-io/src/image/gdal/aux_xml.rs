//! GDAL's `.aux.xml`, its persistent auxiliary metadata, which ArcGIS writes too.

use std::io::Read;

use super::number::{no_data, number};
use super::xml::{Element, walk};
use super::{bands, side_text, world_file};
use crate::error::{Error, Result};
use crate::geo::georeference::Georeference;
use crate::geo::system::System;
use crate::image::metadata::{Metadata, Quantity};
use crate::image::raster::Image;
use crate::warning::Warning;

/// Histograms and tables of classes make up most of a large one.
const MOST_MEGABYTES: u64 = 50;
const BAND_ROLES: [&str; 4] = ["description", "unittype", "scale", "offset"];

#[derive(Default)]
#[doc(hidden)]
pub struct AuxXml {
    grid: Option<Georeference>,
    system: String,
    /// As a GeoTIFF's tiepoints.
    points: Vec<f64>,
    points_system: String,
    /// The x and y of ArcGIS's links, in the image and on the map.
    links: [Vec<f64>; 2],
    links_system: String,
    no_data: Vec<String>,
    /// Only its names and quantities are filled.
    bands: Metadata,
}

#[doc(hidden)]
impl AuxXml {
    pub fn read(source: impl Read) -> Result<Self> {
        let (mut aux, mut has_root) = (Self::default(), false);
        // An attribute is looked up once, however many children its element has.
        let mut band = None;
        walk(&side_text::read(source, MOST_MEGABYTES)?, |path| {
            match path {
                [root] => has_root |= root.is("PAMDataset"),
                [_, parent, item] if parent.is("PAMRasterBand") => {
                    aux.take_of_band(*band.get_or_insert_with(|| band_index(parent)), item)?;
                }
                [_, parent, point] if parent.is("GCPList") && point.is("GCP") => aux.take_point(point)?,
                [_, element] => {
                    band = None;
                    aux.take(element)?;
                }
                [.., xform, parent, item] if xform.is("GeodataXform") => aux.take_of_links(parent, item)?,
                _ => {}
            }
            Ok(())
        })?;
        if has_root { Ok(aux) } else { Err(Error::damaged("it has no element PAMDataset")) }
    }

    fn take(&mut self, element: &Element<'_>) -> Result<()> {
        if element.is("SRS") {
            self.system.clone_from(&element.text);
        } else if element.is("GCPList") {
            self.points_system = element.attribute("Projection").unwrap_or_default();
        } else if element.is("GeoTransform") && !element.text.trim().is_empty() {
            let numbers: Option<Vec<f64>> = element.text.split(',').take(7).map(number).collect();
            let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
            let numbers = numbers.ok_or_else(|| Error::damaged("its GeoTransform is not six numbers"))?;
            // This one is GDAL's way to say none.
            if numbers != [0.0, 1.0, 0.0, 0.0, 0.0, 1.0] {
                self.grid = Some(world_file::placed(numbers)?);
            }
        }
        Ok(())
    }

    fn take_of_band(&mut self, band: Option<u16>, item: &Element<'_>) -> Result<()> {
        let Some(band) = band.filter(|_| !item.text.trim().is_empty()) else { return Ok(()) };
        if item.is("NoDataValue") {
            // The text has only 15 digits, so GDAL adds the bytes where that is too few.
            let bits = item.attribute("le_hex_equiv").and_then(|hex| u64::from_str_radix(&hex, 16).ok());
            let exact = bits.map(|bits| format!("{:e}", f64::from_bits(bits.swap_bytes())));
            self.no_data.push(exact.unwrap_or_else(|| item.text.trim().to_owned()));
        } else if let Some(role) = BAND_ROLES.into_iter().find(|role| item.is(role)) {
            bands::set(&mut self.bands, band.into(), role, item.text.trim())?;
        }
        Ok(())
    }

    fn take_point(&mut self, point: &Element<'_>) -> Result<()> {
        let index = self.points.len() / 6 + 1;
        let [pixel, line, x, y, z] = ["Pixel", "Line", "X", "Y", "Z"].map(|name| {
            let value = point.attribute(name).and_then(|text| finite(&text));
            value.ok_or_else(|| Error::damaged(format!("control point {index} has no number for {name}")))
        });
        self.points.extend([pixel?, line?, 0.0, x?, y?, z.unwrap_or(0.0)]);
        Ok(())
    }

    fn take_of_links(&mut self, parent: &Element<'_>, item: &Element<'_>) -> Result<()> {
        if parent.is("SpatialReference") && item.is("WKT") {
            self.links_system.clone_from(&item.text);
        } else if let Some(side) = ["SourceGCPs", "TargetGCPs"].iter().position(|name| parent.is(name)) {
            self.links[side].push(finite(&item.text).ok_or_else(|| Error::damaged("a link is no number"))?);
        }
        Ok(())
    }

    /// Apart from ArcGIS's links, which may refer to another place.
    pub fn has_place(&self) -> bool {
        self.grid.is_some() || !self.points.is_empty()
    }

    /// As in GDAL, its place and its system each overrule the image's own. Returns whether it has either.
    pub fn place(&self, place: &mut Georeference, warnings: &mut Vec<Warning>) -> bool {
        let links = if self.has_place() { Vec::new() } else { self.links(place, warnings) };
        let of_points = |tiepoints: Vec<f64>| Some(Georeference { tiepoints, ..Georeference::default() });
        let (own, system) = if !self.points.is_empty() {
            (of_points(self.points.clone()), &self.points_system)
        } else if !links.is_empty() {
            (of_points(links), &self.links_system)
        } else {
            (self.grid.clone(), if self.system.is_empty() { &self.links_system } else { &self.system })
        };
        let system = match System::from_text(system) {
            // Control points have a system of their own.
            System::Unstated if !self.points.is_empty() && place.geotransform().is_some() => {
                Some(System::Unstated)
            }
            System::Unstated => None,
            System::Described => {
                warnings.push(Warning::left_out("its coordinate system is not understood, and is left out"));
                None
            }
            system => Some(system),
        };
        if own.is_none() && system.is_none() {
            return false;
        }
        *place =
            own.unwrap_or_else(|| from_corner(place)).in_system(&system.unwrap_or_else(|| System::of(place)));
        true
    }

    /// As tiepoints. Only on an image without a place do they count in pixels, with y going up from its top.
    fn links(&self, place: &Georeference, warnings: &mut Vec<Warning>) -> Vec<f64> {
        let [sources, targets] = self.links.each_ref().map(|numbers| numbers.as_chunks::<2>().0);
        if place.is_empty() && sources.len() == targets.len() && sources.iter().all(|&[_, y]| y <= 0.0) {
            return sources
                .iter()
                .zip(targets)
                .flat_map(|(&[u, v], &[x, y])| [u, -v, 0.0, x, y, 0.0])
                .collect();
        } else if !sources.is_empty() {
            warnings.push(Warning::left_out("its ArcGIS links do not count in pixels, and are left out"));
        }
        Vec::new()
    }

    /// As in GDAL 3.6, its no-data value overrules the image's own, and the rest only fills in what that lacks. Returns
    /// whether it says anything of the bands.
    pub fn describe(&self, image: &mut Image, warnings: &mut Vec<Warning>) -> bool {
        let (count, metadata) = (image.shape()[2], &mut image.metadata);
        if let Some((first, others)) = self.no_data.split_first() {
            metadata.no_data = no_data(first, image.samples.sample_type(), warnings).or(metadata.no_data);
            if others.iter().any(|other| other != first) {
                warnings
                    .push(Warning::left_out("its bands' no-data values differ; the first is taken for all"));
            }
        }
        let Metadata { band_names, quantities, .. } = &self.bands;
        for (band, name) in band_names.iter().enumerate().take(count) {
            fill_in(bands::entry(&mut metadata.band_names, band), name);
        }
        for (band, Quantity { scale, offset, unit }) in quantities.iter().enumerate().take(count) {
            let own = bands::entry(&mut metadata.quantities, band);
            fill_in(&mut own.unit, unit);
            if (own.scale, own.offset) == (1.0, 0.0) {
                (own.scale, own.offset) = (*scale, *offset);
            }
        }
        !(self.no_data.is_empty() && band_names.is_empty() && quantities.is_empty())
    }
}

fn fill_in(own: &mut String, other: &str) {
    if own.is_empty() {
        other.clone_into(own);
    }
}

/// From 0.
fn band_index(band: &Element<'_>) -> Option<u16> {
    band.attribute("band")?.trim().parse::<u16>().ok()?.checked_sub(1)
}

fn finite(text: &str) -> Option<f64> {
    number(text).filter(|value| value.is_finite())
}

/// The same place without a system, in tags that count from the image's corner.
fn from_corner(place: &Georeference) -> Georeference {
    place.geotransform().map(Georeference::from_geotransform).unwrap_or_else(|| {
        let mut tiepoints = place.tiepoints.clone();
        for point in tiepoints.as_chunks_mut::<6>().0 {
            point[..2].iter_mut().for_each(|at| *at += place.pixel_offset());
        }
        Georeference { tiepoints, ..Georeference::default() }
    })
}
