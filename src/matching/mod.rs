//! Finding repeats: bytes that occurred earlier become a length and an offset.
//!
//! A [`Matcher`] works within a block: hash [`table`]s name candidates, and a parser chooses among
//! them: [`greedy`], [`double_fast`], [`lazy`] or [`optimal`], from the fastest to the best. [`far`]
//! finds repeats across blocks. Neither knows an output format.

mod cost_model;
mod double_fast;
pub(crate) mod far;
mod finder;
mod greedy;
mod lazy;
mod matcher;
mod optimal;
mod parse;
mod prune;
pub(crate) mod search;
mod sparse;
mod table;

pub(crate) use cost_model::{CostModel, LONGEST_PRICED, Origin};
pub(crate) use matcher::{Matcher, Strategy};
pub(crate) use parse::Sequence;
pub(crate) use search::Match;
pub(crate) use sparse::SampleIndex;
pub(crate) use table::HashParams;
