//! Encoding and decoding, one bit at a time.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Bits, Error};

/// A prefix code: a code word for each symbol, none of them the start of another.
#[derive(Clone, Debug)]
pub struct Code<S> {
    entries: Vec<(S, Bits)>,
    entry_of: HashMap<S, usize>,
    /// The code's tree: where a 0 and a 1 lead from each inner node. The root is first.
    forks: Vec<[Branch; 2]>,
}

#[derive(Clone, Copy, Debug)]
enum Branch {
    Unused,
    Fork(usize),
    Leaf { entry: usize },
}

impl<S: Clone + Eq + Hash> Code<S> {
    /// The code with these symbols and code words. It need not be complete.
    ///
    /// # Errors
    /// If a symbol is repeated, or a code word is empty or a prefix of another.
    pub fn new(entries: impl IntoIterator<Item = (S, Bits)>) -> Result<Self, Error> {
        let entries = Vec::from_iter(entries);
        let entry_of = HashMap::with_capacity(entries.len());
        let mut code = Self { entries, entry_of, forks: vec![[Branch::Unused; 2]] };
        for index in 0..code.entries.len() {
            if code.entry_of.insert(code.entries[index].0.clone(), index).is_some() {
                return Err(Error::RepeatedSymbol { index });
            }
            code.add_leaf(index)?;
        }
        Ok(code)
    }

    /// Follows an entry's code word from the root, making the forks that are missing.
    fn add_leaf(&mut self, index: usize) -> Result<(), Error> {
        let word = &self.entries[index].1;
        let (last, path) = word.split_last().ok_or(Error::EmptyWord { index })?;
        let mut fork = 0;
        for turn in path.iter().by_vals().map(usize::from) {
            fork = match self.forks[fork][turn] {
                Branch::Fork(next) => next,
                Branch::Leaf { entry } => {
                    return Err(Error::NotPrefixFree { prefix: entry, word: index });
                }
                Branch::Unused => {
                    self.forks[fork][turn] = Branch::Fork(self.forks.len());
                    self.forks.push([Branch::Unused; 2]);
                    self.forks.len() - 1
                }
            };
        }
        let end = &mut self.forks[fork][usize::from(*last)];
        if let Branch::Unused = end {
            *end = Branch::Leaf { entry: index };
            return Ok(());
        }
        let earlier = self.entries.iter().take_while(|(_, other)| !other.starts_with(word)).count();
        Err(Error::NotPrefixFree { prefix: index, word: earlier })
    }

    /// The code word of `symbol`.
    pub fn word(&self, symbol: &S) -> Option<&Bits> {
        self.entry_of.get(symbol).map(|&entry| &self.entries[entry].1)
    }

    /// Joins the code words of a message's symbols.
    ///
    /// # Errors
    /// If a symbol has no code word.
    pub fn encode(&self, message: impl IntoIterator<Item = S>) -> Result<Bits, Error> {
        let mut bits = Bits::new();
        for (position, symbol) in message.into_iter().enumerate() {
            bits.extend_from_bitslice(self.word(&symbol).ok_or(Error::UnknownSymbol { position })?);
        }
        Ok(bits)
    }

    /// Walks the tree bit by bit. Each leaf gives a symbol, and the walk starts again at the root.
    ///
    /// # Errors
    /// If the bits leave the tree or stop inside a code word.
    pub fn decode(&self, bits: &Bits) -> Result<Vec<S>, Error> {
        let mut message = Vec::new();
        let (mut fork, mut start) = (0, 0);
        for (turn, end) in bits.iter().by_vals().zip(1..) {
            match self.forks[fork][usize::from(turn)] {
                Branch::Fork(next) => fork = next,
                Branch::Leaf { entry } => {
                    message.push(self.entries[entry].0.clone());
                    (fork, start) = (0, end);
                }
                Branch::Unused => return Err(Error::UnknownWord { start, end }),
            }
        }
        if start < bits.len() { Err(Error::UnfinishedWord { start }) } else { Ok(message) }
    }
}
