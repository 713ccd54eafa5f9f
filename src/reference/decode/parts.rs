//! A block's payload: its parts and their transforms.

use std::collections::BTreeSet;

use super::fields::Payload;
use super::{decimals, filters, linear, lz, planes, records, rows, stream};
use crate::block::BlockKind;
use crate::error::Fault;

/// No part decodes to more bytes.
const MAX_PART_LENGTH: usize = 1 << 20;

/// Why a payload cannot be decoded.
pub(super) enum Refusal {
    Corrupt(Fault),
    UnknownTransform(u8),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Corrupt(fault)
    }
}

/// Decodes the payload of a block of this `kind` to `length` bytes.
pub(super) fn decode(kind: BlockKind, payload: &[u8], length: usize) -> Result<Vec<u8>, Refusal> {
    let mut payload = Payload(payload);
    let block = match kind {
        BlockKind::Stored => payload.bytes(length)?.to_vec(),
        _ => decode_parts(&mut payload, kind, length)?,
    };
    if !payload.0.is_empty() {
        return Err(Fault::PayloadTooLong.into());
    }
    Ok(block)
}

fn decode_parts(
    payload: &mut Payload,
    kind: BlockKind,
    block_length: usize,
) -> Result<Vec<u8>, Refusal> {
    let filters = filters::read(payload, block_length)?;
    let mut block = Vec::new();
    let mut families = BTreeSet::new();
    while block.len() < block_length {
        let transform = payload.byte()?;
        let decode_body = match transform {
            1 => decode_untransformed,
            2 => planes::decode,
            3 => lz::decode_first,
            4 => lz::decode,
            5 => records::decode,
            6 => rows::decode,
            9 => records::decode_extended,
            12 => lz::decode_compact,
            14 => lz::decode_differences,
            11 => decimals::decode,
            13 => linear::decode,
            _ if filters::NUMBERS.contains(&transform) => return Err(Fault::BadMode.into()),
            _ => return Err(Refusal::UnknownTransform(transform)),
        };
        let length = payload.varint()?;
        if length == 0 || length > MAX_PART_LENGTH || length > block_length - block.len() {
            return Err(Fault::BadLength.into());
        }
        decode_body(payload, length, &mut block)?;
        families.insert(match transform {
            4 | 12 | 14 => 3,
            6 | 11 | 13 => 2,
            9 => 5,
            _ => transform,
        });
    }

    filters.iter().for_each(|filter| filter.undo(&mut block));

    let is_of_its_kind = match kind {
        _ if families.contains(&5) => kind == BlockKind::Records,
        BlockKind::Mixed => families.len() >= 2,
        _ => families == BTreeSet::from([kind as u8]),
    };
    if is_of_its_kind { Ok(block) } else { Err(Fault::WrongKind.into()) }
}

/// Transform 1: the body is one stream.
fn decode_untransformed(
    payload: &mut Payload,
    length: usize,
    block: &mut Vec<u8>,
) -> Result<(), Fault> {
    block.extend(stream::decode(payload, length)?);
    Ok(())
}
