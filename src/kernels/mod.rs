//! The inner loops, once for each instruction set.

mod select;

pub use select::{InstructionSet, Kernel, UnsupportedKernel};
