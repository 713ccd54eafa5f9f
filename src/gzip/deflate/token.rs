//! Tokens, which are literals and matches, and the symbols of DEFLATE's two alphabets that code them:
//! one for literals, lengths and the end of a block, and one for distances.

/// The farthest that a match reaches back.
pub(in crate::gzip) const WINDOW: usize = 32 << 10;
pub(super) const MIN_LEN: usize = 3;
pub(in crate::gzip) const MAX_LEN: usize = 258;

pub(super) const END_OF_BLOCK: usize = 256;
/// The first alphabet, with the two symbols that only the fixed code has.
pub(super) const MAIN_SYMBOLS: usize = 288;
/// The second alphabet, likewise.
pub(super) const DISTANCE_SYMBOLS: usize = 32;

/// A literal or a match in one word. From the lowest bit: the value, the distance, and the tag that
/// [`tag_distances`] adds.
#[derive(Clone, Copy, Default)]
pub(super) struct Token(u32);

impl Token {
    pub const VALUES: usize = 512;
    pub const TAGS: usize = 64;

    #[inline(always)]
    pub fn literal(byte: u8) -> Self {
        Self(byte.into())
    }

    #[inline(always)]
    pub fn of_match(len: usize, distance: usize) -> Self {
        Self((256 - MIN_LEN + len) as u32 + ((distance as u32) << 10))
    }

    /// A literal's byte, or 256 more than a match's length less [`MIN_LEN`].
    #[inline(always)]
    pub fn value(self) -> usize {
        self.0 as usize % Self::VALUES
    }

    /// 0 for a literal.
    #[inline(always)]
    pub fn distance(self) -> u32 {
        u32::from((self.0 >> 10) as u16)
    }

    #[inline(always)]
    pub fn tagged(self, tag: u32) -> Self {
        Self(self.0 | tag << 26)
    }

    #[inline(always)]
    pub fn tag(self) -> usize {
        (self.0 >> 26) as usize
    }
}

/// The symbol of a distance. Two symbols share each power of two of the distance less one.
#[inline(always)]
pub(super) fn distance_symbol(distance: u32) -> u32 {
    let excess = distance as i32 - 1;
    // The exponent and the first digit of a float, which vectors have an instruction for.
    let leading = ((excess as f32).to_bits() >> 22).wrapping_sub(2 * 127);
    if excess < 2 { excess as u32 } else { leading }
}

/// A list of tokens that is written beyond its end, and then lengthened.
#[derive(Default)]
pub(super) struct Tokens {
    memory: Vec<Token>,
    len: usize,
}

impl Tokens {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn all(&self) -> &[Token] {
        &self.memory[..self.len]
    }

    /// Space for `most` tokens beyond the end.
    pub fn room(&mut self, most: usize) -> &mut [Token] {
        if self.memory.len() < self.len + most {
            self.memory.resize(self.len + most, Token::default());
        }
        &mut self.memory[self.len..]
    }

    /// Adds the first `count` of the room, and returns them.
    pub fn keep(&mut self, count: usize) -> &mut [Token] {
        self.len += count;
        &mut self.memory[self.len - count..self.len]
    }
}

/// A symbol that stands for a range of numbers, and the extra bits that pick one.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub symbol: usize,
    pub first: u32,
    pub extra_bits: u32,
}

impl Slot {
    /// Four symbols share each power of two.
    pub const fn of_length(len: usize) -> Self {
        if len == MAX_LEN {
            return Self { symbol: 285, first: MAX_LEN as u32, extra_bits: 0 };
        }
        let excess = (len - MIN_LEN) as u32;
        let extra_bits = (excess | 4).ilog2() - 2;
        let leading = excess >> extra_bits;
        let symbol = END_OF_BLOCK + 1 + (4 * extra_bits + leading) as usize;
        Self { symbol, first: (leading << extra_bits) + MIN_LEN as u32, extra_bits }
    }

    /// Two symbols share each power of two.
    pub const fn of_distance_symbol(symbol: usize) -> Self {
        let extra_bits = (symbol as u32 / 2).saturating_sub(1);
        Self { symbol, first: ((symbol as u32 - 2 * extra_bits) << extra_bits) + 1, extra_bits }
    }
}

/// The slot of each length, from [`MIN_LEN`] on.
pub(super) static LENGTH_SLOTS: [Slot; 256] = {
    let mut slots = [Slot::of_length(MAX_LEN); 256];
    let mut excess = 0;
    while excess < slots.len() {
        slots[excess] = Slot::of_length(MIN_LEN + excess);
        excess += 1;
    }
    slots
};

/// Tags each match with its distance's symbol. A literal gets a tag beyond the alphabet, which is
/// coded in no bits, so that the loops over tokens need not tell the two apart. These tags vary, so
/// that counting one does not wait for the count of the last.
#[inline(always)]
pub(super) fn tag_distances(tokens: &mut [Token]) {
    for (token, index) in tokens.iter_mut().zip(0u32..u32::MAX) {
        *token = token.tagged(match token.distance() {
            0 => DISTANCE_SYMBOLS as u32 + index % 8,
            distance => distance_symbol(distance),
        });
    }
}
