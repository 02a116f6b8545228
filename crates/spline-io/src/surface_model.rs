//! A surface with the names of its columns, and its file.

use std::io::{Read, Write};

use serde::{Deserialize, Serialize};
use tps::Surface;

use crate::error::{Error, Result};
use crate::input::bounded::{self, Limits};
use crate::model_file::{self, SURFACE, are_distinct, owned};
use crate::time_input::{self, TimeInput};

/// A [`Surface`] with the names of its columns: the `model.json` of `splines fit --auto`.
///
/// ```
/// use spline_io::SurfaceModel;
/// use spline_io::tps::{Smoothing, Surface};
///
/// let builder = Surface::builder().power(1.0).smoothing(Smoothing::None);
/// let surface = builder.fit(&[0.0, 1.0, 2.0, 4.0], &[5.0, 7.0, 4.0, 6.0])?;
/// let mut file = Vec::new();
/// SurfaceModel::new(["depth"], ["pH"], surface)?.write(&mut file)?;
///
/// let model = SurfaceModel::read(&file[..])?;
/// assert_eq!(model.outputs(), ["pH"]);
/// assert!((model.surface().eval(&[0.5])?[0] - 6.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SurfaceModel(Model);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Model {
    inputs: Vec<String>,
    covariates: Vec<String>,
    outputs: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    times: Vec<TimeInput>,
    auto: bool,
    surface: Surface,
}

impl SurfaceModel {
    /// Names the columns of `surface`. `columns` are those of its points: the coordinates, then any covariates.
    ///
    /// # Errors
    ///
    /// [`Error::WrongNames`] unless each has one name, and all the names differ.
    pub fn new(
        columns: impl IntoIterator<Item = impl Into<String>>,
        outputs: impl IntoIterator<Item = impl Into<String>>,
        surface: Surface,
    ) -> Result<Self> {
        let (mut inputs, outputs) = (owned(columns), owned(outputs));
        let needed = [surface.dimensions() + surface.covariates(), surface.outputs()];
        if [inputs.len(), outputs.len()] != needed || !are_distinct(&[&inputs, &outputs]) {
            return Err(Error::WrongNames { inputs: needed[0], outputs: needed[1] });
        }
        let covariates = inputs.split_off(surface.dimensions());
        Ok(Self(Model { inputs, covariates, outputs, times: Vec::new(), auto: false, surface }))
    }

    /// Records that it was fitted with `--auto`, which also sets the defaults of `splines grid`.
    #[doc(hidden)]
    #[must_use]
    pub fn auto(mut self, auto: bool) -> Self {
        self.0.auto = auto;
        self
    }

    #[doc(hidden)]
    pub fn is_auto(&self) -> bool {
        self.0.auto
    }

    /// Records the inputs that count days, because they were dates or times.
    #[doc(hidden)]
    #[must_use]
    pub fn with_times(mut self, times: Vec<TimeInput>) -> Self {
        self.0.times = times;
        self
    }

    #[doc(hidden)]
    pub fn times(&self) -> &[TimeInput] {
        &self.0.times
    }

    /// Reads a model file of this or any earlier release. It may be gzipped.
    ///
    /// # Errors
    ///
    /// If the source fails, or is not a whole and valid model. [`Error::Unsupported`] for the file of a
    /// [`TpsModel`](crate::TpsModel), and [`Error::UnknownVersion`] if it needs a later release.
    pub fn read(source: impl Read) -> Result<Self> {
        Self::parse(&bounded::read(source, 0, Limits::DATA)?)
    }

    /// From bytes that have passed the limits.
    #[doc(hidden)]
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let Model { inputs, covariates, outputs, times, auto, surface } = model_file::parse(bytes, SURFACE)?;
        let are_named = covariates.len() == surface.covariates()
            && time_input::are_valid(&times, inputs.iter().chain(&covariates));
        let model = Self::new([inputs, covariates].concat(), outputs, surface).ok().filter(|_| are_named);
        model
            .map(|model| model.auto(auto).with_times(times))
            .ok_or_else(|| Error::damaged("the column names do not match the surface; fit it again"))
    }

    /// Writes the model file, which is one line of JSON, and flushes `sink`.
    ///
    /// # Errors
    ///
    /// If `sink` fails.
    pub fn write(&self, sink: impl Write) -> Result<()> {
        model_file::write(sink, SURFACE, !self.0.times.is_empty(), &self.0)
    }

    /// The names of the coordinates, in the surface's order. An input that was dates counts days
    /// from 1970-01-01, and one that was times of day counts days from midnight.
    pub fn inputs(&self) -> &[String] {
        &self.0.inputs
    }

    /// The names of the covariates, which follow the coordinates in each point.
    pub fn covariates(&self) -> &[String] {
        &self.0.covariates
    }

    /// The names of the outputs, in the surface's order.
    pub fn outputs(&self) -> &[String] {
        &self.0.outputs
    }

    /// The fitted surface, with its observations.
    pub fn surface(&self) -> &Surface {
        &self.0.surface
    }

    /// The surface without the names.
    pub fn into_surface(self) -> Surface {
        self.0.surface
    }
}
