//! The lists that `--weights` and `--table` take, and strings of bits.

use std::collections::HashSet;

use super::SyntaxError;
use super::number::{self, Scale};

/// Symbols, each with its value, in the order given. No symbol is empty or repeated.
pub type List<T> = Vec<(Vec<u8>, T)>;

/// Reads `a=0.2,b=1/4,…`. The weights are positive.
pub fn weights(text: &str) -> Result<(List<u128>, Scale), SyntaxError> {
    let entries = entries(text)?;
    let values = Vec::from_iter(entries.iter().map(|entry| entry.value));
    let (numbers, scale) = number::parse_all(&values)?;
    let weigh = |(Entry { name, symbol, value }, number): (Entry, i128)| match number {
        ..0 => Err(SyntaxError(format!("'{name}' has the negative weight {value}"))),
        0 => Err(SyntaxError(format!(
            "'{name}' has weight zero; a symbol that never occurs needs no code, so leave it out"
        ))),
        _ => Ok((symbol, number.unsigned_abs())),
    };
    Ok((entries.into_iter().zip(numbers).map(weigh).collect::<Result<_, _>>()?, scale))
}

/// Reads `A=0,B=10,…`. The code words have 1 to 255 bits.
pub fn table(text: &str) -> Result<List<Vec<bool>>, SyntaxError> {
    let read = |Entry { name, symbol, value }| {
        let fault = |problem| SyntaxError(format!("the code word of '{name}': {problem}"));
        let word = bits(value).map_err(|error| fault(error.0))?;
        match word.len() {
            1..=255 => Ok((symbol, word)),
            length => Err(fault(format!("it has {length} bits, and must have 1 to 255"))),
        }
    };
    entries(text)?.into_iter().map(read).collect()
}

/// Reads zeros and ones, and skips white space.
pub fn bits(text: &str) -> Result<Vec<bool>, SyntaxError> {
    let read = |(digit, position): (char, usize)| match digit {
        '0' | '1' => Ok(digit == '1'),
        _ => Err(SyntaxError(format!("'{digit}' at position {position} is neither 0 nor 1"))),
    };
    text.chars().zip(1..).filter(|(digit, _)| !digit.is_whitespace()).map(read).collect()
}

struct Entry<'a> {
    /// The symbol as it was typed.
    name: &'a str,
    symbol: Vec<u8>,
    value: &'a str,
}

fn entries(text: &str) -> Result<Vec<Entry<'_>>, SyntaxError> {
    let mut entries = Vec::new();
    let mut seen = HashSet::new();
    let mut rest = text.trim_start_matches('\u{feff}');
    while !rest.trim().is_empty() {
        let (name, after) = split_name(rest)?;
        let (value, after) = after.split_once(',').unwrap_or((after, ""));
        let symbol = unescape(name).unwrap_or_else(|| name.into());
        if !seen.insert(symbol.clone()) {
            return Err(SyntaxError(format!("'{name}' is listed twice")));
        }
        entries.push(Entry { name, symbol, value: value.trim() });
        rest = after;
    }
    match entries.is_empty() {
        true => Err(SyntaxError("the list has no symbols".into())),
        false => Ok(entries),
    }
}

/// Splits `text` around the `=` that ends its first symbol.
///
/// The first character always belongs to the symbol, and so do all but the last of a run of `=`.
/// That lets `,` and `=` be symbols with no quoting. White space is a symbol only on its own.
fn split_name(text: &str) -> Result<(&str, &str), SyntaxError> {
    let ends_name = |&at: &usize| at > 0 && !text[at + 1..].starts_with('=');
    let found = text.match_indices('=').map(|(at, _)| at).find(ends_name).and_then(|at| {
        let name = match text[..at].trim() {
            "" => &text[text[..at].char_indices().next_back()?.0..at],
            name => name,
        };
        // A comma before the symbol's end is far more likely to close an entry with no value.
        (!name.trim_end_matches(',').contains(',')).then_some((name, &text[at + 1..]))
    });
    found.ok_or_else(|| {
        let entry = text.split(',').next().unwrap_or(text).trim();
        let hint = match entry.starts_with(|first: char| first.is_ascii_digit()) {
            true => " (commas separate entries; write 0.5 and 1000, not 0,5 and 1,000)",
            false => "",
        };
        SyntaxError(format!("expected SYMBOL=VALUE, found '{entry}'{hint}"))
    })
}

/// The symbol that `name` stands for, if the whole of it is one escape sequence.
fn unescape(name: &str) -> Option<Vec<u8>> {
    let character = match name.strip_prefix('\\')? {
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "\\" => '\\',
        byte if byte.len() == 3 && byte.starts_with('x') => {
            return Some(vec![u8::from_str_radix(&byte[1..], 16).ok()?]);
        }
        other => {
            let digits = other.strip_prefix("u{")?.strip_suffix('}')?;
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
        }
    };
    Some(character.to_string().into_bytes())
}
