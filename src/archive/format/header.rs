//! The ten bytes that begin an archive.

use std::ops::RangeInclusive;

use super::field::checksums_agree;
use crate::checksum::crc32c;
use crate::error::{Damage, Error, Feature};
use crate::options::Window;

pub(crate) const HEADER_LEN: usize = 10;
/// The largest block that any archive may hold.
pub(crate) const MAX_BLOCK_SIZE: usize = 1 << *BLOCK_SIZE_LOGS.end();

pub(crate) const MAGIC: [u8; 4] = *b"\xF5hfz";
/// The version of an archive of independent blocks, that of a long one, and that of a patch.
const PLAIN: u8 = 1;
const LONG: u8 = 2;
const PATCH: u8 = 3;
const BLOCK_SIZE_LOGS: RangeInclusive<u8> = 10..=23;

/// How many bytes [`sniff`] wants.
pub const SIGNATURE_LEN: usize = HEADER_LEN;

/// What the first bytes of a file say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signature {
    /// An intact header, of this version or another.
    Archive,
    /// Nearly a header, or the beginning of one.
    Damaged,
    /// Something else, or nothing.
    Foreign,
}

/// Tells an archive from other files by its first [`SIGNATURE_LEN`] bytes. Pass fewer only if the
/// file is shorter.
///
/// ```
/// use hufz::{Signature, sniff};
///
/// let mut archive = hufz::compress(b"text", &Default::default());
/// assert_eq!(sniff(&archive), Signature::Archive);
/// archive[0] = 0;
/// assert_eq!(sniff(&archive), Signature::Damaged);
/// assert_eq!(sniff(b"text"), Signature::Foreign);
/// ```
pub fn sniff(prefix: &[u8]) -> Signature {
    let wrong_in_magic = prefix.iter().zip(MAGIC).filter(|&(&got, wanted)| got != wanted).count();
    let rest_holds =
        prefix.first_chunk::<HEADER_LEN>().is_some_and(|&[.., version, sizes, a, b, c, d]| {
            let (stated, real) = (u32::from_le_bytes([a, b, c, d]), checksum(version, sizes));
            // A fuzz build, which accepts any checksum, must still tell other data from archives.
            if wrong_in_magic == 0 { checksums_agree(stated, real) } else { stated == real }
        });
    match (wrong_in_magic, rest_holds) {
        (0, true) => Signature::Archive,
        (0, false) if !prefix.is_empty() => Signature::Damaged,
        (1, false) if matches!(prefix.get(MAGIC.len()), Some(&(PLAIN..=PATCH))) => {
            Signature::Damaged
        }
        (_, true) => Signature::Damaged,
        _ => Signature::Foreign,
    }
}

fn checksum(version: u8, sizes: u8) -> u32 {
    let [a, b, c, d] = MAGIC;
    crc32c(&[a, b, c, d, version, sizes])
}

/// What a header says of its archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    /// The most that a block may hold: a power of two.
    pub block_size: usize,
    /// How far the blocks of a long archive reach.
    pub window: Option<Window>,
    /// Whether the blocks copy from old data. Then there is no window.
    pub is_patch: bool,
}

impl Header {
    /// What is assumed where the header is lost.
    pub const UNKNOWN: Self = Self { block_size: MAX_BLOCK_SIZE, window: None, is_patch: false };

    pub fn to_bytes(self) -> [u8; HEADER_LEN] {
        let log = self.block_size.ilog2() as u8;
        let (version, sizes) = match self.window {
            None => (if self.is_patch { PATCH } else { PLAIN }, log),
            Some(window) => {
                (LONG, (window.log() - Window::MIN.log()) << 4 | (log - BLOCK_SIZE_LOGS.start()))
            }
        };
        let mut header = [0; HEADER_LEN];
        header[..4].copy_from_slice(&MAGIC);
        header[4..6].copy_from_slice(&[version, sizes]);
        header[6..].copy_from_slice(&checksum(version, sizes).to_le_bytes());
        header
    }

    /// `bytes` lie at `offset`, and fall short only where the input ends.
    pub fn parse(bytes: &[u8], offset: u64) -> Result<Self, Error> {
        match sniff(bytes) {
            Signature::Foreign if offset == 0 => Err(Error::NotAnArchive),
            Signature::Foreign => Err(Error::TrailingBytes { offset }),
            Signature::Damaged if bytes.len() < HEADER_LEN => {
                Err(Error::Truncated { offset: offset + bytes.len() as u64 })
            }
            Signature::Damaged => Err(Damage::Header.at(offset)),
            Signature::Archive if bytes[4] > PATCH => {
                Err(Error::NewerVersion { offset, feature: Feature::Version(bytes[4]) })
            }
            Signature::Archive => {
                Self::from_fields(bytes[4], bytes[5]).ok_or(Damage::Header.at(offset))
            }
        }
    }

    fn from_fields(version: u8, sizes: u8) -> Option<Self> {
        let (log, window) = match version {
            PLAIN | PATCH => (sizes, None),
            LONG => {
                let window = Window::from_log(Window::MIN.log() + (sizes >> 4))?;
                (BLOCK_SIZE_LOGS.start() + (sizes & 15), Some(window))
            }
            _ => return None,
        };
        BLOCK_SIZE_LOGS.contains(&log).then(|| Self {
            block_size: 1 << log,
            window,
            is_patch: version == PATCH,
        })
    }
}
