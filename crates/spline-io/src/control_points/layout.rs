//! Which program's control points a table holds, and in which columns.

use crate::error::{Error, Result};
use crate::table::columns::{Rows, Table};
use crate::warning::Warning;
use crate::wording::counted;

#[doc(hidden)]
pub const COLUMNS: [&str; 4] = ["pixel", "line", "x", "y"];
const NAMED: [([&str; 4], Layout); 4] = [
    (["pixelX", "pixelY", "mapX", "mapY"], Layout::Qgis),
    (["sourceX", "sourceY", "mapX", "mapY"], Layout::Qgis),
    (COLUMNS, Layout::Pixels),
    (["x", "y", "lon", "lat"], Layout::MapWarper),
];
/// A name, whether it is active, and then x and y in the moving image and in the fixed one.
const BIGWARP_COLUMNS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Pixels,
    /// Four columns without names: pixels, unless they suit the raster only as ArcGIS counts them.
    Bare,
    Qgis,
    ArcGis,
    BigWarp,
    MapWarper,
}

impl Layout {
    /// From the file's source coordinates, on a raster without a place, to the pixel and the line. QGIS and ArcGIS
    /// show it below the x axis. ArcGIS and BigWarp count from the first pixel's centre.
    pub fn pixel(self, [x, y]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Pixels | Self::Bare | Self::MapWarper => [x, y],
            Self::Qgis => [x, 0.0 - y],
            Self::ArcGis => [x + 0.5, 0.5 - y],
            Self::BigWarp => [x + 0.5, y + 0.5],
        }
    }
}

pub struct Reading {
    pub layout: Layout,
    /// Source and target as they are written.
    pub rows: Rows,
    pub columns: Vec<usize>,
    pub disabled: usize,
}

impl Reading {
    /// `table` keeps its text, and `has_tabs` if its file does.
    pub fn new(table: &Table, has_tabs: bool, warnings: &mut Vec<Warning>) -> Result<Self> {
        let by_name = |(names, layout): &([&str; 4], Layout)| {
            Some((names.iter().map(|name| table.named(name)).collect::<Option<Vec<_>>>()?, *layout))
        };
        let (columns, mut layout) = match NAMED.iter().find_map(by_name) {
            Some(found) => found,
            None if !table.has_header() && table.names().len() >= BIGWARP_COLUMNS && is_switch(table, 1) => {
                return Self::of_bigwarp(table);
            }
            None => {
                (in_order(table, warnings)?, if table.has_header() { Layout::Pixels } else { Layout::Bare })
            }
        };
        let switch = ["enable", "enabled", "active"].iter().find_map(|name| table.named(name));
        let (worded, numbered) = (
            switch.filter(|&switch| is_switch(table, switch)),
            switch.filter(|&switch| !is_switch(table, switch)),
        );
        let rows = table.complete_rows(&[&columns[..], numbered.as_slice()].concat(), warnings)?;
        let is_enabled = |&row: &usize| match worded {
            Some(switch) => truth(table, rows.indices[row], switch) == Some(true),
            None => numbered.is_none() || rows.numbers[(row, 4)] != 0.0,
        };
        let enabled: Vec<usize> = (0..rows.indices.len()).filter(is_enabled).collect();
        let lines = rows.numbers.column(1);
        if layout == Layout::Bare
            && has_tabs
            && lines.iter().all(|&y| y <= 0.5)
            && lines.iter().any(|&y| y < -1.0)
        {
            layout = Layout::ArcGis;
        }
        Ok(Self {
            layout,
            disabled: rows.indices.len() - enabled.len(),
            rows: rows.select(&enabled),
            columns,
        })
    }

    /// A landmark that is placed in one image only is inactive, and has `Infinity` for the other.
    fn of_bigwarp(table: &Table) -> Result<Self> {
        if table.names().len() > BIGWARP_COLUMNS {
            return Err(Error::unsupported(
                "these BigWarp landmarks are those of volumes, and only images are warped",
            ));
        }
        let indices: Vec<usize> =
            (0..table.row_count()).filter(|&row| truth(table, row, 1) == Some(true)).collect();
        let mut numbers = ndarray::Array2::zeros((indices.len(), 4));
        for ((row, column), number) in numbers.indexed_iter_mut() {
            let (row, column) = (indices[row], column + 2);
            let parsed = table.text(row, column).trim().replace(',', ".").parse::<f64>();
            *number = parsed.ok().filter(|number| number.is_finite()).ok_or_else(|| Error::InvalidCell {
                place: table.place_of(row),
                column: table.name(column).to_owned(),
                reason: "an active landmark needs a finite number here; place it, or mark it false"
                    .to_owned(),
            })?;
        }
        let disabled = table.row_count() - indices.len();
        Ok(Self {
            layout: Layout::BigWarp,
            rows: Rows { numbers, indices },
            columns: (2..BIGWARP_COLUMNS).collect(),
            disabled,
        })
    }

    /// Where the numbers were taken from, in words.
    pub fn origin(&self, table: &Table) -> String {
        let origin = match self.layout {
            Layout::ArcGis => "ArcGIS links".to_owned(),
            Layout::BigWarp => "BigWarp landmarks".to_owned(),
            _ => format!("columns {}", table.names_of(&self.columns).join(", ")),
        };
        match self.disabled {
            0 => origin,
            count => format!("{origin}, without {}", counted(count, "disabled row")),
        }
    }
}

fn truth(table: &Table, row: usize, column: usize) -> Option<bool> {
    table.text(row, column).trim().to_ascii_lowercase().parse().ok()
}

fn is_switch(table: &Table, column: usize) -> bool {
    (0..table.row_count()).all(|row| truth(table, row, column).is_some())
}

/// Four numeric columns, unless their names say that they are in another order.
fn in_order(table: &Table, warnings: &mut Vec<Warning>) -> Result<Vec<usize>> {
    let columns = table.data_columns(warnings);
    let names = table.names_of(&columns);
    let is_misplaced = |(names, layout): &([&str; 4], Layout)| {
        let mut places = names.iter().zip(&columns);
        *layout != Layout::MapWarper
            && places.any(|(name, &column)| table.named(name).is_some_and(|named| named != column))
    };
    if columns.len() != 4 || NAMED.iter().any(is_misplaced) {
        return Err(Error::NotControlPoints { names });
    }
    if table.has_header() {
        warnings.push(Warning::ColumnsInOrder { names });
    }
    Ok(columns)
}
