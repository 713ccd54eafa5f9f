//! Joined, damaged and very large archives.

use std::fs::{self, File};
use std::io::Write;

use crate::common;
use crate::support::{Folder, HUFZGREP, Run, archive, prose};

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
    let folder = Folder::with(&[]);
    for at in 0..intact.len() {
        let mut changed = intact.clone();
        changed[at] ^= 0x10;
        // The changed one has no suffix to give it away.
        fs::write(folder.path(&format!("changed{at}")), changed).unwrap();
        fs::write(folder.path(&format!("cut{at}.hufz")), &intact[..at]).unwrap();
    }
    let changed = folder.hufzgrep("-r --include=changed* absent");
    let cut = folder.hufzgrep("-r --include=cut* --offsets absent");
    for at in 0..intact.len() {
        changed.fails_with(&format!("hufzgrep: changed{at}: "));
        cut.fails_with(&format!("hufzgrep: cut{at}.hufz: "));
    }
}

#[test]
fn an_archive_whose_start_is_zeroed_is_damaged_and_a_disk_image_is_not() {
    let intact = archive(&prose(20_000), 100_000);
    let zeroed = |length| [&vec![0; length][..], &intact[length..]].concat();
    // The end frame alone is left, and lies across two reads.
    let noise = common::random((96 << 10) - 50, 9);
    let mut one_block = archive(&noise, 1 << 20);
    one_block[..512].fill(0);
    let image = [&[0; 512][..], &intact, b"\nneedle\n"].concat();
    let folder = Folder::with(&[
        ("header", &zeroed(10)),
        ("page", &zeroed(4096)),
        ("one-block", &one_block),
        ("image", &image),
    ]);
    for name in ["header", "page", "one-block"] {
        let stdin = File::open(folder.path(name)).unwrap();
        let run = Run::of(folder.command(HUFZGREP, &["-c", "needle"]).stdin(stdin));
        run.fails_with("(standard input): the archive is damaged");
        assert_eq!(run.stdout, b"");
    }
    folder.hufzgrep("-c needle image").prints(0, "1\n");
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

    let names = folder.hufzgrep("-sL absent cut.hufz next");
    names.fails_with("cut.hufz");
    assert_eq!(names.stdout, b"next\n");
}

#[test]
fn the_search_goes_on_where_a_killed_writer_was_followed_by_another() {
    let mut killed = hufz::Encoder::new(Vec::new(), &hufz::CompressOptions::default());
    killed.write_all(b"cat one\n").and_then(|()| killed.flush()).unwrap();
    let joined = [killed.get_ref().clone(), archive(b"cat two", 99)].concat();
    let note = format!("left unfinished at offset {}", killed.get_ref().len());
    let folder = Folder::with(&[("live.hufz", &joined)]);
    for (flag, found) in [("-n", "1:cat one\n2:cat two\n"), ("-c", "2\n")] {
        let run = folder.hufzgrep(&format!("{flag} cat live.hufz"));
        run.fails_with(&note);
        assert_eq!(run.stdout, found.as_bytes());
    }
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
    let outcome = Folder::with(&[("log.zip", b"PK\x03\x04")]).hufzgrep("cat log.zip");
    assert!(outcome.status == Some(1) && outcome.stderr.contains("zip is not decoded"));
}

#[test]
fn the_limits_are_those_of_hufz_and_a_refusal_names_the_flag() {
    let options = hufz::CompressOptions::default().long(hufz::Window::new(1 << 30).unwrap());
    let folder = Folder::with(&[
        ("long.hufz", &hufz::compress(b"cat\n", &options)),
        ("text.hufz", &archive(&prose(20_000), 1 << 20)),
    ]);
    for (refused, file, cause) in
        [("", "long.hufz", "--long=1G"), ("--memory=64K", "text.hufz", "over the limit")]
    {
        let run = folder.hufzgrep(&format!("{refused} -q cat {file}"));
        run.fails_with(cause);
        let (_, advice) = run.stderr.split_once("allow that with ").unwrap();
        folder.hufzgrep(&format!("{advice} -q cat {file}")).prints(0, "");
    }
    folder.hufzgrep("--long=1G --threads=1 --kernel=portable cat long.hufz").prints(0, "cat\n");
    folder.hufzgrep("--max-output=1K cat text.hufz").fails_with("the limit set by --max-output");
}
