//! A curve on a circle.

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2};
use periodic_rbf::RingBuilder;
use pyo3::prelude::*;

use crate::call::run;
use crate::curve::{derivative_of, smoothings};
use crate::fault::parsed;
use crate::saved;

#[pyclass(frozen, module = "splines_rs._core")]
pub struct Ring(periodic_rbf::Ring);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    period: f64,
    method: String,
    sharpness: Option<f64>,
    smoothing: String,
    plain: bool,
    positive: bool,
}

#[pymethods]
impl Ring {
    /// With the warnings of the fit.
    #[staticmethod]
    fn fit(
        py: Python<'_>,
        angles: PyReadonlyArray1<'_, f64>,
        values: PyReadonlyArray2<'_, f64>,
        options: Options,
        threads: Option<usize>,
    ) -> PyResult<(Self, Vec<String>)> {
        let (angles, values) = (angles.as_array(), values.as_array());
        run(py, threads, |exec| {
            let builder = periodic_rbf::Ring::builder()
                .exec(exec)
                .period(options.period)
                .method(parsed("method", &options.method)?)
                .smoothing(parsed("smoothing", &options.smoothing)?)
                .plain(options.plain)
                .positive(options.positive);
            let ring =
                options.sharpness.into_iter().fold(builder, RingBuilder::sharpness).fit(&angles, &values)?;
            // That the spline was chosen is no doubt, and `methods` tells it.
            let is_doubt = |warning: &&_| !matches!(warning, periodic_rbf::Warning::SplineChosen { .. });
            let warnings = ring.warnings(exec)?.iter().filter(is_doubt).map(ToString::to_string).collect();
            Ok((Self(ring), warnings))
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, json: &[u8]) -> PyResult<Self> {
        saved::from_json(py, json).map(Self)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        saved::to_json(py, &self.0)
    }

    fn outputs(&self) -> usize {
        self.0.outputs()
    }

    fn methods(&self) -> Vec<String> {
        self.0.methods().iter().map(ToString::to_string).collect()
    }

    fn smoothings(&self) -> Vec<(f64, f64)> {
        smoothings(&self.0.summaries())
    }

    fn eval(
        &self,
        py: Python<'_>,
        at: PyReadonlyArray1<'_, f64>,
        derivative: i64,
        mut out: PyReadwriteArray2<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let (at, out) = (at.as_array(), out.as_array_mut());
        run(py, threads, |exec| {
            Ok(match derivative_of(derivative)? {
                None => self.0.eval_into(&at, out, exec),
                Some(derivative) => self.0.derivative_into(&at, derivative, out, exec),
            }?)
        })
    }
}
