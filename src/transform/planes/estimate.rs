//! Finding out from a small sample whether byte planes pay, and in which form.

use std::ops::Range;

use super::elements::Elements;
use super::layout::Layout;
use super::sample::RowSample;
use super::stride::likely_strides;
use crate::entropy::{BIT, Histogram, Sample};
use crate::kernels::{HISTORY, Kernel, LANE, Lane};

/// The lanes whose bytes are counted.
const SAMPLED_LANES: usize = 64;

/// A gain that a sample's noise does not explain, for each byte.
const CLEAR_GAIN: u64 = BIT / 8;

/// A way to take a part apart into planes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Rows(Layout),
    Floats(Elements),
}

impl Form {
    fn stride(&self) -> usize {
        match self {
            Self::Rows(layout) => layout.stride(),
            Self::Floats(elements) => elements.width.bytes(),
        }
    }

    /// The same form for a part that starts `distance` bytes later.
    fn moved(&self, distance: usize) -> Self {
        let (mut form, stride) = (self.clone(), self.stride());
        let (Self::Rows(Layout { phase, .. }) | Self::Floats(Elements { phase, .. })) = &mut form;
        *phase = (*phase + stride - distance % stride) % stride;
        form
    }

    /// The form [`moved`](Self::moved) to `part`, and its cost for a byte there.
    fn tried_on(&self, part: &[u8], distance: usize, kernel: Kernel) -> Option<(u64, Self)> {
        let form = self.moved(distance);
        let (Self::Rows(Layout { phase, .. }) | Self::Floats(Elements { phase, .. })) = form;
        let sample = RowSample::of(part, form.stride(), phase, kernel)?;
        let cost = match &form {
            Self::Rows(layout) => sample.byte_cost(&layout.predictors),
            Self::Floats(_) => sample.rotated_byte_cost(),
        };
        Some((cost, form))
    }

    /// The best form with this `stride` and its cost for a byte, if that is under `limit`.
    fn best(part: &[u8], stride: usize, limit: u64, kernel: Kernel) -> Option<(u64, Self)> {
        let sample = RowSample::of(part, stride, 0, kernel)?;
        let (cost, layout) = sample.best_layout(limit)?;
        // A rotation wins a near tie: it leaves fewer planes that are worth coding, and
        // Huffman coding loses a little on each of those.
        let floats = sample.best_rotation().filter(|&(rotated, _)| rotated < cost + cost / 128);
        let best = floats.map(|(cost, elements)| (cost, Self::Floats(elements)));
        Some(best.unwrap_or((cost, Self::Rows(layout)))).filter(|&(cost, _)| cost < limit)
    }
}

/// What a sample says about a part.
#[derive(Clone)]
pub(crate) struct PlanesEstimate {
    /// The best form of planes, if it clearly beats Huffman coding alone.
    pub planes: Option<Form>,
    /// The cost of a byte with `planes`, or without if there are none, in [`BIT`]s.
    pub byte_cost: u64,
    /// The cost of a byte without planes.
    pub plain_byte_cost: u64,
    /// Where the part starts in its block.
    start: usize,
    /// The strides that were tried in vain.
    rejected_strides: Vec<usize>,
}

impl PlanesEstimate {
    /// Estimates a `part` of `block`. What `last` found in an earlier part is tried first.
    pub fn of(block: &[u8], part: Range<usize>, last: Option<&Self>, kernel: Kernel) -> Self {
        let (start, part) = (part.start, &block[part]);
        let counts = count_sample(part);
        let per_byte = |cost| cost / u64::from(counts.total());
        let plain = per_byte(counts.cost());
        let mut estimate = Self {
            planes: None,
            byte_cost: plain,
            plain_byte_cost: plain,
            start,
            rejected_strides: vec![],
        };
        if plain == 0 && part[1..] == part[..part.len() - 1] {
            return estimate;
        }
        // Whatever the sample missed, a byte costs a bit without sparse segments.
        estimate.plain_byte_cost = plain.max(BIT);
        estimate.byte_cost = estimate.plain_byte_cost;
        let sparse = per_byte(counts.extended_cost());
        if sparse + CLEAR_GAIN < estimate.byte_cost && part.len() >= HISTORY + LANE {
            estimate.adopt((sparse, Form::Rows(Layout::single_column())));
        }
        if !is_text(&counts) {
            estimate.look_for_rows(part, last, kernel);
        }
        estimate
    }

    fn look_for_rows(&mut self, part: &[u8], last: Option<&Self>, kernel: Kernel) {
        let last = last.filter(|last| is_near(last.plain_byte_cost, self.plain_byte_cost, 8));
        let still_good = last.and_then(|last| {
            let form = last.planes.as_ref().filter(|form| form.stride() > 1)?;
            let (cost, form) = form.tried_on(part, self.start - last.start, kernel)?;
            (cost < self.limit() && is_near(cost, last.byte_cost, 16)).then_some((cost, form))
        });
        if let Some(found) = still_good {
            return self.adopt(found);
        }
        for stride in likely_strides(part, kernel) {
            let was_rejected = last.is_some_and(|last| last.rejected_strides.contains(&stride));
            match (!was_rejected).then(|| Form::best(part, stride, self.limit(), kernel)).flatten()
            {
                Some(found) => self.adopt(found),
                None if self.planes.is_none() => self.rejected_strides.push(stride),
                None => {}
            }
        }
    }

    /// The cost of a byte that another form must stay under.
    fn limit(&self) -> u64 {
        self.byte_cost - CLEAR_GAIN.min(self.byte_cost / 16)
    }

    fn adopt(&mut self, (byte_cost, form): (u64, Form)) {
        (self.byte_cost, self.planes) = (byte_cost, Some(form));
    }

    /// About what `len` bytes like these take without matches.
    pub fn size_of(&self, len: usize) -> usize {
        (self.byte_cost * len as u64 / (8 * BIT)) as usize
    }

    /// Whether a `later` part has the very same planes.
    pub fn goes_on_in(&self, later: &Self) -> bool {
        self.planes.as_ref().map(|form| form.moved(later.start - self.start)) == later.planes
    }

    /// The number of planes, if there are any.
    pub fn stride(&self) -> Option<usize> {
        self.planes.as_ref().map(Form::stride)
    }
}

/// Whether two costs differ by at most one part in `parts`.
fn is_near(one: u64, other: u64, parts: u64) -> bool {
    one.abs_diff(other) <= one.max(other) / parts
}

fn count_sample(part: &[u8]) -> Histogram {
    let lanes: &[Lane] = part.as_chunks().0;
    match lanes.len() / SAMPLED_LANES {
        0 | 1 => Histogram::of(part),
        stride => Histogram::of_lanes(Sample::scatter(lanes, stride), &[]),
    }
}

/// Whether the bytes are words or fields, in which equal distances mean little.
fn is_text(counts: &Histogram) -> bool {
    let count = |bytes: &[u8]| bytes.iter().map(|&byte| counts.0[usize::from(byte)]).sum::<u32>();
    let controls = counts.0[..usize::from(b' ')].iter().sum::<u32>() - count(b"\t\n\r\x1B");
    controls == 0 && 200 * count(b"\t\n ,") >= counts.total()
}
