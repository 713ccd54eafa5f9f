//! A byte stream to its coded form: the tree is walked top down, splitting at each node.

use super::layout::{Layout, Node};
use super::lengths::CodeLengths;
use super::shape::{Tolerance, choose_lengths};
use super::sparse::{self, Sparse};
use super::{BIT, Full, Mode, Modes, RUN_LEN, Sample, Sink};
use crate::kernels::{Kernel, LANE, Lane, LaneBuffer};

/// How the coder weighs size against time.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    tolerance: Tolerance,
    /// The bytes that a further code table must save.
    table_worth: usize,
}

impl Tuning {
    pub const FAST: Self = Self { tolerance: Tolerance(9), table_worth: 400 };
    pub const BALANCED: Self = Self { tolerance: Tolerance(5), table_worth: 400 };
    pub const SMALL: Self = Self { tolerance: Tolerance(3), table_worth: 150 };
}

/// Codes byte streams, keeping its scratch memory from one to the next.
pub(crate) struct StreamEncoder {
    kernel: Kernel,
    tuning: Tuning,
    ranks: LaneBuffer,
    /// One for each depth of nesting.
    sparse: Vec<Sparse>,
}

impl StreamEncoder {
    pub fn new(kernel: Kernel, tuning: Tuning) -> Self {
        Self { kernel, tuning, ranks: LaneBuffer::default(), sparse: Vec::new() }
    }

    /// Writes `bytes` as a stream.
    pub fn encode(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<(), Full> {
        self.encode_segments(bytes, Modes::Basic, sink)
    }

    /// Writes `bytes` as an extended stream.
    pub fn encode_extended(&mut self, bytes: &[u8], sink: &mut Sink<'_>) -> Result<(), Full> {
        self.encode_segments(bytes, Modes::Extended, sink)
    }

    /// Halves `bytes` for as long as the halves want different codes.
    fn encode_segments(
        &mut self,
        bytes: &[u8],
        modes: Modes,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        if bytes.is_empty() {
            return Ok(());
        }
        let sample = Sample::of(bytes);
        if sample.drifts(self.tuning.table_worth) {
            let (early, late) = bytes.split_at(bytes.len() / 2);
            self.encode_segments(early, modes, sink)?;
            self.encode_segments(late, modes, sink)
        } else if sample.is_incompressible() {
            Self::store(bytes, sink)
        } else if modes == Modes::Extended && self.put_sparse(&sample, sink)? {
            Ok(())
        } else {
            self.compress(&sample, sink)
        }
    }

    /// Writes the sampled bytes as a sparse segment if that pays, and tells whether it did.
    fn put_sparse(&mut self, sample: &Sample<'_>, sink: &mut Sink<'_>) -> Result<bool, Full> {
        /// About what the map's table and the two further heads take.
        const OVERHEAD: u64 = 12 * 8 * BIT;
        let bytes = sample.bytes();
        let Some(common) = sample.majority().filter(|_| bytes.len() >= sparse::SHORTEST) else {
            return Ok(false);
        };
        let mut sparse = self.sparse.pop().unwrap_or_default();
        let (map, exceptions) = sparse.split(self.kernel, bytes, common);
        let root_turns = bytes.len() as u64 * BIT;
        let pays = !exceptions.is_empty()
            && Sample::of(map).segment_cost() + OVERHEAD < root_turns - root_turns / 16;
        let mut put = || {
            put_head(bytes, Mode::Sparse, sink)?;
            sink.put(&[common])?;
            self.encode_extended(map, sink)?;
            self.encode(exceptions, sink)
        };
        let written = if pays { put() } else { Ok(()) };
        self.sparse.push(sparse);
        written.map(|()| pays)
    }

    /// Writes `bytes` as one stored segment.
    pub fn store(bytes: &[u8], sink: &mut Sink<'_>) -> Result<(), Full> {
        put_head(bytes, Mode::Stored, sink)?;
        sink.put(bytes)
    }

    /// Writes the sampled bytes as one segment, in the shortest mode.
    pub fn compress(&mut self, sample: &Sample<'_>, sink: &mut Sink<'_>) -> Result<(), Full> {
        let bytes = sample.bytes();
        let histogram = sample.complete(self.kernel);
        if histogram.0[usize::from(bytes[0])] == histogram.total() {
            put_head(bytes, Mode::Repeated, sink)?;
            return sink.put(&bytes[..1]);
        }
        let start = sink.len();
        let lengths = choose_lengths(&histogram, sample.stride(), self.tuning.tolerance);
        if self.put_huffman(bytes, &lengths, sink).is_ok() && sink.len() - start <= bytes.len() {
            return Ok(());
        }
        sink.rewind(start);
        Self::store(bytes, sink)
    }

    fn put_huffman(
        &mut self,
        bytes: &[u8],
        lengths: &CodeLengths,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        put_head(bytes, Mode::Huffman, sink)?;
        lengths.write(sink)?;
        let layout = Layout::new(lengths);
        let (table, highest) = (layout.ranks(), lengths.highest_symbol());
        let run_lanes = bytes.len().min(RUN_LEN).div_ceil(LANE);
        let ranks = self.ranks.lanes(run_lanes * (1 + layout.left_turns(Layout::ROOT)));
        let mut walk = Walk { kernel: self.kernel, layout: &layout, sink };
        for run in bytes.chunks(RUN_LEN) {
            let (lanes, tail) = run.as_chunks();
            self.kernel.translate(&table, highest, lanes, ranks);
            for (at, &byte) in tail.iter().enumerate() {
                ranks[lanes.len()][at] = table[usize::from(byte)];
            }
            walk.encode(Layout::ROOT, run.len(), ranks)?;
        }
        Ok(())
    }
}

fn put_head(bytes: &[u8], mode: Mode, sink: &mut Sink<'_>) -> Result<(), Full> {
    sink.put_varint(bytes.len() << 2 | mode as usize)
}

/// Writes runs with one tree.
struct Walk<'a, 'b> {
    kernel: Kernel,
    layout: &'a Layout,
    sink: &'a mut Sink<'b>,
}

impl Walk<'_, '_> {
    /// Writes the subtree at `index` for the `len` symbols whose ranks start `stack`.
    /// A right child takes over its parent's place there, and a left child goes on top.
    fn encode(&mut self, index: usize, len: usize, stack: &mut [Lane]) -> Result<(), Full> {
        if len == 0 {
            return Ok(());
        }
        let (ranks, above) = stack.split_at_mut(len.div_ceil(LANE));
        match self.layout.node(index) {
            Node::Leaf { width: 0, .. } => Ok(()),
            Node::Leaf { width: 8, .. } => self.sink.put(&ranks.as_flattened()[..len]),
            Node::Leaf { first, width } => {
                let (out, bits) = (self.sink.spare(), len * usize::from(width));
                self.kernel.pack(ranks, first, width, out);
                out[bits / 8] &= (1 << (bits % 8)) - 1;
                self.sink.advance(bits.div_ceil(8))
            }
            Node::Inner { threshold, right } => {
                let turns = self.sink.spare().as_chunks_mut().0;
                let left = self.layout.lone_symbol(index + 1).is_none().then_some(&mut *above);
                let right_len = self.kernel.split(ranks, len, threshold, turns, left);
                self.sink.advance(len.div_ceil(8))?;
                self.encode(index + 1, len - right_len, above)?;
                self.encode(right.into(), right_len, stack)
            }
        }
    }
}
