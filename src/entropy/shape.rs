//! Choosing code lengths: Huffman's, then nudged towards a tree that is quicker to walk.
//!
//! Time goes into inner nodes, and a flat leaf of 2^k symbols replaces k levels of them. So eight
//! symbols of one length are much cheaper than seven, and often cost next to nothing in size.

use super::lengths::CodeLengths;
use super::{Histogram, MAX_CODE_LENGTH, RUN_LEN};
use crate::huffman;

const LONGEST: usize = MAX_CODE_LENGTH as usize;

/// How much size may be given up for speed, in 1024ths.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance(pub u64);

/// Work is counted in 16ths of one symbol's passage through one inner node.
const STEP: u64 = 16;

/// The work of starting on a leaf and its parent, in each run.
const LEAF_OVERHEAD: u64 = 1500 * STEP;

/// By the number of symbols of one length: the mean work that flat leaves save each of them.
static SAVED_BY_LEAVES: [u8; 257] = {
    let mut saved = [0; 257];
    let mut count = 1;
    while count <= 256 {
        // A lone symbol needs no unpacking, which is worth most of a step.
        let mut total = count as u64 % 2 * (STEP * 3 / 4);
        let mut width = 1;
        while width <= 8 {
            total += (count as u64 & 1 << width) * width * STEP;
            width += 1;
        }
        saved[count] = (total / count as u64) as u8;
        count += 1;
    }
    saved
};

/// A code for symbols in order of falling count: how many of them are no longer than each length.
#[derive(Clone, Copy)]
struct Shape([usize; LONGEST + 1]);

/// What shapes cost for one histogram.
struct Costs {
    /// The total count of the most frequent symbols, by their number.
    covered: [u64; 257],
    runs: u64,
}

impl Costs {
    /// The size in bits and the work of the symbols of one length.
    fn of_length(&self, shape: &Shape, length: usize) -> (u64, u64) {
        let (start, end) = (shape.0[length - 1], shape.0[length]);
        let count = self.covered[end] - self.covered[start];
        let steps = length as u64 * STEP + STEP - u64::from(SAVED_BY_LEAVES[end - start]);
        let leaves = u64::from((end - start).count_ones());
        (count * length as u64, count * steps + leaves * self.runs * LEAF_OVERHEAD)
    }

    fn of_lengths(&self, shape: &Shape, lengths: impl Iterator<Item = usize>) -> (i64, i64) {
        let costs = lengths.map(|length| self.of_length(shape, length));
        costs.fold((0, 0), |sum, (bits, work)| (sum.0 + bits as i64, sum.1 + work as i64))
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

    /// Takes each trade that saves enough work for its bits, the best bargains first.
    fn improve(&mut self, costs: &Costs, tolerance: Tolerance) {
        let mut spare_bits = costs.of_lengths(self, 1..=LONGEST).0 * tolerance.0 as i64 / 1024;
        for steps_per_bit in [256, 64, 24, 12] {
            for short in 1..LONGEST - 1 {
                for long in short + 1..LONGEST.min(short + 4) {
                    for count in [1, -1, 2, -2] {
                        let Some(traded) = self.traded(short, long, count) else { continue };
                        let (before, after) = (
                            costs.of_lengths(self, short..=long + 1),
                            costs.of_lengths(&traded, short..=long + 1),
                        );
                        let (bits, saved) = (after.0 - before.0, before.1 - after.1);
                        if bits <= spare_bits && saved > bits * steps_per_bit * STEP as i64 {
                            *self = traded;
                            spare_bits -= bits.max(0);
                        }
                    }
                }
            }
        }
    }
}

/// Code lengths for a histogram of at least two symbols.
pub(super) fn choose_lengths(histogram: &Histogram, tolerance: Tolerance) -> CodeLengths {
    let mut symbols = Vec::with_capacity(256);
    let keyed = (0..).zip(histogram.0).map(|(symbol, count)| u64::from(count) << 8 | symbol);
    symbols.extend(keyed.filter(|key| key >> 8 != 0));
    symbols.sort_unstable_by(|a, b| b.cmp(a));

    let total = u64::from(histogram.total());
    let mut costs = Costs { covered: [0; 257], runs: total.div_ceil(RUN_LEN as u64) };
    for (index, key) in symbols.iter().enumerate() {
        costs.covered[index + 1] = costs.covered[index] + (key >> 8);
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
    shape.improve(&costs, tolerance);

    let mut lengths = CodeLengths([0; 256]);
    for length in 1..=LONGEST {
        for &key in &symbols[shape.0[length - 1]..shape.0[length]] {
            lengths.0[usize::from(key as u8)] = length as u8;
        }
    }
    lengths
}
