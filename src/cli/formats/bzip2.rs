//! bzip2, decoded by the crate of that name, which checks each block's CRC and the stream's.

use ::bzip2::{Decompress, Status};

use super::failure::Failure;
use super::limits::Limits;
use super::members::{Magic, MemberDecoder, admit};
use super::session::{Session, Step};
use crate::Error;
use crate::pipeline::ensure_available;

/// The digit after the magic number gives the block size in these units.
const BLOCK_UNIT: u64 = 100_000;

/// The decoder's tables. Undoing the block sort takes four bytes for each of the block besides.
const TABLE_MEMORY: u64 = 64 << 10;

/// Whether the block size is followed by the mark of a block (π) or of the stream's end (√π).
pub fn has_first_mark(head: &[u8]) -> bool {
    matches!(head.get(4..10), Some(b"\x31\x41\x59\x26\x53\x59" | b"\x17\x72\x45\x38\x50\x90"))
}

#[derive(Default)]
pub struct Bzip2;

impl MemberDecoder for Bzip2 {
    const MAGICS: &[Magic] = &[Magic::new(b"BZh")];

    fn decode_member(&mut self, session: &mut Session, limits: &Limits) -> Result<(), Failure> {
        let digit @ b'1'..=b'9' = session.require(4)?[3] else {
            return Err(session.damaged("the stream's header is damaged"));
        };
        let block_len = u64::from(digit - b'0') * BLOCK_UNIT;
        let needed = admit(block_len, 4 * block_len + TABLE_MEMORY, limits)?;
        // The constructor panics if it cannot allocate the tables.
        ensure_available(needed)?;
        let (mut stream, offset) = (Decompress::new(false), session.member_start);
        session.pump(|input, output| {
            let (read, written) = (stream.total_in(), stream.total_out());
            let end = match stream.decompress(input, output) {
                Ok(Status::StreamEnd) => Some(Ok(())),
                Ok(Status::MemNeeded) => Some(Err(Error::OutOfMemory { needed }.into())),
                Ok(_) => None,
                Err(_) => {
                    Some(Err(Failure::damaged(offset, "a block is invalid, or fails its checksum")))
                }
            };
            let (consumed, produced) = (stream.total_in() - read, stream.total_out() - written);
            Step { consumed: consumed as usize, produced: produced as usize, end }
        })
    }
}
