//! From tokens to bits. [`split`] says where DEFLATE blocks end. Each is then stored, or written in
//! the fixed codes or in codes of its own, whichever is smallest.

mod code;
mod header;
mod split;
#[cfg(test)]
mod tests;
mod words;

use self::code::Codes;
use self::header::Header;
use self::words::Words;
use super::counts::Counts;
use super::token::{END_OF_BLOCK, Token};
use crate::kernels::{BitWriter, Kernel, specialize};

const MAX_STORED: usize = u16::MAX as usize;

/// Whether a block ends the DEFLATE stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Inner = 0,
    Final = 1,
}

#[derive(Clone, Copy)]
enum Form {
    Stored = 0,
    Fixed = 1,
    Dynamic = 2,
}

/// What blocks hold. Tokens are tagged with their distances' symbols.
#[derive(Clone, Copy)]
pub(super) enum Contents<'a> {
    Literals(&'a [u8]),
    /// Bytes, and the tokens that stand for them.
    Parsed(&'a [u8], &'a [Token]),
    /// The bytes are gone, so they cannot be stored.
    Tokens(&'a [Token]),
}

impl Contents<'_> {
    /// Takes what `counts` describe off the front.
    fn take(&mut self, counts: &Counts) -> Self {
        fn front<'a, T>(all: &mut &'a [T], len: usize) -> &'a [T] {
            all.split_off(..len).expect("the counts describe the contents")
        }
        match self {
            Self::Literals(bytes) => Self::Literals(front(bytes, counts.bytes)),
            Self::Parsed(bytes, tokens) => {
                Self::Parsed(front(bytes, counts.bytes), front(tokens, counts.tokens))
            }
            Self::Tokens(tokens) => Self::Tokens(front(tokens, counts.tokens)),
        }
    }
}

/// The room that the blocks for `len` bytes need. None is larger than if it were stored.
pub(super) const fn room_for(len: usize) -> usize {
    len + len / 64 + 64
}

/// Writes `contents` into `room`, up to a whole byte, and returns the length. A block may end after
/// each of the `stretches` that describe them. The last block has the place `last`.
pub(super) fn write_blocks(
    kernel: Kernel,
    mut contents: Contents<'_>,
    stretches: &mut Vec<Counts>,
    last: Place,
    room: &mut [u8],
) -> usize {
    specialize!(kernel, split::into_blocks(stretches));
    let (mut out, blocks) = (BitWriter::new(room), stretches.len());
    for (counts, number) in stretches.iter_mut().zip(1..) {
        counts.main[END_OF_BLOCK] = 1;
        let place = if number == blocks { last } else { Place::Inner };
        write_block(kernel, contents.take(counts), counts, place, &mut out);
    }
    // Only a stored block can pad the middle of a stream.
    if last == Place::Inner && out.padding_after(0) > 0 {
        write_stored(&[], Place::Inner, &mut out);
    }
    out.finish()
}

fn write_block(
    kernel: Kernel,
    contents: Contents<'_>,
    counts: &Counts,
    place: Place,
    out: &mut BitWriter<'_>,
) {
    let (own, fixed) = (Codes::optimal(counts), Codes::fixed());
    let header = Header::new(&own);
    let (own_cost, fixed_cost) = (header.cost() + own.cost(counts), fixed.cost(counts));
    let cost = own_cost.min(fixed_cost);
    if let Contents::Literals(bytes) | Contents::Parsed(bytes, _) = contents
        && stored_cost(bytes.len(), out) <= cost
    {
        return write_stored(bytes, place, out);
    }
    let words = if cost == fixed_cost {
        start(Form::Fixed, place, out);
        Words::new(&fixed)
    } else {
        start(Form::Dynamic, place, out);
        header.write(out);
        Words::new(&own)
    };
    match contents {
        Contents::Literals(bytes) => specialize!(kernel, words.write_literals(bytes, cost, out)),
        Contents::Parsed(_, tokens) | Contents::Tokens(tokens) => {
            specialize!(kernel, words.write_tokens(tokens, cost, out));
        }
    }
    words.write_end(out);
}

fn start(form: Form, place: Place, out: &mut BitWriter<'_>) {
    out.put((form as u64) << 1 | place as u64, 3);
}

/// Like the other costs, it leaves out the three bits that start the block.
fn stored_cost(len: usize, out: &BitWriter<'_>) -> u32 {
    let blocks = len.div_ceil(MAX_STORED).max(1);
    out.padding_after(3) + 8 * (len + 5 * blocks - 1) as u32
}

/// Writes as many stored blocks as `bytes` need, and one if there are none.
fn write_stored(mut bytes: &[u8], place: Place, out: &mut BitWriter<'_>) {
    loop {
        let (stored, rest) = bytes.split_at(bytes.len().min(MAX_STORED));
        start(Form::Stored, if rest.is_empty() { place } else { Place::Inner }, out);
        let len = stored.len() as u16;
        out.put_bytes([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
        out.put_bytes(stored);
        if rest.is_empty() {
            return;
        }
        bytes = rest;
    }
}
