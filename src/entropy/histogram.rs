//! Counting bytes, exactly or from a sample, and what the counts promise.
//!
//! Only integers are used, so every CPU reaches the same decisions.

use crate::kernels::{ByteSet, Kernel, LANE, Lane};

/// One bit, in the fixed-point unit of [`log2`] and [`Histogram::cost`].
pub(crate) const BIT: u64 = 1 << 12;

/// The base-2 logarithm of a positive number, in [`BIT`]s, from its nine leading binary digits.
#[inline]
pub(crate) const fn log2(value: u32) -> u32 {
    /// The logarithm of 1 + i/256. Squaring doubles a logarithm, which shifts out its next digit.
    const FRACTIONS: [u16; 256] = {
        let mut fractions = [0; 256];
        let mut index = 0;
        while index < 256 {
            let mut power = (256 + index as u64) << 22;
            let mut digit = BIT as u16 / 2;
            while digit > 0 {
                power = (power * power) >> 30;
                if power >= 1 << 31 {
                    power /= 2;
                    fractions[index] |= digit;
                }
                digit /= 2;
            }
            index += 1;
        }
        fractions
    };
    let whole = (value | 1).ilog2();
    whole * BIT as u32 + (&FRACTIONS)[((value as u64) << 8 >> whole) as usize % 256] as u32
}

#[inline]
fn weighted_log(count: u32) -> u64 {
    u64::from(count) * u64::from(log2(count))
}

/// How often each byte value occurs.
#[derive(Clone)]
pub(crate) struct Histogram(pub [u32; 256]);

impl Histogram {
    pub const EMPTY: Self = Self([0; 256]);

    /// The exact counts.
    pub fn of(bytes: &[u8]) -> Self {
        let (lanes, tail) = bytes.as_chunks();
        Self::of_lanes(lanes.iter(), tail)
    }

    /// The counts of some lanes and some more bytes.
    pub fn of_lanes<'a>(lanes: impl Iterator<Item = &'a Lane>, tail: &[u8]) -> Self {
        // With several tables, a repeated byte does not wait for its own last count.
        let mut tables = [const { Self::EMPTY }; 4];
        for lane in lanes {
            for &word in lane.as_chunks().0 {
                let word = u64::from_le_bytes(word);
                for at in 0..8 {
                    tables[at % 4].0[usize::from((word >> (8 * at)) as u8)] += 1;
                }
            }
        }
        for &byte in tail {
            tables[0].0[usize::from(byte)] += 1;
        }
        Self::sum(&tables)
    }

    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut sum = Self::EMPTY;
        for part in parts {
            sum.0.iter_mut().zip(&part.0).for_each(|(sum, count)| *sum += count);
        }
        sum
    }

    pub fn total(&self) -> u32 {
        self.0.iter().sum()
    }

    /// About what Huffman coding makes of data with these counts, in [`BIT`]s.
    pub fn cost(&self) -> u64 {
        let (total, most) = (self.total(), self.most());
        if most == total {
            return 0;
        }
        // Most counts are small, and most of the rest of a sample's are zero.
        static SMALL: [u32; 256] = {
            let (mut logs, mut count) = ([0; 256], 0);
            while count < 256 {
                logs[count as usize] = count * log2(count);
                count += 1;
            }
            logs
        };
        let logs: u64 = match most {
            ..256 => self.0.iter().map(|&count| SMALL[count as usize % 256]).sum::<u32>().into(),
            _ => (self.0.as_chunks::<8>().0.iter().filter(|counts| **counts != [0; 8]).flatten())
                .map(|&count| weighted_log(count))
                .sum(),
        };
        // Counts fit their own sample better than the data at large: by about 0.72 bits for each
        // symbol, and twice that for one seen only once.
        let fitted = self.0.iter().map(|&count| u32::from(count != 0) + u32::from(count == 1));
        let overfit = u64::from(fitted.sum::<u32>()) * (BIT * 72 / 100);
        let entropy = if most > total / 2 {
            // No code word is shorter than one bit; the other symbols share the other half.
            u64::from(total) * BIT + weighted_log(total - most) + weighted_log(most)
        } else {
            weighted_log(total)
        };
        entropy.saturating_sub(logs) + overfit
    }

    /// Like [`cost`](Self::cost), in an extended stream, where a byte may cost less than a bit.
    pub fn extended_cost(&self) -> u64 {
        let (total, most, cost) = (self.total(), self.most(), self.cost());
        if most <= total / 2 || most == total {
            return cost;
        }
        let turns = u64::from(total) * BIT;
        let entropy =
            weighted_log(total).saturating_sub(weighted_log(most) + weighted_log(total - most));
        cost.saturating_sub(turns.saturating_sub(entropy + entropy / 8))
    }

    fn most(&self) -> u32 {
        self.0.iter().copied().max().unwrap_or(0)
    }
}

/// About what Huffman coding makes of one of the non-empty `bytes`, in [`BIT`]s.
pub(crate) fn byte_cost(bytes: &[u8]) -> u64 {
    const SAMPLED_LANES: usize = 32;
    let lanes: &[Lane] = bytes.as_chunks().0;
    let counts = match lanes.len() / SAMPLED_LANES {
        0 | 1 => Histogram::of(bytes),
        stride => Histogram::of_lanes(Sample::scatter(lanes, stride), &[]),
    };
    // Whatever a sample misses makes every byte cost a bit.
    (counts.cost() / u64::from(counts.total())).max(BIT)
}

/// The counts of some of the lanes of a segment.
pub(crate) struct Sample<'a> {
    bytes: &'a [u8],
    counts: Histogram,
    /// Those of each half.
    halves: [Histogram; 2],
    stride: usize,
}

impl<'a> Sample<'a> {
    /// Bytes enough to choose a code within about 0.2% of the best.
    const LEN: usize = 16 << 10;

    pub fn of(bytes: &'a [u8]) -> Self {
        let stride = bytes.len().div_ceil(Self::LEN).max(1);
        let (early, late) = bytes.split_at(bytes.len() / 2);
        let halves = [early, late].map(|half| match stride {
            1 => Histogram::of(half),
            _ => Histogram::of_lanes(Self::scatter(half.as_chunks().0, stride), &[]),
        });
        Self { bytes, counts: Histogram::sum(&halves), halves, stride }
    }

    /// One of every `stride` items, at irregular places so as not to fall in step with a period.
    pub fn scatter<T>(items: &[T], stride: usize) -> impl Iterator<Item = &T> {
        Self::scattered_places(items.len() / stride, stride).map(|place| &items[place])
    }

    /// The places of the first `count` items that [`scatter`](Self::scatter) picks.
    pub fn scattered_places(count: usize, stride: usize) -> impl Iterator<Item = usize> {
        let mut state = 0u32;
        (0..count).map(move |window| {
            state = state.wrapping_mul(0x2C92_77B5).wrapping_add(0xAC56_4B05);
            window * stride + ((u64::from(state) * stride as u64) >> 32) as usize
        })
    }

    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// How many bytes each counted one stands for.
    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    /// Whether Huffman coding would save less than 0.4%.
    pub fn is_incompressible(&self) -> bool {
        self.counts.cost() >= u64::from(self.counts.total()) * (8 * BIT - BIT / 32)
    }

    /// The byte that makes up half of the sample or more, if there is one.
    pub fn majority(&self) -> Option<u8> {
        let half = self.counts.total().div_ceil(2);
        self.counts.0.iter().position(|&count| count >= half).map(|byte| byte as u8)
    }

    /// About what the whole segment costs with its table, in [`BIT`]s.
    pub fn segment_cost(&self) -> u64 {
        let symbols = self.counts.0.iter().filter(|&&count| count != 0).count() as u64;
        self.counts.cost() * self.stride as u64 + symbols * 6 * BIT
    }

    /// Whether the two halves differ enough for a second table to save `worth` bytes.
    pub(super) fn drifts(&self, worth: usize) -> bool {
        if self.bytes.len() < 16 * worth {
            return false;
        }
        let together = self.counts.cost();
        let apart: u64 = self.halves.iter().map(Histogram::cost).sum();
        together > apart + (worth as u64 * 8 * BIT / self.stride as u64).max(together / 256)
    }

    /// Estimated counts for the whole segment, in which no byte that occurs has a count of zero.
    pub(super) fn complete(&self, kernel: Kernel) -> Histogram {
        let mut counts = Histogram(self.counts.0.map(|count| count * self.stride as u32));
        let seen = ByteSet::counted(&counts.0);
        if self.stride == 1 || seen.is_full() {
            return counts;
        }
        // Bytes that the sample missed are counted one by one. If there are many, it was not fair.
        let mut rest = self.bytes;
        for _ in 0..self.bytes.len() / (4 * LANE) {
            let Some(at) = kernel.find_outside(&seen, rest) else { return counts };
            counts.0[usize::from(rest[at])] += 1;
            rest = &rest[at + 1..];
        }
        Histogram::of(self.bytes)
    }
}
