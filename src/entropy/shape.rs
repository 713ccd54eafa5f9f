//! Choosing code lengths: Huffman's, then nudged towards a tree that is quicker to walk.
//!
//! Time goes into inner nodes, and a flat leaf of 2^k symbols replaces k levels of them. So eight
//! symbols of one length are much cheaper than seven, and often cost next to nothing in size.

use super::lengths::CodeLengths;
use super::{Histogram, MAX_CODE_LENGTH, RUN_LEN};
use crate::huffman;

const LONGEST: usize = MAX_CODE_LENGTH as usize;

/// How far a segment may exceed the bare payload of its optimal code, in 1024ths. What its table
/// and the errors of its sample leave of that is given up for speed.
#[derive(Clone, Copy)]
pub(super) struct Tolerance(pub i64);

/// Work is counted in 16ths of one symbol's passage through one inner node.
const STEP: i64 = 16;

/// The work of starting on a leaf and its parent, in each run.
const LEAF_OVERHEAD: i64 = 3000 * STEP;

/// The steps that one bit of size must save, in each round of trading.
const STEPS_PER_BIT: [i64; 2] = [40, 6];

/// A shorter segment is coded in less time than it takes to shape its tree.
const SHORTEST_SHAPED: u64 = 16 << 10;

/// What the symbols of one length make of the tree.
#[derive(Clone, Copy)]
struct Leaves {
    count: u8,
    /// The mean work that they save each symbol.
    saved: u8,
}

/// By the number of symbols.
static LEAVES: [Leaves; 257] = {
    let mut leaves = [Leaves { count: 0, saved: 0 }; 257];
    let mut symbols = 1_i64;
    while symbols <= 256 {
        // A lone symbol needs no unpacking, and makes its parent cheaper.
        let mut saved = symbols % 2 * (STEP * 5 / 4);
        let mut width = 1;
        while width <= 8 {
            saved += (symbols & 1 << width) * width * STEP;
            width += 1;
        }
        leaves[symbols as usize] =
            Leaves { count: symbols.count_ones() as u8, saved: (saved / symbols) as u8 };
        symbols += 1;
    }
    leaves
};

/// A code for symbols in order of falling count: how many of them are no longer than each length.
#[derive(Clone, Copy)]
struct Shape([usize; LONGEST + 1]);

/// What shapes cost for one histogram.
struct Costs {
    /// The total count of the most frequent symbols, by their number.
    covered: [i64; 257],
    runs: i64,
}

impl Costs {
    /// The work of the symbols of one length.
    fn work(&self, shape: &Shape, length: usize) -> i64 {
        let (start, end) = (shape.0[length - 1], shape.0[length]);
        let leaves = LEAVES[end - start];
        let steps = (length as i64 + 1) * STEP - i64::from(leaves.saved);
        (self.covered[end] - self.covered[start]) * steps
            + i64::from(leaves.count) * self.runs * LEAF_OVERHEAD
    }

    /// The bits that the symbols past the border after `length` spend on passing it.
    fn bits_past(&self, shape: &Shape, length: usize) -> i64 {
        self.covered[shape.0[LONGEST]] - self.covered[shape.0[length]]
    }
}

impl Shape {
    /// Moves `count` symbols across the border after length `short`, and as many back across the
    /// border after `long` as keeps the code complete.
    fn traded(mut self, short: usize, long: usize, count: isize) -> Option<Self> {
        self.0[short] = self.0[short].checked_add_signed(count)?;
        self.0[long] = self.0[long].checked_add_signed(-count << (long - short))?;
        let in_order = |at: usize| (self.0[at - 1]..=self.0[at + 1]).contains(&self.0[at]);
        (in_order(short) && in_order(long)).then_some(self)
    }

    /// Takes each trade that saves enough work for its bits, the better bargains first.
    fn improve(&mut self, costs: &Costs, tolerance: Tolerance, spent_bits: i64) {
        let bits: i64 = (0..LONGEST).map(|length| costs.bits_past(self, length)).sum();
        let mut spare_bits = (bits * tolerance.0 / 1024 - spent_bits).max(0);
        let used = |length: &usize| self.0[*length] > self.0[length - 1];
        let shortest = (1..=LONGEST).find(used).unwrap_or(1);
        let longest = (1..=LONGEST).rfind(used).unwrap_or(1).min(LONGEST - 1);

        for steps_per_bit in STEPS_PER_BIT {
            for short in (shortest - 1).max(1)..longest {
                for long in short + 1..=longest.min(short + 3) {
                    for count in [1, -1, 2, -2] {
                        let Some(traded) = self.traded(short, long, count) else {
                            continue;
                        };
                        let bits_of =
                            |shape| costs.bits_past(shape, short) + costs.bits_past(shape, long);
                        let bits = bits_of(&traded) - bits_of(self);
                        if bits > spare_bits {
                            continue;
                        }
                        let saved_at =
                            |length| costs.work(self, length) - costs.work(&traded, length);
                        let saved: i64 = (short..long + 2).map(saved_at).sum();
                        if saved > bits * steps_per_bit * STEP {
                            *self = traded;
                            spare_bits -= bits.max(0);
                        }
                    }
                }
            }
        }
    }
}

/// Code lengths for a histogram of at least two symbols, which counted one in `stride` bytes.
pub(super) fn choose_lengths(
    histogram: &Histogram,
    stride: usize,
    tolerance: Tolerance,
) -> CodeLengths {
    let mut symbols = Vec::with_capacity(256);
    let keyed = (0..).zip(histogram.0).map(|(symbol, count)| u64::from(count) << 8 | symbol);
    symbols.extend(keyed.filter(|key| key >> 8 != 0));
    symbols.sort_unstable_by(|a, b| b.cmp(a));

    let total = u64::from(histogram.total());
    let mut costs = Costs { covered: [0; 257], runs: total.div_ceil(RUN_LEN as u64) as i64 };
    for (index, key) in symbols.iter().enumerate() {
        costs.covered[index + 1] = costs.covered[index] + (key >> 8) as i64;
    }

    // A floor under the rarest symbols nearly always keeps the tree within the length limit,
    // which spares the much slower search for the best limited code.
    let floor = total >> (MAX_CODE_LENGTH - 1);
    let weights: Vec<u64> = symbols.iter().map(|key| floor.max(key >> 8)).collect();
    let optimal =
        huffman::code_lengths(&weights, MAX_CODE_LENGTH).expect("256 symbols fit in 15 bits");

    let mut shape = Shape([0; _]);
    optimal.iter().for_each(|&length| shape.0[usize::from(length)] += 1);
    (1..=LONGEST).for_each(|length| shape.0[length] += shape.0[length - 1]);
    // Each symbol costs four bits of table, and about a bit and a half for each sample's worth.
    let spent_bits = symbols.len() * (4 + (stride - 1) * 3 / 2);
    if total >= SHORTEST_SHAPED {
        shape.improve(&costs, tolerance, spent_bits as i64);
    }

    let mut lengths = CodeLengths([0; 256]);
    for length in 1..=LONGEST {
        for &key in &symbols[shape.0[length - 1]..shape.0[length]] {
            lengths.0[usize::from(key as u8)] = length as u8;
        }
    }
    lengths
}
