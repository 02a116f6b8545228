//! A thin-plate spline or a surface, with the names of its columns.

use numpy::{
    IntoPyArray, PyArray2, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3, PyReadwriteArray2,
    PyReadwriteArray3, ToPyArray,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spline_io::internal::Model;
use spline_io::internal::bounded::{self, Limits};
use spline_io::{SurfaceModel, TpsModel};
use tps::Tps;
use tps_fastgrid::{Accuracy, FastGrid, Grid};

use crate::call::run;
use crate::fault::{Fault, parsed};

#[pyclass(frozen, module = "splines_rs._core")]
pub struct Surface(Model);

/// The attributes of `splines_rs._surface.Observations`.
#[derive(FromPyObject)]
struct Observations<'py> {
    points: PyReadonlyArray2<'py, f64>,
    values: PyReadonlyArray2<'py, f64>,
    weights: Option<PyReadonlyArray1<'py, f64>>,
    columns: Vec<String>,
    outputs: Vec<String>,
}

/// The options of either kind of fit.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Shared {
    smoothing: Option<String>,
    scale: String,
    solver: String,
    residual: Option<f64>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SurfaceOptions {
    is_thin_plate: bool,
    power: Option<f64>,
    isotropic: bool,
    anisotropy: Option<(f64, [f64; 2])>,
    covariates: usize,
    lonlat: bool,
    robust: bool,
    limits: Option<[f64; 2]>,
}

/// The corner, the cell, and the width and height.
pub type Cells = ([f64; 2], [f64; 2], [usize; 2]);

pub fn grid_of((corner, cell, [width, height]): Cells) -> Result<Grid, Fault> {
    Ok(Grid::new(corner, cell, width, height)?)
}

/// Gives either builder the options that both take.
macro_rules! shared {
    ($builder:expr, $options:expr, $weights:expr) => {{
        let mut builder =
            $builder.scale(parsed("scale", &$options.scale)?).solver(parsed("solver", &$options.solver)?);
        if let Some(smoothing) = &$options.smoothing {
            builder = builder.smoothing(parsed("smoothing", smoothing)?);
        }
        if let Some(weights) = $weights {
            builder = builder.weights(weights);
        }
        $options.residual.into_iter().fold(builder, |builder, residual| builder.residual(residual))
    }};
}

#[pymethods]
impl Surface {
    /// With the warnings of the fit.
    #[staticmethod]
    fn fit_spline(
        py: Python<'_>,
        data: Observations<'_>,
        shared: Shared,
        order: Option<u32>,
        threads: Option<usize>,
    ) -> PyResult<(Self, Vec<String>)> {
        let (points, values) = (data.points.as_array(), data.values.as_array());
        let weights = data.weights.as_ref().map(|weights| weights.as_array().to_vec());
        run(py, threads, |exec| {
            let builder = shared!(Tps::builder().exec(exec), shared, &weights);
            let spline = order.into_iter().fold(builder, tps::TpsBuilder::order).fit(&points, &values)?;
            let warnings = spline.warnings().iter().map(ToString::to_string).collect();
            Ok((Self(Model::Spline(TpsModel::new(&data.columns, &data.outputs, spline)?)), warnings))
        })
    }

    #[staticmethod]
    fn fit_surface(
        py: Python<'_>,
        data: Observations<'_>,
        shared: Shared,
        options: SurfaceOptions,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let (points, values) = (data.points.as_array(), data.values.as_array());
        let weights = data.weights.as_ref().map(|weights| weights.as_array().to_vec());
        run(py, threads, |exec| {
            let mut builder = shared!(tps::Surface::builder().exec(exec), shared, &weights)
                .isotropic(options.isotropic)
                .covariates(options.covariates)
                .lonlat(options.lonlat)
                .robust(options.robust);
            if options.is_thin_plate {
                builder = builder.thin_plate();
            }
            if let Some(power) = options.power {
                builder = builder.power(power);
            }
            if let Some((stretch, direction)) = options.anisotropy {
                builder = builder.anisotropy(stretch, direction);
            }
            if let Some([min, max]) = options.limits {
                builder = builder.limits(min, max);
            }
            let model = SurfaceModel::new(&data.columns, &data.outputs, builder.fit(&points, &values)?)?;
            Ok(Self(Model::Surface(model.auto(true))))
        })
    }

    /// A model file, which may be gzipped.
    #[staticmethod]
    fn from_file(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        let json = run(py, Some(1), |_| Ok(bounded::read(bytes, bytes.len() as u64, Limits::DATA)?))?;
        Self::from_json(py, &json)
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, json: &[u8]) -> PyResult<Self> {
        run(py, None, |_| Ok(Self(Model::parse(json)?)))
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        run(py, Some(1), |_| {
            let mut json = Vec::new();
            self.0.write(&mut json)?;
            Ok(json)
        })
    }

    fn is_spline(&self) -> bool {
        matches!(self.0, Model::Spline(_))
    }

    fn is_lonlat(&self) -> bool {
        self.0.is_lonlat()
    }

    fn is_robust(&self) -> bool {
        matches!(&self.0, Model::Surface(model) if model.surface().is_robust())
    }

    /// Of the inputs, the covariates and the outputs.
    fn names(&self) -> (&[String], &[String], &[String]) {
        (self.0.inputs(), self.0.covariates(), self.0.outputs())
    }

    fn points<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.0.points().to_pyarray(py)
    }

    fn values<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.0.values().to_pyarray(py)
    }

    /// The row and the output of each.
    fn suspects(&self) -> Vec<(usize, Option<usize>)> {
        let Model::Surface(model) = &self.0 else { return Vec::new() };
        model.surface().suspects().iter().map(|suspect| (suspect.index, suspect.output)).collect()
    }

    fn summary<'py>(&self, py: Python<'py>, output: usize) -> PyResult<Bound<'py, PyDict>> {
        let figures = PyDict::new(py);
        macro_rules! copy {
            ($summaries:expr, $($field:ident),+) => {{
                let summary = $summaries.get(output).ok_or_else(|| Fault::plain("no such output"))?;
                figures.set_item("smoothing", summary.lambda)?;
                $(figures.set_item(stringify!($field), &summary.$field)?;)+
            }};
        }
        match &self.0 {
            Model::Spline(model) => copy!(model.spline().summaries(), edf, gcv, noise),
            Model::Surface(model) => {
                copy!(
                    model.surface().summaries(),
                    power,
                    stretch,
                    direction,
                    slopes,
                    noise,
                    cv_rmse,
                    gap_rmse
                );
            }
        }
        Ok(figures)
    }

    fn eval(
        &self,
        py: Python<'_>,
        points: PyReadonlyArray2<'_, f64>,
        mut out: PyReadwriteArray2<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let (points, out) = (points.as_array(), out.as_array_mut());
        run(py, threads, |exec| Ok(self.0.eval_into(&points, out, exec)?))
    }

    fn gradient<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray2<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, numpy::PyArray3<f64>>> {
        let points = points.as_array();
        let found = run(py, threads, |exec| Ok(self.0.gradient_many(&points, exec)?))?;
        Ok(found.into_pyarray(py))
    }

    fn std_error<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray2<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let points = points.as_array();
        let found = run(py, threads, |exec| Ok(self.0.std_error_many(&points, exec)?))?;
        Ok(found.into_pyarray(py))
    }

    fn leave_one_out<'py>(
        &self,
        py: Python<'py>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let found = run(py, threads, |exec| Ok(self.0.leave_one_out(exec)?))?;
        Ok(found.into_pyarray(py))
    }

    /// Fills `out`, which is (output, row, column), with the window whose `first` cell is at a column and a row.
    #[allow(clippy::too_many_arguments, reason = "they are Python's")]
    fn grid(
        &self,
        py: Python<'_>,
        cells: Cells,
        first: [usize; 2],
        tolerance: f64,
        covariates: PyReadonlyArray3<'_, f64>,
        mut out: PyReadwriteArray3<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let ([column, row], covariates, out) = (first, covariates.as_array(), out.as_array_mut());
        run(py, threads, |exec| {
            let (builder, grid) =
                (FastGrid::builder().accuracy(Accuracy::Relative(tolerance)), grid_of(cells)?);
            Ok(match &self.0 {
                Model::Spline(model) => {
                    builder.build(model.spline(), grid)?.eval_into(column, row, out, exec)
                }
                Model::Surface(model) => builder
                    .build_surface(model.surface(), grid)?
                    .eval_with_covariates_into(column, row, covariates, out, exec),
            }?)
        })
    }
}
