//! Estimating the size of a span under LZ77, in a twentieth of the time that it takes to find it.
//!
//! A short sample is parsed, which shows what near repeats give. Repeats from further back can
//! make that wrong by any factor, so content-defined samples of the whole block correct it.

use std::ops::{ControlFlow, Range};

use super::prices::Prices;
use crate::entropy::{BIT, Sample, byte_cost};
use crate::kernels::{Haystack, Kernel, LOOKAHEAD, common_prefix, specialize};
use crate::matching::{HashParams, Match, Matcher, SampleIndex, Sequence, Strategy};

/// The parser of the sample.
const STRATEGY: Strategy =
    Strategy::DoubleFast([HashParams::dense(4, 12), HashParams::dense(8, 12)]);

/// The places in a span that are sampled.
const PLACES: usize = 4;

/// The measured bytes are this fraction of the span. As many before them are parsed too, only to
/// give them something to match.
const SAMPLE_FRACTION: usize = 128;

/// A shorter span would have too short a sample, so the bytes before it are sampled too.
const SHORTEST_SPAN: usize = 96 << 10;

/// About what a sequence takes for its two lengths and the class of its offset.
const SEQUENCE_BITS: u32 = 7;

/// Where an estimate looks for repeats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookback {
    /// In its sample only. A scan of the block would take a third as long as byte planes do.
    Sample,
    /// In the whole block too.
    Block,
}

/// What LZ77 is expected to make of a span.
pub(super) struct LzEstimate {
    pub size: usize,
    /// The percentage of the span that has matches. Only there can a better search gain anything.
    pub matched_percent: usize,
}

pub(super) struct Estimator {
    kernel: Kernel,
    lookback: Lookback,
    matcher: Matcher,
    /// The bytes of all places, end to end.
    sample: Vec<u8>,
    samples: SampleIndex<1>,
}

impl Estimator {
    pub fn new(lookback: Lookback, kernel: Kernel) -> Self {
        let matcher = Matcher::new::<Prices>(STRATEGY, kernel);
        Self { kernel, lookback, matcher, sample: Vec::new(), samples: SampleIndex::new() }
    }

    /// The most that its tables take for a block of `len` bytes.
    pub fn memory(len: usize) -> usize {
        if len < SHORTEST_SPAN { 0 } else { STRATEGY.memory(len) + 2 * SampleIndex::<1>::MEMORY }
    }

    pub fn start_block(&mut self, len: usize) {
        self.samples.start_block(len);
    }

    /// The estimate for a `span` of `block`, unless it ends too early to sample.
    pub fn estimate(&mut self, block: &[u8], span: Range<usize>) -> Option<LzEstimate> {
        let (len, span) =
            (span.len(), span.start.min(span.end.checked_sub(SHORTEST_SPAN)?)..span.end);
        let window = span.len() / (SAMPLE_FRACTION * PLACES);
        self.sample.clear();
        for place in Sample::scattered_places(PLACES, (span.len() - 2 * window) / PLACES) {
            self.sample.extend(&block[span.start + place..][..2 * window]);
        }
        let (mut matched, mut cost, literal_cost) = (0, 0, byte_cost(&self.sample));
        self.matcher.start_block(self.sample.len());
        for start in (window..self.sample.len()).step_by(2 * window) {
            self.matcher.parse(&self.sample, start - window..start, literal_cost);
            cost +=
                match_cost(self.matcher.parse(&self.sample, start..start + window, literal_cost));
            matched += self.matcher.matched_len();
        }
        let measured = PLACES * window;
        cost += (measured - matched) as u64 * literal_cost;
        let byte_cost = literal_cost.min(cost / measured as u64);
        let size = (byte_cost * len as u64 / (8 * BIT)) as usize;

        let near = LzEstimate { size, matched_percent: 100 * matched / measured };
        Some(match self.lookback {
            Lookback::Sample => near,
            Lookback::Block => {
                let haystack = Haystack::new(&block[..span.end])?;
                // A far match replaces some literals and some near matches, so its bytes are priced
                // between a literal and the average byte.
                let replaced_cost = (literal_cost * byte_cost).isqrt();
                self.with_far_repeats(near, haystack, span, window, replaced_cost)
            }
        })
    }

    /// Corrects an estimate that saw only `window` bytes back. What it charged as literals is
    /// cheaper to the degree that it repeats something from further back. Without its far match, a
    /// byte would have the `replaced_cost`.
    fn with_far_repeats(
        &mut self,
        near: LzEstimate,
        haystack: Haystack<'_>,
        span: Range<usize>,
        window: usize,
        replaced_cost: u64,
    ) -> LzEstimate {
        /// A match this long repeats whole records, and costs next to nothing.
        const LONG_MATCH: usize = 192;
        /// A sample finds a short match only if it falls near its start, so each stands for more.
        const MISSED: u64 = 4;
        let bytes = haystack.bytes();
        self.samples.index(self.kernel, haystack, 0..span.start);
        // The samples without any match, with a long far one and with a short far one; and the cost
        // of the last, where that of a literal is one `BIT`.
        let (mut novel, mut long, mut short, mut short_cost) = (1, 0, 0, 0);
        specialize!(
            self.kernel,
            self.samples.scan(haystack, span, |at, Match { mut len, offset }| {
                if len < 8 {
                    novel += 1;
                } else if offset > window {
                    if len == LOOKAHEAD {
                        let own = &bytes[at..bytes.len().min(at + LONG_MATCH)];
                        // As much of it lies before the sample, on average.
                        len = 2 * common_prefix(own, &bytes[at - offset..]);
                    }
                    if len == 2 * LONG_MATCH {
                        long += 1;
                    } else {
                        let as_match = u64::from(offset.ilog2() + SEQUENCE_BITS) * BIT;
                        short += 1;
                        short_cost += as_match * BIT / (len as u64 * replaced_cost).max(as_match);
                    }
                }
                ControlFlow::<()>::Continue(())
            })
        );
        // A long repeat shows only at samples that have no nearer match. It spares the others too.
        let unrepeated = near.size as u64 * novel / (novel + long);
        let (far, unmatched) = (long + short, novel + long + short);
        LzEstimate {
            size: (unrepeated * (novel * BIT + short_cost) / ((novel + short) * BIT)) as usize,
            matched_percent: (near.matched_percent + (100 * MISSED * far / unmatched) as usize)
                .min(100),
        }
    }
}

/// About what the matches of `sequences` cost, in [`BIT`]s.
fn match_cost(sequences: &[Sequence]) -> u64 {
    let (mut bits, mut recent) = (0, [0; 4]);
    for (index, sequence) in sequences.iter().enumerate() {
        let extra = if recent.contains(&sequence.offset) { 0 } else { sequence.offset.ilog2() };
        recent[index % recent.len()] = sequence.offset;
        bits += u64::from(SEQUENCE_BITS + extra);
    }
    bits * BIT
}
