//! What the model files share: one line of JSON, which starts with its format's name and version.

use std::collections::HashSet;
use std::io::{self, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::input::text::decode;

#[derive(Clone, Copy)]
pub struct Format {
    name: &'static str,
    /// For messages.
    content: &'static str,
}

pub const SPLINE: Format = Format { name: "splines-tps", content: "thin-plate model" };
pub const SURFACE: Format = Format { name: "splines-surface", content: "surface model" };

/// Version 2 has inputs that are dates or times. A model is written in the lowest version that holds it.
const LATEST_VERSION: u32 = 2;
const ADVICE: &str = "this is not a whole model; make one with `splines fit`";

/// Read first, so that a later format is reported as that and not as damage.
#[derive(Serialize, Deserialize)]
struct Label {
    format: String,
    format_version: u32,
}

fn from_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let text = decode(bytes).map_err(|_| Error::damaged(ADVICE))?;
    serde_json::from_str(&text).map_err(|cause| Error::damaged(format!("{ADVICE}: {cause}")))
}

pub fn parse<T: DeserializeOwned>(bytes: &[u8], expected: Format) -> Result<T> {
    let Label { format, format_version } = from_json(bytes)?;
    if format != expected.name {
        return Err(Error::unsupported(format!(
            "this is a \"{format}\" file, not a {}; make one with `splines fit`",
            expected.content
        )));
    }
    if !(1..=LATEST_VERSION).contains(&format_version) {
        return Err(Error::UnknownVersion { found: format_version, supported: LATEST_VERSION });
    }
    from_json(bytes)
}

pub fn write<T: Serialize>(mut sink: impl Write, format: Format, has_times: bool, model: &T) -> Result<()> {
    #[derive(Serialize)]
    struct Saved<'a, T> {
        #[serde(flatten)]
        label: Label,
        #[serde(flatten)]
        model: &'a T,
    }
    let label = Label { format: format.name.to_owned(), format_version: if has_times { 2 } else { 1 } };
    let json = serde_json::to_string(&Saved { label, model }).map_err(io::Error::from)?;
    writeln!(sink, "{json}")?;
    Ok(sink.flush()?)
}

pub fn owned(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}

pub fn are_distinct(lists: &[&[String]]) -> bool {
    let mut seen = HashSet::new();
    lists.iter().copied().flatten().all(|name| seen.insert(name))
}
