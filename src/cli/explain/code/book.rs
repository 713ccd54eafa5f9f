//! The code that the arguments ask for.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::count::{Frequencies, Symbol};
use crate::cli::common::streams;
use crate::cli::common::units::counted;
use crate::cli::explain::args::{CodeArgs, Unit};
use crate::cli::explain::display::label;
use crate::cli::explain::draw::digits;
use crate::cli::explain::syntax::list;
use crate::cli::explain::syntax::number::Scale;
use crate::cli::sys::{self, Folder, Links};
use crate::huffman::{self, Bits, Code, Tree};

/// Symbols and their code words, in the order they are shown. There is at least one.
pub struct Codebook {
    pub unit: Unit,
    pub symbols: Vec<Symbol>,
    pub words: Vec<Bits>,
    /// `None` for a `--table`.
    pub weights: Option<Weights>,
    /// What a reader might not expect.
    pub notes: Vec<String>,
}

/// The symbols' weights, as the leaves of their Huffman tree.
pub struct Weights {
    pub tree: Tree<u128>,
    pub scale: Scale,
}

impl Weights {
    /// The weight of a symbol, or of any other node.
    pub fn of(&self, node: usize) -> u128 {
        self.tree.weights()[node]
    }

    pub fn total(&self) -> u128 {
        self.of(self.tree.weights().len() - 1)
    }

    pub fn share(&self, symbol: usize) -> f64 {
        self.of(symbol) as f64 / self.total() as f64
    }
}

impl Codebook {
    pub fn new(args: &CodeArgs) -> Result<Self> {
        let mut book = match (&args.table, &args.weights) {
            (Some(table), _) => Self::from_table(table, args).context("--table")?,
            (_, Some(weights)) => Self::from_weights(weights, args).context("--weights")?,
            _ => Self::from_input(args)?,
        };
        if let Some(max_length) = args.max_length {
            // No Huffman tree is deeper than a `u8` can count.
            book.limit(max_length.try_into().unwrap_or(u8::MAX)).context("--max-length")?;
        }
        if args.canonical {
            book.assign_canonical(&Vec::from_iter(book.words.iter().map(|word| word.len() as u8)))?;
        }
        Ok(book)
    }

    /// The code, ready to encode and decode.
    pub fn code(&self) -> Result<Code<&[u8]>> {
        let entries = self.symbols.iter().map(Vec::as_slice).zip(self.words.iter().cloned());
        let entry = |it: usize| format!("{}={}", label(&self.symbols[it]), digits(&self.words[it]));
        Code::new(entries).map_err(|error| match error {
            huffman::Error::NotPrefixFree { prefix, word } => {
                let same = self.words[prefix] == self.words[word];
                let clash = if same { "is the same code word as" } else { "is a prefix of" };
                anyhow!("the code is not prefix-free: {} {clash} {}", entry(prefix), entry(word))
            }
            other => other.into(),
        })
    }

    fn from_table(table: &str, args: &CodeArgs) -> Result<Self> {
        let entries = list::table(table)?.into_iter();
        let (symbols, words): (Vec<_>, _) =
            entries.map(|(symbol, word)| (symbol, Bits::from_iter(word))).unzip();
        let unit = args.symbols.unwrap_or_else(|| unit_of(&symbols));
        let book = Self { unit, symbols, words, weights: None, notes: Vec::new() };
        book.code()?;
        Ok(book)
    }

    fn from_weights(weights: &str, args: &CodeArgs) -> Result<Self> {
        let (entries, scale) = list::weights(weights)?;
        let total: u128 = entries.iter().map(|(_, weight)| weight).sum();
        let are_shares = entries.iter().all(|&(_, weight)| weight < scale.one());
        let note = (are_shares && total != scale.one()).then(|| {
            let (total, one) = (scale.show(total), scale.show(scale.one()));
            format!("The weights add up to {total}, not {one}; shares are parts of that sum.")
        });
        Self::build(entries, scale, args.symbols, Vec::from_iter(note), args)
    }

    fn from_input(args: &CodeArgs) -> Result<Self> {
        let unit =
            args.symbols.unwrap_or(if args.text.is_some() { Unit::Chars } else { Unit::Bytes });
        let frequencies = match (&args.text, &args.file) {
            (Some(text), _) => {
                Frequencies::of_argument(text.as_encoded_bytes(), unit).context("--text")
            }
            (_, Some(path)) if path.as_os_str() != "-" => open(path)
                .and_then(|file| Frequencies::of_stream(file, unit))
                .with_context(|| path.display().to_string()),
            _ => Frequencies::of_stream(streams::stdin().context("standard input")?, unit)
                .context("standard input"),
        }?;
        Self::build(frequencies.counts, Scale::COUNTS, Some(unit), frequencies.notes, args)
    }

    fn build(
        entries: Vec<(Symbol, u128)>,
        scale: Scale,
        unit: Option<Unit>,
        mut notes: Vec<String>,
        args: &CodeArgs,
    ) -> Result<Self> {
        let (symbols, weights): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        let tree = Tree::new(&weights, args.ties.into())?;
        if symbols.len() == 1 {
            notes.push(
                "A lone symbol carries no information, but its code word needs a bit.".into(),
            );
        }
        let unit = unit.unwrap_or_else(|| unit_of(&symbols));
        Ok(Self {
            unit,
            symbols,
            words: tree.code_words(),
            weights: Some(Weights { tree, scale }),
            notes,
        })
    }

    /// Keeps the tree's own code if it is within the limit.
    fn limit(&mut self, max_length: u8) -> Result<()> {
        let depth = self.words.iter().map(Bits::len).max().unwrap_or(0);
        if let Some(weights) = self.weights.as_ref().filter(|_| depth > max_length.into()) {
            let leaves = &weights.tree.weights()[..self.symbols.len()];
            self.assign_canonical(&huffman::code_lengths(leaves, max_length)?)?;
            self.notes.push(format!(
                "Merging gives code words of up to {depth} bits. \
                 This is the best code within {}, in canonical form.",
                counted(max_length, "bit")
            ));
        }
        Ok(())
    }

    /// Among equal lengths, canonical code words follow the alphabet.
    fn assign_canonical(&mut self, lengths: &[u8]) -> Result<()> {
        let mut alphabet = Vec::from_iter(0..self.symbols.len());
        alphabet.sort_unstable_by_key(|&symbol| &self.symbols[symbol]);
        let lengths = Vec::from_iter(alphabet.iter().map(|&symbol| lengths[symbol]));
        for (symbol, word) in alphabet.into_iter().zip(huffman::canonical_words(&lengths)?) {
            self.words[symbol] = word;
        }
        Ok(())
    }
}

/// How to split a message into symbols that the user named.
fn unit_of(symbols: &[Symbol]) -> Unit {
    let is_char = |symbol: &Symbol| str::from_utf8(symbol).is_ok_and(|it| it.chars().count() == 1);
    if symbols.iter().all(is_char) {
        Unit::Chars
    } else if symbols.iter().all(|symbol| symbol.len() == 1) {
        Unit::Bytes
    } else {
        Unit::Words
    }
}

fn open(word: &Path) -> Result<File> {
    match &sys::expand_wildcards(word)[..] {
        [path] => Ok(Folder::CURRENT.open_file(path, Links::Follow)?),
        several => bail!("matches {} files; give one", several.len()),
    }
}
