//! `spline-io` knows nothing of options and file names, so the way out of its errors is added here.

use anyhow::anyhow;
use spline_io::Error;

pub fn advised(error: Error) -> anyhow::Error {
    match error {
        Error::AmbiguousDecimal { .. } => anyhow!("{error}; give --decimal point or --decimal comma"),
        Error::AmbiguousDate { .. } => anyhow!("{error}, or give --date-order dmy or mdy"),
        Error::MixedDecimals { .. } => anyhow!("{error}, or check --decimal"),
        Error::CannotHold { format: "PNG" | "JPEG", .. } => anyhow!("{error}; name the result .tif"),
        Error::CannotHold { format, .. } if format.ends_with("compression") => {
            anyhow!("{error}; give --compress deflate")
        }
        Error::UnknownVersion { .. } => anyhow!("{error}; update splines"),
        other => other.into(),
    }
}
