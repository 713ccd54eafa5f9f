//! A part of linear prediction to its samples.

use super::predictor::Predictor;
use super::residuals::ResidualReader;
use super::{GROUP, MAX_CHANNELS, Model, STRIPS, Vector};
use crate::entropy::{Source, StreamDecoder};
use crate::error::Fault;
use crate::kernels::{Kernel, LaneBuffer, specialize};

/// Decodes parts, keeping its scratch memory from one to the next.
pub(crate) struct LinearDecoder {
    kernel: Kernel,
    weights: LaneBuffer,
    residuals: LaneBuffer,
    predictor: Predictor,
}

impl LinearDecoder {
    pub fn new(kernel: Kernel) -> Self {
        let (weights, residuals, predictor) = Default::default();
        Self { kernel, weights, residuals, predictor }
    }

    /// Fills `part` from the body at the start of `source`.
    pub fn decode(
        &mut self,
        source: &mut Source<'_>,
        streams: &mut StreamDecoder,
        part: &mut [u8],
    ) -> Result<(), Fault> {
        let model = Model::read(source)?;
        let (format, tile_len) = (model.format, model.tile_len());
        let (leading, rest) = part.split_at_mut_checked(format.phase).ok_or(Fault::BadLength)?;
        let count = rest.len() / format.width;
        let (body, trailing) = rest.split_at_mut(count * format.width);
        let tiles = model.tiles(count);

        leading.copy_from_slice(source.take(leading.len())?);
        let weight_count = tiles.div_ceil(model.period) * model.set_len() * STRIPS;
        let planes = &mut self.weights.padded(2 * weight_count)[..2 * weight_count];
        let (low, high) = planes.split_at_mut(weight_count);
        streams.decode_extended(source, low)?;
        streams.decode_extended(source, high)?;
        let mut residuals =
            ResidualReader::read((tiles, model.channels), source, streams, &mut self.residuals)?;
        trailing.copy_from_slice(source.take(trailing.len())?);

        let mut all_weights =
            low.iter().zip(&*high).map(|(&low, &high)| i16::from_le_bytes([low, high]));
        let mut weights: Vec<Vector> = vec![[0; _]; model.set_len()];
        let tile = &mut [[0; STRIPS]; GROUP * MAX_CHANNELS][..tile_len];
        let samples = &mut [0; GROUP * MAX_CHANNELS][..tile_len];
        self.predictor.start(&model, tiles * tile_len);
        for index in 0..tiles {
            if index % model.period == 0 {
                let set = weights.as_flattened_mut().iter_mut().zip(&mut all_weights);
                set.for_each(|(weight, next)| *weight = next.into());
            }
            specialize!(self.kernel, residuals.pop(tile));
            specialize!(self.kernel, self.predictor.add(&model, &weights, tile));
            specialize!(self.kernel, {
                for strip in 0..STRIPS {
                    samples.iter_mut().zip(&*tile).for_each(|(sample, all)| *sample = all[strip]);
                    let start = (strip * tiles + index) * tile_len * format.width;
                    format.store(samples, body.get_mut(start..).unwrap_or_default());
                }
            });
        }
        Ok(())
    }
}
