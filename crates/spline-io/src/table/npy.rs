//! Reads a table from a NumPy array.

use npyz::Order;

use super::columns::{Column, MOST_COLUMNS, Table, default_name};
use super::fault::Fault;
use crate::error::{Error, Result};
use crate::npy::{numbers, open};
use crate::place::Place;

pub fn read(bytes: &[u8]) -> Result<Table> {
    let file = open(bytes).map_err(|cause| match cause {
        Some(cause) => Error::damaged(format!("the .npy header is damaged; save the array again: {cause}")),
        None => Error::damaged("the .npy header is damaged or cut short; save the array again"),
    })?;
    let (rows, columns) = match *file.shape() {
        [rows] => (rows as usize, 1),
        [rows, columns] => (rows as usize, columns as usize),
        ref shape => {
            let reason = format!("the array has shape {shape:?}; a table needs one or two dimensions");
            return Err(Error::unsupported(reason));
        }
    };
    if rows == 0 || columns == 0 {
        return Err(Error::no_rows("the array is empty"));
    }
    if columns > MOST_COLUMNS {
        return Err(Error::too_large(format!(
            "the array is past the limit of {MOST_COLUMNS} columns; transpose it, so that each point is a row"
        )));
    }
    let (row_step, column_step) = if file.order() == Order::C { (columns, 1) } else { (1, rows) };
    let numbers = numbers(file)?;
    let column = |index: usize| {
        let cells: Vec<f64> = (0..rows).map(|row| numbers[row * row_step + index * column_step]).collect();
        let fault =
            cells.iter().position(|cell| cell.is_infinite()).map(|row| (row, Fault::infinite("the value")));
        Column::new(default_name(index), cells, true, fault)
    };
    let (columns, places) = ((0..columns).map(column).collect(), (1..=rows).collect());
    Ok(Table {
        columns,
        has_header: false,
        places,
        empty_lines: Vec::new(),
        place: Place::Row,
        geometry: Default::default(),
        #[cfg(feature = "csv")]
        records: Vec::new(),
    })
}
