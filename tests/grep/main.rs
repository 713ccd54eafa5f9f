//! `hufzgrep` and the library's `search` module.

mod approximate;
mod archives;
mod files;
mod library;
mod like_grep;
mod offsets;
mod support;
