//! From bytes to tokens.
//!
//! A chunk's [`text`] is parsed in segments of 16 or 32 KiB. The [`statistics`] of the segments so
//! far say which matches to look for, and what tokens cost. All positions of a segment first enter
//! the hash [`chains`]. Then either the [`greedy`] parser takes matches as they come, or [`search`]
//! collects overlapping matches and the [`optimal`] parser finds the cheapest way through them.
//!
//! Since the chains are complete before the parse, several *cursors* can work through different
//! stretches of a segment in turn. A cursor's step has almost no branch, so while it waits for
//! memory the CPU runs the next cursor's.

mod chains;
mod greedy;
mod matcher;
mod optimal;
mod search;
mod statistics;
mod text;

pub(in crate::gzip) use text::MAX_CHUNK;

use self::matcher::Matcher;
use self::optimal::Prices;
use self::statistics::{SegmentStatistics, first_prices, prices_after};
use super::counts::Counts;
use super::levels::Strategy;
use super::token::{Token, Tokens, tag_distances};
use crate::kernels::{Kernel, specialize};

/// Turns chunks into tokens, keeping its memory from one to the next.
pub(super) struct Parser {
    strategy: Strategy,
    kernel: Kernel,
    matcher: Matcher,
    tokens: Tokens,
}

impl Parser {
    /// The bytes that it allocates, at most. A vector may take twice what it holds.
    pub const MEMORY: usize = Matcher::MEMORY + 2 * MAX_CHUNK * size_of::<Token>();

    pub fn new(strategy: Strategy, kernel: Kernel) -> Self {
        Self { strategy, kernel, matcher: Matcher::new(kernel), tokens: Tokens::default() }
    }

    /// The tagged tokens for `bytes`, which follow `history`. Adds each segment's to `counts`.
    pub fn parse(&mut self, history: &[u8], bytes: &[u8], counts: &mut Vec<Counts>) -> &[Token] {
        let Self { strategy, kernel, ref mut matcher, ref mut tokens } = *self;
        matcher.load(history, bytes);
        tokens.clear();
        let mut statistics = SegmentStatistics::new(bytes);
        while !matcher.rest().is_empty() {
            let hashing = specialize!(kernel, statistics.hashing(matcher.rest(), strategy));
            let added = match strategy {
                Strategy::Greedy => matcher.parse_greedily(hashing, tokens),
                Strategy::Optimal(effort) => {
                    matcher.search(statistics.effort(effort), hashing);
                    if statistics.is_first() {
                        // A trial at guessed prices stands in for the segments before.
                        let guess = first_prices(&statistics.recent);
                        statistics.recent = trial(kernel, matcher, &guess, tokens);
                        let adapted = statistics.effort(effort);
                        if adapted.depth > effort.depth {
                            matcher.search_again(adapted, hashing);
                            statistics.recent = trial(kernel, matcher, &guess, tokens);
                        }
                    }
                    matcher.parse_optimally(
                        &specialize!(kernel, prices_after(&statistics.recent)),
                        tokens,
                    )
                }
            };
            let added = count(kernel, added);
            statistics.record(&added);
            counts.push(added);
        }
        tokens.all()
    }
}

/// The counts of a parse of the chunk's first segment, whose tokens are not kept.
fn trial(kernel: Kernel, matcher: &mut Matcher, prices: &Prices, tokens: &mut Tokens) -> Counts {
    let counts = count(kernel, matcher.parse_optimally(prices, tokens));
    tokens.clear();
    counts
}

fn count(kernel: Kernel, tokens: &mut [Token]) -> Counts {
    specialize!(kernel, {
        tag_distances(tokens);
        Counts::of_tokens(tokens)
    })
}
