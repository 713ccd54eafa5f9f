//! One byte stream to and from its coded form.
//!
//! A stream is a series of segments, each stored, one repeated byte, or Huffman-coded with its own
//! table. A Huffman-coded segment is cut into runs. Within a run the bits are grouped by tree node
//! and not by symbol, so that a whole lane of symbols takes each step through the tree together.
//! That layout is Marcin Zukowski's PivCo-Huffman. An *extended* stream may have [`sparse`] segments too.
//!
//! Inputs of a few kilobytes are better served by [`classic`] coding, word after word.

mod classic;
mod decode;
mod encode;
mod histogram;
mod layout;
mod lengths;
mod shape;
mod sink;
mod source;
mod sparse;

pub(crate) use classic::{BitReader, ClassicDecoder, ClassicEncoder};
pub(crate) use decode::StreamDecoder;
pub(crate) use encode::{StreamEncoder, Tuning};
pub(crate) use histogram::{BIT, Histogram, Sample, byte_cost, log2};
pub(crate) use sink::{Full, Sink};
pub(crate) use source::Source;

/// The longest code word, in bits.
const MAX_CODE_LENGTH: u8 = 15;

/// Symbols in a full run. Shorter runs spend more on starting each node, in time and in padding;
/// this one and its children still fit a second-level cache of 256 KiB.
const RUN_LEN: usize = 64 << 10;

/// How a segment is coded: the low two bits of its head, below its length.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Stored = 0,
    Repeated = 1,
    Huffman = 2,
    Sparse = 3,
}

/// The modes that a stream's segments may have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Modes {
    /// All but sparse: the streams of transforms 1 to 3.
    Basic,
    Extended,
}
