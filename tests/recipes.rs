//! The recipes of docs/recipes.md, run as they are printed there.
#![cfg(target_os = "linux")]

#[allow(dead_code, reason = "the sandbox offers more than the recipes need")]
#[path = "cli/sandbox.rs"]
mod sandbox;

mod common;

use sandbox::{Sandbox, blocks, partner};

const PAGE: &str = include_str!("../docs/recipes.md");

#[test]
fn file_names_archives() {
    if !partner("file --version") {
        return;
    }
    let [recipe, output] = blocks(PAGE, "file");
    let dir = Sandbox::with("contrib/hufz.magic", include_str!("../contrib/hufz.magic"));
    dir.ok("seq 1000 > app.log; hufz app.log; hufz --long app.log -o long");
    assert_eq!(dir.ok(recipe), output);
    assert_eq!(dir.ok("file -b long"), "hufz compressed data, version 2, long-range\n");
    assert_eq!(dir.ok("file -b app.log"), "ASCII text\n");
}

#[test]
fn less_shows_archives_and_plain_files() {
    if !partner("less --version && command -v lesspipe") {
        return;
    }
    for recipe in blocks::<2>(PAGE, "less") {
        let dir = Sandbox::with("app.log", "packed\n");
        dir.write("-a b", "plain\n");
        let script = format!("export SHELL=/bin/bash; hufz --rm app.log\n{recipe}less -- '-a b'");
        assert_eq!(dir.ok(&script), "packed\nplain\n");
    }
}

#[test]
fn diff_compares_contents() {
    let [diff, careful_cmp] = blocks(PAGE, "diff");
    let dir = Sandbox::new();
    dir.ok("seq 1000 | hufz > old.txt.hufz; seq 1001 | hufz > new.txt.hufz");
    assert_eq!(dir.run(diff).exits(1).text(), "1000a1001\n> 1001\n");
    dir.run(careful_cmp).exits(1);

    dir.ok("seq 1000 | hufz -1 > new.txt.hufz");
    assert_eq!(dir.ok(diff) + &dir.ok(careful_cmp), "");

    // All the data is there, and only the archive's end is missing.
    dir.ok("truncate -s -1 new.txt.hufz");
    dir.run(diff).exits(0).says(&["new.txt.hufz"]);
    dir.fails(careful_cmp, &["new.txt.hufz"]);
}

#[test]
fn git_diffs_contents() {
    if !partner("git --version") {
        return;
    }
    let [recipe] = blocks(PAGE, "git");
    let dir = Sandbox::new();
    // A git hook that runs the tests sets these, and they would point at its repository.
    let script = format!(
        "unset $(git rev-parse --local-env-vars)
         git -c init.defaultBranch=main init -q
         seq 3 | hufz > ./-a.hufz; git add .; seq 4 | hufz > ./-a.hufz
         {recipe}"
    );
    let diff = dir.ok(&script);
    assert!(diff.ends_with("@@ -1,3 +1,4 @@\n 1\n 2\n 3\n+4\n"), "{diff}");
}
