//! Counts, decimals, fractions and percentages, in exact arithmetic.

use super::SyntaxError;

/// Bounds denominators and totals. It leaves room to multiply by a code length and by 100.
const LIMIT: u128 = 10_u128.pow(33);

/// What the integers that stand for a list of numbers mean, and how to write them.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    denominator: u128,
    notation: Notation,
}

/// A list is shown in the greatest notation that any of its numbers uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Notation {
    Percent,
    Decimal,
    Fraction,
}

impl Scale {
    /// Integers that stand for themselves.
    pub const COUNTS: Self = Self { denominator: 1, notation: Notation::Decimal };

    /// The integer that stands for 1.
    pub fn one(self) -> u128 {
        self.denominator
    }

    /// The same scale, for amounts that are not shares of anything.
    pub fn without_percent(self) -> Self {
        Self { notation: self.notation.max(Notation::Decimal), ..self }
    }

    /// The exact number that `scaled` stands for.
    pub fn show(self, scaled: u128) -> String {
        let common = gcd(scaled, self.denominator);
        match self.notation {
            Notation::Percent => self.long_division(scaled * 100) + "%",
            Notation::Fraction if common < self.denominator => {
                format!("{}/{}", scaled / common, self.denominator / common)
            }
            _ => self.long_division(scaled),
        }
    }

    /// This ends, since a denominator has factors other than 2 and 5 only in a list of fractions.
    fn long_division(self, dividend: u128) -> String {
        let mut digits = (dividend / self.denominator).to_string();
        let mut rest = dividend % self.denominator;
        if rest > 0 {
            digits.push('.');
        }
        while rest > 0 {
            digits += &(rest * 10 / self.denominator).to_string();
            rest = rest * 10 % self.denominator;
        }
        digits
    }
}

/// Reads numbers as integers over their least common denominator.
pub fn parse_all(texts: &[&str]) -> Result<(Vec<i128>, Scale), SyntaxError> {
    let numbers = texts.iter().map(|text| Number::parse(text)).collect::<Result<Vec<_>, _>>()?;
    over_common_denominator(&numbers).ok_or_else(|| {
        SyntaxError("over a common denominator the numbers need more than 33 digits".into())
    })
}

fn over_common_denominator(numbers: &[Number]) -> Option<(Vec<i128>, Scale)> {
    let denominator = numbers.iter().try_fold(1, |multiple, Number { size, .. }| {
        product(multiple / gcd(multiple, size.denominator), size.denominator)
    })?;
    let notation = numbers.iter().map(|number| number.notation).max().unwrap_or(Notation::Decimal);

    let mut room = LIMIT;
    let scale = |number: &Number| {
        let size = product(number.size.numerator, denominator / number.size.denominator)?;
        room = room.checked_sub(size)?;
        Some(if number.negative { -size.cast_signed() } else { size.cast_signed() })
    };
    Some((numbers.iter().map(scale).collect::<Option<_>>()?, Scale { denominator, notation }))
}

struct Number {
    negative: bool,
    size: Ratio,
    notation: Notation,
}

impl Number {
    fn parse(text: &str) -> Result<Self, SyntaxError> {
        let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
        let (above, below, notation) = match (unsigned.split_once('/'), text.ends_with('%')) {
            (Some((above, below)), _) => (above, below, Notation::Fraction),
            (None, true) => (&unsigned[..unsigned.len() - 1], "100", Notation::Percent),
            (None, false) => (unsigned, "1", Notation::Decimal),
        };
        let size = Ratio::decimal(above.trim())
            .and_then(|above| above.over(Ratio::decimal(below.trim())?))
            .map_err(|error| {
                SyntaxError(match error {
                    NumberError::Form => {
                        format!("'{text}' is not a number like 3, 0.25, 1/4 or 25%")
                    }
                    NumberError::Size => format!("'{text}' needs more than 33 digits"),
                    NumberError::ZeroDivisor => format!("'{text}' divides by zero"),
                })
            })?;
        Ok(Self { negative: text.starts_with(['-', '−']), size, notation })
    }
}

enum NumberError {
    Form,
    Size,
    ZeroDivisor,
}

struct Ratio {
    numerator: u128,
    denominator: u128,
}

impl Ratio {
    /// Reads `12`, `.5`, `0.25` or `2.5e-3`.
    fn decimal(text: &str) -> Result<Self, NumberError> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(NumberError::Form);
        }
        let exponent: i32 = exponent.parse().map_err(|_| NumberError::Form)?;
        let exponent = i64::from(exponent) - fraction.len() as i64;
        let digits = digits.parse().map_err(|_| NumberError::Size)?;
        let power = u32::try_from(exponent.unsigned_abs()).ok();
        let power = power.and_then(|power| 10_u128.checked_pow(power)).ok_or(NumberError::Size)?;
        Ok(match exponent {
            ..0 => Self { numerator: digits, denominator: power },
            _ => {
                Self { numerator: product(digits, power).ok_or(NumberError::Size)?, denominator: 1 }
            }
        })
    }

    /// The quotient, in lowest terms.
    fn over(self, divisor: Self) -> Result<Self, NumberError> {
        if divisor.numerator == 0 {
            return Err(NumberError::ZeroDivisor);
        }
        let numerator = product(self.numerator, divisor.denominator).ok_or(NumberError::Size)?;
        let denominator = product(self.denominator, divisor.numerator).ok_or(NumberError::Size)?;
        let common = gcd(numerator, denominator);
        Ok(Self { numerator: numerator / common, denominator: denominator / common })
    }
}

fn product(a: u128, b: u128) -> Option<u128> {
    a.checked_mul(b).filter(|&product| product <= LIMIT)
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
