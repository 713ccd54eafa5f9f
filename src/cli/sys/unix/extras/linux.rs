//! What Linux offers beyond Unix.

use std::ffi::c_int;
use std::fs::{File, read_to_string};
use std::os::fd::{AsRawFd, BorrowedFd};
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rustix::fs::{self, AtFlags, CWD, OFlags, RenameFlags, XattrFlags};
use rustix::io::{Errno, Result};

// The unwinder is linked in, since loading it slows every start.
#[cfg(target_env = "gnu")]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
#[allow(unsafe_code, reason = "the block declares nothing")]
unsafe extern "C" {}

const ACCESS_LIST: &str = "system.posix_acl_access";

/// Whether standard input and output were closed when the process began. By the time of `main`,
/// Rust's runtime has opened `/dev/null` in their place, where data would vanish unnoticed.
static CLOSED_AT_START: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];

#[allow(unsafe_code)]
#[used]
// SAFETY: the loader calls each entry of this section once, before `main`, as a C function. This
// one needs nothing of Rust's runtime.
#[unsafe(link_section = ".init_array")]
static LOOK_AT_STREAMS: extern "C" fn() = {
    extern "C" fn look() {
        for (descriptor, closed) in (0..).zip(&CLOSED_AT_START) {
            // SAFETY: this only asks about a descriptor, and may be given any number.
            closed.store(unsafe { libc::fcntl(descriptor, libc::F_GETFD) } == -1, Relaxed);
        }
    }
    look
};

pub fn was_closed_at_start(stream: BorrowedFd<'_>) -> bool {
    CLOSED_AT_START.get(stream.as_raw_fd() as usize).is_some_and(|closed| closed.load(Relaxed))
}

/// The fatal signals that other systems lack, or ignore.
pub fn fatal_signals() -> impl Iterator<Item = c_int> {
    [libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT]
        .into_iter()
        .chain(libc::SIGRTMIN()..=libc::SIGRTMAX())
}

/// How to open a file without a name, if there is a way to name it later.
pub fn unnamed_file_flag() -> Option<OFlags> {
    static CAN_LINK: LazyLock<bool> =
        LazyLock::new(|| fs::access("/proc/self/fd", fs::Access::EXISTS).is_ok());
    CAN_LINK.then_some(OFlags::TMPFILE)
}

pub fn link_unnamed(file: &File, folder: BorrowedFd<'_>, name: &Path) -> Result<()> {
    match fs::linkat(file, "", folder, name, AtFlags::EMPTY_PATH) {
        // Before Linux 6.10, the direct way takes a privilege.
        Err(Errno::NOENT) => {
            let link = format!("/proc/self/fd/{}", file.as_raw_fd());
            fs::linkat(CWD, link, folder, name, AtFlags::SYMLINK_FOLLOW)
        }
        linked => linked,
    }
}

pub fn rename_unless_taken(folder: BorrowedFd<'_>, old: &Path, new: &Path) -> Result<()> {
    fs::renameat_with(folder, old, folder, new, RenameFlags::NOREPLACE)
}

/// Lets `file` hold `size` bytes, if it is a pipe. A refusal costs only speed.
pub fn enlarge_pipe(file: &File, size: usize) {
    if rustix::pipe::fcntl_getpipe_size(file).is_ok_and(|now| now < size) {
        let _ = rustix::pipe::fcntl_setpipe_size(file, size);
    }
}

/// The access control list of `file`, if it has more than a mode.
pub fn access_list(file: BorrowedFd<'_>) -> Result<Option<Vec<u8>>> {
    let mut list = match fs::fgetxattr_query(file, ACCESS_LIST) {
        Err(Errno::NODATA | Errno::NOTSUP) => return Ok(None),
        size => vec![0; size?],
    };
    let size = fs::fgetxattr(file, ACCESS_LIST, &mut list[..])?;
    list.truncate(size);
    Ok(Some(list))
}

pub fn set_access_list(file: BorrowedFd<'_>, list: Option<&[u8]>) -> Result<()> {
    match list {
        Some(list) => fs::fsetxattr(file, ACCESS_LIST, list, XattrFlags::empty()),
        None if access_list(file)?.is_some() => fs::fremovexattr(file, ACCESS_LIST),
        None => Ok(()),
    }
}

/// Where one version of control groups keeps its figures on memory.
struct MemoryController {
    root: &'static str,
    /// Files that hold limits. Over `memory.high` a process is not killed, but throttled to a crawl.
    limits: &'static [&'static str],
    /// The keys in `memory.stat` of what the kernel cannot drop at need, as it does cached files:
    /// anonymous memory, and tmpfs with shared memory.
    used: [&'static str; 2],
}

const VERSION_1: MemoryController = MemoryController {
    root: "/sys/fs/cgroup/memory",
    limits: &["memory.limit_in_bytes"],
    used: ["total_rss", "total_shmem"],
};

const VERSION_2: MemoryController = MemoryController {
    root: "/sys/fs/cgroup",
    limits: &["memory.max", "memory.high"],
    used: ["anon", "shmem"],
};

/// How much more memory the process may touch: the least room that its control group, or one above
/// it, has under a limit.
pub fn memory_left() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let left_in_tree = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let controller = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => return None,
        };
        // In a container the root is often its own group, whatever the path says.
        Path::new(path).ancestors().filter_map(|group| controller.left_in(group)).min()
    };
    groups.lines().filter_map(left_in_tree).min()
}

impl MemoryController {
    fn left_in(&self, group: &Path) -> Option<u64> {
        let read = |file: &str| read_to_string(Path::new(self.root).join(group).join(file)).ok();
        // No limit is written as `max`, or as a number near 2^63.
        let limits = self.limits.iter().filter_map(|file| read(file)?.trim().parse::<u64>().ok());
        let limit = limits.min().filter(|&limit| limit < 1 << 62)?;
        let figures = read("memory.stat").unwrap_or_default();
        let used = figures.lines().filter_map(|line| line.split_once(' '));
        let used = used.filter(|(key, _)| self.used.contains(key));
        Some(used.filter_map(|(_, bytes)| bytes.parse().ok()).fold(limit, u64::saturating_sub))
    }
}
