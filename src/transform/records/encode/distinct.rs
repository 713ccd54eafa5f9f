//! Finding the distinct strings of a list, with a hash table that numbers them in the order in
//! which they first appear.

use crate::kernels::{Kernel, equal_bytes, specialize};
use crate::transform::records::format::{Span, word_at};
use crate::transform::records::split::make_room;

/// In [`Distinct::previous`], for a string that is new.
pub const NO_ROW: u32 = u32::MAX;

/// A list's strings, numbered in the order in which they first appear.
pub struct Distinct {
    pub strings: Vec<Span>,
    /// The number of each row's string.
    pub ids: Vec<i64>,
    /// For each row, the latest earlier one with the same string.
    pub previous: Vec<u32>,
}

/// Finds distinct strings, keeping its memory from one list to the next.
pub struct Interner {
    kernel: Kernel,
    table: HashTable,
}

impl Interner {
    /// The most memory for each string that [`distinct`](Self::distinct) takes.
    pub const MEMORY: usize = 32;

    /// Its hash table will have up to `most_slots` slots, a power of two. Strings that find no room
    /// there count as new each time.
    pub fn new(most_slots: usize, kernel: Kernel) -> Self {
        Self { kernel, table: HashTable { slots: Vec::new(), keys: Vec::new(), most_slots } }
    }

    /// The most memory that its hash table takes for lists of up to `len` strings.
    pub fn memory(&self, len: usize) -> usize {
        let slots = self.table.most_slots.min(16 * len.max(256));
        size_of::<u32>() * slots + size_of::<u64>() * self.table.most_words(len)
    }

    pub fn distinct(&mut self, text: &[u8], list: &[Span]) -> Distinct {
        let (strings, ids) = self.strings_and_ids(text, list);
        Distinct::new(strings, ids)
    }

    /// The different strings of `list`, and the index among them of each row's.
    pub fn strings_and_ids(&mut self, text: &[u8], list: &[Span]) -> (Vec<Span>, Vec<i64>) {
        let Self { kernel, table } = self;
        // One sort of key for the whole list leaves no branch on each string's length.
        match specialize!(*kernel, list.iter().fold(0, |lens, span| lens | span.len)) {
            ..8 => specialize!(*kernel, table.number::<1, _>(Short(text), list)),
            8..16 => specialize!(*kernel, table.number::<2, _>(Short(text), list)),
            _ => specialize!(*kernel, table.number(Folded(text), list)),
        }
    }

    /// Numbers hashes in the order in which they first appear, and tells how many differ.
    pub fn number(&mut self, hashes: &[u64]) -> (Vec<i64>, usize) {
        let (different, ids) = self.table.number(Direct, hashes);
        (ids, different.len())
    }
}

impl Distinct {
    /// The memory that it holds.
    pub fn memory(&self) -> usize {
        size_of::<Span>() * self.strings.capacity()
            + size_of_val(&*self.ids)
            + size_of_val(&*self.previous)
    }

    /// Links rows whose `ids` are indexes into `strings`.
    pub fn new(strings: Vec<Span>, ids: Vec<i64>) -> Self {
        let mut latest = vec![NO_ROW; strings.len()];
        let link =
            |(row, &id): (usize, &i64)| std::mem::replace(&mut latest[id as usize], row as u32);
        Self { strings, previous: ids.iter().enumerate().map(link).collect(), ids }
    }
}

/// Whether all strings of `list` are the same.
pub fn is_constant(text: &[u8], list: &[Span], kernel: Kernel) -> bool {
    let first = list[0];
    if !same(text, first, list[list.len() - 1]) || !same(text, first, list[list.len() / 2]) {
        return false;
    }
    specialize!(kernel, {
        if list.iter().fold(0, |differing, span| differing | span.len ^ first.len) != 0 {
            return false;
        }
        if first.len > 8 {
            return list.iter().all(|&span| same(text, first, span));
        }
        let word = |span: &Span| word_at(text, span.start as usize);
        let differing =
            list.iter().fold(0, |differing, span| differing | word(span) ^ word(&first));
        differing.trailing_zeros() >= 8 * first.len
    })
}

/// After this many occupied slots an item counts as new, so that no input takes more than linear
/// time.
const MOST_PROBES: usize = 32;

/// How items are told apart.
trait Keying<const WORDS: usize> {
    type Item: Copy;

    /// The same for equal items, and never all zeros.
    fn key(&self, item: Self::Item) -> [u64; WORDS];

    /// Whether two items with the same key are equal.
    #[inline(always)]
    fn confirms(&self, _: Self::Item, _: Self::Item) -> bool {
        true
    }

    /// Whether [`confirms`](Self::confirms) needs no key to tell if this item equals another, and
    /// is so much quicker that it should be tried on the item before.
    #[inline(always)]
    fn is_long(&self, _: Self::Item) -> bool {
        false
    }
}

/// Its memory serves one series of items after another.
struct HashTable {
    /// Indexes into `keys`. Few are used, so that few keys collide.
    slots: Vec<u32>,
    /// Zeros for vacant slots to point at, and then the key of each number.
    keys: Vec<u64>,
    most_slots: usize,
}

impl HashTable {
    /// The most words in the keys of `len` items.
    fn most_words(&self, len: usize) -> usize {
        self.most_slots.min(4 * (len + 1))
    }

    /// The different ones of `items`, and the index among them of each item.
    #[inline(always)]
    pub fn number<const WORDS: usize, K: Keying<WORDS>>(
        &mut self,
        keying: K,
        items: &[K::Item],
    ) -> (Vec<K::Item>, Vec<i64>) {
        let most_words = self.most_words(items.len());
        make_room(&mut self.keys, most_words);
        // At most half of the slots are ever used.
        let most_words = most_words.min(self.most_slots / 2 * WORDS);
        self.keys.extend([0; WORDS]);
        let len = (4 * items.len()).clamp(64, 2048).next_power_of_two();
        make_room(&mut self.slots, len);
        self.slots.resize(len, 0);
        let (mut different, mut numbers) =
            (Vec::with_capacity(items.len().min(128)), vec![0; items.len()]);
        let mut row = 0;
        // The inner loop takes the items that are in their home slots.
        'items: while row < items.len() {
            let (slots, keys) = (&self.slots[..], self.keys.as_chunks::<WORDS>().0);
            let shift = u64::BITS - slots.len().ilog2();
            let (item, key) = loop {
                let Some(&item) = items.get(row) else { break 'items };
                if keying.is_long(item) && row > 0 && keying.confirms(item, items[row - 1]) {
                    numbers[row] = numbers[row - 1];
                } else {
                    let key = keying.key(item);
                    let index = slots[home(key, shift)] as usize;
                    if !(are_equal(keys[index], key) && keying.confirms(item, different[index - 1]))
                    {
                        break (item, key);
                    }
                    numbers[row] = index as i64 - 1;
                }
                row += 1;
            };
            let (mut probe, mut left) = (home(key, shift), MOST_PROBES);
            numbers[row] = loop {
                let index = slots[probe] as usize;
                if index == 0 || left == 0 {
                    different.push(item);
                    if self.keys.len() + WORDS <= most_words {
                        self.slots[probe] = different.len() as u32;
                        self.keys.extend(key);
                    }
                    break different.len() as i64 - 1;
                }
                if are_equal(keys[index], key) && keying.confirms(item, different[index - 1]) {
                    break index as i64 - 1;
                }
                (probe, left) = ((probe + 1) & (slots.len() - 1), left - 1);
            };
            row += 1;
            if 4 * different.len() > self.slots.len() && self.slots.len() < self.most_slots {
                self.grow::<WORDS>(
                    (items.len() as u64 * different.len() as u64 / row as u64) as usize,
                );
            }
        }
        (different, numbers)
    }

    /// Makes room for more keys, of which there would be `expected` at the rate so far.
    #[cold]
    fn grow<const WORDS: usize>(&mut self, expected: usize) {
        let len =
            (3 * expected).next_power_of_two().clamp(2 * self.slots.len(), 8 * self.slots.len());
        let len = len.min(self.most_slots);
        make_room(&mut self.slots, len);
        self.slots.resize(len, 0);
        for (index, &key) in (0..).zip(self.keys.as_chunks::<WORDS>().0).skip(1) {
            let probes = (home(key, u64::BITS - len.ilog2())..).take(MOST_PROBES);
            if let Some(probe) =
                probes.map(|probe| probe & (len - 1)).find(|&probe| self.slots[probe] == 0)
            {
                self.slots[probe] = index;
            }
        }
    }
}

#[inline(always)]
fn are_equal<const WORDS: usize>(a: [u64; WORDS], b: [u64; WORDS]) -> bool {
    (0..WORDS).all(|at| a[at] == b[at])
}

#[inline(always)]
fn home<const WORDS: usize>(key: [u64; WORDS], shift: u32) -> usize {
    const FACTORS: [u64; 4] = [
        0x9E37_79B9_7F4A_7C15,
        0xC2B2_AE3D_27D4_EB4F,
        0xD6E8_FEB8_6659_FD93,
        0xA076_1D64_78BD_642F,
    ];
    let term = |at: usize| key[at].wrapping_mul(FACTORS[at]);
    ((0..WORDS).fold(0u64, |hash, at| hash.wrapping_add(term(at))) >> shift) as usize
}

/// For strings of a text that are shorter than their key.
struct Short<'a>(pub &'a [u8]);

impl Keying<1> for Short<'_> {
    type Item = Span;

    /// A one above the bytes tells how many they are.
    #[inline(always)]
    fn key(&self, span: Span) -> [u64; 1] {
        let end = 1 << (8 * span.len % 64);
        [word_at(self.0, span.start as usize) & (end - 1) | end]
    }
}

impl Keying<2> for Short<'_> {
    type Item = Span;

    #[inline(always)]
    fn key(&self, span: Span) -> [u64; 2] {
        let [low, high, ..] = padded_words(self.0, span);
        [low, high | u64::from(span.len + 1) << 56]
    }
}

/// For any strings of a text.
struct Folded<'a>(pub &'a [u8]);

impl Keying<4> for Folded<'_> {
    type Item = Span;

    /// The last byte tells the length of a string that is its own key.
    #[inline(always)]
    fn key(&self, span: Span) -> [u64; 4] {
        let whole = span.len - span.len % 32;
        let mut key = padded_words(self.0, Span { start: span.start + whole, len: span.len % 32 });
        if whole > 0 {
            for step in (Span { len: whole, ..span }).of(self.0).as_chunks::<32>().0 {
                for (at, word) in key.iter_mut().enumerate() {
                    *word = word.rotate_left(13).wrapping_add(word_at(step, 8 * at));
                }
            }
            key[3] = (key[3] ^ key[3] >> 32) & u64::MAX >> 8;
        }
        key[3] |= u64::from(span.len.min(32) + 1) << 56;
        key
    }

    #[inline(always)]
    fn confirms(&self, a: Span, b: Span) -> bool {
        a.len < 32 || a == b || same(self.0, a, b)
    }

    #[inline(always)]
    fn is_long(&self, span: Span) -> bool {
        span.len >= 32
    }
}

/// For hashes.
struct Direct;

impl Keying<1> for Direct {
    type Item = u64;

    fn key(&self, hash: u64) -> [u64; 1] {
        [hash | 1]
    }
}

/// A string of fewer than 32 bytes, with zeros after it.
#[inline(always)]
fn padded_words(text: &[u8], span: Span) -> [u64; 4] {
    static MASKS: [[u8; 32]; 2] = [[0xFF; 32], [0; 32]];
    let string = &text[span.start as usize..span.start as usize + 32];
    let mask = &MASKS.as_flattened()[32 - span.len as usize % 32..];
    let word = |at| word_at(string, at) & word_at(mask, at);
    [word(0), word(8), word(16), word(24)]
}

/// Whether two strings of `text` are equal.
#[inline(always)]
fn same(text: &[u8], a: Span, b: Span) -> bool {
    let step = |span: Span, done: u32| {
        let at = (span.start + done) as usize;
        text[at..at + 32].try_into().unwrap_or(&[0; 32])
    };
    if a.len != b.len {
        return false;
    }
    let mut done = 0;
    while done + 32 < a.len {
        if equal_bytes(step(a, done), step(b, done)) != u32::MAX {
            return false;
        }
        done += 32;
    }
    done + equal_bytes(step(a, done), step(b, done)).trailing_ones() >= a.len
}

/// A hash of two words.
#[inline(always)]
pub fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9E37_79B9_7F4A_7C15) * u128::from(b ^ 0xD6E8_FEB8_6659_FD93);
    product as u64 ^ (product >> 64) as u64
}
