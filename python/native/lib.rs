//! The extension module `hufz._native`: the library's coders, run without the GIL.
//!
//! Modes, seeking and closing are in the Python package around it, `src/hufz`. The methods are
//! described in `src/hufz/_native.pyi`.

mod decoder;
mod encoder;
mod error;
mod guard;
mod source;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let error = module.py().get_type::<error::Error>();
    error.setattr("offset", module.py().None())?;
    module.add("Error", error)?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("DEFAULT_LEVEL", hufz::Level::DEFAULT.get())?;
    module.add("DEFAULT_MAX_WINDOW", hufz::DecompressOptions::DEFAULT_MAX_WINDOW)?;
    module.add_class::<encoder::Encoder>()?;
    module.add_class::<decoder::Decoder>()?;
    module.add_class::<decoder::SeekableDecoder>()
}
