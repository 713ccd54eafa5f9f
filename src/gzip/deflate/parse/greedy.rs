//! The greedy parser: it takes the longer of the two nearest matches, wherever there is one.

use std::hint::{black_box, select_unpredictable as select};
use std::ops::Range;

use super::chains::Ring;
use super::text::Text;
use crate::gzip::deflate::token::{MAX_LEN, Token};
use crate::kernels::{STEP, Vectors};

const CURSORS: usize = 4;
/// The most literals that a step passes over.
const RUN: usize = 8;

/// How many tokens [`parse`] may write for `len` bytes.
pub(super) fn room_for(len: usize) -> usize {
    len + CURSORS * (RUN + 2)
}

struct Cursor {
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
    chains: Ring<'_>,
    segment: Range<usize>,
    shortest: usize,
    room: &mut [Token],
) -> usize {
    // The very first byte has no source at all.
    let mut count = usize::from(segment.start == text.first);
    room[0] = Token::literal(text.bytes[segment.start]);

    let share = segment.len().div_ceil(CURSORS);
    let first_tokens: [usize; CURSORS] =
        std::array::from_fn(|cursor| count + cursor * (share + RUN));
    let mut cursors: [Cursor; CURSORS] = std::array::from_fn(|cursor| {
        let at = segment.start + count + cursor * share;
        Cursor { at, end: segment.end.min(at + share), next: first_tokens[cursor] }
    });
    let mut busy = true;
    while busy {
        busy = false;
        // Without `black_box`, the compiler would unroll the cursors and run out of registers.
        for cursor in black_box(&mut cursors) {
            if cursor.at < cursor.end {
                cursor.step(vectors, text, chains, shortest, room);
                busy = true;
            }
        }
    }
    for (cursor, first) in cursors.iter().zip(first_tokens) {
        room.copy_within(first..cursor.next, count);
        count += cursor.next - first;
    }
    count
}

impl Cursor {
    /// Takes up to [`RUN`] literals, and then a match or one more literal.
    #[inline(always)]
    fn step(
        &mut self,
        vectors: impl Vectors,
        text: Text<'_>,
        chains: Ring<'_>,
        shortest: usize,
        room: &mut [Token],
    ) {
        let run = chains.few_misses(self.at).min(self.end - self.at - 1);
        let at = self.at + run;
        let near = chains.source(at, text.window_start(at));
        let far = chains.source(near, text.window_start(at));
        let (len, source) = longer(vectors, text, at, [near, far]);
        let len = len.min(self.end - at);

        let bytes = text.array::<{ RUN + 1 }>(self.at);
        let literals = std::array::from_fn::<_, RUN, _>(|index| Token::literal(bytes[index]));
        let room = &mut room[self.next..self.next + RUN + 1];
        room[..RUN].copy_from_slice(&literals);
        let is_match = len >= shortest;
        room[run] = select(is_match, Token::of_match(len, at - source), Token::literal(bytes[run]));
        self.next += run + 1;
        self.at = at + select(is_match, len, 1);
    }
}

/// The length and the source of the longer match at `at`, or of the first if they are equal.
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
        // A candidate that has ended is replaced by the other, so one loop serves for both.
        second = select(of_second == STEP, second, first);
        len += STEP;
        if len + STEP > MAX_LEN {
            let end = text.match_end(vectors, at + len, at - first, at + MAX_LEN);
            return (end - at, first);
        }
    }
}
