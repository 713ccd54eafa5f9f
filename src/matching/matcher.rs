//! The match search within a block: a parser, and a sparse search where that finds little.

use std::ops::Range;

use super::cost_model::CostModel;
use super::double_fast::DoubleFast;
use super::greedy::Greedy;
use super::lazy::Lazy;
use super::optimal::Optimal;
use super::parse::{Parse, Parser, Sequence};
use super::prune::prune;
use super::sparse::{SampleIndex, parse_sparsely};
use super::table::HashParams;
use crate::kernels::{Haystack, Kernel, LOOKAHEAD};

/// A parser with its hash tables, shortest prefix first. Each is compiled for its number of tables
/// and for their *ways*, the positions that they keep for each hash.
#[derive(Clone, Copy)]
pub(crate) enum Strategy {
    /// Greedy.
    Fast([HashParams; 1]),
    /// The better of one candidate from each table.
    DoubleFast([HashParams; 2]),
    /// The best of two candidates from each table.
    DoubleWide([HashParams; 2]),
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
            Self::Fast([table]) => Box::new(Greedy::new(table)),
            Self::DoubleFast(tables) => Box::new(DoubleFast::<1>::new(tables)),
            Self::DoubleWide(tables) => Box::new(DoubleFast::<2>::new(tables)),
            Self::Lazy(tables) => Box::new(Lazy::<_, 2, 1>::new(tables, 16)),
            Self::Lazy2(tables) => Box::new(Lazy::<_, 2, 2>::new(tables, 32)),
            Self::Lazy2Wide(tables) => Box::new(Lazy::<_, 4, 2>::new(tables, 64)),
            Self::Optimal(tables) => Box::new(Optimal::<T, _, 4>::new(tables)),
            Self::Ultra(tables) => Box::new(Optimal::<T, _, 8>::new(tables)),
        }
    }

    /// The bytes that a matcher's tables take for a block of `block_len` bytes.
    pub fn memory(&self, block_len: usize) -> usize {
        let tables: &[HashParams] = match self {
            Self::Fast(tables) => tables,
            Self::DoubleFast(tables) | Self::DoubleWide(tables) | Self::Lazy(tables) => tables,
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

/// Parsers stop this far before the end of their input. A short block is copied and padded, since
/// its last bytes are too large a share to leave as literals.
const PADDING: usize = LOOKAHEAD + 3;
const LONGEST_PADDED: usize = 64 << 10;

/// Parses the parts of a block, in order, into sequences. There may be gaps between the parts.
pub(crate) struct Matcher {
    kernel: Kernel,
    parser: Box<dyn Parser>,
    /// The parser for the start of a block, once one was asked for.
    head: Option<Box<dyn Parser>>,
    /// Where it hands over in this block.
    head_end: usize,
    needs_pruning: bool,
    differences: bool,
    samples: SampleIndex<2>,
    padded: Vec<u8>,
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
        Self {
            kernel,
            parser: strategy.parser::<T>(),
            head: None,
            head_end: 0,
            needs_pruning: strategy.needs_pruning(),
            differences: false,
            samples: SampleIndex::new(),
            padded: Vec::new(),
            sequences: Vec::new(),
            anchor: 0,
            parsed: 0,
            rare_since: 0,
        }
    }

    /// Forgets the last block.
    pub fn start_block(&mut self, len: usize) {
        self.parser.start_block(len);
        self.samples.start_block(len);
        (self.head_end, self.parsed, self.rare_since) = (0, 1, 1);
        self.differences = false;
    }

    /// Says that this block's literals may be written as differences: see [`CostModel::guess`].
    pub fn allow_differences(&mut self) {
        self.differences = true;
    }

    /// Has the first `len` bytes of this block parsed by another `strategy`, which is the same for
    /// every block.
    pub fn start_head<T: CostModel>(&mut self, strategy: Strategy, len: usize) {
        self.head.get_or_insert_with(|| strategy.parser::<T>()).start_block(len);
        self.head_end = len;
    }

    /// The sequences of the next part, whose bytes cost `literal_cost` each without matches.
    /// Its matches may also come from a gap before it.
    pub fn parse(&mut self, block: &[u8], part: Range<usize>, literal_cost: u64) -> &[Sequence] {
        self.sequences.clear();
        self.anchor = part.start;
        self.extend(block, part, literal_cost);
        &self.sequences
    }

    /// Like [`parse`](Self::parse), for a `range` that lengthens the last part.
    pub fn extend(&mut self, block: &[u8], range: Range<usize>, literal_cost: u64) {
        let min_match = min_match(block, range.clone());
        let mut padded = std::mem::take(&mut self.padded);
        let input = if range.end == block.len() && block.len() <= LONGEST_PADDED {
            block.clone_into(&mut padded);
            padded.resize(block.len() + PADDING, 0);
            &padded
        } else {
            &block[..range.end]
        };
        if let Some(haystack) = Haystack::new(input) {
            let (kernel, anchor) = (self.kernel, self.anchor);
            let sequences = std::mem::take(&mut self.sequences);
            let mut parse = Parse {
                kernel,
                haystack,
                min_match,
                anchor,
                literal_cost,
                differences: self.differences,
                sequences,
                counted: (0, 0),
            };
            self.search_range(&mut parse, range.start.max(1), block.len());
            parse.truncate(range.end);
            (self.anchor, self.sequences) = (parse.anchor, parse.sequences);
        }
        (self.padded, self.parsed) = (padded, range.end);
    }

    /// Parses from `at` to the end of the haystack: what lies in the head by the head's parser.
    fn search_range(&mut self, parse: &mut Parse<'_>, mut at: usize, block_len: usize) {
        let (whole, mut indexed) = (parse.haystack, self.parsed);
        if indexed < at {
            self.samples.index(self.kernel, whole, indexed..at);
            self.rare_since = at;
        }
        if at < self.head_end
            && let Some(parser) = &mut self.head
        {
            let end = whole.bytes().len().min(self.head_end + PADDING);
            parse.haystack = Haystack::new(&whole.bytes()[..end]).unwrap_or(whole);
            at = search(parser.as_mut(), &mut self.samples, &mut self.rare_since, parse, at);
            parse.haystack = whole;
        }
        if self.head_end < block_len && at < parse.limit() {
            if indexed <= self.head_end {
                indexed = 1;
            }
            self.parser.index(self.kernel, whole, indexed..at);
            search(self.parser.as_mut(), &mut self.samples, &mut self.rare_since, parse, at);
        }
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

/// Parses from `at` on, by `parser` and sparsely in turn. Returns where it stopped.
fn search(
    parser: &mut dyn Parser,
    samples: &mut SampleIndex<2>,
    rare_since: &mut usize,
    parse: &mut Parse<'_>,
    mut at: usize,
) -> usize {
    while at < parse.limit() {
        let from = at;
        parse.start_counting(at);
        at = parser.parse(parse, at);
        if at - from > PRODUCTIVE_LEN {
            *rare_since = (at - PRODUCTIVE_LEN / 2).max(*rare_since);
        }
        // The longer matches have been rare, the less often a full search is tried.
        let end = parse.limit().min(at + ((at - *rare_since) / 16).min(MAX_SPARSE_LEN));
        at = parse_sparsely(samples, parse, *rare_since, at..end);
    }
    at
}

/// The shortest match that is worth looking up in a `range` of `block`. Text, which has no zeros,
/// has cheap literals, so the longer it is and its offsets are, the longer a match must be to pay.
fn min_match(block: &[u8], range: Range<usize>) -> u32 {
    let sample = &block[range.start.midpoint(range.end)..range.end];
    match block.len() >> 10 {
        _ if sample[..sample.len().min(1024)].contains(&0) => 3,
        ..8 => 3,
        8..256 => 4,
        _ => 5,
    }
}
