//! Lists of decimal numbers and of pictures.

use super::lists::List;
use super::{Part, require};
use crate::error::Fault;

/// The styles of decimals.
const PLAIN: u8 = 0;
const PADDED: u8 = 1;
const HEX: u8 = 2;
const SIGNIFICANT: u8 = 3;
const FIXED: u8 = 4;

impl Part<'_, '_> {
    pub(super) fn decimals(&mut self, n: usize, origins: &[usize]) -> Result<List, Fault> {
        let (mut flags, mut style, mut size) = (self.payload.byte()?, PLAIN, 0);
        if flags == 0 && self.is_extended {
            (style, size) = (self.payload.byte()?, usize::from(self.payload.byte()?));
            let is_valid = matches!(
                (style, size),
                (PADDED, ..=64) | (HEX, ..=1) | (SIGNIFICANT | FIXED, 1..=19)
            );
            require(is_valid, Fault::BadMode)?;
            flags = self.payload.byte()?;
        }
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
        let most_digits = if style >= SIGNIFICANT { 38 } else { (width + most.min(22)).max(19) };
        let padded_length = if style == PADDED { size } else { 0 };
        self.text.take(n * (prefix.len() + most_digits + 2 + suffix.len()).max(padded_length))?;
        let numbers = self.array(n, origins)?;
        let own_places = if most == 255 { Some(self.array(n, origins)?) } else { None };

        let mut list = List::new();
        for (row, number) in numbers.into_iter().enumerate() {
            if let Some(places) = own_places.as_ref().map(|places| places[row]) {
                require((0..=22).contains(&places), Fault::BadLength)?;
                (most, fewest) = (places as usize, places as usize);
            }
            let value = origin.wrapping_add(step.wrapping_mul(number));
            let (digits, places, fewest) = match style {
                HEX if size == 0 => (format!("{value:x}"), 0, 0),
                HEX => (format!("{value:X}"), 0, 0),
                SIGNIFICANT | FIXED => {
                    let magnitude = value.unsigned_abs() % (1 << 52);
                    let own_digits = magnitude.checked_ilog10().map_or(0, |log| log as usize + 1);
                    let places = if style == FIXED {
                        size
                    } else {
                        (size + most).saturating_sub(own_digits).clamp(1, 19)
                    };
                    let double: f64 =
                        format!("{magnitude}e-{most}").parse().expect("it is a number");
                    (
                        format!("{double:.places$}").replace('.', ""),
                        places,
                        if fewest == most { places } else { fewest },
                    )
                }
                _ => (value.unsigned_abs().to_string(), most, fewest),
            };
            let digits = format!("{digits:0>0$}", width + places).into_bytes();
            let (whole, mut fraction) = digits.split_at(digits.len() - places);
            while fraction.len() > fewest && fraction.ends_with(b"0") {
                fraction = &fraction[..fraction.len() - 1];
            }
            let sign = if value < 0 && style != HEX { &b"-"[..] } else { b"" };
            let point = if fraction.is_empty() { &[][..] } else { &[point] };
            let string = [&prefix, sign, whole, point, fraction, &suffix].concat();
            list.push(
                [vec![b' '; padded_length.saturating_sub(string.len())], string].concat().into(),
            );
        }
        Ok(list)
    }

    pub(super) fn pictures(&mut self, n: usize, origins: &[usize]) -> Result<List, Fault> {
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
        Ok(self.array(n, origins)?.into_iter().map(picture).collect())
    }
}
