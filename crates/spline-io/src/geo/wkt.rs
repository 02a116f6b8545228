//! Well-known text of coordinate systems, in either version, as far as it takes to tell their kind and code.

const GEOGRAPHIC: [&str; 3] = ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS"];
const PLANE: [&str; 8] = [
    "PROJCS",
    "PROJCRS",
    "PROJECTEDCRS",
    "DERIVEDPROJCRS",
    "LOCAL_CS",
    "ENGCRS",
    "ENGINEERINGCRS",
    "FITTED_CS",
];
const GEODETIC: [&str; 2] = ["GEODCRS", "GEODETICCRS"];
const COMPOUND: [&str; 2] = ["COMPD_CS", "COMPOUNDCRS"];
/// Each holds a system as its first part.
const WRAPPERS: [&str; 3] = ["BOUNDCRS", "SOURCECRS", "COORDINATEMETADATA"];
const DEEPEST_WRAPPING: usize = 6;

/// `KEYWORD[item, …]`.
pub struct Node<'a> {
    keyword: &'a str,
    items: Vec<&'a str>,
}

impl<'a> Node<'a> {
    /// The first in `text`, if its brackets and quotes close.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (keyword, rest) = text.trim_start().split_once(['[', '('])?;
        if !keyword.trim_end().bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
            return None;
        }
        let (mut items, mut start, mut depth, mut is_quoted) = (Vec::new(), 0, 0_usize, false);
        for (at, byte) in rest.bytes().enumerate() {
            match byte {
                b'"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                b'[' | b'(' => depth += 1,
                b']' | b')' if depth > 0 => depth -= 1,
                b']' | b')' | b',' if depth == 0 => {
                    items.push(rest[start..at].trim());
                    start = at + 1;
                    if byte != b',' {
                        return Some(Self { keyword: keyword.trim_end(), items });
                    }
                }
                _ => {}
            }
        }
        None
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    pub fn is_compound(&self) -> bool {
        self.is(&COMPOUND)
    }

    pub fn parts(&self) -> impl Iterator<Item = Self> {
        self.items.iter().copied().filter_map(Self::parse)
    }

    pub fn name(&self) -> Option<&'a str> {
        self.items.first()?.strip_prefix('"')?.strip_suffix('"').filter(|name| !name.starts_with('"'))
    }

    /// Its own, and not that of a part.
    pub fn epsg(&self) -> Option<u16> {
        self.parts().filter(|part| part.is(&["ID", "AUTHORITY"])).find_map(|id| {
            let mut items = id.items.iter().map(|item| item.trim_matches('"'));
            items.next().filter(|registry| registry.eq_ignore_ascii_case("EPSG"))?;
            items.next()?.parse().ok()
        })
    }

    /// The system of x and y.
    pub fn horizontal(mut self) -> Option<Self> {
        for _ in 0..DEEPEST_WRAPPING {
            if !self.is(&WRAPPERS) && !self.is_compound() {
                return self.is_geographic().map(|_| self);
            }
            let first = self.parts().next()?;
            self = first;
        }
        None
    }

    /// `None` unless it is a horizontal system.
    pub fn is_geographic(&self) -> Option<bool> {
        let is_ellipsoidal =
            |part: Self| part.is(&["CS"]) && part.items[0].eq_ignore_ascii_case("ellipsoidal");
        if self.is(&GEOGRAPHIC) || self.is(&GEODETIC) && self.parts().any(is_ellipsoidal) {
            return Some(true);
        }
        self.is(&PLANE).then_some(false)
    }
}
