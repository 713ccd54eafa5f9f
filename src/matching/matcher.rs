//! The match search within a block: a parser, and a sparse search where that finds little.

use std::ops::Range;

use super::cost_model::CostModel;
use super::greedy::Greedy;
use super::lazy::Lazy;
use super::optimal::Optimal;
use super::parse::{Parse, Parser, Sequence};
use super::prune::prune;
use super::sparse::{SampleIndex, parse_sparsely};
use super::table::HashParams;
use crate::kernels::{Haystack, Kernel};

/// A parser with its hash tables, shortest prefix first. Each is compiled for its number of tables
/// and for their *ways*, the positions that they keep for each hash.
#[derive(Clone, Copy)]
pub(crate) enum Strategy {
    /// Greedy.
    Fast([HashParams; 1]),
    /// Greedy, preferring the longer prefix.
    DoubleFast([HashParams; 2]),
    /// Lazy by one position, with two ways.
    Lazy([HashParams; 2]),
    /// Lazy by two positions, with two ways.
    Lazy2([HashParams; 3]),
    /// Lazy by two positions, with four ways.
    Lazy2Wide([HashParams; 3]),
    /// Optimal, with four ways.
    Optimal([HashParams; 4]),
    /// Optimal, with eight ways.
    Ultra([HashParams; 7]),
}

impl Strategy {
    fn parser<T: CostModel>(self) -> Box<dyn Parser> {
        match self {
            Self::Fast(tables) => Box::new(Greedy::new(tables)),
            Self::DoubleFast(tables) => Box::new(Greedy::new(tables)),
            Self::Lazy(tables) => Box::new(Lazy::<_, 2, 1>::new(tables, 16)),
            Self::Lazy2(tables) => Box::new(Lazy::<_, 2, 2>::new(tables, 32)),
            Self::Lazy2Wide(tables) => Box::new(Lazy::<_, 4, 2>::new(tables, 64)),
            Self::Optimal(tables) => Box::new(Optimal::<T, _, 4>::new(tables, 64)),
            Self::Ultra(tables) => Box::new(Optimal::<T, _, 8>::new(tables, 255)),
        }
    }

    /// The bytes that a matcher's tables take for a block of `block_len` bytes.
    pub fn memory(&self, block_len: usize) -> usize {
        let tables: &[HashParams] = match self {
            Self::Fast(tables) => tables,
            Self::DoubleFast(tables) | Self::Lazy(tables) => tables,
            Self::Lazy2(tables) | Self::Lazy2Wide(tables) => tables,
            Self::Optimal(tables) => tables,
            Self::Ultra(tables) => tables,
        };
        tables.iter().map(|table| size_of::<u32>() * table.entries(block_len)).sum()
    }

    /// Whether it takes matches that cost more than their literals. The fastest finds only long
    /// ones, and the optimal parsers count the cost themselves.
    fn needs_pruning(&self) -> bool {
        !matches!(self, Self::Fast(_) | Self::Optimal(_) | Self::Ultra(_))
    }
}

/// A full search that lasts this long counts as having found matches.
const PRODUCTIVE_LEN: usize = 2048;

/// The most input that is searched sparsely before a full search is tried again.
const MAX_SPARSE_LEN: usize = 16 << 10;

/// Parses the parts of a block, in order, into sequences. There may be gaps between the parts.
pub(crate) struct Matcher {
    kernel: Kernel,
    parser: Box<dyn Parser>,
    needs_pruning: bool,
    samples: SampleIndex<2>,
    sequences: Vec<Sequence>,
    /// Where the last of the sequences ends.
    anchor: usize,
    /// Where the last part ends.
    parsed: usize,
    /// Where matches became rare.
    rare_since: usize,
}

impl Matcher {
    /// The optimal strategies go by the prices of `T`.
    pub fn new<T: CostModel>(strategy: Strategy, kernel: Kernel) -> Self {
        let (sequences, anchor, parsed, rare_since) = Default::default();
        let (parser, needs_pruning) = (strategy.parser::<T>(), strategy.needs_pruning());
        let samples = SampleIndex::new();
        Self { kernel, parser, needs_pruning, samples, sequences, anchor, parsed, rare_since }
    }

    /// Forgets the last block.
    pub fn start_block(&mut self, len: usize) {
        self.parser.start_block(len);
        self.samples.start_block(len);
        (self.parsed, self.rare_since) = (1, 1);
    }

    /// The sequences of the next part, whose bytes cost `literal_cost` each without matches.
    /// Its matches may also come from a gap before it.
    pub fn parse(&mut self, block: &[u8], part: Range<usize>, literal_cost: u64) -> &[Sequence] {
        if let Some(haystack) = Haystack::new(&block[..part.end])
            && self.parsed < part.start
        {
            let gap = self.parsed..part.start.min(haystack.last());
            self.parser.index(self.kernel, haystack, gap.clone());
            self.samples.index(self.kernel, haystack, gap);
            self.rare_since = part.start;
        }
        self.sequences.clear();
        self.anchor = part.start;
        self.extend(block, part, literal_cost);
        &self.sequences
    }

    /// Like [`parse`](Self::parse), for a `range` that lengthens the last part.
    pub fn extend(&mut self, block: &[u8], range: Range<usize>, literal_cost: u64) {
        self.parsed = range.end;
        let Some(haystack) = Haystack::new(&block[..range.end]) else { return };
        let (kernel, anchor, sequences) =
            (self.kernel, self.anchor, std::mem::take(&mut self.sequences));
        let mut parse =
            Parse { kernel, haystack, anchor, literal_cost, sequences, counted: (0, 0) };
        let mut at = range.start.max(1);
        while at < parse.limit() {
            let from = at;
            parse.start_counting(at);
            at = self.parser.parse(&mut parse, at);
            if at - from > PRODUCTIVE_LEN {
                self.rare_since = self.rare_since.max(at - PRODUCTIVE_LEN / 2);
            }
            // The longer matches have been rare, the less often a full search is tried.
            let end = parse.limit().min(at + ((at - self.rare_since) / 16).min(MAX_SPARSE_LEN));
            at = parse_sparsely(&mut self.samples, &mut parse, self.rare_since, at..end);
        }
        (self.anchor, self.sequences) = (parse.anchor, parse.sequences);
    }

    /// Drops those matches of the last `part` that do not pay. It cannot be extended afterwards.
    pub fn prune(&mut self, part: &[u8]) {
        if self.needs_pruning {
            prune(&mut self.sequences, part);
        }
    }

    /// The bytes of the last part that its matches cover.
    pub fn matched_len(&self) -> usize {
        self.sequences.iter().map(|sequence| sequence.match_len).sum::<u32>() as usize
    }

    /// The sequences of the last part.
    pub fn sequences(&self) -> &[Sequence] {
        &self.sequences
    }
}
