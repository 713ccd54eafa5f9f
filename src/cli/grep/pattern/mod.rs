//! The patterns that select lines: regular expressions in each of grep's syntaxes, long lists of
//! literals, or literal text with errors.

mod case;
mod glob;
mod literal_set;
mod syntax;

use std::cmp::Reverse;
use std::iter;
use std::ops::Range;

use anyhow::{Context as _, anyhow};
use grep_matcher::{LineMatchKind, Matcher};
use grep_regex::{RegexMatcher, RegexMatcherBuilder};
use memchr::{memchr, memrchr};

use crate::cli::common::program;
use crate::cli::grep::args::{LineEnd, Matching, Syntax};
use crate::cli::grep::encoding::Locale;
use crate::search::ApproximatePattern;
pub use glob::Glob;
use literal_set::LiteralSet;
use syntax::{literal, perl, posix};

/// All the patterns of a command line. A line matches if any of them does.
pub struct Pattern {
    engine: Engine,
    line_end: LineEnd,
}

enum Engine {
    Regex(Box<RegexMatcher>),
    LiteralSet(LiteralSet),
    Approximate(Vec<ApproximatePattern>),
}

impl Pattern {
    pub fn new(patterns: &[&[u8]], matching: &Matching, locale: Locale) -> anyhow::Result<Self> {
        let approximate = |pattern, errors| {
            ApproximatePattern::new(pattern, errors)
                .ignore_case(matching.ignore_case)
                .whole_words(matching.word_regexp)
        };
        let engine = match matching.errors {
            None => match LiteralSet::new(patterns, matching, locale) {
                Some(list) => Engine::LiteralSet(list),
                None => Engine::Regex(compile(patterns, matching, locale)?.into()),
            },
            Some(errors) => Engine::Approximate(
                patterns.iter().copied().map(|pattern| approximate(pattern, errors)).collect(),
            ),
        };
        Ok(Self { engine, line_end: matching.line_end() })
    }

    /// The first of `lines` that matches. Every line has its end, and the range includes it.
    pub fn find_line(&self, lines: &[u8]) -> Option<Range<usize>> {
        let line_end = self.line_end as u8;
        let mut from = 0;
        while from < lines.len() {
            // Without the last line's end, no empty match can lie after the last line.
            let unread = &lines[from..lines.len() - 1];
            let (inside, certain) = match (&self.engine, self.line_end) {
                (Engine::Regex(regex), LineEnd::Newline) => {
                    match regex.find_candidate_line(unread).ok()?? {
                        LineMatchKind::Confirmed(offset) => (offset, true),
                        LineMatchKind::Candidate(offset) => (offset, false),
                    }
                }
                // A regex's anchors know no other line end, so it sees one line at a time too.
                _ => (0, false),
            };
            let start = memrchr(line_end, &unread[..inside]).map_or(0, |end| end + 1);
            let end =
                memchr(line_end, &unread[inside..]).map_or(unread.len(), |to_go| inside + to_go);
            if certain || self.is_match(&unread[start..end]) {
                return Some(from + start..from + end + 1);
            }
            from += end + 1;
        }
        None
    }

    fn is_match(&self, line: &[u8]) -> bool {
        match &self.engine {
            Engine::Regex(regex) => matches!(regex.is_match(line), Ok(true)),
            Engine::LiteralSet(list) => list.is_match(line),
            Engine::Approximate(patterns) => patterns.iter().any(|pattern| pattern.is_match(line)),
        }
    }

    /// The matches in one line, from left to right, none empty and none overlapping.
    pub fn matches<'a>(&'a self, line: &'a [u8]) -> Box<dyn Iterator<Item = Range<usize>> + 'a> {
        match &self.engine {
            Engine::Regex(regex) => Box::new(successive_matches(line, |from| {
                regex.find_at(line, from).ok()?.map(|found| found.start()..found.end())
            })),
            Engine::LiteralSet(list) => {
                Box::new(successive_matches(line, |from| list.find_at(line, from)))
            }
            Engine::Approximate(patterns) => Box::new(approximate_matches(patterns, line)),
        }
    }
}

fn successive_matches(
    line: &[u8],
    find_at: impl Fn(usize) -> Option<Range<usize>>,
) -> impl Iterator<Item = Range<usize>> {
    let mut from = 0;
    iter::from_fn(move || {
        while from < line.len() {
            let found = find_at(from)?;
            from = found.end + usize::from(found.is_empty());
            if !found.is_empty() {
                return Some(found);
            }
        }
        None
    })
}

/// Merges the patterns' matches: the leftmost wins, and then the longest.
fn approximate_matches(
    patterns: &[ApproximatePattern],
    line: &[u8],
) -> impl Iterator<Item = Range<usize>> {
    let mut queues: Vec<_> =
        patterns.iter().map(|pattern| pattern.find_iter(line).peekable()).collect();
    iter::from_fn(move || {
        let heads = queues.iter_mut().filter_map(|queue| queue.peek().cloned());
        let first = heads.min_by_key(|found| (found.start, Reverse(found.end)))?;
        for queue in &mut queues {
            while queue.next_if(|found| found.start < first.end).is_some() {}
        }
        Some(first)
    })
}

/// An empty character class: the regex for no patterns at all, which matches nothing.
const NOTHING: &str = "[a&&b]";

/// A matcher for any of `patterns`.
fn compile(
    patterns: &[&[u8]],
    matching: &Matching,
    locale: Locale,
) -> anyhow::Result<RegexMatcher> {
    let mut regex = any_of(patterns, matching, locale)?;
    if matching.line_regexp {
        regex = format!("^(?:{regex})$");
    } else if matching.word_regexp {
        // The half boundaries say all that is needed, except that they fail next to invalid UTF-8.
        regex = format!(r"(?:\b{{start-half}}|\<)(?:{regex})(?:\b{{end-half}}|\>)");
    }
    let ends_at_newline = matching.line_end() == LineEnd::Newline;
    RegexMatcherBuilder::new()
        .case_insensitive(matching.ignore_case)
        .unicode(locale.is_multibyte())
        .multi_line(ends_at_newline)
        .line_terminator(ends_at_newline.then_some(b'\n'))
        .dot_matches_new_line(matching.syntax() != Syntax::Perl && !ends_at_newline)
        .build(&regex)
        .map_err(explain)
}

fn any_of(patterns: &[&[u8]], matching: &Matching, locale: Locale) -> anyhow::Result<String> {
    let warn = |warning| program::say(format_args!("warning: {warning}"));
    let is_plain = patterns.iter().all(|pattern| literal::is_plain(pattern));
    let each = patterns.iter();
    let alternatives: Result<Vec<_>, _> = match matching.syntax() {
        _ if patterns.is_empty() => return Ok(NOTHING.to_owned()),
        Syntax::Perl => {
            each.map(|text| perl::translate(text, locale, matching.line_end())).collect()
        }
        Syntax::Basic if !is_plain => each.map(|text| posix::basic(text, locale, warn)).collect(),
        Syntax::Extended if !is_plain => {
            each.map(|text| posix::extended(text, locale, warn)).collect()
        }
        _ if matching.ignore_case => return Ok(literal::any_of_without_case(patterns, locale)),
        _ => return Ok(literal::any_of(patterns, locale)),
    };
    Ok(alternatives.context("invalid pattern")?.join("|"))
}

/// The engine's refusal, without the lines that quote our translation, which the user never wrote.
fn explain(error: grep_regex::Error) -> anyhow::Error {
    let message = error.to_string();
    let cause = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
    if cause.contains("exceed") {
        anyhow!("the pattern is too complex: {cause}")
    } else {
        anyhow!("invalid pattern: {cause}")
    }
}
