//! `--flush-timeout`.

use std::io::{Read, Write};
use std::process::Stdio;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use crate::sandbox::{MIB, Sandbox, text, wait_until};

#[test]
fn a_growing_archive_holds_all_that_has_waited() {
    let dir = Sandbox::new();
    let mut command = dir.command("exec hufz --flush-timeout 20 > app.hufz");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut log = String::new();
    for line in ["one\n", "two\n", "no line end"] {
        child.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
        log += line;
        wait_until(|| dir.run("hufzcat app.hufz").text() == log);
        dir.fails("hufzcat app.hufz", &["unfinished"]);
    }
    assert!(child.wait().unwrap().success());
    assert_eq!(dir.ok("hufzcat app.hufz"), log);
}

#[test]
fn a_trickle_that_never_pauses_comes_out_of_the_far_end() {
    for flags in ["-T1", "-T4 -9", "--gzip"] {
        let dir = Sandbox::new();
        let script = format!("timeout 100 hufz {flags} --flush-timeout 200 | hufz -d");
        let mut command = dir.command(&script);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, arrived) = (child.stdin.take().unwrap(), &AtomicBool::new(false));
        thread::scope(|scope| {
            scope.spawn(move || {
                while !arrived.load(Relaxed) && input.write_all(b"tick\n").is_ok() {
                    thread::sleep(Duration::from_millis(5));
                }
            });
            let mut line = [0; 5];
            child.stdout.as_mut().unwrap().read_exact(&mut line).unwrap();
            arrived.store(true, Relaxed);
            assert_eq!(&line, b"tick\n");
        });
        assert!(child.wait_with_output().unwrap().status.success());
    }
}

#[test]
fn input_that_never_waits_gives_the_usual_archive() {
    let dir = Sandbox::with("f", text(2 * MIB + 9));
    dir.ok("hufz f; hufz --flush-timeout 1 < f | cmp - f.hufz");
    dir.ok("for ms in 0 18446744073709551615; do cat f | hufz --flush-timeout $ms | cmp - f.hufz; done");
}

#[test]
fn an_output_that_cannot_be_watched_gets_a_warning() {
    Sandbox::new().run("echo a | hufz --flush-timeout 9 -o out").exits(0).says(&["out: ", "use >"]);
}

/// Leaves `lines` in `live.hufz` as a writer does that is killed after its flush.
fn kill_a_writer(dir: &Sandbox, lines: &str) {
    let mut command = dir.command("exec hufz --flush-timeout 1 >> live.hufz");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
    wait_until(|| dir.run("hufzcat live.hufz").text().ends_with(lines));
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn the_tail_of_an_unfinished_archive_is_printed() {
    let dir = Sandbox::new();
    kill_a_writer(&dir, "one\ntwo\n");
    for command in ["hufz -dc --range=-4 live.hufz", "cat live.hufz | hufzcat --range=-4"] {
        let run = dir.fails(command, &["unfinished"]);
        assert_eq!(run.text(), "two\n");
        assert!(!run.stderr.contains("--recover"), "{}", run.stderr);
    }
    dir.fails("hufz -d --range=-4 live.hufz -o tail", &["unfinished", "kept as tail"]);
    assert_eq!(dir.read("tail"), b"two\n");
}

#[test]
fn a_killed_writers_successor_may_append() {
    let dir = Sandbox::new();
    kill_a_writer(&dir, "one\n");
    let join = format!("unfinished at offset {}", dir.metadata("live.hufz").len());
    kill_a_writer(&dir, "two\n");
    dir.ok("echo three | hufz >> live.hufz");
    for (command, text) in [
        ("hufzcat live.hufz", "one\ntwo\nthree\n"),
        ("cat live.hufz | hufz -d", "one\ntwo\nthree\n"),
        ("hufzcat --range=-10 live.hufz", "two\nthree\n"),
        ("hufzcat --range=4 live.hufz", "two\nthree\n"),
        ("hufz -d --rm live.hufz", ""),
    ] {
        assert_eq!(dir.fails(command, &[&join]).text(), text);
    }
    assert_eq!(dir.files(), "live.hufz");
    dir.run("hufz -d --recover live.hufz").exits(1);
    assert_eq!(dir.read("live"), b"one\ntwo\nthree\n");
}
