//! The header and the directories of a TIFF or a BigTIFF, in this machine's byte order. The `tiff` crate can only put a
//! directory behind its samples.

use std::collections::BTreeMap;

use bytemuck::Pod;
use tiff::tags::{Tag, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    Classic,
    Big,
}

impl Variant {
    /// The one that can point to every byte of a file this long.
    pub fn for_len(len: u64) -> Self {
        if len > u32::MAX.into() { Self::Big } else { Self::Classic }
    }

    fn word_len(self) -> usize {
        if self == Self::Big { 8 } else { 4 }
    }

    fn word(self, value: u64) -> Vec<u8> {
        if self == Self::Big { value.to_ne_bytes().into() } else { (value as u32).to_ne_bytes().into() }
    }

    pub fn header(self, first_directory: u64) -> Vec<u8> {
        let order = if cfg!(target_endian = "little") { b"II" } else { b"MM" };
        let version: &[u16] = if self == Self::Big { &[43, 8, 0] } else { &[42] };
        [order, bytemuck::cast_slice(version), &self.word(first_directory)[..]].concat()
    }
}

#[derive(Clone)]
struct Field {
    kind: Type,
    count: usize,
    bytes: Vec<u8>,
}

/// The fields of one image, by their tags.
#[derive(Clone, Default)]
pub struct Directory(BTreeMap<u16, Field>);

impl Directory {
    /// A field without values is left out.
    fn set<T: Pod>(&mut self, tag: Tag, kind: Type, values: &[T]) {
        if !values.is_empty() {
            let bytes = bytemuck::cast_slice(values).to_vec();
            self.0.insert(tag.to_u16(), Field { kind, count: values.len(), bytes });
        }
    }

    pub fn shorts(&mut self, tag: Tag, values: &[u16]) {
        self.set(tag, Type::SHORT, values);
    }

    pub fn long(&mut self, tag: Tag, value: usize) {
        self.set(tag, Type::LONG, &[value as u32]);
    }

    pub fn doubles(&mut self, tag: Tag, values: &[f64]) {
        self.set(tag, Type::DOUBLE, values);
    }

    /// Each is a numerator and a denominator.
    pub fn rationals(&mut self, tag: Tag, values: &[[u32; 2]]) {
        self.set(tag, Type::RATIONAL, values);
    }

    pub fn bytes(&mut self, tag: Tag, values: &[u8]) {
        self.set(tag, Type::UNDEFINED, values);
    }

    /// Its bytes go in as they are, ASCII or not.
    pub fn text(&mut self, tag: Tag, text: &str) {
        if !text.is_empty() {
            self.set(tag, Type::ASCII, &[text.as_bytes(), &[0]].concat());
        }
    }

    /// Places in the file, or lengths.
    pub fn offsets(&mut self, tag: Tag, values: impl Iterator<Item = u64>, variant: Variant) {
        match variant {
            Variant::Classic => {
                self.set(tag, Type::LONG, &values.map(|value| value as u32).collect::<Vec<_>>())
            }
            Variant::Big => self.set(tag, Type::LONG8, &values.collect::<Vec<_>>()),
        }
    }

    fn table_len(&self, variant: Variant) -> usize {
        let count = if variant == Variant::Big { 8 } else { 2 };
        count + self.0.len() * (4 + 2 * variant.word_len()) + variant.word_len()
    }
}

/// `directories` in a chain from the even offset `start`, and then the values that they point to. The longest values
/// come last, so that one short read shows a client all the images.
pub fn encode(directories: &[Directory], start: u64, variant: Variant) -> Vec<u8> {
    let mut outside: Vec<(usize, u16, &[u8])> = (0..)
        .zip(directories)
        .flat_map(|(index, directory)| {
            directory.0.iter().map(move |(&tag, field)| (index, tag, &field.bytes[..]))
        })
        .filter(|(.., bytes)| bytes.len() > variant.word_len())
        .collect();
    outside.sort_by_key(|(.., bytes)| bytes.len());
    let tables_len: usize = directories.iter().map(|directory| directory.table_len(variant)).sum();
    let (mut values, mut places) = (Vec::new(), BTreeMap::new());
    for (index, tag, bytes) in outside {
        places.insert((index, tag), start + (tables_len + values.len()) as u64);
        values.extend(bytes);
        values.resize(values.len().next_multiple_of(2), 0);
    }

    let mut file = Vec::new();
    for (index, Directory(fields)) in directories.iter().enumerate() {
        match variant {
            Variant::Classic => file.extend((fields.len() as u16).to_ne_bytes()),
            Variant::Big => file.extend(variant.word(fields.len() as u64)),
        }
        for (&tag, field) in fields {
            file.extend([tag, field.kind.to_u16()].map(u16::to_ne_bytes).concat());
            file.extend(variant.word(field.count as u64));
            let end = file.len() + variant.word_len();
            file.extend(
                places.get(&(index, tag)).map_or_else(|| field.bytes.clone(), |&place| variant.word(place)),
            );
            file.resize(end, 0);
        }
        let next = start + (file.len() + variant.word_len()) as u64;
        file.extend(variant.word(if index + 1 < directories.len() { next } else { 0 }));
    }
    file.append(&mut values);
    file
}
