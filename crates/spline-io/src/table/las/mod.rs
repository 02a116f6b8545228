//! Lidar point clouds in LAS and LAZ, read in one pass that keeps only the chosen points.
//!
//! The crate `las` needs to seek, and allocates what a header claims, so only the decompression is another's.

mod choice;
mod fields;
mod guard;
mod header;
mod laz;
mod stream;
mod system;

use std::io::Read;

use self::choice::{Choice, Verdict};
use self::fields::{Field, Fields};
use self::header::Header;
use self::stream::Stream;
use super::columns::{Column, Geometry, Table};
use super::fault::Fault;
use super::options::PointOptions;
use crate::error::{Error, Result};
use crate::place::Place;
use crate::warning::Warning;
use crate::wording::counted;

/// As many as a table may have lines.
const MOST_KEPT: usize = 100_000_000;

/// `len` is zero if it is unknown.
pub fn read(
    source: impl Read,
    len: u64,
    options: &PointOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Table> {
    let mut stream = Stream::new(source, len);
    let mut header = Header::read(&mut stream)?;
    let fields = Fields::of(&header, options.attributes.as_deref())?;
    let mut choice = Choice::new(&options.classes);
    let mut kept = Kept { columns: vec![Vec::new(); fields.kept.len()], places: Vec::new() };
    let mut number = 0;
    let take = |record: &[u8]| {
        number += 1;
        match choice.judge(fields.class.number(record) as u8, fields.withheld.number(record) != 0.0) {
            Verdict::Drop => return Ok(()),
            Verdict::Keep => {}
            Verdict::KeepAlone => kept.clear(),
        }
        kept.push(number, &fields.kept, record)
    };
    if header.is_compressed {
        laz::decompress(&mut stream, &header, fields.kept.len() > 3, take)?;
    } else {
        read_plain(&mut stream, &header, take, warnings)?;
    }
    header.read_extended_records(&mut stream)?;
    stream.finish()?;
    choice.report(warnings)?;
    kept.warn_of_strays(&header, warnings);

    let column = |(index, (field, cells)): (usize, (Field, Vec<f64>))| {
        let fault =
            cells.iter().position(|cell| cell.is_infinite()).map(|row| (row, Fault::infinite("the value")));
        Column { is_label: index >= 3, ..Column::new(field.name, cells, true, fault) }
    };
    Ok(Table {
        columns: fields.kept.into_iter().zip(kept.columns).enumerate().map(column).collect(),
        has_header: true,
        places: kept.places,
        place: Place::Point,
        geometry: Geometry { coordinates: 3, system: system::of(&header) },
        records: Vec::new(),
        empty_lines: Vec::new(),
    })
}

fn read_plain(
    stream: &mut Stream<impl Read>,
    header: &Header,
    mut take: impl FnMut(&[u8]) -> Result<()>,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let (start, record_len) = (stream.position(), header.record_len as u64);
    let wrong_count = |room: u64| header.wrong_count(&format!("it has room for {}", room / record_len));
    let end = header.end_of_points.min(stream.end());
    if end.saturating_sub(start) / record_len < header.points {
        return Err(wrong_count(end.saturating_sub(start)));
    }
    let mut record = vec![0; header.record_len];
    for _ in 0..header.points {
        stream.fill(&mut record)?;
        take(&record)?;
    }
    let rest = stream.skip_up_to(end)?;
    if rest >= record_len && (rest % record_len == 0 || header.points == 0) {
        return Err(wrong_count(stream.position() - start));
    }
    if rest >= record_len {
        let bytes = counted(rest as usize, "byte");
        warnings.push(Warning::left_out(format!("skipped {bytes} after the points that the header counts")));
    }
    Ok(())
}

struct Kept {
    columns: Vec<Vec<f64>>,
    /// Each point's number in the file.
    places: Vec<usize>,
}

impl Kept {
    /// There is no checksum, but damaged points seldom stay in the header's box. Some writers leave that empty.
    fn warn_of_strays(&self, header: &Header, warnings: &mut Vec<Warning>) {
        let is_outside = |row: usize, axis: usize| {
            let ([max, min], step) = (header.bounds[axis], header.scales[axis].abs());
            min < max && !(min - step..=max + step).contains(&self.columns[axis][row])
        };
        let mut strays = (0..self.places.len()).filter(|&row| (0..3).any(|axis| is_outside(row, axis)));
        if let Some(first) = strays.next() {
            let (count, first) = (counted(1 + strays.count(), "point"), Place::Point(self.places[first]));
            warnings.push(Warning::left_out(format!(
                "found {count} outside the bounds that its header states, the first at {first}; it may be damaged"
            )));
        }
    }

    fn clear(&mut self) {
        self.columns.iter_mut().for_each(Vec::clear);
        self.places.clear();
    }

    fn push(&mut self, number: usize, fields: &[Field], record: &[u8]) -> Result<()> {
        if self.places.len() == MOST_KEPT {
            return Err(Error::too_large(format!(
                "it is past the limit of {MOST_KEPT} chosen points; thin or split it"
            )));
        }
        if self.places.len() == self.places.capacity() {
            // Doubling would ask for far more than is needed.
            let more = self.places.len() / 4 + 64;
            let room = self.columns.iter_mut().try_for_each(|column| column.try_reserve_exact(more));
            room.and_then(|()| self.places.try_reserve_exact(more)).map_err(|_| Error::out_of_memory())?;
        }
        self.columns.iter_mut().zip(fields).for_each(|(column, field)| column.push(field.number(record)));
        self.places.push(number);
        Ok(())
    }
}
