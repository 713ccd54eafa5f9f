//! Shuffle controls for the vector kernels, computed at compile time.

#![cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]

/// A table that starts on a cache line.
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// Fills a `[[u8; $columns]; $rows]` from an expression, as `array::from_fn` would if it were const.
macro_rules! table {
    ($rows:literal x $columns:literal, |$row:ident, $column:ident| $entry:expr) => {{
        let mut table = [[0; $columns]; $rows];
        let mut at = 0;
        while at < $rows * $columns {
            let ($row, $column): (usize, usize) = (at / $columns, at % $columns);
            table[$row][$column] = $entry as u8;
            at += 1;
        }
        Aligned(table)
    }};
}

/// How many of the first `count` turns go right.
const fn rights_before(turns: usize, count: usize) -> usize {
    (turns & ((1 << count) - 1)).count_ones() as usize
}

/// The position of the set bit that has `n` set bits below it, or 0 if there is none.
const fn nth_set_bit(bits: usize, n: usize) -> usize {
    match (bits, n) {
        (0, _) => 0,
        (_, 0) => bits.trailing_zeros() as usize,
        _ => nth_set_bit(bits & (bits - 1), n - 1),
    }
}

/// The source of output `at` of a merge: `i` for symbol `i` of the right child, `!i` of the left.
/// `turns` are those of the eight outputs that `at` is among, and earlier ones count as left.
const fn merge_source(turns: usize, at: usize) -> usize {
    let rights = rights_before(turns, at % 8);
    if turns >> (at % 8) & 1 == 1 { rights } else { !(at - rights) }
}

/// By eight turns: gathers the left-turning bytes in the low half and the others in the high half.
#[cfg(target_arch = "aarch64")]
pub static SPLIT: Aligned<[[u8; 16]; 256]> = table!(256 x 16, |turns, at| {
    if at < 8 { nth_set_bit(turns ^ 0xFF, at) } else { nth_set_bit(turns, at - 8) }
});

/// Which of eight bytes a row of a split keeps at `at`: its first half is for those that turn right,
/// and its second for the others.
#[cfg(target_arch = "x86_64")]
const fn kept(turns: usize, at: usize) -> usize {
    if at < 16 { turns } else { turns ^ 0xFF }
}

/// By the last eight of 16 turns: closes up the last eight bytes, and leaves the first eight alone.
#[cfg(target_arch = "x86_64")]
pub static SPLIT_HIGH: Aligned<[[u8; 32]; 256]> = table!(256 x 32, |turns, at| {
    if at % 16 < 8 { at % 16 } else { 8 + nth_set_bit(kept(turns, at), at % 8) }
});

/// By the first eight of 16 turns: closes up the first eight bytes, and moves the others after them.
#[cfg(target_arch = "x86_64")]
pub static SPLIT_LOW: Aligned<[[u8; 32]; 256]> = table!(256 x 32, |turns, at| {
    let count = kept(turns, at).count_ones() as usize;
    if at % 16 < count { nth_set_bit(kept(turns, at), at % 16) } else { 8 + at % 16 - count }
});

/// By the first eight of 16 turns. Added to [`MERGE_HIGH`], it gives all 16 [`merge_source`]s:
/// each earlier right turn raises a source by one, for either child.
pub static MERGE_LOW: Aligned<[[u8; 16]; 256]> = table!(256 x 16, |turns, at| {
    if at < 8 { merge_source(turns, at) } else { rights_before(turns, 8) }
});

/// By the last eight of 16 turns.
pub static MERGE_HIGH: Aligned<[[u8; 16]; 256]> = table!(256 x 16, |turns, at| {
    if at < 8 { 0 } else { merge_source(turns, at) }
});

/// By index width: closes up the `width` low bytes of each 64-bit word.
pub static CLOSE_WORDS: Aligned<[[u8; 64]; 8]> = table!(8 x 64, |width, at| {
    match at.checked_div(width) {
        Some(word) => word * 8 + at % width,
        None => 0,
    }
});

/// By index width: gives each 64-bit word the next `width` bytes.
#[cfg(target_arch = "x86_64")]
pub static OPEN_WORDS: Aligned<[[u8; 64]; 8]> = table!(8 x 64, |width, at| at / 8 * width + at % 8);

/// By index width: where each of a word's eight indexes starts, in bits.
#[cfg(target_arch = "x86_64")]
pub static INDEX_STARTS: Aligned<[[u8; 64]; 8]> = table!(8 x 64, |width, at| at % 8 * width);

/// Where the index that 16-bit word `at / 2` takes starts, in bits: the eight even indexes come
/// first, then the eight odd ones.
const fn word_index_start(width: usize, at: usize) -> usize {
    (at % 16 / 2 * 2 + at / 16) * width
}

/// By index width: gives each 16-bit word the two bytes that hold its index.
pub static INDEX_BYTES: Aligned<[[u8; 32]; 8]> = table!(8 x 32, |width, at| {
    word_index_start(width, at) / 8 + at % 2
});

/// By index width: the 16-bit factors that move each word's index up to bit 8.
pub static INDEX_FACTORS: Aligned<[[u8; 32]; 8]> = table!(8 x 32, |width, at| {
    256 >> (word_index_start(width, at) % 8) >> (at % 2 * 8)
});

/// By a byte's high nibble: its bit in a row of a [`ByteSet`](super::ByteSet).
pub static NIBBLE_BIT: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
