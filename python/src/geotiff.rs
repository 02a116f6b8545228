//! A part of a grid as the bytes of a GeoTIFF.

use std::io::Cursor;
use std::num::NonZeroUsize;

use numpy::PyReadonlyArray3;
use pyo3::prelude::*;
use spline_io::{Compression, Crs, Georeference, Image, TiffOptions};

use crate::call::run;
use crate::fault::parsed;

/// (Row, column, band).
#[derive(FromPyObject)]
pub enum Bands<'py> {
    Single(PyReadonlyArray3<'py, f32>),
    Double(PyReadonlyArray3<'py, f64>),
}

#[pyfunction]
pub fn geotiff(
    py: Python<'_>,
    bands: Bands<'_>,
    corner: [f64; 2],
    cell: [f64; 2],
    crs: Option<&str>,
    compress: bool,
) -> PyResult<Vec<u8>> {
    let mut image = match bands {
        Bands::Single(bands) => Image::new(bands.as_array().to_owned()),
        Bands::Double(bands) => Image::new(bands.as_array().to_owned()),
    };
    run(py, Some(1), move |_| {
        let place = Georeference::new(corner, cell)?;
        image.metadata.georeference = match crs {
            Some(crs) => place.with_crs(&parsed::<Crs>("crs", crs)?),
            None => place,
        };
        image.metadata.no_data = Some(f64::NAN);
        let compression = if compress { Compression::Deflate } else { Compression::None };
        let mut file = Cursor::new(Vec::new());
        image.write_tiff_with(
            &mut file,
            &TiffOptions::default().compression(compression).threads(NonZeroUsize::MIN),
        )?;
        Ok(file.into_inner())
    })
}
