//! From bytes to a table, by the reader that they call for.

use std::io::Read;

use super::columns::Table;
use super::date_order::DateOrder;
use super::decimal::Decimal;
use crate::error::Result;
use crate::input::bounded::{self, Limits};
use crate::signature::is_npy;
use crate::warning::Warning;

/// Settles what a table's own text leaves open. See [`Table::read_with`].
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    decimal: Option<Decimal>,
    date_order: Option<DateOrder>,
    keeps_text: bool,
}

impl TableOptions {
    /// The decimal mark of every number. By default it is detected for each column.
    #[must_use]
    pub fn decimal(mut self, mark: Decimal) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// The order of day and month in dates such as `1/2/2024`. By default a row must settle it.
    #[must_use]
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// Whether the table keeps the text of its cells, to be written again.
    #[doc(hidden)]
    #[must_use]
    pub fn keep_text(mut self, keeps_text: bool) -> Self {
        self.keeps_text = keeps_text;
        self
    }
}

impl Table {
    /// Reads text, or an `.npy` array of one or two dimensions. Either may be gzipped. The encoding, the
    /// separator, the header and the decimal mark are detected.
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
    /// 100,000,000 lines, 1 MiB in a line, 16,384 columns, or 100 times its packed size beyond the first 16 MiB.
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
        Self::parse(&bounded::read(source, 0, Limits::DATA)?, options, warnings)
    }

    /// From bytes that have passed the limits.
    #[doc(hidden)]
    #[cfg_attr(not(feature = "csv"), allow(unused_variables, clippy::ptr_arg))]
    pub fn parse(bytes: &[u8], options: &TableOptions, warnings: &mut Vec<Warning>) -> Result<Self> {
        match is_npy(bytes) {
            #[cfg(feature = "npy")]
            true => super::npy::read(bytes),
            #[cfg(feature = "csv")]
            false => {
                super::text::read(bytes, options.decimal, options.date_order, options.keeps_text, warnings)
            }
            #[cfg(not(all(feature = "csv", feature = "npy")))]
            is_npy => Err(crate::error::Error::FeatureOff { feature: if is_npy { "npy" } else { "csv" } }),
        }
    }
}
