//! `heap`, `distance` and `search`.

use serde_json::json;

use crate::program::{assert_refused, json, output};

#[test]
fn building_a_heap_at_once_gives_another_array() {
    assert_eq!(json(&["heap", "3", "2", "1"])["array"], json!([1, 3, 2]));
    assert_eq!(json(&["heap", "--build", "3", "2", "1"])["array"], json!([1, 2, 3]));
}

#[test]
fn a_heap_takes_any_numbers() {
    assert_eq!(json(&["heap", "0.5,", "-2", "0, 7,7"])["sorted"], json!([-2, 0, 0.5, 7, 7]));
    assert_refused(&["heap", "1", "two"], b"", "'two' is not a number");
    assert_refused(&["heap", ","], b"", "no numbers");
}

#[test]
fn edits_are_placed_in_the_first_string() {
    let edits = json!([
        {"operation": "delete", "offset": 0, "from": "ż", "to": null},
        {"operation": "insert", "offset": 4, "from": null, "to": "!"},
    ]);
    assert_eq!(json(&["distance", "żabc", "abc!"])["edits"], edits);
}

#[test]
fn searches_count_their_comparisons() {
    let report = json(&["search", "aab", "aaaaaa"]);
    assert_eq!(report["offsets"], json!([]));
    assert_eq!(report["naive_comparisons"], 12);
    assert_eq!(report["kmp_comparisons"], 10);
    assert_refused(&["search", "", "abc"], b"", "the pattern is empty");
}

#[test]
fn what_is_too_large_is_cut_or_refused() {
    assert!(output(&["heap", &"1,".repeat(200)]).contains("steps are not shown"));
    assert!(output(&["distance", &"a".repeat(99), "a"]).contains("too large to show"));
    assert!(output(&["search", "a", &"a".repeat(99)]).contains("not drawn"));
    let long = "a".repeat(10_000);
    assert_refused(&["distance", &long, &long], b"", "too large");
}
