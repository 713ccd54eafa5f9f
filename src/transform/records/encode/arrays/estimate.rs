//! What the codes of an array will cost, from those of a sample. All costs are in [`BIT`]s.

use crate::entropy::{BIT, log2};
use crate::transform::records::format::Scale;

/// The scale for estimates. It is coarse enough to have a token for every integer.
const SCALE: Scale = Scale { exact: 3, fine: 1, signed: true };

/// About what a token adds to a code table.
const TOKEN_COST: u64 = 7 * BIT;

/// The logarithm of `value`, where that of 0 is 0.
pub fn bits(value: u64) -> u64 {
    let dropped = (value | 1).ilog2().saturating_sub(31);
    u64::from(log2((value >> dropped) as u32)) + u64::from(dropped) * BIT
}

/// A sample of the rows of an array of `len` integers. Row 0 is left out, since it has no previous
/// row. Any prefix is a fair sample too. Rows come in adjacent pairs, which share a cache line.
pub(super) fn sample_rows(len: usize, wanted: usize) -> impl Iterator<Item = u32> {
    let (rows, is_all) = (len.saturating_sub(1) as u32, wanted + 2 >= len);
    // Steps of a large prime visit every row once.
    let step = if is_all { 1_000_000_007 % rows.max(1) } else { 0 };
    let mut row = 0;
    (0..if is_all { rows } else { wanted as u32 }).map(move |at| {
        row = match (is_all, at % 2) {
            (true, _) => {
                if row + step >= rows {
                    row + step - rows
                } else {
                    row + step
                }
            }
            (_, 0) => {
                ((u64::from((at / 2 + 1).wrapping_mul(0x9E37_79B9)) * u64::from(rows - 1)) >> 32)
                    as u32
            }
            _ => row + 1,
        };
        1 + row
    })
}

/// A typical code, around which a signed scale is centred: of the first few `codes`, the commonest
/// if one stands out, and else their median.
#[inline(always)]
pub(super) fn centre(codes: &[i64]) -> i64 {
    const FEW: usize = 8;
    let few = &codes[..codes.len().min(FEW)];
    let mut padded = [i64::MAX; FEW];
    padded[..few.len()].copy_from_slice(few);
    let (mut less, mut equal) = ([0i64; FEW], [0i64; FEW]);
    for &other in few {
        for at in 0..FEW {
            less[at] += i64::from(other < padded[at]);
            equal[at] += i64::from(other == padded[at]);
        }
    }
    let merit = |at: usize| {
        32 * (equal[at] - 2).max(0) - (2 * less[at] + equal[at] - few.len() as i64).abs()
    };
    (0..few.len()).max_by_key(|&at| merit(at)).map_or(0, |best| padded[best])
}

/// A measure of how widely `codes` scatter, which is only good for ranking.
#[inline(always)]
pub(super) fn spread(codes: &[i64]) -> u64 {
    let [a, b, c] = [0, codes.len() / 2, codes.len() - 1].map(|at| codes[at]);
    let middle = a.min(b).max(a.max(b).min(c));
    codes.iter().map(|code| u64::from(u64::BITS - code.abs_diff(middle).leading_zeros())).sum()
}

/// The cost of `len` codes like these, less `centre`.
#[inline(always)]
pub(super) fn cost_of_codes(codes: &[i64], centre: i64, len: usize) -> u64 {
    cost_in_scale(codes, centre, SCALE, len)
}

/// The cost of `len` codes like these, less `base`, in a scale that has tokens for them.
#[inline(always)]
pub(super) fn cost_in_scale(codes: &[i64], base: i64, scale: Scale, len: usize) -> u64 {
    let (mut counts, mut extra_bits) = ([0u16; 256], 0);
    let (mut used, mut used_count) = ([0u8; 256], 0u8);
    for code in codes {
        let (token, _, count) = scale.split(code.wrapping_sub(base));
        used[usize::from(used_count)] = token as u8;
        used_count = used_count.saturating_add((counts[token as u8 as usize] == 0).into());
        counts[token as u8 as usize] += 1;
        extra_bits += u64::from(count);
    }
    let counts = used[..used_count.into()].iter().map(|&token| counts[usize::from(token)].into());
    cost_of_counts(counts, extra_bits * BIT, len)
}

/// The cost of `len` symbols, where a sample has these `counts` and costs `extra` besides.
#[inline(always)]
pub(super) fn cost_of_counts(counts: impl IntoIterator<Item = u32>, extra: u64, len: usize) -> u64 {
    let weighted_log = |count: u32| u64::from(count) * u64::from(log2(count));
    let (mut total, mut used, mut logs) = (0, 0, 0);
    for count in counts {
        (total, used, logs) =
            (total + count, used + u64::from(count > 0), logs + weighted_log(count));
    }
    if used <= 1 && extra == 0 {
        return 0;
    }
    // The Miller-Madow correction: a sample's entropy is about 0.72 bits too low for each symbol.
    let sample_cost = weighted_log(total).saturating_sub(logs) + extra + used * (BIT * 72 / 100);
    sample_cost * len as u64 / u64::from(total) + used * TOKEN_COST
}
