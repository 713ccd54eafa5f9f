//! Huffman's algorithm as the textbooks give it, for any kind of symbol.
//!
//! 1. Weigh the symbols, for instance with [`byte_counts`].
//! 2. Put them in a [`MinHeap`] and merge the two lightest until one [`Tree`] is left.
//! 3. Read each symbol's code word off the path to its leaf. Or keep only the depths
//!    ([`code_lengths`], which can also limit them) and derive the [`canonical_words`].
//! 4. Encode and decode with a [`Code`].
//!
//! ```
//! use hufz::huffman::{Code, Ties, Tree};
//!
//! let tree = Tree::new(&[5_u32, 2, 2, 1, 1], Ties::Oldest)?;
//! let code = Code::new("ABRCD".chars().zip(tree.code_words()))?;
//!
//! let bits = code.encode("ABRACADABRA".chars())?;
//! assert_eq!(bits.len(), 23);
//! assert_eq!(String::from_iter(code.decode(&bits)?), "ABRACADABRA");
//! # Ok::<(), hufz::huffman::Error>(())
//! ```

mod canonical;
mod code;
mod error;
mod heap;
mod limit;
mod tree;
mod weight;

pub use canonical::canonical_words;
pub use code::Code;
pub use error::Error;
pub use heap::MinHeap;
pub use limit::code_lengths;
pub use tree::{Ties, Tree};
pub use weight::{Weight, byte_counts};

/// A code word or a coded message. Bits fill each byte from its most significant end.
pub type Bits = bitvec::vec::BitVec<u8, bitvec::order::Msb0>;
