use std::path::PathBuf;

use clap::Args;
use spline_io::Crs;

use crate::commands::controls::MapArgs;
use crate::commands::kernel::KernelArgs;
use crate::commands::tiff_file::TiffArgs;
use crate::options::{bounds, positive, size, window};

#[derive(Args)]
pub struct WarpArgs {
    /// A PNG, JPEG, WebP or TIFF image; - is standard input
    pub image: PathBuf,
    /// Points from QGIS, ArcGIS, BigWarp or MapWarper, a table with the columns pixel,line,x,y, or a raster with
    /// control points [default: those of IMAGE]
    #[arg(long, value_name = "GCPS")]
    pub points: Option<PathBuf>,
    /// Where to write the result; a PNG gets a world file, OUT.pgw
    #[arg(long, short, value_name = "OUT.tif|.png")]
    pub output: PathBuf,
    /// Columns and rows [default: square cells, at about the image's own resolution]
    #[arg(long, value_name = "WxH", value_parser = size, conflicts_with = "cell", allow_hyphen_values = true)]
    pub size: Option<[usize; 2]>,
    /// The side of square cells; the right and bottom edges move out to fit whole ones
    #[arg(long, value_name = "SIZE", value_parser = positive, allow_hyphen_values = true)]
    pub cell: Option<f64>,
    /// The outer edges [default: the warped image's box]
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", value_parser = bounds, allow_hyphen_values = true)]
    pub bounds: Option<[f64; 4]>,
    /// Only this part of the result, counting from 0
    #[arg(long, value_name = "COL,ROW,W,H", value_parser = window, allow_hyphen_values = true)]
    pub window: Option<[usize; 4]>,
    /// The coordinate system to write into the GeoTIFF [default: that of the control points]
    #[arg(long, value_name = "EPSG:N")]
    pub crs: Option<Crs>,
    /// No cell is taken from further than this from its exact place in IMAGE
    #[arg(long, value_name = "PIXELS", default_value = "0.01", value_parser = positive, allow_hyphen_values = true)]
    pub tolerance: f64,
    #[command(flatten)]
    pub kernel: KernelArgs,
    /// The value that marks missing samples [default: the image's own]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub no_data: Option<f64>,
    /// Do not average the pixels under a large cell
    #[arg(long)]
    pub no_antialias: bool,
    #[command(flatten)]
    pub tiff: TiffArgs,
    /// The quality of --compress jpeg
    #[arg(long, value_name = "1..100", default_value = "90", value_parser = clap::value_parser!(u8).range(1..=100))]
    pub quality: u8,
    #[command(flatten)]
    pub map: MapArgs,
}
