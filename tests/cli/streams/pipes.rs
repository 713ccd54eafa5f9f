//! Standard input and output, joined archives, and `hufzcat`.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Stdio;
use std::{fs, thread};

use crate::common::random;
use crate::sandbox::{MIB, Sandbox, text};

#[test]
fn no_file_or_a_dash_is_stdin_to_stdout() {
    let dir = Sandbox::with("f", text(3 * MIB));
    dir.ok("hufz < f | hufz -d - | cmp - f; cat f | hufz - | hufz -d -o - | cmp - f");
    assert_eq!(dir.files(), "f");
}

#[test]
fn a_closed_pipe_ends_the_run_silently() {
    let dir = Sandbox::with("f", text(8 * MIB));
    dir.ok("hufz -1 f");
    for writer in ["hufz -dc f.hufz", "hufzcat f", "hufz -1 < /dev/urandom"] {
        let run = dir.run(&format!("{writer} | head -1")).exits(141);
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn memory_stays_flat_between_an_endless_writer_and_a_slow_reader() {
    let dir = Sandbox::new();
    let block = random(MIB, 1);
    let archive = Sandbox::with("f", &block).run("hufz -1c f").stdout;
    for (script, input) in [("exec hufz -1 -T2", block), ("exec hufz -d -T2", archive)] {
        let mut command = dir.command(script);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let writer = thread::spawn(move || while stdin.write_all(&input).is_ok() {});
        let mut sip = [0; 4096];
        for _ in 0..128 * MIB / sip.len() {
            child.stdout.as_mut().unwrap().read_exact(&mut sip).unwrap();
        }
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        writer.join().unwrap();
        let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
        assert!(peak.parse::<usize>().unwrap() < 64 << 10, "{script}: {peak} KiB");
    }
}

#[test]
fn data_is_passed_on_without_waiting_for_more() {
    let dir = Sandbox::with("f", "first line\n");
    for input in [dir.run("hufz -c f").stdout, dir.read("f")] {
        let mut command = dir.command("exec timeout 100 hufzcat");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&input).unwrap();
        let mut line = [0; 11];
        child.stdout.as_mut().unwrap().read_exact(&mut line).unwrap();
        assert_eq!(&line, b"first line\n");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn non_blocking_streams_are_waited_for() {
    let data = random(3 * MIB, 1);
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let theirs = OwnedFd::from(theirs);
    let dir = Sandbox::new();
    let mut child = dir
        .command("hufz -1 | hufz -d")
        .stdin(theirs.try_clone().unwrap())
        .stdout(theirs)
        .spawn()
        .unwrap();
    let mut echoed = Vec::new();
    let mut sender = ours.try_clone().unwrap();
    thread::scope(|scope| {
        scope.spawn(|| {
            sender.write_all(&data).unwrap();
            sender.shutdown(std::net::Shutdown::Write).unwrap();
        });
        ours.read_to_end(&mut echoed).unwrap();
    });
    assert!(child.wait().unwrap().success());
    assert!(echoed == data);
}

#[test]
fn joined_archives_decode_in_order() {
    let dir = Sandbox::with("a", "first ");
    dir.write("b", "second");
    dir.ok("hufz a b");
    for join in
        ["cat a.hufz b.hufz", "hufz -c a b", "hufz -c - b < a", "hufz -c b >> a.hufz; cat a.hufz"]
    {
        assert_eq!(dir.ok(&format!("{{ {join}; }} | hufz -d")), "first second");
    }
}

#[test]
fn plain_files_pass_through_hufzcat() {
    let dir = Sandbox::with("f", text(2 * MIB));
    dir.ok("hufz f; touch empty; printf h > short; gzip -k short");
    for cat in ["hufzcat", "hufz -dcf"] {
        dir.ok(&format!(
            "{cat} -q f f.hufz empty short short.gz | cmp - <(cat f f short short.gz)"
        ));
        dir.ok(&format!("cat f | {cat} | cmp - f; {cat} < empty"));
    }
    dir.fails("hufz -dc f", &["not a hufz archive"]);
    dir.fails("hufz -df -o out f", &["not a hufz archive"]);
    dir.fails("hufz -tf f", &["not a hufz archive"]);
}

#[test]
fn damaged_archives_do_not_pass_through() {
    let dir = Sandbox::with("plain.hufz", "plain text");
    assert_eq!(dir.fails("hufzcat plain.hufz", &["hufzcat: plain.hufz: "]).text(), "");
    let archive = dir.run("hufz -c plain.hufz").stdout;
    for position in 0..8 {
        let mut damaged = archive.clone();
        damaged[position] ^= 0x10;
        dir.write("nearly", damaged);
        assert_eq!(dir.fails("hufzcat nearly", &["nearly"]).text(), "");
    }
}

#[test]
fn hufzcat_needs_no_hufz() {
    let dir = Sandbox::with("f", "data");
    assert_eq!(dir.ok("hufz f; cp \"$(type -P hufzcat)\" alone; PATH= ./alone f.hufz"), "data");
}
