//! A text to records parts: split it, gather its columns, and choose a form for each.

mod arrays;
mod distinct;
mod effort;
mod encoder;
mod lists;
mod spelling;

pub(super) use effort::Effort;
pub(crate) use encoder::{Draft, RecordsEncoder};
