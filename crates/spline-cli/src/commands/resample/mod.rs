//! `splines resample`.

mod args;
mod bands;
mod data;
mod picture;
mod place;
mod table;
mod tension;

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use ndarray::{Array2, s};
use nubspline::{Error, Exec, Resampler, ResamplerBuilder, Spline, SplineBuilder, Transform};
use spline_io::internal::{ImageFormat, check_size, with_samples};
use spline_io::{Colour, Samples};

pub use self::args::ResampleArgs;
use self::bands::Bands;
use self::data::{Data, Format};
use self::tension::Pull;
use super::positions::{At, Positions};
use super::results::{commit, open_outputs};
use crate::console::{Console, counted};
use crate::input::Stream;
use crate::options::{WrongCall, check_standard_input};
use crate::output::Output;

pub fn run(args: &ResampleArgs, console: &Console) -> Result<()> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let (table, mask) = (args.at.as_ref().and_then(At::path), args.tension.as_ref().and_then(Pull::path));
    let inputs: Vec<&Path> = [&*args.input].into_iter().chain(table).chain(mask).collect();
    check_standard_input(&inputs, if mask.is_some() { "IN and --tension" } else { "IN and --at" })?;
    let format = Format::of(path)?;
    let is_tiff = matches!(format, Format::Image(ImageFormat::Tiff));
    let tiff = args.tiff.options(is_tiff, Some(args.quality), console)?;
    let (output, plot) = open_outputs(path, args.plot.as_deref(), &inputs, console)?;
    let stream = Stream::open(&args.input)?;
    let name = stream.name.clone();
    let (data, axis) = Data::read(stream, args, format, console)?;
    let transform = args.transform(data.lens().len())?;

    // Codes are only copied, and that of a gap like any other.
    let has_codes = data.metadata.palette.is_some();
    let no_data = data.metadata.no_data.filter(|_| !has_codes);
    let kernel =
        with_samples!(&data.samples, |array| args.kernel.choose(array, data.channels, no_data, console))?;
    let tiff = tiff.classes(kernel.degree() == 0 && args.tension.is_none());
    let check = |lens: &[usize]| {
        data.check(format, &tiff, lens).map_err(|cause| WrongCall(format!("{}: {cause}", output.name())))
    };
    let builder = Spline::builder()
        .kernel(kernel.clone())
        .boundary(args.boundary())
        .channels(data.channels)
        .no_data(no_data);
    let planned = |transform: &Transform| -> Result<Resampler> {
        let mut planner = ResamplerBuilder::from(builder.clone())
            .antialias(!args.no_antialias && !has_codes)
            .skip_missing(true);
        if let Some(pull) = &args.tension {
            planner = planner.tension(pull.read(data.lens(), console)?);
        }
        let plan = planner.build(data.shape(), transform).map_err(|error| match error {
            Error::OutOfMemory { .. } => anyhow!("the result is too large; give a smaller size"),
            Error::NoEnlargement => {
                WrongCall("--tension is only for enlarging; to shrink, leave it out".to_owned()).into()
            }
            other => WrongCall(other.to_string()).into(),
        })?;
        check_size(plan.output_shape()).context("the result")?;
        check(&plan.output_shape()[..data.lens().len()])?;
        let shrinks = plan.output_shape().iter().zip(data.lens()).any(|(to, from)| to < from);
        if shrinks && kernel.degree() == 0 && !args.no_antialias && data.metadata.colour == Colour::Grey {
            console.warn("shrinking takes the mean of each cell, which mixes classes; to keep their codes, give --no-antialias");
        }
        Ok(plan)
    };
    let plan = transform.as_ref().map(planned).transpose()?;
    let bands = plan.as_ref().map(|plan| Bands { data: &data, plan, console });
    let bands = bands.filter(|bands| bands.suit(format) && plot.is_none() && axis.is_none());
    let result = match (&plan, &bands) {
        (_, Some(_)) => None,
        (Some(plan), _) => Some(transformed(&data, plan, console).with_context(|| name.clone())?),
        (None, _) => {
            check(data.lens())?;
            let positions = table::positions(args.at.as_ref().context("give --at")?, axis.as_ref(), console)?;
            Some(evaluated(&data, builder.clone(), &positions, &name, console)?)
        }
    };
    let shape = plan.as_ref().map(Resampler::output_shape).or(result.as_ref().map(Data::shape));
    let lens = shape.unwrap_or_default()[..data.lens().len()].to_vec();
    let metadata = place::follow(&data, &lens, transform.as_ref(), console);
    let world_file = place::world_file(&metadata, format, path, &inputs, console)?;
    bands.map_or(Ok(()), |bands| bands.write(format, &metadata, &tiff, &output, &name))?;
    let result = result.map(|result| Data { metadata, ..result });
    if let (Some(plot), Some(result), [_]) = (&plot, &result, data.lens()) {
        let spline = args.tension.is_none().then_some(&builder);
        let draw = |exec: Exec<'_>| picture::signals(&data, result, transform.as_ref(), spline, exec);
        plot.draw(&console.run("plotting", draw)?, console)?;
    } else if let (Some(plot), Some(result)) = (&plot, &result) {
        plot.draw(&console.run("plotting", |exec| picture::images(&data, result, exec))?, console)?;
    }

    let size = |lens: &[usize]| lens.iter().rev().map(usize::to_string).collect::<Vec<_>>().join("x");
    let content = match &data.names[..] {
        [] => format!(
            "{} of {}",
            counted(data.channel_count(), "channel"),
            result.as_ref().unwrap_or(&data).type_name()
        ),
        names => format!("signals {}", names.join(", ")),
    };
    let method = args.tension.as_ref().map_or(format!("kernel {kernel}"), |pull| format!("tension {pull}"));
    let line = format!("{} to {}, {content}; {method}", size(data.lens()), size(&lens));
    let mut summary = serde_json::json!({
        "size": lens.iter().rev().collect::<Vec<_>>(),
        "channels": data.channel_count() + usize::from(axis.is_some()),
        "kernel": kernel.to_string(),
        "knots": kernel.knots(),
    });
    if let Some(pull) = &args.tension {
        summary["tension"] = pull.to_string().into();
    }
    drop(data);
    match (result, axis) {
        (Some(result), Some(axis)) => {
            let columns: Vec<Vec<f64>> =
                (0..result.channel_count()).map(|channel| result.signal(channel)).collect();
            axis.write(&output, path, transform.as_ref(), result.names, &columns, console)?;
        }
        (Some(result), None) => result.write(format, args.quality, &tiff, &output)?,
        (None, _) => {}
    }
    commit(output, plot)?;
    world_file.map_or(Ok(()), Output::commit)?;
    console.inform(line);
    Ok(console.json(&summary)?)
}

fn transformed(data: &Data, plan: &Resampler, console: &Console) -> Result<Data> {
    let samples = console.run("resampling", |exec| {
        with_samples!(&data.samples, |array| plan.apply(array, exec).map(Samples::from))
    })?;
    Ok(Data { samples, metadata: data.metadata.clone(), names: data.names.clone(), ..*data })
}

/// A table of the positions and each signal's values.
fn evaluated(
    data: &Data,
    builder: SplineBuilder<'_>,
    positions: &Positions,
    name: &str,
    console: &Console,
) -> Result<Data> {
    let shape = [positions.values.len(), 1 + data.channel_count()];
    check_size(&shape).context("the result")?;
    let mut table = Array2::zeros(shape);
    table.column_mut(0).assign(&ndarray::aview1(&positions.values));
    let done = console.run("resampling", |exec| {
        let builder: SplineBuilder<'_> = builder;
        let builder = builder.exec(exec.step(0, 2));
        let spline = with_samples!(&data.samples, |array| builder.fit(array))?;
        spline.eval_into(&positions.values, table.slice_mut(s![.., 1..]), exec.step(1, 2))
    });
    done.map_err(|error| match error {
        Error::InvalidPoint { index, value, .. } => {
            anyhow!("{}: {value:e} is too far out; positions count in samples from 0", positions.place(index))
        }
        other => anyhow!("{name}: {other}"),
    })?;
    let last = data.lens()[0] - 1;
    let outside = positions.values.iter().filter(|&&at| at < -0.5 || at > last as f64 + 0.5).count();
    if outside > 0 {
        let count = counted(outside, "position");
        console.warn(format!(
            "{name}: {count} beyond its samples, 0 to {last}; --boundary sets the values there"
        ));
    }
    let names = ["at".to_owned()].into_iter().chain(data.column_names()).collect();
    Ok(Data { samples: table.into_dyn().into(), metadata: data.metadata.clone(), names, ..*data })
}
