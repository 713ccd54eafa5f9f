//! The recent copies of a patch block, near which the next one is cheap to code. The matcher, the
//! writer and the reader go by this one rule.

/// So many copies are remembered.
pub(crate) const CURSORS: usize = 4;
/// The most new bytes that can be coded as differences from the old ones that they replace.
pub(crate) const MAX_EDIT_LEN: usize = 16;
/// A copy that starts this far from its cursor or further is a jump, and leaves the cursor in place.
const JUMP: u64 = 256;
/// A jump to a shorter copy is likely a phrase from elsewhere, and is forgotten at the next jump.
const STRAY_LEN: usize = 64;

/// Where a copy ended: in the old data, and in the block.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor {
    pub old: u64,
    pub at: usize,
}

impl Cursor {
    /// Where the byte at `at` comes from, if the bytes since the cursor replace as many old ones.
    #[inline(always)]
    pub fn aligned(self, at: usize) -> u64 {
        self.old.wrapping_add(at as u64).wrapping_sub(self.at as u64)
    }
}

/// How a copy's start is coded: as a step from a cursor's position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Origin {
    pub cursor: usize,
    /// Whether that is the [aligned](Cursor::aligned) position, or the cursor's own.
    pub is_aligned: bool,
    pub step: i64,
}

impl Origin {
    /// Goes on with the latest copy's alignment.
    pub const IN_LINE: Self = Self { cursor: 0, is_aligned: true, step: 0 };
}

/// The latest first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursors {
    pub recent: [Cursor; CURSORS],
    latest_is_stray: bool,
}

impl Cursors {
    /// Where a copy at `at` in the block starts in the old data. It may be out of range.
    #[inline(always)]
    pub fn start(&self, origin: Origin, at: usize) -> u64 {
        let cursor = self.recent[origin.cursor];
        let base = if origin.is_aligned { cursor.aligned(at) } else { cursor.old };
        base.wrapping_add_signed(origin.step)
    }

    /// The origin with the shortest step, for a copy at `at` that starts at `from`.
    #[inline(always)]
    pub fn nearest(&self, from: u64, at: usize) -> Origin {
        let mut best = Origin { step: i64::MAX, ..Origin::IN_LINE };
        for (cursor, is_aligned) in (0..2 * CURSORS).map(|index| (index / 2, index % 2 == 0)) {
            let origin = Origin { cursor, is_aligned, step: 0 };
            let step = from.wrapping_sub(self.start(origin, at)) as i64;
            // Earlier origins have shorter codes, so a later one must halve the step.
            if step.unsigned_abs() < best.step.unsigned_abs().div_ceil(2) {
                best = Origin { step, ..origin };
            }
            if step == 0 {
                break;
            }
        }
        best
    }

    /// Notes a copy of `len` bytes from `origin`, which has ended at `end`.
    #[inline(always)]
    pub fn advance(&mut self, origin: Origin, len: usize, end: Cursor) {
        let is_jump = origin.step.unsigned_abs() >= JUMP;
        let replaced = match is_jump {
            false => origin.cursor,
            true if self.latest_is_stray => 0,
            true => CURSORS - 1,
        };
        self.latest_is_stray =
            len < STRAY_LEN && (is_jump || replaced == 0 && self.latest_is_stray);
        for index in (0..replaced).rev() {
            self.recent[index + 1] = self.recent[index];
        }
        self.recent[0] = end;
    }
}
