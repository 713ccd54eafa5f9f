//! A byte stream from its coded form: the tree is walked bottom up, merging at each node.

use super::layout::{Layout, Node};
use super::lengths::CodeLengths;
use super::sparse::{self, Sparse};
use super::{MAX_CODE_LENGTH, Mode, Modes, RUN_LEN, Source};
use crate::error::Fault;
use crate::kernels::{Kernel, LANE, Lane, LaneBuffer, Left, packed_room};

/// Decodes byte streams, keeping its scratch memory from one to the next.
pub(crate) struct StreamDecoder {
    kernel: Kernel,
    levels: LaneBuffer,
    spare: Vec<u8>,
    /// One for each depth of nesting.
    sparse: Vec<Sparse>,
}

impl StreamDecoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, levels: LaneBuffer::default(), spare: Vec::new(), sparse: Vec::new() }
    }

    /// Fills `out` from the stream at the start of `source`.
    pub fn decode(&mut self, source: &mut Source<'_>, out: &mut [u8]) -> Result<(), Fault> {
        self.decode_and_visit(source, out, &mut |_| {})
    }

    /// Fills `out` from the extended stream at the start of `source`.
    pub fn decode_extended(
        &mut self,
        source: &mut Source<'_>,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        self.decode_segments(source, out, Modes::Extended, &mut |_| {})
    }

    /// Like [`decode`](Self::decode), and shows `visit` all of `out`, run by run, while each is still in the cache.
    pub fn decode_and_visit(
        &mut self,
        source: &mut Source<'_>,
        out: &mut [u8],
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Fault> {
        self.decode_segments(source, out, Modes::Basic, visit)
    }

    fn decode_segments(
        &mut self,
        source: &mut Source<'_>,
        mut out: &mut [u8],
        modes: Modes,
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Fault> {
        while !out.is_empty() {
            let head = source.varint()?;
            let segment = out.split_off_mut(..head >> 2).filter(|segment| !segment.is_empty());
            let segment = segment.ok_or(Fault::BadLength)?;
            match Mode::from_head(head) {
                Mode::Stored => segment.copy_from_slice(source.take(segment.len())?),
                Mode::Repeated => segment.fill(source.byte()?),
                Mode::Huffman => {
                    self.decode_huffman(source, segment, visit)?;
                    continue;
                }
                Mode::Sparse if modes == Modes::Basic => return Err(Fault::BadMode),
                Mode::Sparse => self.decode_sparse(source, segment)?,
            }
            visit(segment);
        }
        Ok(())
    }

    fn decode_sparse(&mut self, source: &mut Source<'_>, segment: &mut [u8]) -> Result<(), Fault> {
        if segment.len() < sparse::SHORTEST {
            return Err(Fault::BadLength);
        }
        let common = source.byte()?;
        let mut sparse = self.sparse.pop().unwrap_or_default();
        let map = sparse.map_for(segment.len());
        self.decode_extended(source, map)?;
        let count = self.kernel.count_ones(Source::new(map).bits(segment.len())?);
        self.decode(source, sparse.exceptions_for(segment.len(), count))?;
        sparse.join(self.kernel, common, segment);
        self.sparse.push(sparse);
        Ok(())
    }

    fn decode_huffman(
        &mut self,
        source: &mut Source<'_>,
        segment: &mut [u8],
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Fault> {
        let layout = Layout::new(&CodeLengths::read(source)?);
        // Each turn on the way down can waste a lane in rounding. A merge wants a run's length of
        // room after either child, though it reads only a lane past the child's symbols.
        let level_lanes =
            2 * segment.len().min(RUN_LEN).div_ceil(LANE) + usize::from(MAX_CODE_LENGTH) + 1;
        let (even, odd) = self.levels.lanes(2 * level_lanes).split_at_mut(level_lanes);
        let mut walk =
            Walk { kernel: self.kernel, layout: &layout, source, spare: &mut self.spare };
        for run in segment.chunks_mut(RUN_LEN) {
            let len = run.len();
            if let (lanes, []) = run.as_chunks_mut() {
                walk.decode(Layout::ROOT, len, Target::Output(lanes), even, odd)?;
            } else {
                walk.decode(Layout::ROOT, len, Target::Level, even, odd)?;
                run.copy_from_slice(&even.as_flattened()[..len]);
            }
            visit(run);
        }
        Ok(())
    }
}

impl Mode {
    fn from_head(head: usize) -> Self {
        [Self::Stored, Self::Repeated, Self::Huffman, Self::Sparse][head & 3]
    }
}

/// Where a node's symbols go.
enum Target<'a> {
    /// The start of its level's buffer.
    Level,
    /// Straight to the caller: for the root, when the run is whole lanes.
    Output(&'a mut [Lane]),
}

impl<'a> Target<'a> {
    fn lanes(self, level: &'a mut [Lane], len: usize) -> &'a mut [Lane] {
        match self {
            Self::Level => &mut level[..len.div_ceil(LANE)],
            Self::Output(lanes) => lanes,
        }
    }
}

/// Reads runs with one tree.
struct Walk<'a, 'b> {
    kernel: Kernel,
    layout: &'a Layout,
    source: &'a mut Source<'b>,
    spare: &'a mut Vec<u8>,
}

impl Walk<'_, '_> {
    /// Decodes the `len` symbols that pass through the node at `index`.
    ///
    /// Two buffers serve all levels in turn: the children lie side by side in `below`, and use
    /// `level` for their own children before this node needs it. Their sizes are the bitmap's
    /// counts of zeros and ones, so a merge takes exactly the symbols that they wrote.
    fn decode(
        &mut self,
        index: usize,
        len: usize,
        target: Target<'_>,
        level: &mut [Lane],
        below: &mut [Lane],
    ) -> Result<(), Fault> {
        if len == 0 {
            return Ok(());
        }
        let bits = *self.source;
        match self.layout.node(index) {
            Node::Leaf { width: 8, .. } => {
                target.lanes(level, len).as_flattened_mut()[..len]
                    .copy_from_slice(self.source.take(len)?);
            }
            Node::Leaf { first, width } => {
                self.source.bits(len * usize::from(width))?;
                let out = target.lanes(level, len);
                let packed = bits.peek_padded(packed_room(out.len(), width), self.spare);
                self.kernel.unpack(packed, width, self.layout.symbols_from(first), out);
            }
            Node::Inner { right, .. } => {
                let right_len = self.kernel.count_ones(self.source.bits(len)?);
                let lone_symbol = self.layout.lone_symbol(index + 1);
                let left_len = if lone_symbol.is_some() { 0 } else { len - right_len };
                let middle = left_len.div_ceil(LANE);
                self.decode(index + 1, left_len, Target::Level, below, level)?;
                self.decode(
                    right.into(),
                    right_len,
                    Target::Level,
                    &mut below[middle..],
                    &mut level[middle..],
                )?;

                let out = target.lanes(level, len);
                let turns = bits.peek_padded(out.len() * LANE / 8, self.spare).as_chunks().0;
                let left = lone_symbol.map_or(Left::Symbols(below.as_flattened()), Left::Symbol);
                self.kernel.merge(turns, left, below[middle..].as_flattened(), out);
            }
        }
        Ok(())
    }
}
