//! The standard streams, pipes, and bringing out a file's late errors.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, FromRawFd, IntoRawFd};
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

pub use super::extras::enlarge_pipe;
use super::extras::was_closed_at_start;
use crate::cli::sys::types::Direction;

/// Whether [`wait_until_ready`] wakes as soon as a blocked read would. On macOS, `poll` never
/// reports the end of a named FIFO.
pub const POLL_IS_EXACT: bool = !cfg!(target_vendor = "apple");

/// Where polls are not exact, none lasts longer than this, so that the caller tries its call again.
const LONGEST_INEXACT_POLL: Duration = Duration::from_millis(100);

/// Standard input, without the standard library's buffer.
pub fn stdin() -> io::Result<File> {
    duplicate(io::stdin().as_fd())
}

/// Standard output, without the standard library's search for line ends.
pub fn stdout() -> io::Result<File> {
    duplicate(io::stdout().as_fd())
}

/// Standard error. Using it takes no new descriptor, so it can report that there are none left.
#[allow(unsafe_code)]
pub fn stderr() -> &'static File {
    // SAFETY: Rust's runtime sees to it that the descriptor is open, and a static is never dropped.
    static STDERR: LazyLock<File> = LazyLock::new(|| unsafe { File::from_raw_fd(2) });
    &STDERR
}

/// A duplicate of the descriptor that `path` stands for, if it is `/dev/stdout`, `/dev/stderr` or
/// `/dev/fd/N`. Such a name is not looked up: on macOS its `stat` gives another device than the
/// descriptor's `fstat`, so it would pass for another file.
#[allow(unsafe_code)]
pub fn descriptor_named(path: &Path) -> Option<io::Result<File>> {
    let number = match path.strip_prefix("/dev").ok()?.to_str()? {
        "stdout" | "fd/1" => return Some(stdout()),
        "stderr" => libc::STDERR_FILENO,
        name => name.strip_prefix("fd/")?.parse().ok()?,
    };
    // SAFETY: the call touches no memory, and may be given any number.
    Some(match unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the duplicate is open, and nothing else owns it.
        duplicate => Ok(unsafe { File::from_raw_fd(duplicate) }),
    })
}

fn duplicate(stream: BorrowedFd<'_>) -> io::Result<File> {
    if was_closed_at_start(stream) {
        return Err(Errno::BADF.into());
    }
    stream.try_clone_to_owned().map(File::from)
}

/// Waits until `file` is on disk.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that was `F_FULLFSYNC`, which network shares refuse. Only a refusal may lead to
        // a second attempt: a failed write is reported once, and the next sync would succeed.
        Err(error) if cfg!(target_vendor = "apple") && is_refusal(&error) => {
            Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?)
        }
        synced => synced,
    }
}

fn is_refusal(error: &io::Error) -> bool {
    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL];
    Errno::from_io_error(error).is_some_and(|code| refusals.contains(&code))
}

/// Closes `file`, and collects the write errors that network file systems and quotas keep until
/// then. They come out at the closing of any duplicate too.
#[allow(unsafe_code)]
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and nothing else owns or uses it.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Waits until `file` can be used without blocking. False if `limit` passes first.
pub fn wait_until_ready(
    file: &File,
    direction: Direction,
    limit: Option<Duration>,
) -> io::Result<bool> {
    let event = match direction {
        Direction::Read => PollFlags::IN,
        Direction::Write => PollFlags::OUT,
    };
    let limit = limit.or((!POLL_IS_EXACT).then_some(LONGEST_INEXACT_POLL));
    let limit = limit.and_then(|limit| limit.try_into().ok());
    Ok(rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(file, event)], limit.as_ref()))? > 0)
}
