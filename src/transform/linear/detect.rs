//! Finding out whether bytes are a sampled signal, and of what shape, with no need for a header.

use super::fit::{TAPS, Taps, fit};
use super::residuals::zigzag;
use super::samples::{Format, Samples};
use super::{MAX_DISTANCE, WEIGHT_BITS};
use crate::entropy::{BIT, Sample, byte_cost, log2};
use crate::kernels::{Kernel, specialize};

/// The numbers of channels that are tried. With the sample before, more would use up the taps.
const CHANNELS: [usize; 5] = [1, 2, 3, 4, 6];

/// Successive samples are compared in windows of this many.
const WINDOW: usize = 16;

/// The windows on which formats are compared.
const FORMAT_WINDOWS: usize = 16;

/// The windows on which every length of a row is tried, and those on which the best are compared.
const ROW_WINDOWS: usize = 8;
const FINAL_WINDOWS: usize = 64;

/// Of this many successive lengths of a row, the best goes on to the second round.
const ROW_BUCKET: usize = 512;

/// The fewest pixels in a row.
const MIN_ROW: usize = 24;

/// Taps are tried on so many windows of so many samples, which each of [`CHANNELS`] divides.
const TRIAL_WINDOWS: usize = 128;
const TRIAL_WINDOW: usize = 12;

/// Samples that are likely to gain from prediction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Signal {
    pub format: Format,
    pub channels: usize,
}

/// About the [`BIT`]s that a residual takes among others of its size.
#[inline(always)]
fn residual_cost(residual: i32) -> u32 {
    match zigzag(residual) {
        0 => BIT as u32 / 2,
        code => log2(code) + 9 * BIT as u32 / 4,
    }
}

impl Signal {
    /// The reading of `part` in which samples are closest to the last of their channel, if their
    /// differences cost less than its bytes do. With it comes their size in bytes.
    pub fn find(part: &[u8], kernel: Kernel) -> Option<(Self, usize)> {
        let mut best = (u64::MAX, None);
        for (width, is_big_endian) in [(1, false), (2, false), (2, true), (3, false), (3, true)] {
            for phase in 0..width {
                let format = Format { width, is_big_endian, is_unsigned: false, phase };
                let costs = specialize!(kernel, difference_costs(Samples::new(format, part)));
                for (cost, channels) in costs.into_iter().zip(CHANNELS) {
                    if cost < best.0 {
                        best = (cost, Some(Self { format, channels }));
                    }
                }
            }
        }
        let signal = best.1.filter(|_| best.0 < byte_cost(part))?;

        // In the wrong one of signed and unsigned, a signal jumps by its whole range.
        let usual = signal.format.width == 1;
        let both = [usual, !usual].map(|is_unsigned| Format { is_unsigned, ..signal.format });
        let jumps = |&format: &Format| {
            distance_apart(Samples::new(format, part), signal.channels, signal.channels)
        };
        let signal = Self { format: both.into_iter().min_by_key(jumps)?, ..signal };
        Some((signal, (best.0 * part.len() as u64 / (8 * BIT)) as usize))
    }

    /// Channels that are much alike, as in a nearly grey picture, are found as one. This is what
    /// one may really be: three colours in a picture, or the two sides of a sound.
    pub fn with_more_channels(self, is_picture: bool) -> Option<Self> {
        (self.channels == 1).then_some(Self { channels: if is_picture { 3 } else { 2 }, ..self })
    }

    /// The samples in a row, if `part` is a picture: the distance at which they are most alike.
    pub fn find_row(self, part: &[u8], kernel: Kernel) -> Option<usize> {
        let (samples, channels) = (Samples::new(self.format, part), self.channels);
        // Each strip must hold a few rows, and the taps reach two pixels further.
        let longest = (samples.count() / 16).min(MAX_DISTANCE - 2 * channels);
        let sums = specialize!(kernel, differences_by_distance(samples, longest));
        let apart = |&distance: &usize| {
            specialize!(kernel, distance_apart(samples, distance, longest + 2 * channels))
        };

        let firsts = (MIN_ROW * channels..longest).step_by(ROW_BUCKET);
        let best_of = |first: usize| {
            (first..longest.min(first + ROW_BUCKET)).min_by_key(|&at| sums[longest - at])
        };
        let rough = firsts.filter_map(best_of).min_by_key(apart)?;
        // The first round may have found a multiple of the row, or a slanting edge.
        let rough = (1..=4).map(|rows| rough / rows).filter(|&row| row >= MIN_ROW * channels);
        let row =
            rough.flat_map(|row| row - 2 * channels..=row + 2 * channels).min_by_key(apart)?;
        (row <= longest && apart(&row) < 3 * apart(&channels)).then_some(row)
    }

    /// The taps for a picture with such a `row`, or else for sound. The nearest comes first.
    pub fn taps(self, row: Option<usize>) -> Taps {
        let pixel = self.channels;
        let mut wanted = Vec::new();
        match row {
            Some(row) => {
                wanted.extend((1..2 * pixel).chain(row..=row + pixel));
                wanted.extend([row - pixel, 2 * pixel, 2 * row, row + 2 * pixel, row - 2 * pixel]);
                wanted.extend([2 * row + pixel, 2 * row - pixel]);
            }
            None if pixel > 2 => {
                wanted.extend((1..pixel).chain((1..TAPS).map(|back| back * pixel)))
            }
            None => {}
        }
        let mut taps = Vec::new();
        for tap in wanted.into_iter().chain(1..=TAPS) {
            if tap <= MAX_DISTANCE && !taps.contains(&tap) {
                taps.push(tap);
            }
        }
        *taps.first_chunk().expect("the nearest samples fill them up")
    }

    /// About the bytes that `part` takes with these `taps`.
    pub fn size_with(self, taps: &Taps, part: &[u8], kernel: Kernel) -> usize {
        let (samples, mut cost) = (Samples::new(self.format, part), 0);
        // The same places for any taps and channels, so that chance does not decide between those.
        // No tap reaches further back than an eighth of the part and a pixel.
        let first = samples.count() / 8 / TRIAL_WINDOW + 2;
        let step = (samples.count() / TRIAL_WINDOW - first - 1) / TRIAL_WINDOWS;
        for channel in 0..self.channels {
            let in_window = move |window| {
                (channel..TRIAL_WINDOW)
                    .step_by(self.channels)
                    .map(move |at| (first + window) * TRIAL_WINDOW + at)
            };
            let places = || Sample::scattered_places(TRIAL_WINDOWS, step).flat_map(in_window);
            let weights = specialize!(kernel, fit(samples, taps, self.channels, places()));
            for at in places() {
                let terms = taps
                    .iter()
                    .zip(weights)
                    .map(|(tap, weight)| samples.get(at - tap).wrapping_mul(weight.into()));
                let sum = terms.fold(1 << (WEIGHT_BITS - 1), i32::wrapping_add);
                let residual = self.format.wrap(samples.get(at) - (sum >> WEIGHT_BITS));
                cost += u64::from(residual_cost(residual));
            }
        }
        let tried = (TRIAL_WINDOWS * TRIAL_WINDOW) as u64;
        (cost * samples.count() as u64 / (tried * 8 * BIT)) as usize
    }
}

/// For each of [`CHANNELS`], the [`BIT`]s that a byte takes if samples are coded as differences.
#[inline(always)]
fn difference_costs(samples: Samples<'_>) -> [u64; CHANNELS.len()] {
    /// Windows start at a multiple of this many bytes, and so at the same places in every format.
    const ALIGNMENT: usize = 6 * 16;
    const BEFORE: usize = 8;
    let (format, mut bits) = (samples.format, [0; CHANNELS.len()]);
    let room = samples.count() * format.width / ALIGNMENT - 1;
    for place in Sample::scattered_places(FORMAT_WINDOWS, room / FORMAT_WINDOWS) {
        let mut window = [0; BEFORE + WINDOW];
        samples.load(place * ALIGNMENT / format.width, &mut window);
        for (bits, channels) in bits.iter_mut().zip(CHANNELS) {
            for (sample, last) in window[BEFORE..].iter().zip(&window[BEFORE - channels..]) {
                // A float's exponent is a logarithm that vectors can take. A difference of 0 counts
                // one bit, and each doubling one more.
                let code = 2 * zigzag(format.wrap(sample - last)) as i32 + 1;
                *bits += ((code as f32).to_bits() >> 23) - 126;
            }
        }
    }
    // A code takes about three quarters of a bit more than those logarithms.
    let per_sample = bits.map(|bits| u64::from(bits) * BIT / (FORMAT_WINDOWS * WINDOW) as u64);
    per_sample.map(|cost| (cost + 3 * BIT / 4) / format.width as u64)
}

/// The sum of the absolute differences at a `distance`, in windows that lie past `reach`.
#[inline(always)]
fn distance_apart(samples: Samples<'_>, distance: usize, reach: usize) -> u64 {
    let room = samples.count() - reach - WINDOW;
    let (mut window, mut earlier, mut sum) = ([0; WINDOW], [0; WINDOW], 0);
    for place in Sample::scattered_places(FINAL_WINDOWS, room / FINAL_WINDOWS) {
        samples.load(reach + place, &mut window);
        samples.load(reach + place - distance, &mut earlier);
        sum += u64::from(window.iter().zip(&earlier).map(|(a, &b)| a.abs_diff(b)).sum::<u32>());
    }
    sum
}

/// Like [`distance_apart`] on fewer windows, for each distance from `longest` down.
#[inline(always)]
fn differences_by_distance(samples: Samples<'_>, longest: usize) -> Vec<u32> {
    let (mut sums, mut recent) = (vec![0; longest], vec![0; longest + WINDOW]);
    let room = samples.count() - recent.len();
    for place in Sample::scattered_places(ROW_WINDOWS, room / ROW_WINDOWS) {
        samples.load(place, &mut recent);
        let window: [i32; WINDOW] = *recent.last_chunk().expect("a window");
        for (sum, earlier) in sums.iter_mut().zip(recent.windows(WINDOW)) {
            for index in 0..WINDOW {
                *sum += (window[index] - earlier[index]).unsigned_abs();
            }
        }
    }
    sums
}
