//! Huffman-coding one block.

use bitvec::prelude::{BitVec, Lsb0};

use crate::huffman;
use crate::reference::tree::{CodeLengths, MAX_CODE_LENGTH, Node, RUN_LENGTH, Tree};

/// How many bytes share a code.
const SEGMENT_LENGTH: usize = 256 << 10;

/// The payload of a block of up to 1 MiB: one part, with no transform.
pub(super) fn encode(block: &[u8]) -> Vec<u8> {
    let mut payload = vec![1];
    payload.extend(varint(block.len()));
    for bytes in block.chunks(SEGMENT_LENGTH) {
        let (mode, body) = shortest_segment(bytes);
        payload.extend(varint(bytes.len() * 4 + mode));
        payload.extend(body);
    }
    payload
}

/// The mode that takes the fewest bytes, and what follows it.
fn shortest_segment(bytes: &[u8]) -> (usize, Vec<u8>) {
    let counts = huffman::byte_counts(bytes);
    let present = Vec::from_iter((0..256).filter(|&symbol| counts[symbol] > 0));
    if present.len() == 1 {
        return (1, vec![bytes[0]]);
    }

    let weights = Vec::from_iter(present.iter().map(|&symbol| counts[symbol]));
    let depths = huffman::code_lengths(&weights, MAX_CODE_LENGTH)
        .expect("the counts are positive and small, and 15 bits are enough for 256 symbols");
    let mut lengths = [0; 256];
    for (symbol, depth) in present.into_iter().zip(depths) {
        lengths[symbol] = depth;
    }

    let tree = Tree::new(&lengths);
    let mut coded = code_table(&lengths);
    for run in bytes.chunks(RUN_LENGTH) {
        coded.extend(encode_run(&tree, run));
    }
    if coded.len() < bytes.len() { (2, coded) } else { (0, bytes.to_vec()) }
}

/// The lengths up to the last symbol that has one, with skips over those that have none.
fn code_table(lengths: &CodeLengths) -> Vec<u8> {
    let mut table = BitField::default();
    let mut absent = 0;
    for &length in lengths {
        if length == 0 {
            absent += 1;
            continue;
        }
        while absent > 0 {
            let skip = absent.min(16);
            table.push(0, 4);
            table.push(skip - 1, 4);
            absent -= skip;
        }
        table.push(length.into(), 4);
    }
    table.into_bytes()
}

/// Takes each symbol from the root to its leaf, and leaves its bits at the nodes on the way.
fn encode_run(tree: &Tree, run: &[u8]) -> Vec<u8> {
    let mut words = vec![Vec::new(); 256];
    find_code_words(tree, Tree::ROOT, &[], &mut words);

    let mut fields = vec![BitField::default(); tree.nodes.len()];
    for &symbol in run {
        for step in &words[usize::from(symbol)] {
            fields[step.node].push(step.value, step.width);
        }
    }
    fields.into_iter().flat_map(BitField::into_bytes).collect()
}

/// The piece of a code word that one node holds: a turn, or an index in a leaf.
#[derive(Clone, Copy)]
struct Step {
    node: usize,
    value: usize,
    width: usize,
}

/// Fills in `words` for the symbols below `node`, to which `path` leads.
fn find_code_words(tree: &Tree, node: usize, path: &[Step], words: &mut [Vec<Step>]) {
    let path_with = |value, width| [path, &[Step { node, value, width }]].concat();
    match &tree.nodes[node] {
        Node::Inner { children } => {
            for (turn, &child) in children.iter().enumerate() {
                find_code_words(tree, child, &path_with(turn, 1), words);
            }
        }
        Node::Leaf { width, symbols } => {
            for (index, &symbol) in symbols.iter().enumerate() {
                words[usize::from(symbol)] = path_with(index, *width);
            }
        }
    }
}

/// Seven bits a byte, lowest first. The top bit says that another byte follows.
fn varint(mut value: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

/// Values packed end to end, each with its lowest bit first.
#[derive(Clone, Default)]
struct BitField(BitVec<u8, Lsb0>);

impl BitField {
    fn push(&mut self, value: usize, width: usize) {
        for place in 0..width {
            self.0.push(value >> place & 1 == 1);
        }
    }

    /// The field, with zeros to fill up its last byte.
    fn into_bytes(mut self) -> Vec<u8> {
        self.0.set_uninitialized(false);
        self.0.into_vec()
    }
}
