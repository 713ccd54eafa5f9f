//! Coding chunks apart, and joining them into one DEFLATE stream. Each ends on a whole byte.

use super::block::{Contents, Place, room_for, write_blocks};
use super::counts::Counts;
use super::levels::{Method, Strategy};
use super::parse::{MAX_CHUNK, Parser};
use super::token::Token;
use crate::error::Error;
use crate::kernels::Kernel;
use crate::pipeline::{Buffer, ensure_available};

/// Without matches, blocks are multiples of so many bytes.
const LITERAL_STRETCH: usize = 16 << 10;
/// A chunk whose tokens stand for this many bytes each, on average, is not coded at once: a block
/// header would be a large part of its size. Its tokens are *deferred* to the [`Joiner`].
const DEFERRED_TOKEN_LEN: usize = 128;
/// Deferred tokens are written once there are this many.
const FULL_BACKLOG: usize = 64 << 10;

/// What comes after a chunk.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::gzip) enum Ending {
    /// Another, with which it may share a block.
    #[default]
    Open,
    /// Another, but the output so far must be complete.
    Flushed,
    /// The member's trailer.
    Final,
}

impl Ending {
    /// That of the chunk's last block.
    fn place(self) -> Place {
        if self == Self::Final { Place::Final } else { Place::Inner }
    }
}

/// A chunk on its way to the joiner.
#[derive(Default)]
pub(in crate::gzip) struct Coded {
    blocks: Buffer,
    deferred: Vec<Token>,
    pub ending: Ending,
}

impl Coded {
    /// The bytes that it allocates, at most.
    pub const MEMORY: usize =
        room_for(MAX_CHUNK) + 2 * MAX_CHUNK / DEFERRED_TOKEN_LEN * size_of::<Token>();

    /// Its DEFLATE data. There is none if its tokens are deferred.
    pub fn bytes(&self) -> &[u8] {
        self.blocks.bytes()
    }
}

pub(in crate::gzip) struct ChunkEncoder {
    method: Method,
    kernel: Kernel,
    /// Made when it is first needed.
    parser: Option<Parser>,
    stretches: Vec<Counts>,
}

impl ChunkEncoder {
    pub fn new(method: Method, kernel: Kernel) -> Self {
        Self { method, kernel, parser: None, stretches: Vec::new() }
    }

    /// The bytes that one allocates, at most.
    pub fn memory(method: Method) -> usize {
        let stretches = 128 * size_of::<Counts>();
        if method == Method::HuffmanOnly { stretches } else { stretches + Parser::MEMORY }
    }

    /// Codes `bytes`, which follow `history`.
    pub fn encode(
        &mut self,
        history: &[u8],
        bytes: &[u8],
        ending: Ending,
        coded: &mut Coded,
    ) -> Result<(), Error> {
        let Self { method, kernel, ref mut parser, ref mut stretches } = *self;
        coded.ending = ending;
        coded.blocks.truncate(0);
        coded.deferred.clear();
        stretches.clear();
        let contents = match method {
            _ if bytes.is_empty() => return Ok(()),
            Method::HuffmanOnly => {
                stretches.extend(bytes.chunks(LITERAL_STRETCH).map(Counts::of_literals));
                Contents::Literals(bytes)
            }
            Method::Level(level) => {
                if parser.is_none() {
                    ensure_available(Parser::MEMORY as u64)?;
                }
                let parser = parser.get_or_insert_with(|| Parser::new(Strategy::of(level), kernel));
                let tokens = parser.parse(history, bytes, stretches);
                if tokens.len() * DEFERRED_TOKEN_LEN <= bytes.len() {
                    coded.deferred.extend_from_slice(tokens);
                    return Ok(());
                }
                Contents::Parsed(bytes, tokens)
            }
        };
        let room = coded.blocks.reset(room_for(bytes.len()))?;
        let len = write_blocks(kernel, contents, stretches, ending.place(), room);
        coded.blocks.truncate(len);
        Ok(())
    }
}

/// Takes coded chunks in order. Deferred tokens, such as those of a long run, wait here so that
/// several chunks share one block.
#[derive(Default)]
pub(in crate::gzip) struct Joiner {
    backlog: Vec<Token>,
    stretches: Vec<Counts>,
    blocks: Buffer,
}

impl Joiner {
    /// The bytes that it allocates, at most.
    pub const MEMORY: usize = 16 * FULL_BACKLOG;

    /// Takes the next chunk, and returns the DEFLATE data that is due before the chunk's own.
    pub fn push(&mut self, coded: &Coded, kernel: Kernel) -> Result<&[u8], Error> {
        if !coded.deferred.is_empty() {
            self.backlog.extend_from_slice(&coded.deferred);
            self.stretches.push(Counts::of_tokens(&coded.deferred));
        }
        let is_deferred = coded.bytes().is_empty();
        match coded.ending {
            Ending::Final if is_deferred => self.drain(Place::Final, kernel),
            Ending::Open if is_deferred && self.backlog.len() < FULL_BACKLOG => Ok(&[]),
            _ if self.backlog.is_empty() => Ok(&[]),
            _ => self.drain(Place::Inner, kernel),
        }
    }

    fn drain(&mut self, last: Place, kernel: Kernel) -> Result<&[u8], Error> {
        // No block is larger than in the fixed codes, where a token takes under four bytes.
        let room = self.blocks.reset(room_for(4 * (self.backlog.len() + self.stretches.len())))?;
        let len =
            write_blocks(kernel, Contents::Tokens(&self.backlog), &mut self.stretches, last, room);
        self.backlog.clear();
        self.stretches.clear();
        Ok(&self.blocks.bytes()[..len])
    }
}
