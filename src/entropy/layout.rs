//! The tree that a set of code lengths stands for.
//!
//! The symbols of one length are cut into *flat leaves* of 2^k symbols, one for each binary digit
//! of their number. Such a leaf sits k levels above its symbols and picks among them by a k-bit
//! index, which is much cheaper than k nodes. Leaves take their places left to right, by depth
//! and then by size, as the words of a canonical code do.

use super::MAX_CODE_LENGTH;
use super::lengths::CodeLengths;
use crate::kernels::LeafSymbols;

/// A node of the tree. A symbol's *rank* is its position among all symbols, left to right.
#[derive(Clone, Copy)]
pub(super) enum Node {
    /// The left child follows directly. Ranks from `threshold` up are below the right child.
    Inner { threshold: u8, right: u8 },
    /// The 2^`width` symbols from rank `first` up. A leaf of one symbol is always a left child,
    /// since each depth has at most one, and it comes first.
    Leaf { first: u8, width: u8 },
}

/// The tree of one code table.
pub(super) struct Layout {
    /// In preorder. 256 symbols of 15 lengths make at most 61 leaves.
    nodes: [Node; 128],
    node_count: usize,
    /// By rank, with room for a kernel to load a whole [`LeafSymbols`] from any rank.
    symbols: [u8; 256 + size_of::<LeafSymbols>()],
    symbol_count: usize,
}

/// A flat leaf before it has its place.
struct Leaf<'a> {
    depth: usize,
    symbols: &'a [u8],
}

impl Layout {
    pub const ROOT: usize = 0;

    pub fn new(lengths: &CodeLengths) -> Self {
        const LENGTHS: usize = MAX_CODE_LENGTH as usize + 1;
        let mut by_length = [[0; 256]; LENGTHS];
        let mut counts = [0; LENGTHS];
        for (symbol, &length) in lengths.0.iter().enumerate().filter(|&(_, &length)| length != 0) {
            let length = usize::from(length) % LENGTHS;
            by_length[length][counts[length] % 256] = symbol as u8;
            counts[length] += 1;
        }

        let mut leaves = Vec::with_capacity(64);
        for (length, symbols) in by_length.iter().enumerate() {
            let mut rest = &symbols[..counts[length]];
            while let Some(width) = rest.len().checked_ilog2() {
                let symbols;
                (symbols, rest) = rest.split_at(1 << width);
                leaves.push(Leaf { depth: length - width as usize, symbols });
            }
        }
        // Within a depth, leaves already stand in the order of their sizes.
        leaves.sort_by_key(|leaf| leaf.depth);

        let mut layout = Self {
            nodes: [Node::Leaf { first: 0, width: 0 }; 128],
            node_count: 0,
            symbols: [0; _],
            symbol_count: 0,
        };
        layout.grow(0, &mut leaves.as_slice());
        layout
    }

    /// Adds the subtree at `depth`. The code is complete, so the leaves last exactly.
    fn grow(&mut self, depth: usize, leaves: &mut &[Leaf<'_>]) {
        let index = self.node_count;
        self.node_count += 1;
        let leaf = &leaves[0];
        if leaf.depth == depth {
            let (first, width) = (self.symbol_count, leaf.symbols.len().ilog2());
            self.nodes[index] = Node::Leaf { first: first as u8, width: width as u8 };
            self.symbol_count += leaf.symbols.len();
            self.symbols[first..self.symbol_count].copy_from_slice(leaf.symbols);
            *leaves = &leaves[1..];
        } else {
            self.grow(depth + 1, leaves);
            let (threshold, right) = (self.symbol_count as u8, self.node_count as u8);
            self.nodes[index] = Node::Inner { threshold, right };
            self.grow(depth + 1, leaves);
        }
    }

    pub fn node(&self, index: usize) -> Node {
        self.nodes[index]
    }

    /// The symbol of the node at `index`, if it is a leaf of one symbol.
    pub fn lone_symbol(&self, index: usize) -> Option<u8> {
        match self.node(index) {
            Node::Leaf { first, width: 0 } => Some(self.symbols[usize::from(first)]),
            _ => None,
        }
    }

    /// The symbols from rank `first` up.
    pub fn symbols_from(&self, first: u8) -> &LeafSymbols {
        self.symbols[usize::from(first)..].first_chunk().expect("room follows the last rank")
    }

    /// The rank of each symbol.
    pub fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        for (rank, &symbol) in self.symbols[..self.symbol_count].iter().enumerate() {
            ranks[usize::from(symbol)] = rank as u8;
        }
        ranks
    }

    /// The most left turns on the way to any leaf below the node at `index`.
    pub fn left_turns(&self, index: usize) -> usize {
        match self.node(index) {
            Node::Leaf { .. } => 0,
            Node::Inner { right, .. } => {
                self.left_turns(right.into()).max(1 + self.left_turns(index + 1))
            }
        }
    }
}
