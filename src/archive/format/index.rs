//! The index, and what the blocks so far dictate about the frames to come.
//!
//! The blocks of an archive determine all of its other bytes. The writer and the reader keep the
//! same [`IndexState`]: one writes the frames that it gives, and the other accepts no others.

use super::field::take_number;
use super::frame::{BlockFields, ENTRY_LEN, Fields, Head, Place};
use crate::checksum::crc32c;
use crate::error::Damage;

/// Every frame but an archive's last has this many entries.
pub(crate) const MAX_ENTRIES: usize = 1024;

/// Where one block lies, and what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub offset: u64,
    pub position: u64,
    pub data_checksum: u32,
}

impl Entry {
    pub fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.offset.to_le_bytes());
        bytes.extend(self.position.to_le_bytes());
        bytes.extend(self.data_checksum.to_le_bytes());
    }

    pub fn parse(bytes: &[u8; ENTRY_LEN]) -> Self {
        let rest = &mut &bytes[..];
        Self {
            offset: take_number(rest, 8),
            position: take_number(rest, 8),
            data_checksum: take_number(rest, 4) as u32,
        }
    }
}

/// The state of one archive between two frames.
#[derive(Default)]
pub(crate) struct IndexState {
    place: Place,
    /// Entries for the blocks since the latest index frame.
    entries: Vec<u8>,
    link: u64,
    /// A short index frame has come, which only the end may follow.
    must_end: bool,
}

impl IndexState {
    /// The place of the next frame.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Enters the next block, and returns the head that it must have.
    pub fn add_block(&mut self, block: BlockFields) -> Head {
        let Place { offset, position, .. } = self.place;
        if position == 0 {
            self.place.tag = block.data_checksum;
        }
        Entry { offset, position, data_checksum: block.data_checksum }.append_to(&mut self.entries);
        let head = Head { place: self.place, fields: Fields::Block(block) };
        self.place = head.next_place();
        head
    }

    /// Whether an index frame must come before another block.
    pub fn is_full(&self) -> bool {
        self.entries.len() == MAX_ENTRIES * ENTRY_LEN
    }

    /// Whether an index frame must come before the end. A lone block needs none.
    pub fn end_needs_frame(&self) -> bool {
        self.entries.len() > if self.link == 0 { ENTRY_LEN } else { 0 }
    }

    /// Enters an index frame, and returns its head and its entries.
    pub fn add_frame(&mut self) -> (Head, Vec<u8>) {
        self.must_end = !self.is_full();
        let body = std::mem::take(&mut self.entries);
        let (entries, checksum) = (body.len() / ENTRY_LEN, crc32c(&body));
        let fields = Fields::Index { link: self.link, entries, checksum };
        let head = Head { place: self.place, fields };
        self.link = self.place.position;
        self.place = head.next_place();
        (head, body)
    }

    /// The frame that ends the archive here.
    pub fn end(&self) -> Head {
        Head { place: self.place, fields: Fields::End { link: self.link } }
    }

    /// Enters a frame that was read, if it is one that can come next. For an index frame,
    /// returns the entries that must follow its head.
    pub fn admit(&mut self, head: Head) -> Result<Vec<u8>, Damage> {
        let (allowed, (due, entries)) = match head.fields {
            Fields::Block(block) => {
                (!self.is_full() && !self.must_end, (self.add_block(block), Vec::new()))
            }
            Fields::Index { .. } => (self.end_needs_frame(), self.add_frame()),
            Fields::End { .. } => (!self.end_needs_frame(), (self.end(), Vec::new())),
        };
        due.place.expect(head.place)?;
        if allowed && due.fields.agree_with(head.fields) { Ok(entries) } else { Err(Damage::Index) }
    }
}
