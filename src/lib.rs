//! A fast compressor built on Huffman coding.

mod block;
mod checksum;

mod entropy;
mod error;
pub mod huffman;
mod kernels;
mod level;
pub mod search;
#[cfg(test)]
mod testing;
mod transform;

pub use block::BlockKind;
pub use error::Fault;
pub use kernels::{InstructionSet, Kernel, UnsupportedKernel};
pub use level::Level;
