//! The text of a file beside an image.

use std::io::Read;

use crate::error::{Error, Result};
use crate::geo::system::System;
use crate::input::text::decode;

/// In any encoding.
pub(super) fn read(source: impl Read, megabytes: u64) -> Result<String> {
    let (most, mut bytes) = (megabytes * 1_000_000, Vec::new());
    if source.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(Error::too_large(format!(
            "it is past the limit of {megabytes} MB; correct it, or move it away"
        )));
    }
    Ok(decode(&bytes).map_err(|_| Error::damaged("it is not text"))?.into_owned())
}

/// The coordinate system in a `.prj`.
#[doc(hidden)]
pub fn read_prj(source: impl Read) -> Result<System> {
    match System::from_text(&read(source, 1)?) {
        System::Unstated | System::Described => {
            Err(Error::damaged("it names no system in WKT or by an EPSG code"))
        }
        system => Ok(system),
    }
}
