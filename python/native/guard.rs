//! Calling the library so that neither a panic nor a second thread does harm.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, TryLockError};

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::error::{Error, exception};

type Outcome<T> = Result<T, hufz::Error>;

/// A coder whose failures, panics included, come out as ordinary exceptions. After a panic it
/// refuses all work, since its state is unknown.
pub struct Guarded<T>(Mutex<Option<T>>);

impl<T: Send> Guarded<T> {
    /// Makes the coder with the GIL released.
    pub fn new(py: Python<'_>, make: impl FnOnce() -> Outcome<T> + Send) -> PyResult<Self> {
        let coder = without_gil(py, || without_panic(|| Ok(make())))?;
        Ok(Self(Mutex::new(Some(coder))))
    }

    /// Runs `work` with the GIL held: for copying to and from Python's objects.
    pub fn attached<R>(&self, work: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        self.lock(|coder| coder.as_mut().map(work))?
    }

    /// Runs `work` with the GIL released.
    pub fn detached<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> Outcome<R> + Send,
    ) -> PyResult<R> {
        without_gil(py, || self.lock(|coder| coder.as_mut().map(work)))
    }

    /// Gives the coder away to `work`, which runs with the GIL released.
    pub fn consume<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(T) -> Outcome<R> + Send,
    ) -> PyResult<R> {
        without_gil(py, || self.lock(|coder| coder.take().map(work)))
    }

    /// The Python side serialises calls, so the lock is never waited for: with the GIL held, that
    /// could deadlock.
    fn lock<R>(&self, work: impl FnOnce(&mut Option<T>) -> Option<R>) -> PyResult<R> {
        let closed = || PyValueError::new_err("I/O operation on closed file");
        without_panic(|| match self.0.try_lock() {
            Ok(mut coder) => work(&mut coder).ok_or_else(closed),
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err("the file is in use")),
            Err(TryLockError::Poisoned(_)) => Err(internal_error("an earlier call has failed")),
        })
    }
}

fn without_gil<R: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<Outcome<R>> + Send,
) -> PyResult<R> {
    py.detach(work)?.map_err(|error| exception(py, error))
}

fn without_panic<R>(work: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or_else(|| panic.downcast_ref::<&str>().copied());
        Err(internal_error(message.unwrap_or("a panic")))
    })
}

fn internal_error(cause: &str) -> PyErr {
    Error::new_err(format!("internal error in hufz: {cause}"))
}
