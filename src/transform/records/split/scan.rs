//! What all splitters share. A text is scanned a lane (64 bytes) at a time into bit masks, as
//! simdjson does, and the set bits become the positions at which fields and records begin or end.

use super::make_room;
use crate::kernels::LANE;

/// The places where fields and records begin or end.
#[derive(Default)]
pub(super) struct Marks {
    pub edges: Positions,
    /// The terminator of each record.
    pub ends: Positions,
    /// For each lane, the runs of bytes that may be fields.
    runs: Vec<u64>,
    /// Some bytes within those, which tell whether they are.
    marked: Vec<u64>,
}

impl Marks {
    /// Makes room for a text of `len` bytes with up to `edges` edges and `ends` records.
    pub fn start(&mut self, len: usize, edges: usize, ends: usize) {
        self.edges.start(edges);
        self.ends.start(ends);
        for masks in [&mut self.runs, &mut self.marked] {
            make_room(masks, len.div_ceil(LANE));
        }
    }

    /// Calls `scan` with each of `count` lanes' number and the record ends. It returns that lane's
    /// runs and marked bytes. Each mark is spread back to the start of its run. `pick` then makes
    /// the mask of field bytes from the runs and the spread marks.
    #[inline(always)]
    pub fn find_edges(
        &mut self,
        count: usize,
        mut scan: impl FnMut(usize, &mut Positions) -> (u64, u64),
        pick: impl Fn(u64, u64) -> u64,
    ) {
        self.runs.resize(count, 0);
        self.marked.resize(count, 0);
        let (all_runs, all_marked) = (&mut self.runs[..], &mut self.marked[..]);
        for (index, (runs, marked)) in all_runs.iter_mut().zip(&mut *all_marked).enumerate() {
            (*runs, *marked) = scan(index, &mut self.ends);
        }
        // Within lanes first, since vector code can do that.
        for (&(mut runs), marked) in all_runs.iter().zip(&mut *all_marked) {
            for shift in [1, 2, 4, 8, 16, 32] {
                *marked |= *marked >> shift & runs;
                runs &= runs >> shift;
            }
        }
        let mut carry = 0u64;
        for (&runs, marked) in all_runs.iter().zip(&mut *all_marked).rev() {
            *marked |= carry.wrapping_neg() & !u64::MAX.unbounded_shr(runs.leading_ones());
            carry = *marked & 1;
        }
        let mut fields = Carry::default();
        for (index, (&runs, &marked)) in all_runs.iter().zip(&*all_marked).enumerate() {
            self.edges.push(index, fields.edges(pick(runs, marked)));
        }
        self.edges.push_few(count, fields.edges(0));
    }
}

/// Moves masks one byte on, from lane to lane.
#[derive(Default)]
pub(super) struct Carry(u64);

impl Carry {
    /// The bytes that follow one of `mask`.
    #[inline(always)]
    pub fn after(&mut self, mask: u64) -> u64 {
        mask << 1 | std::mem::replace(&mut self.0, mask >> 63)
    }

    /// The first bytes of the runs of `mask`, and those that follow the runs.
    #[inline(always)]
    pub fn edges(&mut self, mask: u64) -> u64 {
        mask ^ self.after(mask)
    }
}

/// Spreads marks forward through runs of bytes, from lane to lane.
#[derive(Default)]
pub(super) struct Spread(u64);

impl Spread {
    /// The bytes of `runs` from the first of `seeds` in each run to that run's end. The carry of an
    /// addition passes over exactly those.
    #[inline(always)]
    pub fn through(&mut self, runs: u64, seeds: u64) -> u64 {
        let seeds = (seeds | self.0) & runs;
        let tails = (runs.wrapping_add(seeds) ^ runs) & runs | seeds;
        self.0 = tails >> 63;
        tails
    }
}

/// Follows quotation marks from lane to lane. No quotation goes on past the end of its line.
#[derive(Default)]
pub(super) struct Quotes {
    /// All ones within a quotation.
    open: u64,
    escape_pending: u64,
}

impl Quotes {
    pub fn new(open: bool) -> Self {
        Self { open: u64::from(open).wrapping_neg(), escape_pending: 0 }
    }

    /// Whether a lane with these `marks` has nothing inside a quotation.
    #[inline(always)]
    pub fn are_absent(&self, marks: u64) -> bool {
        self.open | marks == 0
    }

    /// The bytes that a backslash escapes.
    #[inline(always)]
    pub fn escaped(&mut self, backslashes: u64) -> u64 {
        let mut escaped = std::mem::take(&mut self.escape_pending);
        let mut rest = backslashes & !escaped;
        while rest != 0 {
            let first = rest & rest.wrapping_neg();
            (escaped, self.escape_pending) = (escaped | first << 1, first >> 63);
            rest &= !(first | first << 1);
        }
        escaped
    }

    /// The bytes from an opening mark up to the closing one, which is left out.
    #[inline(always)]
    pub fn inside(&mut self, marks: u64, newlines: u64) -> u64 {
        let mut inside = [1, 2, 4, 8, 16, 32].iter().fold(marks, |sum, shift| sum ^ sum << shift);
        inside ^= self.open;
        while inside & newlines != 0 {
            inside ^= u64::MAX << (inside & newlines).trailing_zeros();
        }
        self.open = (inside as i64 >> 63) as u64;
        inside
    }
}

/// A text has more fields or records than the encoder takes at once.
#[derive(Clone, Copy, Debug)]
pub struct TooManyFields;

/// Places in increasing order.
#[derive(Default)]
pub(super) struct Positions {
    items: Vec<u32>,
    len: usize,
    /// Past so many places, the rest overwrite each other and are only counted.
    most: usize,
}

impl Positions {
    fn start(&mut self, most: usize) {
        if self.items.len() < most + LANE {
            self.items = Vec::new();
            self.items = vec![0; most + LANE];
        }
        (self.len, self.most) = (0, most);
    }

    /// The places before `end`, unless there were too many in all.
    pub fn below(&self, end: usize) -> Result<&[u32], TooManyFields> {
        let all = self.items[..self.most].get(..self.len).ok_or(TooManyFields)?;
        Ok(&all[..all.partition_point(|&place| (place as usize) < end)])
    }

    #[inline(always)]
    pub fn push_one(&mut self, place: usize) {
        self.room()[0] = place as u32;
        self.len += 1;
    }

    /// Adds the set bits of lane number `lane`.
    #[inline(always)]
    pub fn push(&mut self, lane: usize, mask: u64) {
        self.push_up_to::<8>(lane, mask);
    }

    /// The same, and quicker for a mask that seldom has more than three bits set.
    #[inline(always)]
    pub fn push_few(&mut self, lane: usize, mask: u64) {
        self.push_up_to::<3>(lane, mask);
    }

    /// Takes up to `USUAL` bits one by one, and more by a table.
    #[inline(always)]
    fn push_up_to<const USUAL: usize>(&mut self, lane: usize, mut mask: u64) {
        static PLACES: [[u32; 8]; 256] = {
            let mut places = [[0; 8]; 256];
            let mut byte = 0;
            while byte < 256 {
                let (mut rest, mut count) = (byte as u32, 0);
                while rest != 0 {
                    places[byte][count] = rest.trailing_zeros();
                    (rest, count) = (rest & (rest - 1), count + 1);
                }
                byte += 1;
            }
            places
        };
        let (first, count) = ((lane * LANE) as u32, mask.count_ones() as usize);
        let room = self.room();
        if count <= USUAL {
            for place in &mut room[..USUAL] {
                *place = first + mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
            }
        } else {
            for (index, byte) in mask.to_le_bytes().into_iter().enumerate() {
                let before = (mask & ((1 << (8 * index)) - 1)).count_ones() as usize;
                let places = PLACES[usize::from(byte)].map(|at| (at + 8 * index as u32) | first);
                room[before..before + 8].copy_from_slice(&places);
            }
        }
        self.len += count;
    }

    #[inline(always)]
    fn room(&mut self) -> &mut [u32] {
        &mut self.items[self.len.min(self.most)..][..LANE]
    }
}
