//! A spline in tension.

use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use tension_spline::{Derivative, Summary, Tension, TensionSpline};

use crate::call::run;
use crate::fault::{Fault, Result, parsed};
use crate::saved;

#[pyclass(frozen, module = "splines_rs._core")]
pub struct Curve(TensionSpline);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options<'py> {
    tension: String,
    /// For each interval. They come before `tension`.
    tensions: Option<PyReadonlyArray1<'py, f64>>,
    peaks: String,
    ends: String,
    outside: String,
    bounds: Option<[f64; 2]>,
    smoothing: String,
    weights: Option<PyReadonlyArray1<'py, f64>>,
    turn: Option<f64>,
}

/// `None` for the value itself.
pub fn derivative_of(order: i64) -> Result<Option<Derivative>> {
    match order {
        0 => Ok(None),
        1 => Ok(Some(Derivative::First)),
        2 => Ok(Some(Derivative::Second)),
        _ => Err(Fault::plain(format!("the derivative is {order}; it must be 0, 1 or 2"))),
    }
}

/// λ and the effective degrees of freedom of each output.
pub fn smoothings(summaries: &[Summary]) -> Vec<(f64, f64)> {
    summaries.iter().map(|summary| (summary.lambda, summary.edf)).collect()
}

#[pymethods]
impl Curve {
    #[staticmethod]
    fn fit(
        py: Python<'_>,
        knots: PyReadonlyArray1<'_, f64>,
        values: PyReadonlyArray2<'_, f64>,
        options: Options<'_>,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let (knots, values) = (knots.as_array(), values.as_array());
        let [tensions, weights] = [&options.tensions, &options.weights]
            .map(|list| list.as_ref().map(|list| list.as_array().to_vec()));
        run(py, threads, |exec| {
            let tension = match &tensions {
                Some(tensions) => Tension::PerInterval(tensions),
                None => parsed("tension", &options.tension)?,
            };
            let mut builder = TensionSpline::builder()
                .exec(exec)
                .tension(tension)
                .peaks(parsed("peaks", &options.peaks)?)
                .ends(parsed("ends", &options.ends)?)
                .outside(parsed("outside", &options.outside)?)
                .smoothing(parsed("smoothing", &options.smoothing)?);
            if let Some([lower, upper]) = options.bounds {
                builder = builder.bounds(lower, upper);
            }
            if let Some(weights) = &weights {
                builder = builder.weights(weights);
            }
            if let Some(turn) = options.turn {
                builder = builder.angles(turn);
            }
            Ok(Self(builder.fit(&knots, &values)?))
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

    /// The first and the last knot.
    fn span(&self) -> Vec<f64> {
        self.0.knots().first().into_iter().chain(self.0.knots().last()).copied().collect()
    }

    fn tensions<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.0.tensions().into_pyarray(py)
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

    /// From the first knot.
    fn integral<'py>(
        &self,
        py: Python<'py>,
        at: PyReadonlyArray1<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let at = at.as_array();
        Ok(run(py, threads, |exec| Ok(self.0.integral_many(&at, exec)?))?.into_pyarray(py))
    }

    fn solve(&self, py: Python<'_>, value: f64, output: usize) -> PyResult<Vec<f64>> {
        run(py, Some(1), |_| Ok(self.0.solve(value, output)?))
    }

    fn extrema(&self, py: Python<'_>, output: usize) -> PyResult<Vec<(f64, f64, f64, bool)>> {
        let found = run(py, Some(1), |_| Ok(self.0.extrema(output)?))?;
        Ok(found.iter().map(|one| (one.position, one.until, one.value, one.is_maximum)).collect())
    }
}
