//! A bounded pipe between two threads, which lets a reader pull what a decoder pushes.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::panic;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::Error;
use crate::pipeline::ensure_available;

/// Enough for the writer to go on while the reader works on a block.
pub const CAPACITY: usize = 4 << 20;

/// The most that is copied under the lock at once, which keeps the other side's waits short.
const MAX_COPY: usize = 256 << 10;

/// A thread's stack, and room for what the runtime allocates as it starts, or else aborts.
const THREAD_MEMORY: u64 = 3 << 20;

/// The two ends of a new pipe.
pub fn new() -> Result<(Writer, Reader), Error> {
    let mut state = State::default();
    state.bytes.try_reserve_exact(CAPACITY).map_err(|_| out_of_memory())?;
    let pipe = Arc::new(Pipe { state: Mutex::new(state), changed: Condvar::new() });
    Ok((Writer { pipe: Arc::clone(&pipe), end: End::Failed }, Reader { pipe, has_met_end: false }))
}

/// Starts the thread for one end.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>, Error> {
    ensure_available(THREAD_MEMORY).map_err(|_| out_of_memory())?;
    thread::Builder::new().spawn_scoped(scope, work).map_err(|_| out_of_memory())
}

/// Waits for `thread`, and passes its panic on.
pub fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
}

fn out_of_memory() -> Error {
    Error::OutOfMemory { needed: CAPACITY as u64 + THREAD_MEMORY }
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
    reader_is_waiting: bool,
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

/// Unless it is closed, the reader meets an error after the last byte.
pub struct Writer {
    pipe: Arc<Pipe>,
    /// What the reader is told when this is dropped, which a panic does too.
    end: End,
}

impl Writer {
    /// Ends the data.
    pub fn close(mut self) {
        self.end = End::Complete;
    }

    /// Waits until the reader has taken all there is and asks for more. Fails if it goes instead.
    pub fn wait_for_reader(&self) -> io::Result<()> {
        let is_starved = |state: &State| state.reader_is_waiting && state.bytes.is_empty();
        match self.pipe.lock_when(|it| it.reader_has_gone || is_starved(it)).reader_has_gone {
            true => Err(io::ErrorKind::BrokenPipe.into()),
            false => Ok(()),
        }
    }
}

impl Write for Writer {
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

impl Drop for Writer {
    fn drop(&mut self) {
        self.pipe.lock_when(|_| true).end = Some(self.end);
    }
}

pub struct Reader {
    pipe: Arc<Pipe>,
    /// Whether it has read up to the end of the data, or to the writer's failure.
    pub has_met_end: bool,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.pipe.lock_when(|_| true).reader_is_waiting = true;
        let mut state = self.pipe.lock_when(|it| it.end.is_some() || !it.bytes.is_empty());
        state.reader_is_waiting = false;
        self.has_met_end = state.bytes.is_empty();
        if self.has_met_end && matches!(state.end, Some(End::Failed)) {
            return Err(io::Error::other("decoding has failed"));
        }
        let len = buffer.len().min(MAX_COPY);
        state.bytes.read(&mut buffer[..len])
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.pipe.lock_when(|_| true).reader_has_gone = true;
    }
}
