use std::fmt::Display;

use crate::error::Error;

/// `options` are what `gdal_translate` needs to mend it, each with a blank after it.
pub fn unsupported(what: impl Display, options: &str) -> Error {
    Error::unsupported(format!(
        "this kind of TIFF cannot be read ({what}); convert it, as with gdal_translate {options}-co COMPRESS=DEFLATE IN.tif OUT.tif"
    ))
}
