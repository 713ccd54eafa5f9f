//! A payload to its block.

use super::filters::{Filters, filter_of};
use super::kind::BlockKind;
use super::transforms::{Decoders, Part, TRANSFORMS, kind_of};
use crate::checksum::{RunningChecksum, crc32c_with};
use crate::entropy::Source;
use crate::error::Fault;
use crate::kernels::Kernel;
use crate::transform::{MAX_PART_LEN, Transform, TransformSet};

/// Why a payload does not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PayloadError {
    Corrupt(Fault),
    /// A transform number that a newer version may know.
    UnknownTransform(u8),
}

impl From<Fault> for PayloadError {
    fn from(fault: Fault) -> Self {
        Self::Corrupt(fault)
    }
}

/// Decodes blocks, keeping its buffers from one to the next. Creating one allocates nothing.
pub(crate) struct BlockDecoder {
    kernel: Kernel,
    decoders: Decoders,
}

impl BlockDecoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, decoders: Decoders::new(kernel) }
    }

    /// Fills all of `output` from all of `payload`, and returns the CRC-32C of `output`.
    pub fn decode(
        &mut self,
        kind: BlockKind,
        payload: &[u8],
        output: &mut [u8],
    ) -> Result<u32, PayloadError> {
        let mut source = Source::new(payload);
        let checksum = if kind == BlockKind::Stored {
            output.copy_from_slice(source.take(output.len())?);
            crc32c_with(self.kernel, output)
        } else {
            self.decode_parts(kind, &mut source, output)?
        };
        if source.rest().is_empty() { Ok(checksum) } else { Err(Fault::PayloadTooLong.into()) }
    }

    fn decode_parts(
        &mut self,
        kind: BlockKind,
        source: &mut Source<'_>,
        output: &mut [u8],
    ) -> Result<u32, PayloadError> {
        let filters = Filters::read(source, output.len())?;
        let mut checksum = RunningChecksum::with(self.kernel);
        let (mut start, mut used) = (0, TransformSet::default());
        while start < output.len() {
            let number = source.byte()?;
            let row = TRANSFORMS.iter().find(|row| row.transform == Transform(number));
            let row = row.ok_or_else(|| match filter_of(number) {
                Some(_) => Fault::BadMode.into(),
                None => PayloadError::UnknownTransform(number),
            })?;
            let len = source.varint()?;
            if !(1..=MAX_PART_LEN.min(output.len() - start)).contains(&len) {
                return Err(Fault::BadLength.into());
            }
            let block = &mut output[..start + len];
            let visit = &mut |bytes: &[u8]| {
                if filters.is_empty() {
                    checksum.update(bytes);
                }
            };
            (row.decode)(&mut self.decoders, source, Part { block, start, visit })?;
            used.insert(row.transform);
            start += len;
        }
        // The checksum is that of the original bytes, and matches refer to the filtered ones.
        if !filters.is_empty() {
            filters.undo(output, self.kernel)?;
            checksum.update(output);
        }
        if kind_of(used) == kind { Ok(checksum.value()) } else { Err(Fault::WrongKind.into()) }
    }
}
