//! An array of integers: its head, how each integer is predicted, and how a code is split into a
//! Huffman-coded token and extra bits.

use super::link::{Alignment, Link};
use super::{Revision, put_wide, read_wide};
use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;

/// The code of an index that is one more than all before it.
pub const FRESH: i64 = 0;
/// The code of an index that equals its prediction.
pub const PREDICTED: i64 = 1;
/// The lowest code that names an index or a row.
pub const NAMED: i64 = 2;

/// What an integer's code says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    /// How much it exceeds its prediction.
    Difference = 0,
    /// That it is [`FRESH`] or [`PREDICTED`], or else what it is.
    ByValue = 1,
    /// That it is [`FRESH`] or [`PREDICTED`], or else how far back it stood.
    ByDistance = 2,
}

/// Where an array's tokens are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tokens {
    /// Nowhere: every code equals the base.
    None = 0,
    Stream = 1,
    Chunks = 2,
    /// Next in the part's pool, where short arrays share the cost of a code.
    Pooled = 3,
}

/// Whether a term is added or subtracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus = 1,
    Minus = -1,
}

/// The most bits of a key that choose among an array's streams of tokens.
pub const MAX_CONTEXT_BITS: u32 = 6;

/// How an array is coded. An integer is its decoded value plus `addend`, `term` and its offset.
#[derive(Clone, Copy, Debug)]
pub struct ArrayHead {
    pub coding: Coding,
    pub predictor: Predictor,
    pub addend: Option<Link>,
    pub term: Option<(Link, Sign)>,
    /// An array, and how many of its low bits say in which stream a row's token is.
    pub context: Option<(Link, u32)>,
    /// The length of an array of offsets, which follows this one and repeats along it. 0 for none.
    pub period: usize,
    /// The prediction for the first row.
    pub first: i64,
    /// What is added to every code.
    pub base: i64,
    pub tokens: Tokens,
    /// How tokens and extra bits give the codes less the base.
    pub scale: Scale,
}

impl ArrayHead {
    /// In place of the coding, it says that a second byte of flags follows, which has the coding.
    const MORE: u8 = 3;
    const ADDEND: u8 = 1 << 4;
    const FIRST: u8 = 1 << 5;
    /// The top two bits say how the tokens are written.
    const TOKENS_SHIFT: u8 = 6;

    /// The flags of the second byte.
    const TERM: u8 = 1 << 2;
    const MINUS: u8 = 1 << 3;
    const CONTEXT: u8 = 1 << 4;
    const PERIOD: u8 = 1 << 5;

    /// The keys, the addend, the term and the context.
    pub fn links(&self) -> [Option<Link>; 4] {
        let keys = match self.predictor {
            Predictor::Keyed { link, .. } => Some(link),
            _ => None,
        };
        [keys, self.addend, self.term.map(|term| term.0), self.context.map(|context| context.0)]
    }

    pub fn needs_origins(&self) -> bool {
        self.links().iter().flatten().any(|link| link.alignment != Alignment::Row)
    }

    pub fn revision(&self) -> Revision {
        Revision::needed_if(self.more_flags() != 0 || self.needs_origins())
    }

    fn more_flags(&self) -> u8 {
        let term = self.term.map_or(0, |(_, sign)| match sign {
            Sign::Plus => Self::TERM,
            Sign::Minus => Self::TERM | Self::MINUS,
        });
        let period = if self.period == 0 { 0 } else { Self::PERIOD };
        term | self.context.map_or(0, |_| Self::CONTEXT) | period
    }

    pub fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        let predictor = match self.predictor {
            Predictor::Zero => 0,
            Predictor::Previous => 1,
            Predictor::Keyed { .. } => 2,
            Predictor::Successor { .. } => 3,
        };
        let tokens = (self.tokens as u8) << Self::TOKENS_SHIFT;
        let first = if self.first == 0 { 0 } else { Self::FIRST };
        let flags = predictor << 2 | self.addend.map_or(0, |_| Self::ADDEND) | first | tokens;
        match self.more_flags() {
            0 => sink.put(&[flags | self.coding as u8])?,
            more => sink.put(&[flags | Self::MORE, more | self.coding as u8])?,
        }
        if let Predictor::Keyed { link, .. } = self.predictor {
            link.write(sink)?;
        }
        if let Predictor::Keyed { bits, .. } | Predictor::Successor { bits } = self.predictor {
            sink.put(&[bits as u8])?;
        }
        self.links()[1..].iter().flatten().try_for_each(|link| link.write(sink))?;
        if let Some((_, bits)) = self.context {
            sink.put(&[bits as u8])?;
        }
        if self.period > 0 {
            sink.put_varint(self.period)?;
        }
        if self.first != 0 {
            put_wide(self.first, sink)?;
        }
        put_wide(self.base, sink)?;
        if self.tokens == Tokens::None { Ok(()) } else { sink.put(&[self.scale.to_byte()]) }
    }

    /// Reads the head of an array of `len` integers.
    pub fn read(source: &mut Source<'_>, len: usize, revision: Revision) -> Result<Self, Fault> {
        let flags = source.byte()?;
        let has_more = flags & 3 == Self::MORE && revision == Revision::Second;
        let more = if has_more { source.byte()? } else { flags & 3 };
        let codings = [Coding::Difference, Coding::ByValue, Coding::ByDistance];
        let coding = *codings.get(usize::from(more & 3)).ok_or(Fault::BadMode)?;
        let places = [Tokens::None, Tokens::Stream, Tokens::Chunks, Tokens::Pooled];
        let tokens = places[usize::from(flags >> Self::TOKENS_SHIFT)];
        if more >= 2 * Self::PERIOD || more & Self::CONTEXT != 0 && tokens != Tokens::Stream {
            return Err(Fault::BadMode);
        }
        let bits = |source: &mut Source<'_>, most| {
            Some(u32::from(source.byte()?)).filter(|&bits| bits <= most).ok_or(Fault::BadLength)
        };
        let key_bits = Predictor::most_bits(len);
        let predictor = match flags >> 2 & 3 {
            0 => Predictor::Zero,
            1 => Predictor::Previous,
            2 => Predictor::Keyed {
                link: Link::read(source, revision)?,
                bits: bits(source, key_bits)?,
            },
            _ => Predictor::Successor { bits: bits(source, key_bits)? },
        };
        let mut link = |flag: u8| (flag != 0).then(|| Link::read(source, revision)).transpose();
        let addend = link(flags & Self::ADDEND)?;
        let sign = if more & Self::MINUS == 0 { Sign::Plus } else { Sign::Minus };
        let term = link(more & Self::TERM)?.map(|link| (link, sign));
        let context = match link(more & Self::CONTEXT)? {
            Some(link) => Some((link, bits(source, MAX_CONTEXT_BITS)?)),
            None => None,
        };
        // Halving bounds how deeply arrays of offsets can nest.
        let period = match more & Self::PERIOD {
            0 => 0,
            _ => Some(source.varint()?)
                .filter(|it| (1..=len / 2).contains(it))
                .ok_or(Fault::BadLength)?,
        };
        let first = if flags & Self::FIRST == 0 { 0 } else { read_wide(source)? };
        let base = read_wide(source)?;
        let scale =
            if tokens == Tokens::None { Scale::BYTES } else { Scale::from_byte(source.byte()?)? };
        Ok(Self { coding, predictor, addend, term, context, period, first, base, tokens, scale })
    }
}

/// Where the prediction for an integer comes from. Where that is no row, it is the integer before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predictor {
    Zero,
    Previous,
    /// The latest row that has the same low `bits` in the linked array.
    Keyed {
        link: Link,
        bits: u32,
    },
    /// The latest row whose previous integer has the same low `bits` as this row's.
    Successor {
        bits: u32,
    },
}

impl Predictor {
    /// The most bits in a key for an array of `len` integers. A table of keys is then cleared in
    /// linear time.
    pub fn most_bits(len: usize) -> u32 {
        (len.max(64).ilog2() + 2).min(16)
    }

    /// Calls `visit` with each row and its prediction, in order. It returns the row's integer,
    /// which `earlier` must give from then on. `keys` is the array that a keyed prediction names.
    #[inline(always)]
    pub fn walk(
        self,
        first: i64,
        len: usize,
        earlier: impl Fn(usize) -> i64,
        keys: &[i64],
        latest: &mut Vec<u32>,
        mut visit: impl FnMut(usize, i64) -> i64,
    ) {
        let mut previous = first;
        match self {
            Self::Zero => (0..len).for_each(|row| _ = visit(row, 0)),
            Self::Previous => (0..len).for_each(|row| previous = visit(row, previous)),
            Self::Keyed { bits, .. } | Self::Successor { bits } => {
                latest.clear();
                latest.resize(1 << bits, u32::MAX);
                let keys = if let Self::Keyed { .. } = self { keys } else { &[] };
                for row in 0..len {
                    let key = *keys.get(row).unwrap_or(&previous) as usize & ((1 << bits) - 1);
                    let alike = std::mem::replace(&mut latest[key], row as u32) as usize;
                    let prediction = if row == 0 { first } else { earlier(alike.min(row - 1)) };
                    previous = visit(row, prediction);
                }
            }
        }
    }
}

/// Magnitudes below 2^`exact` have a token each. Above, each power of two has 2^`fine` tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub exact: u32,
    pub fine: u32,
    /// Whether the lowest bit of a token says that all bits of the integer are inverted.
    pub signed: bool,
}

impl Scale {
    /// Every token stands for itself.
    pub const BYTES: Self = Self { exact: 8, fine: 0, signed: false };

    pub fn to_byte(self) -> u8 {
        self.exact as u8 | (self.fine as u8) << 4 | u8::from(self.signed) << 7
    }

    pub fn from_byte(byte: u8) -> Result<Self, Fault> {
        let (exact, fine) = (u32::from(byte & 15), u32::from(byte >> 4 & 7));
        let scale = Self { exact, fine, signed: byte >> 7 == 1 };
        (fine <= exact && exact <= 8).then_some(scale).ok_or(Fault::BadMode)
    }

    /// The token of `value`, which may be too large for a byte, its extra bits and their count.
    #[inline(always)]
    pub fn split(self, value: i64) -> (u32, u64, u32) {
        let sign = if self.signed { value >> 63 } else { 0 };
        let magnitude = (value ^ sign) as u64;
        let log = (magnitude | 1 << self.exact).ilog2();
        let is_exact = magnitude >> self.exact == 0;
        let count = std::hint::select_unpredictable(is_exact, 0, log - self.fine);
        let first = ((log - self.exact) << self.fine) + (1 << self.exact) - (1 << self.fine);
        let token =
            std::hint::select_unpredictable(is_exact, 0, first) + (magnitude >> count) as u32;
        (token << u32::from(self.signed) | sign as u32 & 1, magnitude & ((1 << count) - 1), count)
    }

    /// The integer that `token` stands for if its extra bits are zero, and their count. The extra
    /// bits are joined to it by exclusive or.
    #[inline(always)]
    pub fn meaning(self, token: u8) -> Option<(i64, u32)> {
        let sign = -i64::from(token & u8::from(self.signed));
        let rank = u32::from(token) >> u32::from(self.signed);
        let Some(above) = rank.checked_sub(1 << self.exact) else {
            return Some((i64::from(rank) ^ sign, 0));
        };
        let log = self.exact + (above >> self.fine);
        let leading = i64::from((1 << self.fine) + above % (1 << self.fine));
        (log < 64).then(|| (leading << (log - self.fine) ^ sign, log - self.fine))
    }
}
