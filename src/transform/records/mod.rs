//! Records: logs, tables, JSON, XML and the like as templates and columns, so that like values
//! stand together.
//!
//! A part is a *table*: each record is a template, whose gaps are filled from columns. A column is
//! a *list* of strings, held as numbers, as a dictionary, as a table again or as plain text. All
//! numbers and indexes end up in *arrays* of integers, and all text in one *heap*.
//!
//! Only the encoder knows what CSV or JSON is, so a wrong choice of syntax costs bytes and never
//! exactness. `docs/records-format.md` has the format.

mod candidate;
mod chunks;
mod decode;
mod dialect;
mod encode;
mod format;
mod split;

pub(crate) use candidate::{EXTENDED_RECORDS, RECORDS, RecordsCandidate, RecordsParams};
pub(crate) use decode::RecordsDecoder;
pub(crate) use encode::Effort;
pub(crate) use format::Revision as RecordsRevision;
