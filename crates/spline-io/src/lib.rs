#![doc = include_str!("../README.md")]
#![cfg_attr(
    not(all(
        feature = "csv",
        feature = "jpeg",
        feature = "npy",
        feature = "png",
        feature = "tiff",
        feature = "las",
        feature = "xlsx"
    )),
    allow(dead_code, reason = "what several formats share stays when some are left out")
)]

#[cfg(all(feature = "csv", feature = "model"))]
mod any_model;
#[cfg(feature = "control-points")]
mod control_points;
mod error;
mod foreign;
mod geo;
mod image;
#[cfg(feature = "_input")]
mod input;
#[cfg(feature = "model")]
mod model;
#[cfg(feature = "model")]
mod model_file;
#[cfg(feature = "npy")]
mod npy;
mod place;
mod signature;
#[cfg(feature = "model")]
mod surface_model;
#[cfg(any(feature = "csv", feature = "npy"))]
mod table;
#[cfg(feature = "model")]
mod time_input;
mod warning;
mod wording;

#[cfg(feature = "control-points")]
pub use control_points::ControlPoints;
pub use error::Error;
#[cfg(feature = "crs")]
pub use geo::crs::Crs;
pub use geo::georeference::Georeference;
pub use image::metadata::{Colour, Metadata};
pub use image::raster::Image;
pub use image::samples::Samples;
#[cfg(feature = "tiff")]
pub use image::tiff::options::{Compression, TiffOptions};
#[cfg(feature = "model")]
pub use model::TpsModel;
pub use ndarray;
pub use place::Place;
#[cfg(feature = "model")]
pub use surface_model::SurfaceModel;
#[cfg(any(feature = "csv", feature = "npy"))]
pub use table::{
    columns::{Rows, Table},
    date_order::DateOrder,
    decimal::Decimal,
    options::TableOptions,
};
#[cfg(feature = "model")]
pub use tps;
pub use warning::Warning;

/// What only the programs and the Python package need. Like every hidden item, it may change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(all(feature = "csv", feature = "model"))]
    pub use crate::any_model::{MOST_POINTS_DIAGNOSED, Model};
    #[cfg(feature = "control-points")]
    pub use crate::control_points::layout::COLUMNS as CONTROL_COLUMNS;
    pub use crate::foreign::is_known as is_foreign;
    pub use crate::geo::georeference::write_world_file;
    #[cfg(feature = "crs")]
    pub use crate::geo::system::System;
    #[cfg(all(feature = "_input", feature = "tiff"))]
    pub use crate::image::gdal::{aux_xml::AuxXml, side_text::read_prj, world_file};
    pub use crate::image::metadata::Quantity;
    #[cfg(feature = "png")]
    pub use crate::image::png::Effort;
    pub use crate::image::rows::{ImageRows, RowSink};
    pub use crate::image::samples::{SampleType, check_size, with_samples};
    pub use crate::image::stored::StoredImage;
    #[cfg(feature = "_input")]
    pub use crate::input::{bounded, text};
    pub use crate::signature::{ImageFormat, is_npy, is_webp};
    #[cfg(any(feature = "csv", feature = "npy"))]
    pub use crate::table::read::Format as TableFormat;
    #[cfg(feature = "xlsx")]
    pub use crate::table::xlsx::split as split_sheet;
    #[cfg(feature = "csv")]
    pub use crate::table::{
        compass, dialect, number, numbered::numbered_rows, time, time_column::read_list as read_times,
        write as csv,
    };
    pub use crate::wording::counted;
    #[cfg(feature = "npy")]
    pub use crate::{image::npy as array, npy::writer as npy_writer};
}
