//! Zip archives: those that hold one table, and workbooks.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::unpack::check_ratio;
use crate::error::{Error, Result};
use crate::foreign;

const MOST_MEMBERS: usize = 10_000;
const BLOCK: u64 = 1 << 16;
/// In a workbook's styles. Each may take a few hundred bytes in memory, and Excel allows 65,490 formats.
const MOST_STYLE_TAGS: usize = 1_000_000;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    len: u64,
    names: Vec<String>,
}

fn damaged(cause: impl Display) -> Error {
    Error::damaged(format!("the zip archive or workbook is damaged or cut short; copy it again: {cause}"))
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.len() > MOST_MEMBERS {
            return Err(Error::too_large(format!(
                "it is past the limit of {MOST_MEMBERS} files; unpack the table"
            )));
        }
        let names =
            zip.file_names_raw().map(|name| String::from_utf8_lossy(name).replace('\\', "/")).collect();
        Ok(Self { zip, len: bytes.len() as u64, names })
    }

    pub fn is_workbook(&self) -> bool {
        let has = |end: &str| self.names.iter().any(|name| name.to_lowercase().ends_with(end));
        has("[content_types].xml")
            && self.names.iter().any(|name| name.contains("workbook") && name.ends_with(".xml"))
            || has("xl/workbook.xml")
    }

    /// The only file in it, with its length.
    pub fn only_member(&mut self) -> Result<(impl Read + '_, u64)> {
        // macOS adds hidden files of its own.
        let is_content =
            |name: &str| !name.rsplit('/').next().is_none_or(|last| last.is_empty() || last.starts_with('.'));
        let files: Vec<usize> =
            (0..self.names.len()).filter(|&index| is_content(&self.names[index])).collect();
        if let [index] = files[..] {
            return self.member(index);
        }
        let names: Vec<&str> = files.iter().map(|&index| self.names[index].as_str()).collect();
        Err(foreign::archive(&names).unwrap_or_else(|| {
            Error::unsupported(format!(
                "this zip archive holds {} files ({}{}), and not one table; `unzip FILE` takes them out",
                names.len(),
                names[..names.len().min(5)].join(", "),
                if names.len() > 5 { ", …" } else { "" }
            ))
        }))
    }

    /// It yields no more than the length that is stated, which is within the limit.
    fn member(&mut self, index: usize) -> Result<(impl Read + '_, u64)> {
        let file = self.zip.by_index(index).map_err(|cause| match cause {
            ZipError::Io(_) | ZipError::InvalidArchive(_) => damaged(cause),
            _ => Error::unsupported(format!(
                "this variety of zip is not read ({cause}); `unzip FILE` unpacks it"
            )),
        })?;
        let len = file.size();
        check_ratio(len, file.compressed_size().min(self.len))?;
        Ok((Member { file, left: len }, len))
    }
}

struct Member<R> {
    file: R,
    left: u64,
}

impl<R: Read> Read for Member<R> {
    fn read(&mut self, bytes: &mut [u8]) -> std::io::Result<usize> {
        let read = self.file.read(bytes).map_err(damaged).and_then(|len| {
            self.left =
                self.left.checked_sub(len as u64).ok_or_else(|| damaged("a file is longer than it says"))?;
            Ok(len)
        });
        read.map_err(std::io::Error::other)
    }
}

/// Unpacks each part once, since calamine neither limits a part nor reads it as far as its checksum.
pub fn check_workbook(bytes: &[u8]) -> Result<()> {
    let (mut archive, mut block, mut total) = (Archive::open(bytes)?, Vec::new(), 0_u64);
    for index in 0..archive.names.len() {
        let is_styles = archive.names[index].to_lowercase().ends_with("styles.xml");
        let (mut part, len) = archive.member(index)?;
        total = total.saturating_add(len);
        check_ratio(total, bytes.len() as u64)?;
        let mut tags = 0;
        while part.by_ref().take(BLOCK).read_to_end(&mut block).map_err(Error::from_reader)? > 0 {
            tags += if is_styles { bytecount::count(&block, b'<') } else { 0 };
            if tags > MOST_STYLE_TAGS {
                return Err(Error::too_large(format!(
                    "its styles are past the limit of {MOST_STYLE_TAGS} tags; save it as CSV"
                )));
            }
            block.clear();
        }
    }
    Ok(())
}
