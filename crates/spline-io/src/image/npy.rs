//! NumPy's arrays, in their own type and shape.

use std::io::{self, Write};

use bytemuck::Pod;
use ndarray::{Array, IxDyn, Shape, ShapeBuilder};
use npyz::{AutoSerialize, Deserialize, NpyFile, Order, TypeChar};

use super::samples::{Samples, with_samples};
use crate::error::{Error, Result};
use crate::npy::{native, number_type, numbers, open, writer};

const DAMAGED: &str = "the .npy file is damaged or cut short; save the array again";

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

pub fn read(bytes: &[u8]) -> Result<(Samples<IxDyn>, Option<Integers>)> {
    fn typed<T: Deserialize + AutoSerialize + Pod>(
        shape: Shape<IxDyn>,
        bytes: &[u8],
        file: NpyFile<&[u8]>,
    ) -> Result<Array<T, IxDyn>> {
        let numbers = native(bytes, &file).map_or_else(|| file.into_vec(), Ok);
        Array::from_shape_vec(shape, numbers.map_err(damaged)?).map_err(damaged)
    }
    let file = open(bytes).map_err(|cause| cause.map_or(Error::damaged(DAMAGED), damaged))?;
    let shape: Vec<usize> = file.shape().iter().map(|&side| side as usize).collect();
    let shape = shape.set_f(file.order() == Order::Fortran);
    let kind = number_type(&file);
    let samples = match kind {
        Some((TypeChar::Uint, 1)) => Samples::U8(typed(shape, bytes, file)?),
        Some((TypeChar::Uint, 2)) => Samples::U16(typed(shape, bytes, file)?),
        Some((TypeChar::Int, 2)) => Samples::I16(typed(shape, bytes, file)?),
        Some((TypeChar::Float, 4)) => Samples::F32(typed(shape, bytes, file)?),
        Some((TypeChar::Float, 8)) => Samples::F64(typed(shape, bytes, file)?),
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
