//! Files as Windows saves them, and gzip files.

use std::fs;

use crate::support::{Folder, archive, gzip, prose};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    format!("\u{feff}{text}").chars().map(u32::from).flat_map(bytes).collect()
}

#[test]
fn marked_text_is_searched_as_utf8_wherever_its_blocks_end() {
    // In UTF-16, both bytes of a newline and of a NUL are part of other characters here.
    let text = "cat one\r\nżółw 🙂 \u{10a}\u{a00}\n\n東京 cat🙂";
    let folder = Folder::with(&[]);
    let mut count = 0;
    for saved in [
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf32(text, u32::to_le_bytes),
        utf32(text, u32::to_be_bytes),
    ] {
        for file in
            [1, 2, 3, 5].map(|size| archive(&saved, size)).into_iter().chain([gzip(&saved), saved])
        {
            fs::write(folder.path(&count.to_string()), file).unwrap();
            count += 1;
        }
    }
    folder.hufzgrep("-rh ^").prints(0, format!("{text}\n").repeat(count));
    folder.hufzgrep("-rhnbo ^cat|t🙂").prints(0, "1:0:cat\n4:38:t🙂\n".repeat(count));
}

#[test]
fn what_is_no_character_is_replaced() {
    let folder = Folder::with(&[
        ("lone", b"\xff\xfea\0\x00\xd8b\0\x00\xdc\n\0c\0\x00\xd8"),
        ("odd", b"\xfe\xff\0a\0"),
        ("mark", b"\xff\xfe"),
        ("half", b"\xff"),
    ]);
    folder.hufzgrep("-h ^ lone odd mark").prints(0, "a\u{fffd}b\u{fffd}\nc\u{fffd}\na\u{fffd}\n");
    folder.hufzgrep("-a ^ half").prints(0, b"\xff\n");
}

#[test]
fn the_raw_bytes_of_utf16_can_still_be_searched() {
    let folder = Folder::with(&[("wide", &utf16("cat\n", u16::to_le_bytes))]);
    folder.hufzgrep("--offsets --hex fffe6300 wide").prints(0, "0\n");
    folder.hufzgrep("--offsets a wide").prints(0, "4\n");
    folder.hufzgrep("-Uaob c.a.t wide").prints(0, "2:c\0a\0t\n");
}

#[test]
fn a_pattern_file_from_windows_is_decoded_or_brings_a_warning() {
    let folder = Folder::with(&[
        ("text", "żółw\ncat\r\ncats\n".as_bytes()),
        ("wide", &utf16("żółw\n", u16::to_le_bytes)),
        ("crlf", b"cat\r\n"),
        ("marked", b"\xef\xbb\xbfcat\n"),
    ]);
    folder.hufzgrep("-f wide text").prints(0, "żółw\n");
    let crlf = folder.hufzgrep("-f crlf text");
    assert!(crlf.stdout == b"cat\r\n" && crlf.stderr.contains("crlf: warning: lines end in CRLF"));
    let marked = folder.hufzgrep("-f marked text");
    assert!(marked.status == Some(1) && marked.stderr.contains("warning: the byte-order mark"));
}

#[test]
fn gzip_files_are_searched_like_their_originals() {
    let text = prose(100_000);
    let (first, second) = text.split_at(text.len() / 3);
    let members = [gzip(first), gzip(second), vec![0; 512]].concat();
    let folder = Folder::with(&[
        ("log", &text),
        ("log.1", &members),
        ("log.2.gz", &archive(&text, 1 << 20)),
        ("log.3.gz", &text),
    ]);
    let expected = folder.hufzgrep("-nb ^kitten.cat log").stdout;
    assert!(expected.len() > 1000);
    folder.hufzgrep("-rhnb ^kitten.cat").prints(0, expected.repeat(4));
    folder.hufzgrep("-Il kitten log.1").prints(0, "log.1\n");
}

#[test]
fn a_damaged_gzip_file_is_an_error() {
    let intact = gzip(b"cat\n");
    let mut wrong_sum = intact.clone();
    wrong_sum[intact.len() - 8] ^= 1;
    let folder = Folder::with(&[
        ("cut", &intact[..intact.len() - 1]),
        ("sum", &wrong_sum),
        ("tail", &[&intact[..], b"cat\n"].concat()),
        ("lookalike", b"\x1f\x8b cat\n"),
    ]);
    let run = folder.hufzgrep("-rc cat");
    for name in ["cut", "sum", "tail"] {
        run.fails_with(&format!("hufzgrep: {name}: "));
    }
    // The members before trailing bytes are whole.
    assert_eq!(run.stdout, b"lookalike:1\ntail:1\n");
}

#[test]
fn offsets_in_a_gzip_file_are_those_of_the_file_unless_it_is_asked() {
    let member = gzip(&b"dog cat\n".repeat(99));
    let folder = Folder::with(&[("log.gz", &member.repeat(2))]);
    folder.hufzgrep("--offsets --hex 1f8b08 log.gz").prints(0, format!("0\n{}\n", member.len()));
    folder.hufzgrep("--offsets --gzip -m2 cat log.gz").prints(0, "4\n12\n");
    folder.hufzgrep("--offsets --any -m2 cat log.gz").prints(0, "4\n12\n");
    for flag in ["--offsets", "-U"] {
        let run = folder.hufzgrep(&format!("{flag} absent log.gz"));
        assert!(run.status == Some(1) && run.stderr.contains("gzip is not decoded"), "{run:?}");
    }
}
