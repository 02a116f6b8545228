//! The name, scale, offset and unit of each band, and their XML in a TIFF's tag.

use super::number::number;
use super::xml::walk;
use crate::error::{Error, Result};
use crate::image::metadata::{Metadata, Quantity};

pub fn entry<T: Default>(list: &mut Vec<T>, band: usize) -> &mut T {
    list.resize_with(list.len().max(band + 1), T::default);
    &mut list[band]
}

/// `role` is as the tag spells it. Others than these four are ignored.
pub fn set(metadata: &mut Metadata, band: usize, role: &str, text: &str) -> Result<()> {
    let finite = || {
        let value = number(text).filter(|value| value.is_finite());
        value.ok_or_else(|| Error::damaged(format!("the {role} of band {} is no number", band + 1)))
    };
    match role {
        "description" => *entry(&mut metadata.band_names, band) = text.to_owned(),
        "unittype" => entry(&mut metadata.quantities, band).unit = text.to_owned(),
        "scale" => entry(&mut metadata.quantities, band).scale = finite()?,
        "offset" => entry(&mut metadata.quantities, band).offset = finite()?,
        _ => {}
    }
    Ok(())
}

/// For an image of `count` bands.
pub fn read(xml: &str, count: usize, metadata: &mut Metadata) -> Result<()> {
    walk(xml, |path| {
        let [_, item] = path else { return Ok(()) };
        let band =
            item.attribute("sample").and_then(|band| band.trim().parse().ok()).filter(|&band| band < count);
        let (Some(band), Some(role)) = (band, item.attribute("role")) else { return Ok(()) };
        // GDAL escapes an item twice, and other programs once.
        let text = quick_xml::escape::unescape(&item.text).unwrap_or(item.text.as_str().into());
        set(metadata, band, &role.to_ascii_lowercase(), &text)
    })
}

/// It is empty if there is nothing to say. The tag holds ASCII only.
pub fn write(metadata: &Metadata) -> String {
    let escape = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || " _-.()/".contains(c) => c.to_string(),
        '\0' => String::new(),
        _ => format!("&amp;#{};", u32::from(c)),
    };
    let mut items = String::new();
    let mut add = |band: usize, role: &str, text: &str| {
        if !text.is_empty() {
            let (name, text) = (role.to_ascii_uppercase(), text.chars().map(escape).collect::<String>());
            items += &format!(r#"<Item name="{name}" sample="{band}" role="{role}">{text}</Item>"#);
        }
    };
    metadata.band_names.iter().enumerate().for_each(|(band, name)| add(band, "description", name));
    for (band, Quantity { scale, offset, unit }) in metadata.quantities.iter().enumerate() {
        if (*scale, *offset) != (1.0, 0.0) {
            add(band, "offset", &format!("{offset:?}"));
            add(band, "scale", &format!("{scale:?}"));
        }
        add(band, "unittype", unit);
    }
    if items.is_empty() { items } else { format!("<GDALMetadata>{items}</GDALMetadata>") }
}
