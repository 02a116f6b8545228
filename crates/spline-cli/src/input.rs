//! Opens files and standard input, and hands them to `spline-io` under their names.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spline_io::Image;
use spline_io::internal::bounded::{self, Limits};
use spline_io::internal::text;

use crate::advice::advised;
use crate::console::Console;
use crate::model::Model;
use crate::options::is_standard_stream;

pub struct Input {
    /// For messages.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// A file that may be too large to hold twice. What cannot seek, such as a pipe, is read into memory.
pub struct Stream {
    /// For messages.
    pub name: String,
    /// Of a file, beside which others may lie.
    pub path: Option<PathBuf>,
    len: u64,
    pub reader: Box<dyn Seekable>,
    start: Vec<u8>,
}

pub trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

impl Stream {
    pub fn open(path: &Path) -> Result<Self> {
        let open = |name: String, len: u64, mut reader: Box<dyn Seekable>| {
            let mut start = Vec::new();
            reader.by_ref().take(16).read_to_end(&mut start)?;
            reader.rewind()?;
            let path = (!is_standard_stream(path) && path.is_file()).then(|| path.to_owned());
            io::Result::Ok(Self { name, path, len, reader, start })
        };
        let opened = if is_standard_stream(path) || !path.is_file() {
            let Input { name, bytes } = Input::read(path)?;
            open(name, bytes.len() as u64, Box::new(Cursor::new(bytes)))
        } else {
            let name = path.display().to_string();
            File::open(path).and_then(|file| open(name, file.metadata()?.len(), Box::new(file)))
        };
        opened.with_context(|| format!("cannot read {}", path.display()))
    }

    /// The first few bytes, which tell the format.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    pub fn into_image(self, console: &Console) -> Result<Image> {
        console.relay(&self.name, |warnings| Image::read(self.reader, warnings))
    }

    pub fn into_input(self) -> Result<Input> {
        Input::from_source(self.name, self.reader, self.len, Limits::DATA)
    }
}

impl Input {
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_within(path, Limits::DATA)
    }

    pub fn read_within(path: &Path, limits: Limits) -> Result<Self> {
        if is_standard_stream(path) {
            return Self::from_source("standard input".to_owned(), io::stdin().lock(), 0, limits);
        }
        let name = path.display().to_string();
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (len, file) = opened.with_context(|| format!("cannot read {name}"))?;
        Self::from_source(name, file, len, limits)
    }

    fn from_source(name: String, source: impl Read, len: u64, limits: Limits) -> Result<Self> {
        let bytes = bounded::read(source, len, limits).with_context(|| format!("cannot read {name}"))?;
        Ok(Self { name, bytes })
    }

    /// Whether it is meant as a model and not as a table.
    pub fn is_model(&self) -> bool {
        text::first_letter(&self.bytes) == Some(b'{')
    }

    pub fn model(&self) -> Result<Model> {
        Model::parse(&self.bytes).map_err(advised).with_context(|| self.name.clone())
    }

    /// The text, with `\n` at the end of each line.
    pub fn text(&self) -> Result<Cow<'_, str>> {
        Ok(text::decode(&self.bytes)?)
    }
}
