//! A code's tree with the text that each node shows, drawn as indented text, DOT or SVG.

mod svg;

use std::io::{self, Write};

use crate::huffman::Bits;
pub use svg::write_svg;

/// A node and all below it. Code words have at most 255 bits, which bounds every recursion here.
pub struct Node {
    /// Empty if the code has no weights.
    weight: String,
    kind: Kind,
}

enum Kind {
    Leaf {
        label: String,
        word: String,
    },
    /// Where 0 and 1 lead. An incomplete code lacks some branches.
    Fork([Option<Box<Node>>; 2]),
}

impl Node {
    /// The tree of a prefix code. The callbacks take indexes into `words`.
    pub fn of_code(
        words: &[Bits],
        label: &dyn Fn(usize) -> String,
        weigh: &dyn Fn(&[usize]) -> String,
    ) -> Self {
        Source { words, label, weigh }.subtree(&Vec::from_iter(0..words.len()), 0)
    }

    /// Each child, with the bit that leads to it.
    fn children(&self) -> Vec<(usize, &Self)> {
        match &self.kind {
            Kind::Leaf { .. } => Vec::new(),
            Kind::Fork(branches) => {
                (0..2).filter_map(|bit| Some((bit, branches[bit].as_deref()?))).collect()
            }
        }
    }
}

struct Source<'a> {
    words: &'a [Bits],
    label: &'a dyn Fn(usize) -> String,
    weigh: &'a dyn Fn(&[usize]) -> String,
}

impl Source<'_> {
    /// The node above `leaves`, whose code words share their first `depth` bits.
    fn subtree(&self, leaves: &[usize], depth: usize) -> Node {
        let kind = match *leaves {
            [leaf] if self.words[leaf].len() == depth => {
                Kind::Leaf { label: (self.label)(leaf), word: digits(&self.words[leaf]) }
            }
            _ => Kind::Fork([false, true].map(|bit| {
                let turns = |&leaf: &usize| self.words[leaf][depth] == bit;
                let side = Vec::from_iter(leaves.iter().copied().filter(turns));
                (!side.is_empty()).then(|| Box::new(self.subtree(&side, depth + 1)))
            })),
        };
        Node { weight: (self.weigh)(leaves), kind }
    }
}

/// Bits as zeros and ones.
pub fn digits(bits: &Bits) -> String {
    bits.iter().by_vals().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// The lines of the tree as indented text, with the 0 branch above the 1 branch.
pub fn outline(root: &Node) -> Vec<String> {
    let mut lines = vec![match &root.kind {
        Kind::Leaf { label, .. } if root.weight.is_empty() => format!(" {label}"),
        Kind::Leaf { label, .. } => format!(" {label} ({})", root.weight),
        Kind::Fork(_) if root.weight.is_empty() => "•".to_owned(),
        Kind::Fork(_) => format!("({})", root.weight),
    }];
    let children = root.children();
    for (index, (bit, child)) in children.iter().enumerate() {
        let (joint, rail) = if index + 1 < children.len() { ('├', '│') } else { ('└', ' ') };
        lines.extend(outline(child).iter().enumerate().map(|(row, line)| match row {
            0 => format!("{joint}─{bit}─{line}"),
            _ => format!("{rail}   {line}"),
        }));
    }
    lines
}

/// Writes the tree in Graphviz's DOT language.
pub fn write_dot(out: &mut dyn Write, root: &Node, caption: &str) -> io::Result<()> {
    writeln!(out, "digraph huffman {{")?;
    writeln!(out, "  graph [ordering=out, fontname=monospace, label=\"{}\"];", escaped(caption))?;
    writeln!(out, "  node [fontname=monospace];")?;
    writeln!(out, "  edge [fontname=monospace, arrowhead=none];")?;
    write_node(out, root, "n")?;
    writeln!(out, "}}")
}

/// A node's name is `n` followed by its path.
fn write_node(out: &mut dyn Write, node: &Node, name: &str) -> io::Result<()> {
    match &node.kind {
        Kind::Leaf { label, word } => {
            let lines = [label, &node.weight, word].into_iter().filter(|line| !line.is_empty());
            let text = Vec::from_iter(lines.map(|line| escaped(line))).join("\\n");
            writeln!(out, "  {name} [shape=box, label=\"{text}\"];")?;
        }
        Kind::Fork(_) if node.weight.is_empty() => writeln!(out, "  {name} [shape=point];")?,
        Kind::Fork(_) => writeln!(out, "  {name} [label=\"{}\"];", escaped(&node.weight))?,
    }
    for (bit, child) in node.children() {
        writeln!(out, "  {name} -> {name}{bit} [label=\"{bit}\"];")?;
        write_node(out, child, &format!("{name}{bit}"))?;
    }
    Ok(())
}

/// Graphviz expands both backslash sequences and HTML entities in a label.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
