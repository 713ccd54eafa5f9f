//! Ordered work on many threads: blocks are read in turn, coded side by side and written in turn.
//! It knows no format.

mod adapters;
mod blocks;
mod buffer;
mod cutter;
mod memory;
mod spread;
mod workers;

pub(crate) use adapters::{Growing, read_buffered, read_fully, reserve_up_to};
pub use blocks::SparseRead;
pub(crate) use blocks::{Blocks, Cut, Dense};
pub(crate) use buffer::{ALIGNMENT, Buffer};
pub(crate) use cutter::Cutter;
pub(crate) use memory::{Needs, ensure_available};
pub(crate) use workers::{Loaded, Pipeline, Stages};
