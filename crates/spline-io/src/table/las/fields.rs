//! Where a point's record has each attribute.

use super::header::Header;
use super::stream::{bytes_at, damaged, text_of};
use crate::error::Result;

/// Of the description of one extra attribute.
const DESCRIPTOR_LEN: usize = 192;
const HAS_NO_DATA: u8 = 1;
const HAS_SCALE: u8 = 1 << 3;
const HAS_OFFSET: u8 = 1 << 4;

#[derive(Clone, Copy)]
enum Kind {
    /// The lowest bit, and how many.
    Bits(u8, u8),
    /// With so many bytes.
    Unsigned(usize),
    Signed(usize),
    Float(usize),
}

use Kind::{Bits, Float, Signed, Unsigned};

/// Each has a name, its first byte and its kind.
type Layout = [(&'static str, usize, Kind)];

const FORMATS_0_TO_5: &Layout = &[
    ("classification", 15, Bits(0, 5)),
    ("withheld", 15, Bits(7, 1)),
    ("intensity", 12, Unsigned(2)),
    ("return_number", 14, Bits(0, 3)),
    ("number_of_returns", 14, Bits(3, 3)),
    ("scan_angle", 16, Signed(1)),
    ("scan_direction_flag", 14, Bits(6, 1)),
    ("edge_of_flight_line", 14, Bits(7, 1)),
    ("synthetic", 15, Bits(5, 1)),
    ("key_point", 15, Bits(6, 1)),
    ("user_data", 17, Unsigned(1)),
    ("point_source_id", 18, Unsigned(2)),
];
const FORMATS_6_TO_10: &Layout = &[
    ("classification", 16, Unsigned(1)),
    ("withheld", 15, Bits(2, 1)),
    ("intensity", 12, Unsigned(2)),
    ("return_number", 14, Bits(0, 4)),
    ("number_of_returns", 14, Bits(4, 4)),
    ("scan_angle", 18, Signed(2)),
    ("scan_direction_flag", 15, Bits(6, 1)),
    ("edge_of_flight_line", 15, Bits(7, 1)),
    ("synthetic", 15, Bits(0, 1)),
    ("key_point", 15, Bits(1, 1)),
    ("overlap", 15, Bits(3, 1)),
    ("scanner_channel", 15, Bits(4, 2)),
    ("user_data", 17, Unsigned(1)),
    ("point_source_id", 20, Unsigned(2)),
];
/// By their codes from 1. The codes 11 to 30 are pairs and triples of the same.
const EXTRA_KINDS: [Kind; 10] = [
    Unsigned(1),
    Signed(1),
    Unsigned(2),
    Signed(2),
    Unsigned(4),
    Signed(4),
    Unsigned(8),
    Signed(8),
    Float(4),
    Float(8),
];

impl Kind {
    fn len(self) -> usize {
        match self {
            Bits(..) => 1,
            Unsigned(len) | Signed(len) | Float(len) => len,
        }
    }

    fn read(self, bytes: &[u8]) -> f64 {
        let whole = || bytes[..self.len()].iter().rfold(0, |sum: u64, &byte| sum << 8 | u64::from(byte));
        match self {
            Bits(lowest, count) => f64::from(bytes[0] >> lowest & ((1 << count) - 1)),
            Unsigned(_) => whole() as f64,
            Signed(len) => ((whole() << (64 - 8 * len)) as i64 >> (64 - 8 * len)) as f64,
            Float(4) => f32::from_bits(whole() as u32).into(),
            Float(_) => f64::from_bits(whole()),
        }
    }

    /// A descriptor has its mark for a gap in eight bytes, whatever the attribute's size.
    fn read_wide(self, bytes: &[u8]) -> f64 {
        match self {
            Bits(..) | Unsigned(_) => Unsigned(8).read(bytes),
            Signed(_) => Signed(8).read(bytes),
            Float(4) => (Float(8).read(bytes) as f32).into(),
            Float(_) => self.read(bytes),
        }
    }
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    start: usize,
    kind: Kind,
    /// The value is (raw × factor + addend) / divisor.
    factor: f64,
    addend: f64,
    divisor: f64,
    no_data: Option<f64>,
}

impl Field {
    fn new(name: &str, start: usize, kind: Kind) -> Self {
        Self { name: name.to_owned(), start, kind, factor: 1.0, addend: 0.0, divisor: 1.0, no_data: None }
    }

    /// Dividing by 100 gives the number that text with two decimals would, and multiplying by 0.01 does not.
    fn scaled(self, scale: f64, offset: f64) -> Self {
        let divisor = scale.recip().round();
        if (1.0..=1e15).contains(&divisor) && divisor.recip() == scale && (offset * divisor).is_finite() {
            Self { addend: offset * divisor, divisor, ..self }
        } else {
            Self { factor: scale, addend: offset, ..self }
        }
    }

    /// NaN for a gap.
    pub fn number(&self, record: &[u8]) -> f64 {
        let raw = self.kind.read(&record[self.start..]);
        if Some(raw) == self.no_data { f64::NAN } else { (raw * self.factor + self.addend) / self.divisor }
    }
}

pub struct Fields {
    pub class: Field,
    pub withheld: Field,
    /// x, y, z and the attributes that are wanted.
    pub kept: Vec<Field>,
}

impl Fields {
    /// All are kept unless each of `wanted` is the name of one, so that numbers and messages refer to all.
    pub fn of(header: &Header, wanted: Option<&[String]>) -> Result<Self> {
        let mut all = standard(header);
        add_extra(header, &mut all)?;
        let (class, withheld) = (all[3].clone(), all[4].clone());
        let is_called = |field: &Field, key: &String| field.name.eq_ignore_ascii_case(key.trim());
        if let Some(keys) =
            wanted.filter(|keys| keys.iter().all(|key| all.iter().any(|field| is_called(field, key))))
        {
            let attributes = all.split_off(3);
            all.extend(attributes.into_iter().filter(|field| keys.iter().any(|key| is_called(field, key))));
        }
        Ok(Self { class, withheld, kept: all })
    }
}

fn standard(header: &Header) -> Vec<Field> {
    let coordinate = |(axis, name): (usize, &str)| {
        Field::new(name, 4 * axis, Signed(4)).scaled(header.scales[axis], header.offsets[axis])
    };
    let mut fields: Vec<Field> = ["x", "y", "z"].into_iter().enumerate().map(coordinate).collect();
    let (layout, mut start) = if header.format < 6 { (FORMATS_0_TO_5, 20) } else { (FORMATS_6_TO_10, 22) };
    for &(name, start, kind) in layout {
        let field = Field::new(name, start, kind);
        fields.push(match (name, kind) {
            // In steps of 0.006°.
            ("scan_angle", Signed(2)) => Field { factor: 6.0, divisor: 1000.0, ..field },
            // LAS 1.0 has no flags beside the class.
            ("classification", _) if header.minor_version == 0 => Field { kind: Unsigned(1), ..field },
            ("withheld" | "synthetic" | "key_point", _) if header.minor_version == 0 => {
                Field { kind: Bits(0, 0), ..field }
            }
            _ => field,
        });
    }
    let has_colour = matches!(header.format, 2 | 3 | 5 | 7 | 8 | 10);
    for (name, kind, is_there) in [
        ("gps_time", Float(8), !matches!(header.format, 0 | 2)),
        ("red", Unsigned(2), has_colour),
        ("green", Unsigned(2), has_colour),
        ("blue", Unsigned(2), has_colour),
        ("nir", Unsigned(2), matches!(header.format, 8 | 10)),
    ] {
        if is_there {
            fields.push(Field::new(name, start, kind));
            start += kind.len();
        }
    }
    fields
}

fn add_extra(header: &Header, fields: &mut Vec<Field>) -> Result<()> {
    let mut start = header.standard_len();
    // Some programs drop the extra bytes and leave their description.
    let descriptors = if start == header.record_len { &[][..] } else { &header.records.extra_bytes };
    for descriptor in descriptors.as_chunks::<DESCRIPTOR_LEN>().0 {
        let (code, flags) = (usize::from(descriptor[2]), descriptor[3]);
        if code == 0 {
            // Bytes without a meaning have their number in place of the flags.
            start += usize::from(flags);
            continue;
        }
        let (kind, count) = (EXTRA_KINDS[(code - 1) % 10], code.div_ceil(10));
        if count > 3 || start + count * kind.len() > header.record_len {
            return Err(damaged("it describes extra bytes that its points do not have"));
        }
        for part in 0..count {
            let given = |flag: u8, offset: usize| {
                (flags & flag != 0).then(|| bytes_at::<8>(descriptor, offset + 8 * part))
            };
            let mut name = text_of(&descriptor[4..36]);
            if count > 1 {
                name += &format!("_{}", part + 1);
            }
            while name.is_empty() || fields.iter().any(|field| field.name == name) {
                name += &format!("_{}", fields.len() + 1);
            }
            let no_data = given(HAS_NO_DATA, 40).map(|bytes| kind.read_wide(&bytes));
            let scale = given(HAS_SCALE, 112).map_or(1.0, f64::from_le_bytes);
            let offset = given(HAS_OFFSET, 136).map_or(0.0, f64::from_le_bytes);
            fields.push(Field { no_data, ..Field::new(&name, start, kind) }.scaled(scale, offset));
            start += kind.len();
        }
    }
    Ok(())
}
