//! The match finder's memory, and the steps that the parser takes through a chunk.

use std::ops::Range;

use super::chains::{Chains, MAX_SEGMENT, MIN_HASH_LEN, TripleHeads};
use super::greedy;
use super::optimal::{self, OptimalParser, Prices};
use super::search::{Found, SEGMENT, Search, Spans, find_triples};
use super::text::{START, TextBuffer, zeroed};
use crate::gzip::deflate::levels::Effort;
use crate::gzip::deflate::token::{MIN_LEN, Token, Tokens};
use crate::kernels::{Kernel, specialize};

/// Which matches to look for.
#[derive(Clone, Copy)]
pub(super) struct Hashing {
    /// How many bytes are hashed for the chains, from 4 to 8. A change rebuilds the window's chains.
    pub hash_len: usize,
    /// How far back to look for matches of three bytes, if at all. They take a second table.
    pub max_triple_distance: Option<u32>,
}

pub(super) struct Matcher {
    kernel: Kernel,
    buffer: TextBuffer,
    /// The positions that are being parsed. They start where the tokens so far end.
    segment: Range<usize>,
    chains: Chains,
    /// How many bytes are hashed for the chains, once there are any.
    hash_len: Option<usize>,
    triples: TripleHeads,
    found: Box<Found>,
    spans: Spans,
    optimal: OptimalParser,
}

impl Matcher {
    /// The bytes that it allocates, at most.
    pub const MEMORY: usize = 1600 << 10;

    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            buffer: TextBuffer::new(),
            segment: START..START,
            chains: Chains::new(),
            hash_len: None,
            triples: TripleHeads::new(),
            found: zeroed(),
            spans: Spans::new(),
            optimal: OptimalParser::new(),
        }
    }

    /// Starts on `chunk`, whose matches may reach into `history`.
    pub fn load(&mut self, history: &[u8], chunk: &[u8]) {
        self.buffer.load(history, chunk);
        (self.segment, self.hash_len) = (START..START, None);
        self.triples.restart(self.buffer.text(), MIN_LEN);
    }

    /// What lies beyond the last parse.
    pub fn rest(&self) -> &[u8] {
        let text = self.buffer.text();
        &text.bytes[self.segment.end..text.end]
    }

    /// Parses the next segment greedily, and returns the tokens that this adds.
    pub fn parse_greedily<'a>(
        &mut self,
        hashing: Hashing,
        tokens: &'a mut Tokens,
    ) -> &'a mut [Token] {
        let segment = self.next_segment(MAX_SEGMENT, hashing.hash_len);
        let text = self.buffer.text();
        let mut min_len = MIN_HASH_LEN;
        if let Some(reach) = hashing.max_triple_distance {
            min_len = MIN_LEN;
            specialize!(self.kernel, |vectors| self.chains.add_triples(
                vectors,
                text,
                segment.clone(),
                &mut self.triples,
                reach
            ));
        }
        let (chains, room) = (self.chains.ring(), tokens.room(greedy::room_for(segment.len())));
        let count = specialize!(self.kernel, |vectors| {
            greedy::parse(vectors, text, chains, segment, min_len, room)
        });
        tokens.keep(count)
    }

    /// Finds the matches of the next segment.
    pub fn search(&mut self, effort: Effort, hashing: Hashing) {
        let segment = self.next_segment(SEGMENT, hashing.hash_len);
        let effort = Effort { overlap: effort.overlap + hashing.hash_len - MIN_HASH_LEN, ..effort };
        let (text, chains, found) = (self.buffer.text(), self.chains.ring(), &mut *self.found);
        if let Some(reach) = hashing.max_triple_distance {
            specialize!(
                self.kernel,
                find_triples(text, segment.clone(), &mut self.triples, reach, found)
            );
        }
        specialize!(self.kernel, |vectors| {
            Search { vectors, text, chains, segment: segment.clone(), effort }.run(found);
            self.spans.collect(vectors, found, segment.len());
        });
    }

    /// Replaces the matches that were found last by those of another search of their segment.
    pub fn search_again(&mut self, effort: Effort, hashing: Hashing) {
        self.segment.end = self.segment.start;
        self.search(effort, hashing);
    }

    /// Chooses among the matches that were found last, and returns the tokens that this adds.
    /// It may be called again, at other prices.
    pub fn parse_optimally<'a>(
        &mut self,
        prices: &Prices,
        tokens: &'a mut Tokens,
    ) -> &'a mut [Token] {
        let (text, start) = (self.buffer.text(), self.segment.start);
        let segment = start..text.end.min(start + SEGMENT);
        let room = tokens.room(optimal::room_for(segment.len()));
        specialize!(
            self.kernel,
            self.optimal.plan(&text.bytes[segment.clone()], &self.spans, prices)
        );
        let (count, end) = specialize!(self.kernel, |vectors| self.optimal.follow(
            vectors,
            text,
            self.chains.ring(),
            segment,
            &self.spans,
            room
        ));
        self.segment.end = end;
        tokens.keep(count)
    }

    fn next_segment(&mut self, len: usize, hash_len: usize) -> Range<usize> {
        let text = self.buffer.text();
        self.segment = self.segment.end..text.end.min(self.segment.end + len);
        if self.hash_len.replace(hash_len) != Some(hash_len) {
            self.chains.restart(text, self.segment.start, hash_len);
        }
        specialize!(self.kernel, |vectors| self.chains.extend(vectors, text, self.segment.end));
        self.segment.clone()
    }
}
