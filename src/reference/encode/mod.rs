//! Writing an archive: a header, blocks, index frames and an end frame.

mod payload;

use std::io::{Read, Write};

use super::container::{
    END_FRAME, INDEX_FRAME, MAGIC, MARKER, Place, VERSION, head_size, read_up_to,
};
use crate::archive::Summary;
use crate::block::BlockKind;
use crate::checksum::crc32c;
use crate::error::Error;

const BLOCK_SIZE_LOG: u8 = 20;
const BLOCK_SIZE: usize = 1 << BLOCK_SIZE_LOG;

/// Compresses all of `reader` into one archive at level 1, and flushes `writer`.
///
/// It counts every byte, and gives each 256 KiB the best code that the format allows. So the
/// archive is not byte for byte that of [`compress_stream`](crate::compress_stream).
///
/// # Errors
/// [`Error::Read`] and [`Error::Write`].
pub fn compress(mut reader: impl Read, writer: impl Write) -> Result<Summary, Error> {
    let mut archive = Archive { writer, place: Place::default(), summary: Summary::default() };
    archive.write_header()?;
    loop {
        let data = read_up_to(&mut reader, BLOCK_SIZE)?;
        if !data.is_empty() {
            archive.write_block(&data)?;
        }
        if archive.place.index_is_full() {
            archive.write_index_frame()?;
        }
        if data.len() < BLOCK_SIZE {
            break;
        }
    }
    if archive.place.lacks_index() {
        archive.write_index_frame()?;
    }
    archive.write_end_frame()?;
    archive.writer.flush().map_err(Error::Write)?;
    Ok(archive.summary)
}

/// An archive that is being written.
struct Archive<W> {
    writer: W,
    place: Place,
    summary: Summary,
}

impl<W: Write> Archive<W> {
    fn write_header(&mut self) -> Result<(), Error> {
        let mut header = Vec::from(MAGIC);
        header.extend([VERSION, BLOCK_SIZE_LOG]);
        header.extend(crc32c(&header).to_le_bytes());
        self.write(&header)
    }

    fn write_block(&mut self, data: &[u8]) -> Result<(), Error> {
        let coded = payload::encode(data);
        let (kind, payload) = if coded.len() < data.len() {
            (BlockKind::Huffman, coded.as_slice())
        } else {
            (BlockKind::Stored, data)
        };
        let data_checksum = crc32c(data);
        self.place.tag.get_or_insert(data_checksum);

        let fields = [
            number(data.len() as u64, 3),
            number(payload.len() as u64, 3),
            number(data_checksum.into(), 4),
            number(crc32c(payload).into(), 4),
        ];
        let frame = self.frame(kind as u8, &fields, payload);
        self.place.pass_block(frame.len(), data.len(), data_checksum);
        self.summary.original_bytes += data.len() as u64;
        *self.summary.blocks.entry(kind).or_default() += 1;
        self.write(&frame)
    }

    fn write_index_frame(&mut self) -> Result<(), Error> {
        let place = &self.place;
        let fields = [
            number(place.link, place.w()),
            number(place.count, 2),
            number(crc32c(&place.entries).into(), 4),
        ];
        let frame = self.frame(INDEX_FRAME, &fields, &place.entries);
        self.place.pass_index();
        self.write(&frame)
    }

    fn write_end_frame(&mut self) -> Result<(), Error> {
        let w = self.place.w();
        let fields = [number(self.place.link, w), number(head_size(END_FRAME, w) as u64, 1)];
        self.summary.archives += 1;
        self.write(&self.frame(END_FRAME, &fields, &[]))
    }

    /// The next frame: what every head begins with, the `fields` of its kind, and its `body`.
    fn frame(&self, kind: u8, fields: &[Vec<u8>], body: &[u8]) -> Vec<u8> {
        let (place, w) = (&self.place, self.place.w());
        let head_with = |checksum: u32| {
            let mut head = Vec::from(MARKER);
            head.push(16 * kind + w as u8);
            head.extend(number(checksum.into(), 4));
            head.extend(number(place.tag.unwrap_or(0).into(), 4));
            head.extend(number(place.history.into(), 4));
            head.extend(number(place.offset, w));
            head.extend(number(place.position, w));
            head.extend(fields.concat());
            head
        };
        [&head_with(crc32c(&head_with(0))), body].concat()
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.summary.compressed_bytes += bytes.len() as u64;
        self.writer.write_all(bytes).map_err(Error::Write)
    }
}

/// A little-endian number of `size` bytes.
fn number(value: u64, size: usize) -> Vec<u8> {
    value.to_le_bytes()[..size].to_vec()
}
