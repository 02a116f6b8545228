//! What the caller settles about a table.

use spline_core::Threads;

use super::date_order::DateOrder;
use super::decimal::Decimal;

/// Settles what a table's own text leaves open. See [`Table::read_with`](crate::Table::read_with).
#[derive(Clone, Debug)]
pub struct TableOptions {
    pub(super) decimal: Option<Decimal>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) keeps_text: bool,
    pub(super) keeps_words: bool,
    pub(super) sheet: Option<String>,
    pub(super) points: PointOptions,
    pub(super) threads: Threads,
}

impl Default for TableOptions {
    fn default() -> Self {
        let points = PointOptions::default();
        Self {
            decimal: None,
            date_order: None,
            keeps_text: false,
            keeps_words: false,
            sheet: None,
            points,
            threads: Threads::One,
        }
    }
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

    /// The sheet of a workbook, by name or by number from 1. By default it is the first that is mostly numbers.
    #[must_use]
    pub fn sheet(mut self, key: impl Into<String>) -> Self {
        self.sheet = Some(key.into());
        self
    }

    /// The classes to keep of a LAS or LAZ file, such as 2 for the ground. Points marked as withheld are then left
    /// out too. By default every point is read.
    #[must_use]
    pub fn classes(mut self, classes: impl IntoIterator<Item = u8>) -> Self {
        self.points.classes = Classes::Only(classes.into_iter().collect());
        self
    }

    /// Keeps the ground of a LAS or LAZ file, or without any, all but the noise.
    #[doc(hidden)]
    #[must_use]
    pub fn ground(mut self) -> Self {
        self.points.classes = Classes::Ground;
        self
    }

    /// The only columns that will be asked for, so that a point cloud's other attributes need no memory.
    #[doc(hidden)]
    #[must_use]
    pub fn only_columns<'a>(mut self, keys: impl IntoIterator<Item = &'a String>) -> Self {
        self.points.attributes = Some(keys.into_iter().cloned().collect());
        self
    }

    /// Whether the table keeps the text of its cells, to be written again.
    #[doc(hidden)]
    #[must_use]
    pub fn keep_text(mut self, keeps_text: bool) -> Self {
        self.keeps_text = keeps_text;
        self
    }

    /// Keeps the text of the cells, unless the table is long and all numbers, which is quicker to read without.
    #[doc(hidden)]
    #[must_use]
    pub fn keep_words(mut self) -> Self {
        self.keeps_words = true;
        self
    }

    /// The threads that read long text. The table is the same on any number. By default it is the calling one alone.
    #[doc(hidden)]
    #[must_use]
    pub fn threads(mut self, threads: Threads) -> Self {
        self.threads = threads;
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Classes {
    /// Even the points that are withheld, which the others leave out.
    #[default]
    All,
    /// Without any, all but the noise.
    Ground,
    Only(Vec<u8>),
}

/// What is wanted of a point cloud.
#[derive(Clone, Debug, Default)]
pub struct PointOptions {
    pub classes: Classes,
    /// The columns that will be asked for, if that is known.
    pub attributes: Option<Vec<String>>,
}
