//! The four programs. Public only so that `src/bin/` can call them: no promise covers this module.

mod common;
mod explain;
mod formats;
mod grep;
mod hufz;
mod sys;

pub use explain::main as hufzexplain;
// For the fuzz target.
pub use formats::{Format, Layers, Limits};
pub use grep::main as hufzgrep;
pub use hufz::cat::main as hufzcat;
pub use hufz::main as hufz;
