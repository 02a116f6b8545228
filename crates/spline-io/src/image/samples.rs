//! Arrays whose type is known only when the file is read.

use std::fmt;

use bytemuck::Pod;
use ndarray::{Array, Dimension, Ix3};

use crate::error::{Error, Result};

/// An array on a 32-bit machine holds fewer.
const MAX_SAMPLES: f64 = ((1_u64 << 32) as f64).min(isize::MAX as f64);

#[derive(Clone, Copy, PartialEq)]
#[doc(hidden)]
pub enum SampleType {
    U8,
    U16,
    I16,
    F32,
    F64,
}

/// An array whose type is known only when its file is read. `.into()` makes one from an array.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Samples<D: Dimension = Ix3> {
    /// Unsigned integers of 8 bits.
    U8(Array<u8, D>),
    /// Unsigned integers of 16 bits.
    U16(Array<u16, D>),
    /// Signed integers of 16 bits.
    I16(Array<i16, D>),
    /// Floats of 32 bits.
    F32(Array<f32, D>),
    /// Floats of 64 bits.
    F64(Array<f64, D>),
}

/// Evaluates `$body` with the array inside [`Samples`]. `.into()` wraps an array again.
#[doc(hidden)]
#[macro_export]
macro_rules! __with_samples {
    ($samples:expr, |$array:ident| $body:expr) => {
        match $samples {
            $crate::Samples::U8($array) => $body,
            $crate::Samples::U16($array) => $body,
            $crate::Samples::I16($array) => $body,
            $crate::Samples::F32($array) => $body,
            $crate::Samples::F64($array) => $body,
            // Only other crates need this arm, so a new variant needs its own above.
            #[allow(unreachable_patterns)]
            _ => unreachable!(),
        }
    };
}
pub use __with_samples as with_samples;

macro_rules! variants {
    ($($Variant:ident: $type:ty, $name:literal;)*) => {
        $(impl<D: Dimension> From<Array<$type, D>> for Samples<D> {
            fn from(array: Array<$type, D>) -> Self {
                Self::$Variant(array)
            }
        })*

        impl<D: Dimension> Samples<D> {
            pub(super) fn zeros(sample_type: SampleType, shape: D) -> Result<Self> {
                match sample_type {
                    $(SampleType::$Variant => zeros(shape).map(Self::$Variant),)*
                }
            }

            #[doc(hidden)]
            pub fn sample_type(&self) -> SampleType {
                match self {
                    $(Self::$Variant(_) => SampleType::$Variant,)*
                }
            }
        }

        impl SampleType {
            pub fn bytes(self) -> usize {
                match self {
                    $(Self::$Variant => size_of::<$type>(),)*
                }
            }

            /// `value` in this type, as it lies in memory.
            pub fn encode(self, value: f64) -> Vec<u8> {
                match self {
                    $(Self::$Variant => (value as $type).to_ne_bytes().into(),)*
                }
            }
        }

        impl fmt::Display for SampleType {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$Variant => $name,)*
                })
            }
        }
    };
}

variants! {
    U8: u8, "8-bit samples";
    U16: u16, "16-bit samples";
    I16: i16, "signed 16-bit samples";
    F32: f32, "32-bit floats";
    F64: f64, "64-bit floats";
}

impl SampleType {
    /// Whether a sample can mark a gap with `value`.
    pub fn holds(self, value: f64) -> bool {
        let least = if self == Self::I16 { i16::MIN.into() } else { 0.0 };
        matches!(self, Self::F32 | Self::F64)
            || value.fract() == 0.0 && (least..=self.white()).contains(&value)
    }

    /// The level of full brightness and opacity.
    pub fn white(self) -> f64 {
        match self {
            Self::U8 => u8::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::F32 | Self::F64 => 1.0,
        }
    }
}

impl<D: Dimension> Samples<D> {
    /// The samples as `f64`, which holds each exactly. A no-data value stays the number that it is.
    ///
    /// ```
    /// use spline_io::{Samples, ndarray::array};
    ///
    /// assert_eq!(Samples::from(array![[[-3_i16, 8]]]).into_f64(), array![[[-3.0, 8.0]]]);
    /// ```
    pub fn into_f64(self) -> Array<f64, D> {
        with_samples!(self, |array| array.mapv_into_any(Into::into))
    }

    /// In the order of memory.
    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        with_samples!(self, |array| bytemuck::cast_slice_mut(
            array.as_slice_memory_order_mut().unwrap_or_default()
        ))
    }
}

impl Samples {
    /// Calls `sink` with each row's bytes, pixel by pixel.
    #[doc(hidden)]
    pub fn for_each_row(&self, mut sink: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        with_samples!(self, |array| array.outer_iter().try_for_each(|row| {
            sink(bytemuck::cast_slice(row.as_standard_layout().as_slice().unwrap_or_default()))
        }))
    }
}

#[doc(hidden)]
pub fn check_size(shape: &[usize]) -> Result<()> {
    let count: f64 = shape.iter().map(|&side| side as f64).product();
    if count > MAX_SAMPLES {
        return Err(Error::too_large(format!(
            "too large: {count:.1e} samples, and the limit is {MAX_SAMPLES:.1e}"
        )));
    }
    Ok(())
}

/// Numbers of up to 32 `bits` that follow each other without gaps, the highest bit first.
pub(super) fn unpacked(bytes: &[u8], bits: usize) -> impl Iterator<Item = u32> {
    let (mut bytes, mut held, mut count) = (bytes.iter(), 0_u64, 0);
    std::iter::from_fn(move || {
        while count < bits {
            (held, count) = (held << 8 | u64::from(*bytes.next()?), count + 8);
        }
        count -= bits;
        Some((held >> count & ((1 << bits) - 1)) as u32)
    })
}

/// They take no memory until they are written.
pub(super) fn zeroed<T: Pod>(len: usize) -> Result<Vec<T>> {
    let gigabytes = len as f64 * size_of::<T>() as f64 / 1e9;
    spline_core::pages::try_zeroed(len)
        .ok_or_else(|| Error::too_large(format!("too large: {gigabytes:.1} GB of memory are not available")))
}

/// For a decoder that would abort without these bytes.
pub(super) fn check_memory(bytes: usize) -> Result<()> {
    zeroed::<u8>(bytes).map(|room| drop(std::hint::black_box(room)))
}

pub(super) fn zeros<T: Pod, D: Dimension>(shape: D) -> Result<Array<T, D>> {
    check_size(shape.slice())?;
    let values = zeroed(shape.size())?;
    Array::from_shape_vec(shape, values).map_err(|error| Error::too_large(format!("too large: {error}")))
}
