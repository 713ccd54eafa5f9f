//! The head of a frame: a block, an index frame, or the end of an archive.

use std::ops::{Deref, Range};

use super::field::{checksums_agree, take_number};
use crate::checksum::crc32c;
use crate::error::Damage;

pub(crate) const MARKER: [u8; 2] = [0xF7, 0xB5];
/// The marker and the type byte, which tell how long the head is.
pub(crate) const PREFIX_LEN: usize = 3;
pub(crate) const MIN_BLOCK_LEN: usize = head_len(0, 0) + 1;
pub(crate) const MAX_HEAD_LEN: usize = head_len(0, MAX_WIDTH);
/// One block's entry in the body of an index frame.
pub(crate) const ENTRY_LEN: usize = 20;

const INDEX: u8 = 14;
const END: u8 = 15;
const MAX_WIDTH: usize = 8;
const CHECKSUM_FIELD: Range<usize> = 3..7;

/// Where a frame belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    /// The data checksum of the archive's first block.
    pub tag: u32,
    /// A checksum over the data checksums of all earlier blocks.
    pub history: u32,
    /// Bytes of the original in all earlier blocks.
    pub offset: u64,
    /// Bytes of the archive in all earlier frames.
    pub position: u64,
}

impl Place {
    /// Refuses a frame that states `got` where this place is due.
    pub fn expect(self, got: Self) -> Result<(), Damage> {
        if self.offset != got.offset {
            Err(Damage::OutOfOrder { expected: self.offset, got: got.offset })
        } else if !checksums_agree(self.tag, got.tag) || !checksums_agree(self.history, got.history)
        {
            Err(Damage::Foreign)
        } else if self.position != got.position {
            Err(Damage::Misplaced { expected: self.position, got: got.position })
        } else {
            Ok(())
        }
    }

    /// The fewest bytes that hold both the offset and the position.
    fn width(self) -> usize {
        (u64::BITS - (self.offset | self.position).leading_zeros()).div_ceil(8) as usize
    }

    /// The length of a block's head at this place.
    pub fn block_head_len(self) -> usize {
        head_len(0, self.width())
    }
}

/// What a block's head says about its payload.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BlockFields {
    pub kind: u8,
    pub data_len: usize,
    pub payload_len: usize,
    pub data_checksum: u32,
    pub payload_checksum: u32,
}

/// The fields that depend on a frame's kind. A `link` is the position of the latest frame of the
/// index, or 0 if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fields {
    Block(BlockFields),
    Index { link: u64, entries: usize, checksum: u32 },
    End { link: u64 },
}

impl Fields {
    /// Equality, but for the checksum that fuzz builds ignore.
    pub fn agree_with(self, mut other: Self) -> bool {
        if let (Self::Index { checksum: expected, .. }, Self::Index { checksum, .. }) =
            (self, &mut other)
            && checksums_agree(expected, *checksum)
        {
            *checksum = expected;
        }
        self == other
    }
}

/// All of a frame but its body: a block's payload, or the entries of an index frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Head {
    pub place: Place,
    pub fields: Fields,
}

const fn head_len(kind: u8, width: usize) -> usize {
    match kind {
        INDEX => 21 + 3 * width,
        END => 16 + 3 * width,
        _ => 29 + 2 * width,
    }
}

/// The length of the head that begins with `prefix`, if one can.
pub(crate) fn len_from_prefix(prefix: [u8; PREFIX_LEN]) -> Option<usize> {
    let (kind, width) = split_type(prefix[2]);
    (prefix[..2] == MARKER && width <= MAX_WIDTH).then(|| head_len(kind, width))
}

/// Whether a head with this `prefix` is a block's.
pub(crate) fn begins_block(prefix: [u8; PREFIX_LEN]) -> bool {
    prefix[..2] == MARKER && split_type(prefix[2]).0 < INDEX
}

fn split_type(byte: u8) -> (u8, usize) {
    (byte >> 4, usize::from(byte & 15))
}

impl Head {
    fn kind(&self) -> u8 {
        match self.fields {
            Fields::Block(block) => block.kind,
            Fields::Index { .. } => INDEX,
            Fields::End { .. } => END,
        }
    }

    pub fn len(&self) -> usize {
        head_len(self.kind(), self.place.width())
    }

    /// The length of the head and the body together.
    pub fn frame_len(&self) -> usize {
        self.len()
            + match self.fields {
                Fields::Block(block) => block.payload_len,
                Fields::Index { entries, .. } => entries * ENTRY_LEN,
                Fields::End { .. } => 0,
            }
    }

    /// The checksum that the body must have, if the frame has one.
    fn body_checksum(&self) -> Option<u32> {
        match self.fields {
            Fields::Block(block) => Some(block.payload_checksum),
            Fields::Index { checksum, .. } => Some(checksum),
            Fields::End { .. } => None,
        }
    }

    /// Whether `body` is all there and passes its checksum.
    pub fn accepts_body(&self, body: &[u8]) -> bool {
        self.len() + body.len() == self.frame_len()
            && self.body_checksum().is_none_or(|expected| checksums_agree(expected, crc32c(body)))
    }

    /// The place of the frame after this one.
    pub fn next_place(&self) -> Place {
        let mut next = self.place;
        next.position += self.frame_len() as u64;
        if let Fields::Block(block) = self.fields {
            let pair = u64::from(next.history) | u64::from(block.data_checksum) << 32;
            next.history = crc32c(&pair.to_le_bytes());
            next.offset += block.data_len as u64;
        }
        next
    }

    pub fn to_bytes(self) -> HeadBytes {
        let width = self.place.width();
        let mut out = HeadBytes { bytes: [0; MAX_HEAD_LEN], len: 0 };
        out.put(u16::from_le_bytes(MARKER).into(), 2);
        out.put(u64::from(self.kind()) << 4 | width as u64, 1);
        out.put(0, CHECKSUM_FIELD.len());
        out.put(self.place.tag.into(), 4);
        out.put(self.place.history.into(), 4);
        out.put(self.place.offset, width);
        out.put(self.place.position, width);
        match self.fields {
            Fields::Block(block) => {
                out.put(block.data_len as u64, 3);
                out.put(block.payload_len as u64, 3);
                out.put(block.data_checksum.into(), 4);
                out.put(block.payload_checksum.into(), 4);
            }
            Fields::Index { link, entries, checksum } => {
                out.put(link, width);
                out.put(entries as u64, 2);
                out.put(checksum.into(), 4);
            }
            Fields::End { link } => {
                out.put(link, width);
                out.put(self.len() as u64, 1);
            }
        }
        let checksum = head_checksum(&out);
        out.bytes[CHECKSUM_FIELD].copy_from_slice(&checksum.to_le_bytes());
        out
    }

    /// The head at the start of `bytes`, if it is whole, intact and in its shortest form.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let bytes = bytes.get(..len_from_prefix(*bytes.first_chunk()?)?)?;
        let (kind, width) = split_type(bytes[2]);
        let mut rest = &bytes[PREFIX_LEN..];
        let mut take = |len| take_number(&mut rest, len);
        if !checksums_agree(take(4) as u32, head_checksum(bytes)) {
            return None;
        }
        let place = Place {
            tag: take(4) as u32,
            history: take(4) as u32,
            offset: take(width),
            position: take(width),
        };
        let fields = match kind {
            INDEX => Fields::Index {
                link: take(width),
                entries: take(2) as usize,
                checksum: take(4) as u32,
            },
            END => {
                let link = take(width);
                (take(1) == bytes.len() as u64).then_some(Fields::End { link })?
            }
            _ => Fields::Block(BlockFields {
                kind,
                data_len: take(3) as usize,
                payload_len: take(3) as usize,
                data_checksum: take(4) as u32,
                payload_checksum: take(4) as u32,
            }),
        };
        // The spare top bit lets lengths be added to either number without overflow.
        let in_range = (place.offset | place.position) < 1 << 63;
        (in_range && place.width() == width).then_some(Self { place, fields })
    }
}

/// Whether `bytes`, which lie at `offset` in a file, hold the head of a frame just where an
/// archive that begins the file would have it. That gives away an archive whose header is lost.
#[cfg(feature = "cli")]
pub(crate) fn holds_head_in_place(bytes: &[u8], offset: u64) -> bool {
    memchr::memmem::find_iter(bytes, &MARKER).any(|at| {
        Head::parse(&bytes[at..]).is_some_and(|head| {
            head.place.position + super::header::HEADER_LEN as u64 == offset + at as u64
        })
    })
}

/// The checksum of a head, with zeros in place of the checksum itself.
fn head_checksum(head: &[u8]) -> u32 {
    let mut blanked = [0; MAX_HEAD_LEN];
    blanked[..head.len()].copy_from_slice(head);
    blanked[CHECKSUM_FIELD].fill(0);
    crc32c(&blanked[..head.len()])
}

/// A head as it is written.
pub(crate) struct HeadBytes {
    bytes: [u8; MAX_HEAD_LEN],
    len: usize,
}

impl HeadBytes {
    fn put(&mut self, value: u64, len: usize) {
        self.bytes[self.len..][..len].copy_from_slice(&value.to_le_bytes()[..len]);
        self.len += len;
    }
}

impl Deref for HeadBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
