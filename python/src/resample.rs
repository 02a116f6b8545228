//! Resampling of arrays.

use ndarray::Ix2;
use nubspline::{Boundary, Channels, Kernel, Resampler, Spline, SplineBuilder, Tension, Transform};
use numpy::{PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use crate::call::run;
use crate::fault::{Fault, parsed};
use crate::samples::with_samples;

/// How an array is interpolated. Each method fills `out`, which has the array's type.
#[pyclass(frozen, module = "splines_rs._core")]
pub struct Resampling {
    kernel: Option<Kernel>,
    boundary: Boundary,
    channels: Channels,
    no_data: Option<f64>,
}

#[derive(FromPyObject)]
enum Pull<'py> {
    Word(String),
    PerSample(PyReadonlyArrayDyn<'py, f32>),
}

#[pymethods]
impl Resampling {
    #[new]
    fn new(
        kernel: Option<&str>,
        boundary: &str,
        channels: bool,
        alpha: bool,
        no_data: Option<f64>,
    ) -> PyResult<Self> {
        let channels = match (channels, alpha) {
            (_, true) => Channels::LastWithAlpha,
            (true, _) => Channels::Last,
            _ => Channels::None,
        };
        let kernel = kernel.map(|kernel| parsed("kernel", kernel)).transpose()?;
        Ok(Self { kernel, boundary: parsed("boundary", boundary)?, channels, no_data })
    }

    /// To these lengths, without the channels.
    fn resize(
        &self,
        array: &Bound<'_, PyAny>,
        size: Vec<usize>,
        antialias: bool,
        tension: Option<Pull<'_>>,
        out: &Bound<'_, PyAny>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let builder = self.resampler().antialias(antialias);
        let builder = match tension {
            None => builder,
            Some(Pull::Word(word)) if word == "auto" => builder.tension(Tension::Auto),
            Some(Pull::Word(word)) => builder.tension(parsed::<f64>("tension", &word)?),
            Some(Pull::PerSample(each)) => builder.tension(Tension::PerSample(each.as_array().to_owned())),
        };
        apply(&builder, &Transform::Size(size), array, out, threads)
    }

    fn rotate(
        &self,
        array: &Bound<'_, PyAny>,
        degrees: f64,
        out: &Bound<'_, PyAny>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        apply(&self.resampler(), &Transform::Rotate(degrees), array, out, threads)
    }

    fn shift(
        &self,
        array: &Bound<'_, PyAny>,
        by: Vec<f64>,
        out: &Bound<'_, PyAny>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        apply(&self.resampler(), &Transform::Shift(by), array, out, threads)
    }

    fn affine(
        &self,
        array: &Bound<'_, PyAny>,
        matrix: PyReadonlyArray2<'_, f64>,
        offset: Vec<f64>,
        size: Vec<usize>,
        out: &Bound<'_, PyAny>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let transform = Transform::Affine { matrix: matrix.as_array().to_owned(), offset, size };
        apply(&self.resampler(), &transform, array, out, threads)
    }

    /// `out` is (point, channel).
    fn sample(
        &self,
        array: &Bound<'_, PyAny>,
        points: PyReadonlyArray2<'_, f64>,
        out: &Bound<'_, PyAny>,
        threads: Option<usize>,
    ) -> PyResult<()> {
        let (py, points) = (array.py(), points.as_array());
        with_samples!(array, out => run(py, threads, |exec| {
            let out = out.into_dimensionality::<Ix2>().map_err(Fault::plain)?;
            Ok(self.spline().exec(exec).fit(&array)?.eval_into(&points, out, exec)?)
        }))
    }
}

impl Resampling {
    fn spline<'a>(&self) -> SplineBuilder<'a> {
        let builder = Spline::builder().boundary(self.boundary).channels(self.channels).no_data(self.no_data);
        self.kernel.clone().into_iter().fold(builder, SplineBuilder::kernel)
    }

    fn resampler(&self) -> nubspline::ResamplerBuilder {
        nubspline::ResamplerBuilder::from(self.spline()).skip_missing(true)
    }
}

fn apply(
    builder: &nubspline::ResamplerBuilder,
    transform: &Transform,
    array: &Bound<'_, PyAny>,
    out: &Bound<'_, PyAny>,
    threads: Option<usize>,
) -> PyResult<()> {
    let py = array.py();
    with_samples!(array, out => run(py, threads, |exec| {
        let plan: Resampler = builder.build(array.shape(), transform)?;
        Ok(plan.apply_into(&array, out, exec)?)
    }))
}
