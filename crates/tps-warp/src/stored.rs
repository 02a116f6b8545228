//! The saved form of a warp: its spline, which holds the control points. The rest is made again on loading.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tps::Tps;

use crate::control_points::{ControlPoints, is_smoothed};
use crate::model::Warp;

const FORMAT_VERSION: u32 = 1;

/// `T` is the spline, borrowed for saving. Its own form has a version too.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Warp")]
struct Stored<T> {
    /// First, so that a later format is reported as that and not as a missing field.
    #[serde(deserialize_with = "known_version")]
    format_version: u32,
    spline: T,
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT_VERSION => Ok(FORMAT_VERSION),
        other => Err(D::Error::custom(format!(
            "the warp has format version {other}, and this release reads {FORMAT_VERSION}"
        ))),
    }
}

impl Serialize for Warp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored { format_version: FORMAT_VERSION, spline: self.spline() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Warp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        check(Stored::deserialize(deserializer)?.spline)
            .map_err(|cause| D::Error::custom(format!("invalid warp: {cause}")))
    }
}

fn check(spline: Tps) -> Result<Warp, Box<dyn std::error::Error>> {
    let (inputs, outputs, expansion) = (spline.dimensions(), spline.outputs(), spline.expansion());
    if (inputs, outputs) != (2, 2) {
        return Err(format!("its spline must have 2 inputs and 2 outputs, not {inputs} and {outputs}").into());
    }
    // A field's tolerance holds only for such a spline.
    if expansion.radial_power() != 2
        || expansion.degree() != 1
        || expansion.scale()[0] != expansion.scale()[1]
    {
        return Err("its spline must be r² ln r with an affine trend, and one scale for both axes".into());
    }
    let controls = ControlPoints::new(spline.points(), spline.values(), is_smoothed(&spline))?;
    Ok(Warp::new(spline, controls))
}
