//! Formats by a file's first bytes, whether or not their features are on.

pub const NPY: &[u8] = b"\x93NUMPY";

#[derive(Clone, Copy, PartialEq)]
#[doc(hidden)]
pub enum ImageFormat {
    Png,
    Jpeg,
    Tiff,
}

impl ImageFormat {
    pub fn of_content(start: &[u8]) -> Option<Self> {
        match start {
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Png),
            [0xFF, 0xD8, 0xFF, ..] => Some(Self::Jpeg),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(Self::Tiff),
            _ => None,
        }
    }
}

/// It is read, but not written.
#[doc(hidden)]
pub fn is_webp(start: &[u8]) -> bool {
    start.starts_with(b"RIFF") && start.get(8..12) == Some(b"WEBP")
}

#[doc(hidden)]
pub fn is_npy(start: &[u8]) -> bool {
    start.starts_with(NPY)
}

pub fn is_gzip(start: &[u8]) -> bool {
    start.starts_with(&[0x1f, 0x8b, 8])
}

/// Whether it is a known format that has no lines.
pub fn is_binary(start: &[u8]) -> bool {
    let is_icc_profile = start.get(36..40) == Some(b"acsp");
    is_gzip(start) || is_npy(start) || ImageFormat::of_content(start).is_some() || is_icc_profile
}
