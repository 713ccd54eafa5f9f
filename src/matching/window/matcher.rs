//! The memory that the parsers share, and the steps that a caller takes through a chunk.

use std::ops::Range;

use super::greedy;
use super::links::{GRAM, LatestTriples, Links, MAX_SEGMENT};
use super::route::{self, Prices, Route};
use super::search::{Effort, Search, find_triples};
use super::spans::{Found, SEGMENT, Spans};
use super::text::{Page, START, zeroed};
use super::token::{MIN_LEN, Token, Tokens};
use crate::kernels::{Kernel, specialize};

/// Which repeats to look for.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    /// How many bytes the links go by, from 4 to 8. A change has the window linked anew.
    pub gram: usize,
    /// If repeats of three bytes are wanted, which take a second table: how far back at most.
    pub triple_reach: Option<u32>,
}

pub(crate) struct Matcher {
    kernel: Kernel,
    page: Page,
    /// The positions that are being parsed. They start where the tokens so far end.
    segment: Range<usize>,
    links: Links,
    /// How many bytes the links go by, once there are any.
    gram: Option<usize>,
    triples: LatestTriples,
    found: Box<Found>,
    spans: Spans,
    route: Route,
}

impl Matcher {
    /// The bytes that it allocates, at most.
    pub const MEMORY: usize = 1600 << 10;

    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            page: Page::new(),
            segment: START..START,
            links: Links::new(),
            gram: None,
            triples: LatestTriples::new(),
            found: zeroed(),
            spans: Spans::new(),
            route: Route::new(),
        }
    }

    /// Starts on `chunk`, whose repeats may reach into `history`.
    pub fn load(&mut self, history: &[u8], chunk: &[u8]) {
        self.page.load(history, chunk);
        (self.segment, self.gram) = (START..START, None);
        self.triples.restart(self.page.text(), MIN_LEN);
    }

    /// What lies beyond the last parse.
    pub fn rest(&self) -> &[u8] {
        let text = self.page.text();
        &text.bytes[self.segment.end..text.end]
    }

    /// Parses the next segment greedily, and returns the tokens that this adds.
    pub fn parse_greedily<'a>(
        &mut self,
        wanted: Wanted,
        tokens: &'a mut Tokens,
    ) -> &'a mut [Token] {
        let segment = self.next_segment(MAX_SEGMENT, wanted.gram);
        let text = self.page.text();
        let mut min_len = GRAM;
        if let Some(reach) = wanted.triple_reach {
            min_len = MIN_LEN;
            specialize!(self.kernel, |vectors| self.links.add_triples(
                vectors,
                text,
                segment.clone(),
                &mut self.triples,
                reach
            ));
        }
        let (links, room) = (self.links.ring(), tokens.room(greedy::room_for(segment.len())));
        let count = specialize!(self.kernel, |vectors| {
            greedy::parse(vectors, text, links, segment, min_len, room)
        });
        tokens.keep(count)
    }

    /// Finds the repeats of the next segment.
    pub fn search(&mut self, effort: Effort, wanted: Wanted) {
        let segment = self.next_segment(SEGMENT, wanted.gram);
        let effort = Effort { overlap: effort.overlap + wanted.gram - GRAM, ..effort };
        let (text, links, found) = (self.page.text(), self.links.ring(), &mut *self.found);
        if let Some(reach) = wanted.triple_reach {
            specialize!(
                self.kernel,
                find_triples(text, segment.clone(), &mut self.triples, reach, found)
            );
        }
        specialize!(self.kernel, |vectors| {
            Search { vectors, text, links, segment: segment.clone(), effort }.run(found);
            self.spans.collect(vectors, found, segment.len());
        });
    }

    /// Chooses among the repeats that were found last, and returns the tokens that this adds.
    /// It may be called again, at other prices.
    pub fn parse_cheaply<'a>(
        &mut self,
        prices: &Prices,
        tokens: &'a mut Tokens,
    ) -> &'a mut [Token] {
        let (text, start) = (self.page.text(), self.segment.start);
        let segment = start..text.end.min(start + SEGMENT);
        let room = tokens.room(route::room_for(segment.len()));
        specialize!(
            self.kernel,
            self.route.plan(&text.bytes[segment.clone()], &self.spans, prices)
        );
        let (count, end) = specialize!(self.kernel, |vectors| self.route.follow(
            vectors,
            text,
            self.links.ring(),
            segment,
            &self.spans,
            room
        ));
        self.segment.end = end;
        tokens.keep(count)
    }

    fn next_segment(&mut self, len: usize, gram: usize) -> Range<usize> {
        let text = self.page.text();
        self.segment = self.segment.end..text.end.min(self.segment.end + len);
        if self.gram.replace(gram) != Some(gram) {
            self.links.restart(text, self.segment.start, gram);
        }
        specialize!(self.kernel, |vectors| self.links.extend(vectors, text, self.segment.end));
        self.segment.clone()
    }
}
