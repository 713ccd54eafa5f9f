//! `--range`, `--recover` and `--max-output`.

use serde_json::json;

use crate::common::random;
use crate::sandbox::{MIB, Sandbox, json_lines, text};

#[test]
fn a_range_is_the_same_from_files_pipes_and_plain_data() {
    let data = text(3 * MIB + 100);
    let len = data.len();
    let dir = Sandbox::with("f", &data);
    dir.ok("{ head -c 1500000 f | hufz -1; tail -c +1500001 f | hufz -1; } > f.hufz");
    for (range, expected) in [
        ("0:10", 0..10),
        ("5:0", 0..0),
        ("1023K:2k", 1023 << 10..1025 << 10),
        ("1499990:20", 1_499_990..1_500_010),
        ("2M", 2 * MIB..len),
        ("3M:1G", 3 * MIB..len),
        ("1G", 0..0),
        ("1:18446744073709551615", 1..len),
        ("18446744073709551615:9", 0..0),
        ("-0", 0..0),
        ("-7", len - 7..len),
        ("-2M:5", len - 2 * MIB..len - 2 * MIB + 5),
        ("-9M", 0..len),
        ("-1T:3", 0..3),
    ] {
        for form in [
            "hufz -dc {} f.hufz",
            "hufz -d {} < <(cat f.hufz)",
            "hufzcat {} f",
            "hufzcat {} <(cat f)",
        ] {
            let script = form.replace("{}", &format!("--range={range}"));
            assert!(dir.run(&script).exits(0).stdout == data[expected.clone()], "{script}");
        }
    }
}

#[test]
fn a_range_never_passes_for_the_whole() {
    let dir = Sandbox::with("f", "0123456789");
    dir.ok("hufz --rm f");
    dir.run("hufz -d --range 1:2 f.hufz").exits(2).says(&["-c", "-o"]);
    dir.run("hufz -d --rm --range -3 -o part f.hufz").exits(0).says(&["kept"]);
    assert_eq!(dir.files(), "f.hufz part");
    assert_eq!(dir.read("part"), b"789");
    for wrong in ["", "x", "1:", ":1", "1:-1", "1.5M", "1:2:3", "99999999T"] {
        dir.run(&format!("hufz -dc --range='{wrong}' f.hufz")).exits(2).says(&["--range"]);
    }
}

#[test]
fn a_pipes_tail_is_bounded() {
    let dir = Sandbox::new();
    dir.ok("head -c 70M /dev/zero | hufz -1 > f.hufz");
    dir.fails("hufz -d --range=-1G < <(cat f.hufz)", &["64 MiB", "file"]);
    assert_eq!(dir.ok("hufz -d --range=-1G:2 < f.hufz"), "\0\0");
}

#[test]
fn recover_keeps_every_intact_block_and_the_archive() {
    let mut data = random(4 * MIB, 1);
    let dir = Sandbox::with("f", &data);
    dir.ok("hufz -1 --rm f; hufz -d --recover -o intact f.hufz");
    assert!(dir.read("intact") == data);

    let mut archive = dir.read("f.hufz");
    archive[..4].fill(0);
    archive.remove(MIB + MIB / 2);
    dir.write("f.hufz", archive);
    data[MIB..2 * MIB].fill(0);
    dir.fails("hufz -d f.hufz", &["--recover"]);
    let run = dir.fails("hufz -d --recover --rm --json f.hufz", &["lost bytes 1048576 to 2097151"]);
    let report = &json_lines(&run.text())[0];
    assert_eq!(report["lost"], json!([{ "offset": MIB, "length": MIB }]));
    assert_eq!(report["output"], "f");
    assert_eq!(dir.files(), "f f.hufz intact");
    assert!(dir.read("f") == data);
    assert!(dir.fails("cat f.hufz | hufz -d --recover", &["lost bytes"]).stdout == data);
    dir.fails("hufz -t --recover f.hufz", &["lost bytes"]);
}

#[test]
fn recover_says_when_the_end_is_missing() {
    let data = random(3 * MIB, 1);
    let dir = Sandbox::with("f", &data);
    let run = dir.fails(
        "hufz -1 --rm f; truncate -s 2500K f.hufz; hufz -d --recover --json f.hufz",
        &["end"],
    );
    assert_eq!(json_lines(&run.text())[0]["end_lost"], true);
    assert!(dir.read("f").starts_with(&data[..2 * MIB]));
}

#[test]
fn recover_writes_nothing_for_a_file_that_is_no_archive() {
    let dir = Sandbox::with("f.hufz", text(5000));
    dir.write("f", "old");
    dir.fails("hufz -df --recover f.hufz", &["f.hufz"]);
    assert_eq!(dir.read("f"), b"old");
}

#[test]
fn max_output_stops_a_bomb() {
    let dir = Sandbox::new();
    dir.ok("head -c 3M /dev/zero > plain; hufz -c plain > f.hufz");
    for tail in [
        "-d f.hufz",
        "-t f.hufz",
        "-dc f.hufz",
        "-dc --reference f.hufz",
        "-dc --recover f.hufz",
        "-dc --range 0 f.hufz",
        "-d --range 0 < <(cat f.hufz)",
        "-dcf plain",
    ] {
        let run = dir.fails(&format!("hufz --max-output 2M {tail}"), &["--max-output"]);
        assert!(run.stdout.len() <= 2 * MIB, "{tail}");
    }
    assert_eq!(dir.files(), "f.hufz plain");
    dir.ok("hufz -d --max-output 3M f.hufz; hufz -dc --max-output 1 --range 2M:1 f.hufz");
}

#[test]
fn a_range_before_the_cut_of_a_truncated_archive_is_read() {
    let dir = Sandbox::new();
    dir.ok("seq 400000 | hufz -2 | head -c -100 > cut.hufz");
    assert_eq!(dir.ok("hufz -dc --range 2:4 cut.hufz"), "2\n3\n");
    dir.fails("hufz -dc --range -10 cut.hufz", &["truncated"]);
    dir.fails("hufz -dc --range 2 cut.hufz", &["truncated"]);
}
