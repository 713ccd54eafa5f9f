//! Offsets to their codes and extra bits, in the form that suits the part.

use super::symbols::{
    Detail, Grouping, INITIAL_OFFSETS, LONG_LITERALS, OFFSET_BIAS, OffsetForm, RECENT, magnitude,
};
use crate::entropy::{BIT, Histogram};
use crate::kernels::{BitWriter, Kernel, LaneBuffer, offset_extra_bits, specialize};

/// Offsets are coded in groups of this many, so that vector code has no tail.
const GROUP: usize = 64;

/// Codes the offsets of parts, keeping its scratch memory from one to the next.
pub(super) struct OffsetCoder {
    kernel: Kernel,
    /// The initial offsets, then the part's, then padding.
    offsets: Vec<u32>,
    codes: LaneBuffer,
    extra: LaneBuffer,
}

/// A part's offsets as they travel.
pub(super) struct CodedOffsets<'a> {
    pub form: OffsetForm,
    /// The second is empty if the codes stay together.
    pub codes: [&'a [u8]; 2],
    pub extra: &'a [u8],
}

impl OffsetCoder {
    pub fn new(kernel: Kernel) -> Self {
        let (codes, extra) = Default::default();
        Self { kernel, offsets: INITIAL_OFFSETS.to_vec(), codes, extra }
    }

    /// Where to put a part's `count` offsets.
    pub fn room_for(&mut self, count: usize) -> &mut [u32] {
        let len = RECENT + count.next_multiple_of(GROUP);
        self.offsets.resize(len.max(self.offsets.len()), 0);
        &mut self.offsets[RECENT..][..count]
    }

    /// Codes the offsets that were put in for the sequences with these `tokens`.
    pub fn code(&mut self, tokens: &[u8]) -> CodedOffsets<'_> {
        let (count, padded) = (tokens.len(), tokens.len().next_multiple_of(GROUP));
        let offsets = &mut self.offsets[..RECENT + padded];
        // Repeats take no extra bits.
        let last = offsets[RECENT + count - 1];
        offsets[RECENT + count..].fill(last);

        let form = choose_form(offsets, tokens);
        let (codes, others) = self.codes.padded(2 * padded).split_at_mut(padded);
        let extra = self.extra.padded(3 * padded + 8 * GROUP);
        let extra = match form.detail {
            Detail::Lowest => {
                specialize!(self.kernel, split_all(Detail::Lowest, offsets, codes, extra))
            }
            Detail::Highest => {
                specialize!(self.kernel, split_all(Detail::Highest, offsets, codes, extra))
            }
        };
        let moved = match form.grouping {
            Grouping::Together => 0,
            Grouping::ByLiterals => move_aside(&mut codes[..count], tokens, others),
        };
        CodedOffsets { form, codes: [&codes[..count - moved], &others[..moved]], extra }
    }
}

/// How many sequences before the last the offset at the end of `window` was used, if it was.
#[inline(always)]
fn age(window: &[u32]) -> u32 {
    let offset = window[RECENT];
    (0..RECENT).fold(RECENT as u32, |age, at| {
        if window[at] == offset { (RECENT - 1 - at) as u32 } else { age }
    })
}

/// Decides from a sample of the sequences.
fn choose_form(offsets: &[u32], tokens: &[u8]) -> OffsetForm {
    const SAMPLE: usize = 400;
    /// About what a second code table and its time are worth.
    const TABLE: u64 = 90 * 8 * BIT;
    let stride = tokens.len().div_ceil(SAMPLE) | 1;
    let (mut low_bits, mut groups) = (Histogram::EMPTY, [Histogram::EMPTY; 2]);
    for (window, token) in offsets.windows(RECENT + 1).zip(tokens).step_by(stride) {
        let (age, value) = (age(window), window[RECENT] + OFFSET_BIAS);
        let is_new = age == RECENT as u32;
        low_bits.0[value as usize % 8] += u32::from(is_new);
        let class = if is_new { age + magnitude(value) } else { age };
        groups[usize::from(token & LONG_LITERALS == 0)].0[class as usize] += 1;
    }
    let aligned = low_bits.cost() < u64::from(low_bits.total()) * (3 * BIT - BIT / 32);
    let apart = groups[0].cost() + groups[1].cost();
    let saved = Histogram::sum(&groups).cost().saturating_sub(apart) * stride as u64;
    let grouped = saved > TABLE + tokens.len() as u64 * BIT / 24;
    OffsetForm {
        detail: if aligned { Detail::Lowest } else { Detail::Highest },
        grouping: if grouped { Grouping::ByLiterals } else { Grouping::Together },
    }
}

/// Fills in the codes of all offsets but the initial ones, and returns their extra bits.
#[inline(always)]
fn split_all<'a>(
    detail: Detail,
    offsets: &[u32],
    codes: &mut [u8],
    extra: &'a mut [u8],
) -> &'a [u8] {
    let mut out = BitWriter::new(extra);
    for (index, codes) in codes.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
        let offsets = &offsets[index * GROUP..][..RECENT + GROUP];
        let (mut fields, mut widths) = ([0; GROUP], [0; GROUP]);
        for at in 0..GROUP {
            let age = age(&offsets[at..=at + RECENT]);
            let new = detail.split(offsets[RECENT + at] + OFFSET_BIAS);
            let (code, field) = if age == RECENT as u32 { new } else { (age, 0) };
            (codes[at], fields[at]) = (code as u8, field);
        }
        for at in 0..GROUP {
            widths[at] = offset_extra_bits(codes[at]);
        }

        for (&[low, high], &[low_width, high_width]) in
            fields.as_chunks().0.iter().zip(widths.as_chunks().0)
        {
            out.put(u64::from(low) | u64::from(high) << low_width, (low_width + high_width).into());
        }
    }
    let len = out.finish();
    &extra[..len]
}

/// Moves the codes of the sequences without literals to `others`, closes up the rest, and returns
/// how many were moved.
fn move_aside(codes: &mut [u8], tokens: &[u8], others: &mut [u8]) -> usize {
    let mut moved = 0;
    for (at, token) in tokens.iter().enumerate() {
        let code = codes[at];
        (codes[at - moved], others[moved]) = (code, code);
        moved += usize::from(token & LONG_LITERALS == 0);
    }
    moved
}
