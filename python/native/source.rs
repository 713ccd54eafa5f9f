//! A Python object's `read` and `seek` as Rust's traits.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

/// Wraps a `hufz._reader.Source`, and takes the GIL for each call.
pub struct Source {
    object: Py<PyAny>,
    raised: Raised,
}

/// The exception that a [`Source`] has met. It goes round the library, which may put off a
/// reader's error or try another way. That suits a bad disk, but not `KeyboardInterrupt`.
#[derive(Clone, Default)]
pub struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    /// The exception that was met since the last call, or else `result`.
    pub fn or<R>(&self, result: PyResult<R>) -> PyResult<R> {
        self.slot().take().map_or(result, Err)
    }

    fn slot(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Source {
    pub fn new(object: Py<PyAny>, raised: &Raised) -> Self {
        Self { object, raised: raised.clone() }
    }

    fn call<R>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<R>) -> io::Result<R> {
        if self.raised.slot().is_none() {
            match Python::attach(|py| work(self.object.bind(py))) {
                Ok(value) => return Ok(value),
                Err(exception) => *self.raised.slot() = Some(exception),
            }
        }
        Err(io::Error::other("an earlier read of the archive's file failed"))
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call(|object| {
            let bytes = object.call_method1("read", (buffer.len(),))?;
            let bytes = bytes.extract::<&[u8]>()?;
            let too_long = || PyOSError::new_err("read() returned more bytes than were asked for");
            buffer.get_mut(..bytes.len()).ok_or_else(too_long)?.copy_from_slice(bytes);
            Ok(bytes.len())
        })
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let offset_and_whence = match target {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(offset) => (i128::from(offset), 1),
            SeekFrom::End(offset) => (i128::from(offset), 2),
        };
        self.call(|object| object.call_method1("seek", offset_and_whence)?.extract())
    }
}
