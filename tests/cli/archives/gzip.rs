//! `--gzip`, and gzip files as input. GNU gzip is the other party.

use serde_json::json;

use crate::sandbox::{MIB, Sandbox, json_lines, text};

#[test]
fn gzip_opens_what_we_write() {
    let dir = Sandbox::with("f", text(MIB + 7));
    dir.ok("cp f copy; chmod 640 f; touch empty; hufz --gzip --verify --rm f empty");
    assert_eq!(dir.files(), "copy empty.gz f.gz");
    assert_eq!(dir.ok("stat -c %a f.gz; gzip -d empty.gz; cat empty"), "640\n");
    dir.ok("gzip -dc f.gz | cmp - copy; cat copy | hufz --gzip -T3 | cmp - f.gz");
    dir.ok("cat copy | hufz --gzip --verify --rsyncable -o g; gzip -d < g | cmp - copy");
    dir.fails("cmp -s g f.gz", &[]);
}

#[test]
fn the_levels_are_gzips() {
    let dir = Sandbox::with("f", text(100_000));
    let size = |command: &str| {
        dir.ok(&format!("{command} --gzip < f > out; gzip -d < out | cmp - f"));
        dir.metadata("out").len()
    };
    assert_eq!(size("hufz"), size("hufz -6"));
    assert_eq!(size("hufz --fast"), size("HUFZ_LEVEL=1 hufz"));
    assert!(size("hufz") < size("hufz -1") && size("hufz -1") < size("hufz --huffman-only"));
    let measured = &json_lines(&dir.ok("hufz --gzip -b --json f"))[0];
    assert_eq!(measured["compressed_bytes"], size("hufz"));
}

#[test]
fn gzip_files_are_read_without_a_flag() {
    let dir = Sandbox::with("f", "data");
    dir.ok("gzip f; cp f.gz a.tgz; { cat f.gz f.gz; head -c 999 /dev/zero; } > two.gz");
    assert_eq!(dir.ok("hufz -t *z; hufz -d < two.gz; hufz -dc f"), "datadatadata");
    let listed = &json_lines(&dir.ok("hufz -l --json two.gz"))[0];
    assert_eq!(listed["compressed_bytes"], dir.metadata("two.gz").len());
    assert_eq!(
        (&listed["original_bytes"], &listed["block_kinds"]),
        (&json!(8), &json!({ "gzip": 2 }))
    );
    // Each header holds the name `f`.
    dir.ok("hufz -d --verify --rm a.tgz two.gz");
    assert_eq!(dir.files(), "a.tar f.gz two");
    dir.fails("cp f.gz bare; hufz -d bare", &["NAME.gz", "-o", "-c"]);
}

#[test]
fn a_bad_gzip_file_loses_nothing() {
    let dir = Sandbox::with("original", text(50_000));
    dir.ok("gzip < original > good; echo old > f");
    for damage in [
        "head -c -1 good",
        "head -c 5000 good",
        "head -c -8 good; printf abcd; tail -c 4 good",
        "cat good; echo precious",
        "cat original",
        "true",
    ] {
        dir.ok(&format!("{{ {damage}; }} > f.gz"));
        for flags in ["-df --rm", "-t", "-l", "-dcf --gzip"] {
            let run = dir.fails(&format!("hufz {flags} f.gz"), &["hufz: f.gz: ", "gzip"]);
            assert!(!run.stderr.contains("--recover"), "{}", run.stderr);
        }
        assert_eq!((dir.files(), dir.read("f")), ("f f.gz good original".into(), b"old\n".into()));
    }
    let limited = dir.fails("hufz -dc --max-output 40000 good", &["--max-output"]);
    assert!(limited.stdout.len() <= 40_000);
}

#[test]
fn without_the_flag_gzip_files_are_files_like_any_other() {
    let dir = Sandbox::with("d/a", "data");
    dir.ok("gzip d/a; hufzcat -q d/a.gz | cmp - d/a.gz; hufz -qdcf < d/a.gz | cmp - d/a.gz");
    dir.run("hufz -dr d").exits(0).says(&["1 file in gzip format", "--gzip"]);
    dir.ok("hufz -qr d");
    assert_eq!(dir.files(), "d/a.gz d/a.gz.hufz");
    dir.fails("hufz -dr --rm -S .gz d", &["d/a.gz: ", "--gzip"]);
    dir.ok("echo ours > f; hufz -S .gz f; hufz < f | cmp - f.gz; hufz -df -S .gz f.gz");
}

#[test]
fn with_the_flag_they_are_archives() {
    let dir = Sandbox::with("d/a", "a");
    dir.ok("printf b | hufz > d/b.hufz; printf c | gzip > d/c.tgz; hufz --gzip -r --rm d");
    assert_eq!(dir.files(), "d/a.gz d/b.hufz d/c.tgz");
    assert_eq!(dir.ok("printf d | hufzcat --gzip d/* -"), "abcd");
    dir.run("hufz --gzip d/a.gz").exits(0).says(&["left alone"]);
    dir.run("hufz --gzip -dr --rm d").exits(0).says(&["1 file in hufz format", "--any"]);
    assert_eq!(dir.files(), "d/a d/b.hufz d/c.tar");
}

#[test]
fn flags_that_cannot_apply_say_why() {
    let dir = Sandbox::with("f", "data");
    dir.ok("gzip -k f");
    for (flag, why) in
        [("--range 1", "index"), ("--recover", "checksums"), ("--reference", "own format")]
    {
        dir.run(&format!("hufz --gzip -c {flag} f")).exits(2).says(&[why, "--gzip"]);
        dir.fails(&format!("hufz -dc {flag} f.gz"), &["f.gz: is in gzip format", why]);
    }
    dir.run("hufz --gzip --long f").exits(2).says(&["--long", "32 KiB"]);
}
