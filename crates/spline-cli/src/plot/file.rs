//! A plot's file: the panels are tiled, drawn and written.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use plotters::prelude::*;
use plotters::style::register_font;
use spline_io::internal::{Effort, ImageRows, RowSink, SampleType};
use spline_io::{Colour, Metadata};
use tps::Exec;

use super::chart::{self, Backend, Canvas};
use super::picture::{OVERSAMPLING, Picture};
use crate::console::Console;
use crate::options::{WrongCall, extension};
use crate::output::Output;

const MOST_OUTPUTS: usize = 6;

pub struct Plot {
    output: Output,
    is_svg: bool,
}

impl Plot {
    pub fn create(path: &Path, others: &[&Path]) -> Result<Self> {
        let is_svg = extension(path) == "svg";
        if !is_svg && extension(path) != "png" {
            bail!(WrongCall(format!("{}: a plot's name must end in .png or .svg", path.display())));
        }
        Ok(Self { output: Output::create(path, others)?, is_svg })
    }

    pub fn draw(&self, picture: &impl Picture, console: &Console) -> Result<()> {
        // Built in, so that a machine without fonts draws the same picture.
        register_font(chart::FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the built-in font is damaged"))?;
        let group = picture.panels_per_output();
        let panels = picture.panel_count().min(group * MOST_OUTPUTS);
        if panels < picture.panel_count() {
            console.warn(format!("{} shows only the first {MOST_OUTPUTS} outputs", self.output.name()));
        }
        let columns = match (group, panels) {
            (1, 4) => 2,
            (1, _) => panels.min(3),
            _ => group * (panels / group).div_ceil(3),
        };
        let tiling = (panels.div_ceil(columns), columns);
        let (width, height) = picture.panel_size();
        let (width, height) = (width * tiling.1 as u32, height * tiling.0 as u32);

        self.output.write(|sink| {
            if self.is_svg {
                let mut svg = String::new();
                let backend = SVGBackend::with_string(&mut svg, (width, height));
                console.run("plotting", |exec| draw_panels(backend, 1, tiling, picture, exec))?;
                // A column's name may hold what XML forbids.
                let is_forbidden =
                    |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}');
                return Ok(sink.write_all(svg.replace(is_forbidden, " ").as_bytes())?);
            }
            let large = (OVERSAMPLING * width, OVERSAMPLING * height);
            let mut pixels = vec![0; 3 * (large.0 * large.1) as usize];
            let backend = BitMapBackend::with_buffer(&mut pixels, large);
            console.run("plotting", |exec| draw_panels(backend, OVERSAMPLING, tiling, picture, exec))?;
            let mut metadata = Metadata::default();
            metadata.colour = Colour::Rgb;
            let shape = [height as usize, width as usize, 3];
            let image = ImageRows { sample_type: SampleType::U8, shape, metadata: &metadata };
            Ok(image.write_png(sink, Effort::Fastest, |rows| shrink(&pixels, width as usize, rows))?)
        })
    }

    pub fn commit(self) -> Result<()> {
        self.output.commit()
    }
}

fn draw_panels<B: Backend>(
    backend: B,
    zoom: u32,
    tiling: (usize, usize),
    picture: &impl Picture,
    exec: Exec<'_>,
) -> Result<()> {
    let root = backend.into_drawing_area();
    root.fill(&WHITE)?;
    let areas = root.split_evenly(tiling).into_iter().take(picture.panel_count());
    picture.draw(&areas.map(|area| Canvas { area, zoom }).collect::<Vec<_>>(), exec)?;
    Ok(root.present()?)
}

/// Averages squares of RGB pixels, to an image `width` wide.
fn shrink(pixels: &[u8], width: usize, sink: RowSink<'_>) -> Result<(), spline_io::Error> {
    let side = OVERSAMPLING as usize;
    let row_len = 3 * width * side;
    pixels.chunks_exact(row_len * side).try_for_each(|rows| {
        let mean = |first: usize| {
            let sum: usize =
                (0..side * side).map(|i| usize::from(rows[i / side * row_len + i % side * 3 + first])).sum();
            (sum / (side * side)) as u8
        };
        sink(&(0..3 * width).map(|i| mean(i / 3 * 3 * side + i % 3)).collect::<Vec<u8>>())
    })
}
