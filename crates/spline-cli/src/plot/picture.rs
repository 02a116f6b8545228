//! What can be drawn.

use anyhow::Result;
use ndarray::ArrayView2;
use spline_io::internal::Model;
use tps::Exec;

use super::chart::{Backend, Canvas};

/// A PNG is drawn this many times too large and then shrunk, since plotters does not smooth its shapes.
pub const OVERSAMPLING: u32 = 2;

/// Something to draw, in panels of one size.
pub trait Picture {
    fn panel_count(&self) -> usize;
    /// They stand side by side.
    fn panels_per_output(&self) -> usize {
        1
    }
    fn panel_size(&self) -> (u32, u32);
    /// There may be fewer canvases than panels.
    fn draw<B: Backend>(&self, canvases: &[Canvas<B>], exec: Exec<'_>) -> Result<()>;
}

/// A fitted model.
pub struct Scene<'a> {
    pub model: &'a Model,
    /// Points at which the model was asked for predictions.
    pub queries: Option<ArrayView2<'a, f64>>,
}
