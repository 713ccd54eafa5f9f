//! Transform 6: rows.

use super::fields::Payload;
use super::stream;
use crate::error::Fault;

/// Decodes the body of a part of `length` bytes onto the end of `block`.
pub(super) fn decode(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    let (stride, phase) = (usize::from(payload.byte()?), usize::from(payload.byte()?));
    let mut predictors = Vec::new();
    for (column, &byte) in payload.bytes(stride)?.iter().enumerate() {
        predictors.push(Predictor::new(byte, column, stride)?);
    }
    let neighbour = |column: usize| predictors[column].link.map(|(_, neighbour)| neighbour);
    let is_mutual = |column| neighbour(column).and_then(neighbour) == Some(column);
    if phase >= stride || (0..stride).any(is_mutual) {
        return Err(Fault::BadMode);
    }
    if length < phase + 2 * stride {
        return Err(Fault::BadLength);
    }
    let rows = (length - phase) / stride;

    block.extend(payload.bytes(phase + 2 * stride)?);

    let mut residuals = Vec::new();
    for _ in 0..stride {
        residuals.push(stream::decode_extended(payload, rows - 2)?.into_iter());
    }
    let looks_ahead = |&column: &usize| neighbour(column) == Some(column + 1);
    let (ahead, others): (Vec<_>, Vec<_>) = (0..stride).partition(looks_ahead);
    for _ in 2..rows {
        let start = block.len();
        block.resize(start + stride, 0);
        for &column in others.iter().chain(ahead.iter().rev()) {
            let Predictor { order, link } = predictors[column];
            let difference = |column: usize| {
                let byte = |back: usize| i32::from(block[start + column - back * stride]);
                [byte(0), byte(0) - byte(1), byte(0) - 2 * byte(1) + byte(2)][order]
            };
            let hint = match link {
                None => 0,
                Some((Hint::Carry, neighbour)) => -(difference(neighbour) + 128).div_euclid(256),
                Some((Hint::Channel, neighbour)) => difference(neighbour),
            };
            let residual = residuals[column].next().expect("one for each row");
            // The byte is still 0, so its own difference holds only its past.
            block[start + column] = (i32::from(residual) + hint - difference(column)) as u8;
        }
    }

    block.extend(payload.bytes((length - phase) % stride)?);
    Ok(())
}

#[derive(Clone, Copy)]
struct Predictor {
    order: usize,
    /// With the neighbour's column.
    link: Option<(Hint, usize)>,
}

#[derive(Clone, Copy)]
enum Hint {
    Carry,
    Channel,
}

impl Predictor {
    fn new(byte: u8, column: usize, stride: usize) -> Result<Self, Fault> {
        let (has_before, has_after) = (column > 0, column + 1 < stride);
        let link = match byte / 4 {
            0 => None,
            1 if has_before => Some((Hint::Carry, column - 1)),
            2 if has_after => Some((Hint::Carry, column + 1)),
            3 if has_before => Some((Hint::Channel, column - 1)),
            4 if has_after => Some((Hint::Channel, column + 1)),
            _ => return Err(Fault::BadMode),
        };
        match usize::from(byte % 4) {
            3 => Err(Fault::BadMode),
            order => Ok(Self { order, link }),
        }
    }
}
