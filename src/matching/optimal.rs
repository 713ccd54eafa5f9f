//! The optimal parser: the cheapest path through all literals and matches, a chunk at a time.
//!
//! Positions are the nodes of a graph, and are visited in order. The cheapest way to a position is
//! known when it is reached; its literal and every length of its matches then relax the nodes ahead.

use std::ops::Range;

use super::cost_model::{CostModel, LONGEST_PRICED, Origin, Recent};
use super::finder::{Finder, MOST_CANDIDATES};
use super::parse::{Parse, Parser, Sequence};
use super::search::Match;
use super::table::HashParams;
use crate::kernels::{Haystack, Kernel, MIN_MATCH, specialize};

/// A chunk ends at the first position past this one that no match crosses, or at four times it.
const CHUNK_LEN: usize = 512;
const MAX_CHUNK_LEN: usize = 4 * CHUNK_LEN;

/// The most bytes parsed with one set of prices.
const PRICE_INTERVAL: usize = 1024;

/// The last step of the cheapest path to a position, packed so that the lesser is the cheaper: the
/// path's price is in the top bits, then the step's length and offset. A literal has 1 and 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node(i64);

impl Node {
    const NONE: Self = Self(i64::MAX);

    #[inline(always)]
    fn new(price: u32, step: Match) -> Self {
        Self(i64::from(price) << 32 | (step.len as i64) << 24 | step.offset as i64)
    }

    #[inline(always)]
    fn price(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    fn step(self) -> Match {
        Match { len: usize::from((self.0 >> 24) as u8), offset: self.0 as usize & 0xFF_FFFF }
    }
}

/// What the cheapest path to a position leaves for the next sequence.
#[derive(Clone, Copy)]
struct State {
    recent: Recent,
    literal_len: u32,
}

pub(crate) struct Optimal<T, const TABLES: usize, const WAYS: usize> {
    finder: Finder<TABLES, WAYS>,
    /// Absent until a block's first part.
    model: Option<T>,
    /// The position at which prices are next brought up to date.
    next_update: usize,
    /// By position in the chunk. Between chunks, all are `Node::NONE`.
    nodes: Vec<Node>,
    states: Vec<State>,
    path: Vec<Match>,
    candidates: [u32; MOST_CANDIDATES],
}

impl<T: CostModel, const TABLES: usize, const WAYS: usize> Parser for Optimal<T, TABLES, WAYS> {
    fn start_block(&mut self, len: usize) {
        self.finder.reset(len);
        self.nodes.resize(MAX_CHUNK_LEN + LONGEST_PRICED + 1, Node::NONE);
        (self.model, self.next_update) = (None, 0);
    }

    fn index(&mut self, kernel: Kernel, haystack: Haystack<'_>, range: Range<usize>) {
        self.finder.index(kernel, haystack, range);
    }

    fn parse(&mut self, parse: &mut Parse<'_>, mut at: usize) -> usize {
        let mut model = self
            .model
            .take()
            .unwrap_or_else(|| T::guess(&parse.haystack.bytes()[at..], parse.differences));
        while at < parse.limit() && !parse.is_unproductive(at) {
            if at >= self.next_update {
                // Prices change most while little has been seen.
                self.next_update = at + (at / 4).clamp(CHUNK_LEN, PRICE_INTERVAL);
                specialize!(parse.kernel, model.update());
            }
            let (start, old_count) = (at, parse.sequences.len());
            at = specialize!(parse.kernel, self.parse_chunk(parse, start, &model));
            count_chunk(parse, start..at, old_count, &mut model);
        }
        self.model = Some(model);
        at
    }
}

/// Tells `model` what was chosen for `chunk`, before which `parse` had `old_count` sequences.
fn count_chunk<T: CostModel>(
    parse: &Parse<'_>,
    chunk: Range<usize>,
    old_count: usize,
    model: &mut T,
) {
    let bytes = parse.haystack.bytes();
    let count_literals = |model: &mut T, run: Range<usize>, recent: Recent| {
        for at in run.start.max(chunk.start)..run.end {
            model.count_literal(bytes[at], bytes[at - recent.0[0] as usize]);
        }
    };
    let (old, new) = parse.sequences.split_at(old_count.min(parse.sequences.len()));
    let mut recent = Recent::after_all(old);
    let mut from = parse.anchor - new.iter().map(Sequence::len).sum::<usize>();
    for sequence in new {
        count_literals(model, from..from + sequence.literal_len as usize, recent);
        model.count_sequence(
            sequence.literal_len,
            sequence.match_len,
            recent.origin(sequence.offset),
        );
        (recent, from) = (recent.after(sequence.offset), from + sequence.len());
    }
    count_literals(model, from..chunk.end, recent);
}

/// Relaxes nodes by the matches of one position. Each length takes the first match that reaches it.
struct Relaxation<'a, T> {
    haystack: Haystack<'a>,
    at: usize,
    model: &'a T,
    literal_len: u32,
    /// Of all that comes before the match.
    price: u32,
    /// By length.
    nodes: &'a mut [Node],
    longest: Match,
}

impl<T: CostModel> Relaxation<'_, T> {
    #[inline(always)]
    fn consider(&mut self, offset: u32, origin: Origin) {
        let offset = offset as usize;
        let len = self.haystack.match_len(self.at, offset);
        if len > self.longest.len {
            let price = self.price + self.model.offset(self.literal_len, origin);
            let len_prices = self.model.match_lens(self.literal_len);
            #[expect(
                clippy::needless_range_loop,
                reason = "the length is a value, and two indexes"
            )]
            for len in self.longest.len + 1..self.nodes.len().min(len + 1) {
                self.nodes[len] =
                    Node::new(price + len_prices[len], Match { len, offset }).min(self.nodes[len]);
            }
            self.longest = Match { len, offset };
        }
    }
}

impl<T: CostModel, const TABLES: usize, const WAYS: usize> Optimal<T, TABLES, WAYS> {
    pub fn new(tables: [HashParams; TABLES]) -> Self {
        let (finder, (nodes, states, path)) =
            (Finder::new(tables, 4 * LONGEST_PRICED), Default::default());
        Self { finder, model: None, next_update: 0, nodes, states, path, candidates: [0; _] }
    }

    /// Adds the sequences of one chunk to `parse`, and returns where the chunk ends.
    #[inline(always)]
    fn parse_chunk(&mut self, parse: &mut Parse<'_>, start: usize, model: &T) -> usize {
        let (haystack, limit) = (parse.haystack, parse.limit());
        let mut state = State {
            recent: Recent::after_all(&parse.sequences),
            literal_len: (start - parse.anchor) as u32,
        };
        self.states.clear();
        self.nodes[0] = Node::new(model.literal_len(state.literal_len), Match::default());
        let (mut index, mut reach) = (0, 0);
        let long_match = loop {
            self.states.push(state);
            let (at, price) = (start + index, self.nodes[index].price());
            let after_literal = price
                + model.literal(
                    haystack.chunk(at)[0],
                    haystack.chunk(at - state.recent.0[0] as usize)[0],
                )
                + model.literal_len(state.literal_len + 1)
                - model.literal_len(state.literal_len);
            let next = &mut self.nodes[index + 1];
            // Where the next position is much cheaper than this one, its matches serve as well.
            let worth_searching = next.price() + 6 * T::PER_BIT > price;
            *next = Node::new(after_literal, Match { len: 1, offset: 0 }).min(*next);

            if worth_searching {
                self.finder.reach(parse.kernel, haystack, at, limit);
                let longest = self.relax_matches(haystack, at, index, state, model);
                if longest.len >= LONGEST_PRICED {
                    break Some(longest);
                }
                reach = reach.max(index + longest.len);
            }

            index += 1;
            if (index >= reach && index >= CHUNK_LEN)
                || index == MAX_CHUNK_LEN
                || start + index == limit
            {
                break None;
            }
            state = self.state_at(index);
        };

        // Matches may run on into the bytes that are not searched.
        let end =
            if long_match.is_none() && start + index == limit { index.max(reach) } else { index };
        self.follow_path(parse, start, end);
        self.nodes[..=index + LONGEST_PRICED].fill(Node::NONE);
        let Some(found) = long_match else { return start + end };
        parse.push_extended(start + index, found);
        parse.anchor
    }

    /// Relaxes by the matches at `at`, the likely cheaper ones first. Returns the longest, if any.
    #[inline(always)]
    fn relax_matches(
        &mut self,
        haystack: Haystack<'_>,
        at: usize,
        index: usize,
        state: State,
        model: &T,
    ) -> Match {
        let mut relaxation = Relaxation {
            haystack,
            at,
            model,
            literal_len: state.literal_len,
            price: self.nodes[index].price() + model.literal_len(0),
            nodes: &mut self.nodes[index..=index + LONGEST_PRICED],
            longest: Match { len: MIN_MATCH - 1, offset: 0 },
        };
        // Three bytes tell which recent offsets are worth a look, without a branch for each.
        let mut ages = 0u32;
        for &offset in state.recent.0.iter().rev() {
            let difference = haystack.word(at - offset as usize) ^ haystack.word(at);
            ages = ages << 1 | u32::from(difference << (64 - 8 * MIN_MATCH) == 0);
        }
        while ages != 0 {
            let age = ages.trailing_zeros() as usize;
            relaxation.consider(state.recent.0[age], Origin::Recent { age });
            ages &= ages - 1;
        }
        for &offset in self.finder.candidates(haystack, at, &mut self.candidates) {
            relaxation.consider(offset, Origin::New { offset });
        }
        if relaxation.longest.offset == 0 { Match::default() } else { relaxation.longest }
    }

    #[inline(always)]
    fn state_at(&self, index: usize) -> State {
        let step = self.nodes[index].step();
        let State { recent, literal_len } = self.states[index - step.len];
        match step.offset {
            0 => State { recent, literal_len: literal_len + 1 },
            offset => State { recent: recent.after(offset as u32), literal_len: 0 },
        }
    }

    /// Adds the matches on the cheapest path to `index`.
    fn follow_path(&mut self, parse: &mut Parse<'_>, start: usize, mut index: usize) {
        self.path.clear();
        while index > 0 {
            let step = self.nodes[index].step();
            self.path.push(step);
            index -= step.len;
        }
        let mut at = start;
        for &step in self.path.iter().rev() {
            if step.offset != 0 {
                parse.push(at, step);
            }
            at += step.len;
        }
    }
}
