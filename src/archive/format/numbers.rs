//! A number as a one-byte code, which Huffman coding shrinks, and some extra bits.

/// Numbers below this are their own codes.
const PLAIN: u64 = 8;
/// The highest code for a number below 2²⁶, and for one below 2⁶⁴.
pub(crate) const MAX_CODE: u8 = 99;
pub(crate) const MAX_WIDE_CODE: u8 = 251;

/// The code holds a number's length and its three top bits.
fn code_of(number: u64) -> u8 {
    let extra_len = number.max(PLAIN - 1).ilog2() - 2;
    4 * extra_len as u8 + (number >> extra_len) as u8
}

pub(crate) fn extra_len(code: u8) -> u32 {
    u32::from(code / 4).saturating_sub(1)
}

/// Gathers extra bits, lowest first.
#[derive(Default)]
pub(crate) struct ExtraWriter {
    bytes: Vec<u8>,
    waiting: u128,
    waiting_len: u32,
}

impl ExtraWriter {
    /// Takes the extra bits of `number`, and returns its code.
    pub fn put(&mut self, number: u64) -> u8 {
        let code = code_of(number);
        let len = extra_len(code);
        self.waiting |= u128::from(number & ((1 << len) - 1)) << self.waiting_len;
        self.waiting_len += len;
        if self.waiting_len >= 64 {
            self.bytes.extend((self.waiting as u64).to_le_bytes());
            (self.waiting, self.waiting_len) = (self.waiting >> 64, self.waiting_len - 64);
        }
        code
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.waiting.to_le_bytes()[..self.waiting_len.div_ceil(8) as usize]);
        self.bytes
    }
}

pub(crate) struct ExtraReader<'a> {
    bytes: &'a [u8],
    /// In bits.
    position: usize,
}

impl<'a> ExtraReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The number with this code, which is at most [`MAX_WIDE_CODE`] and whose extra bits come next.
    #[inline]
    pub fn take(&mut self, code: u8) -> u64 {
        let (len, rest) = (extra_len(code), &self.bytes[self.position / 8..]);
        let word = match rest.first_chunk() {
            Some(&bytes) => u128::from_le_bytes(bytes),
            None => rest.iter().rfold(0, |word, &byte| word << 8 | u128::from(byte)),
        };
        let extra = (word >> (self.position % 8)) as u64 & ((1 << len) - 1);
        self.position += len as usize;
        u64::from(u32::from(code) - 4 * len) << len | extra
    }
}
