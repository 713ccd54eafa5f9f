//! The options that shape a code, and messages coded with it.

use serde_json::json;

use crate::program::{assert_refused, column, json, output, run};

#[test]
fn canonical_words_follow_length_and_then_the_alphabet() {
    let report = json(&["--weights", "d=1,c=1,b=2,a=9", "--canonical"]);
    assert_eq!(column(&report, "code"), json!(["111", "110", "10", "0"]));
    let report = json(&["--table", "B=00,A=01,C=1", "--canonical"]);
    assert_eq!(column(&report, "code"), json!(["11", "10", "0"]));
}

#[test]
fn a_length_limit_gives_the_best_code_within_it() {
    let args = |limit| ["--weights", "a=1,b=1,c=2,d=4,e=8", "--max-length", limit];
    let limited = json(&args("3"));
    assert_eq!(column(&limited, "length"), json!([3, 3, 3, 3, 1]));
    assert_eq!(limited["total_bits"], 32);
    for loose in ["4", "256"] {
        assert_eq!(json(&args(loose)), json(&args("")[..2]));
    }
    for tight in ["0", "2"] {
        assert_refused(&args(tight), b"", "fewer code words than symbols (5)");
    }
}

#[test]
fn steps_show_the_queue_in_the_order_of_the_tie_rule() {
    let first_queue = |ties| {
        json(&["--weights", "a=1,b=1,c=2", "--steps", "--ties", ties])["steps"][0]["queue"].clone()
    };
    let (leaf, merged) = (json!({"symbol": "c", "weight": 2}), json!({"merge": 1, "weight": 2}));
    assert_eq!(first_queue("oldest"), json!([leaf, merged]));
    assert_eq!(first_queue("newest"), json!([merged, leaf]));
}

#[test]
fn a_lone_symbol_takes_one_bit() {
    let report = json(&["--text", "aaa", "--steps", "--encode", "aa", "--decode", "000"]);
    assert_eq!(report["total_bits"], 3);
    assert_eq!(report["entropy"].to_string(), "0.0");
    assert_eq!(report["encoded"], "00");
    assert_eq!(report["decoded"], "aaa");
}

#[test]
fn faulty_messages_are_located() {
    for (option, message, expected) in [
        ("--encode", "AΩxB", "the character 'x' at position 3"),
        ("--decode", "0 10 11", "stop inside a code word: 11 at bit position 4"),
        ("--decode", "0111", "no code word starts with 111 at bit position 2"),
        ("--decode", "01 2", "'2' at position 4"),
    ] {
        assert_refused(&["--table", "A=0,B=10,Ω=110", option, message], b"", expected);
    }
    assert_refused(&["--weights", "up=1,down=2", "--encode", "up on"], b"", "'on' at position 2");
}

#[test]
fn faulty_tables_are_refused() {
    assert_refused(&["--table", "A=011,B=0"], b"", "B=0 is a prefix of A=011");
    assert_refused(&["--table", "A=1,B=1"], b"", "B=1 is the same code word as A=1");
    assert_refused(&["--table", "A=,B=1"], b"", "'A': it has 0 bits");
    assert_refused(&["--table", &format!("A={}", "1".repeat(256))], b"", "256 bits");
    let longest = format!("A={}", "1".repeat(255));
    assert!(output(&["--table", &longest, "--format", "svg"]).ends_with("</svg>\n"));
}

#[test]
fn options_that_contradict_each_other_are_wrong_usage() {
    run(&["--text", "ab", "--weights", "a=1"], b"").code(2);
    run(&["--table", "a=0", "--steps"], b"").code(2);
    run(&["--text", "ab", "--format", "svg", "--encode", "a"], b"").code(2);

    let two_files = run(&["one", "two"], b"").code(2);
    assert!(two_files.get_output().stderr.starts_with(b"error: unexpected argument 'two'"));
}
