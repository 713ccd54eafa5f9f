//! The standard streams. Every byte that a program prints passes through here.
//!
//! A parent may have closed a stream, or left it in non-blocking mode; a reader may go away; and
//! some file systems report a failed write only when the file is closed.

use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, Read, Write};

use crate::cli::sys::{self, Direction};

/// What hufzgrep and hufzexplain blame a failed write on.
pub const OUTPUT: &str = "standard output";

/// An unbuffered file that waits where a non-blocking one would fail. A write whose reader has
/// gone ends the process silently, as it does other filters.
pub struct Blocking<F>(pub F);

impl<F: Borrow<File>> Blocking<F> {
    fn retry(
        &self,
        direction: Direction,
        mut call: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let file = self.0.borrow();
        loop {
            match call(file) {
                Err(error) => match error.kind() {
                    ErrorKind::Interrupted => {}
                    ErrorKind::WouldBlock => drop(sys::wait_until_ready(file, direction, None)?),
                    ErrorKind::BrokenPipe if direction == Direction::Write => {
                        sys::die_of_closed_pipe()
                    }
                    _ => return Err(error),
                },
                done => return done,
            }
        }
    }
}

impl<F: Borrow<File>> Read for Blocking<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Direction::Read, |mut file| file.read(buffer))
    }
}

impl<F: Borrow<File>> Write for Blocking<F> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.retry(Direction::Write, |file| sys::writer(file).write(data))
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        self.retry(Direction::Write, |file| sys::writer(file).write_vectored(parts))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Standard input, unbuffered. Fails if the parent closed it.
pub fn stdin() -> io::Result<Blocking<File>> {
    sys::stdin().map(Blocking)
}

/// Standard output, unbuffered. The output is complete only if [`Stdout::close`] succeeds.
///
/// If the parent closed the stream, the first write fails: printing nothing is no error.
#[derive(Default)]
pub struct Stdout(Option<Blocking<File>>);

impl Stdout {
    pub fn close(self) -> io::Result<()> {
        self.0.map_or(Ok(()), |Blocking(file)| sys::close(file))
    }
}

impl Write for Stdout {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Some(open) => open.write(data),
            unopened => unopened.insert(Blocking(sys::stdout()?)).write(data),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes `text` all that is printed on standard output.
pub fn print(text: &[u8]) -> io::Result<()> {
    let mut stdout = Stdout::default();
    stdout.write_all(text)?;
    stdout.close()
}

/// Puts `text` on standard error in one write, so that parallel processes do not mix their lines.
pub fn print_on_stderr(text: &str) -> io::Result<()> {
    Blocking(sys::stderr()).write_all(text.as_bytes())
}

/// Prints a message on standard error. There is no place left to report a failure to do so.
pub fn tell(text: &str) {
    let _ = print_on_stderr(text);
}
