//! Where a block ends: when it is full, or where its last bytes say so.

/// A rolling hash covers this many bytes.
const HASHED_LEN: usize = 64;

/// A random number for each byte (SplitMix64).
const GEAR: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        let seed = (byte as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (seed ^ seed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        table[byte] = mixed ^ mixed >> 31;
        byte += 1;
    }
    table
};

/// Why a block ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    /// The cutter says so. More input may follow, or none.
    Rule,
    /// It is one of the longest and all zeros, and was not read: no bytes come with it.
    Hole,
    /// The reader has nothing for now, or the writer has flushed.
    Pause,
    /// The input has ended.
    End,
}

/// The rule by which input is cut into blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutter {
    shortest: usize,
    longest: usize,
}

impl Cutter {
    /// Blocks of `len` bytes.
    pub fn fixed(len: usize) -> Self {
        Self { shortest: len, longest: len }
    }

    /// Blocks of at least half of `longest` bytes and mostly not much more, which end where their
    /// contents say. After bytes are inserted or deleted, the cuts soon fall where they did before.
    pub fn by_content(longest: usize) -> Self {
        assert!(longest / 2 >= HASHED_LEN);
        Self { shortest: longest / 2, longest }
    }

    pub fn shortest(self) -> usize {
        self.shortest
    }

    pub fn longest(self) -> usize {
        self.longest
    }

    /// The length of the block that begins with `bytes`, if it ends within them. It is known not
    /// to end within the first `searched`.
    pub fn find(self, bytes: &[u8], searched: usize) -> Option<usize> {
        let is_full = bytes.len() >= self.longest;
        let (first, last) = (self.shortest.max(searched + 1), bytes.len().min(self.longest - 1));
        let by_content = (first <= last).then(|| self.search(&bytes[..last], first)).flatten();
        by_content.or(is_full.then_some(self.longest))
    }

    /// The least length, from `first` on, at which the hash of the last bytes is small.
    fn search(self, bytes: &[u8], first: usize) -> Option<usize> {
        // One block in 55 meets no such hash, and ends at the longest.
        let threshold = u64::MAX / (self.shortest as u64 / 4);
        let roll = |hash: u64, &byte: &u8| (hash << 1).wrapping_add(GEAR[usize::from(byte)]);
        let mut hash = bytes[first - HASHED_LEN..first - 1].iter().fold(0, roll);
        let further = bytes[first - 1..].iter().position(|byte| {
            hash = roll(hash, byte);
            hash < threshold
        });
        further.map(|further| first + further)
    }

    /// The blocks of a whole input, of which the last may be empty.
    pub fn split(self, input: &[u8]) -> impl Iterator<Item = (&[u8], Cut)> {
        let mut rest = Some(input);
        std::iter::from_fn(move || {
            let input = rest.take()?;
            let Some(len) = self.find(input, 0) else { return Some((input, Cut::End)) };
            rest = Some(&input[len..]);
            Some((&input[..len], Cut::Rule))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Holes are skipped by whole blocks, and must give the blocks that their zeros would.
    #[test]
    fn no_run_of_one_byte_is_cut_early() {
        for byte in 0..=255 {
            assert_eq!(Cutter::by_content(1 << 16).find(&[byte; 1 << 16], 0), Some(1 << 16));
        }
    }
}
