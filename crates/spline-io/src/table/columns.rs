//! A table in memory, and the choice of its columns and rows.

use ndarray::Array2;
use spline_core::pages;

use super::fault::Fault;
#[cfg(feature = "csv")]
use super::record::Record;
#[cfg(feature = "csv")]
use super::time_column::Times;
use crate::error::{Error, Result};
use crate::place::Place;
use crate::warning::Warning;

/// As in a spreadsheet.
pub const MOST_COLUMNS: usize = 16_384;
const LABEL_NAMES: [&str; 5] = ["id", "fid", "no", "name", "point"];

/// Named columns of numbers, which remember where in the file each row stood.
///
/// [`read`](Self::read) it, then [`select`](Self::select) the columns that you need. The others may hold anything.
#[derive(Clone, Debug)]
pub struct Table {
    pub(super) columns: Vec<Column>,
    pub(super) has_header: bool,
    /// Each row's line in the file, or its number from 1 in an array.
    pub(super) places: Vec<usize>,
    pub(super) place: fn(usize) -> Place,
    pub(super) geometry: Geometry,
    /// Each row's text, if it was asked for and there is any.
    #[cfg(feature = "csv")]
    pub(super) records: Vec<Record>,
    /// The lines among the rows that hold only separators.
    pub(super) empty_lines: Vec<usize>,
}

/// What a file of points on a map says about them.
#[derive(Clone, Debug, Default)]
pub struct Geometry {
    /// How many of the first columns are x, y and a height.
    pub coordinates: usize,
    /// That of x and y.
    #[cfg(feature = "crs")]
    pub system: crate::geo::system::System,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    /// NaN where there is no number.
    pub cells: Vec<f64>,
    /// Whether most of its filled cells are numbers.
    pub is_numeric: bool,
    /// Whether it names the rows, though perhaps with numbers.
    pub is_label: bool,
    /// Whether most of its cells are text that starts as a number does.
    pub has_figures: bool,
    /// Whether another column holds what it says, as that of the dates does for their times of day.
    pub is_absorbed: bool,
    /// Whether its numbers were made from text that is no number.
    pub is_reread: bool,
    /// Its name as it stands in the file. Coordinates that were taken out of another column have none.
    pub heading: Option<String>,
    /// The first row that keeps the column from being used, and why.
    pub fault: Option<(usize, Fault)>,
    #[cfg(feature = "csv")]
    pub times: Option<Times>,
}

impl Column {
    pub fn new(name: String, cells: Vec<f64>, is_numeric: bool, fault: Option<(usize, Fault)>) -> Self {
        let is_label = LABEL_NAMES.contains(&name.trim_end_matches('.').to_lowercase().as_str());
        Self {
            heading: Some(name.clone()),
            name,
            cells,
            is_numeric,
            is_label,
            has_figures: false,
            is_absorbed: false,
            is_reread: false,
            fault,
            #[cfg(feature = "csv")]
            times: None,
        }
    }

    #[cfg(feature = "csv")]
    pub fn reread(&mut self, cells: Vec<f64>, fault: Option<(usize, Fault)>) {
        (self.cells, self.fault, self.times) = (cells, fault, None);
        (self.is_numeric, self.is_reread) = (true, true);
    }
}

/// Some columns of a [`Table`], without the rows that have a gap in them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rows {
    /// The finite numbers, as (row, column).
    pub numbers: Array2<f64>,
    /// Each row's index in the table, for [`Table::place`].
    pub indices: Vec<usize>,
}

impl Rows {
    #[doc(hidden)]
    pub fn select(&self, rows: &[usize]) -> Self {
        let indices = rows.iter().map(|&row| self.indices[row]).collect();
        // ndarray's `select` appends the rows one by one.
        let cell = |(row, column): (usize, usize)| self.numbers[(rows[row], column)];
        Self { numbers: Array2::from_shape_fn((rows.len(), self.numbers.ncols()), cell), indices }
    }
}

impl Table {
    /// The columns' names, which are all different. Without a header they are `c1`, `c2`, ….
    pub fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name.as_str()).collect()
    }

    /// The names of the columns whose filled cells are mostly numbers, labels such as `id` aside. The `x`, `y`, `z`
    /// and `m` of a column of points in well-known text come first.
    ///
    /// ```
    /// let mut warnings = Vec::new();
    /// let table = spline_io::Table::read("id,x,soil,z\n1,0.5,clay,9\n2,1.5,sand,8\n".as_bytes(), &mut warnings)?;
    /// assert_eq!(table.numeric_names(&mut warnings), ["x", "z"]);
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    pub fn numeric_names(&self, warnings: &mut Vec<Warning>) -> Vec<&str> {
        self.data_columns(warnings).into_iter().map(|column| self.name(column)).collect()
    }

    /// The numbers in some columns. A key is an exact name, a name in any letter case, or a number from 1. A row
    /// with a gap in one of them, such as an empty cell, `NA`, `.` or `#N/A`, is skipped with a warning. Signs for
    /// percent and currencies are left off, so `4.5%` is 4.5, and `($4.50)` is −4.5.
    ///
    /// ```
    /// use spline_io::{Place, Table, ndarray::array};
    ///
    /// let mut warnings = Vec::new();
    /// let table = Table::read("x,z\n0,5\n1,NA\n2,7\n".as_bytes(), &mut warnings)?;
    /// let rows = table.select(&["Z", "1"], &mut warnings)?;
    /// assert_eq!(rows.numbers, array![[5.0, 0.0], [7.0, 2.0]]);
    /// assert_eq!(table.place(rows.indices[1]), Some(Place::Line(4)));
    /// # Ok::<(), spline_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a key names no column, if one of the columns holds infinity or other text, if its decimal mark is
    /// unclear, or if no row is left.
    pub fn select(&self, keys: &[impl AsRef<str>], warnings: &mut Vec<Warning>) -> Result<Rows> {
        let columns = keys.iter().map(|key| self.find(key.as_ref())).collect::<Result<Vec<usize>>>()?;
        self.complete_rows(&columns, warnings)
    }

    /// Where the row with this index stands in the file, or `None` past the last one.
    pub fn place(&self, row: usize) -> Option<Place> {
        self.places.get(row).copied().map(self.place)
    }
}

/// For the programs. Columns go by their indices, which must exist.
impl Table {
    #[doc(hidden)]
    pub fn name(&self, column: usize) -> &str {
        &self.columns[column].name
    }

    #[doc(hidden)]
    pub fn names_of(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.name(column).to_owned()).collect()
    }

    #[doc(hidden)]
    pub fn row_count(&self) -> usize {
        self.places.len()
    }

    /// Of a row that exists.
    #[doc(hidden)]
    pub fn place_of(&self, row: usize) -> Place {
        (self.place)(self.places[row])
    }

    /// An exact match, or else the only one in any letter case.
    #[doc(hidden)]
    pub fn named(&self, name: &str) -> Option<usize> {
        let lower = name.to_lowercase();
        let mut similar = (0..self.columns.len()).filter(|&i| self.columns[i].name.to_lowercase() == lower);
        self.columns
            .iter()
            .position(|column| column.name == name)
            .or_else(|| similar.next().filter(|_| similar.next().is_none()))
    }

    /// A column by name, or by number from 1.
    #[doc(hidden)]
    pub fn find(&self, key: &str) -> Result<usize> {
        let (key, count) = (key.trim(), self.columns.len());
        let by_number = || {
            key.parse::<usize>().ok().filter(|number| (1..=count).contains(number)).map(|number| number - 1)
        };
        self.named(key).or_else(by_number).ok_or_else(|| Error::NoSuchColumn {
            key: key.to_owned(),
            names: self.columns.iter().map(|column| column.name.clone()).collect(),
        })
    }

    /// The numeric columns that are not labels. It warns of others that may have been meant as numbers.
    #[doc(hidden)]
    pub fn data_columns(&self, warnings: &mut Vec<Warning>) -> Vec<usize> {
        let is_data = |&index: &usize| {
            let column = &self.columns[index];
            if !column.is_label
                && !column.is_numeric
                && !column.is_absorbed
                && (column.fault.is_none()
                    || column.has_figures
                    || column.cells.iter().any(|cell| !cell.is_nan()))
            {
                warnings.push(Warning::ColumnLeftOut { column: column.name.clone() });
            }
            column.is_numeric && !column.is_label
        };
        let mut columns: Vec<usize> = (0..self.columns.len()).filter(is_data).collect();
        columns.sort_by_key(|&column| self.columns[column].heading.is_some());
        columns
    }

    /// The file's columns that are not `used`, nor a part of one that is.
    #[doc(hidden)]
    pub fn unused(&self, used: &[usize]) -> Vec<usize> {
        let mut is_free: Vec<bool> = self.columns.iter().map(|column| !column.is_absorbed).collect();
        used.iter().for_each(|&column| is_free[column] = false);
        (0..is_free.len()).filter(|&column| is_free[column]).collect()
    }

    /// Whether a column was taken out of one of points in well-known text.
    #[doc(hidden)]
    pub fn is_from_point(&self, column: usize) -> bool {
        self.columns[column].heading.is_none()
    }

    /// The names of the file's own columns, as they were written.
    #[doc(hidden)]
    pub fn headings(&self) -> Vec<String> {
        self.columns.iter().filter_map(|column| column.heading.clone()).collect()
    }

    /// How many rows of empty cells stand just above this one, which may be one past the last.
    #[doc(hidden)]
    pub fn empty_rows_before(&self, row: usize) -> usize {
        let above = |row: usize| {
            self.empty_lines.partition_point(|line| self.places.get(row).is_none_or(|place| line < place))
        };
        above(row) - row.checked_sub(1).map_or(0, above)
    }

    #[doc(hidden)]
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    #[doc(hidden)]
    pub fn has_header(&self) -> bool {
        self.has_header
    }

    #[doc(hidden)]
    pub fn has_numbers(&self, column: usize) -> bool {
        self.columns[column].is_numeric
    }

    #[doc(hidden)]
    pub fn is_label(&self, column: usize) -> bool {
        self.columns[column].is_label
    }

    #[doc(hidden)]
    pub fn first_unlabelled(&self) -> usize {
        self.columns.iter().position(|column| !column.is_label).unwrap_or(0)
    }

    /// A cell as it was written, if the table keeps its text, or else its number. A gap is empty.
    #[cfg(feature = "csv")]
    #[doc(hidden)]
    pub fn text(&self, row: usize, column: usize) -> std::borrow::Cow<'_, str> {
        match (self.records.get(row), self.columns[column].cells[row]) {
            (Some(record), _) if !self.is_from_point(column) => record.cell(column).into(),
            (_, number) if number.is_nan() => "".into(),
            (_, number) => number.to_string().into(),
        }
    }

    /// Frees the text of the cells.
    #[cfg(feature = "csv")]
    #[doc(hidden)]
    pub fn forget_text(&mut self) {
        self.records = Vec::new();
    }

    /// Whether a column only numbers the rows.
    #[doc(hidden)]
    pub fn counts_rows(&self, column: usize) -> bool {
        let cells = &self.columns[column].cells;
        cells.len() > 2 && cells[0].fract() == 0.0 && cells.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }

    /// The first row that does not follow directly on the one before.
    #[doc(hidden)]
    pub fn first_after_break(&self) -> Option<usize> {
        (1..self.places.len()).find(|&row| self.places[row] > self.places[row - 1] + 1)
    }

    /// Reads a gap or text in the last row of a column as zero.
    #[doc(hidden)]
    pub fn excuse_last_cell(&mut self, column: usize) {
        let Column { cells, fault, .. } = &mut self.columns[column];
        fault.take_if(|fault| fault.0 + 1 == cells.len());
        cells.last_mut().into_iter().filter(|cell| !cell.is_finite()).for_each(|cell| *cell = 0.0);
    }

    /// It warns of the rows that it skips.
    #[doc(hidden)]
    pub fn complete_rows(&self, columns: &[usize], warnings: &mut Vec<Warning>) -> Result<Rows> {
        self.check_cells(columns)?;
        let columns: Vec<&Column> = columns.iter().map(|&column| &self.columns[column]).collect();
        let mut indices = pages::collected(0..self.places.len());
        for column in columns.iter().filter(|column| column.cells.iter().any(|cell| cell.is_nan())) {
            indices.retain(|&row| !column.cells[row].is_nan());
        }
        if let count @ 1.. = self.places.len() - indices.len() {
            let first = (0..).zip(&indices).take_while(|(place, row)| place == *row).count();
            warnings.push(Warning::IncompleteRows { count, first: self.place_of(first) });
        }
        if indices.is_empty() {
            return Err(Error::no_rows("no row has a number in every column that is used"));
        }
        Ok(Rows { numbers: gathered(&columns, indices.iter().copied()), indices })
    }

    /// Every row, with NaN for a missing value.
    #[doc(hidden)]
    pub fn with_gaps(&self, columns: &[usize]) -> Result<Array2<f64>> {
        self.check_cells(columns)?;
        let columns: Vec<&Column> = columns.iter().map(|&column| &self.columns[column]).collect();
        Ok(gathered(&columns, 0..self.places.len()))
    }

    fn check_cells(&self, columns: &[usize]) -> Result<()> {
        let columns = columns.iter().map(|&column| &self.columns[column]);
        let faults = columns.filter_map(|column| Some((column.fault.as_ref()?, &column.name)));
        match faults.min_by_key(|((row, _), _)| *row) {
            Some(((row, fault), name)) => Err(fault.clone().at(self.place_of(*row), name.clone())),
            None => Ok(()),
        }
    }
}

fn gathered(columns: &[&Column], rows: impl ExactSizeIterator<Item = usize>) -> Array2<f64> {
    let shape = (rows.len(), columns.len());
    let mut numbers = pages::zeroed(shape.0 * shape.1);
    for (numbers, row) in numbers.chunks_exact_mut(shape.1.max(1)).zip(rows) {
        numbers.iter_mut().zip(columns).for_each(|(number, column)| *number = column.cells[row]);
    }
    Array2::from_shape_vec(shape, numbers).expect("the length fits the shape")
}

pub fn default_name(column: usize) -> String {
    format!("c{}", column + 1)
}
