//! Finding the width of a part's rows by autocorrelation: a byte often equals the one a row before it.

use crate::entropy::Sample;
use crate::kernels::{Kernel, LANE, Lane, lane_marks, specialize};

/// The widest row that is looked for.
const WIDEST: usize = 128;

/// The most places at which bytes are compared.
const WINDOWS: usize = 32;

/// A lane and all that it is compared with.
type Window = [u8; LANE + WIDEST];

/// The strides worth a trial on `part`, narrowest first.
pub(super) fn likely_strides(part: &[u8], kernel: Kernel) -> Vec<usize> {
    let correlation = Autocorrelation::of(part, kernel);
    let mut strides = Vec::from_iter(correlation.strongest_period());
    if let Some(peak) = correlation.fundamental_of_peak() {
        strides.push(peak);
        // In the grey of a photograph, the next colour is as near as the next pixel.
        strides.extend((peak == 1).then_some(3));
    }
    strides.sort_unstable();
    strides.dedup();
    strides
}

/// For each distance from 1 up, how many sampled bytes equal the one that far on.
struct Autocorrelation {
    counts: [i64; WIDEST],
    mean: i64,
}

impl Autocorrelation {
    fn of(part: &[u8], kernel: Kernel) -> Self {
        let windows: &[Window] = part.as_chunks().0;
        let mut counts = [0; WIDEST];
        for window in Sample::scatter(windows, windows.len().div_ceil(WINDOWS).max(4)) {
            specialize!(kernel, count_equal(window, &mut counts));
        }
        Self { counts, mean: counts.iter().sum::<i64>() / WIDEST as i64 }
    }

    /// How far the count at `distance` lies above the mean.
    fn excess(&self, distance: usize) -> i64 {
        self.counts[distance - 1] - self.mean
    }

    /// Whether a squared excess is beyond chance: five standard deviations of a count.
    fn is_clear(&self, squared_excess: i64) -> bool {
        squared_excess > 25 * (self.mean + 1)
    }

    /// The distance whose multiples stand out the most together.
    fn strongest_period(&self) -> Option<usize> {
        let strength = |period: usize| {
            let multiples = (period..=WIDEST).step_by(period);
            let excess: i64 = multiples.map(|distance| self.excess(distance)).sum();
            // The mean includes these counts, which hides a share of their excess.
            excess * excess.abs() * period as i64 / ((WIDEST / period) * (period - 1)) as i64
        };
        let (best, period) = (2..=WIDEST).map(|period| (strength(period), period)).max()?;
        self.is_clear(best).then_some(period)
    }

    /// The shortest distance that divides the one with the highest count, and has nearly that count.
    fn fundamental_of_peak(&self) -> Option<usize> {
        let peak = (1..=WIDEST).rev().max_by_key(|&distance| self.excess(distance))?;
        let excess = self.excess(peak);
        (1..=peak)
            .find(|&distance| peak % distance == 0 && 16 * self.excess(distance) >= 15 * excess)
            .filter(|_| self.is_clear(excess * excess))
    }
}

#[inline(always)]
fn count_equal(window: &Window, counts: &mut [i64; WIDEST]) {
    for (index, count) in counts.iter_mut().enumerate() {
        let mut changes: Lane = [0; LANE];
        for (at, change) in changes.iter_mut().enumerate() {
            *change = window[at] ^ window[at + index + 1];
        }
        *count += i64::from(lane_marks(&changes, |change| change, 0).count_ones());
    }
}
