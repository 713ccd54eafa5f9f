//! A set of bytes, laid out for scalar and for vector look-ups.

/// A set of byte values.
pub(crate) struct ByteSet {
    members: [bool; 256],
    /// Bit `b >> 4 & 7` of `by_nibble[b >> 7][b & 15]` tells whether `b` is a member.
    by_nibble: [[u8; 16]; 2],
}

impl ByteSet {
    /// The bytes whose count is not zero.
    pub fn counted(counts: &[u32; 256]) -> Self {
        let members = counts.map(|count| count != 0);
        let mut by_nibble = [[0; 16]; 2];
        for (high, row) in members.as_chunks::<16>().0.iter().enumerate() {
            for (bits, &member) in by_nibble[high / 8].iter_mut().zip(row) {
                *bits |= u8::from(member) << (high % 8);
            }
        }
        Self { members, by_nibble }
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.members[usize::from(byte)]
    }

    pub fn is_full(&self) -> bool {
        self.by_nibble == [[u8::MAX; 16]; 2]
    }

    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
    pub(super) fn by_nibble(&self) -> &[[u8; 16]; 2] {
        &self.by_nibble
    }
}
