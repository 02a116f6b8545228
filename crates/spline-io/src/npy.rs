//! NumPy's array files, for tables and for samples alike.

use std::io::{self, Write};

use bytemuck::Pod;
use npyz::{AutoSerialize, DType, NpyFile, TypeChar};

use crate::error::{Error, Result};
use crate::signature::NPY;

/// NumPy starts the numbers at a multiple of these bytes.
const ALIGNMENT: usize = 64;
const BATCH: usize = 4096;

/// A damaged header comes with its cause, if the parser got to see it.
pub fn open(bytes: &[u8]) -> Result<NpyFile<&[u8]>, Option<io::Error>> {
    open_start(bytes, bytes.len())
}

/// From the `start` of a file of `len` bytes.
pub fn open_start(start: &[u8], len: usize) -> Result<NpyFile<&[u8]>, Option<io::Error>> {
    check_header(start, len).ok_or(None)?;
    NpyFile::new(start).map_err(Some)
}

/// The kind of the numbers, and the bytes of each.
pub fn number_type(file: &NpyFile<&[u8]>) -> Option<(TypeChar, u64)> {
    let DType::Plain(kind) = file.dtype() else { return None };
    Some((kind.type_char(), kind.size_field()))
}

/// The header and what follows it.
pub fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (len, rest) = match bytes.get(NPY.len()..)? {
        [1, _, a, b, rest @ ..] => (usize::from(u16::from_le_bytes([*a, *b])), rest),
        [_, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
        _ => return None,
    };
    rest.split_at_checked(len)
}

/// The reader trusts the header's length, its nesting and the product of its shape.
fn check_header(bytes: &[u8], len: usize) -> Option<()> {
    let header = String::from_utf8_lossy(split(bytes)?.0);
    let shape = header.split_once("shape")?.1.split_once(')')?.0;
    let mut sides = shape.split(|c: char| !c.is_ascii_digit()).filter(|side| !side.is_empty());
    let count =
        sides.try_fold(1_usize, |count, side| count.checked_mul(side.parse::<usize>().ok()?.max(1)))?;
    (count <= len && header.matches(['(', '[', '{']).count() <= 12).then_some(())
}

pub fn numbers(file: NpyFile<&[u8]>) -> Result<Vec<f64>> {
    macro_rules! read_as {
        ($type:ty) => {
            file.data::<$type>()
                .map_err(|cause| Error::unsupported(cause.to_string()))?
                .map(|number| number.map(|number| number as f64))
                .collect::<io::Result<_>>()
        };
    }
    let numbers = match number_type(&file) {
        Some((TypeChar::Float, 8)) => read_as!(f64),
        Some((TypeChar::Float, 4)) => read_as!(f32),
        Some((TypeChar::Int, 8)) => read_as!(i64),
        Some((TypeChar::Int, 4)) => read_as!(i32),
        Some((TypeChar::Int, 2)) => read_as!(i16),
        Some((TypeChar::Int, 1)) => read_as!(i8),
        Some((TypeChar::Uint, 8)) => read_as!(u64),
        Some((TypeChar::Uint, 4)) => read_as!(u32),
        Some((TypeChar::Uint, 2)) => read_as!(u16),
        Some((TypeChar::Uint, 1)) => read_as!(u8),
        _ => {
            let name = file.dtype().descr();
            return Err(Error::unsupported(format!("the array's type is {name}; save it as float64")));
        }
    };
    numbers.map_err(|cause| {
        Error::damaged(format!(
            "the file holds fewer numbers than its header says; save the array again: {cause}"
        ))
    })
}

/// Takes an array's numbers in row-major order.
#[doc(hidden)]
pub struct Writer<T, W> {
    sink: W,
    /// Numbers that come one by one are written in batches.
    batch: Vec<T>,
}

/// Writes the header. `npyz` would take each number by a call of its own.
#[doc(hidden)]
pub fn writer<T: AutoSerialize + Pod, W: Write>(mut sink: W, shape: &[usize]) -> io::Result<Writer<T, W>> {
    let (kind, sides) =
        (T::default_dtype().descr(), shape.iter().map(|side| format!("{side}, ")).collect::<String>());
    let header = format!("{{'descr': {kind}, 'fortran_order': False, 'shape': ({sides}), }}");
    let start = NPY.len() + 4;
    let len = (start + header.len() + 1).next_multiple_of(ALIGNMENT) - start;
    sink.write_all(&[NPY, &[1, 0], &(len as u16).to_le_bytes()].concat())?;
    writeln!(sink, "{header:0$}", len - 1)?;
    Ok(Writer { sink, batch: Vec::new() })
}

#[doc(hidden)]
impl<T: Pod, W: Write> Writer<T, W> {
    pub fn write(&mut self, numbers: &[T]) -> io::Result<()> {
        self.sink.write_all(bytemuck::cast_slice(numbers))
    }

    pub fn extend(&mut self, numbers: impl IntoIterator<Item = T>) -> io::Result<()> {
        let mut numbers = numbers.into_iter();
        loop {
            self.batch.clear();
            self.batch.extend(numbers.by_ref().take(BATCH));
            if self.batch.is_empty() {
                return Ok(());
            }
            self.sink.write_all(bytemuck::cast_slice(&self.batch))?;
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
