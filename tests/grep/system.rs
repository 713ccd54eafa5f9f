//! `hufzgrep` and `hufzexplain` at the edges of the system: odd standard streams, and leases.

#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};
use std::thread;

use crate::support::{Folder, HUFZGREP, Run, archive, has_peer, words};

/// Each program, arguments that make it print much for [`text`], and its status after an error.
const PROGRAMS: [(&str, &str, i32); 2] = [
    (HUFZGREP, "-n w", 2),
    (env!("CARGO_BIN_EXE_hufzexplain"), "--symbols words --format json", 1),
];

fn text() -> Vec<u8> {
    String::from_iter((0..6000).map(|number| format!("w{number:060}\n"))).into_bytes()
}

/// Runs `script`, in which `$0` is `program`.
fn shell(folder: &Folder, program: &str, script: &str) -> Run {
    Run::of(&mut folder.command("sh", &["-c", script, program]))
}

#[track_caller]
fn assert_fails(run: &Run, status: i32, cause: &str) {
    assert!(run.status == Some(status) && run.stderr.contains(cause), "no {cause:?} in {run:?}");
}

/// Returns once `child` has had to wait for something, or has ended.
fn until_asleep(child: &Child) {
    let stat = || fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
    while !stat().rsplit_once(") ").unwrap().1.starts_with(['S', 'Z']) {
        thread::yield_now();
    }
}

/// A connection: our end, and a non-blocking one for a child.
fn non_blocking() -> (UnixStream, OwnedFd) {
    let (ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    (ours, theirs.into())
}

#[test]
fn an_error_that_only_close_reports_is_an_error() {
    if !has_peer("strace", "strace") {
        return;
    }
    let folder = Folder::with(&[("f", b"w\n")]);
    let strace = "strace -f -o /dev/null -P \"$(pwd -P)/out\" -e inject=close:error=EDQUOT";
    for (program, args, status) in PROGRAMS {
        let run = shell(&folder, program, &format!("{strace} \"$0\" {args} f >out"));
        assert_fails(&run, status, "standard output: Disk quota exceeded");
    }
}

#[test]
fn a_closed_stream_is_an_error() {
    let folder = Folder::with(&[("f", b"w\n")]);
    for (program, args, status) in PROGRAMS {
        for (script, cause) in [
            (format!("{args} f >&-"), "standard output: Bad file descriptor"),
            ("--help >&-".to_owned(), "standard output: Bad file descriptor"),
            ("--man >/dev/full".to_owned(), "standard output: No space left on device"),
            (format!("{args} <&-"), "Bad file descriptor"),
        ] {
            assert_fails(&shell(&folder, program, &format!("\"$0\" {script}")), status, cause);
        }
    }
    // As in grep, it does not matter where nothing is printed.
    shell(&folder, HUFZGREP, "\"$0\" -q w f >&- <&- 2>&-").prints(0, "");
    shell(&folder, HUFZGREP, "\"$0\" absent f >&-").prints(1, "");
}

#[test]
fn non_blocking_streams_are_waited_for() {
    let folder = Folder::with(&[("f", &text())]);
    for (program, args, _) in PROGRAMS {
        let command = || folder.command(program, &words(args));
        let expected = Run::of(command().arg("f")).stdout;

        let (mut ours, theirs) = non_blocking();
        let mut child = command().arg("f").stdout(theirs).spawn().unwrap();
        until_asleep(&child);
        let mut printed = Vec::new();
        ours.read_to_end(&mut printed).unwrap();
        assert!(child.wait().unwrap().success() && printed == expected, "{program}");

        let packed = (program == HUFZGREP).then(|| archive(&text(), 50_000));
        for input in packed.into_iter().chain([text()]) {
            let (mut ours, theirs) = non_blocking();
            let out = File::create(folder.path("out")).unwrap();
            let mut child = command().stdin(theirs).stdout(out).spawn().unwrap();
            for chunk in [&input[..20], &input[20..]] {
                until_asleep(&child);
                ours.write_all(chunk).unwrap();
            }
            drop(ours);
            assert!(child.wait().unwrap().success(), "{program}");
            assert!(fs::read(folder.path("out")).unwrap() == expected, "{program}");
        }
    }
}

#[test]
fn a_lease_is_waited_for() {
    if !has_peer("perl", "perl") {
        return;
    }
    // 1024 is F_SETLEASE and 1 is F_WRLCK. The holder writes the file's text only when it is asked.
    let holder = r#"$| = 1; open F, "+<", "d/f"; $SIG{IO} = sub { syswrite F, "w\n"; exit };
        fcntl F, 1024, 1 or die "no lease: $!"; print "!"; sleep 60"#;
    let [(grep, ..), (explain, json, _)] = PROGRAMS;
    for (program, args) in [(grep, "w d/f"), (grep, "-r w d"), (explain, &format!("{json} d/f"))] {
        let folder = Folder::with(&[("d/f", b"")]);
        let mut command = folder.command("perl", &["-e", holder]);
        let mut holder = command.stdout(Stdio::piped()).spawn().unwrap();
        holder.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let run = Run::of(&mut folder.command(program, &words(args)));
        assert!(run.status == Some(0) && run.stdout.contains(&b'w'), "{args}: {run:?}");
        holder.wait().unwrap();
    }
}

#[test]
fn line_buffered_output_is_one_write_a_line() {
    if !has_peer("strace", "strace") {
        return;
    }
    let folder = Folder::with(&[("f", b"w\nw\nw\n")]);
    for (flag, writes) in [("", "1\n"), ("--line-buffered", "3\n")] {
        let script =
            format!("strace -o log -e write \"$0\" {flag} -n w f >out; grep -c ^write log");
        shell(&folder, HUFZGREP, &script).prints(0, writes);
    }
}

#[test]
fn each_has_a_manual_and_completions() {
    let folder = Folder::with(&[]);
    for ((program, ..), (name, flag)) in
        PROGRAMS.into_iter().zip([("hufzgrep", "offsets"), ("hufzexplain", "weights")])
    {
        for (args, mark) in [
            ("--man", format!(".TH {name} 1")),
            ("--completions bash", format!("_{name}()")),
            ("--completions zsh", format!("#compdef {name}")),
            ("--completions fish", format!("complete -c {name}")),
        ] {
            let run = Run::of(&mut folder.command(program, &words(args)));
            let text = String::from_utf8_lossy(&run.stdout);
            assert!(
                run.status == Some(0) && text.contains(&mark) && text.contains(flag),
                "{run:?}"
            );
        }
    }
}
