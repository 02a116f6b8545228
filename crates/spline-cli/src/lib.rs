//! The programs `splines` and `colorfit`: arguments, plots and messages. The formats are in `spline-io`, and the
//! methods in the other libraries. This library only lets the two share code, and is no interface to build on.

mod advice;
mod cli;
mod commands;
mod compass;
mod console;
mod extent;
mod image_input;
mod input;
mod map;
mod options;
mod output;
#[doc(hidden)]
pub mod parsers;
mod plot;
mod table;

#[doc(hidden)]
pub use cli::{colorfit::main as colorfit, splines::main as splines};
