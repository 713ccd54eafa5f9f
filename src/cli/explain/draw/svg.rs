//! The tree as a self-contained SVG image. Its font is monospaced, so text can be measured.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Kind, Node};

const MARGIN: f64 = 20.0;
const LEVEL_HEIGHT: f64 = 84.0;
const FORK_HEIGHT: f64 = 36.0;
const LEAF_HEIGHT: f64 = 52.0;
const LINE_HEIGHT: f64 = 16.0;

const INK: &str = "#1f2937";
const EDGE: &str = "#64748b";
const BIT: &str = "#1d4ed8";
const FORK_PAINT: &str = r##"fill="#e0ecff" stroke="#3b6fb6""##;
const LEAF_PAINT: &str = r##"fill="#fff3d1" stroke="#b7791f""##;

#[derive(Clone, Copy)]
struct Font {
    size: f64,
    weight: &'static str,
    colour: &'static str,
}

const SYMBOL: Font = Font { size: 20.0, weight: "bold", colour: INK };
const PLAIN: Font = Font { size: 14.0, weight: "normal", colour: INK };
const BITS: Font = Font { size: 14.0, weight: "bold", colour: BIT };

impl Font {
    /// Monospaced fonts are about 0.6 em wide; the rest allows for glyphs from other fonts.
    fn width(self, text: &str) -> f64 {
        (text.width() as f64 * self.size * if text.is_ascii() { 0.62 } else { 0.75 }).ceil()
    }

    /// Writes `text` centred on a point.
    fn write(self, out: &mut dyn Write, (x, y): (f64, f64), text: &str) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let Self { size, weight, colour } = self;
        let y = y + (0.35 * size).round();
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        writeln!(
            out,
            r#"<text x="{x}" y="{y}" font-size="{size}" font-weight="{weight}" fill="{colour}">{text}</text>"#
        )
    }
}

pub fn write_svg(out: &mut dyn Write, root: &Node, caption: &str) -> io::Result<()> {
    let layout = Layout::new(root, claimed_width);
    let (left, right) = (layout.contour.iter())
        .fold((0.0_f64, 0.0_f64), |(left, right), level| (left.min(level.0), right.max(level.1)));
    let width = (right - left).ceil().max(PLAIN.width(caption)) + 2.0 * MARGIN;
    let top = MARGIN + FORK_HEIGHT / 2.0;
    let caption_y = top + (layout.contour.len() - 1) as f64 * LEVEL_HEIGHT + LINE_HEIGHT;
    let height = caption_y + MARGIN;

    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" text-anchor="middle" stroke-width="1.5">"#
    )?;
    writeln!(out, "<title>The tree of a prefix code</title>")?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    write_subtree(out, &layout, (((width - left - right) / 2.0).round(), top))?;
    PLAIN.write(out, (width / 2.0, caption_y), caption)?;
    writeln!(out, "</svg>")
}

/// Edges come first, so that the nodes cover their ends.
fn write_subtree(out: &mut dyn Write, layout: &Layout, (x, y): (f64, f64)) -> io::Result<()> {
    for (bit, child) in &layout.children {
        let (x2, y2) = (x + [-layout.spread, layout.spread][*bit], y + LEVEL_HEIGHT);
        let end = if child.children.is_empty() { y2 - LEAF_HEIGHT / 2.0 } else { y2 };
        writeln!(out, r#"<line x1="{x}" y1="{y}" x2="{x2}" y2="{end}" stroke="{EDGE}"/>"#)?;

        // Every bit of a level is at one height: midway between the fork and the top of a leaf.
        let drop = (FORK_HEIGHT / 2.0 + LEVEL_HEIGHT - LEAF_HEIGHT / 2.0) / 2.0;
        let (cx, cy) = ((x + (x2 - x) * drop / (end - y)).round(), y + drop);
        writeln!(out, r#"<circle cx="{cx}" cy="{cy}" r="9" fill="white"/>"#)?;
        BITS.write(out, (cx, cy), &bit.to_string())?;
        write_subtree(out, child, (x2, y2))?;
    }
    write_node(out, layout.node, (x, y))
}

fn write_node(out: &mut dyn Write, node: &Node, (x, y): (f64, f64)) -> io::Result<()> {
    let (height, radius, paint) = match node.kind {
        Kind::Leaf { .. } => (LEAF_HEIGHT, 6.0, LEAF_PAINT),
        Kind::Fork(_) => (FORK_HEIGHT, FORK_HEIGHT / 2.0, FORK_PAINT),
    };
    let width = box_width(node);
    let (left, top) = (x - width / 2.0, y - height / 2.0);
    writeln!(
        out,
        r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="{radius}" {paint}/>"#
    )?;

    let Kind::Leaf { label, word } = &node.kind else {
        return PLAIN.write(out, (x, y), &node.weight);
    };
    SYMBOL.write(out, (x, if node.weight.is_empty() { y } else { y - 11.0 }), label)?;
    PLAIN.write(out, (x, y + 15.0), &node.weight)?;
    for (line, row) in word_lines(word).zip(0..) {
        BITS.write(out, (x, y + LEAF_HEIGHT / 2.0 + LINE_HEIGHT * (f64::from(row) + 0.75)), line)?;
    }
    Ok(())
}

fn box_width(node: &Node) -> f64 {
    let weight = PLAIN.width(&node.weight) + 16.0;
    match &node.kind {
        Kind::Leaf { label, .. } => weight.max(SYMBOL.width(label) + 16.0).max(LEAF_HEIGHT),
        Kind::Fork(_) => weight.max(FORK_HEIGHT),
    }
}

/// The width of a node's box, or of the code word below it.
fn claimed_width(node: &Node) -> f64 {
    match &node.kind {
        Kind::Leaf { word, .. } => {
            word_lines(word).map(|line| BITS.width(line)).fold(box_width(node), f64::max)
        }
        Kind::Fork(_) => box_width(node).max(LEAF_HEIGHT),
    }
}

/// A long code word is broken into at most three lines, which end above the next level's centre.
fn word_lines(word: &str) -> impl Iterator<Item = &str> {
    let size = word.len().div_ceil(word.len().div_ceil(8).min(3));
    (0..word.len()).step_by(size).map(move |start| &word[start..word.len().min(start + size)])
}

/// The least space between neighbours.
const GAP: f64 = 12.0;
/// The room kept for a branch that the code lacks, so that its sibling still leans to one side.
const MISSING_WIDTH: f64 = 48.0;

/// A subtree, measured from the centre of its root. Sibling subtrees slide together until their
/// contours meet, and each parent sits midway above its children (after Reingold and Tilford).
struct Layout<'a> {
    node: &'a Node,
    /// How far to the left the 0 child is, and how far to the right the 1 child.
    spread: f64,
    children: Vec<(usize, Layout<'a>)>,
    /// The left and right edge of each level, from the root's down.
    contour: Vec<(f64, f64)>,
}

impl<'a> Layout<'a> {
    fn new(node: &'a Node, width_of: fn(&Node) -> f64) -> Self {
        let own = centred(width_of(node));
        if let Kind::Leaf { .. } = node.kind {
            // The code word hangs below a leaf. Claiming the next level too keeps edges off it.
            return Self { node, spread: 0.0, children: Vec::new(), contour: vec![own; 2] };
        }

        let lay_out = |(bit, child)| (bit, Self::new(child, width_of));
        let children = Vec::from_iter(node.children().into_iter().map(lay_out));
        let missing = [centred(MISSING_WIDTH)];
        let [left, right] = [0, 1].map(|side| {
            let child = children.iter().find(|(bit, _)| *bit == side);
            child.map_or(&missing[..], |(_, child)| &child.contour)
        });
        let overlap = left.iter().zip(right).map(|(left, right)| left.1 - right.0);
        let spread = ((overlap.fold(0.0, f64::max) + GAP) / 2.0).ceil();

        let below = (0..left.len().max(right.len())).filter_map(|level| {
            let left = left.get(level).map(|(start, end)| (start - spread, end - spread));
            let right = right.get(level).map(|(start, end)| (start + spread, end + spread));
            Some((left.or(right)?.0, right.or(left)?.1))
        });
        let contour = [own].into_iter().chain(below).collect();
        Self { node, spread, children, contour }
    }
}

fn centred(width: f64) -> (f64, f64) {
    (-width / 2.0, width / 2.0)
}
