//! Numbers in text, as GDAL reads them.

use crate::image::samples::SampleType;
use crate::warning::Warning;

/// With either decimal mark, and in the spellings of old Microsoft compilers.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim().replace(',', ".").replace('−', "-").to_ascii_lowercase();
    match text.split_once("1.#") {
        Some((sign, kind)) if kind.starts_with("inf") => format!("{sign}inf").parse().ok(),
        Some(_) => Some(f64::NAN),
        None => text.trim_end_matches("(ind)").replace('d', "e").parse().ok(),
    }
}

pub fn no_data(text: &str, sample_type: SampleType, warnings: &mut Vec<Warning>) -> Option<f64> {
    let Some(value) = number(text) else {
        let text: String = text.chars().take(40).collect();
        warnings
            .push(Warning::left_out(format!("the no-data value \"{text}\" is no number, and is left out")));
        return None;
    };
    // The greatest float is often written with as few as six digits, which name another.
    let greatest = f64::from(f32::MAX);
    let is_greatest = sample_type == SampleType::F32 && (value.abs() / greatest - 1.0).abs() < 2e-6;
    Some(if is_greatest { greatest.copysign(value) } else { value })
}
