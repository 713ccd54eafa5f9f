//! The codes of an array to tokens and extra bits.

use std::ops::RangeInclusive;

use super::estimate::{centre, cost_in_scale, sample_rows};
use crate::entropy::{BIT, Full, Histogram, Sink, log2};
use crate::kernels::{BitWriter, Kernel, LaneBuffer, common_prefix, specialize};
use crate::transform::bounds;
use crate::transform::records::chunks::ChunkEncoder;
use crate::transform::records::encode::effort::Effort;
use crate::transform::records::format::{ArrayHead, Coding, Revision, Scale, Tokens, word_at};

/// Writes the codes of arrays.
pub struct TokenWriter {
    kernel: Kernel,
    effort: Effort,
    pub pool: Vec<u8>,
    /// Those of the latest array.
    tokens: LaneBuffer,
}

impl TokenWriter {
    pub fn new(effort: Effort, kernel: Kernel) -> Self {
        Self { kernel, effort, pool: Vec::new(), tokens: LaneBuffer::default() }
    }

    /// Completes `head`, and writes it and `codes`. `contexts` is the array that it names for
    /// those.
    pub fn write(
        &mut self,
        mut head: ArrayHead,
        codes: &[i64],
        contexts: &[i64],
        chunks: &mut ChunkEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<Revision, Full> {
        let (effort, tokens) = (self.effort, &mut self.tokens.padded(codes.len())[..codes.len()]);
        let extra = specialize!(self.kernel, {
            let (lowest, highest) = bounds(codes).into_inner();
            let (base, scale) = choose_scale(codes, lowest..=highest, &head, effort);
            head.base = base;
            head.scale = scale?;
            Some(tokenize(codes, lowest..=highest, base, head.scale, tokens))
        });
        let Some(extra) = extra else {
            tokens.fill(0);
            let head = ArrayHead { tokens: Tokens::None, context: None, ..head };
            return head.write(sink).map(|()| head.revision());
        };
        let is_long = tokens.len() >= effort.chunks.shortest_rearranged;
        if head.tokens == Tokens::Stream
            && head.context.is_none()
            && (effort.tries() && tokens.len() >= 64
                || repeats_pay(tokens)
                || is_long && head.period > 0)
        {
            head.tokens = Tokens::Chunks;
        }
        head.write(sink)?;
        let mut revision = head.revision();
        match (head.tokens, head.context) {
            (Tokens::Pooled, _) => self.pool.extend(&*tokens),
            (Tokens::Chunks, _) => revision = revision.max(chunks.chunks(tokens, &[], sink)?),
            (_, None) => chunks.stream(tokens, sink)?,
            (_, Some((_, bits))) => {
                let mut streams = vec![Vec::new(); 1 << bits];
                for (&token, &key) in tokens.iter().zip(contexts) {
                    streams[key as usize % (1 << bits)].push(token);
                }
                streams.iter().try_for_each(|stream| chunks.stream(stream, sink))?;
            }
        }
        sink.put(&extra).map(|()| revision)
    }

    /// About what the latest array's `len` tokens would cost in a stream for each value of the low
    /// `bits` of `keys`.
    pub fn cost_by_context(&mut self, len: usize, keys: &[i64], bits: u32) -> u64 {
        const SAMPLE_LEN: usize = 8192;
        /// About what a stream's head and code table take.
        const STREAM_COST: u64 = 7 * 8 * BIT;
        let (step, mut counts) = (len.div_ceil(SAMPLE_LEN), vec![Histogram::EMPTY; 1 << bits]);
        for (row, &token) in self.tokens.padded(len)[..len].iter().enumerate().step_by(step) {
            counts[*keys.get(row).unwrap_or(&0) as usize % (1 << bits)].0[usize::from(token)] += 1;
        }
        let used = counts.iter().filter(|counts| counts.total() > 0);
        let table =
            |counts: &Histogram| counts.0.iter().filter(|&&it| it > 0).count() as u64 * 4 * BIT;
        used.map(|counts| counts.extended_cost() * step as u64 + table(counts) + STREAM_COST).sum()
    }
}

/// The base, and the scale unless all codes equal the base.
#[inline(always)]
fn choose_scale(
    codes: &[i64],
    range: RangeInclusive<i64>,
    head: &ArrayHead,
    effort: Effort,
) -> (i64, Option<Scale>) {
    let (lowest, highest) = range.into_inner();
    let (range, pooled) = (highest.abs_diff(lowest), head.tokens == Tokens::Pooled);
    if range == 0 {
        return (lowest, None);
    }
    if range < 256 && range < codes.len() as u64 / 8 && !pooled {
        return (lowest, Some(Scale::BYTES));
    }
    let wanted =
        if effort.tries() { effort.longest_sample } else { (codes.len() / 32).clamp(16, 128) };
    let sample: Vec<_> = sample_rows(codes.len(), wanted).map(|row| codes[row as usize]).collect();
    let middle = if head.coding == Coding::Difference { centre(&sample) } else { lowest };
    // Each token adds to the code table, so a short array gets a coarse scale.
    let affordable = if pooled { 32 } else { codes.len() / 32 };
    let scales = |base: i64, signed: bool| {
        let fits = move |scale: &Scale| {
            let token = |code: i64| scale.split(code.wrapping_sub(base)).0;
            let is_affordable =
                effort.tries() || 1 << scale.exact << u32::from(signed) <= affordable;
            // The coarsest scale has a token for every integer.
            scale.exact == 3
                || is_affordable && range >> 63 == 0 && token(lowest).max(token(highest)) < 256
        };
        let scales = [(8, 0), (7, 4), (7, 3), (6, 3), (6, 2), (5, 2), (4, 2), (3, 1)].into_iter();
        let scales = scales.map(move |(exact, fine)| Scale { exact, fine, signed }).filter(fits);
        scales.map(move |scale| (base, scale)).take(if effort.tries() { 8 } else { 1 })
    };
    // In the pool, the commonest code of every array should have the same token.
    let (from_lowest, from_middle) = match middle.abs_diff(lowest) {
        0 => (true, false),
        _ if pooled => (false, true),
        distance => (true, distance >= 8),
    };
    let mut candidates = scales(lowest, false)
        .filter(|_| from_lowest)
        .chain(scales(middle, true).filter(|_| from_middle));
    let best = match from_lowest && from_middle || effort.tries() {
        true => {
            candidates.min_by_key(|&(base, scale)| cost_in_scale(&sample, base, scale, codes.len()))
        }
        false => candidates.next(),
    };
    best.map_or((lowest, None), |(base, scale)| (base, Some(scale)))
}

/// Fills `tokens`, and returns the extra bits.
#[inline(always)]
fn tokenize(
    codes: &[i64],
    range: RangeInclusive<i64>,
    base: i64,
    scale: Scale,
    tokens: &mut [u8],
) -> Vec<u8> {
    let extremes =
        [*range.start(), *range.end()].map(|code| scale.split(code.wrapping_sub(base)).2);
    let width = range.end().abs_diff(*range.start());
    if extremes == [0, 0] && width < 256 {
        for (token, code) in tokens.iter_mut().zip(codes) {
            let small = code.wrapping_sub(base) as i8;
            *token = if scale.signed { small << 1 ^ small >> 7 } else { small } as u8;
        }
        return Vec::new();
    }
    // Codes that are far apart may wrap around, and then the extremes are not the longest.
    let most_bits = if width >> 62 == 0 { extremes[0].max(extremes[1]) } else { u64::BITS };
    let mut extra = vec![0; codes.len() * most_bits as usize / 8 + 16];
    let mut writer = BitWriter::new(&mut extra);
    let split = |code: i64| scale.split(code.wrapping_sub(base));
    let are_narrow = most_bits <= BitWriter::MAX_BITS / 4;
    if are_narrow && width < (codes.len() / 3).min(1 << 12) as u64 {
        let (lowest, mut table) = (*range.start(), vec![(0, 0, 0); width as usize + 1]);
        for (above, entry) in (0..).zip(&mut table) {
            let (token, bits, count) = split(lowest + above);
            *entry = (token as u8, count as u8, bits as u16);
        }
        put_codes(&mut writer, codes, tokens, true, |code| {
            let (token, count, bits) = table[code.wrapping_sub(lowest) as usize];
            (token.into(), bits.into(), count.into())
        });
    } else {
        put_codes(&mut writer, codes, tokens, are_narrow, split);
    }
    let len = writer.finish();
    extra.truncate(len);
    extra
}

/// Fills `tokens` and writes the extra bits. If those `are_narrow`, four codes' go in at once.
#[inline(always)]
fn put_codes(
    writer: &mut BitWriter<'_>,
    codes: &[i64],
    tokens: &mut [u8],
    are_narrow: bool,
    split: impl Fn(i64) -> (u32, u64, u32),
) {
    let (fours, token_fours) = (codes.as_chunks().0, tokens.as_chunks_mut().0);
    for (out, &[a, b, c, d]) in token_fours.iter_mut().zip(fours) {
        let [a, b, c, d] = [split(a), split(b), split(c), split(d)];
        *out = [a.0 as u8, b.0 as u8, c.0 as u8, d.0 as u8];
        if are_narrow {
            writer.put(((d.1 << c.2 | c.1) << b.2 | b.1) << a.2 | a.1, a.2 + b.2 + c.2 + d.2);
        } else {
            for (_, bits, count) in [a, b, c, d] {
                writer.put_wide(bits, count);
            }
        }
    }
    for (out, &code) in tokens.iter_mut().zip(codes).skip(4 * fours.len()) {
        let (token, bits, count) = split(code);
        *out = token as u8;
        writer.put_wide(bits, count);
    }
}

/// Whether matches in a window of `tokens` would save a good share of what they cost.
fn repeats_pay(tokens: &[u8]) -> bool {
    const WINDOW: usize = 384;
    const MATCH_COST: u32 = 22 * BIT as u32;
    let Some(window) = tokens[tokens.len() / 2..].first_chunk::<WINDOW>() else { return false };
    let mut counts = [0u16; 256];
    window.iter().for_each(|&token| counts[usize::from(token)] += 1);
    let token_cost = |&token: &u8| log2(WINDOW as u32) - log2(counts[usize::from(token)].into());
    let cost = |tokens: &[u8]| tokens.iter().map(token_cost).sum::<u32>();
    let (mut latest, mut at, mut saved) = ([0u16; 512], 1, 0);
    while at + 8 <= window.len() {
        let word = word_at(window, at);
        let slot = &mut latest[(word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 55) as usize];
        let earlier = usize::from(std::mem::replace(slot, at as u16));
        let mut len = 1;
        if word_at(window, earlier) == word {
            len = common_prefix(&window[at..], &window[earlier..]);
            saved += cost(&window[at..at + len]).saturating_sub(MATCH_COST);
        }
        at += len;
    }
    saved > 0 && saved > cost(window) / 4
}
