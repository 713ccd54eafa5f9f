//! A block's payload to and from its bytes, under the checksums in its head.

use super::field::checksums_agree;
use super::frame::BlockFields;
use super::header::Header;
use crate::block::{BlockDecoder, BlockEncoder, BlockKind, PayloadError, Preset, encode_room};
use crate::checksum::crc32c_with;
use crate::error::{Damage, Error, Fault, Feature};
use crate::kernels::Kernel;
use crate::options::CompressOptions;
use crate::pipeline::ensure_available;

/// The most by which the payload of a far or patch block is longer than its data.
pub(crate) const MAX_EXCESS: usize = 64;

/// The room in which `len` bytes can be coded as a block of any kind.
pub(crate) fn room(len: usize) -> usize {
    encode_room(len).saturating_add(MAX_EXCESS)
}

/// Codes blocks that stand alone.
pub(crate) struct PayloadEncoder {
    blocks: BlockEncoder,
    pub kernel: Kernel,
    /// The longest block that the system is known to grant the memory for.
    proven_len: usize,
}

impl PayloadEncoder {
    pub fn new(options: &CompressOptions) -> Self {
        let (preset, kernel) = (Preset::of(options.level), options.kernel);
        let preset = if options.records { preset } else { preset.without_records() };
        Self { blocks: BlockEncoder::new(preset, kernel), kernel, proven_len: 0 }
    }

    /// The most memory that it takes for a block of `len` bytes.
    pub fn memory(&self, len: usize) -> u64 {
        self.blocks.memory(len)
    }

    /// Codes a non-empty `input` at the start of `room`, and returns the fields for its head.
    pub fn encode(&mut self, input: &[u8], room: &mut [u8]) -> Result<BlockFields, Error> {
        // The system is asked first, since the block encoder's own allocations would abort.
        if input.len() > self.proven_len {
            ensure_available(self.memory(input.len()) - self.memory(self.proven_len))?;
            self.proven_len = input.len();
        }
        let encoded = self.blocks.encode(input, room);
        Ok(BlockFields {
            kind: encoded.kind as u8,
            data_len: input.len(),
            payload_len: encoded.payload_len,
            data_checksum: encoded.data_checksum,
            payload_checksum: match encoded.kind {
                BlockKind::Stored => encoded.data_checksum,
                _ => crc32c_with(self.kernel, &room[..encoded.payload_len]),
            },
        })
    }
}

/// The most that a decoder takes for a block of this kind and length: for its largest transform, and
/// for all of them together. It works on parts of up to 1 MiB.
pub(crate) fn scratch_memory(kind: BlockKind, len: usize) -> (u64, u64) {
    let for_records = if kind == BlockKind::Records { (192 * len).min(14 << 20) } else { 0 };
    let for_others = 8 * len.min(1 << 20) + (8 * len).min(1 << 20);
    (for_records.max(for_others) as u64, (for_records + for_others) as u64)
}

/// The second of those.
pub(crate) fn decoder_memory(kind: BlockKind, len: usize) -> u64 {
    scratch_memory(kind, len).1
}

/// Decodes blocks that stand alone.
pub(crate) struct PayloadDecoder {
    blocks: BlockDecoder,
    pub kernel: Kernel,
    /// What the system is known to grant it.
    proven_memory: u64,
}

impl PayloadDecoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { blocks: BlockDecoder::new(kernel), kernel, proven_memory: 0 }
    }

    /// Asks the system first, since the block decoder's own allocations would abort. The buffer for
    /// payloads may still grow to the block's length, and must not take what the decoder was promised.
    fn prove_memory(&mut self, block: &Block) -> Result<(), Error> {
        let BlockFields { data_len, payload_len, .. } = block.fields;
        let memory = decoder_memory(block.kind, data_len);
        if memory > self.proven_memory {
            ensure_available(memory - self.proven_memory + (data_len - payload_len) as u64)?;
            self.proven_memory = memory;
        }
        Ok(())
    }
}

/// A block of a known kind, whose lengths are within the format's caps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub kind: BlockKind,
    pub fields: BlockFields,
    pub header: Header,
    /// Where its data begins in the original of its own archive.
    pub start: u64,
    /// Where its head starts in the input.
    pub offset: u64,
}

impl Block {
    pub fn new(
        fields: BlockFields,
        header: Header,
        start: u64,
        offset: u64,
    ) -> Result<Self, Error> {
        // A long archive and a patch each have one kind of block, which no other archive knows.
        let due =
            header.window.map(|_| BlockKind::Far).or(header.is_patch.then_some(BlockKind::Patch));
        let kind = BlockKind::from_number(fields.kind)
            .filter(|&kind| Some(kind) == due || !matches!(kind, BlockKind::Far | BlockKind::Patch))
            .ok_or(Error::NewerVersion { offset, feature: Feature::BlockKind(fields.kind) })?;
        let BlockFields { data_len, payload_len, .. } = fields;
        let payload_fits = match kind {
            _ if Some(kind) == due => payload_len <= data_len + MAX_EXCESS,
            _ if due.is_some() => return Err(Damage::Payload(Fault::WrongKind).at(offset)),
            BlockKind::Stored => payload_len == data_len,
            _ => payload_len < data_len,
        };
        if payload_len == 0 || !payload_fits || !(1..=header.block_size).contains(&data_len) {
            return Err(Damage::Lengths { data_len, payload_len }.at(offset));
        }
        Ok(Self { kind, fields, header, start, offset })
    }

    /// The fresh bytes of a far block, or a stream of a patch block, as a block of their own.
    pub fn inner(&self, fields: BlockFields) -> Result<Self, Error> {
        let header = Header { block_size: self.fields.data_len, ..Header::UNKNOWN };
        Self::new(fields, header, self.start, self.offset)
    }

    /// Whether its payload may be, for the most part, its data as it is.
    pub fn may_store_its_data(&self) -> bool {
        matches!(self.kind, BlockKind::Stored | BlockKind::Far | BlockKind::Patch)
    }

    /// The error for a fault in the payload.
    pub fn fault(&self, fault: Fault) -> Error {
        Damage::Payload(fault).at(self.offset)
    }

    /// Checks the payload, which must be done before it is decoded.
    pub fn check_payload(&self, payload: &[u8], kernel: Kernel) -> Result<(), Error> {
        let (expected, got) = (self.fields.payload_checksum, crc32c_with(kernel, payload));
        if !checksums_agree(expected, got) {
            return Err(Damage::PayloadChecksum { expected, got }.at(self.offset));
        }
        if self.kind == BlockKind::Stored { self.check_data(got) } else { Ok(()) }
    }

    pub fn check_data(&self, got: u32) -> Result<(), Error> {
        let expected = self.fields.data_checksum;
        if checksums_agree(expected, got) {
            Ok(())
        } else {
            Err(Damage::DataChecksum { expected, got }.at(self.offset))
        }
    }

    /// Decodes a checked payload into all of `output`, and checks the result.
    pub fn decode(
        &self,
        decoder: &mut PayloadDecoder,
        payload: &[u8],
        output: &mut [u8],
    ) -> Result<(), Error> {
        self.decode_unchecked(decoder, payload, output)?.map_or(Ok(()), |got| self.check_data(got))
    }

    /// The same without the check. Returns the checksum of `output`, unless that is the payload.
    pub fn decode_unchecked(
        &self,
        decoder: &mut PayloadDecoder,
        payload: &[u8],
        output: &mut [u8],
    ) -> Result<Option<u32>, Error> {
        if self.kind == BlockKind::Stored {
            output.copy_from_slice(payload);
            return Ok(None);
        }
        decoder.prove_memory(self)?;
        match decoder.blocks.decode(self.kind, payload, output) {
            Ok(checksum) => Ok(Some(checksum)),
            Err(PayloadError::Corrupt(fault)) => Err(self.fault(fault)),
            Err(PayloadError::UnknownTransform(number)) => Err(Error::NewerVersion {
                offset: self.offset,
                feature: Feature::Transform(number),
            }),
        }
    }
}
