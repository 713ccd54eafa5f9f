//! Small inputs take at most 1% and 48 bytes more than with gzip.

use std::io::Write;
use std::process::{Command, Stdio};

use super::size;
use crate::common::{Dice, random, records, skewed, text};

/// The size of `input` after the system's gzip, if there is one.
fn gzip_size(input: &[u8]) -> Option<usize> {
    let mut gzip =
        Command::new("gzip").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let mut stdin = gzip.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input).unwrap());
        Some(gzip.wait_with_output().unwrap().stdout.len())
    })
}

#[test]
fn from_256_bytes_to_64_kib() {
    let mut dice = Dice::new(1);
    let kinds = [
        ("prose", include_bytes!("../../../docs/format.md").to_vec()),
        ("source code", include_bytes!("../../common/forge.rs").to_vec()),
        ("words", text(64 << 10, 2)),
        ("letters", skewed(64 << 10, 3)),
        ("noise", random(64 << 10, 4)),
        ("JSON", records::json_lines(500, |bound| dice.below(bound)).into_bytes()),
    ];
    for (kind, bytes) in &kinds {
        for len in [256, 700, 2000, 8000, 20_000, 64 << 10] {
            let input = &bytes[..bytes.len().min(len)];
            let Some(gzip) = gzip_size(input) else {
                return assert!(std::env::var_os("CI").is_none(), "gzip is missing");
            };
            let size = size(input, 3);
            assert!(size <= gzip + gzip / 100 + 48, "{size} against {gzip} for {len} of {kind}");
        }
    }
}
