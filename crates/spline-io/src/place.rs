use std::fmt;

/// Where a row or a point stands in its file, counted from 1. It prints as "line 7".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text.
    Line(usize),
    /// A row of an array or of a sheet.
    Row(usize),
    /// A control point in a GeoTIFF's tags.
    ControlPoint(usize),
    /// A point of a point cloud.
    Point(usize),
    /// A feature of GeoJSON.
    Feature(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
            Self::ControlPoint(number) => write!(f, "control point {number}"),
            Self::Point(number) => write!(f, "point {number}"),
            Self::Feature(number) => write!(f, "feature {number}"),
        }
    }
}
