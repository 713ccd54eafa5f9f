//! The fastest parse: the longer of the two nearest repeats, wherever there is one.

use std::hint::{black_box, select_unpredictable as select};
use std::ops::Range;

use super::links::Ring;
use super::text::Text;
use super::token::{MAX_LEN, Token};
use crate::kernels::{STEP, Vectors};

const LANES: usize = 4;
/// The most literals that a step passes over.
const RUN: usize = 8;

/// How many tokens [`parse`] may write for `len` bytes.
pub(super) fn room_for(len: usize) -> usize {
    len + LANES * (RUN + 2)
}

struct Lane {
    at: usize,
    end: usize,
    /// Where its next token goes.
    next: usize,
}

/// Puts the tokens of `segment` at the start of `room`, and returns how many they are.
#[inline(always)]
pub(super) fn parse(
    vectors: impl Vectors,
    text: Text<'_>,
    links: Ring<'_>,
    segment: Range<usize>,
    shortest: usize,
    room: &mut [Token],
) -> usize {
    // The very first byte has no source at all.
    let mut count = usize::from(segment.start == text.first);
    room[0] = Token::literal(text.bytes[segment.start]);

    let share = segment.len().div_ceil(LANES);
    let first_tokens: [usize; LANES] = std::array::from_fn(|lane| count + lane * (share + RUN));
    let mut lanes: [Lane; LANES] = std::array::from_fn(|lane| {
        let at = segment.start + count + lane * share;
        Lane { at, end: segment.end.min(at + share), next: first_tokens[lane] }
    });
    let mut busy = true;
    while busy {
        busy = false;
        // Hidden, or the compiler would unroll the lanes and run out of registers.
        for lane in black_box(&mut lanes) {
            if lane.at < lane.end {
                lane.step(vectors, text, links, shortest, room);
                busy = true;
            }
        }
    }
    for (lane, first) in lanes.iter().zip(first_tokens) {
        room.copy_within(first..lane.next, count);
        count += lane.next - first;
    }
    count
}

impl Lane {
    /// Takes up to [`RUN`] literals, and then a repeat or one more literal.
    #[inline(always)]
    fn step(
        &mut self,
        vectors: impl Vectors,
        text: Text<'_>,
        links: Ring<'_>,
        shortest: usize,
        room: &mut [Token],
    ) {
        let run = links.few_misses(self.at).min(self.end - self.at - 1);
        let at = self.at + run;
        let near = links.source(at, text.horizon(at));
        let far = links.source(near, text.horizon(at));
        let (len, source) = longer(vectors, text, at, [near, far]);
        let len = len.min(self.end - at);

        let bytes = text.array::<{ RUN + 1 }>(self.at);
        let literals = std::array::from_fn::<_, RUN, _>(|index| Token::literal(bytes[index]));
        let room = &mut room[self.next..self.next + RUN + 1];
        room[..RUN].copy_from_slice(&literals);
        let repeats = len >= shortest;
        room[run] = select(repeats, Token::repeat(len, at - source), Token::literal(bytes[run]));
        self.next += run + 1;
        self.at = at + select(repeats, len, 1);
    }
}

/// The length and the source of the longer repeat at `at`, or of the first if they are equal.
#[inline(always)]
fn longer(
    vectors: impl Vectors,
    text: Text<'_>,
    at: usize,
    [mut first, mut second]: [usize; 2],
) -> (usize, usize) {
    let mut len = 0;
    loop {
        let ahead = text.array(at + len);
        let of_first = vectors.equal_prefix(ahead, text.array(first + len));
        let of_second = vectors.equal_prefix(ahead, text.array(second + len));
        first = select(of_second > of_first, second, first);
        let equal = select(of_second > of_first, of_second, of_first);
        if equal < STEP {
            return (len + equal, first);
        }
        // One that has ended drops out, so that both are followed in the same loop.
        second = select(of_second == STEP, second, first);
        len += STEP;
        if len + STEP > MAX_LEN {
            let end = text.repeat_end(vectors, at + len, at - first, at + MAX_LEN);
            return (end - at, first);
        }
    }
}
