//! Linear prediction, for sound, photographs and other sampled signals.
//!
//! Each sample is predicted as a weighted sum of earlier ones, and the residual is coded. The
//! earlier samples are named by their distances, the *taps*: the last dozen for sound, as in FLAC,
//! and for a picture also those a row back. Taps reach into the other channels too.
//!
//! A sample needs the one before it, so a part is cut into eight *strips* that are predicted side by
//! side, one in each element of a vector. [`detect`] finds the [`samples`]' format and the taps,
//! [`fit`] the weights, and [`residuals`] turns what is left into streams.

mod decode;
mod detect;
mod encode;
mod fit;
mod predictor;
mod residuals;
mod samples;

pub(crate) use decode::LinearDecoder;
pub(crate) use encode::LinearCandidate;

use self::samples::Format;
use super::Transform;
use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;

pub(crate) const LINEAR: Transform = Transform(13);

const STRIPS: usize = 8;

/// One number for each strip.
type Vector = [i32; STRIPS];

/// A *group* is this many successive samples of one channel. Its residuals are taken to be of one
/// size. A *tile* holds a group of each channel from each strip.
const GROUP: usize = 32;

/// The format's limits, which bound a decoder's work for a sample and its memory.
const MAX_CHANNELS: usize = 8;
const MAX_TAPS: usize = 32;
const MAX_DISTANCE: usize = 1 << 15;

/// Weights have this many bits after the point. With more, a sum of 24-bit samples would overflow.
const WEIGHT_BITS: u32 = 8;

/// Weights hold for a multiple of this many tiles.
const PERIOD_UNIT: usize = 16;

/// The head of a part.
#[derive(Clone)]
struct Model {
    format: Format,
    channels: usize,
    /// The tiles that one set of weights holds for.
    period: usize,
    /// Distances in samples.
    taps: Vec<usize>,
}

impl Model {
    /// The samples of one strip in a tile.
    fn tile_len(&self) -> usize {
        GROUP * self.channels
    }

    /// The tiles for `count` samples. The last strips are padded to the length of the others.
    fn tiles(&self, count: usize) -> usize {
        count.div_ceil(STRIPS * self.tile_len())
    }

    /// The vectors in a set of weights: for each channel, one for each tap.
    fn set_len(&self) -> usize {
        self.channels * self.taps.len()
    }

    fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        sink.put(&[self.format.to_byte()])?;
        sink.put(&[self.channels, self.period / PERIOD_UNIT, self.taps.len()].map(|it| it as u8))?;
        self.taps.iter().try_for_each(|&distance| sink.put_varint(distance))
    }

    fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        let format = Format::from_byte(source.byte()?).ok_or(Fault::BadMode)?;
        let mut count = |most: usize| {
            let count = usize::from(source.byte()?);
            if (1..=most).contains(&count) { Ok(count) } else { Err(Fault::BadMode) }
        };
        let (channels, period) = (count(MAX_CHANNELS)?, count(255)? * PERIOD_UNIT);
        let taps = (0..count(MAX_TAPS)?).map(|_| match source.varint()? {
            distance @ 1..=MAX_DISTANCE => Ok(distance),
            _ => Err(Fault::BadLength),
        });
        Ok(Self { format, channels, period, taps: taps.collect::<Result<_, _>>()? })
    }
}
