//! A spline with the names of its columns, and its file.

use std::io::{Read, Write};

use serde::{Deserialize, Serialize};
use tps::Tps;

use crate::error::{Error, Result};
use crate::input::bounded::{self, Limits};
use crate::model_file::{self, SPLINE, are_distinct, owned};
use crate::time_input::{self, TimeInput};

/// A thin-plate spline with the names of its inputs and outputs: the `model.json` of `splines fit`.
///
/// ```
/// use spline_io::TpsModel;
/// use spline_io::tps::{Smoothing, Tps};
///
/// let spline = Tps::builder().smoothing(Smoothing::None).fit(&[0.0, 1.0, 2.0], &[5.0, 7.0, 4.0])?;
/// let mut file = Vec::new();
/// TpsModel::new(["depth"], ["pH"], spline)?.write(&mut file)?;
///
/// let model = TpsModel::read(&file[..])?;
/// assert_eq!(model.outputs(), ["pH"]);
/// assert!((model.spline().eval(&[1.0])?[0] - 7.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct TpsModel(Model);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Model {
    inputs: Vec<String>,
    outputs: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    times: Vec<TimeInput>,
    spline: Tps,
}

impl TpsModel {
    /// Names the inputs and outputs of `spline`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongNames`] unless each has one name, and all the names differ.
    pub fn new(
        inputs: impl IntoIterator<Item = impl Into<String>>,
        outputs: impl IntoIterator<Item = impl Into<String>>,
        spline: Tps,
    ) -> Result<Self> {
        let (inputs, outputs) = (owned(inputs), owned(outputs));
        let needed = [spline.dimensions(), spline.outputs()];
        if [inputs.len(), outputs.len()] != needed || !are_distinct(&[&inputs, &outputs]) {
            return Err(Error::WrongNames { inputs: needed[0], outputs: needed[1] });
        }
        Ok(Self(Model { inputs, outputs, times: Vec::new(), spline }))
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
    /// If the source fails, or is not a whole and valid model. [`Error::UnknownVersion`] if it needs a later
    /// release.
    pub fn read(source: impl Read) -> Result<Self> {
        Self::parse(&bounded::read(source, 0, Limits::DATA)?)
    }

    /// From bytes that have passed the limits.
    #[doc(hidden)]
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let Model { inputs, outputs, times, spline } = model_file::parse(bytes, SPLINE)?;
        let has_times_named = time_input::are_valid(&times, inputs.iter());
        let model = Self::new(inputs, outputs, spline).ok().filter(|_| has_times_named);
        model
            .map(|model| model.with_times(times))
            .ok_or_else(|| Error::damaged("the column names do not match the spline; fit it again"))
    }

    /// Writes the model file, which is one line of JSON, and flushes `sink`.
    ///
    /// # Errors
    ///
    /// If `sink` fails.
    pub fn write(&self, sink: impl Write) -> Result<()> {
        model_file::write(sink, SPLINE, !self.0.times.is_empty(), &self.0)
    }

    /// The names of the spline's inputs, in its order. An input that was dates counts days
    /// from 1970-01-01, and one that was times of day counts days from midnight.
    pub fn inputs(&self) -> &[String] {
        &self.0.inputs
    }

    /// The names of the spline's outputs, in its order.
    pub fn outputs(&self) -> &[String] {
        &self.0.outputs
    }

    /// The fitted spline, with its observations.
    pub fn spline(&self) -> &Tps {
        &self.0.spline
    }

    /// The spline without the names.
    pub fn into_spline(self) -> Tps {
        self.0.spline
    }
}
