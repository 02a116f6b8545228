//! A point cloud's coordinate system: well-known text, or the keys of a GeoTIFF.

use super::header::{Header, Records};
use super::stream::text_of;
use crate::geo::georeference::{
    GEOGRAPHIC, GEOGRAPHIC_CODE_KEY, Georeference, MODEL_TYPE_KEY, PROJECTED, PROJECTED_CODE_KEY,
};
use crate::geo::system::System;

/// The tags that hold the keys' other values.
const IN_DOUBLES: u16 = 34736;
const IN_TEXT: u16 = 34737;
/// These describe a projection that has no code.
const PROJECTION_KEYS: [u16; 2] = [3074, 3075];

/// The header says which of the two counts, but a file may have only the other.
pub fn of(header: &Header) -> System {
    let (text, keys) = (System::from_text(&text_of(&header.records.wkt)), from_keys(&header.records));
    let (first, second) = if header.prefers_wkt { (text, keys) } else { (keys, text) };
    match (&first, &second) {
        (System::Unstated, _) | (System::Described, System::Code(_) | System::Keys(_)) => second,
        _ => first,
    }
}

/// Lidar programs pad the keys, leave them unsorted or omit the kind of system, and a GeoTIFF may do none of that.
fn from_keys(records: &Records) -> System {
    let shorts: Vec<u16> =
        records.keys.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)).collect();
    let Some((&[_, revision, minor, count], keys)) = shorts.as_chunks::<4>().0.split_first() else {
        return System::Unstated;
    };
    let key_doubles: Vec<f64> =
        records.key_doubles.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    let letter = |&byte: &u8| match byte {
        0 => '|',
        1..128 => char::from(byte),
        _ => '?',
    };
    let key_text: String = records.key_text.iter().map(letter).collect();
    let is_whole = |&[id, location, len, value]: &[u16; 4]| match location {
        0 => id >= MODEL_TYPE_KEY && value != 0,
        IN_DOUBLES => usize::from(value) + usize::from(len) <= key_doubles.len(),
        IN_TEXT => usize::from(value) + usize::from(len) <= key_text.len(),
        _ => false,
    };
    let mut keys: Vec<[u16; 4]> = keys.iter().take(count.into()).copied().filter(is_whole).collect();
    let has = |id: u16| keys.iter().any(|key| key[0] == id);
    let is_projected = keys.contains(&[MODEL_TYPE_KEY, 0, 1, PROJECTED]);
    let model = if has(PROJECTED_CODE_KEY) || PROJECTION_KEYS.into_iter().any(has) {
        PROJECTED
    } else if has(GEOGRAPHIC_CODE_KEY) && !is_projected {
        GEOGRAPHIC
    } else {
        // Units or a datum alone place nothing.
        return System::Unstated;
    };
    keys.insert(0, [MODEL_TYPE_KEY, 0, 1, model]);
    keys.sort_by_key(|key| key[0]);
    keys.dedup_by_key(|key| key[0]);
    keys.insert(0, [1, revision, minor, keys.len() as u16]);
    System::Keys(Georeference { keys: keys.concat(), key_doubles, key_text, ..Georeference::default() })
}
