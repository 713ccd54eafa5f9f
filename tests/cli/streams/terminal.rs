//! What a person at a terminal sees. `script` supplies the terminal.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use crate::sandbox::{Sandbox, partner, text, wait_until};

fn has_terminal() -> bool {
    partner("script -qec true /dev/null")
}

fn on_terminal(command: &str) -> String {
    format!("TERM=xterm SHELL=bash script -qefc '{command}' /dev/null")
}

#[test]
fn compressed_data_and_terminals_do_not_mix() {
    if !has_terminal() {
        return;
    }
    let dir = Sandbox::with("f", "data");
    for command in ["hufz", "hufz -c f", "hufz -o /dev/tty f", "hufz -d", "hufz -t", "hufz -l"] {
        let screen = dir.run(&on_terminal(command)).exits(1).text();
        assert!(screen.contains("terminal") && screen.contains("-f"), "{command}: {screen}");
    }
    assert!(dir.ok(&on_terminal("hufz -cf f")).contains("data"));
}

#[test]
fn a_lone_capital_h_is_xzs_long_help() {
    if has_terminal() {
        assert!(Sandbox::new().ok(&on_terminal("hufz -H | cat")).contains("Exit status"));
    }
}

#[test]
fn a_terminal_gets_one_line_of_summary_outside_pipelines() {
    if !has_terminal() {
        return;
    }
    let dir = Sandbox::with("f", text(2048));
    dir.write("g", text(2048));
    for (command, start) in [("hufz f", "f: 2.00 KiB -> "), ("hufz -f f g", "2 files: 4.00 KiB")] {
        let screen = dir.ok(&on_terminal(command));
        assert!(screen.starts_with(start) && screen.lines().count() == 1, "{screen}");
    }
    for command in ["hufz -qf f", "hufz -dc f.hufz | cat > out", "cat f | hufz > out"] {
        assert_eq!(dir.ok(&on_terminal(command)), "");
    }
}

/// Runs `script`, which reads the FIFO `slow`, until `screen` shows a rate.
fn watch_until_rate_shows(script: &str) -> String {
    let dir = Sandbox::new();
    dir.ok("mkfifo slow; touch screen");
    let mut command = dir.command(&format!("{script} >> screen 2>&1"));
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut slow = fs::OpenOptions::new().write(true).open(dir.path("slow")).unwrap();
    slow.write_all(&text(5000)).unwrap();
    let screen = || String::from_utf8(dir.read("screen")).unwrap();
    wait_until(|| screen().contains("4.88 KiB"));
    drop(slow);
    assert!(child.wait().unwrap().success());
    assert!(screen().contains("B/s"), "{}", screen());
    screen()
}

#[test]
fn slow_work_shows_progress_without_colour() {
    if !has_terminal() {
        return;
    }
    let screen = watch_until_rate_shows(&on_terminal("NO_COLOR=1 hufz -o out slow"));
    let mut commands =
        screen.split("\x1b[").skip(1).map(|rest| rest.trim_start_matches(|c| c < 'A'));
    assert!(commands.all(|command| !command.starts_with('m')), "{screen:?}");
}

#[test]
fn progress_can_be_forced_into_a_log() {
    assert!(!watch_until_rate_shows("hufz --progress -o out slow").contains(['\x1b', '\r']));
}

#[test]
fn no_progress_leaves_only_the_summary() {
    if !has_terminal() {
        return;
    }
    let screen = Sandbox::new().ok(&on_terminal("sleep 1 | hufz --no-progress -o out"));
    assert!(screen.starts_with("stdin: 0 B -> ") && !screen.contains("/s"), "{screen:?}");
}
