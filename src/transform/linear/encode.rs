//! Linear prediction as a candidate for a span.

use super::detect::Signal;
use super::fit::{TAPS, Taps, fit, places};
use super::predictor::Predictor;
use super::residuals::ResidualWriter;
use super::samples::Samples;
use super::{GROUP, LINEAR, MAX_CHANNELS, Model, STRIPS, Vector};
use crate::entropy::{Full, StreamEncoder};
use crate::kernels::{Kernel, specialize};
use crate::transform::{Candidate, Estimate, MAX_PART_LEN, Parts, Span};

/// A shorter span would not repay the weights of its eight strips.
const MIN_LEN: usize = 16 << 10;

/// The tiles that a set of weights holds for. Sound changes within a tenth of a second, while a
/// picture's weights gain little from following it.
const SOUND_PERIOD: usize = 4096 / GROUP;
const PICTURE_PERIOD: usize = 16384 / GROUP;

/// By how many percent prediction may beat plain differences, which are the first estimate.
const ROUGH_MARGIN: usize = 55;

/// By how many percent the weights of each period may beat a trial with one set.
const TRIAL_MARGIN: usize = 10;

/// The samples that each set of weights is fitted to. Four times as many gain under 1%.
const FITTED: usize = 512;

/// By how many percent prediction must win, since byte planes decode several times as fast.
const HANDICAP: usize = 3;

/// How a span is predicted.
#[derive(Clone, Copy)]
struct Plan {
    signal: Signal,
    /// The samples in a row of a picture.
    row: Option<usize>,
}

impl Plan {
    /// The best plan for `part`, and about the bytes that it takes.
    fn best(signal: Signal, part: &[u8], kernel: Kernel) -> (Self, usize) {
        let tried = |plan: Self| (plan, plan.size(part, kernel));
        // A more elaborate plan must gain more than the noise of a trial.
        let better = |best: (Self, usize), next: (Self, usize)| {
            if next.1 < best.1 - best.1 / 32 { next } else { best }
        };
        let picture = signal.find_row(part, kernel).map(|row| Self { signal, row: Some(row) });
        let best = picture.map(tried).into_iter().fold(tried(Self { signal, row: None }), better);
        let other = signal.with_more_channels(best.0.row.is_some());
        other.map_or(best, |signal| better(best, tried(Self { signal, ..best.0 })))
    }

    fn size(self, part: &[u8], kernel: Kernel) -> usize {
        self.signal.size_with(&self.signal.taps(self.row), part, kernel)
    }
}

pub(crate) struct LinearCandidate {
    kernel: Kernel,
    /// What the estimate found in the current span.
    signal: Option<Signal>,
    /// The last plan in this block, and the signal that it was made for.
    last: Option<(Signal, Plan)>,
    predictor: Predictor,
    residuals: ResidualWriter,
}

impl LinearCandidate {
    pub fn new(kernel: Kernel) -> Self {
        let (signal, last, predictor, residuals) = Default::default();
        Self { kernel, signal, last, predictor, residuals }
    }

    /// The plan for the current span's `part`, and its size. The search for one takes a tenth as
    /// long as coding a part, so it is not repeated while the block's signal stays the same.
    fn plan(&mut self, part: &[u8]) -> (Plan, usize) {
        let signal = self.signal.expect("an estimate comes first");
        let has_rows = |plan: Plan| 16 * plan.row.unwrap_or(0) * signal.format.width <= part.len();
        let (plan, size) = match self.last {
            Some((last, plan)) if last == signal && has_rows(plan) => {
                (plan, plan.size(part, self.kernel))
            }
            _ => Plan::best(signal, part, self.kernel),
        };
        self.last = Some((signal, plan));
        (plan, size)
    }

    /// The sets of weights for all of `samples`.
    fn fit_all(&self, model: &Model, taps: &Taps, samples: Samples<'_>) -> Vec<Vector> {
        let (tiles, tile_len) = (model.tiles(samples.count()), model.tile_len());
        let mut all = vec![[0; STRIPS]; tiles.div_ceil(model.period) * model.set_len()];
        for (index, weights) in all.as_chunks_mut::<TAPS>().0.iter_mut().enumerate() {
            let (first, channel) = (index / model.channels * model.period, index % model.channels);
            for strip in 0..STRIPS {
                let at = |tile: usize| (strip * tiles + tile.min(tiles)) * tile_len;
                let range = at(first)..at(first + model.period);
                let places = places(samples, taps, (channel, model.channels), range, FITTED);
                let fitted = specialize!(self.kernel, fit(samples, taps, model.channels, places));
                weights.iter_mut().zip(fitted).for_each(|(all, weight)| all[strip] = weight.into());
            }
        }
        all
    }

    fn find_residuals(&mut self, model: &Model, weights: &[Vector], samples: Samples<'_>) {
        let (tiles, tile_len) = (model.tiles(samples.count()), model.tile_len());
        let tile = &mut [[0; STRIPS]; GROUP * MAX_CHANNELS][..tile_len];
        let loaded = &mut [0; GROUP * MAX_CHANNELS][..tile_len];
        self.predictor.start(model, tiles * tile_len);
        self.residuals.clear();
        for index in 0..tiles {
            let start = |strip: usize| (strip * tiles + index) * tile_len;
            let weights = &weights[index / model.period * model.set_len()..][..model.set_len()];
            specialize!(self.kernel, {
                for strip in 0..STRIPS {
                    samples.load(start(strip), loaded);
                    tile.iter_mut().zip(&*loaded).for_each(|(all, &sample)| all[strip] = sample);
                }
            });
            specialize!(self.kernel, self.predictor.subtract(model, weights, tile));
            // The padding may decode to anything, and a residual of zero is the cheapest.
            for strip in 0..STRIPS {
                let real = samples.count().saturating_sub(start(strip));
                tile.iter_mut().skip(real).for_each(|all| all[strip] = 0);
            }
            specialize!(self.kernel, self.residuals.push(tile));
        }
    }
}

impl Candidate for LinearCandidate {
    fn memory(&self, block_len: usize) -> usize {
        // The streams, whose vectors may take twice what they hold, and the predictor's history.
        4 * block_len.min(MAX_PART_LEN)
    }

    fn handicap(&self) -> usize {
        HANDICAP
    }

    fn start_block(&mut self, _: usize) {
        self.last = None;
        // Each of the streams could otherwise keep the largest size that it has ever had.
        self.residuals = ResidualWriter::default();
    }

    /// Byte planes suit every signal, so a span that no candidate has taken to is not looked at.
    fn estimate(&mut self, span: &Span<'_>, is_contested: bool) -> Option<Estimate> {
        if !is_contested || span.range.len() < MIN_LEN {
            return None;
        }
        let (signal, size) = Signal::find(span.bytes(), self.kernel)?;
        self.signal = Some(signal);
        Some(Estimate::within(size, ROUGH_MARGIN))
    }

    fn encode(
        &mut self,
        span: &Span<'_>,
        streams: &mut StreamEncoder,
        parts: &mut Parts<'_>,
    ) -> Result<(), Full> {
        let part = span.bytes();
        let (Plan { signal, row }, size) = self.plan(part);
        // Give up at once if the trial leaves no chance of staying within the sink's limit.
        let sink = parts.begin(LINEAR, part.len())?;
        let start = sink.len();
        sink.advance(size - size * TRIAL_MARGIN / 100)?;
        sink.rewind(start);

        let (Signal { format, channels }, taps) = (signal, signal.taps(row));
        let period = if row.is_some() { PICTURE_PERIOD } else { SOUND_PERIOD };
        let model = Model { format, channels, period, taps: taps.to_vec() };
        let samples = Samples::new(format, part);
        let weights = self.fit_all(&model, &taps, samples);
        self.find_residuals(&model, &weights, samples);

        model.write(sink)?;
        sink.put(&part[..format.phase])?;
        for shift in [0, 8] {
            let plane = weights.as_flattened().iter().map(|weight| (weight >> shift) as u8);
            streams.encode_extended(&Vec::from_iter(plane), sink)?;
        }
        self.residuals.write(channels, streams, sink)?;
        sink.put(&part[format.phase + samples.count() * format.width..])
    }
}
