//! `splines_rs._core`: the libraries on arrays of exact type and rank. The Python package shapes the arrays, and
//! holds the documentation. `_core.pyi` there describes this module.

mod call;
mod curve;
mod fault;
mod geotiff;
mod mask;
mod printer;
mod resample;
mod ring;
mod samples;
mod saved;
mod surface;
mod warp;

#[pyo3::pymodule(name = "_core")]
mod module {
    #[pymodule_export]
    use crate::{
        call::provoke_panic, curve::Curve, geotiff::geotiff, mask::blank, printer::Printer,
        resample::Resampling, ring::Ring, surface::Surface, warp::Warp,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
