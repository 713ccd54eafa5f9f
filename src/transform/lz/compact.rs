//! Compact LZ77: a short part as one bit field, with four small classic codes.
//!
//! The streams of transform 4 take over 100 bytes for their heads, tables and padding. That is
//! nothing in a long part, and a tenth of the archive of a 2 KiB file.

use super::execute::copy_match;
use crate::entropy::{BitReader, ClassicDecoder, ClassicEncoder, Full, Histogram, Sink, Source};
use crate::error::Fault;
use crate::kernels::{BitWriter, MIN_MATCH};
use crate::matching::Sequence;

/// The longest part that is written in this layout. Decoding it takes under a millisecond.
pub(super) const MAX_LEN: usize = 64 << 10;

/// With more sequences and literals than this, the finer codes of transform 4 repay their tables.
const MAX_SYMBOLS: usize = 16 << 10;

/// The codes of lengths and offsets have 2 to this power symbols.
const CLASS_WIDTH: u8 = 6;

/// The offset symbols below this stand for the last two offsets.
const RECENT: u8 = 2;
const INITIAL_OFFSETS: [u32; RECENT as usize] = [1, 4];

/// A number travels as a class and some extra bits. The class holds its magnitude, and this many
/// of the bits after its leading one.
#[derive(Clone, Copy)]
struct Classes(u32);

const LITERAL_LENS: Classes = Classes(1);
const MATCH_LENS: Classes = Classes(2);
const OFFSETS: Classes = Classes(1);

#[derive(Clone, Copy)]
struct Number {
    class: u8,
    extra: u32,
    extra_len: u32,
}

impl Classes {
    fn split(self, value: u32) -> Number {
        let extra_len = (value >> self.0 | 1).ilog2();
        let class = ((extra_len << self.0) + (value >> extra_len)) as u8;
        Number { class, extra: value & ((1 << extra_len) - 1), extra_len }
    }

    #[inline(always)]
    fn read(self, class: u8, bits: &mut BitReader<'_>) -> u32 {
        let extra_len = (u32::from(class) >> self.0).saturating_sub(1);
        (u32::from(class) - (extra_len << self.0)) << extra_len | bits.take(extra_len)
    }
}

/// Whether this is the better layout for a part of `len` bytes with these `sequences`.
pub(super) fn suits(len: usize, sequences: &[Sequence]) -> bool {
    let symbols = |sequences: &[Sequence]| {
        len + sequences.len() - sequences.iter().map(|it| it.match_len as usize).sum::<usize>()
    };
    len <= MAX_LEN && symbols(sequences) <= MAX_SYMBOLS
}

/// The last two offsets after one more. Using the latest again changes nothing.
fn remember(recent: [u32; 2], offset: u32) -> [u32; 2] {
    if offset == recent[0] { recent } else { [offset, recent[0]] }
}

/// Writes the body of `part`, which begins with `sequences`.
pub(super) fn encode(part: &[u8], sequences: &[Sequence], sink: &mut Sink<'_>) -> Result<(), Full> {
    let mut counts = [const { Histogram::EMPTY }; 4];
    let mut symbol_count = 0;
    for_each_symbol(part, sequences, |code, Number { class, .. }| {
        counts[code as usize].0[usize::from(class)] += 1;
        symbol_count += 1;
    });

    // No table is longer than 400 bytes, and no symbol with its extra bits longer than five.
    let mut room = vec![0; 4 * 400 + 5 * symbol_count];
    let mut out = BitWriter::new(&mut room);
    let codes = [Code::Literal, Code::LiteralLen, Code::MatchLen, Code::Offset]
        .map(|code| ClassicEncoder::new(code.width(), &counts[code as usize], &mut out));
    out.in_registers(|out| {
        for_each_symbol(part, sequences, |code, Number { class, extra, extra_len }| {
            let (word, word_len) = codes[code as usize].word(class);
            out.put(u64::from(extra) << word_len | word, word_len + extra_len);
        })
    });
    let len = out.finish();
    sink.put(&room[..len])
}

/// The four codes, in the order of their tables.
#[derive(Clone, Copy)]
enum Code {
    Literal,
    LiteralLen,
    MatchLen,
    Offset,
}

impl Code {
    fn width(self) -> u8 {
        if let Self::Literal = self { 8 } else { CLASS_WIDTH }
    }
}

/// Shows `visit` the part's symbols in the order in which they are written.
#[inline(always)]
fn for_each_symbol(mut part: &[u8], sequences: &[Sequence], mut visit: impl FnMut(Code, Number)) {
    let bare = |class| Number { class, extra: 0, extra_len: 0 };
    let (mut sequences, mut recent) = (sequences.iter(), INITIAL_OFFSETS);
    while !part.is_empty() {
        let sequence = sequences.next();
        let literals = &part[..sequence.map_or(part.len(), |it| it.literal_len as usize)];
        visit(Code::LiteralLen, LITERAL_LENS.split(literals.len() as u32));
        literals.iter().for_each(|&byte| visit(Code::Literal, bare(byte)));
        let Some(sequence) = sequence else { break };

        visit(Code::MatchLen, MATCH_LENS.split(sequence.match_len - MIN_MATCH as u32));
        let new = OFFSETS.split(sequence.offset - 1);
        let age = recent.iter().position(|&offset| offset == sequence.offset);
        let new = Number { class: RECENT + new.class, ..new };
        visit(Code::Offset, age.map_or(new, |age| bare(age as u8)));
        (part, recent) = (&part[sequence.len()..], remember(recent, sequence.offset));
    }
}

/// Fills `block` from `at` to its end, from the body at the start of `source`.
pub(crate) fn decode(
    source: &mut Source<'_>,
    block: &mut [u8],
    mut at: usize,
) -> Result<(), Fault> {
    let mut bits = BitReader::new(*source);
    let mut read = |code: Code| ClassicDecoder::read(code.width(), &mut bits);
    let (literals, literal_lens) = (read(Code::Literal)?, read(Code::LiteralLen)?);
    let (match_lens, offsets) = (read(Code::MatchLen)?, read(Code::Offset)?);
    let mut recent = INITIAL_OFFSETS;
    while at < block.len() {
        let len = LITERAL_LENS.read(literal_lens.next(&mut bits), &mut bits) as usize;
        let out = block[at..].get_mut(..len).ok_or(Fault::BadSequences)?;
        out.fill_with(|| literals.next(&mut bits));
        at += len;
        if at == block.len() {
            break;
        }

        let len = MATCH_LENS.read(match_lens.next(&mut bits), &mut bits) as usize + MIN_MATCH;
        let offset = match offsets.next(&mut bits) {
            age @ ..RECENT => recent[usize::from(age)],
            class => OFFSETS.read(class - RECENT, &mut bits) + 1,
        };
        copy_match(block, at, len, offset as usize)?;
        (at, recent) = (at + len, remember(recent, offset));
    }
    bits.finish(source)
}
