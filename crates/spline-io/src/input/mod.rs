//! What the formats that are read whole share.

#[doc(hidden)]
pub mod bounded;
#[doc(hidden)]
pub mod text;
pub mod unpack;
#[cfg(feature = "zip")]
pub mod zip;
