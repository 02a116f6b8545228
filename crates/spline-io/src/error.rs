use std::io;

use crate::place::Place;
use crate::wording::{counted, quoted};

/// Why something could not be read or written. A `reason` is for people, and its words may change.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant's fields")]
pub enum Error {
    /// The reader or the writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The input is past a limit, or does not fit in memory.
    #[error("{reason}")]
    #[non_exhaustive]
    TooLarge { reason: String },
    /// The file is cut short, or breaks the rules of its format.
    #[error("{reason}")]
    #[non_exhaustive]
    Damaged { reason: String },
    /// The file is in another format than is wanted, or in a variety of it that is not read.
    #[error("{reason}")]
    #[non_exhaustive]
    Unsupported { reason: String },
    /// The file's format needs a feature of this crate that is off.
    #[error("this format needs the feature \"{feature}\" of spline-io")]
    #[non_exhaustive]
    FeatureOff { feature: &'static str },
    /// A table has no row that can be used.
    #[error("{reason}")]
    #[non_exhaustive]
    NoRows { reason: String },
    /// A row is too long, or does not fit the others.
    #[error("{place} {reason}")]
    #[non_exhaustive]
    InvalidRow { place: Place, reason: String },
    /// A cell of a chosen column is neither a finite number nor a gap.
    #[error("{place}, column {column}: {reason}")]
    #[non_exhaustive]
    InvalidCell { place: Place, column: String, reason: String },
    /// Nothing in the table settles whether a cell such as `1,234` is over a thousand. Give the decimal mark.
    #[error("{place}, column {column}: {} is {value} with a decimal point but not with a decimal comma", quoted(.text))]
    #[non_exhaustive]
    AmbiguousDecimal { place: Place, column: String, text: String, value: f64 },
    /// A cell is a number only with the other decimal mark.
    #[error("{place}, column {column}: {} has another decimal mark than the rest; correct it", quoted(.text))]
    #[non_exhaustive]
    MixedDecimals { place: Place, column: String, text: String },
    /// No row settles whether a date such as `1/2/2024` has the day or the month first. Give the order.
    #[error("{place}, column {column}: {} leaves open which number is the day; write it as 2024-03-01 is written", quoted(.text))]
    #[non_exhaustive]
    AmbiguousDate { place: Place, column: String, text: String },
    /// No column has this name or number.
    #[error("no column is called \"{key}\"; give one of {}, or a number from 1 to {}", .names.join(", "), .names.len())]
    #[non_exhaustive]
    NoSuchColumn { key: String, names: Vec<String> },
    /// No sheet of a workbook has this name or number.
    #[error("no sheet is called \"{key}\"; give one of {}, or a number from 1 to {}", .names.join(", "), .names.len())]
    #[non_exhaustive]
    NoSuchSheet { key: String, names: Vec<String> },
    /// A table's columns cannot be taken as those of control points.
    #[error(
        "the numeric columns are [{}]; name the control points' columns pixel,line,x,y, or give a QGIS .points file",
        .names.join(", ")
    )]
    #[non_exhaustive]
    NotControlPoints { names: Vec<String> },
    /// Text does not name a horizontal coordinate system.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidCrs { text: String, reason: String },
    /// A raster's corner is not finite, or a step is zero or not finite.
    #[error("a raster cannot have the corner {corner:?} and the cell {cell:?}")]
    #[non_exhaustive]
    InvalidPlacement { corner: [f64; 2], cell: [f64; 2] },
    /// The format has no way to store the image. Nothing was written.
    #[error("a {format} cannot hold {what}")]
    #[non_exhaustive]
    CannotHold { format: &'static str, what: String },
    /// A model needs a different name for each input and output of its spline.
    #[error("the spline needs different names for {} and {}", counted(*.inputs, "input"), counted(*.outputs, "output"))]
    #[non_exhaustive]
    WrongNames { inputs: usize, outputs: usize },
    /// A model file has a format version that this release does not know.
    #[error("the model has format version {found}, and this release reads {supported}")]
    #[non_exhaustive]
    UnknownVersion { found: u32, supported: u32 },
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn too_large(reason: impl Into<String>) -> Self {
        Self::TooLarge { reason: reason.into() }
    }

    pub(crate) fn out_of_memory() -> Self {
        Self::too_large("it does not fit in the memory that is available; split it, or free some")
    }

    /// The readers that unpack a file carry their errors inside those of `Read`.
    pub(crate) fn from_reader(cause: io::Error) -> Self {
        cause.downcast().unwrap_or_else(Self::Io)
    }

    pub(crate) fn damaged(reason: impl Into<String>) -> Self {
        Self::Damaged { reason: reason.into() }
    }

    pub(crate) fn unsupported(reason: impl Into<String>) -> Self {
        Self::Unsupported { reason: reason.into() }
    }

    pub(crate) fn no_rows(reason: impl Into<String>) -> Self {
        Self::NoRows { reason: reason.into() }
    }

    pub(crate) fn at_line(line: usize, reason: impl Into<String>) -> Self {
        Self::InvalidRow { place: Place::Line(line), reason: reason.into() }
    }
}

pub fn damaged_image(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    let cause = cause.trim().trim_matches(['.', '"']);
    Error::damaged(format!("the image is damaged or cut short ({cause}); get a whole copy"))
}
