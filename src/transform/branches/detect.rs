//! Finding the machine code in a block from its bytes, with no need for a file's headers.
//!
//! A thin sample finds stretches that are dense with what look like calls. A filter is then tried
//! on some of each stretch, and is taken if more of the references repeat with it than without.
//! That turns down tables of numbers, and object files, whose distances are all still zero.

use std::ops::Range;

use memchr::memmem;

use super::{Architecture, CALL, Code, Direction};
use crate::kernels::{Kernel, LANE, mask_where, specialize};

/// One lane is sampled in so many bytes. About half the lanes of code hold a call, and one in a
/// hundred of other data seems to. The step is no power of two, so that it meets all cache sets.
const SAMPLE_STEP: usize = 31 * LANE;

/// The most bytes from -4 to 3 in a lane of code. It has about 16 as a rule.
const MAX_NEAR_ZERO: u32 = 28;

/// A stretch starts where [`DENSE_HITS`] sampled lanes with a call lie within this many bytes.
const DENSE_LEN: usize = 16 * SAMPLE_STEP;
const DENSE_HITS: usize = 4;

/// A stretch goes on over a gap of this many bytes. A filter does little harm to other data, while
/// code that it misses matches the filtered code badly.
const MAX_GAP: usize = 128 << 10;

/// A stretch reaches this far beyond its first and last hit.
const MARGIN: usize = 4 * SAMPLE_STEP;

/// A filter is tried on at most this many windows of a stretch, of so many bytes each.
const TRIAL_WINDOWS: usize = 16;
const WINDOW_LEN: usize = 2 << 10;

/// How many more references must repeat in a trial. Fewer would not repay the filter's head.
const MIN_GAIN: i32 = 12;

/// How ELF, PE and Mach-O files start.
const MAGIC_NUMBERS: [&[u8]; 3] = [b"\x7FELF\x02\x01\x01", b"MZ\x90\0\x03\0", b"\xCF\xFA\xED\xFE"];

/// The stretches of `block` that gain from a filter, in order and disjoint.
///
/// Where a program's start is seen, as in a tar file, its addresses count from there. So two copies
/// of a program are still alike after the filter.
pub(crate) fn find_code(block: &[u8], kernel: Kernel) -> Vec<Code> {
    let mut stretches = stretches_with_calls(block, kernel);
    // A trial takes less time than the search for files.
    stretches.retain(|stretch| best_filter(block, stretch.clone(), 0, kernel).is_some());
    if stretches.is_empty() {
        return Vec::new();
    }
    let mut borders = vec![0, block.len()];
    borders.extend(MAGIC_NUMBERS.iter().flat_map(|magic| memmem::find_iter(block, magic)));
    borders.sort_unstable();

    let mut found = Vec::new();
    for stretch in stretches {
        let first = borders.partition_point(|&border| border <= stretch.start) - 1;
        for file in borders[first..].windows(2).take_while(|file| file[0] < stretch.end) {
            let range = stretch.start.max(file[0])..stretch.end.min(file[1]);
            if range.len() >= WINDOW_LEN {
                found.extend(best_filter(block, range, file[0], kernel));
            }
        }
    }
    found
}

fn stretches_with_calls(block: &[u8], kernel: Kernel) -> Vec<Range<usize>> {
    let mut hits = Vec::new();
    specialize!(kernel, {
        for (index, step) in block.chunks(SAMPLE_STEP).enumerate() {
            if step.first_chunk().is_some_and(has_call) {
                hits.push(index * SAMPLE_STEP);
            }
        }
    });
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for hits in hits.windows(DENSE_HITS).filter(|hits| hits[DENSE_HITS - 1] - hits[0] <= DENSE_LEN)
    {
        let start = hits[0].saturating_sub(MARGIN);
        let end = block.len().min(hits[DENSE_HITS - 1] + MARGIN);
        match stretches.last_mut() {
            Some(last) if start <= last.end + MAX_GAP => last.end = end,
            _ => stretches.push(start..end),
        }
    }
    stretches
}

/// Whether a call to somewhere near, of any architecture, seems to start in the first lane.
#[inline(always)]
fn has_call(bytes: &[u8; LANE + 4]) -> bool {
    let lane = |at: usize| bytes[at..].first_chunk().expect("a lane");
    let x86 = mask_where(lane(0), |byte| byte == CALL)
        & mask_where(lane(4), |top| (top == 0) | (top == 0xFF));
    let forwards = mask_where(lane(3), |top| top == 0x94) & mask_where(lane(2), |byte| byte < 4);
    let back = mask_where(lane(3), |top| top == 0x97) & mask_where(lane(2), |byte| byte >= 0xFC);
    // Arrays of small numbers have such bytes too, but far more that are near zero.
    let near_zero = || mask_where(lane(0), |byte| byte.wrapping_add(4) < 8).count_ones();
    x86 | forwards | back != 0 && near_zero() <= MAX_NEAR_ZERO
}

/// The filter that gains the most on a `range` of the file that starts at `origin`, if any gains.
fn best_filter(block: &[u8], range: Range<usize>, origin: usize, kernel: Kernel) -> Option<Code> {
    let code = |architecture, skipped: usize| {
        let start = range.start + skipped;
        Code { architecture, range: start..range.end, address: start - origin }
    };
    // ARM's instructions are aligned in their file, whose start may lie in another block.
    let arm = (0..4).map(|skipped| code(Architecture::Arm64, skipped));
    let all = arm.chain([Architecture::X86_64, Architecture::X86].map(|it| code(it, 0)));
    let gains = all.map(|code| (specialize!(kernel, trial_gain(&code, block)), code));
    gains.max_by_key(|&(gain, _)| gain).filter(|&(gain, _)| gain >= MIN_GAIN).map(|(_, code)| code)
}

/// How many more references repeat with the filter than without, in windows all over `code`.
#[inline(always)]
fn trial_gain(code: &Code, block: &[u8]) -> i32 {
    let bytes = &block[code.range.clone()];
    let step = (bytes.len() / TRIAL_WINDOWS).max(WINDOW_LEN).next_multiple_of(4);
    let (mut distances, mut addresses, mut gain) = (Seen::EMPTY, Seen::EMPTY, 0);
    for (index, rest) in bytes.chunks(step).enumerate() {
        let Some(mut window) = rest.first_chunk::<WINDOW_LEN>().copied() else { break };
        let address = (code.address + index * step) as u32;
        code.architecture.convert(Direction::ToAddresses, &mut window, address, |before, after| {
            gain += i32::from(addresses.repeats(after)) - i32::from(distances.repeats(before));
        });
    }
    gain
}

/// The latest value with each hash.
struct Seen([u32; 1 << 10]);

impl Seen {
    const EMPTY: Self = Self([0; _]);

    /// Notes `value`, and tells whether it was there already.
    #[inline(always)]
    fn repeats(&mut self, value: u32) -> bool {
        let slot = value.wrapping_mul(0x9E37_79B1) >> (32 - self.0.len().ilog2());
        std::mem::replace(&mut self.0[slot as usize], value) == value
    }
}
