//! The crate as its users see it.

mod cells;
mod control_points;
mod geojson;
mod images;
mod model;
mod point_clouds;
mod surface_model;
mod tables;
mod tiles;
mod varieties;
mod workbooks;

use std::io::{self, Write};

/// Takes what it is given, and fails as a full disk does once it is flushed.
struct FailsLate;

impl Write for FailsLate {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Err(io::ErrorKind::StorageFull.into())
    }
}

impl io::Seek for FailsLate {
    fn seek(&mut self, _: io::SeekFrom) -> io::Result<u64> {
        Ok(0)
    }
}

fn is_disk_full(result: Result<(), spline_io::Error>) -> bool {
    matches!(result, Err(spline_io::Error::Io(error)) if error.kind() == io::ErrorKind::StorageFull)
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
