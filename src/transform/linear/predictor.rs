//! Samples to and from residuals, in all strips at once.

use super::{MAX_CHANNELS, MAX_TAPS, Model, Vector, WEIGHT_BITS};

/// The recent samples of the strips.
#[derive(Default)]
pub(super) struct Predictor {
    /// A ring, whose length is a power of two.
    history: Vec<Vector>,
    /// One less than its length. As a field it keeps the bounds check on each tap, without which
    /// the compiler would vectorise across the taps, by gathers that are five times as slow.
    mask: usize,
    /// The samples of each strip so far.
    position: usize,
}

impl Predictor {
    /// Starts on a part with strips of `strip_len` samples.
    pub fn start(&mut self, model: &Model, strip_len: usize) {
        let reach = model.taps.iter().fold(0, |reach, &distance| distance.max(reach));
        self.history.clear();
        // What lies before a strip is read from the ring's end, which is still zero then.
        let len = reach.min(strip_len).max(2 * MAX_CHANNELS).next_power_of_two();
        self.history.resize(len, [0; _]);
        (self.mask, self.position) = (len - 1, 0);
    }

    /// Turns the samples of the next `tile` into residuals.
    #[inline(always)]
    pub fn subtract(&mut self, model: &Model, weights: &[Vector], tile: &mut [Vector]) {
        self.run::<false>(model, weights, tile);
    }

    /// Turns the residuals of the next `tile` into samples.
    #[inline(always)]
    pub fn add(&mut self, model: &Model, weights: &[Vector], tile: &mut [Vector]) {
        self.run::<true>(model, weights, tile);
    }

    #[inline(always)]
    fn run<const ADDS: bool>(&mut self, model: &Model, weights: &[Vector], tile: &mut [Vector]) {
        let (history, mask, mut position) = (&mut self.history[..], self.mask, self.position);
        let (format, mut early) = (model.format, [0; MAX_TAPS]);
        let reach = model.taps.iter().fold(0, |reach, &distance| distance.max(reach));
        for frame in tile.chunks_exact_mut(model.channels) {
            for (values, weights) in frame.iter_mut().zip(weights.chunks_exact(model.taps.len())) {
                let taps = if position < reach {
                    early_taps(model, position, &mut early)
                } else {
                    &model.taps
                };
                // The first tap is the nearest as a rule. It comes last, so that the others need
                // not wait for the sample before.
                let mut sums: Vector = [1 << (WEIGHT_BITS - 1); _];
                for (&distance, weights) in taps.iter().zip(weights).rev() {
                    let past = history[position.wrapping_sub(distance) & mask];
                    sums = each(sums, each(past, *weights, i32::wrapping_mul), i32::wrapping_add);
                }
                let given = *values;
                *values = each(given, sums, |value, sum| match ADDS {
                    true => format.wrap(value.wrapping_add(sum >> WEIGHT_BITS)),
                    false => format.wrap(value.wrapping_sub(sum >> WEIGHT_BITS)),
                });
                history[position & mask] = if ADDS { *values } else { given };
                position += 1;
            }
        }
        self.position = position;
    }
}

/// The taps at a `position` near a strip's start. One that would reach before it takes the latest
/// sample of the same channel, so the first row of a picture is predicted from the left.
fn early_taps<'a>(model: &Model, position: usize, room: &'a mut [usize]) -> &'a [usize] {
    for (tap, &distance) in room.iter_mut().zip(&model.taps) {
        *tap = if distance > position { (distance - 1) % model.channels + 1 } else { distance };
    }
    &room[..model.taps.len()]
}

#[inline(always)]
fn each(mut left: Vector, right: Vector, function: impl Fn(i32, i32) -> i32) -> Vector {
    for (left, right) in left.iter_mut().zip(right) {
        *left = function(*left, right);
    }
    left
}
