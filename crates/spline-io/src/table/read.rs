//! From bytes to a table, by the reader that they call for.

use std::io::Read;

use super::columns::Table;
use super::options::TableOptions;
use crate::error::{Error, Result};
use crate::foreign;
use crate::input::bounded::{Limits, Source};
use crate::input::text::{decode, first_letter};
use crate::signature::{is_las, is_npy, is_zip};
use crate::warning::Warning;

impl Table {
    /// Reads text, an `.npy` array of one or two dimensions, a sheet of an `.xlsx` workbook, the points of GeoJSON,
    /// or LAS and LAZ. Any may be packed by gzip, bzip2, xz or ZSTD, or be alone in a zip archive. The format is
    /// detected, and so are the encoding, the separator, the header and the decimal mark.
    ///
    /// ```
    /// let mut warnings = Vec::new();
    /// let table = spline_io::Table::read("Well 7\ndepth;pH\n0,5;7,1\n1,5;6,8\n".as_bytes(), &mut warnings)?;
    /// assert_eq!(table.names(), ["depth", "pH"]);
    /// assert_eq!(warnings[0].to_string(), "skipped 1 line of text above the data, from line 1");
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the source fails, is no table, has a row that does not fit the others, or is past a limit: 50 GB,
    /// 100,000,000 lines or points, 1 MiB in a line, 16,384 columns, or 100 times its packed size beyond the first
    /// 16 MiB.
    /// A faulty cell is an error only once [`select`](Self::select) asks for its column.
    pub fn read(source: impl Read, warnings: &mut Vec<Warning>) -> Result<Self> {
        Self::read_with(source, &TableOptions::default(), warnings)
    }

    /// Reads a table, with `options` in place of what would be detected.
    ///
    /// ```
    /// use spline_io::{Decimal, Table, TableOptions};
    ///
    /// let (text, mut warnings) = ("day;rain\n1;1,234\n2;2,500\n", Vec::new());
    /// let options = TableOptions::default().decimal(Decimal::Comma);
    /// let table = Table::read_with(text.as_bytes(), &options, &mut warnings)?;
    /// assert_eq!(table.select(&["rain"], &mut warnings)?.numbers[(0, 0)], 1.234);
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read).
    pub fn read_with(source: impl Read, options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Self> {
        Self::read_source(Source::open(source, 0, Limits::DATA)?, options, warnings)
    }

    #[doc(hidden)]
    pub fn read_source(
        source: Source<'_>,
        options: &TableOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        #[cfg(feature = "las")]
        if is_las(source.start()) {
            let len = source.known_len();
            return super::las::read(source.into_reader(), len, &options.points, warnings);
        }
        if foreign::is_known(source.start()) {
            foreign::check_table(source.start())?;
        }
        Self::parse(&source.into_bytes()?, options, warnings)
    }

    /// From bytes that have passed the limits.
    #[doc(hidden)]
    #[cfg_attr(not(feature = "csv"), allow(unused_variables, clippy::ptr_arg))]
    pub fn parse(bytes: &[u8], options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Self> {
        let format = Format::of(bytes)?;
        #[allow(unreachable_patterns, reason = "the last arm is for features that are off")]
        match format {
            #[cfg(feature = "npy")]
            Format::Npy => super::npy::read(bytes),
            #[cfg(feature = "las")]
            Format::Las => super::las::read(bytes, bytes.len() as u64, &options.points, warnings),
            #[cfg(feature = "xlsx")]
            Format::Xlsx => super::xlsx::read(bytes, options, warnings),
            #[cfg(feature = "geojson")]
            Format::GeoJson => super::geojson::read(bytes, options, warnings),
            #[cfg(feature = "csv")]
            Format::Text => super::text::read(bytes, options, warnings),
            _ => Err(Error::FeatureOff { feature: format.feature() }),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
#[doc(hidden)]
pub enum Format {
    Npy,
    Las,
    Xlsx,
    GeoJson,
    Text,
}

impl Format {
    /// By the first bytes of a file that is unpacked, so that a zip archive is a workbook. It refuses what is known
    /// to be no table.
    #[doc(hidden)]
    pub fn of(start: &[u8]) -> Result<Self> {
        Ok(match start {
            _ if is_npy(start) => Self::Npy,
            _ if is_las(start) => Self::Las,
            _ if is_zip(start) && !foreign::is_known(start) => Self::Xlsx,
            _ if is_geojson(start) => Self::GeoJson,
            _ => foreign::check_table(start).map(|()| Self::Text)?,
        })
    }

    fn feature(self) -> &'static str {
        match self {
            Self::Npy => "npy",
            Self::Las => "las",
            Self::Xlsx => "xlsx",
            Self::GeoJson => "geojson",
            Self::Text => "csv",
        }
    }
}

/// The members may come in any order.
fn is_geojson(start: &[u8]) -> bool {
    let start = &start[..start.len().min(foreign::TELLING)];
    let has_member =
        |text: &str| ["\"type\"", "\"features\"", "\"coordinates\""].iter().any(|name| text.contains(name));
    first_letter(start) == Some(b'{')
        && decode(start).is_ok_and(|text| has_member(&text) && !foreign::is_model(text.as_bytes()))
}
