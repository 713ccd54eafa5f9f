//! Showing text on a console, which would take bytes for text in an old code page.

use std::env;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::windows::io::AsHandle;
use std::sync::{Mutex, PoisonError};

use windows_sys::Win32::System::Console::ENABLE_VIRTUAL_TERMINAL_PROCESSING;

use super::calls;

/// How many bytes are shown at a time. A console may refuse much more.
const CHUNK: usize = 8 << 10;

/// Writes to what may be a console. There the bytes are shown as UTF-8.
pub fn writer(file: &File) -> impl Write {
    Writer(file)
}

struct Writer<'a>(&'a File);

impl Write for Writer<'_> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        /// The start of a character that the last write to the console did not finish.
        static UNFINISHED: Mutex<Vec<u8>> = Mutex::new(Vec::new());
        if calls::console_mode(self.0).is_none() {
            return self.0.write(data);
        }
        let chunk = &data[..data.len().min(CHUNK)];
        let mut bytes = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
        bytes.extend(chunk);
        let whole = bytes.len() - unfinished_len(&bytes);
        let units = Vec::from_iter(String::from_utf8_lossy(&bytes[..whole]).encode_utf16());
        bytes.drain(..whole);
        let mut rest = &units[..];
        while !rest.is_empty() {
            match calls::write_console(self.0, rest)? {
                0 => return Err(ErrorKind::WriteZero.into()),
                written => rest = rest.get(written..).unwrap_or_default(),
            }
        }
        Ok(chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// How many bytes at the end may yet become a character.
fn unfinished_len(bytes: &[u8]) -> usize {
    let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    if str::from_utf8(tail).is_err_and(|error| error.error_len().is_none()) {
        tail.len()
    } else {
        0
    }
}

/// Asks the console to obey escape sequences, as every one since Windows 10 can.
pub(super) fn enable_escapes() {
    for stream in [io::stdout().as_handle(), io::stderr().as_handle()] {
        if let Some(mode) = calls::console_mode(&stream) {
            let _ = calls::set_console_mode(&stream, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

/// Whether a terminal would act on the sequences that colour text and erase it. A console sets no
/// `TERM`, and the terminals that do are not consoles.
pub fn terminal_obeys_escapes() -> bool {
    let modes = || [calls::console_mode(&io::stdout()), calls::console_mode(&io::stderr())];
    match env::var_os("TERM") {
        Some(name) => name != "dumb",
        None => {
            modes().into_iter().flatten().any(|it| it & ENABLE_VIRTUAL_TERMINAL_PROCESSING != 0)
        }
    }
}

/// The width of the console on standard error.
pub fn terminal_width() -> Option<usize> {
    let window = calls::console_window(&io::stderr()).ok()?;
    usize::try_from(window.Right - window.Left + 1).ok()
}
