//! What `resample` and `warp` share about images.

use std::path::Path;

use anyhow::{Context, Result};
use nubspline::Channels;
use spline_io::internal::{ImageFormat, Quantity, StoredImage};
use spline_io::{Image, Metadata};

use super::kernel::KernelArgs;
use super::tiff_file::TiffArgs;
use crate::console::Console;
use crate::options::extension;

/// What is to become of an image.
pub struct Purpose {
    /// That of the result, unless it is an array.
    pub format: Option<ImageFormat>,
    /// Why codes would not survive, as advice.
    pub blends: Option<&'static str>,
    /// Whether the result has cells without a source.
    pub adds_gaps: bool,
    /// The user's.
    pub no_data: Option<f64>,
}

/// For [`Purpose::blends`].
pub fn blends(kernel: &KernelArgs, tiff: &TiffArgs) -> Option<&'static str> {
    if kernel.is_nearest() {
        tiff.is_lossy().then_some("to keep it and its codes, give --compress deflate")
    } else {
        Some("to keep it and its codes, give --kernel uniform:0")
    }
}

/// Codes with their palette if they can be kept, and else a picture.
pub fn prepare(mut stored: StoredImage, purpose: &Purpose, name: &str, console: &Console) -> Result<Image> {
    let metadata = &mut stored.image.metadata;
    if metadata.palette.is_some() {
        let own = metadata.no_data;
        metadata.no_data = purpose.no_data.or(own);
        let kept = match (purpose.format, purpose.blends) {
            (None | Some(ImageFormat::Jpeg), _) => Err("only a .tif or a .png holds one"),
            (_, Some(advice)) => Err(advice),
            (Some(format), None) => stored.keep_palette(format, purpose.adds_gaps),
        };
        let Err(reason) = kept else { return stored.into_image().with_context(|| name.to_owned()) };
        console.inform(format!("{name}: its palette is expanded to RGB; {reason}"));
        stored.image.metadata.no_data = own;
    }
    let mut stored = stored.expand().with_context(|| name.to_owned())?;
    let metadata = &mut stored.image.metadata;
    metadata.no_data = purpose.no_data.or(metadata.no_data);
    let is_scaled = |quantity: &Quantity| (quantity.scale, quantity.offset) != (1.0, 0.0);
    if purpose.format != Some(ImageFormat::Tiff) && metadata.quantities.iter().any(is_scaled) {
        console.warn(format!(
            "{name}: its scale and offset are neither applied nor kept: only a .tif holds them"
        ));
    }
    stored.into_image().with_context(|| name.to_owned())
}

pub fn format_of_name(path: &Path) -> Option<ImageFormat> {
    match extension(path).as_str() {
        "png" => Some(ImageFormat::Png),
        "jpg" | "jpeg" => Some(ImageFormat::Jpeg),
        "tif" | "tiff" => Some(ImageFormat::Tiff),
        _ => None,
    }
}

pub fn channels(metadata: &Metadata) -> Channels {
    if metadata.has_alpha { Channels::LastWithAlpha } else { Channels::Last }
}
