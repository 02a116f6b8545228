//! A model of one input as a curve, and one of three or more, or with covariates, as fitted against observed values.

use anyhow::Result;
use ndarray::{Array1, ArrayView1};
use plotters::prelude::*;
use spline_io::internal::time::DAY;
use tps::Exec;

use super::chart::{Backend, Canvas, Chart, INK, LINE, MARGIN, QUERY, RIGHT, Symbol, padded};
use super::picture::Scene;
use super::timeline;
use crate::extent::extent;

const CURVE_POINTS: usize = 1500;

pub fn draw_curves<B: Backend>(canvases: &[Canvas<B>], scene: &Scene<'_>, exec: Exec<'_>) -> Result<()> {
    let model = scene.model;
    let (points, values) = (model.points(), model.values());
    let queries = scene.queries.map_or_else(Vec::new, |queries| queries.column(0).to_vec());
    let span = extent(points.iter().chain(&queries));
    let xs = Array1::linspace(span[0], span[1], CURVE_POINTS);
    let (curves, predicted) = (model.eval_many(&xs, exec)?, model.eval_many(&queries, exec)?);
    let notation = model.notation(&model.inputs()[0]);
    let unit = notation.map_or(1.0, |_| DAY);
    let (xs, places, queries) = (xs * unit, &points.column(0) * unit, Array1::from(queries) * unit);
    for (output, canvas) in canvases.iter().enumerate() {
        let (curve, name) = (curves.column(output), &model.outputs()[output]);
        let heights = extent(curve.into_iter().chain(values.column(output)));
        let ranges = [padded(span.map(|end| end * unit), MARGIN), padded(heights, MARGIN)];
        let names = [&*model.inputs()[0], name];
        let mut chart = match notation {
            Some(notation) => timeline::chart(canvas, ranges, names, notation)?,
            None => canvas.chart(ranges, names, RIGHT)?,
        };
        chart.draw_series(LineSeries::new(
            xs.iter().copied().zip(curve.iter().copied()),
            LINE.stroke_width(2 * canvas.zoom),
        ))?;
        dots(canvas, &mut chart, places.view(), values.column(output), INK)?;
        dots(canvas, &mut chart, queries.view(), predicted.column(output), QUERY)?;
        let legend =
            [(Symbol::Dot(INK), "data"), (Symbol::Line(LINE), "spline"), (Symbol::Dot(QUERY), "predicted")];
        canvas.heading(name, &legend[..if queries.is_empty() { 2 } else { 3 }])?;
    }
    Ok(())
}

/// Predictions have no observed value, so they are drawn on the line of agreement.
pub fn draw_agreement<B: Backend>(canvases: &[Canvas<B>], scene: &Scene<'_>, exec: Exec<'_>) -> Result<()> {
    let (model, values) = (scene.model, scene.model.values());
    // A surface knows each row's prediction from the others, which does not flatter it.
    let (fitted, label) = match model.as_surface() {
        Some(surface) => (surface.leave_one_out(exec)?, "predicted from the other rows"),
        None => (model.eval_many(&model.points(), exec)?, "spline"),
    };
    let predicted = scene.queries.map(|queries| model.eval_many(&queries, exec)).transpose()?;
    for (output, canvas) in canvases.iter().enumerate() {
        let (observed, fitted) = (values.column(output), fitted.column(output));
        let predicted = predicted.as_ref().map(|predicted| predicted.column(output));
        let range = padded(extent([observed, fitted].into_iter().chain(predicted).flatten()), MARGIN);
        let mut chart = canvas.chart([range, range], ["observed", label], RIGHT)?;
        chart.draw_series(LineSeries::new(
            range.map(|value| (value, value)),
            LINE.stroke_width(2 * canvas.zoom),
        ))?;
        dots(canvas, &mut chart, observed, fitted, INK)?;
        let mut legend = vec![(Symbol::Dot(INK), "data"), (Symbol::Line(LINE), "equal")];
        if let Some(predicted) = predicted {
            dots(canvas, &mut chart, predicted, predicted, QUERY)?;
            legend.push((Symbol::Dot(QUERY), "predicted"));
        }
        canvas.heading(&model.outputs()[output], &legend)?;
    }
    Ok(())
}

fn dots<B: Backend>(
    canvas: &Canvas<B>,
    chart: &mut Chart<'_, B>,
    xs: ArrayView1<'_, f64>,
    ys: ArrayView1<'_, f64>,
    colour: RGBColor,
) -> Result<()> {
    let radius = canvas.marker_radius(xs.len()).min(3 * canvas.zoom);
    let known = xs.iter().zip(ys).filter(|(_, y)| !y.is_nan());
    chart.draw_series(known.map(|(&x, &y)| Circle::new((x, y), radius, colour.filled())))?;
    Ok(())
}
