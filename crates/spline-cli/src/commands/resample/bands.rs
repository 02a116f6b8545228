//! A result that is written as it is made, and so is never in memory as a whole.

use anyhow::Result;
use bytemuck::Pod;
use ndarray::ArrayD;
use nubspline::{Error, Resampler, Sample};
use spline_io::internal::{Effort, ImageFormat, ImageRows, RowSink, npy_writer, with_samples};
use spline_io::{Metadata, TiffOptions};

use super::data::{Data, Format};
use crate::commands::overlap::overlapped;
use crate::commands::tiff_file;
use crate::console::Console;
use crate::output::Output;

pub struct Bands<'a> {
    pub data: &'a Data,
    pub plan: &'a Resampler,
    pub console: &'a Console,
}

impl Bands<'_> {
    /// Whether `format` takes the samples row by row, as they are.
    pub fn suit(&self, format: Format) -> bool {
        match format {
            Format::Npy => self.data.integers.is_none(),
            Format::Image(format) => format != ImageFormat::Jpeg,
            Format::Csv => false,
        }
    }

    /// `name` is the input's, which is to blame for an error in resampling.
    pub fn write(
        &self,
        format: Format,
        metadata: &Metadata,
        tiff: &TiffOptions,
        output: &Output,
        name: &str,
    ) -> Result<()> {
        let (samples, shape) = (&self.data.samples, self.plan.output_shape());
        let written = if let Format::Image(format) = format {
            let shape = [shape[0], shape[1], self.data.channel_count()];
            let image = ImageRows { sample_type: samples.sample_type(), shape, metadata };
            let produce = |sink: RowSink<'_>| {
                with_samples!(samples, |array| self.each(array, |band| {
                    Ok(band
                        .chunks(shape[1] * shape[2])
                        .try_for_each(|row| sink(bytemuck::cast_slice(row)))?)
                }))
            };
            match format {
                ImageFormat::Tiff => tiff_file::write(&image, tiff, output, produce),
                _ => output.write(|file| image.write_png(file, Effort::Small, produce)),
            }
        } else {
            output.reserve((shape.iter().product::<usize>() * samples.sample_type().bytes()) as u64);
            output.write(|sink| {
                with_samples!(samples, |array| {
                    let mut writer = npy_writer(sink, shape)?;
                    self.each(array, |band| Ok(writer.write(band)?))
                })
            })
        };
        written.map_err(|error| match error.downcast::<Error>() {
            Ok(cause) => anyhow::Error::new(cause).context(name.to_owned()),
            Err(other) => other,
        })
    }

    fn each<T: Sample + Pod>(&self, array: &ArrayD<T>, write: impl FnMut(&[T]) -> Result<()>) -> Result<()> {
        let Self { plan, console, .. } = *self;
        overlapped(
            console,
            |take| console.run("resampling", |exec| plan.apply_in_bands(array, exec, take)),
            write,
        )
    }
}
