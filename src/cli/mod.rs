//! The four programs. Public only so that `src/bin/` can call them: no promise covers this module.

mod common;
mod explain;
mod formats;
mod grep;
mod hufz;
mod sys;

pub use common::allocator::ExitingAllocator;
pub use explain::{ALLOCATOR as HUFZEXPLAIN_ALLOCATOR, main as hufzexplain};
// For the fuzz target.
pub use formats::{Format, Layers, Limits};
pub use grep::{ALLOCATOR as HUFZGREP_ALLOCATOR, main as hufzgrep};
pub use hufz::cat::main as hufzcat;
pub use hufz::main as hufz;
