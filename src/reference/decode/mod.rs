//! Reading a file: each field of each record is compared with the value that it must have.

mod fields;
mod input;
mod lz;
mod parts;
mod planes;
mod stream;

use std::io::{Read, Write};

use self::input::{Head, Input, checksum_holds};
use self::parts::Refusal;
use super::container::{BLOCK_KINDS, END_RECORD, INDEX_PIECE, Place, head_size};
use crate::checksum::crc32c;
use crate::{BlockKind, Damage, DecompressOptions, Error, Feature, Summary};

/// Decompresses the archives that fill `reader`, whatever their level.
///
/// It holds one block at a time, and writes and flushes each once it has passed its checks.
/// Of the `options`, only [`max_output`](DecompressOptions::max_output) applies.
///
/// # Errors
/// It fails on the same files as [`decompress_stream`](crate::decompress_stream), after writing
/// the same bytes. Where more than one cause fits, the two may name different ones.
pub fn decompress(
    reader: impl Read,
    mut writer: impl Write,
    options: &DecompressOptions,
) -> Result<Summary, Error> {
    let mut input = Input::new(reader);
    let mut summary = Summary::default();
    loop {
        let block_size = input.header()?;
        let mut place = Place::default();
        loop {
            let mut head = input.head()?;
            check_place(&head, &place)?;
            match head.kind {
                END_RECORD => break check_end_record(head, &place)?,
                INDEX_PIECE => read_index_piece(&mut input, head, &mut place)?,
                _ => {
                    let block = Block::from_head(&mut head, &place, block_size)?;
                    summary.original_bytes += block.data_length as u64;
                    *summary.blocks.entry(block.kind).or_default() += 1;
                    if let Some(limit) = options.max_output
                        && summary.original_bytes > limit
                    {
                        return Err(Error::OutputLimit { limit });
                    }
                    let data = block.read(&mut input, &head, &mut place)?;
                    writer.write_all(&data).and_then(|()| writer.flush()).map_err(Error::Write)?;
                }
            }
        }
        summary.archives += 1;
        if !input.goes_on_after_padding()? {
            summary.compressed_bytes = input.offset;
            return Ok(summary);
        }
    }
}

/// Checks the fields that every head begins with. Only a first block can check its own tag.
fn check_place(head: &Head, place: &Place) -> Result<(), Error> {
    let (expected, got) = (place.offset, head.offset);
    head.require(got == expected, Damage::OutOfOrder { expected, got })?;
    head.require(place.tag.is_none_or(|tag| checksum_holds(tag, head.tag)), Damage::Foreign)?;
    head.require(checksum_holds(place.history, head.history), Damage::Foreign)?;
    let (expected, got) = (place.position, head.position);
    head.require(got == expected, Damage::Misplaced { expected, got })?;
    head.require(head.w == place.w(), Damage::Head)
}

/// What a block's head says of it.
struct Block {
    kind: BlockKind,
    data_length: usize,
    payload_length: usize,
    data_checksum: u32,
    payload_checksum: u32,
}

impl Block {
    fn from_head(head: &mut Head, place: &Place, block_size: usize) -> Result<Self, Error> {
        let data_length = head.fields.number(3) as usize;
        let payload_length = head.fields.number(3) as usize;
        let data_checksum = head.fields.checksum();
        let payload_checksum = head.fields.checksum();

        head.require(
            checksum_holds(place.tag.unwrap_or(data_checksum), head.tag),
            Damage::Foreign,
        )?;
        head.require(place.allows_block(), Damage::Index)?;
        let Some(&kind) = BLOCK_KINDS.get(usize::from(head.kind)) else {
            let feature = Feature::BlockKind(head.kind);
            return Err(Error::NewerVersion { offset: head.start, feature });
        };
        let payload_fits = match kind {
            BlockKind::Stored => payload_length == data_length,
            _ => (1..data_length).contains(&payload_length),
        };
        head.require(
            (1..=block_size).contains(&data_length) && payload_fits,
            Damage::Lengths { data_len: data_length, payload_len: payload_length },
        )?;
        Ok(Self { kind, data_length, payload_length, data_checksum, payload_checksum })
    }

    /// Reads the payload, and gives the data if both pass their checks.
    fn read(
        &self,
        input: &mut Input<impl Read>,
        head: &Head,
        place: &mut Place,
    ) -> Result<Vec<u8>, Error> {
        let payload = input.bytes(self.payload_length)?;
        let (expected, got) = (self.payload_checksum, crc32c(&payload));
        head.require(checksum_holds(expected, got), Damage::PayloadChecksum { expected, got })?;

        let offset = head.start;
        let data =
            parts::decode(self.kind, &payload, self.data_length).map_err(|why| match why {
                Refusal::Corrupt(fault) => {
                    Error::Corrupt { offset, damage: Damage::Payload(fault) }
                }
                Refusal::UnknownTransform(number) => {
                    Error::NewerVersion { offset, feature: Feature::Transform(number) }
                }
            })?;
        let (expected, got) = (self.data_checksum, crc32c(&data));
        head.require(checksum_holds(expected, got), Damage::DataChecksum { expected, got })?;

        let size = head_size(head.kind, head.w) + payload.len();
        place.pass_block(size, data.len(), self.data_checksum);
        Ok(data)
    }
}

fn read_index_piece(
    input: &mut Input<impl Read>,
    mut head: Head,
    place: &mut Place,
) -> Result<(), Error> {
    let link = head.fields.number(head.w);
    let count = head.fields.number(2);
    let entries_checksum = head.fields.checksum();
    head.require(place.lacks_piece() && link == place.link && count == place.count, Damage::Index)?;

    let entries = input.bytes(place.entries.len())?;
    head.require(checksum_holds(entries_checksum, crc32c(&entries)), Damage::Index)?;
    head.require(entries == place.entries, Damage::Index)?;
    place.pass_piece();
    Ok(())
}

fn check_end_record(mut head: Head, place: &Place) -> Result<(), Error> {
    let link = head.fields.number(head.w);
    let size = head.fields.number(1) as usize;
    head.require(size == head_size(END_RECORD, head.w), Damage::Head)?;
    head.require(checksum_holds(place.tag.unwrap_or(0), head.tag), Damage::Foreign)?;
    head.require(!place.lacks_piece() && link == place.link, Damage::Index)
}
