//! Joined, damaged and very large archives.

use crate::support::{Folder, archive, prose};

#[test]
fn joined_archives_are_one_text() {
    let joined = [archive(b"one\ntw", 4), archive(b"", 1), archive(b"o\nthree", 1)].concat();
    let folder = Folder::with(&[("joined.hufz", &joined)]);
    folder.hufzgrep("-nb two|three joined.hufz").prints(0, "2:4:two\n3:8:three\n");
    folder.hufzgrep("--offsets two joined.hufz").prints(0, "4\n");
}

#[test]
fn any_changed_byte_or_cut_is_an_error() {
    let intact = archive(b"first line\nsecond line\n", 15);
    for at in 0..intact.len() {
        let mut changed = intact.clone();
        changed[at] ^= 0x10;
        // The changed one has no suffix to give it away.
        let folder = Folder::with(&[("changed", &changed), ("cut.hufz", &intact[..at])]);
        folder.hufzgrep("absent changed").fails_with("hufzgrep: changed: ");
        folder.hufzgrep("--offsets absent cut.hufz").fails_with("hufzgrep: cut.hufz: ");
    }
}

#[test]
fn damage_leaves_whole_lines_and_no_count() {
    let text = prose(400);
    let intact = archive(&text, 1000);
    let folder = Folder::with(&[("cut.hufz", &intact[..intact.len() / 2]), ("next", b"cat\n")]);

    let lines = folder.hufzgrep("^ cut.hufz");
    lines.fails_with("cut.hufz");
    assert!(lines.stdout.len() > 1000 && text.starts_with(&lines.stdout));

    let counts = folder.hufzgrep("-c cat cut.hufz next");
    counts.fails_with("cut.hufz");
    assert_eq!(counts.stdout, b"next:1\n");
    folder.hufzgrep("-q absent cut.hufz").fails_with("cut.hufz");
}

#[test]
fn a_plain_file_with_the_suffix_is_a_damaged_archive() {
    Folder::with(&[("text.hufz", b"cat\n")]).hufzgrep("cat text.hufz").fails_with("text.hufz");
}

#[test]
fn a_line_past_the_limit_is_an_error_but_has_offsets() {
    let mebibyte = archive(&vec![b'x'; 1 << 20], 1 << 20);
    let long = [archive(b"short\n", 6), mebibyte.repeat(256), archive(b"y", 1)].concat();
    let folder = Folder::with(&[("long.hufz", &long)]);
    folder.hufzgrep("y long.hufz").fails_with("the line at offset 6 is longer than 256 MiB");
    folder.hufzgrep("--offsets y long.hufz").prints(0, format!("{}\n", 6 + (256 << 20)));
}

#[test]
fn finding_nothing_in_another_compressors_file_brings_a_warning() {
    let outcome = Folder::with(&[("log.gz", b"\x1f\x8b\x08")]).hufzgrep("cat log.gz");
    assert!(outcome.status == Some(1) && outcome.stderr.contains("gzip is not decoded"));
}
