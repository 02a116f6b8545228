//! Opens files and standard input, and hands them to `spline-io` under their names.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use spline_io::internal::bounded::{self, Limits, Source};
use spline_io::internal::{Model, TableFormat, is_foreign, text};
use spline_io::{Image, Table, TableOptions};

use crate::advice::advised;
use crate::console::Console;
use crate::options::is_standard_stream;

pub struct Input {
    /// For messages.
    pub name: String,
    /// All of it, or the first block while there is `unread`.
    pub bytes: Vec<u8>,
    /// A point cloud is read only when it is known what to keep of it, and a foreign format not at all.
    unread: RefCell<Option<Source<'static>>>,
}

/// A file that may be too large to hold twice. What cannot seek, such as a pipe, is read into memory.
pub struct Stream {
    /// For messages.
    pub name: String,
    /// Of a file, beside which others may lie.
    pub path: Option<PathBuf>,
    pub len: u64,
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
            let Input { name, bytes, .. } = Input::read_within(path, Limits::DATA)?;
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
        let bytes = bounded::read(self.reader, self.len, Limits::DATA);
        Ok(Input::new(self.name.clone(), bytes.with_context(|| format!("cannot read {}", self.name))?))
    }
}

impl Input {
    pub fn new(name: String, bytes: Vec<u8>) -> Self {
        Self { name, bytes, unread: RefCell::new(None) }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (name, source) = open(path, Limits::DATA)?;
        if is_foreign(source.start()) || matches!(TableFormat::of(source.start()), Ok(TableFormat::Las)) {
            return Ok(Self { name, bytes: source.start().to_vec(), unread: RefCell::new(Some(source)) });
        }
        Self::whole(name, source)
    }

    /// All of it, whatever it is.
    pub fn read_within(path: &Path, limits: Limits) -> Result<Self> {
        let (name, source) = open(path, limits)?;
        Self::whole(name, source)
    }

    fn whole(name: String, source: Source<'_>) -> Result<Self> {
        let bytes = source.into_bytes().with_context(|| format!("cannot read {name}"))?;
        Ok(Self::new(name, bytes))
    }

    /// `None` if it is known to be no table.
    pub fn table_format(&self) -> Option<TableFormat> {
        TableFormat::of(&self.bytes).ok()
    }

    /// A point cloud can be read only once.
    pub fn table(&self, options: &TableOptions, console: &Console) -> Result<Table> {
        console.relay(&self.name, |warnings| match self.unread.take() {
            Some(source) => Table::read_source(source, options, warnings),
            None => Table::parse(&self.bytes, options, warnings),
        })
    }

    /// Whether it is meant as a model and not as a table.
    pub fn is_model(&self) -> bool {
        text::first_letter(&self.bytes) == Some(b'{') && self.table_format() != Some(TableFormat::GeoJson)
    }

    pub fn model(&self) -> Result<Model> {
        Model::parse(&self.bytes).map_err(advised).with_context(|| self.name.clone())
    }

    /// The text, with `\n` at the end of each line.
    pub fn text(&self) -> Result<Cow<'_, str>> {
        Ok(text::decode(&self.bytes)?)
    }
}

/// With its name for messages.
fn open(path: &Path, limits: Limits) -> Result<(String, Source<'static>)> {
    let (name, source) = if is_standard_stream(path) {
        ("standard input".to_owned(), Source::open(io::stdin(), 0, limits))
    } else {
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let source = opened.map_err(Into::into).and_then(|(len, file)| Source::open(file, len, limits));
        (path.display().to_string(), source)
    };
    let source = source.with_context(|| format!("cannot read {name}"))?;
    Ok((name, source))
}
