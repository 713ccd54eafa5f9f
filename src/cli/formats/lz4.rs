//! lz4's frame format, and the legacy one of `lz4 -l`. lz4_flex decodes the blocks.
//!
//! The frames are parsed here, because lz4_flex's own reader takes a file that is cut between two
//! blocks for a whole one, and fails on skippable frames.

use std::hash::Hasher;

use lz4_flex::block::{DecompressError, decompress_into, decompress_into_with_dict};
use twox_hash::XxHash32;

use super::failure::Failure;
use super::limits::Limits;
use super::members::{Magic, MemberDecoder, SKIPPABLE, admit, skip_frame};
use super::session::{Session, grow};

pub const FRAME: Magic = Magic::new(b"\x04\x22\x4d\x18");
const LEGACY: Magic = Magic::new(b"\x02\x21\x4c\x18");
const MAGIC_LEN: usize = 4;

// The first byte of a frame's descriptor.
const VERSION_AND_RESERVED: u8 = 0b1100_0010;
const VERSION_1: u8 = 0b0100_0000;
const INDEPENDENT_BLOCKS: u8 = 1 << 5;
const HAS_BLOCK_CHECKSUMS: u8 = 1 << 4;
const HAS_CONTENT_SIZE: u8 = 1 << 3;
const HAS_CONTENT_CHECKSUM: u8 = 1 << 2;
const HAS_DICTIONARY: u8 = 1;

/// In a block's length: it is not compressed.
const STORED: u32 = 1 << 31;

/// How far back a match reaches, into earlier blocks unless they are independent.
const WINDOW: usize = 64 << 10;

/// A byte of a block stands for at most so many of the original.
const MAX_RATIO: usize = 255;

const LEGACY_BLOCK_LEN: usize = 8 << 20;

/// The longest compressed legacy block. A larger number in place of a length ends the frame.
const MAX_LEGACY_LEN: usize = LEGACY_BLOCK_LEN + LEGACY_BLOCK_LEN / MAX_RATIO + 16;

#[derive(Default)]
pub struct Lz4 {
    block: Vec<u8>,
    /// The end of the earlier blocks, where a block may refer to them.
    history: Vec<u8>,
}

impl MemberDecoder for Lz4 {
    const MAGICS: &[Magic] = &[FRAME, LEGACY, SKIPPABLE];

    fn decode_member(&mut self, session: &mut Session, limits: &Limits) -> Result<(), Failure> {
        self.history.clear();
        match session.peek(MAGIC_LEN)? {
            head if FRAME.begins(head) => self.decode_frame(session, limits),
            head if LEGACY.begins(head) => self.decode_legacy_frame(session, limits),
            _ => skip_frame(session),
        }
    }
}

impl Lz4 {
    fn decode_frame(&mut self, session: &mut Session, limits: &Limits) -> Result<(), Failure> {
        let descriptor = Descriptor::read(session)?;
        admit_blocks(descriptor.max_block_len, limits)?;
        let (start, mut content_hash) = (session.produced, XxHash32::with_seed(0));
        while let field @ 1.. = session.take_u32()? {
            let block_len = self.decode_block(session, field, &descriptor)?;
            let block = &self.block[..block_len];
            if descriptor.has(HAS_CONTENT_CHECKSUM) {
                content_hash.write(block);
            }
            if !descriptor.has(INDEPENDENT_BLOCKS) {
                let recent = &block[block_len.saturating_sub(WINDOW)..];
                self.history.drain(..(self.history.len() + recent.len()).saturating_sub(WINDOW));
                self.history.extend_from_slice(recent);
            }
            session.emit(block)?;
        }
        if descriptor.has(HAS_CONTENT_CHECKSUM) && session.take_u32()? != content_hash.finish_32() {
            return Err(session.damaged("the decoded bytes' checksum is wrong"));
        }
        match descriptor.content_size {
            Some(stated) if stated != session.produced - start => {
                Err(session.damaged("the decoded length is wrong"))
            }
            _ => Ok(()),
        }
    }

    /// Decodes the block whose length `field` was just read, and returns the decoded length.
    fn decode_block(
        &mut self,
        session: &mut Session,
        field: u32,
        descriptor: &Descriptor,
    ) -> Result<usize, Failure> {
        let (len, offset) = ((field & !STORED) as usize, session.member_start);
        if len > descriptor.max_block_len {
            return Err(session.damaged("a block is longer than its frame allows"));
        }
        let checksum_len = if descriptor.has(HAS_BLOCK_CHECKSUMS) { 4 } else { 0 };
        let (data, checksum) = session.take(len + checksum_len)?.split_at(len);
        if checksum_len > 0 && checksum != XxHash32::oneshot(0, data).to_le_bytes() {
            return Err(Failure::damaged(offset, "a block's checksum is wrong"));
        }
        if field & STORED == 0 {
            return self.decompress(data, descriptor.max_block_len, offset);
        }
        grow(&mut self.block, len)?;
        self.block[..len].copy_from_slice(data);
        Ok(len)
    }

    /// Such a frame has no checksum and no end mark: it lasts as long as block lengths follow.
    fn decode_legacy_frame(
        &mut self,
        session: &mut Session,
        limits: &Limits,
    ) -> Result<(), Failure> {
        admit_blocks(MAX_LEGACY_LEN, limits)?;
        session.skip(MAGIC_LEN)?;
        loop {
            let next = session.peek(4)?;
            let is_padding = next.iter().take(4).all(|&byte| byte == 0);
            let len = next.first_chunk().map(|&field| u32::from_le_bytes(field) as usize);
            if is_padding || len.is_some_and(|len| len > MAX_LEGACY_LEN) {
                return Ok(());
            }
            let (len, offset) = (session.take_u32()? as usize, session.member_start);
            let block_len = self.decompress(session.take(len)?, LEGACY_BLOCK_LEN, offset)?;
            session.emit(&self.block[..block_len])?;
        }
    }

    fn decompress(&mut self, data: &[u8], max_len: usize, offset: u64) -> Result<usize, Failure> {
        let room = max_len.min(data.len() * MAX_RATIO);
        grow(&mut self.block, room)?;
        let decoded = match &self.history[..] {
            [] => decompress_into(data, &mut self.block[..room]),
            history => decompress_into_with_dict(data, &mut self.block[..room], history),
        };
        decoded.map_err(|error| match error {
            // The lz4 program notes no dictionary in the descriptor.
            DecompressError::OffsetOutOfBounds => Failure::damaged(
                offset,
                "a match starts before the data; if the file was made with a dictionary, unpack it \
                 with lz4",
            ),
            _ => Failure::damaged(offset, "a block is invalid"),
        })
    }
}

/// A block is held both compressed and decoded.
fn admit_blocks(max_block_len: usize, limits: &Limits) -> Result<u64, crate::Error> {
    admit(WINDOW as u64, 2 * (max_block_len + WINDOW) as u64, limits)
}

/// What follows a frame's magic number.
struct Descriptor {
    flags: u8,
    max_block_len: usize,
    content_size: Option<u64>,
}

impl Descriptor {
    fn read(session: &mut Session) -> Result<Self, Failure> {
        session.skip(MAGIC_LEN)?;
        let flags = session.require(1)?[0];
        let len_if = |flag, len| if flags & flag == 0 { 0 } else { len };
        let len = 2 + len_if(HAS_CONTENT_SIZE, 8) + len_if(HAS_DICTIONARY, 4);
        let (fields, checksum) = session.take(len + 1)?.split_at(len);
        let is_intact = checksum[0] == XxHash32::oneshot(0, fields).to_le_bytes()[1];
        let content_size = fields[2..].first_chunk().copied().map(u64::from_le_bytes);
        let max_block_len = match fields[1] {
            _ if !is_intact || flags & VERSION_AND_RESERVED != VERSION_1 => None,
            0x40 => Some(64 << 10),
            0x50 => Some(256 << 10),
            0x60 => Some(1 << 20),
            0x70 => Some(4 << 20),
            _ => None,
        };
        match max_block_len {
            None => Err(session.damaged("the frame's header is damaged")),
            Some(_) if flags & HAS_DICTIONARY != 0 => Err(Failure::Unsupported(
                "needs a dictionary; unpack it with lz4 -d -D DICTIONARY".into(),
            )),
            Some(max_block_len) => Ok(Self { flags, max_block_len, content_size }),
        }
    }

    fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}
