//! Blanks the cells of a grid that lie away from the data.

use numpy::{PyReadonlyArray2, PyReadwriteArray3};
use pyo3::prelude::*;
use tps_fastgrid::mask::{Mask, Space};

use crate::call::run;
use crate::fault::Fault;
use crate::surface::{Cells, grid_of};

#[derive(FromPyObject)]
pub enum Choice {
    Word(String),
    Distance(f64),
}

/// `places` are (point, 2). `window` is (output, row, column), and its `first` cell is at a column and a row.
#[pyfunction]
pub fn blank(
    py: Python<'_>,
    places: PyReadonlyArray2<'_, f64>,
    lonlat: bool,
    choice: Choice,
    cells: Cells,
    first: [usize; 2],
    mut window: PyReadwriteArray3<'_, f64>,
) -> PyResult<()> {
    let (places, mut window) = (places.as_array(), window.as_array_mut());
    run(py, Some(1), |exec| {
        let places: Vec<[f64; 2]> = places.outer_iter().map(|place| [place[0], place[1]]).collect();
        let (space, grid) = (if lonlat { Space::Sphere } else { Space::Plane }, grid_of(cells)?);
        let mask = match choice {
            Choice::Word(word) if word == "auto" => Mask::auto(space, &places).0,
            Choice::Word(word) if word == "hull" => Mask::hull(space, &places),
            Choice::Distance(reach) if reach > 0.0 && reach.is_finite() => Mask::near(space, &places, reach),
            _ => return Err(Fault::plain(r#"mask: expected "none", "auto", "hull" or a positive distance"#)),
        };
        let xs: Vec<f64> = (0..window.dim().2).map(|column| grid.centre(first[0] + column, 0)[0]).collect();
        let rows = window.axis_iter_mut(ndarray::Axis(1)).enumerate();
        let done = exec.for_each(rows, |(row, mut layers)| {
            let kept = mask.keeps(&xs, grid.centre(0, first[1] + row)[1], lonlat);
            layers.zip_mut_with(&ndarray::aview1(&kept), |value, &is_kept| {
                *value = if is_kept { *value } else { f64::NAN }
            });
        });
        done.map_err(Fault::plain)
    })
}
