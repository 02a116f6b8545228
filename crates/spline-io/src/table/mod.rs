//! Tables: `read` chooses the reader, such as `text`, which fills the types of `columns`.

#[cfg(feature = "csv")]
mod amount;
#[cfg(feature = "csv")]
mod blocks;
#[cfg(feature = "csv")]
mod bulk;
#[cfg(feature = "csv")]
mod calendar;
#[cfg(any(feature = "geojson", feature = "xlsx"))]
mod cells;
pub mod columns;
#[cfg(feature = "csv")]
#[doc(hidden)]
pub mod compass;
pub mod date_order;
pub mod decimal;
#[cfg(feature = "csv")]
#[doc(hidden)]
pub mod dialect;
mod fault;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "csv")]
mod header;
#[cfg(feature = "las")]
mod las;
#[cfg(feature = "npy")]
mod npy;
#[cfg(feature = "csv")]
#[doc(hidden)]
pub mod number;
#[cfg(feature = "csv")]
mod number_column;
#[cfg(feature = "csv")]
pub mod numbered;
pub mod options;
#[cfg(feature = "csv")]
mod plain;
pub mod read;
#[cfg(feature = "csv")]
mod readings;
#[cfg(feature = "csv")]
#[doc(hidden)]
mod record;
#[cfg(feature = "csv")]
mod rows;
#[cfg(feature = "csv")]
mod survey;
#[cfg(feature = "csv")]
mod text;
#[cfg(feature = "csv")]
#[doc(hidden)]
pub mod time;
#[cfg(feature = "csv")]
pub mod time_column;
#[cfg(feature = "csv")]
mod wkt;
#[cfg(feature = "csv")]
#[doc(hidden)]
pub mod write;
#[cfg(feature = "xlsx")]
pub mod xlsx;
