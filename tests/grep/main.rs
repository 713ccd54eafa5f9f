//! `hufzgrep` and the library's `search` module. `HUFZ_SWEEP=full` runs the long form.

#![cfg_attr(
    not(target_os = "linux"),
    allow(dead_code, reason = "GNU grep is the peer on Linux only")
)]

mod abbreviations;
mod approximate;
mod archives;
#[path = "../common/mod.rs"]
mod common;
mod encodings;
mod files;
mod layers;
mod library;
#[cfg(target_os = "linux")]
mod like_grep;
mod long_lists;
mod memory;
mod offsets;
mod patches;
mod support;
mod system;
