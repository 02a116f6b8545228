//! Each program's list of commands, its heap, and how it ends.

pub mod colorfit;
mod exit;
mod heap;
pub mod splines;
