//! Damage is reported with the file and the offset, and no wrong byte is written first.

use crate::common::random;
use crate::sandbox::{MIB, Sandbox, text};

#[track_caller]
fn assert_refused(dir: &Sandbox, archive: &[u8], original: &[u8], what: &str) {
    dir.write("bad.hufz", archive);
    let run = dir.run("exec hufz -dc bad.hufz");
    assert_eq!(run.status, 1, "{what}");
    assert!(original.starts_with(&run.stdout), "{what}: wrong bytes were written");
    let message = &run.stderr;
    assert!(
        message.starts_with("hufz: bad.hufz: ") && message.contains("offset "),
        "{what}: {message}"
    );
}

#[test]
fn every_changed_byte_and_every_truncation() {
    let original = text(200);
    let dir = Sandbox::with("f", &original);
    let archive = dir.run("hufz -1c f").stdout;
    for position in 0..archive.len() {
        let mut changed = archive.clone();
        changed[position] ^= 1 << (position % 8);
        assert_refused(&dir, &changed, &original, &format!("byte {position} changed"));
        assert_refused(&dir, &archive[..position], &original, &format!("cut at {position}"));
    }
}

/// The archive of three stored blocks, as its header, its blocks and its end.
fn frames(original: &[u8]) -> [Vec<u8>; 5] {
    let archive = Sandbox::with("f", original).run("hufz -1c f").stdout;
    let [first, second, third] = [0, 1, 2]
        .map(|block| memchr::memmem::find(&archive, &original[block * MIB..][..32]).unwrap() + MIB);
    let header = first - (second - first);
    [0..header, header..first, first..second, second..third, third..archive.len()]
        .map(|range| archive[range].to_vec())
}

#[test]
fn dropped_repeated_swapped_and_foreign_blocks() {
    let original = random(3 * MIB, 1);
    let [header, a, b, c, end] = frames(&original);
    let [_, _, foreign, ..] = frames(&random(3 * MIB, 2));
    let dir = Sandbox::new();
    for (what, blocks) in [
        ("first dropped", vec![&b, &c]),
        ("middle dropped", vec![&a, &c]),
        ("last dropped", vec![&a, &b]),
        ("repeated", vec![&a, &b, &b, &c]),
        ("swapped", vec![&a, &c, &b]),
        ("foreign", vec![&a, &foreign, &c]),
    ] {
        let parts = [&header].into_iter().chain(blocks).chain([&end]);
        assert_refused(&dir, &parts.flatten().copied().collect::<Vec<_>>(), &original, what);
        dir.fails("hufz -t bad.hufz", &["--recover"]);
    }
}
