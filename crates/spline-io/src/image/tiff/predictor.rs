//! From a decompressed row to numbers in this machine's byte order.

use super::refusal::unsupported;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Predictor {
    None,
    /// Each sample is stored less the one to its left.
    Horizontal,
    /// The same for bytes, after those of one significance have been put together, the highest first.
    FloatingPoint,
}

impl Predictor {
    pub fn of(code: u32, bits: usize) -> Result<Self> {
        match (code, bits) {
            (0 | 1, _) => Ok(Self::None),
            (2, 8 | 16 | 32 | 64) => Ok(Self::Horizontal),
            (3, 16 | 32 | 64) => Ok(Self::FloatingPoint),
            _ => Err(unsupported(format!("predictor {code} on {bits}-bit samples"), "")),
        }
    }

    /// A pixel has `samples` numbers of `bits` each.
    pub fn undo(self, row: &mut [u8], bits: usize, samples: usize, is_big_endian: bool) {
        macro_rules! undo {
            ($type:ty) => {{
                const LEN: usize = size_of::<$type>();
                if self == Self::FloatingPoint {
                    (samples..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - samples]));
                    let (planes, count) = (row.to_vec(), row.len() / LEN);
                    for (at, number) in row.as_chunks_mut::<LEN>().0.iter_mut().enumerate() {
                        let bytes = std::array::from_fn(|plane| planes[plane * count + at]);
                        *number = <$type>::from_be_bytes(bytes).to_ne_bytes();
                    }
                    return;
                }
                let numbers = row.as_chunks_mut::<LEN>().0;
                if LEN > 1 && is_big_endian != cfg!(target_endian = "big") {
                    numbers.iter_mut().for_each(|number| number.reverse());
                }
                if self == Self::Horizontal {
                    for at in samples..numbers.len() {
                        let left = <$type>::from_ne_bytes(numbers[at - samples]);
                        numbers[at] = <$type>::from_ne_bytes(numbers[at]).wrapping_add(left).to_ne_bytes();
                    }
                }
            }};
        }
        match bits {
            8 => undo!(u8),
            16 => undo!(u16),
            32 => undo!(u32),
            64 => undo!(u64),
            _ => {}
        }
    }
}
