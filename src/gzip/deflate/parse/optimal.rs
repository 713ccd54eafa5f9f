//! The optimal parser: the cheapest way through a segment's spans, which are matches that are
//! extended as far as they go in both directions.
//!
//! A span is entered at its start or where another ends, and is followed to its end. So the work
//! grows with the number of spans, not with their lengths.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::chains::Ring;
use super::search::{SEGMENT, SpanEnd, Spans};
use super::text::{Text, zeroed};
use crate::gzip::deflate::token::{MAX_LEN, MIN_LEN, Token, distance_symbol};
use crate::kernels::Vectors;

/// What tokens cost, in any unit.
pub(super) struct Prices {
    pub literals: [u8; 256],
    /// From [`MIN_LEN`] on.
    pub lengths: [u8; 256],
    /// By [`distance_symbol`].
    pub distances: [u8; 32],
}

/// More than any segment costs.
const IMPOSSIBLE: u32 = 1 << 28;
/// Literals that are copied at once.
const RUN: usize = 8;

/// How many tokens [`OptimalParser::follow`] may write for `len` bytes.
pub(super) fn room_for(len: usize) -> usize {
    len + RUN
}

/// All but `literals` have an entry for each span. The span after the last is the segment's end.
pub(super) struct OptimalParser {
    /// What the bytes before each position cost as literals.
    literals: Box<[u32; SEGMENT + 1]>,
    /// The cost and the first span of the best way on that uses no earlier span. Such ways start at
    /// different places, so to compare them, all the bytes before count as literals.
    from_start: Box<[[u32; 2]; SEGMENT + 1]>,
    /// The cost of its distance, and of the best way on from its end.
    through: Box<[u32; SEGMENT]>,
    /// The first span of that way.
    next: Box<[u32; SEGMENT]>,
}

impl OptimalParser {
    pub fn new() -> Self {
        Self { literals: zeroed(), from_start: zeroed(), through: zeroed(), next: zeroed() }
    }

    /// Finds the best way on from each span, backwards from the end of `segment`. What a match covers
    /// beyond that end costs nothing.
    #[inline(always)]
    pub fn plan(&mut self, segment: &[u8], spans: &Spans, prices: &Prices) {
        let (literals, from_start) = (&mut *self.literals, &mut *self.from_start);
        let (through, next) = (&mut *self.through, &mut *self.next);
        let (starts, ends, started) = (&*spans.starts, &*spans.ends, &*spans.started);
        let (len, count) = (segment.len().min(SEGMENT), spans.len.min(SEGMENT));
        let mut sum = 0;
        for (cost, &byte) in literals[1..].iter_mut().zip(segment) {
            sum += u32::from(prices.literals[usize::from(byte)]);
            *cost = sum;
        }
        // A loop of its own, so that it is vectorised. The symbols wait in `through`.
        for (symbol, &packed) in through.iter_mut().zip(&ends[..count]) {
            *symbol = distance_symbol(SpanEnd(packed).distance() as u32);
        }
        let mut lengths = [IMPOSSIBLE; MAX_LEN + 1];
        lengths[MIN_LEN..].copy_from_slice(&prices.lengths.map(u32::from));
        let of_length = |len: usize| lengths[select(len < MAX_LEN, len, MAX_LEN)];

        let mut best = [literals[len], count as u32];
        from_start[count] = best;
        for span in (0..count).rev() {
            let (start, end) = (usize::from(starts[span]) % SEGMENT, SpanEnd(ends[span]).end());
            let stop = end.min(len);
            // Of the spans that have started by then, this one goes furthest.
            let last = (usize::from(started[stop]) - 1) % SEGMENT;
            let at_once = through[last] + of_length(SpanEnd(ends[last]).end() - end);
            let [after_literals, later] = from_start[last + 1];
            let after_literals = after_literals - literals[stop];
            next[span] = select(at_once <= after_literals, last as u32, later);
            let distance = u32::from(prices.distances[through[span] as usize % 32]);
            through[span] = distance + at_once.min(after_literals);

            let whole = literals[start] + of_length(end - start) + through[span];
            best = [whole.min(best[0]), select(whole < best[0], span as u32, best[1])];
            from_start[span] = best;
        }
    }

    /// Puts the tokens that start in `segment` at the start of `room`. Returns how many they are,
    /// and where the last one ends.
    #[inline(always)]
    pub fn follow(
        &self,
        vectors: impl Vectors,
        text: Text<'_>,
        chains: Ring<'_>,
        segment: Range<usize>,
        spans: &Spans,
        room: &mut [Token],
    ) -> (usize, usize) {
        let (starts, ends, next) = (&*spans.starts, &*spans.ends, &*self.next);
        let (mut at, mut count) = (segment.start, 0);
        let (mut span, spans) = (self.from_start[0][1] as usize, spans.len.min(SEGMENT));
        while span < spans {
            let start = segment.start + usize::from(starts[span]);
            let run = select(start > at, start.wrapping_sub(at), 0);
            put_literals(text, at, run, &mut room[count..]);
            (at, count) = (at + run, count + run);

            let span_end = SpanEnd(ends[span]);
            let end = segment.start + span_end.end();
            if end - at <= MAX_LEN {
                room[count] = Token::of_match(end - at, span_end.distance());
                (at, count) = (end, count + 1);
            }
            while at < end.min(segment.end) {
                let len =
                    if end - at <= MAX_LEN { end - at } else { MAX_LEN.min(end - at - MIN_LEN) };
                // Inside a long span, a run of one byte has a nearer source, which is cheaper.
                let near = at - chains.source(at, text.window_start(at));
                let is_enough = text.match_end(vectors, at, near, at + len) == at + len;
                let distance = span_end.distance();
                room[count] =
                    Token::of_match(len, if is_enough { near.min(distance) } else { distance });
                (at, count) = (at + len, count + 1);
            }
            span = next[span] as usize;
        }
        let run = segment.end.saturating_sub(at);
        put_literals(text, at, run, &mut room[count..]);
        (count + run, at + run)
    }
}

/// Writes whole [`RUN`]s, and one even for no literals, since that takes no branch.
#[inline(always)]
fn put_literals(text: Text<'_>, at: usize, len: usize, room: &mut [Token]) {
    let mut done = 0;
    loop {
        room[done..done + RUN].copy_from_slice(&text.array::<RUN>(at + done).map(Token::literal));
        done += RUN;
        if done >= len {
            return;
        }
    }
}
