//! The blocks of patches, which copy from old data outside the archive.
//!
//! A payload names the old data, and holds six `streams`, each coded like a block of its own. No
//! block depends on another, so all are matched, coded and decoded side by side.

mod decode;
mod encode;
mod streams;

pub(super) use decode::PatchDecoder;
pub(super) use encode::{IndexedOld, PatchEncoder};
pub(super) use streams::stated_old;
