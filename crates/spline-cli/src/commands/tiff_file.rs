//! How `grid`, `warp` and `resample` store a TIFF.

use anyhow::Result;
use clap::{Args, ValueEnum};
use spline_io::internal::{ImageRows, RowSink};
use spline_io::{Compression, TiffOptions};

use crate::console::Console;
use crate::options::WrongCall;
use crate::output::Output;

#[derive(Args)]
pub struct TiffArgs {
    /// Store a .tif in compressed tiles; jpeg loses detail, and is for 8-bit pictures [default: none, but deflate with
    /// --cog]
    #[arg(long, value_name = "none|deflate|jpeg", hide_possible_values = true, ignore_case = true)]
    compress: Option<Method>,
    /// Write a cloud-optimised GeoTIFF: tiled, compressed and with overviews
    #[arg(long)]
    cog: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    None,
    Deflate,
    Jpeg,
}

impl TiffArgs {
    pub fn is_lossy(&self) -> bool {
        self.compress == Some(Method::Jpeg)
    }

    /// Refuses what only a TIFF can be, for a result that is none. `quality` is that of JPEG, if the result is a
    /// picture.
    pub fn options(
        &self,
        is_tiff: bool,
        quality: Option<u8>,
        console: &Console,
    ) -> Result<TiffOptions, WrongCall> {
        if !is_tiff && (self.cog || self.compress.is_some_and(|method| method != Method::None)) {
            let option = if self.cog { "--cog" } else { "--compress" };
            return Err(WrongCall(format!("{option} is for a TIFF; name the result .tif, or leave it out")));
        }
        let options = TiffOptions::default().cloud_optimised(self.cog);
        let options = console.options.threads.into_iter().fold(options, TiffOptions::threads);
        Ok(match (self.compress, quality) {
            (None, _) => options,
            (Some(Method::None), _) => options.compression(Compression::None),
            (Some(Method::Deflate), _) => options.compression(Compression::Deflate),
            (Some(Method::Jpeg), Some(quality)) => options.compression(Compression::Jpeg(quality)),
            (Some(Method::Jpeg), None) => {
                return Err(WrongCall(
                    "JPEG cannot hold a grid's floats; give --compress deflate".to_owned(),
                ));
            }
        })
    }
}

/// `produce` hands over the rows, from the top.
pub fn write(
    image: &ImageRows<'_>,
    options: &TiffOptions,
    output: &Output,
    produce: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<()> {
    output.rewrite(|file| {
        if options.method() == Compression::None {
            let samples = image.shape.iter().fold(1_u64, |len, &side| len.saturating_mul(side as u64));
            output.reserve(samples.saturating_mul(image.sample_type.bytes() as u64));
        }
        image.write_tiff(file, options, || output.scratch(), produce)
    })
}
