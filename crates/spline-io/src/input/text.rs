//! The one decoder of text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use memchr::memchr;

use crate::error::{Error, Result};

/// The detector is slow, and has seen enough after these bytes.
const DETECTED_FROM: usize = 1 << 20;

/// The text, with `\n` at the end of each line.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (text, ..) = encoding(bytes).decode(bytes);
    if memchr(0, text.as_bytes()).is_some() {
        return Err(Error::unsupported("this is not a text file; save it as CSV"));
    }
    // DOS programs end a file with Ctrl-Z.
    if memchr(b'\r', text.as_bytes()).is_some() || text.ends_with('\x1a') {
        let text = text.trim_end_matches('\x1a');
        return Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into());
    }
    Ok(text)
}

/// In any encoding, after any blanks, if it is ASCII.
pub fn first_letter(bytes: &[u8]) -> Option<u8> {
    let mark = Encoding::for_bom(bytes).map_or(0, |(_, len)| len);
    bytes[mark..].iter().copied().find(|&byte| byte > b' ').filter(u8::is_ascii)
}

/// `decode` lets a byte-order mark overrule this.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    // Digits in UTF-16 have a zero in every other byte.
    let start = &bytes[..bytes.len().min(4096)];
    let mostly_zero = |parity: usize| {
        start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ if Encoding::utf8_valid_up_to(bytes) == bytes.len() => UTF_8,
        _ => {
            let telling = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(100)..];
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(&telling[..telling.len().min(DETECTED_FROM)], telling.len() <= DETECTED_FROM);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}
