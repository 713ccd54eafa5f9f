//! Parsing strings as numbers that are padded with spaces, or hexadecimal.

use super::{EXCEPTION, LIMIT, Reading, Spelling, decimal, divide_by_step};
use crate::kernels::{Kernel, common_prefix, specialize};
use crate::transform::records::format::{Affix, Decimal, Places, Span, Style};

/// Reads `list`, if `sample` has decimals that spaces in front bring to one length.
pub(super) fn padded(
    text: &[u8],
    sample: &[Span],
    list: &[Span],
    kernel: Kernel,
) -> Option<Reading> {
    let len = sample.iter().find(|span| span.of(text).starts_with(b" "))?.len;
    let others = sample.iter().filter(|span| span.len != len).count();
    // If the lengths vary, the spaces are more likely a prefix, as after a comma.
    if len > Style::MAX_PADDED_LEN.into() || others > sample.len() / 32 {
        return None;
    }
    // A string that the padding would not give back becomes empty, and so an exception.
    let trim = |&span: &Span| {
        let spaces = span.of(text).iter().take_while(|&&byte| byte == b' ').count() as u32;
        let fits = span.len == len || span.len > len && spaces == 0;
        Span { start: span.start + spaces, len: if fits { span.len - spaces } else { 0 } }
    };
    let sample = Vec::from_iter(sample.iter().map(trim));
    let model = sample.iter().rfind(|span| span.len > 0)?.of(text);
    // The sample alone comes first, which is much quicker where the strings are no numbers.
    let read = |list: &[Span]| specialize!(kernel, decimal::read(text, model, &sample, list));
    read(&sample)?;
    match read(&Vec::from_iter(list.iter().map(trim)))? {
        (Spelling::Decimal(decimal @ Decimal { style: Style::Plain, .. }), values, places) => {
            let style = Style::Padded { len: len as u8 };
            Some((Spelling::Decimal(Decimal { style, ..decimal }), values, places))
        }
        _ => None,
    }
}

/// Reads `list`, if most of `sample` is hexadecimal numbers with the affixes of `model`.
pub(super) fn hex(text: &[u8], model: &[u8], sample: &[Span], list: &[Span]) -> Option<Reading> {
    let start = match memchr::memchr2(b'x', b'+', model) {
        Some(at) if matches!(model[..=at], [.., b'0' | b'#', b'x'] | [.., b'U', b'+']) => at + 1,
        _ => model.iter().position(u8::is_ascii_alphanumeric)?,
    };
    let end = start + model[start..].iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    if end == start || end - start > 16 || model[end..].iter().any(u8::is_ascii_alphanumeric) {
        return None;
    }
    let (prefix, suffix) = (&model[..start], &model[end..]);
    let digits_of = |span: &Span| span.of(text).strip_prefix(prefix)?.strip_suffix(suffix);
    let strings = sample.iter().filter_map(digits_of);
    // Letters must be common and vary in place, or these are decimals with a letter for an affix.
    let first_letter = |digits: &[u8]| digits.iter().position(u8::is_ascii_alphabetic);
    let mut lettered = strings.clone().filter(|digits| first_letter(digits).is_some());
    let other = lettered.nth(sample.len() / 4)?;
    let has_other_letters = |digits: &[u8]| {
        let same = common_prefix(digits, other);
        first_letter(&digits[same..]) != first_letter(&other[same..])
    };
    strings.clone().filter(|digits| has_other_letters(digits)).nth(sample.len() / 8)?;

    let is_upper = other.iter().any(u8::is_ascii_uppercase);
    let padded = strings.filter(|digits| digits.len() > 1 && digits[0] == b'0');
    let width = padded.map(<[_]>::len).min().unwrap_or(1);
    let (mut nibbles, letter) = ([u8::MAX; 256], if is_upper { b'A' } else { b'a' });
    (b'0'..=b'9')
        .chain(letter..letter + 6)
        .zip(0..)
        .for_each(|(digit, it)| nibbles[usize::from(digit)] = it);
    let read = |span: &Span| {
        let digits = digits_of(span).filter(|digits| (width..=16).contains(&digits.len()))?;
        let (mut value, mut all) = (0, 0);
        for nibble in digits.iter().map(|&digit| nibbles[usize::from(digit)]) {
            (value, all) = (value << 4 | u64::from(nibble), all | nibble);
        }
        let fits = all < 16 && value < LIMIT && (digits.len() == width || digits[0] != b'0');
        fits.then_some(value as i64)
    };
    if sample.iter().filter(|span| read(span).is_none()).count() > 1 + sample.len() / 8
        || width > 16
    {
        return None;
    }
    let (prefix, suffix) = (Affix::new(prefix)?, Affix::new(suffix)?);
    let mut values = Vec::from_iter(list.iter().map(|span| read(span).unwrap_or(EXCEPTION)));
    let (origin, step) = divide_by_step(&mut values);
    let (style, width, places) = (Style::Hex { is_upper }, width as u8, Places::NONE);
    let decimal = Decimal { style, prefix, suffix, width, point: b'.', places, origin, step };
    Some((Spelling::Decimal(decimal), values, Vec::new()))
}
