//! The standard streams and pipes. A handle passes bytes as they are: there is no text mode.

use std::fs::File;
use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle};
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{io, thread};

use super::calls;
pub use super::calls::close;
use crate::cli::sys::types::Direction;

/// Nothing signals that a pipe has data, so [`wait_until_ready`] has to look again and again.
pub const POLL_IS_EXACT: bool = false;

/// A busy writer is back within this time, and a sleep would take longer.
const SHORT_WAIT: Duration = Duration::from_micros(500);
const LONGEST_SLEEP: Duration = Duration::from_millis(10);

/// Standard input, without the standard library's buffer.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

/// Standard output, without the standard library's search for line ends.
pub fn stdout() -> io::Result<File> {
    io::stdout().as_handle().try_clone_to_owned().map(File::from)
}

#[allow(unsafe_code)]
pub fn stderr() -> &'static File {
    // SAFETY: the handle is open, or null, which a `File` may be; and a static is never dropped.
    static STDERR: LazyLock<File> =
        LazyLock::new(|| unsafe { File::from_raw_handle(io::stderr().as_raw_handle()) });
    &STDERR
}

/// Windows has no names for descriptors.
pub fn descriptor_named(_path: &Path) -> Option<io::Result<File>> {
    None
}

/// Waits until `file` is on disk.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Only a pipe's maker chooses its size.
pub fn enlarge_pipe(_file: &File, _size: usize) {}

/// Waits until `file` can be used without blocking. False if `limit` passes first. Only a pipe that
/// is read can tell; anything else counts as ready.
pub fn wait_until_ready(
    file: &File,
    direction: Direction,
    limit: Option<Duration>,
) -> io::Result<bool> {
    let start = Instant::now();
    // After a failure, the read will tell the pipe's end from an error.
    while direction == Direction::Read && matches!(calls::bytes_waiting(file), Ok(0)) {
        match start.elapsed() {
            waited if limit.is_some_and(|limit| waited >= limit) => return Ok(false),
            waited if waited < SHORT_WAIT => thread::yield_now(),
            waited => thread::sleep(waited.min(LONGEST_SLEEP)),
        }
    }
    Ok(true)
}
