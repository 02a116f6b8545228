//! A column of dates and times as a command's positions.

use spline_io::internal::time::{Days, Notation};

use super::groups;
use crate::console::Console;
use crate::table::Table;

/// How the rows of a table follow one another, which tells where times of day pass midnight.
#[derive(Clone, Copy)]
pub enum Sequence {
    /// One series, or one for each value of a column.
    Series(Option<usize>),
    /// Each time may come again at another place, so they all lie within 24 hours.
    Scattered,
}

/// If a column of data holds dates or times, this makes their microseconds its numbers.
pub fn take(table: &mut Table, column: usize, sequence: Sequence, console: &Console) -> Option<Notation> {
    let mut notation = table.use_times(column, None)?;
    let name = table.name(column).to_owned();
    if notation.is_compact {
        console.inform(format!("{}: the digits of {name} are read as dates", table.source));
    }
    if let Some((row, days)) = (!notation.has_date).then(|| roll_over(table, column, sequence)).flatten() {
        let (source, place) = (&table.source, table.place_of(row));
        console.warn(format!(
            "{source}: {name} is taken to pass midnight at {place}; if it does not, sort the rows"
        ));
        notation.days = Some(days);
    }
    Some(notation)
}

pub fn roll_over(table: &mut Table, column: usize, sequence: Sequence) -> Option<(usize, Days)> {
    let mut rows = Vec::from_iter(0..table.row_count());
    let series = match sequence {
        Sequence::Series(Some(group)) => {
            rows.retain(|&row| !table.text(row, group).is_empty());
            let groups = groups::split(table, group, &rows).ok()?.into_iter();
            groups.map(|(_, members)| members.into_iter().map(|member| rows[member]).collect()).collect()
        }
        _ => vec![rows],
    };
    table.roll_over(column, &series, matches!(sequence, Sequence::Series(_)))
}
