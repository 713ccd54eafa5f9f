//! Long lists of literal patterns, which have an engine of their own.

use crate::support::{Folder, HUFZGREP, Random, Run, quick_or_full, words};

/// Letters whose forms differ in length, marks that are no letters, and bytes that are no UTF-8.
const PIECES: &str = "a b A k K \u{212a} s ſ ż Ż σ ς Σ i ı İ ß ẞ ⱥ Ⱥ 東 _ - .";
const STRAY_BYTES: [&[u8]; 4] = [b" ", b" ", b"\xc5", b"\xbb"];

#[test]
fn patterns_that_match_nothing_change_nothing() {
    let chunks = Vec::from_iter(PIECES.split(' ').map(str::as_bytes));
    let filler = String::from_iter((0..1000).map(|number| format!("{number}\n")));
    let mut random = Random(3);
    for round in 0..quick_or_full(48, 1000) {
        let (all, mut lines) = ([&chunks[..], &STRAY_BYTES].concat(), Vec::new());
        for _ in 0..300 {
            lines.extend(random.several(9, &all).concat());
            lines.push(b'\n');
        }
        let mut short = Vec::new();
        for _ in 0..12 {
            let choices = if round % 5 == 0 { &all } else { &chunks };
            short.extend([random.pick(choices), &random.several(3, choices).concat()].concat());
            short.push(b'\n');
        }
        let long = [&short, filler.as_bytes()].concat();
        let folder = Folder::with(&[("text", &lines), ("short", &short), ("long", &long)]);
        let flags = ["", "-i", "-w", "-x", "-iw", "-ix"][round % 6];
        let shown = ["-nob", "-n", "-ob", "-vc"][round / 6 % 4];
        let locale = ["C.UTF-8", "C"][round / 24 % 2];
        let [expected, found] = ["short", "long"].map(|list| {
            let line = format!("-aF {flags} {shown} -f {list} text");
            Run::of(folder.command(HUFZGREP, &words(&line)).env("LC_ALL", locale))
        });
        assert!(expected.stderr.is_empty() && found == expected, "round {round}: {expected:?}");
    }
}

#[test]
fn an_empty_line_is_a_pattern_and_brings_a_warning() {
    let list = String::from_iter((0..1000).map(|number| format!("{number}\n"))) + "\n";
    let folder = Folder::with(&[("list", list.as_bytes()), ("text", b"7\n\ncat\n")]);
    folder.hufzgrep("-xnf list text").prints(0, "1:7\n2:\n");
    let run = folder.hufzgrep("-cf list text");
    assert!(run.stdout == b"3\n" && run.stderr.contains("list: warning: an empty line"), "{run:?}");
}
