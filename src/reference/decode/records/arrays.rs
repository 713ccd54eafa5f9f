//! Arrays of integers.

use std::collections::HashMap;

use super::{Link, Part, Rows, require};
use crate::error::Fault;
use crate::reference::decode::stream;

impl Part<'_, '_> {
    pub(super) fn array(&mut self, n: usize, origins: &[usize]) -> Result<Vec<i64>, Fault> {
        require(n >= 1, Fault::BadLength)?;
        self.integers.take(n + 16)?;
        let flags = self.payload.byte()?;
        let more =
            if self.is_extended && flags % 4 == 3 { self.payload.byte()? } else { flags % 4 };
        let (coding, predictor, tokens) = (more % 4, flags / 4 % 4, flags / 64);
        let has_context = more & 16 != 0;
        require(coding != 3 && more < 64 && (tokens == 1 || !has_context), Fault::BadMode)?;
        let keys = if predictor == 2 { Some(self.link()?) } else { None };
        let key_bits = if predictor >= 2 { u32::from(self.payload.byte()?) } else { 0 };
        require(key_bits <= 16 && 1 << key_bits <= 4 * n.max(64), Fault::BadLength)?;
        let addend = if flags & 16 != 0 { Some(self.link()?) } else { None };
        let term = if more & 4 != 0 { Some(self.link()?) } else { None };
        let context = if has_context { Some(self.link()?) } else { None };
        let context_bits = if has_context { self.payload.byte()? } else { 0 };
        require(context_bits <= 6, Fault::BadLength)?;
        let period = if more & 32 != 0 { Some(self.payload.varint()?) } else { None };
        require(period.is_none_or(|period| period >= 1 && period <= n / 2), Fault::BadLength)?;
        let first = if flags & 32 != 0 { self.wide()? } else { 0 };
        let base = self.wide()?;
        let scale = if tokens == 0 { 8 } else { self.payload.byte()? };
        require(scale / 16 % 8 <= scale % 16 && scale % 16 <= 8, Fault::BadMode)?;
        let (keys, addend) = (self.linked(keys, n, origins)?, self.linked(addend, n, origins)?);
        let (term, context) = (self.linked(term, n, origins)?, self.linked(context, n, origins)?);

        let tokens = match tokens {
            0 => vec![0; n],
            1 => self.streams(&context, context_bits)?,
            2 => self.chunks(n)?,
            _ if self.pool.len() < n => return Err(Fault::BadLength),
            _ => self.pool.drain(..n).collect(),
        };
        let magnitudes = self.with_extra_bits(&tokens, scale)?;

        let mut values: Vec<i64> = Vec::new();
        let (mut latest_with_key, mut fresh) = (HashMap::new(), 0);
        for (row, magnitude) in magnitudes.into_iter().enumerate() {
            let previous = values.last().copied().unwrap_or(first);
            let key = if predictor == 2 { keys[row] } else { previous }.rem_euclid(1 << key_bits);
            let predicted = match predictor {
                0 => 0,
                1 => previous,
                _ => latest_with_key.insert(key, row).map_or(previous, |row| values[row]),
            };
            let value = match (coding, base.wrapping_add(magnitude)) {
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
        let offsets = period.map_or(Ok(vec![0]), |period| self.array(period, &[]))?;
        for (row, value) in values.iter_mut().enumerate() {
            let term = if more & 8 == 0 { term[row] } else { term[row].wrapping_neg() };
            *value = value
                .wrapping_add(addend[row])
                .wrapping_add(term)
                .wrapping_add(offsets[row % offsets.len()]);
        }
        self.arrays.push(Rows { items: values.clone(), origins: origins.to_vec() });
        Ok(values)
    }

    /// The `n` integers that `link` gives, or else zeros.
    fn linked(
        &mut self,
        link: Option<Link>,
        n: usize,
        origins: &[usize],
    ) -> Result<Vec<i64>, Fault> {
        let Some(link) = link else { return Ok(vec![0; n]) };
        let integers = link.follow(&self.arrays, n, origins)?;
        if !matches!(link, Link::ByRow(_)) {
            self.integers.take(n + 16)?;
        }
        Ok(integers)
    }

    /// A token for each row, from a stream for each value of the low `bits` of `context`.
    fn streams(&mut self, context: &[i64], bits: u8) -> Result<Vec<u8>, Fault> {
        let mut tokens = vec![0; context.len()];
        for key in 0..1 << bits {
            let rows = Vec::from_iter(
                (0..context.len()).filter(|&row| context[row].rem_euclid(1 << bits) == key),
            );
            for (token, row) in
                stream::decode_extended(self.payload, rows.len())?.into_iter().zip(rows)
            {
                tokens[row] = token;
            }
        }
        Ok(tokens)
    }

    /// Joins tokens with their extra bits.
    fn with_extra_bits(&mut self, tokens: &[u8], scale: u8) -> Result<Vec<i64>, Fault> {
        let (exact, fine, signed) =
            (u32::from(scale % 16), u32::from(scale / 16 % 8), scale >= 128);
        // For each token: whether it inverts, the leading bits of its magnitude, and how many
        // follow.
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
        let mut joined = Vec::new();
        for (inverts, leading, count) in meanings {
            let mut magnitude = leading << count;
            for place in 0..count {
                magnitude |= (bits.value(1)? as u64) << place;
            }
            joined.push(if inverts { !magnitude } else { magnitude } as i64);
        }
        Ok(joined)
    }
}
