//! Choosing the few positions that are hashed. The choice depends on the bytes there alone, so a
//! repeat has its anchors where the original has them.

use crate::kernels::equal_bytes;
use crate::matching::search::word;

/// Any value would do but that of zeros.
const CHOSEN: u8 = 0x5B;
/// The bytes from an anchor on that are hashed.
pub(super) const HASHED_LEN: usize = 64;
/// Positions that are judged together.
const GROUP: usize = 64;
/// The bytes after a position that judge it.
const TAPS: [usize; 6] = [0, 1, 3, 6, 10, 15];
/// The bytes that a group looks at.
pub(super) const REACH: usize = GROUP + HASHED_LEN;
/// About so many anchors are found at a time, so that their cache misses overlap.
const BATCH: usize = 48;
/// Input that is made of anchors ends a batch early.
pub(super) const ROOM: usize = 256;

/// One position in this many is an anchor, on average. The sparse ones are among the full set.
#[derive(Clone, Copy)]
pub(super) enum Density {
    Full = 64,
    Sparse = 256,
}

/// A position, and the hash of the bytes from there on.
#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    pub at: u32,
    pub hash: u64,
}

/// The anchors of one stretch of a block.
pub(super) struct Anchors {
    found: [Anchor; ROOM],
    len: usize,
}

impl Anchors {
    pub fn new() -> Self {
        Self { found: [Anchor::default(); ROOM], len: 0 }
    }

    pub fn found(&self) -> &[Anchor] {
        &self.found[..self.len]
    }

    /// Finds the anchors of the stretch that begins at `start`, and returns where it ends.
    #[inline(always)]
    pub fn find(&mut self, block: &[u8], start: usize, density: Density) -> usize {
        let mask = (density as usize - 1) as u8;
        let (mut at, mut len) = (start, 0);
        while at < start + BATCH * density as usize
            && len + GROUP <= ROOM
            && let Some(bytes) = block[at..].first_chunk()
        {
            let mut chosen = choose(bytes, 0, mask) | choose(bytes, 32, mask) << 32;
            // In a run of one byte, all would be alike.
            chosen &= !(chosen << 1);
            let count = chosen.count_ones() as usize;
            // Three are written whether or not they exist, since a branch on that would be a guess.
            let mut written = 0;
            loop {
                for _ in 0..3 {
                    self.found[(len + written) % ROOM].at = at as u32 + chosen.trailing_zeros();
                    chosen &= chosen.wrapping_sub(1);
                    written += 1;
                }
                if chosen == 0 {
                    break;
                }
            }
            (at, len) = (at + GROUP, len + count);
        }
        self.len = len;
        for anchor in &mut self.found[..len] {
            anchor.hash = hash(block[anchor.at as usize..].first_chunk().expect("within reach"));
        }
        at
    }
}

/// One bit for each of the 32 positions from `start` on, set if it is an anchor.
#[inline(always)]
fn choose(bytes: &[u8; REACH], start: usize, mask: u8) -> u64 {
    let mut mixed = [0_u8; 32];
    // Tap by tap, each step is one vector instruction.
    for tap in TAPS {
        let tapped: &[u8; 32] = bytes[start + tap..].first_chunk().expect("within reach");
        for at in 0..32 {
            mixed[at] = mixed[at].wrapping_mul(3) ^ tapped[at];
        }
    }
    mixed.iter_mut().for_each(|mixed| *mixed &= mask);
    equal_bytes(&mixed, &[CHOSEN & mask; 32]).into()
}

#[inline(always)]
fn hash(bytes: &[u8; HASHED_LEN]) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a ^ 0x9E37_79B9_7F4A_7C15) * u128::from(b ^ 0xBF58_476D_1CE4_E5B9);
        product as u64 ^ (product >> 64) as u64
    };
    let early = fold(word(bytes, 0), word(bytes, 8))
        ^ fold(word(bytes, 16), word(bytes, 24)).rotate_left(21);
    let late = fold(word(bytes, 32), word(bytes, 40))
        ^ fold(word(bytes, 48), word(bytes, 56)).rotate_left(21);
    fold(early, late)
}
