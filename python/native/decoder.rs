//! Decompressing: from the start on all threads, or from any offset by the index.

use std::io::{BufRead, Seek, SeekFrom};

use hufz::{DecompressOptions, Error};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyMemoryView, PySlice};

use crate::guard::Guarded;
use crate::source::{Raised, Source};

#[pyclass(frozen, module = "hufz._native")]
pub struct Decoder(Reading<hufz::Decoder<Source>>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(
        source: Bound<'_, PyAny>,
        threads: usize,
        max_window: u64,
        max_output: Option<u64>,
    ) -> PyResult<Self> {
        let options = DecompressOptions::default().threads(threads).max_window(max_window);
        let options = options.max_output(max_output.unwrap_or(u64::MAX));
        Reading::new(source, |source| Ok(hufz::Decoder::new(source, &options))).map(Self)
    }

    fn readinto(&self, target: &Bound<'_, PyMemoryView>) -> PyResult<usize> {
        self.0.read_into(target)
    }
}

#[pyclass(frozen, module = "hufz._native")]
pub struct SeekableDecoder(Reading<hufz::SeekableDecoder<Source>>);

#[pymethods]
impl SeekableDecoder {
    #[new]
    fn new(source: Bound<'_, PyAny>, max_window: u64) -> PyResult<Self> {
        let options = DecompressOptions::default().max_window(max_window).past_unfinished(true);
        let open = |source| {
            let decoder = hufz::SeekableDecoder::new(source, &options)?;
            match decoder.unfinished() {
                // A gap in the middle: a read could cross it unawares.
                Some(gap @ Error::Unfinished { .. }) => Err(gap),
                _ => Ok(decoder),
            }
        };
        Reading::new(source, open).map(Self)
    }

    fn size(&self, py: Python<'_>) -> PyResult<u64> {
        self.0.decoder.detached(py, |decoder| decoder.unfinished().map_or(Ok(decoder.len()), Err))
    }

    fn seek(&self, offset: u64) -> PyResult<u64> {
        self.0.decoder.attached(|decoder| Ok(decoder.seek(SeekFrom::Start(offset))?))
    }

    fn readinto(&self, target: &Bound<'_, PyMemoryView>) -> PyResult<usize> {
        match self.0.read_into(target)? {
            // The data of a cut archive ends in an error.
            0 => self.size(target.py()).map(|_| 0),
            len => Ok(len),
        }
    }
}

/// Either of the library's decoders, reading from a Python object.
struct Reading<D> {
    decoder: Guarded<D>,
    raised: Raised,
}

impl<D: BufRead + Send> Reading<D> {
    fn new(
        source: Bound<'_, PyAny>,
        open: impl FnOnce(Source) -> Result<D, Error> + Send,
    ) -> PyResult<Self> {
        let (py, raised) = (source.py(), Raised::default());
        let source = Source::new(source.unbind(), &raised);
        let decoder = raised.or(Guarded::new(py, || open(source)))?;
        Ok(Self { decoder, raised })
    }

    /// Decodes a block if none is at hand, then copies from it with the GIL held, so that no other
    /// thread touches `target` meanwhile.
    fn read_into(&self, target: &Bound<'_, PyMemoryView>) -> PyResult<usize> {
        let py = target.py();
        let at_hand = self.decoder.detached(py, |decoder| Ok(decoder.fill_buf()?.len()));
        let len = self.raised.or(at_hand)?.min(target.len()?);
        if len > 0 {
            let front = target.get_item(PySlice::new(py, 0, len as isize, 1))?;
            self.decoder.attached(|decoder| {
                PyBuffer::get(&front)?.copy_from_slice(py, &decoder.fill_buf()?[..len])?;
                decoder.consume(len);
                Ok(())
            })?;
        }
        Ok(len)
    }
}
