//! Settings for compressing and decompressing.

mod old;

pub use self::old::OldData;
pub(crate) use self::old::OldSource;
use crate::error::Error;
use crate::kernels::Kernel;
use crate::level::Level;

/// How far back a long archive finds repeats: a power of two from 1 MiB to 2 GiB.
/// See [`CompressOptions::long`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Window {
    log: u8,
}

impl Window {
    /// 1 MiB.
    pub const MIN: Self = Self { log: 20 };
    /// 128 MiB.
    pub const DEFAULT: Self = Self { log: 27 };
    /// 2 GiB.
    pub const MAX: Self = Self { log: 31 };

    /// The smallest window of at least `bytes` bytes, if there is one.
    pub fn new(bytes: u64) -> Option<Self> {
        Self::from_log(bytes.max(Self::MIN.bytes()).checked_next_power_of_two()?.ilog2() as u8)
    }

    /// Its size.
    pub const fn bytes(self) -> u64 {
        1 << self.log
    }

    pub(crate) fn from_log(log: u8) -> Option<Self> {
        (Self::MIN.log..=Self::MAX.log).contains(&log).then_some(Self { log })
    }

    pub(crate) fn log(self) -> u8 {
        self.log
    }
}

impl Default for Window {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// How to compress. The kernel, the threads and the limit on memory never affect the bytes that
/// are written, unless [`adapt_memory`](Self::adapt_memory) allows it.
///
/// ```
/// let options = hufz::CompressOptions::default().level(hufz::Level::FAST).threads(0);
/// # let _ = options;
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct CompressOptions {
    pub(crate) level: Level,
    pub(crate) records: bool,
    pub(crate) window: Option<Window>,
    pub(crate) old: Option<OldData>,
    pub(crate) rsyncable: bool,
    pub(crate) flush_on_pause: bool,
    pub(crate) kernel: Kernel,
    pub(crate) threads: usize,
    pub(crate) max_memory: Option<u64>,
    pub(crate) adapt_memory: bool,
}

/// Level 3, the fastest kernel, one thread.
impl Default for CompressOptions {
    fn default() -> Self {
        Self {
            level: Level::DEFAULT,
            records: true,
            window: None,
            old: None,
            rsyncable: false,
            flush_on_pause: false,
            kernel: Kernel::default(),
            threads: 1,
            max_memory: None,
            adapt_memory: false,
        }
    }
}

impl CompressOptions {
    /// Sets how hard to work.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets whether logs, CSV and JSON may go through the records transform, as they do by default.
    /// Without it their archives are larger, and quicker to read.
    pub fn records(self, allowed: bool) -> Self {
        Self { records: allowed, ..self }
    }

    /// Makes a long archive, in which a block may copy from earlier ones within `window`. Both
    /// directions then take that much more memory. Levels 1 and 2, which are for speed, ignore it.
    ///
    /// ```
    /// use hufz::{CompressOptions, Window};
    ///
    /// let numbers: Vec<u8> = (0..1_u64 << 18).flat_map(|n| n.wrapping_pow(9).to_le_bytes()).collect();
    /// let options = CompressOptions::default().long(Window::DEFAULT);
    /// let [once, thrice] = [1, 3].map(|times| hufz::compress(&numbers.repeat(times), &options));
    /// assert!(thrice.len() < once.len() + 1000);
    /// ```
    pub fn long(self, window: Window) -> Self {
        Self { window: Some(window), ..self }
    }

    /// Makes a patch, which stores only what `old` lacks and needs it to be decoded. It takes the
    /// place of [`long`](Self::long). An empty input needs nothing, and gives an ordinary archive.
    ///
    /// The calls that return no `Result` panic if `old` cannot be read.
    pub fn patch_from(self, old: &OldData) -> Self {
        Self { old: Some(old.clone()), ..self }
    }

    /// Sets whether blocks end where their contents say, so that a small change to the input
    /// changes the archive only nearby, and `rsync` can reuse the rest.
    pub fn rsyncable(self, rsyncable: bool) -> Self {
        Self { rsyncable, ..self }
    }

    /// Sets whether a stream's reader may pause by failing with
    /// [`WouldBlock`](std::io::ErrorKind::WouldBlock). All that it has yielded is then written and
    /// flushed, and it is read again at once. So it should wait for a while first, as a socket
    /// with a read timeout does.
    pub fn flush_on_pause(self, flush_on_pause: bool) -> Self {
        Self { flush_on_pause, ..self }
    }

    /// Sets the instruction set to use.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets the most threads to use, the calling one included. 0 means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Uses no more threads than fit in about `bytes` bytes. If not even one does, streams and
    /// encoders fail with [`Error::MemoryLimit`]; calls that return no `Result` go on with one.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Sets whether to make do with less memory than the level asks for, where one thread would not
    /// fit [`max_memory`](Self::max_memory) or what the system grants.
    ///
    /// Blocks are then made smaller, which [`Summary::smaller_blocks`](crate::Summary) reports; an
    /// input that fits in one of them gives the usual bytes. Blocks and the window count only as far
    /// as the input fills them, so a refusal may come after some output.
    pub fn adapt_memory(self, adapt_memory: bool) -> Self {
        Self { adapt_memory, ..self }
    }
}

/// How to decompress.
///
/// ```
/// use hufz::{CompressOptions, DecompressOptions, Error};
///
/// let archive = hufz::compress(&[0; 5000], &CompressOptions::default());
/// let result = hufz::decompress(&archive, &DecompressOptions::default().max_output(4096));
/// assert!(matches!(result, Err(Error::OutputLimit { limit: 4096 })));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct DecompressOptions {
    pub(crate) kernel: Kernel,
    pub(crate) threads: usize,
    pub(crate) max_memory: Option<u64>,
    pub(crate) max_window: u64,
    pub(crate) max_output: Option<u64>,
    pub(crate) adapt_memory: bool,
    pub(crate) past_unfinished: bool,
    pub(crate) old: Option<OldData>,
}

/// The fastest kernel, one thread, windows up to 512 MiB, no limit on the output.
impl Default for DecompressOptions {
    fn default() -> Self {
        Self {
            kernel: Kernel::default(),
            threads: 1,
            max_memory: None,
            max_window: Self::DEFAULT_MAX_WINDOW,
            max_output: None,
            adapt_memory: false,
            past_unfinished: false,
            old: None,
        }
    }
}

impl DecompressOptions {
    /// The default for [`max_window`](Self::max_window): 512 MiB.
    pub const DEFAULT_MAX_WINDOW: u64 = 512 << 20;

    /// Sets the instruction set to use.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets the most threads to use, the calling one included. 0 means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Uses no more threads than fit in about `bytes` bytes, the output aside. If not even one does,
    /// fails with [`Error::MemoryLimit`] at the first block that is too large.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Sets whether a long archive's window counts against [`max_memory`](Self::max_memory) only as
    /// far as it has filled. A refusal may then come after some output.
    pub fn adapt_memory(self, adapt_memory: bool) -> Self {
        Self { adapt_memory, ..self }
    }

    /// Sets whether to read on where an archive stops short and another follows, as when a writer
    /// was killed and its successor appended to the file. [`Error::Unfinished`] then comes after
    /// all the data. A [`SeekableDecoder`](crate::SeekableDecoder) also opens a file whose last
    /// archive is cut or still being written.
    pub fn past_unfinished(self, past_unfinished: bool) -> Self {
        Self { past_unfinished, ..self }
    }

    /// Gives the old data for patches. Each is refused before any of its output unless it was made
    /// against the same bytes. Other archives ignore it.
    pub fn patch_from(self, old: &OldData) -> Self {
        Self { old: Some(old.clone()), ..self }
    }

    /// Fails with [`Error::WindowLimit`] on a long archive whose window is over `bytes` bytes.
    pub fn max_window(self, bytes: u64) -> Self {
        Self { max_window: bytes, ..self }
    }

    /// Fails with [`Error::OutputLimit`] rather than produce more than
    /// `bytes` bytes. Set it for archives from strangers: a few dozen bytes can decode to 8 MiB.
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: Some(bytes), ..self }
    }

    /// Refuses an output of `total` bytes if that is over the limit.
    pub(crate) fn allow_output(&self, total: u64) -> Result<(), Error> {
        match self.max_output {
            Some(limit) if total > limit => Err(Error::OutputLimit { limit }),
            _ => Ok(()),
        }
    }
}
