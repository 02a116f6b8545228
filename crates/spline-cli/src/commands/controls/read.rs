//! Control points under their file's name.

use anyhow::{Context, Result};
use spline_io::{ControlPoints, Crs, Georeference, Image};

use super::args::{MapArgs, Target};
use crate::console::{Console, counted, rounded};
use crate::extent::{bounding_box, extent};
use crate::image_input;
use crate::input::Stream;

/// Points within this share of the image from its corner were hardly meant as pixels.
const CORNER: f64 = 0.02;

pub struct Controls {
    /// The file's name.
    pub source: String,
    pub points: ControlPoints,
    /// For each point, such as "line 7".
    pub places: Vec<String>,
}

impl Controls {
    pub fn read(stream: Stream, console: &Console) -> Result<Self> {
        let name = stream.name.clone();
        if image_input::is_image(&stream) {
            return Self::inside(&image_input::georeference(stream, console)?, &name)
                .with_context(|| format!("{name} holds no control points; give a .points file or a table"));
        }
        let (input, options) = (stream.into_input()?, console.options.table_options());
        let points =
            console.relay(&name, |warnings| ControlPoints::parse(&input.bytes, &options, warnings))?;
        Ok(Self::new(points, &name))
    }

    /// Those in a GeoTIFF's tags, if it has any.
    pub fn inside(tags: &Georeference, name: &str) -> Option<Self> {
        ControlPoints::from_georeference(tags).map(|points| Self::new(points, name))
    }

    pub fn target(&self, args: &MapArgs) -> Target {
        args.target.unwrap_or(if self.points.join_images() { Target::Image } else { Target::Map })
    }

    /// Settles the pixels on the `image` that the points were placed on, and warns if they do not suit it.
    pub fn place_on(&mut self, image: &Image, console: &Console) {
        let ([rows, columns, _], count) = (image.shape(), self.places.len());
        self.points.place_on(&image.metadata.georeference, [columns, rows]);
        let is_outside = |&index: &usize| {
            let [pixel, line, ..] = self.points.point(index);
            !(0.0..=columns as f64).contains(&pixel) || !(0.0..=rows as f64).contains(&line)
        };
        let outside: Vec<usize> = (0..count).filter(is_outside).collect();
        let [.., right, bottom] = bounding_box(self.points.pixels());
        if 2 * outside.len() > count {
            console.warn(format!(
                "{}: {} lie outside the image of {columns}x{rows} pixels, the first at {}; check the order of the columns, and the sign of the lines",
                self.source,
                counted(outside.len(), "control point"),
                self.places[outside[0]]
            ));
        } else if count > 0 && right.max(bottom) < CORNER * columns.min(rows) as f64 {
            console.warn(format!(
                "{}: all points lie in a corner of the image of {columns}x{rows} pixels; if they count in inches or another unit, convert them to pixels",
                self.source
            ));
        }
    }

    /// Whether longitudes had to be carried across 180°. `crs` overrules the points' own system.
    pub fn unwrap_longitudes(&mut self, args: &MapArgs, crs: Option<&Crs>, console: &Console) -> bool {
        let is_geographic = crs.map_or_else(|| self.points.system().is_geographic(), Crs::is_geographic);
        let is_unwrapped = self.target(args) == Target::Map && self.points.unwrap_longitudes(is_geographic);
        if is_unwrapped {
            let [west, east] = extent(self.points.targets().column(0)).map(rounded);
            console.inform(format!(
                "the longitudes start again within the image, and are taken as {west} to {east}"
            ));
        }
        is_unwrapped
    }

    fn new(points: ControlPoints, name: &str) -> Self {
        Self {
            source: name.to_owned(),
            places: points.places().iter().map(ToString::to_string).collect(),
            points,
        }
    }
}
