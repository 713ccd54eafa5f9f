//! Fields in JSON: every string, number and word that is not a key.

use super::Text;
use super::scan::{Marks, Positions, Quotes};
use crate::kernels::{LANE, mask_where};

/// A record is a line if the text is `lined`, and otherwise ends with any closing bracket.
#[inline(always)]
pub(super) fn scan(text: Text<'_>, lined: bool, marks: &mut Marks) {
    let mut quotes = Quotes::new(starts_in_string(text.padded));
    let lanes = text.lanes();
    marks.find_edges(
        lanes.len(),
        #[inline(always)]
        |index, ends: &mut Positions| {
            let lane = &lanes[index];
            let escaped = quotes.escaped(mask_where(lane, |byte| byte == b'\\'));
            let quote_marks = mask_where(lane, |byte| byte == b'"') & !escaped;
            let newlines = mask_where(lane, |byte| byte == b'\n');
            let inside = quotes.inside(quote_marks, newlines);
            let closing = mask_where(lane, |byte| byte | 0x20 == b'}');
            let colons = mask_where(lane, |byte| byte == b':');
            let apart =
                mask_where(lane, |byte| (byte <= b' ') | (byte == b',') | (byte | 0x20 == b'{'));
            let tokens = inside | !(apart | colons | closing);

            // A key's closing mark has a colon after it, perhaps with a space between.
            let next = |at: usize| text.padded.get(LANE * (index + 1) + at) == Some(&b':');
            let before_colon = colons >> 1 | u64::from(next(0)) << 63;
            let spaced = (before_colon & apart) >> 1 | u64::from(next(1)) << 63;
            let key_ends = (before_colon | spaced) & quote_marks & !inside;
            ends.push_few(index, if lined { newlines } else { closing & !inside });
            (tokens, key_ends)
        },
        |tokens, keys| tokens & !keys,
    );
}

/// Judges by the first key that ends in the first line: its closing mark must be an even one.
fn starts_in_string(text: &[u8]) -> bool {
    let mut odd = false;
    for window in text.windows(4).take(4096).take_while(|window| window[0] != b'\n') {
        match window {
            [b'\\', ..] => odd ^= window[1] == b'"',
            [b'"', ..] => odd = !odd,
            [last, b'"', b':', _] if last.is_ascii_alphanumeric() => return !odd,
            _ => {}
        }
    }
    false
}
