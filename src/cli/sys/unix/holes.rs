//! The holes of sparse files.

use std::fs::File;
use std::io::Seek;
use std::ops::Range;

use rustix::fs::{OFlags, SeekFrom, fcntl_getfl, seek};
use rustix::io::Errno;

use super::status::Status;

/// Whether a file holds zeros where a writer has sought past its end.
pub const HOLES_ARE_ZEROS: bool = true;

/// The position of `file`, if seeking forward from there leaves zeros behind.
pub fn position_for_holes(mut file: &File, status: &Status) -> Option<u64> {
    if !status.is_file() || fcntl_getfl(file).ok()?.contains(OFlags::APPEND) {
        return None;
    }
    file.stream_position().ok().filter(|&position| position == status.size())
}

/// The first stretch from `offset` on that is no hole, if the file system can tell. After the last
/// one it is empty, at the file's end. Leaves the position of `file` anywhere.
///
/// A wrong answer would put zeros in place of data, so only Linux is asked. Asked from inside data,
/// `SEEK_DATA` on macOS and on FreeBSD before 14 answers with the next data instead.
pub fn next_data(file: &File, offset: u64) -> Option<Range<u64>> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    // The size is taken first, so that data appended meanwhile cannot pass for a hole.
    let end = Status::of(file).ok()?.size().max(offset);
    // A hole counts only if both calls report it.
    let hole = seek(file, SeekFrom::Hole(offset)).ok()?;
    if hole != offset {
        return Some(offset..hole);
    }
    match seek(file, SeekFrom::Data(offset)) {
        Ok(start) if start >= offset => Some(start..seek(file, SeekFrom::Hole(start)).ok()?),
        Err(Errno::NXIO) => Some(end..end),
        _ => None,
    }
}
