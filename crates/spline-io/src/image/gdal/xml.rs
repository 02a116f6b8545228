//! Walks through XML without building its tree.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result};

const MOST_LEVELS: usize = 64;

pub struct Element<'a> {
    tag: BytesStart<'a>,
    /// Without that of its children.
    pub text: String,
}

impl Element<'_> {
    /// GDAL ignores the case of names.
    pub fn is(&self, name: &str) -> bool {
        self.tag.local_name().into_inner().eq_ignore_ascii_case(name)
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.tag.attributes();
        let mut attributes = attributes.with_checks(false).map_while(|attribute| attribute.ok());
        let found = attributes.find(|attribute| attribute.key.into_inner().eq_ignore_ascii_case(name))?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }
}

/// At the end of each element, calls `visit` with the elements from the root down to it.
pub fn walk(text: &str, mut visit: impl FnMut(&[Element<'_>]) -> Result<()>) -> Result<()> {
    let (mut reader, mut path) = (Reader::from_str(text), Vec::<Element<'_>>::new());
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    loop {
        let mut append = |more: &str| path.last_mut().into_iter().for_each(|element| element.text += more);
        match reader.read_event().map_err(|error| Error::damaged(format!("its XML is damaged ({error})")))? {
            Event::Text(more) => append(&more),
            Event::CData(more) => append(&more),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => append(character.encode_utf8(&mut [0; 4])),
                _ => append(resolve_xml_entity(&name).unwrap_or("\u{fffd}")),
            },
            Event::Start(_) if path.len() == MOST_LEVELS => {
                return Err(Error::too_large(format!(
                    "its XML is nested past the limit of {MOST_LEVELS} levels"
                )));
            }
            Event::Start(tag) => path.push(Element { tag, text: String::new() }),
            Event::End(_) => {
                visit(&path)?;
                path.pop();
            }
            Event::Eof if path.is_empty() => return Ok(()),
            Event::Eof => return Err(Error::damaged("its XML is cut short")),
            _ => {}
        }
    }
}
