//! The library's errors as Python exceptions.

use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::prelude::*;

pyo3::create_exception!(
    hufz,
    Error,
    PyException,
    "An archive is damaged, cut short or too new, or a limit is exceeded.\n\n\
     `offset` is where, in bytes from the start of the compressed data. For a limit it is None."
);

/// The exception for `error`.
pub fn exception(py: Python<'_>, error: hufz::Error) -> PyErr {
    use hufz::Error::*;

    let offset = match error {
        Read(cause) | Write(cause) => return cause.into(),
        OutOfMemory { .. } => return PyMemoryError::new_err(error.to_string()),
        NotAnArchive => Some(0),
        NewerVersion { offset, .. }
        | Truncated { offset }
        | Unfinished { offset, .. }
        | Corrupt { offset, .. }
        | TrailingBytes { offset } => Some(offset),
        _ => None,
    };
    let exception = Error::new_err(error.to_string());
    exception.value(py).setattr("offset", offset).err().unwrap_or(exception)
}
