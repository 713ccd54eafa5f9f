//! One block of input to and from its payload.
//!
//! A payload is a series of parts, each with a transform of its own, so that the choice follows
//! the data within a block. Matches reach across parts. Three tables hold the decisions: [`levels`],
//! [`transforms`] and [`filters`].

mod chooser;
mod decode;
mod encode;
mod filters;
mod kind;
mod levels;
mod transforms;

pub(crate) use decode::{BlockDecoder, PayloadError};
pub(crate) use encode::{BlockEncoder, encode_room};
pub use kind::BlockKind;
pub(crate) use levels::Preset;
