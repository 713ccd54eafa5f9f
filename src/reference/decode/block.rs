//! A block: the rest of its head, and its payload.

use std::io::Read;

use super::far::{self, Window};
use super::fields::Payload;
use super::input::{Head, Input, checksum_holds};
use super::parts::{self, Refusal};
use super::patch::{self, Failure};
use crate::block::BlockKind;
use crate::checksum::crc32c;
use crate::error::{Damage, Error, Fault, Feature, OldId};
use crate::options::OldData;
use crate::reference::container::{
    BLOCK_KINDS, FAR_BLOCK, LONG_VERSION, PATCH_BLOCK, PATCH_VERSION, Place, VERSION, head_size,
};

/// What an archive's header says, and what its blocks so far leave for the next.
pub(super) struct Archive<'a> {
    pub(super) version: u8,
    pub(super) block_size: usize,
    pub(super) window_log: Option<u8>,
    pub(super) window: Window,
    /// The old data that was given, and what the blocks of a patch call it.
    pub(super) old: Option<&'a OldData>,
    pub(super) old_id: Option<OldId>,
}

/// What a block's head says of it, or a far block's payload of its fresh bytes.
pub(super) struct Block {
    pub(super) kind: BlockKind,
    pub(super) data_length: usize,
    payload_length: usize,
    data_checksum: u32,
    payload_checksum: u32,
}

impl Block {
    pub(super) fn from_head(
        head: &mut Head,
        place: &Place,
        archive: &Archive,
    ) -> Result<Self, Error> {
        let data_length = head.fields.number(3) as usize;
        let payload_length = head.fields.number(3) as usize;
        let data_checksum = head.fields.checksum();
        let payload_checksum = head.fields.checksum();

        head.require(
            checksum_holds(place.tag.unwrap_or(data_checksum), head.tag),
            Damage::Foreign,
        )?;
        head.require(place.allows_block(), Damage::Index)?;
        let kind = match (archive.version, head.kind) {
            (VERSION, number) => standalone_kind(number, head)?,
            (LONG_VERSION, FAR_BLOCK) => BlockKind::Far,
            (PATCH_VERSION, PATCH_BLOCK) => BlockKind::Patch,
            (_, number) => {
                standalone_kind(number, head).and(Err(corrupt(head, Fault::WrongKind)))?
            }
        };
        let block = Self { kind, data_length, payload_length, data_checksum, payload_checksum };
        block.check_lengths(archive.block_size, head).map(|()| block)
    }

    fn check_lengths(&self, block_size: usize, head: &Head) -> Result<(), Error> {
        let (data_len, payload_len) = (self.data_length, self.payload_length);
        let payload_fits = match self.kind {
            BlockKind::Stored => payload_len == data_len,
            BlockKind::Far | BlockKind::Patch => (1..=data_len + 64).contains(&payload_len),
            _ => (1..data_len).contains(&payload_len),
        };
        let holds = (1..=block_size).contains(&data_len) && payload_fits;
        head.require(holds, Damage::Lengths { data_len, payload_len })
    }

    /// Reads the payload, and gives the data if both pass their checks.
    pub(super) fn read(
        &self,
        input: &mut Input<impl Read>,
        head: &Head,
        place: &mut Place,
        archive: &mut Archive,
    ) -> Result<Vec<u8>, Error> {
        let payload = input.bytes(self.payload_length)?;
        let (expected, got) = (self.payload_checksum, crc32c(&payload));
        head.require(checksum_holds(expected, got), Damage::PayloadChecksum { expected, got })?;

        let data = match archive.window_log {
            Some(log) => self.decode_far(Payload(&payload), head, log, &mut archive.window)?,
            None if self.kind == BlockKind::Patch => {
                self.decode_patch(Payload(&payload), head, archive)?
            }
            None => self.decode_standalone(&payload, head)?,
        };
        let size = head_size(head.kind, head.w) + payload.len();
        place.pass_block(size, data.len(), self.data_checksum);
        Ok(data)
    }

    fn decode_standalone(&self, payload: &[u8], head: &Head) -> Result<Vec<u8>, Error> {
        self.checked(self.decode_parts(payload, head)?, head)
    }

    fn decode_parts(&self, payload: &[u8], head: &Head) -> Result<Vec<u8>, Error> {
        parts::decode(self.kind, payload, self.data_length).map_err(|why| match why {
            Refusal::Corrupt(fault) => corrupt(head, fault),
            Refusal::UnknownTransform(number) => {
                Error::NewerVersion { offset: head.start, feature: Feature::Transform(number) }
            }
        })
    }

    fn decode_patch(
        &self,
        mut payload: Payload,
        head: &Head,
        archive: &mut Archive,
    ) -> Result<Vec<u8>, Error> {
        let refused = |fault| corrupt(head, fault);
        let [len, checksum] = [8, 4].map(|size| far::number(&mut payload, size).map_err(refused));
        let id = OldId { len: len?, checksum: checksum? as u32 };
        let old = OldData::require(archive.old, *archive.old_id.insert(id))?;

        let mut streams: [Vec<u8>; 6] = Default::default();
        for stream in &mut streams {
            let data_length = payload.varint().map_err(refused)?;
            if data_length > 0 {
                let kind = standalone_kind(payload.byte().map_err(refused)?, head)?;
                let payload_length = payload.varint().map_err(refused)?;
                let inner = Self { kind, data_length, payload_length, ..*self };
                inner.check_lengths(self.data_length, head)?;
                *stream =
                    inner.decode_parts(payload.bytes(payload_length).map_err(refused)?, head)?;
            }
        }
        let total: usize = streams.iter().map(Vec::len).sum();
        head.require(total <= 2 * self.data_length, Damage::Payload(Fault::BadLength))?;

        let data =
            patch::apply(&streams, &mut payload, old, self.data_length).map_err(
                |why| match why {
                    Failure::Corrupt(fault) => refused(fault),
                    Failure::Old(error) => error,
                },
            )?;
        head.require(payload.0.is_empty(), Damage::Payload(Fault::PayloadTooLong))?;
        self.checked(data, head)
    }

    fn decode_far(
        &self,
        mut payload: Payload,
        head: &Head,
        window_log: u8,
        window: &mut Window,
    ) -> Result<Vec<u8>, Error> {
        let refused = |fault| corrupt(head, fault);
        let [log, kind, data_length, payload_length, checksum] =
            [1, 1, 3, 3, 4].map(|size| far::number(&mut payload, size).map_err(refused));
        let (checksum, kind) = (checksum? as u32, kind? as u8);
        let (copies_own_data, kind) = (kind & 16 != 0, kind & !16);
        head.require(log? == u64::from(window_log), Damage::Payload(Fault::WrongWindow))?;
        let inner = Self {
            kind: standalone_kind(kind, head)?,
            data_length: data_length? as usize,
            payload_length: payload_length? as usize,
            data_checksum: checksum,
            payload_checksum: 0,
        };
        let has_fresh = (kind, inner.data_length, inner.payload_length, checksum) != (0, 0, 0, 0);
        if has_fresh {
            inner.check_lengths(self.data_length, head)?;
        }
        let coded = payload.bytes(inner.payload_length).map_err(refused)?;

        let has_copies = inner.data_length < self.data_length;
        let sources = match has_copies {
            true => window.sources(&mut payload, head.offset).map_err(refused)?,
            false if copies_own_data => return Err(refused(Fault::BadCopy)),
            false if payload.0.is_empty() => Vec::new(),
            false => return Err(refused(Fault::PayloadTooLong)),
        };
        let fresh = inner.decode_standalone(coded, head)?;
        let data = match has_copies {
            true => {
                far::apply_copies(&mut payload, self.data_length, &fresh, &sources, copies_own_data)
                    .map_err(refused)?
            }
            false => fresh.clone(),
        };
        head.require(payload.0.is_empty(), Damage::Payload(Fault::PayloadTooLong))?;
        window.add(head.offset, fresh, 1 << window_log);
        self.checked(data, head)
    }

    fn checked(&self, data: Vec<u8>, head: &Head) -> Result<Vec<u8>, Error> {
        let (expected, got) = (self.data_checksum, crc32c(&data));
        head.require(checksum_holds(expected, got), Damage::DataChecksum { expected, got })?;
        Ok(data)
    }
}

fn standalone_kind(number: u8, head: &Head) -> Result<BlockKind, Error> {
    let newer = Error::NewerVersion { offset: head.start, feature: Feature::BlockKind(number) };
    BLOCK_KINDS.get(usize::from(number)).copied().ok_or(newer)
}

fn corrupt(head: &Head, fault: Fault) -> Error {
    Error::Corrupt { offset: head.start, damage: Damage::Payload(fault) }
}
