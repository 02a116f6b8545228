//! Where the result lies on the map, and how large it is on paper.

use std::path::{Path, PathBuf};

use anyhow::Result;
use nubspline::Transform;
use spline_io::Metadata;
use spline_io::internal::{ImageFormat, world_file};

use super::data::{Data, Format};
use crate::console::Console;
use crate::image_input::world_ending;
use crate::output::Output;

/// The metadata of a result with `lens`. Scaling keeps both. Anything else moves the content within the frame.
pub fn follow(data: &Data, lens: &[usize], transform: Option<&Transform>, console: &Console) -> Metadata {
    let mut metadata = data.metadata.clone();
    let (&[rows, columns], &[height, width]) = (data.lens(), lens) else { return metadata };
    let Metadata { georeference, resolution, .. } = &mut metadata;
    if let Some(Transform::Scale(_) | Transform::Size(_)) = transform {
        let factors = [width as f64 / columns as f64, height as f64 / rows as f64];
        georeference.resize(factors);
        *resolution = resolution.map(|resolution| resolution.times(factors));
        return metadata;
    }
    // Oblong pixels turn with the picture.
    if let (Some(Transform::Rotate(degrees)), Some(resolution)) = (transform, resolution)
        && degrees.to_radians().sin().abs() > degrees.to_radians().cos().abs()
    {
        resolution.density.reverse();
    }
    if !georeference.is_empty() {
        console.warn("the result keeps the input's frame on the map, so its content has moved there too");
    }
    metadata
}

/// Writes one for a PNG or a JPEG at `path` that has a place, and warns of what the format leaves out.
pub fn world_file(
    metadata: &Metadata,
    format: Format,
    path: &Path,
    inputs: &[&Path],
    console: &Console,
) -> Result<Option<Output>> {
    let place = &metadata.georeference;
    match (format, place.geotransform()) {
        (Format::Image(ImageFormat::Tiff), _) => {}
        (Format::Image(_), Some(geotransform)) => {
            if place.has_system() {
                console.warn("the coordinate system is left out: only a GeoTIFF holds one");
            }
            let theirs: Vec<PathBuf> =
                inputs.iter().map(|input| input.with_extension(world_ending(input))).collect();
            let taken: Vec<&Path> =
                theirs.iter().filter(|file| file.exists()).map(PathBuf::as_path).collect();
            let output =
                Output::create(&path.with_extension(world_ending(path)), &[inputs, &taken].concat())?;
            output.write(|sink| Ok(world_file::write(geotransform, sink)?))?;
            return Ok(Some(output));
        }
        _ if place.is_empty() => {}
        _ => console.warn("the place on the map is left out: only a .tif holds it"),
    }
    Ok(None)
}
