//! The tree that a set of code lengths stands for.

use std::iter::Peekable;

/// The length of each symbol's code word, or 0 if it has none.
pub(super) type CodeLengths = [u8; 256];

/// No code word is longer.
pub(super) const MAX_CODE_LENGTH: u8 = 15;

/// A segment's symbols go through the tree in runs of this many.
pub(super) const RUN_LENGTH: usize = 65_536;

/// A node of a [`Tree`].
pub(super) enum Node {
    /// A fork, with the numbers of its left and right child.
    Inner { children: [usize; 2] },
    /// 2^`width` symbols, which `width` more bits tell apart.
    Leaf { width: usize, symbols: Vec<u8> },
}

/// A code's tree.
pub(super) struct Tree {
    /// In preorder, which is the order of their bit fields in a run.
    pub(super) nodes: Vec<Node>,
}

impl Tree {
    /// The number of the root node.
    pub(super) const ROOT: usize = 0;

    /// The tree of a complete code: one whose sum of 2^−length is exactly 1.
    pub(super) fn new(lengths: &CodeLengths) -> Self {
        let mut leaves = cut_into_leaves(lengths);
        leaves.sort_by_key(|leaf| (leaf.depth, leaf.width));
        let mut tree = Self { nodes: Vec::new() };
        tree.grow(0, &mut leaves.into_iter().peekable());
        tree
    }

    /// Adds the subtree whose top is at `depth`, and gives the number of that node.
    fn grow(&mut self, depth: usize, unused: &mut Peekable<impl Iterator<Item = Leaf>>) -> usize {
        let number = self.nodes.len();
        if let Some(Leaf { width, symbols, .. }) = unused.next_if(|leaf| leaf.depth == depth) {
            self.nodes.push(Node::Leaf { width, symbols });
        } else {
            self.nodes.push(Node::Inner { children: [0; 2] });
            let left = self.grow(depth + 1, unused);
            let right = self.grow(depth + 1, unused);
            self.nodes[number] = Node::Inner { children: [left, right] };
        }
        number
    }
}

/// A leaf that has no place in the tree yet.
struct Leaf {
    depth: usize,
    width: usize,
    symbols: Vec<u8>,
}

/// Cuts the symbols of each length into groups, each the largest power of two that is left.
fn cut_into_leaves(lengths: &CodeLengths) -> Vec<Leaf> {
    let mut leaves = Vec::new();
    for length in 1..=MAX_CODE_LENGTH {
        let mut left = Vec::from_iter((0..=255).filter(|&s| lengths[usize::from(s)] == length));
        while !left.is_empty() {
            let width = left.len().ilog2() as usize;
            let symbols = left.drain(..1 << width).collect();
            leaves.push(Leaf { depth: usize::from(length) - width, width, symbols });
        }
    }
    leaves
}
