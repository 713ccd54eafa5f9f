//! zstd, xz, bzip2 and lz4: what the real programs write, read by `hufz` and `hufzgrep`.

#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod damage;
mod limits;
mod peers;
#[allow(dead_code, reason = "it serves tests/grep too")]
#[path = "../grep/support.rs"]
mod support;
mod variety;
