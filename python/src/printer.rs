//! A printer's model, and profiles from it.

use colorfit::{
    Condition, Exec, Inverse, InverseBuilder, Measurements, Model, Profile, ProfileBuilder, Sheet,
    SourceGamut, Space,
};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2, PyReadwriteArray2, ToPyArray};
use pyo3::prelude::*;
use spline_io::TableOptions;
use spline_io::internal::bounded::{self, Limits};
use spline_io::internal::{TableFormat, dialect, numbered_rows, split_sheet, text};

use crate::call::run;
use crate::fault::{Fault, Result, parsed};
use crate::saved;

#[pyclass(frozen, module = "splines_rs._core")]
pub struct Printer(Model);

#[derive(FromPyObject)]
enum Source {
    Name(String),
    Profile(Vec<u8>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Inks {
    source: Source,
    ink_limit: Option<f64>,
    black_limit: Option<f64>,
    gcr: Option<f64>,
    black_start: Option<f64>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Label {
    icc: String,
    description: String,
    copyright: Option<String>,
    created: [u16; 6],
    measurements: bool,
}

#[pymethods]
impl Printer {
    #[staticmethod]
    fn fit(
        py: Python<'_>,
        device: PyReadonlyArray2<'_, f64>,
        lab: PyReadonlyArray2<'_, f64>,
        method: &str,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let (device, lab) = (device.as_array(), lab.as_array());
        let space = if device.ncols() == 3 { Space::Rgb } else { Space::Cmyk };
        run(py, threads, |exec| fitted(&Measurements::new(space, &device, &lab)?, method, exec))
    }

    /// From the name and the content of each file. With the warnings of reading them.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        files: Vec<(String, Vec<u8>)>,
        condition: Option<&str>,
        brightener: Option<f64>,
        method: &str,
        threads: Option<usize>,
    ) -> PyResult<(Self, Vec<String>)> {
        run(py, threads, |exec| {
            let condition = condition.map(|condition| parsed("condition", condition)).transpose()?;
            let mut warnings = Vec::new();
            let sheets = files.iter().map(|(name, bytes)| sheet(name, bytes, condition, &mut warnings));
            let sheets = sheets.collect::<Result<Vec<_>>>()?;
            let measurements = match brightener {
                Some(percent) => Measurements::from_sheets_compensated(&sheets, percent)?,
                None => Measurements::from_sheets(&sheets)?,
            };
            warnings.extend_from_slice(measurements.warnings());
            Ok((fitted(&measurements, method, exec)?, warnings))
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, json: &[u8]) -> PyResult<Self> {
        saved::from_json(py, json).map(Self)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        saved::to_json(py, &self.0)
    }

    fn space(&self) -> String {
        self.0.measurements().space().to_string()
    }

    fn device<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        self.0.measurements().device().to_pyarray(py)
    }

    fn lab<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        ndarray::aview2(self.0.measurements().lab()).to_pyarray(py)
    }

    /// The row and the id of each.
    fn suspects(&self) -> Vec<(usize, &str)> {
        self.0.suspects().iter().map(|&row| (row, self.0.measurements().ids()[row].as_str())).collect()
    }

    fn eval(
        &self,
        py: Python<'_>,
        device: PyReadonlyArray2<'_, f64>,
        mut out: PyReadwriteArray2<'_, f64>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let (device, out) = (device.as_array(), out.as_array_mut());
        run(py, threads, |exec| Ok(self.0.eval_into(&device, out, exec)?))
    }

    fn leave_one_out<'py>(
        &self,
        py: Python<'py>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        Ok(ndarray::aview2(&run(py, threads, |exec| Ok(self.0.cross_validate(exec)?))?).to_pyarray(py))
    }

    fn separate<'py>(
        &self,
        py: Python<'py>,
        lab: PyReadonlyArray2<'_, f64>,
        intent: &str,
        inks: Inks,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let (lab, intent) = (lab.as_array(), parsed("intent", intent)?);
        Ok(run(py, threads, |exec| Ok(self.inverse(&inks, exec)?.eval_many(&lab, intent, exec)?))?
            .into_pyarray(py))
    }

    fn profile(&self, py: Python<'_>, inks: Inks, label: Label, threads: Option<usize>) -> PyResult<Vec<u8>> {
        run(py, threads, |exec| {
            let builder = Profile::builder().exec(exec).version(parsed("icc", &label.icc)?);
            let builder = builder.description(&label.description).created(label.created);
            let builder = label.copyright.as_deref().into_iter().fold(builder, ProfileBuilder::copyright);
            let builder =
                if label.measurements { builder.measurements(self.0.measurements()) } else { builder };
            Ok(builder.build(&self.inverse(&inks, exec)?)?.as_bytes().to_vec())
        })
    }
}

impl Printer {
    fn inverse(&self, inks: &Inks, exec: Exec<'_>) -> Result<Inverse> {
        let source = match &inks.source {
            Source::Name(name) => parsed("source", name)?,
            Source::Profile(bytes) => SourceGamut::from_icc(bytes)?,
        };
        let builder = Inverse::builder().source(source).exec(exec);
        let builder = inks.ink_limit.into_iter().fold(builder, InverseBuilder::ink_limit);
        let builder = inks.black_limit.into_iter().fold(builder, InverseBuilder::black_limit);
        let builder = inks.black_start.into_iter().fold(builder, InverseBuilder::black_start);
        Ok(inks.gcr.into_iter().fold(builder, InverseBuilder::gcr).build(&self.0)?)
    }
}

fn fitted(measurements: &Measurements, method: &str, exec: Exec<'_>) -> Result<Printer> {
    Ok(Printer(Model::builder().method(parsed("method", method)?).exec(exec).fit(measurements)?))
}

fn sheet(
    name: &str,
    bytes: &[u8],
    condition: Option<Condition>,
    warnings: &mut Vec<String>,
) -> Result<Sheet> {
    let named = |error: spline_io::Error| Fault::from(error).of(name);
    let bytes = bounded::read(bytes, bytes.len() as u64, Limits::MEASUREMENTS).map_err(named)?;
    if Profile::recognises(&bytes) {
        let profile = Profile::from_bytes(bytes).map_err(|error| Fault::from(error).of(name))?;
        return Ok(Sheet::from_profile(name, &profile, condition)?);
    }
    let mut noticed = Vec::new();
    let (split, decimal) = match TableFormat::of(&bytes).map_err(named)? {
        TableFormat::Xlsx => split_sheet(&bytes, &TableOptions::default(), &mut noticed).map_err(named)?,
        _ => match text::decode(&bytes).map_err(named)? {
            text if Sheet::recognises(&text) => return Ok(Sheet::parse(name, &text, condition)?),
            text => (dialect::split(&text).map_err(named)?, None),
        },
    };
    let (rows, hidden) = numbered_rows(&split, decimal);
    warnings.extend(noticed.iter().map(|warning| format!("{name}: {warning}")));
    warnings.extend(hidden.map(|line| format!("{name}: # marks rows as comments, the first at line {line}")));
    warnings.extend(condition.map(|_| format!("{name}: a table states no measurement condition to check")));
    Ok(Sheet::from_rows(name, rows)?)
}
