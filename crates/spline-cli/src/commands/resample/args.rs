use std::path::PathBuf;

use clap::{ArgGroup, ValueEnum};
use nubspline::{Boundary, Transform};

use super::tension::Pull;
use crate::commands::kernel::KernelArgs;
use crate::commands::positions::At;
use crate::commands::tiff_file::TiffArgs;
use crate::options::{WrongCall, finite, positive};

#[derive(clap::Args)]
#[command(group(ArgGroup::new("change").required(true)))]
pub struct ResampleArgs {
    /// A PNG, JPEG, WebP or TIFF image, an .npy array, or a table whose columns are signals; - is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Where to write the result [default: a table, on standard output]
    #[arg(long, short, value_name = "OUT.png|.jpg|.tif|.npy|.csv")]
    pub output: Option<PathBuf>,
    /// Multiply each length by F, and round it; the outer edges stay in place
    #[arg(long, group = "change", value_name = "F", value_parser = positive, allow_hyphen_values = true)]
    scale: Option<f64>,
    /// The new size: N for signals, WxHxD for a volume
    #[arg(long, group = "change", value_name = "WxH", value_parser = lengths, allow_hyphen_values = true)]
    size: Option<List<usize>>,
    /// Turn counter-clockwise about the centre, and keep the size
    #[arg(long, group = "change", value_name = "DEGREES", value_parser = finite, allow_hyphen_values = true)]
    rotate: Option<f64>,
    /// Move right and down by this many samples; one number for signals, three for a volume
    #[arg(long, group = "change", value_name = "DX,DY", value_parser = shifts, allow_hyphen_values = true)]
    shift: Option<List<f64>>,
    /// Evaluate signals at these positions, counted in samples from 0
    #[arg(long, group = "change", value_name = "TABLE|START:STOP:COUNT|A,B", allow_hyphen_values = true)]
    pub at: Option<At>,
    #[command(flatten)]
    pub kernel: KernelArgs,
    /// Enlarge by splines in tension: auto does not ring at edges; 0 is the cubic and 100 nearly linear; in a mask of the input's size, each grey level from 0 to 255 is its pixel's P
    #[arg(long, value_name = "auto|P|MASK.png", allow_hyphen_values = true, conflicts_with_all = ["kernel", "raw_kernel", "rotate", "shift", "at"])]
    pub tension: Option<Pull>,
    /// How the samples go on beyond their ends
    #[arg(long, default_value = "mirror")]
    boundary: BoundaryName,
    /// The last axis of an .npy array holds channels
    #[arg(long)]
    pub channels: bool,
    /// A table's signals, by name or by number from 1 [default: the numeric columns]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// The value that marks missing samples [default: the image's own]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub no_data: Option<f64>,
    /// Do not filter before shrinking
    #[arg(long)]
    pub no_antialias: bool,
    #[command(flatten)]
    pub tiff: TiffArgs,
    /// The quality of a JPEG result, or of --compress jpeg
    #[arg(long, value_name = "1..100", default_value = "95", value_parser = clap::value_parser!(u8).range(1..=100))]
    pub quality: u8,
    /// Draw the result with the data
    #[arg(long, value_name = "FILE.png|.svg")]
    pub plot: Option<PathBuf>,
}

/// In the order of an array's axes, which is the reverse of the user's.
#[derive(Clone)]
struct List<T>(Vec<T>);

#[derive(Clone, Copy, ValueEnum)]
enum BoundaryName {
    Mirror,
    Periodic,
    Clamp,
    Zero,
}

impl ResampleArgs {
    pub fn boundary(&self) -> Boundary {
        match self.boundary {
            BoundaryName::Mirror => Boundary::Mirror,
            BoundaryName::Periodic => Boundary::Periodic,
            BoundaryName::Clamp => Boundary::Clamp,
            BoundaryName::Zero => Boundary::Zero,
        }
    }

    /// Whether an input of these `lens` is filtered before it shrinks.
    pub fn filters(&self, lens: &[usize]) -> bool {
        let is_smaller = |List(size): &List<usize>| size.iter().zip(lens).any(|(new, old)| new < old);
        !self.no_antialias
            && (self.scale.is_some_and(|factor| factor < 1.0) || self.size.as_ref().is_some_and(is_smaller))
    }

    /// For an input with 1 to 3 `dimensions`. There is none for `--at`.
    pub fn transform(&self, dimensions: usize) -> Result<Option<Transform>, WrongCall> {
        let [kind, size, shift] = [
            ["holds signals", "N", "DX"],
            ["is an image", "WxH", "DX,DY"],
            ["is a volume", "WxHxD", "DX,DY,DZ"],
        ][dimensions - 1];
        let hint =
            if dimensions == 3 { ", or --channels if an array's last axis holds channels" } else { "" };
        let refuse = |advice: String| Err(WrongCall(format!("{} {kind}; {advice}", self.input.display())));
        match (self.scale, &self.size, self.rotate, &self.shift) {
            (Some(factor), ..) => Ok(Some(Transform::Scale(factor))),
            (_, Some(List(lens)), ..) if lens.len() == dimensions => Ok(Some(Transform::Size(lens.clone()))),
            (_, Some(_), ..) => refuse(format!("give --size {size}{hint}")),
            (_, _, Some(degrees), _) if dimensions > 1 => Ok(Some(Transform::Rotate(degrees))),
            (_, _, Some(_), _) => refuse("--rotate is for images and volumes".to_owned()),
            (.., Some(List(by))) if by.len() == dimensions => Ok(Some(Transform::Shift(by.clone()))),
            (.., Some(_)) => refuse(format!("give --shift {shift}{hint}")),
            _ if dimensions == 1 => Ok(None),
            _ => refuse("--at is for signals, so give --scale, --size, --rotate or --shift".to_owned()),
        }
    }
}

fn shifts(text: &str) -> Result<List<f64>, &'static str> {
    text.rsplit(',').map(finite).collect::<Result<_, _>>().map(List)
}

fn lengths(text: &str) -> Result<List<usize>, &'static str> {
    let lens = text.rsplit(['x', 'X', '×']).map(|len| len.trim().parse().ok().filter(|&len| len > 0));
    lens.collect::<Option<_>>().map(List).ok_or("give positive whole numbers, such as 800x600")
}
