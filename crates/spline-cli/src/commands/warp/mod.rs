//! `splines warp`.

mod args;
mod gaps;
mod placement;

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use bytemuck::Pod;
use ndarray::{Array3, ArrayViewMut3};
use serde::Serialize;
use spline_io::internal::{Effort, ImageFormat, ImageRows, RowSink, with_samples, write_world_file};
use spline_io::{Image, Metadata};
use tps_warp::{Error, Exec, Sample, TILE_SIDE, Warp, Warper};

pub use self::args::WarpArgs;
use super::controls::{Controls, MapSummary};
use super::image_file::{self, Purpose, format_of_name};
use super::layout::Window;
use super::overlap::{BandSink, overlapped};
use super::results::{open_outputs, open_residuals};
use super::tiff_file;
use crate::advice::advised;
use crate::console::{Console, rounded};
use crate::image_input;
use crate::input::Stream;
use crate::options::{WrongCall, check_standard_input};
use crate::output::Output;
use crate::plot::Plot;

/// The result is written in bands with this many tiles for each thread, if they fit these bytes.
const TILES_PER_THREAD: usize = 8;
const LARGEST_BAND: usize = 256 << 20;

#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    map: MapSummary<'a>,
    width: usize,
    height: usize,
    bounds: [f64; 4],
    kernel: String,
}

pub fn run(args: &WarpArgs, console: &Console) -> Result<()> {
    let inputs: Vec<&Path> = [&*args.image].into_iter().chain(args.points.as_deref()).collect();
    check_standard_input(&inputs, "IMAGE and --points")?;
    let Some(format @ (ImageFormat::Png | ImageFormat::Tiff)) = format_of_name(&args.output) else {
        bail!(WrongCall(format!("{}: the result's name must end in .tif or .png", args.output.display())));
    };
    let tiff = args.tiff.options(format == ImageFormat::Tiff, Some(args.quality), console)?;
    let (output, plot) = open_outputs(&args.output, args.map.plot.as_deref(), &inputs, console)?;
    let results = [Some(args.output.as_path()), args.map.plot.as_deref()];
    let residuals = open_residuals(args.map.residuals.as_deref(), &inputs, results, console)?;
    let world_file = (format == ImageFormat::Png)
        .then(|| Output::create(&args.output.with_extension("pgw"), &inputs))
        .transpose()?;

    let (image, controls, warp, name) = read_inputs(args, format, console)?;
    let [rows, columns, channels] = image.shape();
    let frame = [0.0, 0.0, columns as f64, rows as f64];
    let target = controls.target(&args.map);
    let map = controls.report(&warp, frame, target, (plot.as_ref(), residuals.as_ref()), console)?;

    let Metadata { has_alpha, no_data, .. } = image.metadata;
    let adds_alpha = !has_alpha && no_data.is_none();
    let window = placement::window(args, target, &warp, frame, channels + usize::from(adds_alpha))?;
    let bounds = placement::bounds(&window);
    let covered = warp.bounds(frame)?;
    if (0..2).any(|axis| covered[axis] >= bounds[axis + 2] || covered[axis + 2] <= bounds[axis]) {
        let covered = covered.map(|edge| edge.to_string()).join(",");
        console.warn(format!("the result is empty, since the image lies in {covered}; check --bounds"));
    }
    let meaning = image_file::channels(&image.metadata);
    let kernel = with_samples!(&image.samples, |array| args.kernel.choose(array, meaning, no_data, console))?;
    let builder =
        Warper::builder().kernel(kernel.clone()).tolerance(args.tolerance).antialias(!args.no_antialias);
    let builder = builder.has_alpha(has_alpha).add_alpha(adds_alpha).no_data(no_data);
    let plan = builder.build(&warp, &image.shape(), window.grid).map_err(|error| match error {
        Error::ToleranceTooTight { least, .. } => anyhow!(
            "rounding makes a tolerance of {:e} impossible with these control points; give --tolerance {least:.1e} or more",
            args.tolerance
        ),
        other => anyhow!("{other}; check the control points and --bounds"),
    })?;

    let mut metadata = image.metadata.clone();
    metadata.has_alpha |= adds_alpha;
    metadata.resolution = metadata
        .resolution
        .map(|own| own.squared().times(window.grid.cell().map(|step| warp.resolution() / step.abs())));
    metadata.georeference = placement::georeference(args, &controls, &window, format, console)?;
    let (sample_type, shape) =
        (image.samples.sample_type(), [window.height, window.width, plan.output_shape()[2]]);
    let result = ImageRows { sample_type, shape, metadata: &metadata };
    let tiff = tiff.classes(kernel.degree() == 0);
    result
        .check(format)
        .and_then(|()| tiff.check(&result))
        .map_err(|cause| WrongCall(format!("{}: {}", output.name(), advised(cause))))?;
    let produce = |sink: RowSink<'_>| {
        with_samples!(&image.samples, |array| warp_rows(&plan, array, &name, &window, sink, console))
    };
    if let Some(world_file) = &world_file {
        output.write(|file| result.write_png(file, Effort::Small, produce))?;
        let centre = window.grid.centre(window.column, window.row);
        world_file.write(|sink| Ok(write_world_file(centre, window.grid.cell(), sink)?))?;
    } else {
        tiff_file::write(&result, &tiff, &output, produce)?;
    }

    let Window { width, height, grid, .. } = window;
    let [across, down] = grid.cell().map(|step| rounded(step.abs()));
    let outside = no_data.filter(|_| !has_alpha).map_or("transparent".to_owned(), |value| value.to_string());
    let line = format!(
        "{}: {width}x{height} cells of {across} by {down}, {sample_type}, {outside} outside the image; kernel {kernel}",
        output.name()
    );
    output.commit()?;
    world_file.map_or(Ok(()), Output::commit)?;
    plot.map_or(Ok(()), Plot::commit)?;
    residuals.map_or(Ok(()), Output::commit)?;
    console.inform(line);
    Ok(console.json(&Summary { map, width, height, bounds, kernel: kernel.to_string() })?)
}

/// With the image's name. Points from a file of their own come first, so that a slip there shows at once.
fn read_inputs(
    args: &WarpArgs,
    format: ImageFormat,
    console: &Console,
) -> Result<(Image, Controls, Warp, String)> {
    let stream = Stream::open(&args.image)?;
    let given = args.points.as_ref().map(|path| Controls::read(Stream::open(path)?, console)).transpose()?;
    let name = stream.name.clone();
    let blends = image_file::blends(&args.kernel, &args.tiff);
    let purpose = Purpose { format: Some(format), blends, adds_gaps: true, no_data: args.no_data };
    let mut image = image_file::prepare(image_input::read(stream, true, console)?, &purpose, &name, console)?;
    let mut controls = match given {
        Some(given) => given,
        None => Controls::inside(&image.metadata.georeference, &name)
            .with_context(|| format!("{name} holds no control points; give them with --points"))?,
    };
    controls.unwrap_longitudes(&args.map, args.crs.as_ref(), console);
    controls.place_on(&image, console);
    let warp = controls.fit(&args.map, console)?;
    gaps::settle(&mut image, args.no_data, &name, console)?;
    if let Some(2..=8) = image.metadata.orientation {
        console.warn(format!(
            "{name}: its orientation tag is not applied; pixels count as stored, as in GDAL and QGIS"
        ));
    }
    Ok((image, controls, warp, name))
}

fn warp_rows<T: Sample + Pod>(
    plan: &Warper<'_>,
    image: &Array3<T>,
    name: &str,
    &Window { column, row, width, height, .. }: &Window,
    sink: RowSink<'_>,
    console: &Console,
) -> Result<()> {
    let channels = plan.output_shape()[2];
    let fill = |take: BandSink<'_, T>, exec: Exec<'_>| {
        let wanted = (TILES_PER_THREAD * exec.thread_count()).div_ceil(width.div_ceil(TILE_SIDE)) * TILE_SIDE;
        let most = (LARGEST_BAND / (width * channels * size_of::<T>())).max(1);
        let band_height = wanted.min(if most < TILE_SIDE { most } else { most - most % TILE_SIDE });
        let (mut band, mut done) = (Vec::new(), 0);
        while done < height {
            // Bands end where tiles do, so that none is computed twice.
            let len = (band_height - (row + done) % band_height).min(height - done);
            let exec = exec.part(done as f64 / height as f64, (done + len) as f64 / height as f64);
            band.resize(len * width * channels, T::zeroed());
            let cells = ArrayViewMut3::from_shape((len, width, channels), &mut band)?;
            plan.apply_into(image, column, row + done, cells, exec).with_context(|| name.to_owned())?;
            take(&mut band)?;
            done += len;
        }
        Ok(())
    };
    overlapped(
        console,
        |take| console.run("warping", |exec| fill(take, exec)),
        |band| Ok(band.chunks(width * channels).try_for_each(|row| sink(bytemuck::cast_slice(row)))?),
    )
}
