//! A map of the plane, and images warped by it.

use ndarray::Ix3;
use numpy::{PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use tps_warp::Warper;

use crate::call::run;
use crate::fault::{Fault, parsed};
use crate::samples::with_samples;
use crate::saved;
use crate::surface::{Cells, grid_of};

#[pyclass(frozen, module = "splines_rs._core")]
pub struct Warp(tps_warp::Warp);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    kernel: String,
    tolerance: f64,
    alpha: bool,
    add_alpha: bool,
    no_data: Option<f64>,
    antialias: bool,
}

#[pymethods]
impl Warp {
    #[staticmethod]
    fn fit(
        py: Python<'_>,
        pixels: PyReadonlyArray2<'_, f64>,
        places: PyReadonlyArray2<'_, f64>,
        smoothing: &str,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let (pixels, places) = (pixels.as_array(), places.as_array());
        run(py, threads, |exec| {
            let builder = tps_warp::Warp::builder().smoothing(parsed("smoothing", smoothing)?);
            Ok(Self(builder.allow_clashes(true).exec(exec).fit(&pixels, &places)?))
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, json: &[u8]) -> PyResult<Self> {
        saved::from_json(py, json).map(Self)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        saved::to_json(py, &self.0)
    }

    fn resolution(&self) -> f64 {
        self.0.resolution()
    }

    fn bounds(&self, py: Python<'_>, frame: [f64; 4]) -> PyResult<[f64; 4]> {
        run(py, Some(1), |_| Ok(self.0.bounds(frame)?))
    }

    /// A pixel deep in each, and the nearest control points.
    fn folds(
        &self,
        py: Python<'_>,
        frame: [f64; 4],
        threads: Option<usize>,
    ) -> PyResult<Vec<([f64; 2], [usize; 3])>> {
        run(py, threads, |exec| {
            Ok(self.0.folds(frame, exec)?.iter().map(|fold| (fold.source, fold.nearest)).collect())
        })
    }

    fn leave_one_out(&self, py: Python<'_>, threads: Option<usize>) -> PyResult<Vec<[f64; 2]>> {
        let misses = run(py, threads, |exec| Ok(self.0.leave_one_out(exec)?))?;
        Ok(misses.iter().map(|miss| miss.unwrap_or([f64::NAN; 2])).collect())
    }

    fn eval(
        &self,
        py: Python<'_>,
        points: PyReadonlyArray2<'_, f64>,
        is_inverse: bool,
        mut out: PyReadwriteArray2<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let (points, out) = (points.as_array(), out.as_array_mut());
        run(py, threads, |exec| {
            Ok(if is_inverse {
                self.0.inverse_into(&points, out, exec)
            } else {
                self.0.eval_into(&points, out, exec)
            }?)
        })
    }

    /// `image` and `out` are (row, column, channel), and of one type.
    fn apply(
        &self,
        image: &Bound<'_, PyAny>,
        cells: Cells,
        options: Options,
        out: &Bound<'_, PyAny>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let builder = Warper::builder()
            .kernel(parsed("kernel", &options.kernel)?)
            .tolerance(options.tolerance)
            .has_alpha(options.alpha)
            .add_alpha(options.add_alpha)
            .no_data(options.no_data)
            .antialias(options.antialias);
        let py = image.py();
        with_samples!(image, out => run(py, threads, |exec| {
            let image = image.into_dimensionality::<Ix3>().map_err(Fault::plain)?;
            let out = out.into_dimensionality::<Ix3>().map_err(Fault::plain)?;
            Ok(builder.build(&self.0, image.shape(), grid_of(cells)?)?.apply_into(&image, 0, 0, out, exec)?)
        }))
    }
}
