//! `--group`: several series in one table.

use std::cell::LazyCell;
use std::collections::HashMap;

use anyhow::{Result, bail};
use ndarray::ArrayView1;
use spline_io::Rows;

use crate::console::Console;
use crate::table::Table;

/// The places in `rows` of each value of a column, in the order of their first rows.
pub fn split(table: &Table, column: usize, rows: &[usize]) -> Result<Vec<(String, Vec<usize>)>> {
    let (mut groups, mut slots) = (Vec::new(), HashMap::new());
    for (place, &row) in rows.iter().enumerate() {
        let label = table.text(row, column);
        if label.is_empty() {
            bail!(
                "{}: {} has no {}; give each row its group",
                table.source,
                table.place_of(row),
                table.name(column)
            );
        }
        let slot = *slots.entry(label).or_insert_with_key(|label| {
            groups.push((label.to_string(), Vec::new()));
            groups.len() - 1
        });
        groups[slot].1.push(place);
    }
    Ok(groups)
}

/// The rows of each group, or all of them without a label.
pub fn rows_of_each(table: &Table, column: Option<usize>, rows: Rows) -> Result<Vec<(Option<String>, Rows)>> {
    let Some(column) = column else { return Ok(vec![(None, rows)]) };
    let groups = split(table, column, &rows.indices)?.into_iter();
    Ok(groups.map(|(label, members)| (Some(label), rows.select(&members))).collect())
}

/// Warns if a column that is not `used` seems to tell series apart. `positions` are those of `rows`.
pub fn warn_if_mixed(
    table: &Table,
    used: &[usize],
    rows: &[usize],
    positions: ArrayView1<'_, f64>,
    console: &Console,
) {
    let is_in_order = |members: &[usize]| {
        let steps = || members.windows(2).map(|pair| positions[pair[1]] - positions[pair[0]]);
        steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0)
    };
    let is_one_run = LazyCell::new(|| is_in_order(&Vec::from_iter(0..rows.len())));
    for column in (0..table.names().len()).filter(|column| !used.contains(column)) {
        // A column such as the day's weather also has a few values, but one series runs through them in order.
        if *is_one_run && !table.is_label(column) {
            continue;
        }
        let Ok(groups) = split(table, column, rows) else { continue };
        let is_each_in_order = || groups.iter().all(|(_, members)| is_in_order(members));
        if (2..=rows.len() / 2).contains(&groups.len()) && (table.is_label(column) || is_each_in_order()) {
            let name = table.name(column);
            return console.warn(format!(
                "{}: {name} seems to tell {} series apart, which are fitted as one; for each by itself, give --group {name}",
                table.source,
                groups.len()
            ));
        }
    }
}
