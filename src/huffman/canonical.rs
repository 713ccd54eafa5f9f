//! The canonical code: the one that its lengths alone determine.

use super::{Bits, Error};

/// The canonical code words with these lengths, in the same order.
///
/// Words are handed out shortest first, and in the given order among equal lengths. The first is
/// all zeros; each next one is the previous plus one, with zeros appended to reach its length.
/// So a decoder needs only the lengths.
///
/// # Errors
/// If a length is zero, or no prefix code has these lengths.
pub fn canonical_words(lengths: &[u8]) -> Result<Vec<Bits>, Error> {
    if let Some(index) = lengths.iter().position(|&length| length == 0) {
        return Err(Error::EmptyWord { index });
    }
    let mut order = Vec::from_iter(0..lengths.len());
    order.sort_by_key(|&symbol| lengths[symbol]);

    let mut words = vec![Bits::new(); lengths.len()];
    let mut next = Some(Bits::new());
    for symbol in order {
        let mut word = next.ok_or(Error::Overfull)?;
        word.resize(usize::from(lengths[symbol]), false);
        next = successor(&word);
        words[symbol] = word;
    }
    Ok(words)
}

/// `word` plus one, without its trailing zeros; `None` if it is all ones.
fn successor(word: &Bits) -> Option<Bits> {
    // `BitSlice::last_zero` overflows on a word of all ones.
    let last_zero = word.iter().by_vals().rposition(|bit| !bit)?;
    let mut next = word[..last_zero].to_bitvec();
    next.push(true);
    Some(next)
}
