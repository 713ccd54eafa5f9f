//! What a run has to say, in no format yet: the code's cost, the merges that made it, and the
//! messages of `--encode` and `--decode`.

use std::ffi::OsStr;

use anyhow::{Context, Result, anyhow, ensure};

use super::book::{Codebook, Weights};
use super::count::utf8;
use crate::cli::common::units::counted;
use crate::cli::explain::args::{CodeArgs, Unit};
use crate::cli::explain::display::{MAX_SHOWN, label};
use crate::cli::explain::draw::{Node, digits};
use crate::cli::explain::syntax::list;
use crate::huffman::{Bits, Error, Tree};

/// All that was asked for. It is complete before any of it is written.
pub struct Report {
    pub book: Codebook,
    pub cost: Option<Cost>,
    pub steps: Option<Vec<Step>>,
    /// The code words of the message to encode.
    pub encoded: Option<Vec<Bits>>,
    pub decoded: Option<Vec<u8>>,
}

impl Report {
    pub fn new(args: &CodeArgs) -> Result<Self> {
        let book = Codebook::new(args)?;
        let cost = book.weights.as_ref().map(|weights| Cost::new(weights, &book.words));
        let steps = book.weights.as_ref().filter(|_| args.steps);
        let steps = steps.map(|weights| steps_of(&weights.tree)).transpose()?;
        let encoded = args.encode.as_ref().map(|text| encode(&book, text));
        let decoded = args.decode.as_ref().map(|bits| decode(&book, bits));
        Ok(Self {
            encoded: encoded.transpose().context("--encode")?,
            decoded: decoded.transpose().context("--decode")?,
            book,
            cost,
            steps,
        })
    }

    /// The tree of the final code, which `--canonical` or `--max-length` may have reshaped.
    pub fn tree(&self) -> Result<Node> {
        let Codebook { symbols, words, weights, .. } = &self.book;
        ensure!(
            symbols.len() <= MAX_SHOWN,
            "a tree of {} symbols is too large to draw (the limit is {MAX_SHOWN}); \
             --format json lists every code word",
            symbols.len()
        );
        let weigh = |leaves: &[usize]| match weights {
            Some(weights) => weights.scale.show(leaves.iter().map(|&it| weights.of(it)).sum()),
            None => String::new(),
        };
        Ok(Node::of_code(words, &|leaf| label(&symbols[leaf]), &weigh))
    }

    pub fn caption(&self) -> String {
        let symbols = counted(self.book.symbols.len(), "symbol");
        match &self.cost {
            Some(Cost { mean_length, entropy, .. }) => {
                format!("{symbols}, mean length {mean_length:.2} bits, entropy {entropy:.2} bits")
            }
            None => format!("{symbols}, Kraft sum {}", kraft_sum(&self.book.words)),
        }
    }
}

/// A code's figures. Totals are on the scale of the weights; the rest are per symbol.
pub struct Cost {
    pub total_bits: u128,
    /// The total of the shortest code whose words all have one length, and that length.
    pub fixed_bits: u128,
    pub fixed_length: u32,
    pub mean_length: f64,
    pub entropy: f64,
    pub variance: f64,
}

impl Cost {
    pub fn new(weights: &Weights, words: &[Bits]) -> Self {
        let lengths = || words.iter().map(Bits::len).enumerate();
        let total_bits =
            lengths().map(|(symbol, length)| weights.of(symbol) * length as u128).sum();
        let fixed_length = words.len().next_power_of_two().ilog2().max(1);
        let mean_length = total_bits as f64 / weights.total() as f64;

        let (mut entropy, mut variance) = (0.0, 0.0);
        for (symbol, length) in lengths() {
            let share = weights.share(symbol);
            entropy -= share * share.log2();
            variance += share * (length as f64 - mean_length).powi(2);
        }
        let fixed_bits = weights.total() * u128::from(fixed_length);
        Self { total_bits, fixed_bits, fixed_length, mean_length, entropy, variance }
    }

    pub fn efficiency(&self) -> f64 {
        self.entropy / self.mean_length
    }
}

/// The sum of 2^−length: 1 for a complete code, less if some bit strings are unused.
pub fn kraft_sum(words: &[Bits]) -> f64 {
    let mut words_of_length = [0_u64; 256];
    words.iter().for_each(|word| words_of_length[word.len()] += 1);
    // From the longest words up, a complete code adds whole numbers, so nothing is rounded.
    words_of_length.iter().rev().fold(0.0, |deeper, &count| deeper / 2.0 + count as f64)
}

/// One merge, in the tree's node numbers.
pub struct Step {
    pub children: [usize; 2],
    pub parent: usize,
    /// The queue after the merge.
    pub queue: Vec<usize>,
}

/// Every merge of `tree`, in order.
fn steps_of(tree: &Tree<u128>) -> Result<Vec<Step>> {
    let leaves = tree.merges().len() + 1;
    ensure!(
        leaves <= MAX_SHOWN,
        "--steps: {leaves} symbols are too many to follow (the limit is {MAX_SHOWN})"
    );
    let step = |(merge, &children)| Step {
        children,
        parent: leaves + merge,
        queue: queue_after(tree, merge + 1),
    };
    Ok(tree.merges().iter().enumerate().map(step).collect())
}

/// The nodes that are made but not yet taken after some merges, in the order they will be taken.
pub fn queue_after(tree: &Tree<u128>, merges: usize) -> Vec<usize> {
    let made = tree.merges().len() + 1 + merges;
    let root = tree.weights().len() - 1;
    let taken_later = tree.merges()[merges..].as_flattened().iter().copied().chain([root]);
    taken_later.filter(|&node| node < made).collect()
}

/// The code word of each symbol in `message`. Positions in errors count from 1.
fn encode(book: &Codebook, message: &OsStr) -> Result<Vec<Bits>> {
    let bytes = message.as_encoded_bytes();
    let (noun, symbols): (_, Vec<&[u8]>) = match book.unit {
        Unit::Bytes => ("byte", bytes.chunks(1).collect()),
        Unit::Chars => ("character", utf8(bytes)?.matches(|_| true).map(str::as_bytes).collect()),
        Unit::Words => ("word", utf8(bytes)?.split_whitespace().map(str::as_bytes).collect()),
    };
    let code = book.code()?;
    let look_up = |(symbol, position): (&[u8], usize)| {
        code.word(&symbol).cloned().with_context(|| {
            format!("the {noun} '{}' at position {position} is not in the code", label(symbol))
        })
    };
    symbols.into_iter().zip(1..).map(look_up).collect()
}

/// The message that `text` spells in zeros and ones. Words get a space between them.
fn decode(book: &Codebook, text: &str) -> Result<Vec<u8>> {
    let bits = Bits::from_iter(list::bits(text)?);
    let part = |start: usize, end| {
        format!("{} at bit position {}", digits(&bits[start..end].to_bitvec()), start + 1)
    };
    let symbols = book.code()?.decode(&bits).map_err(|error| match error {
        Error::UnfinishedWord { start } => {
            anyhow!(
                "the bits stop inside a code word: {} is only its start",
                part(start, bits.len())
            )
        }
        Error::UnknownWord { start, end } => {
            anyhow!("no code word starts with {}", part(start, end))
        }
        other => other.into(),
    })?;
    Ok(if book.unit == Unit::Words { symbols.join(&b' ') } else { symbols.concat() })
}
