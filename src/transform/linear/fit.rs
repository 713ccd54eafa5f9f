//! Finding weights by least squares.
//!
//! It uses doubles, but only their four basic operations in a fixed order. IEEE 754 fixes each of
//! those results, so the weights are the same on any CPU.

use std::hint::black_box;
use std::ops::Range;

use super::WEIGHT_BITS;
use super::samples::Samples;
use crate::entropy::Sample;

/// The taps that the encoder uses. Sixteen gain under 1% more.
pub(super) const TAPS: usize = 12;

pub(super) type Taps = [usize; TAPS];
pub(super) type Weights = [i16; TAPS];

/// Is added to each tap's variance. It keeps the equations solvable where the signal is flat.
const RIDGE: f64 = 1.0 / 16.0;

/// Up to `most` places of `channel` in a range of samples, for which all `taps` lie in the part.
pub(super) fn places(
    samples: Samples<'_>,
    taps: &Taps,
    (channel, channels): (usize, usize),
    range: Range<usize>,
    most: usize,
) -> impl Iterator<Item = usize> + use<> {
    let first = taps.iter().fold(range.start, |first, &tap| first.max(tap)).div_ceil(channels);
    let frames = (range.end.min(samples.count() - 3) / channels).saturating_sub(first);
    let count = most.min(frames);
    let places = Sample::scattered_places(count, frames / count.max(1));
    places.map(move |frame| (first + frame) * channels + channel)
}

/// The weights that best predict the samples at `places`. One of the `taps` is `channels`.
#[inline(always)]
pub(super) fn fit(
    samples: Samples<'_>,
    taps: &Taps,
    channels: usize,
    places: impl Iterator<Item = usize>,
) -> Weights {
    // What is fitted is the change from the channel's last sample. So where the places show too
    // little, the prediction falls back on that sample, and not on zero.
    let last = taps.iter().position(|&tap| tap == channels).expect("the channel's last sample");
    let (mut matrix, mut targets) = ([[0.0; TAPS]; TAPS], [0.0; TAPS]);
    for at in places {
        let mut past = [0.0; TAPS];
        for (past, tap) in past.iter_mut().zip(taps) {
            *past = f64::from(samples.get(at - tap));
        }
        add_multiple(&mut targets, &past, f64::from(samples.get(at)) - past[last]);
        for (row, &factor) in matrix.iter_mut().zip(&past) {
            // Without `black_box`, the compiler would vectorise down the columns, by gathers.
            add_multiple(black_box(row), &past, factor);
        }
    }
    let mut weights = solve(matrix, targets);
    weights[last] = weights[last].saturating_add(1 << WEIGHT_BITS);
    weights
}

/// Solves the normal equations by Gaussian elimination. Each weight is rounded as soon as it is
/// known, so that those which are found after it make up for the error.
#[inline(always)]
fn solve(mut matrix: [[f64; TAPS]; TAPS], mut targets: [f64; TAPS]) -> Weights {
    for (index, row) in matrix.iter_mut().enumerate() {
        // The second term outweighs the rounding errors in the sums of loud samples.
        row[index] += RIDGE + row[index] * 1e-12;
    }
    for pivot in 0..TAPS {
        let pivot_row = matrix[pivot];
        for row in pivot + 1..TAPS {
            let factor = -matrix[row][pivot] / pivot_row[pivot];
            add_multiple(&mut matrix[row], &pivot_row, factor);
            targets[row] += factor * targets[pivot];
        }
    }
    let mut weights = [0; TAPS];
    for row in (0..TAPS).rev() {
        let known: f64 = (row + 1..TAPS).map(|at| matrix[row][at] * f64::from(weights[at])).sum();
        let exact = (targets[row] * f64::from(1 << WEIGHT_BITS) - known) / matrix[row][row];
        weights[row] = exact.round() as i16;
    }
    weights
}

#[inline(always)]
fn add_multiple(sums: &mut [f64; TAPS], terms: &[f64; TAPS], factor: f64) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term * factor;
    }
}
