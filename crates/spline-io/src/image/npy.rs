//! NumPy's arrays, in their own type and shape.

use std::io::{self, Read, Write};

use bytemuck::Pod;
use ndarray::{Array, IxDyn, Shape, ShapeBuilder};
use npyz::{AutoSerialize, Deserialize, NpyFile, Order, TypeChar};

use super::samples::{Samples, with_samples, zeroed};
use crate::error::{Error, Result};
use crate::input::bounded::{self, Limits};
use crate::npy::{number_type, numbers, open, open_start, split, writer};

const DAMAGED: &str = "the .npy file is damaged or cut short; save the array again";
/// It holds the header of any array of plain numbers that NumPy writes.
const START: u64 = 4096;

/// The types that are held as doubles.
#[derive(Clone, Copy)]
pub enum Integers {
    I8,
    I32,
    I64,
    U32,
    U64,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::damaged(format!("{DAMAGED}: {cause}"))
}

/// From a file of `len` bytes.
pub fn read(mut source: impl Read, len: u64) -> Result<(Samples<IxDyn>, Option<Integers>)> {
    let mut start = Vec::new();
    source.by_ref().take(START).read_to_end(&mut start)?;
    macro_rules! try_native {
        ($($type:ty),*) => {$(
            if let Some(array) = native::<$type>(&start, &mut source, len)? {
                return Ok((array.into(), None));
            }
        )*};
    }
    try_native!(u8, u16, i16, f32, f64);
    convert(&bounded::read(start.chain(source), len, Limits::DATA)?)
}

fn shape_of(file: &NpyFile<&[u8]>) -> Shape<IxDyn> {
    Vec::from_iter(file.shape().iter().map(|&side| side as usize)).set_f(file.order() == Order::Fortran)
}

/// Reads the numbers straight into their array, if the file is whole and has them as this machine does.
fn native<T: AutoSerialize + Pod>(
    start: &[u8],
    rest: &mut dyn Read,
    len: u64,
) -> Result<Option<Array<T, IxDyn>>> {
    let (Ok(file), Some((_, first))) = (open_start(start, len.try_into().unwrap_or(0)), split(start)) else {
        return Ok(None);
    };
    let end =
        file.len().saturating_mul(size_of::<T>() as u64).saturating_add((start.len() - first.len()) as u64);
    if file.dtype() != T::default_dtype() || end > len {
        return Ok(None);
    }
    Limits::DATA.check_len(len)?;
    let mut numbers = zeroed(file.len() as usize)?;
    first.chain(rest).read_exact(bytemuck::cast_slice_mut(&mut numbers))?;
    Array::from_shape_vec(shape_of(&file), numbers).map(Some).map_err(damaged)
}

fn convert(bytes: &[u8]) -> Result<(Samples<IxDyn>, Option<Integers>)> {
    fn typed<T: Deserialize>(shape: Shape<IxDyn>, file: NpyFile<&[u8]>) -> Result<Array<T, IxDyn>> {
        Array::from_shape_vec(shape, file.into_vec().map_err(damaged)?).map_err(damaged)
    }
    let file = open(bytes).map_err(|cause| cause.map_or(Error::damaged(DAMAGED), damaged))?;
    let shape = shape_of(&file);
    let kind = number_type(&file);
    let samples = match kind {
        Some((TypeChar::Uint, 1)) => Samples::U8(typed(shape, file)?),
        Some((TypeChar::Uint, 2)) => Samples::U16(typed(shape, file)?),
        Some((TypeChar::Int, 2)) => Samples::I16(typed(shape, file)?),
        Some((TypeChar::Float, 4)) => Samples::F32(typed(shape, file)?),
        Some((TypeChar::Float, 8)) => Samples::F64(typed(shape, file)?),
        _ => Samples::F64(Array::from_shape_vec(shape, numbers(file)?).map_err(damaged)?),
    };
    let integers = match kind {
        Some((TypeChar::Int, 1)) => Some(Integers::I8),
        Some((TypeChar::Int, 4)) => Some(Integers::I32),
        Some((TypeChar::Int, 8)) => Some(Integers::I64),
        Some((TypeChar::Uint, 4)) => Some(Integers::U32),
        Some((TypeChar::Uint, 8)) => Some(Integers::U64),
        _ => None,
    };
    Ok((samples, integers))
}

pub fn write(samples: &Samples<IxDyn>, integers: Option<Integers>, sink: &mut dyn Write) -> io::Result<()> {
    let (Samples::F64(array), Some(integers)) = (samples, integers) else {
        return with_samples!(samples, |array| match array.as_slice() {
            Some(numbers) => writer(sink, array.shape())?.write(numbers),
            None => write_values(array.shape(), array.iter().copied(), sink),
        });
    };
    let (shape, values) = (array.shape(), array.iter().map(|value| value.round_ties_even()));
    match integers {
        Integers::I8 => write_values(shape, values.map(|value| value as i8), sink),
        Integers::I32 => write_values(shape, values.map(|value| value as i32), sink),
        Integers::I64 => write_values(shape, values.map(|value| value as i64), sink),
        Integers::U32 => write_values(shape, values.map(|value| value as u32), sink),
        Integers::U64 => write_values(shape, values.map(|value| value as u64), sink),
    }
}

fn write_values<T: AutoSerialize + Pod>(
    shape: &[usize],
    values: impl Iterator<Item = T>,
    sink: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = writer(sink, shape)?;
    writer.extend(values)?;
    writer.finish()
}
