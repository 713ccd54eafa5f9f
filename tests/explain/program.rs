//! Running `hufzexplain`.

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_hufzexplain");

pub fn run(args: &[&str], input: &[u8]) -> Assert {
    Command::new(PROGRAM).args(args).write_stdin(input).assert()
}

pub fn output_for(args: &[&str], input: &[u8]) -> String {
    String::from_utf8(run(args, input).success().stderr("").get_output().stdout.clone()).unwrap()
}

pub fn output(args: &[&str]) -> String {
    output_for(args, b"")
}

pub fn json_for(args: &[&str], input: &[u8]) -> Value {
    serde_json::from_str(&output_for(&[args, &["--format", "json"]].concat(), input)).unwrap()
}

pub fn json(args: &[&str]) -> Value {
    json_for(args, b"")
}

/// One key of every symbol in a JSON report.
pub fn column(report: &Value, key: &str) -> Value {
    report["symbols"].as_array().unwrap().iter().map(|symbol| symbol[key].clone()).collect()
}

/// Checks for exit status 1, no output, and a message that holds `expected`.
#[track_caller]
pub fn assert_refused(args: &[&str], input: &[u8], expected: &str) {
    let result = run(args, input).code(1).stdout("");
    let message = String::from_utf8_lossy(&result.get_output().stderr);
    assert!(message.contains(expected), "{args:?} gave: {message}");
}
