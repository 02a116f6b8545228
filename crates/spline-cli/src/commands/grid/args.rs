//! The arguments of `splines grid`.

use std::path::{Path, PathBuf};

use clap::Args;
use spline_io::Crs;

use crate::commands::fit_options::FitOptions;
use crate::commands::layout::Layout;
use crate::commands::tiff_file::TiffArgs;
use crate::options::positive;

#[derive(Args)]
pub struct GridArgs {
    /// A table to fit, or a model saved by `splines fit`; - is standard input
    #[arg(value_name = "DATA|MODEL")]
    pub source: PathBuf,
    /// Where to write the grid
    #[arg(long, short, value_name = "OUT.tif|.npy|.csv|.png")]
    pub output: PathBuf,
    #[command(flatten)]
    pub layout: Layout,
    /// Cells outside, or further than that from all data, are NaN; with --lonlat, DISTANCE is in degrees of arc, or
    /// such as 50km [default: none, but auto with --auto]
    #[arg(long, value_name = "none|auto|hull|DISTANCE|FILE.geojson", value_parser = mask, allow_hyphen_values = true)]
    pub mask: Option<MaskChoice>,
    /// A GeoTIFF of the covariate A; the grid has the first one's cells unless others are given
    #[arg(long, value_name = "A=FILE.tif", value_parser = covariate)]
    pub covariate: Vec<(String, PathBuf)>,
    /// Add a band with the standard error of each output
    #[arg(long)]
    pub std_error: bool,
    /// No cell is further from the exact spline than T × the range of the data's values
    #[arg(long, value_name = "T", default_value = "1e-6", value_parser = positive, allow_hyphen_values = true)]
    pub tolerance: f64,
    /// The coordinate system to write into the GeoTIFF [default: a covariate's, or EPSG:4326 with --lonlat]
    #[arg(long, value_name = "EPSG:N")]
    pub crs: Option<Crs>,
    #[command(flatten)]
    pub tiff: TiffArgs,
    /// Draw a map of the grid with the data
    #[arg(long, value_name = "FILE.png|.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub fit: FitOptions,
}

#[derive(Clone, PartialEq)]
pub enum MaskChoice {
    None,
    Auto,
    Hull,
    Distance(f64),
    Kilometres(f64),
    File(PathBuf),
}

impl GridArgs {
    /// Every file that is read.
    pub fn inputs(&self) -> Vec<&Path> {
        let mask = if let Some(MaskChoice::File(path)) = &self.mask { Some(path) } else { None };
        let rasters = self.covariate.iter().map(|(_, path)| path);
        [&self.source].into_iter().chain(mask).chain(rasters).map(PathBuf::as_path).collect()
    }
}

fn mask(text: &str) -> Result<MaskChoice, &'static str> {
    let (lower, path) = (text.to_ascii_lowercase(), Path::new(text));
    let kilometres = lower.strip_suffix("km").map(str::trim).filter(|number| number.parse::<f64>().is_ok());
    let is_name = path.extension().is_some_and(|end| end.to_string_lossy().starts_with(char::is_alphabetic));
    match (lower.as_str(), kilometres) {
        ("none", _) => Ok(MaskChoice::None),
        ("auto", _) => Ok(MaskChoice::Auto),
        ("hull", _) => Ok(MaskChoice::Hull),
        (_, Some(number)) => positive(number).map(MaskChoice::Kilometres),
        _ if text.parse::<f64>().is_ok() => positive(text).map(MaskChoice::Distance),
        _ if is_name || text == "-" || path.exists() => Ok(MaskChoice::File(path.into())),
        _ => Err("give none, auto, hull, a distance in the units of the inputs, or a GeoJSON file"),
    }
}

fn covariate(text: &str) -> Result<(String, PathBuf), &'static str> {
    let parts = text.split_once('=').filter(|(name, path)| !name.is_empty() && !path.is_empty());
    parts
        .map(|(name, path)| (name.into(), path.into()))
        .ok_or("give a column and a raster, such as elev=dem.tif")
}
