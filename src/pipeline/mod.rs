//! Ordered work on many threads: blocks are read in turn, coded side by side and written in turn.
//! It knows no format.

mod adapters;
mod background;
mod blocks;
mod buffer;
mod compress;
mod cutter;
mod memory;
mod spread;
mod stage_times;
mod workers;

pub(crate) use adapters::{
    BlockSource, Decoder, decompress_into, read_buffered, read_fully, reserve_up_to,
};
pub(crate) use background::Background;
pub(crate) use blocks::Dense;
pub use blocks::SparseRead;
pub(crate) use buffer::{ALIGNMENT, Buffer};
pub(crate) use compress::{Compressor, ENOUGH_MEMORY, Encoder, Format, Settings};
pub(crate) use cutter::{Cut, Cutter};
pub(crate) use memory::{Needs, ensure_available};
#[cfg(feature = "stage-times")]
pub use stage_times::take_stage_times;
pub(crate) use workers::{Loaded, Pipeline, Stages};
