//! One block of input to and from its payload.
//!
//! A payload is a series of parts, each with a transform of its own, so that the choice follows
//! the data within a block. Matches reach across parts. Two tables hold the decisions: [`levels`]
//! and [`transforms`].

mod chooser;
mod decode;
mod encode;
mod kind;
mod levels;
mod transforms;

pub(crate) use decode::{BlockDecoder, PayloadError};
pub(crate) use encode::{BlockEncoder, encode_room};
pub use kind::BlockKind;
pub(crate) use levels::Preset;
