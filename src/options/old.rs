//! The old data that a patch copies from.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, OldId};

/// The data that a patch is made against, and needs to be decoded: last night's dump, say.
///
/// It is read by position, and may be of any size. Clones share it, on any threads. It must not
/// change while it is in use.
///
/// ```
/// use hufz::{CompressOptions, DecompressOptions, OldData};
/// use std::io::Cursor;
///
/// let monday = String::from_iter((0..9999).map(|n| format!("{n},{}\n", n * n % 7919)));
/// let tuesday = monday.replace("\n5000,", "\n5000,-");
///
/// let old = OldData::new(Cursor::new(monday), &DecompressOptions::default())?;
/// let patch = hufz::compress(tuesday.as_bytes(), &CompressOptions::default().patch_from(&old));
/// assert!(patch.len() < 150);
/// let restored = hufz::decompress(&patch, &DecompressOptions::default().patch_from(&old))?;
/// assert_eq!(restored, tuesday.as_bytes());
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone)]
pub struct OldData {
    source: Arc<dyn OldSource>,
    checksum: Arc<Mutex<Option<u32>>>,
}

/// One form of old data: plain, or an archive.
pub(crate) trait OldSource: Send + Sync + RefUnwindSafe {
    fn len(&self) -> u64;

    /// The most memory that reading takes, on any number of threads.
    fn memory(&self) -> u64;

    /// Fills `buffer` from `offset` on. It lies within the length.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Error>;

    /// The CRC-32C of all the data.
    fn checksum(&self) -> Result<u32, Error>;
}

impl OldData {
    pub(crate) fn of(source: impl OldSource + 'static) -> Self {
        Self { source: Arc::new(source), checksum: Arc::default() }
    }

    /// Its length and checksum, by which patches name it. The first call reads all of a plain file,
    /// but only the index of an archive.
    ///
    /// # Errors
    /// [`Error::Old`], if reading fails.
    pub fn id(&self) -> Result<OldId, Error> {
        let mut known = self.checksum.lock().unwrap_or_else(PoisonError::into_inner);
        let checksum = known.map_or_else(|| self.source.checksum().map_err(Error::in_old), Ok)?;
        Ok(OldId { len: self.len(), checksum: *known.insert(checksum) })
    }

    pub(crate) fn len(&self) -> u64 {
        self.source.len()
    }

    pub(crate) fn memory(&self) -> u64 {
        self.source.memory()
    }

    /// Fills `buffer` from `offset` on. It lies within the length.
    pub(crate) fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        self.source.read_at(offset, buffer).map_err(Error::in_old)
    }

    /// `old`, if it is there and what a patch has `expected`.
    pub(crate) fn require(old: Option<&Self>, expected: OldId) -> Result<&Self, Error> {
        let old = old.ok_or(Error::OldMissing { expected })?;
        match old.id()? {
            got if got == expected => Ok(old),
            got => Err(Error::OldMismatch { expected, got }),
        }
    }
}

impl fmt::Debug for OldData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OldData").field("len", &self.len()).finish_non_exhaustive()
    }
}
