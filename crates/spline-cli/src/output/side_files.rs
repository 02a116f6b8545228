//! The files beside a raster that describe it, and would mislead once it is replaced.

use std::path::{Path, PathBuf};

use crate::options::extension;

/// GDAL's and ArcGIS's overviews, masks, statistics and tables, which follow the raster's whole name.
const ENDINGS: [&str; 7] = ["aux.xml", "ovr", "ovr.aux.xml", "msk", "msk.ovr", "vat.dbf", "vat.cpg"];

/// Those that exist. A world file is named by the stem alone, so it counts only if there was a raster for it, and none
/// of the `others` could own it.
pub fn of(raster: &Path, others: &[PathBuf]) -> Vec<PathBuf> {
    let world_ending = |path: &Path| match extension(path).as_str() {
        "tif" | "tiff" => Some("tfw"),
        "png" => Some("pgw"),
        "jpg" | "jpeg" => Some("jgw"),
        _ => None,
    };
    let world_file = |path: &Path| world_ending(path).map(|ending| path.with_extension(ending));
    let Some(world) = world_file(raster) else { return Vec::new() };
    let with_ending = |ending: &str| {
        let mut name = raster.as_os_str().to_owned();
        name.push(ending);
        PathBuf::from(name)
    };
    let mut files: Vec<PathBuf> = ENDINGS.iter().map(|ending| with_ending(&format!(".{ending}"))).collect();
    if raster.exists() && others.iter().all(|other| world_file(other).as_ref() != Some(&world)) {
        files.extend([world, with_ending("w")]);
    }
    files.retain(|file| file.is_file() && !others.contains(file));
    files
}
