//! Fields in XML and HTML: the values of attributes, and the text between tags unless it is blank.
//!
//! Tags are not matched with each other, so they need not be closed or nested properly.

use super::Text;
use super::scan::{Carry, Marks, Positions, Quotes, Spread};
use crate::kernels::mask_where;

/// A record ends with a closing or an empty tag. Attributes have their values between `quote`s.
#[inline(always)]
pub(super) fn scan(text: Text<'_>, quote: u8, marks: &mut Marks) {
    let [mut tags, mut closing_tags, mut content] = [(); 3].map(|()| Spread::default());
    let (mut opened, mut closable, mut quotes) =
        (Carry::default(), Carry::default(), Quotes::default());
    let lanes = text.lanes();
    marks.find_edges(
        lanes.len(),
        #[inline(always)]
        |index, ends: &mut Positions| {
            let lane = &lanes[index];
            let opens = mask_where(lane, |byte| byte == b'<');
            let closes = mask_where(lane, |byte| byte == b'>');
            let slashes = mask_where(lane, |byte| byte == b'/');
            let in_tag = tags.through(!closes, opens);
            let quote_marks = mask_where(lane, |byte| byte == quote) & in_tag;
            let values = quotes.inside(quote_marks, closes) & !quote_marks;
            let between = !(in_tag | closes);
            let visible = mask_where(lane, |byte| byte > b' ');
            let in_closing_tag = closing_tags.through(!closes, opened.after(opens) & slashes);
            ends.push_few(index, closes & closable.after(in_closing_tag | slashes));
            (between | values, content.through(between, visible) | values)
        },
        |_, fields| fields,
    );
}
