//! A bounded pipe between two threads, which lets a reader pull what a decoder pushes.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{panic, thread};

use super::failure::Failure;
use crate::Error;
use crate::pipeline::ensure_available;

/// Enough for the writer to go on while the reader works on a block.
pub const CAPACITY: usize = 4 << 20;

/// The most that is copied under the lock at once, which keeps the other side's waits short.
const MAX_COPY: usize = 256 << 10;

/// A thread's stack, and room for what the runtime allocates as it starts, or else aborts.
const THREAD_MEMORY: u64 = 3 << 20;

/// Runs `produce` on a new thread, and `consume` on this one with what `produce` writes.
///
/// A failure of `produce` is returned only if `consume` has read as far. If `consume` returns
/// sooner, `interrupt` is called to get `produce` out of any wait for its input, and its result is
/// dropped.
pub fn connect<P: Send, C>(
    produce: impl FnOnce(&mut (dyn Write + Send)) -> Result<P, Failure> + Send,
    consume: impl FnOnce(&mut (dyn Read + Send)) -> C,
    interrupt: impl FnOnce(),
) -> Result<(Option<P>, C), Failure> {
    let out_of_memory = || Error::OutOfMemory { needed: CAPACITY as u64 + THREAD_MEMORY };
    let mut state = State::default();
    state.bytes.try_reserve_exact(CAPACITY).map_err(|_| out_of_memory())?;
    ensure_available(THREAD_MEMORY).map_err(|_| out_of_memory())?;
    let pipe = &Pipe { state: Mutex::new(state), changed: Condvar::new() };
    thread::scope(|scope| {
        let producer = thread::Builder::new().spawn_scoped(scope, move || {
            let mut writer = Writer { pipe, end: End::Failed };
            produce(&mut writer).inspect(|_| writer.end = End::Complete)
        });
        let producer = producer.map_err(|_| out_of_memory())?;
        let mut reader = Reader { pipe, has_met_end: false };
        let consumed = consume(&mut reader);
        let has_met_end = reader.has_met_end;
        drop(reader);
        if !has_met_end {
            interrupt();
        }
        let produced = producer.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        Ok((has_met_end.then_some(produced).transpose()?, consumed))
    })
}

struct Pipe {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    bytes: VecDeque<u8>,
    /// Set once the writer has gone.
    end: Option<End>,
    reader_has_gone: bool,
}

#[derive(Clone, Copy)]
enum End {
    Complete,
    Failed,
}

impl Pipe {
    /// Waits until `is_ready`, and wakes the other side, which runs once the guard is dropped.
    fn lock_when(&self, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let state = self.changed.wait_while(state, |state| !is_ready(state));
        self.changed.notify_all();
        state.unwrap_or_else(PoisonError::into_inner)
    }
}

struct Writer<'a> {
    pipe: &'a Pipe,
    /// What the reader is told when this is dropped, which a panic does too.
    end: End,
}

impl Write for Writer<'_> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let data = &data[..data.len().min(MAX_COPY)];
        let mut state =
            self.pipe.lock_when(|it| it.reader_has_gone || it.bytes.len() + data.len() <= CAPACITY);
        if state.reader_has_gone {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        state.bytes.write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Writer<'_> {
    fn drop(&mut self) {
        self.pipe.lock_when(|_| true).end = Some(self.end);
    }
}

struct Reader<'a> {
    pipe: &'a Pipe,
    has_met_end: bool,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut state = self.pipe.lock_when(|it| it.end.is_some() || !it.bytes.is_empty());
        self.has_met_end = state.bytes.is_empty();
        if self.has_met_end && matches!(state.end, Some(End::Failed)) {
            return Err(io::Error::other("decoding has failed"));
        }
        let len = buffer.len().min(MAX_COPY);
        state.bytes.read(&mut buffer[..len])
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.pipe.lock_when(|_| true).reader_has_gone = true;
    }
}
