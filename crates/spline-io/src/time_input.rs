//! What a model file says about an input that was dates or times.

use serde::{Deserialize, Serialize};

/// The model's numbers are days from 1970-01-01, or from midnight if there are no dates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "docs/splines.md describes the file")]
pub struct TimeInput {
    pub name: String,
    pub has_date: bool,
    pub utc_offset_seconds: Option<i32>,
    pub has_several_offsets: bool,
    pub day_starts_at_hour: Option<f64>,
}

/// Whether each names one of `inputs`, and has figures that a clock can show.
pub fn are_valid<'a>(times: &[TimeInput], inputs: impl Iterator<Item = &'a String> + Clone) -> bool {
    times.iter().all(|time| {
        inputs.clone().any(|input| *input == time.name)
            && time.utc_offset_seconds.is_none_or(|seconds| seconds.unsigned_abs() < 26 * 3600)
            && time.day_starts_at_hour.is_none_or(|hour| (0.0..=24.0).contains(&hour))
    })
}
