//! The Huffman tree, built by greedy merging.

use super::weight::checked_total;
use super::{Bits, Error, MinHeap, Weight};

/// Which of several equally light nodes is merged first. The total cost is the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// Leaves in their given order, then merged nodes in the order they were made.
    /// This gives the shallowest tree and the least variance of code lengths.
    #[default]
    Oldest,
    /// The reverse.
    Newest,
}

impl Ties {
    /// Turns a node's number into its rank among equals, and a rank back into the number.
    fn rank(self, node: usize) -> usize {
        match self {
            Self::Oldest => node,
            Self::Newest => !node,
        }
    }
}

/// A Huffman tree over `n` weights.
///
/// Nodes are numbered by age: the leaves are `0..n`, in the order of their weights as given, and
/// merge `k` makes node `n + k`. So a parent has a higher number than its children.
#[derive(Clone, Debug)]
pub struct Tree<W> {
    weights: Vec<W>,
    merges: Vec<[usize; 2]>,
}

impl<W: Weight> Tree<W> {
    /// Merges the two lightest nodes until one is left, in O(n log n).
    ///
    /// # Errors
    /// If there are no weights, one is zero, or their sum overflows `W`.
    pub fn new(weights: &[W], ties: Ties) -> Result<Self, Error> {
        // Weights are positive, so the total bounds the number of nodes too.
        Ok(match checked_total(weights)?.into() < PackedKey::TOTAL_LIMIT {
            true => Self::merge_all::<PackedKey>(weights, ties),
            false => Self::merge_all::<(u128, usize)>(weights, ties),
        })
    }

    fn merge_all<K: Key>(leaves: &[W], ties: Ties) -> Self {
        let key = |node, weight: W| K::new(weight.into(), ties.rank(node));
        let mut weights = Vec::with_capacity(2 * leaves.len() - 1);
        weights.extend_from_slice(leaves);
        let mut merges = Vec::with_capacity(leaves.len() - 1);

        let keys = leaves.iter().enumerate().map(|(leaf, &weight)| key(leaf, weight));
        let mut queue = MinHeap::from(Vec::from_iter(keys));
        while let (Some(lightest), Some(second)) = (queue.pop(), queue.peek()) {
            let [left, right] = [ties.rank(lightest.rank()), ties.rank(second.rank())];
            let sum = weights[left] + weights[right];
            queue.replace_top(key(weights.len(), sum));
            weights.push(sum);
            merges.push([left, right]);
        }
        Self { weights, merges }
    }

    /// The weight of every node, by number. The last is the root's.
    pub fn weights(&self) -> &[W] {
        &self.weights
    }

    /// The left and right child of each merged node, oldest first.
    /// The left child is the one that was taken from the queue first.
    pub fn merges(&self) -> &[[usize; 2]] {
        &self.merges
    }

    /// Each leaf's depth. A lone leaf gets length 1, since a code word cannot be empty.
    pub fn code_lengths(&self) -> Vec<u8> {
        // Weights grow at least as fast as Fibonacci numbers on the way up from a leaf,
        // so a 128-bit total keeps every depth below 186.
        self.descend(u8::from(self.merges.is_empty()), |depth, _| depth + 1)
    }

    /// Each leaf's path from the root: 0 to the left, 1 to the right. A lone leaf gets `0`.
    pub fn code_words(&self) -> Vec<Bits> {
        self.descend(Bits::repeat(false, usize::from(self.merges.is_empty())), |path, turn| {
            let mut longer = path.clone();
            longer.push(turn);
            longer
        })
    }

    /// Hands a value down from the root to every leaf. Going backwards through the merges visits
    /// parents before their children, with no recursion.
    fn descend<T: Clone + Default>(&self, at_root: T, step: impl Fn(&T, bool) -> T) -> Vec<T> {
        let leaves = self.merges.len() + 1;
        let mut values = vec![T::default(); self.weights.len()];
        values[self.weights.len() - 1] = at_root;
        for (merge, &[left, right]) in self.merges.iter().enumerate().rev() {
            let parent = std::mem::take(&mut values[leaves + merge]);
            values[left] = step(&parent, false);
            values[right] = step(&parent, true);
        }
        values.truncate(leaves);
        values
    }
}

/// A node in the queue, ordered by weight and then by rank.
trait Key: Copy + Ord {
    fn new(weight: u128, rank: usize) -> Self;
    fn rank(self) -> usize;
}

impl Key for (u128, usize) {
    fn new(weight: u128, rank: usize) -> Self {
        (weight, rank)
    }

    fn rank(self) -> usize {
        self.1
    }
}

/// A small weight and a rank in one word, which one instruction compares.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackedKey(u64);

impl PackedKey {
    /// Below this total weight, node numbers fit in 31 bits.
    const TOTAL_LIMIT: u128 = 1 << 30;
}

impl Key for PackedKey {
    fn new(weight: u128, rank: usize) -> Self {
        Self((weight as u64) << 32 | u64::from(rank as u32))
    }

    fn rank(self) -> usize {
        // Sign extension restores the high bits of an inverted number.
        self.0 as i32 as usize
    }
}
