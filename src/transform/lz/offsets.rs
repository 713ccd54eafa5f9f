//! Offset codes and extra bits back to plain offsets, a batch at a time.

use std::hint::select_unpredictable;

use super::symbols::{Detail, INITIAL_OFFSETS, OFFSET_BIAS, RECENT};
use crate::entropy::Source;
use crate::error::Fault;
use crate::kernels::{Kernel, LANE, Lane, MAX_OFFSET_CODE, Turns, offset_extra_bits, specialize};

/// Sequences in a batch: few enough for their offsets to stay in the first-level cache.
pub(super) const BATCH: usize = 1024;

/// How the small values stand for earlier offsets.
#[derive(Clone, Copy)]
pub(super) enum Repeats {
    /// Transform 3: the three offsets used last, latest first.
    MoveToFront([u32; 3]),
    /// Transform 4: by how many sequences ago. No offset changes any state, so only repeats take time.
    ByAge(Detail),
}

impl Repeats {
    pub const MOVE_TO_FRONT: Self = Self::MoveToFront([1, 4, 8]);
}

/// Reads the offsets of one part.
pub(super) struct OffsetReader<'a> {
    kernel: Kernel,
    repeats: Repeats,
    extra: &'a [u8],
    bit: usize,
    /// A batch, after the end of the batch before it.
    offsets: [u32; RECENT + BATCH],
}

impl<'a> OffsetReader<'a> {
    /// Checks `codes`, which are filled up with zeros, and takes their extra bits from `source`.
    pub fn new<'payload: 'a>(
        kernel: Kernel,
        repeats: Repeats,
        codes: &[Lane],
        source: &mut Source<'payload>,
        spare: &'a mut Vec<u8>,
    ) -> Result<Self, Fault> {
        let (highest, bit_count) = specialize!(kernel, scan_codes(codes));
        if highest > MAX_OFFSET_CODE {
            return Err(Fault::BadOffset);
        }
        let extra = source.peek_padded(bit_count / 8 + LANE, spare);
        source.bits(bit_count)?;
        let mut offsets = [0; _];
        offsets[BATCH..].copy_from_slice(&INITIAL_OFFSETS);
        Ok(Self { kernel, repeats, extra, bit: 0, offsets })
    }

    /// The offsets of the next batch. Only the last may be short.
    pub fn read(&mut self, codes: &[Lane]) -> &[u32] {
        self.offsets.copy_within(BATCH.., 0);
        let flat_codes = codes.as_flattened();
        let values = &mut self.offsets[RECENT..][..flat_codes.len()];
        let groups = flat_codes.as_chunks().0;
        self.bit = self.kernel.read_offsets(groups, self.extra, self.bit, values.as_chunks_mut().0);
        match &mut self.repeats {
            Repeats::MoveToFront(recent) => move_to_front(recent, values),
            &mut Repeats::ByAge(detail) => {
                let mut repeats = [Turns::default(); BATCH / LANE];
                self.kernel.mark(codes, flat_codes.len(), !(RECENT as u8 - 1), 0, &mut repeats);
                specialize!(self.kernel, look_back(detail, codes, &repeats, &mut self.offsets));
            }
        }
        &self.offsets[RECENT..][..flat_codes.len()]
    }
}

/// The highest of `codes`, and how many extra bits they take.
#[inline(always)]
fn scan_codes(codes: &[Lane]) -> (u8, usize) {
    let (mut highest, mut bit_count) = ([0; LANE], 0);
    // Eight counts fit in a byte.
    for lanes in codes.chunks(8) {
        let mut counts = [0; LANE];
        for lane in lanes {
            for at in 0..LANE {
                highest[at] = lane[at].max(highest[at]);
                counts[at] += offset_extra_bits(lane[at]);
            }
        }
        bit_count += counts.iter().map(|&count| u32::from(count)).sum::<u32>() as usize;
    }
    (highest.into_iter().fold(0, u8::max), bit_count)
}

/// Turns the values after the first [`RECENT`] of `offsets` into offsets.
#[inline(always)]
fn look_back(
    detail: Detail,
    codes: &[Lane],
    repeats: &[Turns],
    offsets: &mut [u32; RECENT + BATCH],
) {
    for (value, &code) in offsets[RECENT..].iter_mut().zip(codes.as_flattened()) {
        *value = detail.arrange(code, *value).wrapping_sub(OFFSET_BIAS);
    }
    for (index, (codes, &repeats)) in codes.iter().zip(repeats).enumerate() {
        let offsets = &mut offsets[index * LANE..][..RECENT + LANE];
        let mut repeats = u64::from_le_bytes(repeats);
        while repeats != 0 {
            let at = repeats.trailing_zeros() as usize;
            offsets[RECENT + at] = offsets[at + usize::from(!codes[at]) % RECENT];
            repeats &= repeats - 1;
        }
    }
}

fn move_to_front(recent: &mut [u32; 3], values: &mut [u32]) {
    let [mut first, mut second, mut third] = *recent;
    for slot in values {
        let value = *slot;
        let older = select_unpredictable(value == 2, third, value.wrapping_sub(2));
        *slot =
            select_unpredictable(value > 1, older, select_unpredictable(value == 0, first, second));
        third = select_unpredictable(value > 1, second, third);
        second = select_unpredictable(value == 0, second, first);
        first = *slot;
    }
    *recent = [first, second, third];
}
