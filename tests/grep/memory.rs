//! `hufzgrep` and `hufzexplain` under `ulimit -v`.

#![cfg(target_os = "linux")]

use crate::common::{sweep, text};
use crate::support::{Folder, HUFZGREP, Run, archive, gzip};

/// Runs `program` with each of `cases` under limits from the least that lets it start to 48 MiB
/// more. It must print what it does without a limit, or exit with `failure` and blame memory.
fn assert_never_aborts(folder: &Folder, program: &str, cases: &[&str], failure: i32) {
    let run = |limit: &str, args: &str| {
        let script = format!("ulimit -v {limit}; exec \"$0\" {args}");
        Run::of(&mut folder.command("sh", &["-c", &script, program]))
    };
    let limits = Vec::from_iter((0..100_000).step_by(100));
    let least = limits.partition_point(|kib| run(&kib.to_string(), "--version").status != Some(0));
    for args in cases {
        let expected = run("unlimited", args);
        assert_eq!(expected.status, Some(0), "{args}: {expected:?}");
        // The loader's need varies by a few pages with the addresses that it is given.
        for kib in sweep(&limits[least + 1..least + 480], 80) {
            let got = run(&kib.to_string(), args);
            let is_refusal = got.status == Some(failure) && got.stderr.contains("memory");
            assert!(got == expected || is_refusal, "{args} in {kib} KiB: {got:?}");
        }
    }
}

#[test]
fn hufzgrep_never_aborts() {
    let lines = text(100_000, 1).repeat(20);
    let folder = Folder::with(&[
        ("lines.hufz", &archive(&lines, 1 << 20)),
        ("layers", &archive(&gzip(&lines), 1 << 20)),
        ("line.gz", &gzip(&vec![b'a'; 12 << 20])),
    ]);
    let cases = ["-c ab lines.hufz", "-c ab layers", "-c ^a line.gz", r"-cP '\w{6}' lines.hufz"];
    assert_never_aborts(&folder, HUFZGREP, &cases, 2);
}

#[test]
fn hufzexplain_never_aborts() {
    let words = String::from_iter((0..5000).map(|number| format!("w{number} ")));
    let folder = Folder::with(&[("words", words.as_bytes())]);
    let distance = format!("distance {} {}", "a".repeat(700), "b".repeat(700));
    let cases = ["--symbols words words", "--symbols chars words", &distance];
    assert_never_aborts(&folder, env!("CARGO_BIN_EXE_hufzexplain"), &cases, 1);
}
