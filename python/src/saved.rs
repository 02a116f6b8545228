//! The libraries' saved forms, as the content of pickles.

use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::call::run;
use crate::fault::Fault;

pub fn to_json(py: Python<'_>, model: &(impl Serialize + Sync)) -> PyResult<Vec<u8>> {
    run(py, Some(1), |_| serde_json::to_vec(model).map_err(Fault::plain))
}

pub fn from_json<T: DeserializeOwned + Send>(py: Python<'_>, json: &[u8]) -> PyResult<T> {
    run(py, None, |_| serde_json::from_slice(json).map_err(Fault::plain))
}
