//! The commands of docs/migrating.md, run as they are printed there.

use crate::sandbox::{PACKERS, Sandbox, blocks, has_packers, partner};

const PAGE: &str = include_str!("../../../docs/migrating.md");

/// `logs/app.log`, and `app.log.1` to `app.log.5` in the five formats. Each holds one timeout.
fn logs() -> Option<Sandbox> {
    let dir = has_packers().then(|| Sandbox::with("logs/app.log", "timeout 0\n"))?;
    for (age, (program, suffix)) in (1..).zip(PACKERS) {
        dir.ok(&format!("echo timeout {age} | {program} > logs/app.log.{age}.{suffix}"));
    }
    Some(dir)
}

#[test]
fn looking_changes_nothing() {
    let Some(dir) = logs() else { return };
    let ([look, trial], before) = (blocks(PAGE, "Look first"), dir.files());
    assert_eq!(dir.ok(look).matches("timeout").count(), 5 + 6);
    dir.run(trial).exits(0).says(&["5 files: ", "saved"]);
    assert_eq!(dir.files(), before);
}

#[test]
fn there_and_back() {
    let Some(dir) = logs() else { return };
    let ([convert], [back]) = (blocks(PAGE, "Convert"), blocks(PAGE, "Going back"));
    let lines = "timeout 1\ntimeout 2\ntimeout 3\ntimeout 4\ntimeout 5\n";
    assert_eq!(dir.ok(&format!("{convert}hufzcat logs/app.log.?.hufz")), lines);
    assert_eq!(dir.ok(&format!("{back}gzip -dc logs/app.log.*")), lines);
}

#[test]
fn logrotate_carries_on_with_the_converted_files() {
    let Some(dir) = logs().filter(|_| partner("PATH=$PATH:/usr/sbin logrotate --version")) else {
        return;
    };
    let ([convert], [rules]) = (blocks(PAGE, "Convert"), blocks(PAGE, "logrotate"));
    let rules = rules.replace("/usr/local/bin/hufz", env!("CARGO_BIN_EXE_hufz"));
    dir.write(
        "config",
        format!("{} {{\nrotate 3\n{rules}}}\n", dir.path("logs/app.log").display()),
    );
    dir.ok(&format!("rm logs/app.log.[45].*; chmod 700 . logs; chmod 644 config; {convert}"));
    dir.ok("PATH=$PATH:/usr/sbin logrotate -f -s state config");
    assert_eq!(dir.ok("hufzcat logs/app.log.*"), "timeout 0\ntimeout 1\ntimeout 2\n");
}

#[test]
fn ripgrep_finds_every_line_before_and_after() {
    let Some(dir) = logs().filter(|_| partner("rg --version")) else { return };
    let ([convert], [after, before]) = (blocks(PAGE, "Convert"), blocks(PAGE, "ripgrep"));
    assert_eq!(dir.ok(before).matches(":timeout").count(), 6);
    assert_eq!(dir.ok(&format!("{convert}{after}")).matches(":timeout").count(), 6);
}
