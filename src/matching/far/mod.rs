//! Finding long repeats across blocks, in a pass before each block is coded.
//!
//! A block is split into *copies* and *fresh* bytes. A copy from another block repeats fresh
//! bytes only, never a copy, so every byte is at most one block away from where it is stored. Only
//! fresh bytes fill the window, so data that keeps recurring stays within reach for as long as it
//! does.
//!
//! `delta` finds the copies of a patch instead, in old data that is read by position.

mod anchors;
mod cursors;
mod delta;
mod delta_parser;
mod excerpt;
mod matcher;
mod old_index;
mod parser;
mod recent;
mod ring;
mod split;
mod table;

pub(crate) use cursors::{Cursor, Cursors, MAX_EDIT_LEN, Origin};
pub(crate) use delta::{CopySource, DeltaCopy, DeltaMatcher};
pub(crate) use delta_parser::DeltaParams;
pub(crate) use matcher::FarMatcher;
pub(crate) use old_index::{AnchorList, OldIndex, Sampling};
pub(crate) use recent::{Recent, weight};
pub(crate) use split::{FarCopy, MIN_COPY_LEN, SourceName, Split};
