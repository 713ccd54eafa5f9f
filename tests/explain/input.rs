//! Files, text and lists of weights, as people save and type them.

use serde_json::json;

use crate::common::is_full_sweep;
use crate::program::{assert_refused, column, json, json_for, output_for};

#[test]
fn a_file_is_bytes_and_a_text_is_characters() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sample");
    std::fs::write(&path, "ééa").unwrap();
    let path = path.to_str().unwrap();

    let report = json(&[path, "--encode", "é"]);
    assert_eq!(column(&report, "symbol"), json!([r"\xa9", r"\xc3", "a"]));
    assert_eq!(json_for(&["code", "-", "--encode", "é"], "ééa".as_bytes()), report);
    assert_eq!(json(&[path, "--decode", report["encoded"].as_str().unwrap()])["decoded"], "é");
    assert_eq!(json(&[path, "--symbols", "chars"]), json(&["--text", "ééa"]));

    // Each system has its own words, to which Rust adds the error's number.
    let missing = format!("{path}.missing");
    let error = std::fs::File::open(&missing).unwrap_err().to_string();
    let (cause, _) = error.split_once(" (os error").unwrap();
    assert_refused(&[&missing], b"", &format!("sample.missing: {cause}"));
}

#[test]
fn saved_text_gives_the_answer_of_clean_text() {
    // Lines of an odd size, and many of them, so that reads end at every place in a line.
    let lines = if is_full_sweep() { 80_000 } else { 20_000 };
    let clean = "é 😀 中w\n".repeat(lines);
    let crlf = clean.replace('\n', "\r\n") + "end\r";
    let clean = clean + "end\r";
    let marked = format!("\u{feff}{crlf}");
    let variants = [
        crlf.clone().into_bytes(),
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
    ];
    for (unit, total) in [("chars", 7 * lines + 4), ("words", 3 * lines + 1)] {
        let expected = json_for(&["--symbols", unit], clean.as_bytes());
        assert_eq!(expected["total_weight"], total);
        for variant in &variants {
            assert_eq!(json_for(&["--symbols", unit], variant)["symbols"], expected["symbols"]);
        }
    }
}

#[test]
fn invalid_text_is_located() {
    let late = [&[b'a'; 100_000][..], b"\xe9 etc."].concat();
    for (input, expected) in [
        (&late[..], "UTF-8 at byte offset 100000; use --symbols bytes"),
        (b"\xef\xbb\xbfa\xe4\xb8", "UTF-8 at byte offset 4"),
        (b"\xff\xfea\0\x00\xd8b\0", "UTF-16 at byte offset 4"),
        (b"\xff\xfea\0b", "UTF-16 at byte offset 4"),
    ] {
        assert_refused(&["--symbols", "chars"], input, expected);
        assert_refused(&["--symbols", "words"], input, expected);
    }
}

#[test]
fn input_without_symbols_is_refused() {
    assert_refused(&[], b"", "no symbols");
    assert_refused(&["--text", ""], b"", "no symbols");
    assert_refused(&["--symbols", "chars"], b"\xff\xfe", "no symbols");
    assert_refused(&["--symbols", "words"], b" \r\n", "no symbols");
    assert_refused(&["--symbols", "words"], &vec![b'a'; 17 << 20], "longer than 16 MiB");
}

#[test]
fn ties_are_exact_in_every_notation() {
    // In floating point 0.1 + 0.7 is less than 0.8, and would be merged before the leaves.
    for weights in
        ["a=0.1,b=0.7,c=0.8,d=0.8", "a=10%, b=7/10, c=.80, d=8e-1,", "a=1/3,b=7/3,c=8/3,d=8/3"]
    {
        assert_eq!(column(&json(&["--weights", weights]), "length"), json!([2, 2, 2, 2]));
    }
    let past_doubles = json(&["--weights", "a=9007199254740993,b=9007199254740992"]);
    assert_eq!(column(&past_doubles, "code"), json!(["1", "0"]));
}

#[test]
fn any_character_can_be_a_symbol() {
    let report = json(&["--weights", r"-=1,,=2, =3,==4, a = 5,\n=6,\=7,\u{3a9}=8,<==9,so,=10"]);
    let symbols = json!(["-", ",", " ", "=", "a", "\n", "\\", "Ω", "<=", "so,"]);
    assert_eq!(column(&report, "symbol"), symbols);
    assert_eq!(column(&report, "weight"), json!([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]));
    assert_eq!(json(&["--table", ",=0, =10,==11", "--decode", "11100"])["decoded"], "= ,");
}

#[test]
fn faulty_weights_are_named() {
    for (weights, expected) in [
        ("", "no symbols"),
        ("a=1,b=0", "'b' has weight zero"),
        ("a=1,b=-2", "'b' has the negative weight -2"),
        ("a=1,b=2,a=3", "'a' is listed twice"),
        ("a=1,b,c=2", "found 'b'"),
        ("a=0,5,b=0,5", "write 0.5"),
        ("a=1 b=2", "'1 b=2' is not a number"),
        ("a=NaN", "'NaN' is not a number"),
        ("a=1/0", "divides by zero"),
        ("a=1e999", "more than 33 digits"),
        ("a=1e30,b=1e-30", "more than 33 digits"),
    ] {
        assert_refused(&["--weights", weights], b"", expected);
    }
}

#[test]
fn a_huge_alphabet_is_cut_or_refused() {
    let length = if is_full_sweep() { 15 } else { 10 };
    let words = String::from_iter((0..1 << length).map(|number| format!("w{number} ")));
    let words = words.as_bytes();
    let text = output_for(&["--symbols", "words"], words);
    let cut = format!("{} more symbols not shown", (1 << length) - 300);
    assert!(text.contains(&cut) && text.contains("too large to draw"));
    assert!(text.lines().count() < 350);

    let report = json_for(&["--symbols", "words"], words);
    assert_eq!(column(&report, "length"), json!(vec![length; 1 << length]));
    for option in ["--format=svg", "--format=dot", "--steps"] {
        assert_refused(&["--symbols", "words", option], words, "the limit is 300");
    }
}
