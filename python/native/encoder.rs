//! Compressing. The archive's bytes are handed back, and the Python side writes them.

use std::io::Write;

use hufz::{CompressOptions, Level};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::guard::Guarded;

/// Input is gathered until there is this much. Each release of the GIL can cost a wait of 5 ms to
/// get it back, while a larger batch would fall out of the cache.
const BATCH: usize = 256 << 10;

#[pyclass(frozen, module = "hufz._native")]
pub struct Encoder(Guarded<State>);

struct State {
    encoder: hufz::Encoder<Vec<u8>>,
    /// A copy of the input, since without the GIL another thread could change the caller's buffer
    /// between the passes that the coder makes over it.
    batch: Vec<u8>,
}

impl State {
    fn encode_batch(&mut self) -> Result<(), hufz::Error> {
        self.encoder.write_all(&self.batch)?;
        self.batch.clear();
        Ok(())
    }
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(py: Python<'_>, level: i64, threads: usize) -> PyResult<Self> {
        let Some(level) = u8::try_from(level).ok().and_then(Level::new) else {
            return Err(PyValueError::new_err(format!("level must be from 1 to 9, not {level}")));
        };
        let options = CompressOptions::default().level(level).threads(threads);
        let encoder = || hufz::Encoder::new(Vec::new(), &options);
        Guarded::new(py, || Ok(State { encoder: encoder(), batch: Vec::new() })).map(Self)
    }

    fn write<'py>(&self, py: Python<'py>, data: PyBuffer<u8>) -> PyResult<Bound<'py, PyBytes>> {
        let is_full = self.0.attached(|State { batch, .. }| {
            let start = batch.len();
            batch.resize(start + data.item_count(), 0);
            data.copy_to_slice(py, &mut batch[start..])?;
            Ok(batch.len() >= BATCH)
        })?;
        if is_full {
            self.0.detached(py, State::encode_batch)?;
        }
        self.take_output(py)
    }

    /// `bytes` cannot change, so it needs no copy.
    fn write_bytes<'py>(
        &self,
        py: Python<'py>,
        data: &[u8],
        start: usize,
        len: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        self.0.detached(py, |state| {
            state.encode_batch()?;
            Ok(state.encoder.write_all(&data[start..][..len])?)
        })?;
        self.take_output(py)
    }

    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.0.detached(py, |state| {
            state.encode_batch()?;
            Ok(state.encoder.flush()?)
        })?;
        self.take_output(py)
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let rest = self.0.consume(py, |mut state| {
            state.encode_batch()?;
            state.encoder.finish()
        })?;
        to_bytes(py, &rest)
    }
}

impl Encoder {
    fn take_output<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.0.attached(|state| {
            let output = to_bytes(py, state.encoder.get_ref())?;
            state.encoder.get_mut().clear();
            Ok(output)
        })
    }
}

/// Unlike `PyBytes::new`, raises `MemoryError` rather than panic.
fn to_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |target| {
        target.copy_from_slice(bytes);
        Ok(())
    })
}
