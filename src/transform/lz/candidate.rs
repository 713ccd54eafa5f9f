//! LZ77 as a candidate for a span.

use super::estimate::{Estimator, Lookback};
use super::pack::Packer;
use super::prices::Prices;
use super::{compact, differences};
use crate::entropy::{BIT, Full, StreamEncoder, byte_cost};
use crate::kernels::Kernel;
use crate::matching::{Matcher, Strategy};
use crate::transform::candidate::{Candidate, Estimate, Span};
use crate::transform::parts::{MAX_PART_LEN, Parts, Transform};
use crate::transform::plain;

pub(crate) const LZ: Transform = Transform(4);
pub(crate) const COMPACT_LZ: Transform = Transform(12);
pub(crate) const LZ_DIFFERENCES: Transform = Transform(14);

/// A part stops growing when its streams have this many bytes. Each stream has a code table to pay
/// for, but longer ones would leave the cache.
const STREAMS_LEN: usize = 256 << 10;

/// A part is written without its matches if they cover less than this fraction of it.
const LEAST_MATCHED_FRACTION: usize = 1024;

/// Data whose bytes cost this much is compressed already, and gains nothing from a deeper search.
const COMPRESSED_BYTE_COST: u64 = 15 * BIT / 2;

/// A lazy search for the start of a short block. A small file has too little history for a quick
/// search to beat gzip, or for an optimal parser to learn its prices.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub strategy: Strategy,
    pub max_len: usize,
}

impl Head {
    /// The head shrinks as the block grows, to nothing at eight times `max_len`. So no length of
    /// input is much slower than the next.
    fn len_in(self, block: &[u8]) -> usize {
        let len = self.max_len.saturating_sub(block.len() / 8).min(block.len());
        if len > 0 && byte_cost(&block[..len]) < COMPRESSED_BYTE_COST { len } else { 0 }
    }
}

/// How a level looks for matches.
#[derive(Clone, Copy)]
pub(crate) struct LzParams {
    pub strategy: Strategy,
    pub head: Option<Head>,
    /// Whether a part's literals may be [`differences`].
    pub differences: bool,
    pub lookback: Lookback,
    /// By how many percent the strategy may beat the estimate: where that found no matches, and
    /// where it found nothing else. With more, LZ77 is tried more often on spans that it loses.
    pub margins: [usize; 2],
}

pub(crate) struct LzCandidate {
    params: LzParams,
    estimator: Estimator,
    matcher: Matcher,
    /// Whether the matcher's tables are those of this block. They are cleared only when needed.
    is_started: bool,
    packer: Packer,
}

impl LzCandidate {
    pub fn new(params: LzParams, kernel: Kernel) -> Self {
        Self {
            params,
            estimator: Estimator::new(params.lookback, kernel),
            matcher: Matcher::new::<Prices>(params.strategy, kernel),
            is_started: false,
            packer: Packer::new(kernel),
        }
    }

    /// Writes the `part` that was parsed last, in the layout that suits it.
    fn write_part(
        &mut self,
        part: &Span<'_>,
        streams: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        let (bytes, len, sequences) = (part.bytes(), part.range.len(), self.matcher.sequences());
        let (block, start) = (&part.block[..part.range.end], part.range.start);
        if compact::suits(len, sequences) {
            compact::encode(bytes, sequences, parts.begin(COMPACT_LZ, len)?)
        } else if self.matcher.matched_len() <= len / LEAST_MATCHED_FRACTION {
            plain::encode(part, streams, parts)
        } else if self.params.differences && differences::pay(block, start, sequences) {
            let body = parts.begin(LZ_DIFFERENCES, len)?;
            self.packer.encode_differences(block, start, sequences, streams, body)
        } else {
            self.packer.encode(bytes, sequences, streams, parts.begin(LZ, len)?)
        }
    }

    /// About the bytes in the streams of the last part, which is `len` bytes long.
    fn streams_len(&self, len: usize) -> usize {
        len - self.matcher.matched_len() + 4 * self.matcher.sequences().len()
    }
}

impl Candidate for LzCandidate {
    fn memory(&self, block_len: usize) -> usize {
        // The literals of a part, and its sequences with their columns.
        let part = (24 * block_len).min(5 * MAX_PART_LEN);
        let head =
            self.params.head.map_or(0, |head| head.strategy.memory(block_len.min(head.max_len)));
        self.params.strategy.memory(block_len) + head + Estimator::memory(block_len) + part
    }

    fn start_block(&mut self, len: usize) {
        self.estimator.start_block(len);
        self.is_started = false;
    }

    fn estimate(&mut self, span: &Span<'_>, is_contested: bool) -> Option<Estimate> {
        let estimate =
            is_contested.then(|| self.estimator.estimate(span.block, span.range.clone()));
        Some(estimate.flatten().map_or(Estimate::UNKNOWN, |estimate| {
            let [least, most] = self.params.margins;
            Estimate::within(estimate.size, least + (most - least) * estimate.matched_percent / 100)
        }))
    }

    fn encode(
        &mut self,
        span: &Span<'_>,
        streams: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        let block = span.block;
        if !std::mem::replace(&mut self.is_started, true) {
            self.matcher.start_block(block.len());
            if let Some(head) = self.params.head
                && let len @ 1.. = head.len_in(block)
            {
                self.matcher.start_head::<Prices>(head.strategy, len);
            }
            if self.params.differences && block.len() > compact::MAX_LEN {
                self.matcher.allow_differences();
            }
        }
        let mut steps = span.steps();
        while let Some(mut part) = steps.next() {
            self.matcher.parse(block, part.clone(), byte_cost(&block[part.clone()]));
            while self.streams_len(part.len()) < STREAMS_LEN
                && let Some(step) = steps.next()
            {
                part.end = step.end;
                self.matcher.extend(block, step.clone(), byte_cost(&block[step]));
            }
            self.matcher.prune(&block[part.clone()]);
            self.write_part(&Span { block, range: part }, streams, parts)?;
        }
        Ok(())
    }
}
