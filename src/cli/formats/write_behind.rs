//! Writing on a second thread, so that a decoder without threads of its own never waits for it.

use std::io::{self, Write};
use std::mem;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use super::pipe;
use crate::cli::sys;

/// A shorter output would not repay starting the thread.
const LARGE_OUTPUT: u64 = 1 << 20;

/// Beside the buffer being filled: one being written, and one that waits for that.
pub const SPARE_BUFFERS: usize = 2;

/// Writes so many bytes from the start of a buffer, which it may swap for another as long.
pub type Sink<'a> = dyn FnMut(&mut Vec<u8>, usize) -> io::Result<()> + 'a;

type SharedWriter<'a> = Mutex<&'a mut (dyn Write + Send)>;

/// Calls `work` with a sink that writes and flushes `writer`, on a second thread once the output is
/// large and if `threads` allows one. If that thread fails it sets `failed`, and its error is
/// returned in place of the result of `work`.
pub fn run<T>(
    writer: &mut (dyn Write + Send),
    threads: usize,
    failed: &AtomicBool,
    work: impl FnOnce(&mut Sink) -> T,
) -> io::Result<T> {
    let writer = &Mutex::new(writer);
    thread::scope(|scope| {
        let (mut written, mut helper) = (0, None);
        let result = work(&mut |buffer, len| {
            let was_small = written < LARGE_OUTPUT;
            written += len as u64;
            if was_small && written >= LARGE_OUTPUT && is_worth_a_thread(threads) {
                helper = Helper::start(scope, writer, buffer.len(), failed);
            }
            match &helper {
                Some(helper) => helper.swap(buffer, len),
                None => write(writer, &buffer[..len]),
            }
        });
        helper.map_or(Ok(()), Helper::finish).map(|()| result)
    })
}

/// Under a limit on address space, the thread's heap could take what the decoder was promised.
fn is_worth_a_thread(threads: usize) -> bool {
    let has_second = match threads {
        0 => thread::available_parallelism().is_ok_and(|cores| cores.get() > 1),
        threads => threads > 1,
    };
    has_second && sys::address_space_limit().is_none()
}

fn write(writer: &SharedWriter, bytes: &[u8]) -> io::Result<()> {
    let mut writer = writer.lock().unwrap_or_else(PoisonError::into_inner);
    writer.write_all(bytes).and_then(|()| writer.flush())
}

struct Helper<'scope> {
    full: Sender<(Vec<u8>, usize)>,
    spare: Receiver<Vec<u8>>,
    thread: ScopedJoinHandle<'scope, io::Result<()>>,
}

impl<'scope> Helper<'scope> {
    fn start(
        scope: &'scope Scope<'scope, '_>,
        writer: &'scope SharedWriter,
        buffer_len: usize,
        failed: &'scope AtomicBool,
    ) -> Option<Self> {
        let ((full, to_write), (written, spare)) = (channel::<(Vec<u8>, usize)>(), channel());
        for _ in 0..SPARE_BUFFERS {
            written.send(vec![0; buffer_len]).ok()?;
        }
        let thread = thread::Builder::new().spawn_scoped(scope, move || {
            for (buffer, len) in to_write {
                write(writer, &buffer[..len]).inspect_err(|_| failed.store(true, Relaxed))?;
                // The other end goes only when no buffer is wanted any more.
                let _ = written.send(buffer);
            }
            Ok(())
        });
        Some(Self { full, spare, thread: thread.ok()? })
    }

    /// Fails if the thread has: [`Helper::finish`] then tells why.
    fn swap(&self, buffer: &mut Vec<u8>, len: usize) -> io::Result<()> {
        let spare = self.spare.recv().ok();
        let sent = spare.and_then(|spare| self.full.send((mem::replace(buffer, spare), len)).ok());
        sent.ok_or(io::ErrorKind::BrokenPipe.into())
    }

    fn finish(self) -> io::Result<()> {
        drop(self.full);
        pipe::join(self.thread)
    }
}
