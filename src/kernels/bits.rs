//! Packing bits into bytes, lowest bit first, as DEFLATE and the format's bit fields both do.

#![deny(unsafe_code)]

/// Writes a whole word for each value, so its room must go on for eight bytes past the last bit.
pub(crate) struct BitWriter<'a> {
    room: &'a mut [u8],
    /// Whole bytes written.
    len: usize,
    pending: u64,
    pending_len: u32,
}

impl<'a> BitWriter<'a> {
    /// The most bits that [`put`](Self::put) takes at once.
    pub const MAX_BITS: u32 = 56;

    #[inline(always)]
    pub fn new(room: &'a mut [u8]) -> Self {
        Self { room, len: 0, pending: 0, pending_len: 0 }
    }

    /// Runs `work` on a copy, whose fields a hot loop can keep in registers.
    #[inline(always)]
    pub fn in_registers(&mut self, work: impl FnOnce(&mut BitWriter<'_>)) {
        let mut copy = BitWriter { room: &mut *self.room, ..*self };
        work(&mut copy);
        (self.len, self.pending, self.pending_len) = (copy.len, copy.pending, copy.pending_len);
    }

    /// `bits` has nothing above its lowest `len`, which is at most [`MAX_BITS`](Self::MAX_BITS).
    #[inline(always)]
    pub fn put(&mut self, bits: u64, len: u32) {
        self.pending |= bits << self.pending_len;
        self.pending_len += len;
        self.room[self.len..self.len + 8].copy_from_slice(&self.pending.to_le_bytes());
        self.len += self.pending_len as usize / 8;
        self.pending >>= self.pending_len & 56;
        self.pending_len %= 8;
    }

    /// Like [`put`](Self::put), for up to 64 bits.
    #[inline(always)]
    pub fn put_wide(&mut self, mut bits: u64, mut len: u32) {
        if len > Self::MAX_BITS {
            self.put(bits & 0xFF, 8);
            (bits, len) = (bits >> 8, len - 8);
        }
        self.put(bits, len);
    }

    /// The zeros that would reach a byte's end, after `len` more bits.
    pub fn padding_after(&self, len: u32) -> u32 {
        (self.pending_len + len).wrapping_neg() % 8
    }

    /// Pads to a byte's end, and appends `bytes`.
    pub fn put_bytes(&mut self, bytes: &[u8]) {
        self.put(0, self.padding_after(0));
        self.room[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    /// Pads to a byte's end, and returns the length in bytes.
    #[inline(always)]
    pub fn finish(self) -> usize {
        self.len + usize::from(self.pending_len > 0)
    }
}
