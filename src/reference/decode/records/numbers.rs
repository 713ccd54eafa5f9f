//! Lists of decimal numbers and of pictures.

use super::lists::List;
use super::{Part, require};
use crate::error::Fault;

impl Part<'_, '_> {
    /// A length of one byte, at most `longest`, and so many bytes.
    fn short_text(&mut self, longest: usize) -> Result<Vec<u8>, Fault> {
        let length = usize::from(self.payload.byte()?);
        require(length <= longest, Fault::BadLength)?;
        Ok(self.payload.bytes(length)?.to_vec())
    }

    pub(super) fn decimals(&mut self, n: usize) -> Result<List, Fault> {
        let flags = self.payload.byte()?;
        let width = usize::from(flags % 32);
        require((1..=19).contains(&width), Fault::BadLength)?;
        let (mut prefix, mut suffix) = (Vec::new(), Vec::new());
        if flags & 32 != 0 {
            (prefix, suffix) = (self.short_text(16)?, self.short_text(16)?);
        }
        let (mut point, mut most, mut fewest) = (0, 0, 0);
        if flags & 64 != 0 {
            (point, most) = (self.payload.byte()?, usize::from(self.payload.byte()?));
            if most != 255 {
                fewest = usize::from(self.payload.byte()?);
                require(fewest <= most && most <= 22, Fault::BadLength)?;
            }
        }
        let (origin, step) = if flags & 128 != 0 { (self.wide()?, self.wide()?) } else { (0, 1) };
        self.text.take(n * (prefix.len() + (width + most.min(22)).max(19) + 2 + suffix.len()))?;
        let numbers = self.array(n)?;
        let own_places = if most == 255 { Some(self.array(n)?) } else { None };

        let mut list = List::new();
        for (row, number) in numbers.into_iter().enumerate() {
            if let Some(places) = own_places.as_ref().map(|places| places[row]) {
                require((0..=22).contains(&places), Fault::BadLength)?;
                (most, fewest) = (places as usize, places as usize);
            }
            let value = origin.wrapping_add(step.wrapping_mul(number));
            let digits = format!("{:01$}", value.unsigned_abs(), width + most).into_bytes();
            let (whole, mut fraction) = digits.split_at(digits.len() - most);
            while fraction.len() > fewest && fraction.ends_with(b"0") {
                fraction = &fraction[..fraction.len() - 1];
            }
            let sign = if value < 0 { &b"-"[..] } else { b"" };
            let point = if fraction.is_empty() { &[][..] } else { &[point] };
            list.push([&prefix, sign, whole, point, fraction, &suffix].concat().into());
        }
        Ok(list)
    }

    pub(super) fn pictures(&mut self, n: usize) -> Result<List, Fault> {
        let text = self.short_text(64)?;
        let (mut groups, mut last_end) = (Vec::new(), 0);
        for _ in 0..self.payload.byte()? {
            let (start, width) =
                (usize::from(self.payload.byte()?), usize::from(self.payload.byte()?));
            let (lowest, radix) = (self.payload.varint()? as u64, self.payload.varint()? as u64);
            let is_placed =
                (1..=8).contains(&width) && start >= last_end && start + width <= text.len();
            require(
                is_placed && radix >= 1 && lowest + radix <= 10u64.pow(width as u32),
                Fault::BadLength,
            )?;
            groups.push((start, width, lowest, radix));
            last_end = start + width;
        }
        self.text.take(n * text.len())?;
        let picture = |number: i64| {
            let (mut string, mut rest) = (text.clone(), number as u64);
            for &(start, width, lowest, radix) in groups.iter().rev() {
                let digits = format!("{:0width$}", lowest + rest % radix);
                string[start..start + width].copy_from_slice(digits.as_bytes());
                rest /= radix;
            }
            string.into()
        };
        Ok(self.array(n)?.into_iter().map(picture).collect())
    }
}
