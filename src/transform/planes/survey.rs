//! Finding out from a small sample whether byte planes pay, and in which form.

use super::Elements;
use crate::Kernel;
use crate::entropy::{BIT, Histogram, Sample};
use crate::kernels::{Filter, Width};

/// Sampled bytes come in windows of this many, a multiple of every width.
const WINDOW: usize = 64;
const WINDOWS: usize = 64;
const SAMPLE_LEN: usize = WINDOWS * WINDOW;

/// A gain that the sample's noise does not explain: an eighth of a bit for each byte.
const CLEAR_GAIN: u64 = SAMPLE_LEN as u64 * BIT / 8;

/// What a sample says about a part.
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    /// The best form of planes, if it clearly beats Huffman coding alone.
    pub planes: Option<Elements>,
    /// The cost of a byte with `planes`, or without if there are none, in [`BIT`]s.
    pub byte_cost: u64,
    /// The cost of a byte without planes.
    pub plain_byte_cost: u64,
}

impl Survey {
    /// Surveys `part`. The form found for the part before it, in `last`, is tried first.
    pub fn of(part: &[u8], last: Option<&Self>, kernel: Kernel) -> Self {
        let Some(sample) = Windows::of(part, kernel) else {
            let byte_cost = Histogram::of(part).cost() / part.len() as u64;
            return Self { planes: None, byte_cost, plain_byte_cost: byte_cost };
        };
        let columns = sample.columns();
        let plain = Histogram::sum(&columns).cost();
        let per_byte = |cost| cost / SAMPLE_LEN as u64;
        let still_good = last.and_then(|last| {
            let cost = sample.cost(last.planes?);
            let as_good = per_byte(cost) <= last.byte_cost + last.byte_cost / 16;
            (as_good && cost + CLEAR_GAIN < plain).then_some((cost, last.planes?))
        });
        let best = still_good.or_else(|| sample.best_planes(columns, plain));
        Self {
            planes: best.map(|(_, elements)| elements),
            byte_cost: per_byte(best.map_or(plain, |(cost, _)| cost)),
            plain_byte_cost: per_byte(plain),
        }
    }

    /// Whether all bytes are about equally common, as in data that is compressed already.
    pub fn looks_like_noise(&self) -> bool {
        self.byte_cost >= 8 * BIT - BIT / 64
    }

    /// The survey of two parts as one, if neither has planes.
    pub fn joined_with(&self, other: &Self) -> Option<Self> {
        let byte_cost = self.byte_cost.midpoint(other.byte_cost);
        let joint = Self { planes: None, byte_cost, plain_byte_cost: byte_cost };
        (self.planes.is_none() && other.planes.is_none()).then_some(joint)
    }

    /// Whether both found elements of one width, at a like cost.
    pub fn has_planes_like(&self, other: &Self) -> bool {
        self.planes.zip(other.planes).is_some_and(|(ours, theirs)| ours.width == theirs.width)
            && self.byte_cost.abs_diff(other.byte_cost) <= self.byte_cost.max(other.byte_cost) / 3
    }
}

/// Windows from all over a part, side by side.
struct Windows {
    kernel: Kernel,
    bytes: [u8; SAMPLE_LEN],
}

impl Windows {
    /// A part too short to fill the sample is also too short to pay for several tables.
    fn of(part: &[u8], kernel: Kernel) -> Option<Self> {
        let windows = part.as_chunks::<WINDOW>().0;
        let stride = Some(windows.len() / WINDOWS).filter(|&stride| stride > 0)?;
        let mut bytes = [0; SAMPLE_LEN];
        for (out, window) in
            bytes.as_chunks_mut().0.iter_mut().zip(Sample::scatter(windows, stride))
        {
            *out = *window;
        }
        Some(Self { kernel, bytes })
    }

    /// The counts at each position modulo eight.
    fn columns(&self) -> Vec<Histogram> {
        let mut columns = vec![Histogram::EMPTY; 8];
        for word in self.bytes.as_chunks::<8>().0 {
            for (column, &byte) in columns.iter_mut().zip(word) {
                column.0[usize::from(byte)] += 1;
            }
        }
        columns
    }

    fn best_planes(&self, mut columns: Vec<Histogram>, plain: u64) -> Option<(u64, Elements)> {
        // Narrow elements come first, and a wider one must be clearly better.
        let mut by_width = Vec::with_capacity(3);
        for width in Width::ALL.into_iter().rev() {
            by_width.push((width, columns.iter().map(Histogram::cost).collect::<Vec<_>>()));
            let (low, high) = columns.split_at(width.bytes() / 2);
            columns = low.iter().zip(high).map(|(low, high)| Histogram::sum([low, high])).collect();
        }
        let mut best = (plain, None);
        for (width, costs) in by_width.iter().rev() {
            let split = costs.iter().sum();
            // Where no column stands out, there are no numbers of this width to filter.
            let cheapest = costs.iter().min().copied().unwrap_or(0) * costs.len() as u64;
            if cheapest > plain - plain / 16 {
                continue;
            }
            let (cost, elements) = self.best_filter(*width, top_byte(costs), split);
            if cost + CLEAR_GAIN < best.0 {
                best = (cost, Some(elements));
            }
        }
        Some((best.0, best.1?))
    }

    fn best_filter(&self, width: Width, top_byte: usize, unfiltered: u64) -> (u64, Elements) {
        let form = |filter| Elements { width, phase: (top_byte + 1) % width.bytes(), filter };
        let mut best = (unfiltered, form(Filter::None));
        for filter in [Filter::Rotate, Filter::Delta, Filter::ByteDelta] {
            let cost = self.cost(form(filter));
            // A rotation wins a near tie: it leaves fewer planes that are worth coding, and
            // Huffman coding loses a little on each of those.
            let bar = if filter == Filter::Rotate {
                best.0 + best.0 / 128
            } else {
                best.0 - best.0 / 128
            };
            if cost < bar {
                best = (cost, form(filter));
            }
        }
        best
    }

    /// The cost of the whole sample in this form, in [`BIT`]s.
    fn cost(&self, elements: Elements) -> u64 {
        let width = elements.width.bytes();
        // Each window gives up its first element, whose neighbour is from another place.
        let mut shifted = self.bytes;
        shifted.rotate_right((width - elements.phase) % width);
        let mut planes = [0; SAMPLE_LEN];
        self.kernel.split_planes(elements.width, elements.filter, &shifted, &mut planes);
        let (per_window, skipped) = (WINDOW / width, 1 + usize::from(elements.phase != 0));
        let plane_cost = |plane: &[u8]| {
            let mut counts = Histogram::EMPTY;
            for window in plane.chunks_exact(per_window) {
                window[skipped..].iter().for_each(|&byte| counts.0[usize::from(byte)] += 1);
            }
            counts.cost().min(u64::from(counts.total()) * 8 * BIT)
        };
        let cost: u64 = planes.chunks_exact(SAMPLE_LEN / width).map(plane_cost).sum();
        cost * per_window as u64 / (per_window - skipped) as u64
    }
}

/// The column of an element's most significant byte: the next one, the noisy low byte of the
/// next element, costs the most more.
fn top_byte(costs: &[u64]) -> usize {
    let rise = |&column: &usize| costs[(column + 1) % costs.len()].saturating_sub(costs[column]);
    (0..costs.len()).max_by_key(rise).unwrap_or(0)
}
