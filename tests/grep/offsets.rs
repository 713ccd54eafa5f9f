//! `--offsets` and `--hex`.

use hufz::search::naive_search;

use crate::support::{Folder, HUFZGREP, Random, Run, archive};

#[test]
fn agrees_with_naive_search_across_blocks() {
    let mut random = Random(6);
    let data: Vec<_> = (0..5000).map(|_| random.pick(b"\0\0\n\xff")).collect();
    let folder = Folder::with(&[("data", &data), ("data.hufz", &archive(&data, 7))]);
    for length in [1, 2, 3, 6, 40] {
        let pattern = &data[random.below(4000)..][..length];
        let hex: String = pattern.iter().map(|byte| format!("{byte:02x}")).collect();
        let offsets = naive_search(pattern, &data).offsets;
        let expected: String = offsets.iter().map(|offset| format!("{offset}\n")).collect();
        for file in ["data", "data.hufz"] {
            folder.hufzgrep(&format!("--offsets --hex {hex} {file}")).prints(0, &expected);
        }
    }
}

#[test]
fn the_pattern_is_literal_and_may_span_lines() {
    let folder = Folder::with(&[("text", b"aaaa.\nJK")]);
    let run = |args: &[&str]| Run::of(folder.command(HUFZGREP, args).args(["--offsets", "text"]));
    run(&["aa"]).prints(0, "0\n1\n2\n");
    run(&["a."]).prints(0, "3\n");
    run(&[".\nJ"]).prints(0, "4\n");
    run(&["--hex", "0x0A 4a4B"]).prints(0, "5\n");
    run(&["b"]).prints(1, "");
}

#[test]
fn counts_limits_and_names() {
    let folder = Folder::with(&[("a", b"aaaa"), ("b", b"b")]);
    folder.hufzgrep("--offsets -m2 aa a b a").prints(0, "a:0\na:1\na:0\na:1\n");
    folder.hufzgrep("--offsets -c aa a b").prints(0, "a:3\nb:0\n");
    folder.hufzgrep("--offsets -rl aa").prints(0, "a\n");
    folder.hufzgrep("--offsets -q aa a").prints(0, "");
}

#[test]
fn refuses_what_has_no_meaning() {
    let folder = Folder::with(&[]);
    folder.hufzgrep("--offsets --hex abc").fails_with("odd number of digits");
    folder.hufzgrep("--offsets --hex 0g").fails_with("'g' is not a hexadecimal digit");
    folder.hufzgrep("--offsets --regexp=").fails_with("at least one byte");
    folder.hufzgrep("--offsets -e a -e b").fails_with("one pattern");
    folder.hufzgrep("--offsets -i a").fails_with("cannot be used with");
    folder.hufzgrep("--hex 00").fails_with("--offsets");
}
