use std::fmt;

use crate::place::Place;
use crate::wording::counted;

/// Something that was skipped, changed or guessed in reading. A `reason` is for people, and its words may change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant's fields")]
pub enum Warning {
    /// Lines above the data that are not the header, such as a title or units, were skipped.
    #[non_exhaustive]
    TextAboveData { count: usize, first: Place },
    /// Comments that look like rows of data were skipped.
    #[non_exhaustive]
    CommentedRows { count: usize, first: Place },
    /// Lines that mark a track or a segment in a survey file were skipped.
    #[non_exhaustive]
    MarkerLines { count: usize, first: Place },
    /// The last row is labelled as a total or a mean, but was read like the others.
    #[non_exhaustive]
    SummaryRow { place: Place },
    /// A column that may have been meant as numbers does not count as numeric.
    #[non_exhaustive]
    ColumnLeftOut { column: String },
    /// Rows with a gap in a chosen column were skipped.
    #[non_exhaustive]
    IncompleteRows { count: usize, first: Place },
    /// Columns with other names were taken as the pixel, line, x and y of control points.
    #[non_exhaustive]
    ColumnsInOrder { names: Vec<String> },
    /// A part of a file was not read, such as a further page or frame, a mask, or a damaged tag.
    #[non_exhaustive]
    PartLeftOut { reason: String },
    /// An image's integers were converted to a wider type, which holds them exactly.
    #[non_exhaustive]
    Widened { bits: usize, to: String },
    /// One of a workbook's sheets was read, though none was asked for.
    #[non_exhaustive]
    SheetChosen { sheet: String, others: Vec<String> },
    /// The points of a point cloud were chosen by their class. It counts those that were kept and left out.
    #[non_exhaustive]
    PointsChosen { reason: String },
}

impl Warning {
    pub(crate) fn left_out(reason: impl Into<String>) -> Self {
        Self::PartLeftOut { reason: reason.into() }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TextAboveData { count, first } => {
                write!(f, "skipped {} of text above the data, from {first}", counted(*count, "line"))
            }
            Self::CommentedRows { count, first } => {
                write!(
                    f,
                    "skipped {} that # marks as a comment, the first at {first}",
                    counted(*count, "row")
                )
            }
            Self::MarkerLines { count, first } => {
                write!(f, "skipped {}, the first at {first}", counted(*count, "marker line"))
            }
            Self::SummaryRow { place } => {
                write!(f, "{place} looks like a summary, but is read as a point; if it is not one, remove it")
            }
            Self::ColumnLeftOut { column } => {
                write!(f, "column {column} is left out, since most of its cells are not numbers")
            }
            Self::IncompleteRows { count, first } => {
                write!(f, "skipped {} with a missing value, the first at {first}", counted(*count, "row"))
            }
            Self::ColumnsInOrder { names } => write!(f, "taking {} as pixel, line, x, y", names.join(", ")),
            Self::PartLeftOut { reason } | Self::PointsChosen { reason } => f.write_str(reason),
            Self::SheetChosen { sheet, others } => {
                write!(f, "reading the sheet \"{sheet}\", and not \"{}\"", others.join("\", \""))
            }
            Self::Widened { bits, to } => write!(f, "its {bits}-bit integers become {to}"),
        }
    }
}
