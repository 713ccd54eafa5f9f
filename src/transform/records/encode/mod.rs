//! A text to records parts: split it, gather its columns, and choose a form for each.
//!
//! Imports go `encoder` → `lists` → `arrays`, `spelling` → `distinct`, `effort`. May import
//! `dialect`, `split`, `format`, `pieces` and what `records` may.

mod arrays;
mod distinct;
mod effort;
mod encoder;
mod lists;
mod spelling;

pub(super) use effort::Effort;
pub(crate) use encoder::{Draft, RecordsEncoder};
