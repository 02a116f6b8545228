//! Images, arrays and tables in one form, so that any of them can be written as any other.

use std::path::Path;

use anyhow::{Context, Result, bail};
use ndarray::{Ix3, IxDyn};
use nubspline::Channels;
use spline_io::internal::{ImageFormat, ImageRows, array, csv, is_npy, with_samples};
use spline_io::{Colour, Image, Metadata, Samples, TiffOptions};

use super::args::ResampleArgs;
use super::table::{self, Axis};
use crate::advice::advised;
use crate::commands::image_file::{self, Purpose, format_of_name};
use crate::commands::tiff_file;
use crate::console::Console;
use crate::image_input;
use crate::input::Stream;
use crate::options::{WrongCall, extension, is_standard_stream};
use crate::output::Output;
use crate::table::Table;

#[derive(Clone, Copy)]
pub enum Format {
    Image(ImageFormat),
    Npy,
    Csv,
}

pub struct Data {
    pub samples: Samples<IxDyn>,
    pub channels: Channels,
    pub metadata: Metadata,
    /// Those of a table's columns.
    pub names: Vec<String>,
    /// The type of an array of integers that are held as doubles.
    pub integers: Option<array::Integers>,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self, WrongCall> {
        match (format_of_name(path), extension(path).as_str()) {
            (Some(format), _) => Ok(Self::Image(format)),
            (_, "npy") => Ok(Self::Npy),
            (_, "csv" | "txt") => Ok(Self::Csv),
            _ if is_standard_stream(path) || path.exists() && !path.is_file() => Ok(Self::Csv),
            _ => Err(WrongCall(format!(
                "{}: the name does not tell the format; end it in .png, .jpg, .tif, .npy or .csv",
                path.display()
            ))),
        }
    }
}

impl Data {
    /// With the axis, if it is a table that has one.
    pub fn read(
        stream: Stream,
        args: &ResampleArgs,
        format: Format,
        console: &Console,
    ) -> Result<(Self, Option<Axis>)> {
        let mut axis = None;
        let name = stream.name.clone();
        let is_image = image_input::is_image(&stream) || format_of_name(&args.input).is_some();
        let is_array = is_npy(stream.start()) && args.at.is_none() && args.columns.is_empty();
        let mut data = if is_array {
            let (samples, integers) = array::read(stream.reader, stream.len).with_context(|| name.clone())?;
            Self {
                integers,
                ..Self::plain(samples, if args.channels { Channels::Last } else { Channels::None })
            }
        } else if is_image {
            if !args.columns.is_empty() {
                bail!(WrongCall(format!("{name} is an image, and --columns is for tables; leave it out")));
            }
            Self::of_image(read_image(stream, args, format, console)?)
        } else {
            let (names, samples, found) =
                table::signals(Table::parse(&stream.into_input()?, console)?, args, console)?;
            axis = found;
            Self { names, ..Self::plain(samples.into_dyn().into(), Channels::Last) }
        };
        if !(1..=3).contains(&data.lens().len()) || data.shape().contains(&0) {
            bail!(
                "{name}: the array has shape {:?}; it needs one to three axes besides any channels, none empty",
                data.shape()
            );
        }
        if is_array && args.channels && matches!(data.channel_count(), 3 | 4) {
            data.metadata.colour = Colour::Rgb;
        }
        data.metadata.no_data = data.metadata.no_data.or(args.no_data);
        Ok((data, axis))
    }

    fn plain(samples: Samples<IxDyn>, channels: Channels) -> Self {
        Self { samples, channels, metadata: Metadata::default(), names: Vec::new(), integers: None }
    }

    fn of_image(mut image: Image) -> Self {
        image.turn_upright();
        let (is_one_band, Image { samples, metadata, .. }) = (image.shape()[2] == 1, image);
        let samples = with_samples!(samples, |array| {
            if is_one_band {
                array.remove_axis(ndarray::Axis(2)).into_dyn().into()
            } else {
                array.into_dyn().into()
            }
        });
        let channels = if is_one_band { Channels::None } else { image_file::channels(&metadata) };
        Self { metadata, ..Self::plain(samples, channels) }
    }

    pub fn shape(&self) -> &[usize] {
        with_samples!(&self.samples, |array| array.shape())
    }

    /// The shape without the channels.
    pub fn lens(&self) -> &[usize] {
        &self.shape()[..self.shape().len().saturating_sub(usize::from(self.channels != Channels::None))]
    }

    pub fn channel_count(&self) -> usize {
        self.shape().get(self.lens().len()).copied().unwrap_or(1)
    }

    /// One channel of signals.
    pub fn signal(&self, channel: usize) -> Vec<f64> {
        with_samples!(&self.samples, |array| {
            array.iter().skip(channel).step_by(self.channel_count()).copied().map(widen).collect()
        })
    }

    pub fn type_name(&self) -> String {
        self.integers.map_or_else(|| self.samples.sample_type().to_string(), |_| "integers".to_owned())
    }

    /// Whether `format` can hold it once it has `lens`.
    pub fn check(&self, format: Format, tiff: &TiffOptions, lens: &[usize]) -> Result<()> {
        match (format, lens) {
            (Format::Image(format), &[height, width]) => {
                let (sample_type, shape) =
                    (self.samples.sample_type(), [height, width, self.channel_count()]);
                let image = ImageRows { sample_type, shape, metadata: &self.metadata };
                image.check(format).and_then(|()| tiff.check(&image)).map_err(advised)
            }
            (Format::Image(_), [_]) => bail!("an image cannot hold signals; name the result .csv or .npy"),
            (Format::Image(_), _) => {
                bail!(
                    "an image cannot hold a volume; name the result .npy, or give --channels if the last axis holds them"
                )
            }
            (Format::Csv, [_, _, ..]) => {
                bail!("a table holds only signals; give -o OUT.png, .jpg, .tif or .npy")
            }
            (Format::Csv | Format::Npy, _) => Ok(()),
        }
    }

    pub fn write(self, format: Format, quality: u8, tiff: &TiffOptions, output: &Output) -> Result<()> {
        let channels = self.channel_count();
        match format {
            Format::Npy => output.write(|sink| {
                let bytes = self.integers.map_or(self.samples.sample_type().bytes(), |_| 1);
                output.reserve((self.shape().iter().product::<usize>() * bytes) as u64);
                Ok(array::write(&self.samples, self.integers, sink)?)
            }),
            Format::Csv => output.write(|sink| {
                csv::header(sink, &self.column_names())?;
                let rounded =
                    |value: f64| if self.integers.is_some() { value.round_ties_even() } else { value };
                with_samples!(&self.samples, |array| for row in array.outer_iter() {
                    csv::row(sink, row.iter().copied().map(widen).map(rounded))?;
                });
                Ok(())
            }),
            Format::Image(format) => {
                let shape = Ix3(self.lens()[0], self.lens()[1], channels);
                let samples: Samples =
                    with_samples!(self.samples, |array| array.into_shape_with_order(shape)?.into());
                let mut image = Image::new(samples);
                image.metadata = self.metadata;
                match format {
                    ImageFormat::Png => output.write(|sink| Ok(image.write_png(sink)?)),
                    ImageFormat::Jpeg => output.write(|sink| Ok(image.write_jpeg(sink, quality)?)),
                    ImageFormat::Tiff => tiff_file::write(&image.rows(), tiff, output, |rows| {
                        Ok(image.samples.for_each_row(rows)?)
                    }),
                }
            }
        }
    }

    pub fn column_names(&self) -> Vec<String> {
        let name = |index: usize| self.names.get(index).cloned().unwrap_or_else(|| format!("c{}", index + 1));
        (0..self.channel_count()).map(name).collect()
    }
}

fn read_image(stream: Stream, args: &ResampleArgs, format: Format, console: &Console) -> Result<Image> {
    let (name, format) =
        (stream.name.clone(), if let Format::Image(format) = format { Some(format) } else { None });
    let stored = image_input::read(stream, format != Some(ImageFormat::Jpeg), console)?;
    let filters =
        args.filters(&stored.image.shape()[..2]).then_some("to keep it and its codes, give --no-antialias");
    let blends = image_file::blends(&args.kernel, &args.tiff).or(filters);
    image_file::prepare(
        stored,
        &Purpose { format, blends, adds_gaps: false, no_data: args.no_data },
        &name,
        console,
    )
}

fn widen(sample: impl Into<f64>) -> f64 {
    sample.into()
}
