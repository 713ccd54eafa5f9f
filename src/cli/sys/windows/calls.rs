//! Safe forms of the system's calls that the standard library lacks.

#![allow(unsafe_code)]

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, IntoRawHandle};
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{CloseHandle, NO_ERROR, SetLastError};
use windows_sys::Win32::Storage::FileSystem as fs;
use windows_sys::Win32::System::{Console as console, Pipes as pipes};
use windows_sys::core::BOOL;

fn checked(succeeded: BOOL) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Whether `file` is on a disk, as pipes, consoles and `NUL` are not.
pub fn is_on_disk(file: &File) -> io::Result<bool> {
    // SAFETY: neither call touches our memory, and any handle may be asked about.
    let kind = unsafe {
        SetLastError(NO_ERROR);
        fs::GetFileType(file.as_raw_handle())
    };
    match io::Error::last_os_error() {
        error if kind == fs::FILE_TYPE_UNKNOWN && error.raw_os_error() != Some(0) => Err(error),
        _ => Ok(kind == fs::FILE_TYPE_DISK),
    }
}

pub fn file_information(file: &File) -> io::Result<fs::BY_HANDLE_FILE_INFORMATION> {
    let mut found = fs::BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the call fills the structure that it is given.
    checked(unsafe { fs::GetFileInformationByHandle(file.as_raw_handle(), &mut found) })?;
    Ok(found)
}

pub fn basic_information(file: &File) -> io::Result<fs::FILE_BASIC_INFO> {
    // SAFETY: the structure holds integers only.
    unsafe { information(file, fs::FileBasicInfo) }
}

pub fn long_id(file: &File) -> io::Result<fs::FILE_ID_INFO> {
    // SAFETY: the structure holds integers only.
    unsafe { information(file, fs::FileIdInfo) }
}

/// The path of `file` with links resolved and drive letters of shares spelled out, if its driver can
/// tell.
pub fn final_path(file: &File) -> Option<String> {
    let mut path = vec![0; 512];
    loop {
        let (handle, room) = (file.as_raw_handle(), path.len() as u32);
        // SAFETY: the call writes at most `room` units.
        let len = unsafe {
            fs::GetFinalPathNameByHandleW(handle, path.as_mut_ptr(), room, fs::VOLUME_NAME_DOS)
        };
        match len as usize {
            0 => return None,
            len if len < path.len() => return Some(String::from_utf16_lossy(&path[..len])),
            needed => path.resize(needed + 1, 0),
        }
    }
}

/// # Safety
/// Any bytes must be a valid `T`.
unsafe fn information<T: Default>(
    file: &File,
    class: fs::FILE_INFO_BY_HANDLE_CLASS,
) -> io::Result<T> {
    let (mut found, size) = (T::default(), size_of::<T>() as u32);
    // SAFETY: the call writes at most `size` bytes.
    checked(unsafe {
        fs::GetFileInformationByHandleEx(file.as_raw_handle(), class, (&raw mut found).cast(), size)
    })?;
    Ok(found)
}

/// Fields that are zero stay as they are.
pub fn set_basic_information(file: &File, new: &fs::FILE_BASIC_INFO) -> io::Result<()> {
    let (bytes, size) = ((&raw const *new).cast(), size_of_val(new) as u32);
    // SAFETY: the call reads `size` bytes, of the structure that the class stands for.
    checked(unsafe {
        fs::SetFileInformationByHandle(file.as_raw_handle(), fs::FileBasicInfo, bytes, size)
    })
}

/// Renames in one step, and fails if `new` exists.
pub fn move_unless_taken(old: &OsStr, new: &OsStr) -> io::Result<()> {
    let [old, new] = [old, new].map(|path| Vec::from_iter(path.encode_wide().chain([0])));
    // SAFETY: both strings end in NUL.
    checked(unsafe { fs::MoveFileExW(old.as_ptr(), new.as_ptr(), 0) })
}

pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the handle is open, and nothing else owns or uses it.
    checked(unsafe { CloseHandle(file.into_raw_handle()) })
}

/// How many bytes wait in `pipe`. Fails if it is no pipe, or if its writers have gone.
pub fn bytes_waiting(pipe: &File) -> io::Result<u32> {
    let (handle, mut waiting) = (pipe.as_raw_handle(), 0);
    // SAFETY: the call fills `waiting`, and the other outputs are optional.
    checked(unsafe {
        pipes::PeekNamedPipe(handle, null_mut(), 0, null_mut(), &mut waiting, null_mut())
    })?;
    Ok(waiting)
}

/// The mode of `stream`, if it is a console.
pub fn console_mode(stream: &impl AsRawHandle) -> Option<console::CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: the call fills `mode`, and any handle may be asked about.
    (unsafe { console::GetConsoleMode(stream.as_raw_handle(), &mut mode) } != 0).then_some(mode)
}

pub fn set_console_mode(stream: &impl AsRawHandle, mode: console::CONSOLE_MODE) -> io::Result<()> {
    // SAFETY: the call touches none of our memory.
    checked(unsafe { console::SetConsoleMode(stream.as_raw_handle(), mode) })
}

/// The part of a console's screen that is in view.
pub fn console_window(stream: &impl AsRawHandle) -> io::Result<console::SMALL_RECT> {
    let mut screen = console::CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: the call fills the structure that it is given.
    checked(unsafe { console::GetConsoleScreenBufferInfo(stream.as_raw_handle(), &mut screen) })?;
    Ok(screen.srWindow)
}

/// Shows the start of `text`, and returns how many units that was.
pub fn write_console(screen: &File, text: &[u16]) -> io::Result<usize> {
    let (len, mut written) = (text.len().try_into().unwrap_or(u32::MAX), 0);
    // SAFETY: the call reads at most `len` units, and fills `written`.
    checked(unsafe {
        console::WriteConsoleW(screen.as_raw_handle(), text.as_ptr(), len, &mut written, null())
    })?;
    Ok(written as usize)
}

/// Has a new thread run `handler` at each event of the console, such as Ctrl-C.
pub fn on_console_event(handler: extern "system" fn(u32) -> BOOL) -> io::Result<()> {
    // SAFETY: `handler` is a safe function, and lives as long as the process.
    checked(unsafe { console::SetConsoleCtrlHandler(Some(handler), 1) })
}
