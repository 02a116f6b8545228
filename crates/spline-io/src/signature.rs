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

/// The major version tells it from text that starts with these letters.
pub fn is_las(start: &[u8]) -> bool {
    start.starts_with(b"LASF") && start.iter().take(25).any(|&byte| byte < b'\t')
}

pub fn is_zip(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

/// A way to compress a whole file.
#[derive(Clone, Copy)]
pub enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Packing {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a frame to skip, which pzstd writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Also that of its program.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }
}

/// Whether it is a known format that has no lines.
pub fn is_binary(start: &[u8]) -> bool {
    let is_icc_profile = start.get(36..40) == Some(b"acsp");
    is_las(start)
        || is_zip(start)
        || is_npy(start)
        || ImageFormat::of_content(start).is_some()
        || is_icc_profile
}
