//! The libraries' errors as Python exceptions, with the index and the value at fault.

use std::fmt::Display;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

pyo3::import_exception!(splines_rs._errors, SplineError);

pub type Result<T> = std::result::Result<T, Fault>;

pub struct Fault {
    message: String,
    index: Option<usize>,
    value: Option<f64>,
    lacks_memory: bool,
}

impl Fault {
    pub fn plain(message: impl Display) -> Self {
        Self { message: message.to_string(), index: None, value: None, lacks_memory: false }
    }

    /// Says which argument or file is meant.
    pub fn of(self, name: &str) -> Self {
        Self { message: format!("{name}: {}", self.message), ..self }
    }

    fn at(self, index: usize) -> Self {
        Self { index: Some(index), ..self }
    }

    fn with(self, value: f64) -> Self {
        Self { value: Some(value), ..self }
    }

    fn out_of_memory(self) -> Self {
        Self { lacks_memory: true, ..self }
    }
}

impl From<Fault> for PyErr {
    fn from(Fault { message, index, value, lacks_memory }: Fault) -> Self {
        if lacks_memory {
            PyMemoryError::new_err(message)
        } else {
            SplineError::new_err((message, index, value))
        }
    }
}

/// An option's word, by the parser of its library.
pub fn parsed<T: std::str::FromStr<Err: Display>>(name: &str, text: &str) -> Result<T> {
    text.parse().map_err(|error| Fault::plain(error).of(name))
}

impl From<tps::Error> for Fault {
    fn from(error: tps::Error) -> Self {
        use tps::Error::*;
        let fault = Self::plain(&error);
        match error {
            NonFinitePoint { index, value, .. }
            | NonFiniteValue { index, value, .. }
            | InvalidWeight { index, value }
            | InvalidLatitude { index, value } => fault.at(index).with(value),
            Overflow { index }
            | ConflictingValues { second: index, .. }
            | IllConditioned { second: index, .. } => fault.at(index),
            InvalidLambda { value } | InvalidResidual { value } | InvalidSurfacePower { value } => {
                fault.with(value)
            }
            OutOfMemory { .. } => fault.out_of_memory(),
            _ => fault,
        }
    }
}

impl From<tps_fastgrid::Error> for Fault {
    fn from(error: tps_fastgrid::Error) -> Self {
        use tps_fastgrid::Error::*;
        let fault = Self::plain(&error);
        match error {
            InvalidTolerance { value } | InvalidCovariate { value, .. } => fault.with(value),
            OutOfMemory { .. } => fault.out_of_memory(),
            _ => fault,
        }
    }
}

impl From<tps_warp::Error> for Fault {
    fn from(error: tps_warp::Error) -> Self {
        use tps_warp::Error::*;
        let fault = Self::plain(&error);
        match error {
            InvalidPoint { index, value, .. } => fault.at(index).with(value),
            NotConverged { index, .. } | Clash { second: index, .. } => fault.at(index),
            InvalidTolerance { value } => fault.with(value),
            OutOfMemory { .. } => fault.out_of_memory(),
            Spline(cause) => cause.into(),
            Grid(cause) => cause.into(),
            Image(cause) => cause.into(),
            _ => fault,
        }
    }
}

impl From<tension_spline::Error> for Fault {
    fn from(error: tension_spline::Error) -> Self {
        use tension_spline::Error::*;
        let fault = Self::plain(&error);
        match error {
            NonFiniteKnot { index, value }
            | UnsortedKnot { index, value, .. }
            | RepeatedKnot { index, value }
            | NonFiniteValue { index, value, .. }
            | InvalidTension { index, value }
            | ValueOutOfBounds { index, value, .. }
            | InvalidWeight { index, value }
            | NonFinitePosition { index, value }
            | Outside { index, value, .. }
            | Overflow { index, value } => fault.at(index).with(value),
            InvalidLambda { value } | InvalidPeriod { value } | NonFiniteSlope { value, .. } => {
                fault.with(value)
            }
            _ => fault,
        }
    }
}

impl From<periodic_rbf::Error> for Fault {
    fn from(error: periodic_rbf::Error) -> Self {
        use periodic_rbf::Error::*;
        let fault = Self::plain(&error);
        match error {
            NonFiniteNode { index, value }
            | NonFiniteValue { index, value, .. }
            | NonPositiveValue { index, value, .. }
            | NonFinitePosition { index, value }
            | Overflow { index, value } => fault.at(index).with(value),
            ConflictingValues { second, .. } => fault.at(second),
            InvalidPeriod { value }
            | InvalidSharpness { value }
            | SingularSharpness { value }
            | InvalidLambda { value } => fault.with(value),
            _ => fault,
        }
    }
}

impl From<nubspline::Error> for Fault {
    fn from(error: nubspline::Error) -> Self {
        use nubspline::Error::*;
        let fault = Self::plain(&error);
        match error {
            InvalidPoint { index, value, .. } => fault.at(index).with(value),
            OutOfRange { value, .. } | HugeSample { value } => fault.with(value),
            OutOfMemory { .. } => fault.out_of_memory(),
            _ => fault,
        }
    }
}

impl From<colorfit::Error> for Fault {
    fn from(error: colorfit::Error) -> Self {
        use colorfit::Error::*;
        let fault = Self::plain(&error);
        match error {
            InvalidDevice { index, value, .. } => fault.at(index).with(value),
            InvalidColour { index, .. } => fault.at(index),
            OutOfRange { value, .. } => fault.with(value),
            _ => fault,
        }
    }
}

impl From<spline_io::Error> for Fault {
    fn from(error: spline_io::Error) -> Self {
        Self::plain(error)
    }
}
