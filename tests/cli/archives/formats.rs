//! Other compressors' files as input. The real programs make them.

use serde_json::json;

use crate::sandbox::{PACKERS, Sandbox, has_packers, json_lines, text};

/// `f`, and in `d/` a copy of it in each format and a plain one, each named after its program.
fn one_in_each_format() -> Option<Sandbox> {
    let dir = has_packers().then(|| Sandbox::with("f", text(20_000)))?;
    dir.ok("mkdir d; cp f d/plain; hufz f -o d/hufz.hufz");
    for (program, suffix) in PACKERS {
        dir.ok(&format!("{program} -c < f > d/{program}.{suffix}"));
    }
    Some(dir)
}

#[test]
fn named_files_and_pipes_need_no_flag() {
    let Some(dir) = one_in_each_format() else { return };
    for (program, suffix) in PACKERS {
        let name = format!("d/{program}.{suffix}");
        dir.ok(&format!("hufz -t {name}; cat {name} {name} | hufz -d | cmp - <(cat f f)"));
        dir.ok(&format!("cp {name} misnamed.hufz; hufz -dc misnamed.hufz | cmp - f"));
        let listed = &json_lines(&dir.ok(&format!("cat {name} {name} | hufz -l --json")))[0];
        assert_eq!(listed["compressed_bytes"], 2 * dir.metadata(&name).len());
        assert_eq!(listed["original_bytes"], 40_000);
        assert_eq!(listed["block_kinds"], json!({ program: 2 }));
        dir.fails(&format!("hufz -dc --range 5 {name}"), &[program, "--range"]);
        dir.fails(&format!("hufz -t --max-output 1K {name}"), &["--max-output"]);
        dir.ok(&format!("hufz -d --verify --rm d/{program}; cmp d/{program} f; test ! -e {name}"));
    }
    dir.ok("xz < f > a.txz; zstd < f > b.tzst; hufz -d a.txz b.tzst; cmp a.tar f; cmp b.tar f");
}

#[test]
fn a_cut_file_loses_nothing() {
    let Some(dir) = one_in_each_format() else { return };
    for (program, suffix) in PACKERS {
        let name = format!("d/{program}.{suffix}");
        dir.ok(&format!("truncate -s -3 {name}; echo old > d/{program}"));
        dir.fails(&format!("hufz -df --rm {name}"), &[&format!("is in {program} format")]);
        assert_eq!(dir.ok(&format!("test -e {name}; cat d/{program}")), "old\n");
    }
}

#[test]
fn complete_members_before_other_bytes_are_kept() {
    let Some(dir) = one_in_each_format() else { return };
    for (program, suffix) in PACKERS {
        let name = format!("d/{program}.{suffix}");
        let command = format!("echo signature >> {name}; hufz -d --verify --rm {name}");
        dir.fails(&command, &["trailing bytes", &format!("are kept as d/{program}")]);
        dir.ok(&format!("cmp d/{program} f; test -e {name}"));
        dir.fails(&format!("hufz -df {name}"), &["is not replaced", "-c"]);
    }
}

#[test]
fn without_any_one_note_says_what_was_left() {
    let Some(dir) = one_in_each_format() else { return };
    let notes = |script: &str, words: &[&str]| {
        let run = dir.run(script).exits(0).says(words);
        assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    };
    notes("hufzcat d/*z* > out", &["d/bzip2.bz2: ", "passed through", "--any"]);
    notes("hufzcat d/xz.xz | cmp - d/xz.xz", &["--any"]);
    for flags in ["-tr", "-lr", "-dr --output-dir o"] {
        notes(&format!("hufz {flags} d"), &["5 files in gzip or zstd or xz", "--any"]);
    }
    notes("hufz -tr o", &["1 file", "none"]);
    notes("hufz -r d", &["5 files", "--recompress", "--exclude-compressed"]);
    dir.ok("hufz -dc d/xz.xz.hufz | cmp - d/xz.xz; hufz -qtr d; hufzcat d/plain > out");
}

#[test]
fn any_takes_every_format() {
    let Some(dir) = one_in_each_format() else { return };
    dir.ok("hufzcat --any d/* | cmp - <(cat f f f f f f f); hufz -tr --any d");
    assert_eq!(json_lines(&dir.ok("hufz -lr --any --json d")).len(), 6);
    dir.ok("hufz -dr --any --rm d; cat d/* | cmp - <(cat f f f f f f f)");
    assert_eq!(dir.files(), "d/bzip2 d/gzip d/hufz d/lz4 d/plain d/xz d/zstd f");
    assert_eq!(dir.ok("echo 'BZh is how they begin' | hufzcat --any"), "BZh is how they begin\n");
    dir.fails("cp f damaged.xz; hufzcat --any damaged.xz", &["damaged.xz: not in xz format"]);
}

#[test]
fn exclude_compressed_skips_files_but_never_a_pipe() {
    let Some(dir) = one_in_each_format() else { return };
    dir.write("d/photo", b"\xff\xd8\xff\xe0 and so on");
    dir.write("d/film", b"\0\0\0\x18ftypmp42 and so on");
    dir.write("d/bundle", b"PK\x03\x04 and so on");
    let before = dir.files();
    dir.ok("hufz -r --rm --exclude-compressed d");
    assert_eq!(dir.files(), before.replace("plain", "plain.hufz"));
    dir.run("hufz --exclude-compressed d/photo").exits(0).says(&["JPEG", "left alone"]);
    dir.ok("hufz --exclude-compressed < d/photo | hufz -d --exclude-compressed | cmp - d/photo");
}

#[test]
fn our_format_under_their_name_gets_a_note() {
    let dir = Sandbox::with("f", "data");
    for (flags, words) in [
        ("-o f.gz", ["f.gz is in hufz format", "--gzip"]),
        ("-o f.zst", ["f.zst is in hufz format", "zstd"]),
        ("-o f.xz", ["f.xz is in hufz format", "xz"]),
        ("--gzip -o f.hufz", ["f.hufz is in gzip format", "like hufz"]),
    ] {
        dir.run(&format!("hufz f {flags}")).exits(0).says(&words);
    }
    dir.ok("hufz < f | cmp - f.gz; hufz --gzip f -o g.gz; hufz f -o g.bin");
}
