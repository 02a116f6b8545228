//! Writes a grid band by band, so that memory does not grow with it.

use std::cell::RefCell;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use bytemuck::Pod;
use ndarray::{Array2, Array3, ArrayView2, Axis, s};
use spline_io::internal::time::{DAY, Notation, Precision, SECOND};
use spline_io::internal::{Effort, ImageRows, RowSink, SampleType, csv, npy_writer};
use spline_io::{Colour, Georeference, Metadata, TiffOptions};
use tps::Threads;

use crate::commands::layout::Window;
use crate::commands::tiff_file;
use crate::console::Console;
use crate::extent::{extent, widened};
use crate::map::{Cells, Sheet};
use crate::options::{WrongCall, extension, is_standard_stream};
use crate::output::Output;
use crate::plot::colour;

/// 64 MB.
const VALUES_PER_BAND: usize = 1 << 23;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    GeoTiff,
    Npy,
    Csv,
    Png,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match extension(path).as_str() {
            "tif" | "tiff" => Self::GeoTiff,
            "npy" => Self::Npy,
            "csv" => Self::Csv,
            "png" => Self::Png,
            _ if is_standard_stream(path) => Self::Csv,
            _ => bail!(WrongCall(format!(
                "{}: the name does not tell the format; end it in .tif, .npy, .csv or .png",
                path.display()
            ))),
        })
    }
}

/// A cell lost more than was allowed in the sample type.
#[derive(Debug, thiserror::Error)]
#[error("the sample type is too coarse for the tolerance")]
struct TooCoarse;

pub struct Raster<'a> {
    sheet: &'a Sheet<'a>,
    window: Window,
    tolerance: f64,
    /// The name of each, and its layer in [`Cells::fill`]. An output's standard error follows it, as in `predict`.
    bands: Vec<(String, usize)>,
    /// Of the cells of each output so far.
    extents: RefCell<Vec<[f64; 2]>>,
}

impl<'a> Raster<'a> {
    pub fn new(sheet: &'a Sheet<'a>, window: Window, tolerance: f64, has_std_errors: bool) -> Self {
        let (outputs, mut bands) = (sheet.model.outputs(), Vec::new());
        for (layer, name) in (sheet.covariates.len()..).zip(outputs) {
            bands.push((name.clone(), layer));
            bands.extend(has_std_errors.then(|| (format!("se_{name}"), layer + outputs.len())));
        }
        Self { sheet, window, tolerance, bands, extents: RefCell::new(vec![extent([]); outputs.len()]) }
    }

    /// Returns a description of the samples.
    pub fn write(
        &self,
        format: Format,
        place: Georeference,
        tiff: &TiffOptions,
        output: &Output,
        console: &Console,
    ) -> Result<&'static str> {
        let plan = self.plan(self.tolerance)?;
        match format {
            Format::GeoTiff => self.write_geotiff(&plan, place, tiff, output, console),
            Format::Npy => self.write_npy(&plan, output, console).map(|()| "64-bit floats"),
            Format::Csv => self.write_csv(&plan, output, console).map(|()| "a row for each"),
            Format::Png => {
                self.write_png(&plan, output, console).map(|()| "coloured over the range of the data")
            }
        }
    }

    /// The least and the greatest that was written of each output.
    pub fn into_extents(self) -> Vec<[f64; 2]> {
        self.extents.into_inner()
    }

    fn plan(&self, tolerance: f64) -> Result<Cells<'a>> {
        let model = self.sheet.model;
        let is_multipole = model.as_spline().is_some_and(|spline| spline.solver() == tps::Solver::Multipole);
        Cells::plan(self.sheet, self.window.grid, tolerance).map_err(|error| match error {
            tps_fastgrid::Error::ToleranceTooTight { output, least, .. } if is_multipole => anyhow!(
                "the fit of {} is not exact enough for a tolerance of {tolerance:e}; give --tolerance {least:.1e} or more, or fit with a smaller --residual",
                model.outputs()[output]
            ),
            tps_fastgrid::Error::ToleranceTooTight { output, least, .. } => anyhow!(
                "rounding makes a tolerance of {tolerance:e} impossible for {} on this grid; give --tolerance {least:.1e} or more, or smooth more",
                model.outputs()[output]
            ),
            other => anyhow!("{other}; check --bounds"),
        })
    }

    /// Calls `sink` with each row's number in the whole grid and its cells, of shape (columns, layers).
    fn for_each_row(
        &self,
        plan: &Cells<'_>,
        console: &Console,
        mut sink: impl FnMut(usize, ArrayView2<'_, f64>) -> Result<()>,
    ) -> Result<()> {
        let (Window { column, row, width, height, .. }, covariates) =
            (self.window, self.sheet.covariates.len());
        let layers = covariates + self.bands.len();
        let band_height = (VALUES_PER_BAND / (width * layers)).clamp(1, height);
        let mut buffer = Array3::zeros((layers, band_height, width));
        console.run("gridding", |exec| {
            for first in (0..height).step_by(band_height) {
                let mut band = buffer.slice_mut(s![.., ..band_height.min(height - first), ..]);
                let rows = band.len_of(Axis(1));
                let exec = exec.part(first as f64 / height as f64, (first + rows) as f64 / height as f64);
                plan.fill([column, row + first], band.view_mut(), exec.step(0, 2))?;
                for (so_far, layer) in
                    self.extents.borrow_mut().iter_mut().zip(band.outer_iter().skip(covariates))
                {
                    *so_far = layer
                        .outer_iter()
                        .fold(*so_far, |so_far, row| widened(so_far, row.to_slice().unwrap_or_default()));
                }
                for (index, cells) in band.axis_iter(Axis(1)).enumerate() {
                    sink(row + first + index, cells.t())?;
                    exec.step(1, 2).report((index + 1) as f64 / rows as f64)?;
                }
            }
            Ok(())
        })
    }

    /// Half the tolerance goes to rounding the cells to 32 bits, if that is enough.
    fn write_geotiff(
        &self,
        plan: &Cells<'_>,
        place: Georeference,
        tiff: &TiffOptions,
        output: &Output,
        console: &Console,
    ) -> Result<&'static str> {
        let mut metadata = Metadata::default();
        metadata.georeference = place;
        metadata.band_names = self.bands.iter().map(|band| band.0.clone()).collect();
        metadata.no_data = self.sheet.has_gaps().then_some(f64::NAN);
        let shape = [self.window.height, self.window.width, self.bands.len()];
        let image = |sample_type: SampleType| ImageRows { sample_type, shape, metadata: &metadata };
        if let Ok(tighter) = self.plan(0.5 * self.tolerance)
            && self.seems_to_fit_f32(tighter.error_bounds())
        {
            // The nearest float to a limit such as 0.1 may lie outside it.
            let [min, max] = self.sheet.limits();
            let low = if f64::from(min as f32) < min { (min as f32).next_up() } else { min as f32 };
            let high = if f64::from(max as f32) > max { (max as f32).next_down() } else { max as f32 };
            let inward = |sample: f32| {
                if sample < low {
                    low
                } else if sample > high {
                    high
                } else {
                    sample
                }
            };
            let round =
                |value: f64, is_output: bool| if is_output { inward(value as f32) } else { value as f32 };
            let produce = |sink: RowSink<'_>| self.rounded_rows(&tighter, round, sink, console);
            match tiff_file::write(&image(SampleType::F32), tiff, output, produce) {
                Err(error) if error.is::<TooCoarse>() => {}
                other => return other.map(|()| "32-bit floats"),
            }
        }
        let produce = |sink: RowSink<'_>| self.rounded_rows(plan, |value, _| value, sink, console);
        tiff_file::write(&image(SampleType::F64), tiff, output, produce).map(|()| "64-bit floats")
    }

    /// Hands over each row with its bands interleaved. `round` is told whether it has an output, to which it may add
    /// as much error as `plan` has.
    fn rounded_rows<T: Pod + Into<f64>>(
        &self,
        plan: &Cells<'_>,
        round: impl Fn(f64, bool) -> T,
        sink: RowSink<'_>,
        console: &Console,
    ) -> Result<()> {
        let bands = self.bands.len();
        let mut row = vec![T::zeroed(); self.window.width * bands];
        self.for_each_row(plan, console, |_, cells| {
            for (band, &(_, layer)) in self.bands.iter().enumerate() {
                let bound = plan.error_bounds().get(layer - self.sheet.covariates.len());
                let allowed = bound.copied().unwrap_or(f64::MAX);
                for (sample, &value) in row[band..].iter_mut().step_by(bands).zip(cells.column(layer)) {
                    *sample = round(value, bound.is_some());
                    if ((*sample).into() - value).abs() > allowed {
                        bail!(TooCoarse);
                    }
                }
            }
            Ok(sink(bytemuck::cast_slice(&row))?)
        })
    }

    /// Judges by the data and a sample of the whole grid, so that all its windows get the same type.
    fn seems_to_fit_f32(&self, allowed: &[f64]) -> bool {
        const SIDE: usize = 33;
        const MARGIN: f64 = 1.25;
        let (sheet, grid) = (self.sheet, self.window.grid);
        let spread = |index: usize, side: usize| index * (side - 1) / (SIDE - 1);
        let cells =
            (0..SIDE * SIDE).map(|i| [spread(i % SIDE, grid.width()), spread(i / SIDE, grid.height())]);
        let mut points = Array2::zeros((0, 2 + sheet.covariates.len()));
        for point in cells.filter(|&cell| sheet.keeps(&grid, cell, 1)[0]).map(|[column, row]| {
            let place = grid.centre(column, row);
            let covariates = sheet.covariates.iter().map(|raster| raster.at(place, sheet.is_geographic));
            sheet.inputs_at(place).into_iter().chain(covariates).collect::<ndarray::Array1<f64>>()
        }) {
            if !point.is_any_nan() {
                points.push_row(point.view()).expect("it has a column for each number");
            }
        }
        let Ok(sample) = sheet.model.eval_many(&points, Threads::One.into()) else { return false };
        allowed.iter().enumerate().all(|(output, &allowed)| {
            let [min, max] = extent(sample.column(output).into_iter().chain(&sheet.data_range(output)));
            let rounding = MARGIN * max.max(-min) * 0.5 * f64::from(f32::EPSILON);
            rounding <= allowed || min == max && f64::from(min as f32) == min
        })
    }

    fn write_npy(&self, plan: &Cells<'_>, output: &Output, console: &Console) -> Result<()> {
        let shape = [self.window.height, self.window.width, self.bands.len()];
        output.write(|sink| {
            let mut writer = npy_writer(sink, &shape[..if shape[2] == 1 { 2 } else { 3 }])?;
            let mut row = Array2::zeros([shape[1], shape[2]]);
            self.for_each_row(plan, console, |_, cells| {
                if let [(_, layer)] = &self.bands[..]
                    && let Some(values) = cells.column(*layer).to_slice()
                {
                    return Ok(writer.write(values)?);
                }
                for (mut samples, band) in row.columns_mut().into_iter().zip(&self.bands) {
                    samples.assign(&cells.column(band.1));
                }
                Ok(writer.write(row.as_slice().unwrap_or_default())?)
            })?;
            Ok(writer.finish()?)
        })
    }

    fn write_csv(&self, plan: &Cells<'_>, output: &Output, console: &Console) -> Result<()> {
        let covariates = self.sheet.model.covariates().iter().cloned().zip(0..);
        let (names, layers): (Vec<String>, Vec<usize>) = covariates.chain(self.bands.iter().cloned()).unzip();
        let notations = self.sheet.names().map(|name| self.sheet.model.notation(name));
        let notations = notations
            .map(|notation| notation.map(|notation| Notation { precision: Precision::Second, ..notation }));
        output.write(|sink| {
            csv::header(sink, self.sheet.names().map(String::from).iter().chain(&names))?;
            self.for_each_row(plan, console, |row, cells| {
                for (column, values) in (self.window.column..).zip(cells.outer_iter()) {
                    let values = layers.iter().map(|&layer| (values[layer], None));
                    let centre = self.window.grid.centre(column, row).into_iter().zip(notations);
                    let centre = centre.map(|(at, notation)| {
                        (notation.map_or(at, |_| (at * DAY / SECOND).round() * SECOND), notation)
                    });
                    csv::timed_row(sink, centre.chain(values))?;
                }
                Ok(())
            })
        })
    }

    /// The colours follow the data's range and not the cells', so that windows match.
    fn write_png(&self, plan: &Cells<'_>, output: &Output, console: &Console) -> Result<()> {
        let (first, layer) = &self.bands[0];
        if self.bands.len() > 1 {
            console
                .warn(format!("{} shows only {first}; .tif, .npy and .csv hold every output", output.name()));
        }
        let range = self.sheet.data_range(0);
        let mut metadata = Metadata::default();
        (metadata.colour, metadata.has_alpha) = (Colour::Rgb, self.sheet.has_gaps());
        let channels = 3 + usize::from(metadata.has_alpha);
        let shape = [self.window.height, self.window.width, channels];
        let image = ImageRows { sample_type: SampleType::U8, shape, metadata: &metadata };
        let pixel = |&value: &f64| {
            let [r, g, b] = if value.is_nan() { [0; 3] } else { colour(value, range) };
            [r, g, b, if value.is_nan() { 0 } else { u8::MAX }].into_iter().take(channels)
        };
        let produce = |sink: RowSink<'_>| {
            self.for_each_row(plan, console, |_, cells| {
                Ok(sink(&cells.column(*layer).iter().flat_map(pixel).collect::<Vec<u8>>())?)
            })
        };
        output.write(|file| image.write_png(file, Effort::Fast, produce))
    }
}
