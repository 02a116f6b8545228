//! Results are written beside their place and renamed into it, so a file is whole or absent.

mod side_files;
mod temporary;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use same_file::Handle;

use self::temporary::Temporary;
use crate::options::{WrongCall, is_standard_stream};

#[cfg(target_os = "linux")]
const LEAST_RESERVED: u64 = 8 << 20;

pub struct Output {
    name: String,
    /// Standard output if there is none.
    file: Option<File>,
    /// Unless the output is a device or a pipe.
    temporary: Option<Temporary>,
    /// They describe the file that this one replaces.
    stale: Vec<PathBuf>,
}

impl Output {
    /// Opens the output before the work starts, so that a bad path costs no time. `others` are the inputs
    /// and earlier outputs, which it must not replace.
    pub fn create(path: &Path, others: &[&Path]) -> Result<Self> {
        if is_standard_stream(path) {
            return Ok(Self {
                name: "standard output".to_owned(),
                file: None,
                temporary: None,
                stale: Vec::new(),
            });
        }
        let name = path.display().to_string();
        let context = || format!("cannot write {name}");
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = File::options().write(true).open(path).with_context(context)?;
            return Ok(Self { name, file: Some(file), temporary: None, stale: Vec::new() });
        }
        let target = resolve(path).with_context(context)?;
        if others.iter().any(|other| is_same_file(other, &target)) {
            bail!(WrongCall(format!(
                "{name} is also an input or another result of this call; choose another name"
            )));
        }
        let stale = side_files::of(
            &target,
            &others.iter().filter_map(|other| resolve(other).ok()).collect::<Vec<_>>(),
        );
        let (file, temporary) = Temporary::create(target).with_context(context)?;
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions()).with_context(context)?;
        }
        Ok(Self { name, file: Some(file), temporary: Some(temporary), stale })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Announces at least `len` bytes, which the file system then need not find room for page by page. A refusal is
    /// left for the writing to meet.
    #[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
    pub fn reserve(&self, len: u64) {
        #[cfg(target_os = "linux")]
        if let (Some(file), Some(_), LEAST_RESERVED..) = (&self.file, &self.temporary, len) {
            let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, 0, len);
        }
    }

    /// Writes the content from start to end.
    pub fn write(&self, content: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
        let sink: Box<dyn Write + Send> = match &self.file {
            Some(file) => Box::new(file),
            None => Box::new(io::stdout()),
        };
        self.buffered(sink, |writer| content(writer))
    }

    /// Writes a format that needs to seek, in place of anything written before.
    pub fn rewrite<T>(&self, content: impl FnOnce(&mut BufWriter<&File>) -> Result<T>) -> Result<T> {
        let file = self.file.as_ref().with_context(|| format!("this format cannot go to {}", self.name))?;
        self.buffered(file, |writer| {
            // ext4 writes a file out on closing it if it was ever truncated, even when it was empty.
            if file.metadata()?.len() > 0 {
                file.set_len(0)?;
            }
            io::Seek::rewind(writer)?;
            content(writer)
        })
    }

    fn buffered<W: Write, T>(
        &self,
        sink: W,
        content: impl FnOnce(&mut BufWriter<W>) -> Result<T>,
    ) -> Result<T> {
        let mut writer = BufWriter::with_capacity(1 << 18, sink);
        let written = content(&mut writer).and_then(|result| Ok(writer.flush().map(|()| result)?));
        written.with_context(|| format!("cannot write {}", self.name))
    }

    /// A nameless file on the same disk, since the folder for temporary files may be in memory.
    pub fn scratch(&self) -> io::Result<File> {
        self.temporary
            .as_ref()
            .map_or_else(tempfile::tempfile, |temporary| tempfile::tempfile_in(temporary.folder()))
    }

    /// Puts the finished file in its place, so a raster comes before its new side files. Dropping the output instead removes it.
    pub fn commit(self) -> Result<()> {
        let (Some(file), Some(temporary)) = (self.file, self.temporary) else { return Ok(()) };
        temporary.commit(&file).with_context(|| format!("cannot write {}", self.name))?;
        self.stale.iter().filter(|file| file.exists()).try_for_each(|file| {
            fs::remove_file(file).with_context(|| {
                format!("{} is written, but {} describes the old one; remove it", self.name, file.display())
            })
        })
    }
}

/// The path without links, so that a link is written through and not replaced.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|error| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(fs::canonicalize(folder)?.join(path.file_name().ok_or(error)?))
    })
}

fn is_same_file(other: &Path, target: &Path) -> bool {
    if is_standard_stream(other) {
        return matches!((Handle::stdin(), Handle::from_path(target)), (Ok(a), Ok(b)) if a == b);
    }
    // Opening a named pipe to compare it would take its content.
    resolve(other).is_ok_and(|other| other == target)
        || other.is_file() && same_file::is_same_file(other, target).unwrap_or(false)
}
