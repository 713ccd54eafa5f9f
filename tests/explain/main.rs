//! The Huffman core, and `hufzexplain`, which shows it at work.

mod library;
