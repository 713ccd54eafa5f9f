//! Writing a block's tokens as code words, several in one write.

use super::code::Codes;
use crate::gzip::deflate::token::{END_OF_BLOCK, LENGTH_SLOTS, MIN_LEN, Slot, Token};
use crate::kernels::BitWriter;

/// The bits for each part of a token.
pub(super) struct Words {
    /// A literal's word, or a length's with its extra bits.
    values: [u32; Token::VALUES],
    value_lens: [u8; Token::VALUES],
    /// A distance symbol's word. Adding the distance behind it leaves the extra bits there.
    distances: [u64; Token::TAGS],
    distance_word_lens: [u8; Token::TAGS],
    /// With the extra bits.
    distance_lens: [u8; Token::TAGS],
    end: (u16, u8),
    /// A literal's word at the top, and its length at the bottom.
    literals: [u64; 256],
}

impl Words {
    pub fn new(codes: &Codes) -> Self {
        let (words, lens) = (codes.main.words(), &codes.main.0);
        let mut all = Self {
            values: [0; _],
            value_lens: [0; _],
            distances: [0; _],
            distance_word_lens: [0; _],
            distance_lens: [0; _],
            literals: [0; _],
            end: (words[END_OF_BLOCK], lens[END_OF_BLOCK]),
        };
        for byte in 0..256 {
            (all.values[byte], all.value_lens[byte]) = (words[byte].into(), lens[byte]);
            all.literals[byte] =
                u64::from(words[byte]).rotate_right(lens[byte].into()) | u64::from(lens[byte]);
        }
        for (excess, slot) in LENGTH_SLOTS.iter().enumerate() {
            let extra = (MIN_LEN + excess) as u32 - slot.first;
            all.values[256 + excess] = extra << lens[slot.symbol] | u32::from(words[slot.symbol]);
            all.value_lens[256 + excess] = lens[slot.symbol] + slot.extra_bits as u8;
        }
        for (symbol, word) in codes.distances.words().into_iter().enumerate() {
            let (slot, len) = (Slot::of_distance_symbol(symbol), codes.distances.0[symbol]);
            all.distances[symbol] = u64::from(word).wrapping_sub(u64::from(slot.first) << len);
            all.distance_word_lens[symbol] = len;
            all.distance_lens[symbol] = len + slot.extra_bits as u8;
        }
        all
    }

    #[inline(always)]
    pub fn write_tokens(&self, tokens: &[Token], bits: u32, out: &mut BitWriter<'_>) {
        match bits as usize / tokens.len().max(1) {
            ..10 => self.write_in_groups::<4, _>(tokens, out),
            10..14 => self.write_in_groups::<3, _>(tokens, out),
            _ => self.write_in_groups::<2, _>(tokens, out),
        }
    }

    #[inline(always)]
    pub fn write_literals(&self, bytes: &[u8], bits: u32, out: &mut BitWriter<'_>) {
        match 4 * bits as usize / bytes.len().max(1) {
            ..21 => self.write_in_groups::<8, _>(bytes, out),
            21..24 => self.write_in_groups::<6, _>(bytes, out),
            _ => self.write_in_groups::<5, _>(bytes, out),
        }
    }

    pub fn write_end(&self, out: &mut BitWriter<'_>) {
        out.put(self.end.0.into(), self.end.1.into());
    }

    /// `GROUP` items nearly always fit in one write.
    #[inline(always)]
    fn write_in_groups<const GROUP: usize, T: Item>(&self, items: &[T], out: &mut BitWriter<'_>) {
        out.in_registers(
            #[inline(always)]
            |out| {
                let (groups, rest) = items.as_chunks::<GROUP>();
                for group in groups {
                    match T::coded(group, self) {
                        (bits, len @ ..=BitWriter::MAX_BITS) => out.put(bits, len),
                        // `black_box` keeps the items' bits out of registers for this rare case.
                        _ => self.write_each(std::hint::black_box(group), out),
                    }
                }
                self.write_each(rest, out);
            },
        );
    }

    #[inline(always)]
    fn write_each<T: Item>(&self, items: &[T], out: &mut BitWriter<'_>) {
        for &item in items {
            let (bits, len) = T::coded(&[item], self);
            out.put(bits, len);
        }
    }
}

trait Item: Copy {
    /// The bits of `group` and their number. They are right if one write can take them all.
    fn coded<const GROUP: usize>(group: &[Self; GROUP], words: &Words) -> (u64, u32);
}

impl Item for u8 {
    #[inline(always)]
    fn coded<const GROUP: usize>(group: &[u8; GROUP], words: &Words) -> (u64, u32) {
        // Words enter at the top. Shifts ignore an entry's word, and the last one drops the lengths.
        let (mut bits, mut sum) = (0u64, 0u32);
        for &byte in group {
            let entry = words.literals[usize::from(byte)];
            bits = bits.wrapping_shr(entry as u32) | entry;
            sum += entry as u32;
        }
        (bits.wrapping_shr(sum.wrapping_neg()), sum)
    }
}

impl Item for Token {
    #[inline(always)]
    fn coded<const GROUP: usize>(group: &[Token; GROUP], words: &Words) -> (u64, u32) {
        let (mut bits, mut len) = (0u64, 0);
        for token in group {
            let (value, tag) = (token.value(), token.tag());
            bits |= u64::from(words.values[value]).wrapping_shl(len);
            len += u32::from(words.value_lens[value]);
            let distance = u64::from(token.distance()) << words.distance_word_lens[tag];
            bits |= distance.wrapping_add(words.distances[tag]).wrapping_shl(len);
            len += u32::from(words.distance_lens[tag]);
        }
        (bits, len)
    }
}
