//! Arrays of integers.

use std::collections::HashMap;

use super::{Part, require};
use crate::error::Fault;
use crate::reference::decode::stream;

impl Part<'_, '_> {
    pub(super) fn array(&mut self, n: usize) -> Result<Vec<i64>, Fault> {
        require(n >= 1, Fault::BadLength)?;
        self.integers.take(n + 16)?;
        let flags = self.payload.byte()?;
        let (coding, predictor, tokens) = (flags % 4, flags / 4 % 4, flags / 64);
        require(coding != 3, Fault::BadMode)?;
        let key_array = if predictor == 2 { Some(self.payload.varint()?) } else { None };
        let key_bits = if predictor >= 2 { u32::from(self.payload.byte()?) } else { 0 };
        require(key_bits <= 16 && 1 << key_bits <= 4 * n.max(64), Fault::BadLength)?;
        let addend = if flags & 16 != 0 { Some(self.payload.varint()?) } else { None };
        let first = if flags & 32 != 0 { self.wide()? } else { 0 };
        let base = self.wide()?;
        let scale = if tokens == 0 { 8 } else { self.payload.byte()? };
        require(scale / 16 % 8 <= scale % 16 && scale % 16 <= 8, Fault::BadMode)?;
        let (keys, addend) = (self.earlier(key_array, n)?, self.earlier(addend, n)?);

        let tokens = match tokens {
            0 => vec![0; n],
            1 => stream::decode_extended(self.payload, n)?,
            2 => self.chunks(n)?,
            _ if self.pool.len() < n => return Err(Fault::BadLength),
            _ => self.pool.drain(..n).collect(),
        };
        let offsets = self.offsets(&tokens, scale)?;

        let mut values: Vec<i64> = Vec::new();
        let (mut latest_with_key, mut fresh) = (HashMap::new(), 0);
        for (row, offset) in offsets.into_iter().enumerate() {
            let previous = values.last().copied().unwrap_or(first);
            let key = if predictor == 2 { keys[row] } else { previous }.rem_euclid(1 << key_bits);
            let predicted = match predictor {
                0 => 0,
                1 => previous,
                _ => latest_with_key.insert(key, row).map_or(previous, |row| values[row]),
            };
            let value = match (coding, base.wrapping_add(offset)) {
                (0, code) => predicted.wrapping_add(code),
                (_, 0) => fresh,
                (_, 1) => predicted,
                (1, code) => code.wrapping_sub(2),
                (_, code) if code > 1 && code - 1 <= row as i64 => values[row + 1 - code as usize],
                _ => return Err(Fault::BadOffset),
            };
            fresh = fresh.max(value.wrapping_add(1));
            values.push(value);
        }
        let values: Vec<_> =
            values.iter().zip(addend).map(|(value, added)| value.wrapping_add(added)).collect();
        self.arrays.push(values.clone());
        Ok(values)
    }

    /// The first `n` integers of the array that lies `back` before this one, or else zeros.
    fn earlier(&self, back: Option<usize>, n: usize) -> Result<Vec<i64>, Fault> {
        let Some(back) = back else { return Ok(vec![0; n]) };
        require(back >= 1 && back <= self.arrays.len(), Fault::BadOffset)?;
        self.arrays[self.arrays.len() - back].get(..n).map(<[_]>::to_vec).ok_or(Fault::BadOffset)
    }

    /// Joins tokens with their extra bits.
    fn offsets(&mut self, tokens: &[u8], scale: u8) -> Result<Vec<i64>, Fault> {
        let (exact, fine, signed) =
            (u32::from(scale % 16), u32::from(scale / 16 % 8), scale >= 128);
        // For each token: whether it inverts, the leading bits of its magnitude, and how many follow.
        let mut meanings = Vec::new();
        for &token in tokens {
            let rank = u32::from(if signed { token / 2 } else { token });
            let (leading, count) = match rank.checked_sub(1 << exact) {
                None => (rank, 0),
                Some(above) => {
                    ((1 << fine) + above % (1 << fine), exact - fine + above / (1 << fine))
                }
            };
            require(count + fine <= 63, Fault::BadMode)?;
            meanings.push((signed && token % 2 == 1, u64::from(leading), count as usize));
        }
        let mut bits = self.payload.bit_field(meanings.iter().map(|meaning| meaning.2).sum())?;
        let mut offsets = Vec::new();
        for (inverts, leading, count) in meanings {
            let mut magnitude = leading << count;
            for place in 0..count {
                magnitude |= (bits.value(1)? as u64) << place;
            }
            offsets.push(if inverts { !magnitude } else { magnitude } as i64);
        }
        Ok(offsets)
    }
}
