//! Many literal patterns, as `-f` brings them. A regex of so many is slow to build and to run.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::{ControlFlow, Range};

use aho_corasick::Anchored;
use aho_corasick::automaton::{Automaton, StateID};
use aho_corasick::nfa::contiguous::NFA;
use regex_automata::util::look::{Look, LookMatcher};

use super::case::Folding;
use super::syntax::literal::is_plain;
use crate::cli::grep::args::{Matching, Syntax};
use crate::cli::grep::encoding::Locale;

/// Fewer patterns are left to the regex engine, which searches faster for them.
const MIN_PATTERNS: usize = 1000;

/// Literal patterns in a hash table or an automaton. It matches what their regex would.
pub struct LiteralSet {
    folding: Folding,
    index: Index,
}

enum Index {
    WholeLines(HashSet<Vec<u8>>),
    Substrings(Box<Substrings>),
}

/// The Aho–Corasick automaton of the folded patterns, none of which is empty.
struct Substrings {
    patterns: Vec<Vec<u8>>,
    automaton: NFA,
    start: StateID,
    /// No match has more bytes.
    longest: usize,
    /// Under `-w`: one of the first pair must hold before a match, and one of the second after it.
    word_edges: Option<[[Look; 2]; 2]>,
}

impl LiteralSet {
    /// `None` if `patterns` are not such a list.
    pub fn new(patterns: &[&[u8]], matching: &Matching, locale: Locale) -> Option<Self> {
        let folding = Folding::new(matching.ignore_case, locale);
        let suits = |pattern: &&[u8]| {
            let is_literal = match matching.syntax() {
                Syntax::Fixed => true,
                Syntax::Basic | Syntax::Extended => is_plain(pattern),
                Syntax::Perl => false,
            };
            is_literal
                && (matching.line_regexp || !pattern.is_empty())
                && (folding != Folding::Unicode || str::from_utf8(pattern).is_ok())
        };
        if patterns.len() < MIN_PATTERNS || !patterns.iter().all(suits) {
            return None;
        }
        let folded = patterns.iter().map(|pattern| folding.apply(pattern));
        let index = if matching.line_regexp {
            Index::WholeLines(folded.collect())
        } else {
            let word_edges = matching.word_regexp.then(|| word_edges(locale));
            Index::Substrings(Substrings::new(folded.collect(), folding, word_edges)?.into())
        };
        Some(Self { folding, index })
    }

    pub fn is_match(&self, line: &[u8]) -> bool {
        match &self.index {
            Index::WholeLines(lines) if self.folding == Folding::None => lines.contains(line),
            Index::WholeLines(lines) => lines.contains(&self.folding.apply(line)),
            Index::Substrings(substrings) => substrings
                .for_each_match(line, 0, self.folding, |_| ControlFlow::Break(()))
                .is_break(),
        }
    }

    /// Of the matches from `from` on, the leftmost, and of those the longest.
    pub fn find_at(&self, line: &[u8], from: usize) -> Option<Range<usize>> {
        let Index::Substrings(substrings) = &self.index else {
            return (from == 0 && self.is_match(line)).then_some(0..line.len());
        };
        let rank = |found: &Range<usize>| (found.start, Reverse(found.end));
        let mut best: Option<Range<usize>> = None;
        let _ = substrings.for_each_match(line, from, self.folding, |found| {
            match &best {
                Some(best) if found.end > best.start + substrings.longest => {
                    return ControlFlow::Break(());
                }
                Some(best) if rank(best) <= rank(&found) => {}
                _ => best = Some(found),
            }
            ControlFlow::Continue(())
        });
        best
    }
}

impl Substrings {
    fn new(
        mut patterns: Vec<Vec<u8>>,
        folding: Folding,
        word_edges: Option<[[Look; 2]; 2]>,
    ) -> Option<Self> {
        // Every state would list each copy of each pattern that ends there.
        patterns.sort_unstable();
        patterns.dedup();
        let automaton = NFA::builder().prefilter(false).dense_depth(3).build(&patterns).ok()?;
        let start = automaton.start_state(Anchored::No).ok()?;
        // The Kelvin sign has three bytes, and folds to `k`.
        let longest = automaton.max_pattern_len() * if folding == Folding::Unicode { 3 } else { 1 };
        Some(Self { patterns, automaton, start, longest, word_edges })
    }

    /// Visits every match from `from` on, overlapping ones too, in the order of their ends.
    fn for_each_match(
        &self,
        line: &[u8],
        from: usize,
        folding: Folding,
        mut visit: impl FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (automaton, mut state) = (&self.automaton, self.start);
        folding.for_each_byte(&line[from..], |byte, read| {
            state = automaton.next_state(Anchored::No, state, byte);
            let ending = if automaton.is_match(state) { automaton.match_len(state) } else { 0 };
            (0..ending).try_for_each(|index| {
                let pattern = &self.patterns[automaton.match_pattern(state, index)];
                let found = folding.start_of(pattern, &line[..from + read])..from + read;
                if self.stands_apart(line, &found) {
                    visit(found)
                } else {
                    ControlFlow::Continue(())
                }
            })
        })
    }

    fn stands_apart(&self, line: &[u8], found: &Range<usize>) -> bool {
        let holds = |looks: [Look; 2], at| {
            looks.into_iter().any(|look| LookMatcher::new().matches(look, line, at))
        };
        self.word_edges
            .is_none_or(|[before, after]| holds(before, found.start) && holds(after, found.end))
    }
}

/// The assertions that `compile` puts around a regex under `-w`.
fn word_edges(locale: Locale) -> [[Look; 2]; 2] {
    if locale.is_multibyte() {
        [
            [Look::WordStartHalfUnicode, Look::WordStartUnicode],
            [Look::WordEndHalfUnicode, Look::WordEndUnicode],
        ]
    } else {
        [
            [Look::WordStartHalfAscii, Look::WordStartAscii],
            [Look::WordEndHalfAscii, Look::WordEndAscii],
        ]
    }
}
