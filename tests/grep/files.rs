//! Operands, pipes and the environment.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Folder, HUFZGREP, Run, archive, gzip, words};

#[test]
fn standard_input_may_be_an_archive() {
    let folder = Folder::with(&[("packed", &archive(b"cat\n", 2)), ("plain", b"cats\n")]);
    let run = |line| {
        let stdin = File::open(folder.path("packed")).unwrap();
        Run::of(folder.command(HUFZGREP, &words(line)).stdin(stdin))
    };
    run("cat").prints(0, "cat\n");
    run("cat plain -").prints(0, "plain:cats\n(standard input):cat\n");
    folder.hufzgrep("-c cat").prints(1, "0\n");
}

#[test]
#[cfg(unix)]
fn an_error_names_its_file_as_text() {
    let run = Folder::with(&[]).hufzgrep("cat a\x1b[2J");
    run.fails_with("hufzgrep: a\\x1b[2J: No such file or directory\n");
    let folder = Folder::with(&[]);
    folder.hufzgrep("-f a\x1b[2J").fails_with("hufzgrep: a\\x1b[2J: No such file or directory\n");
    folder.hufzgrep("cat --a\x1b[2J").fails_with("'--a\\x1b[2J'");
    Run::of(&mut folder.command(HUFZGREP, &["cat", ""])).fails_with("hufzgrep: : No such file");
}

#[test]
fn patterns_that_cannot_work_are_explained() {
    let folder = Folder::with(&[("text", b"d1\n")]);
    folder.hufzgrep(r"(a)\1 text").fails_with("back-references are not supported");
    folder.hufzgrep("((a{999}){999}){999} text").fails_with("too complex");
    #[cfg(unix)]
    folder.hufzgrep("-f /dev/zero text").fails_with("/dev/zero: holds over 32 MiB of patterns");
    folder.hufzgrep("").fails_with("Usage:");
    assert_eq!(folder.hufzgrep(r"\d text").stderr, "hufzgrep: warning: stray \\ before d\n");
}

#[test]
fn its_own_output_is_not_searched() {
    let folder = Folder::with(&[("a", b"cat\n")]);
    let stdout = File::create(folder.path("out")).unwrap();
    Run::of(folder.command(HUFZGREP, &["-r", "cat"]).stdout(stdout))
        .fails_with("out: input file is also the output");
    assert_eq!(std::fs::read(folder.path("out")).unwrap(), b"a:cat\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("a.hufz", &archive(b"cat\n", 9))]);
    let full = File::options().write(true).open("/dev/full").unwrap();
    Run::of(folder.command(HUFZGREP, &["cat", "a.hufz"]).stdout(full))
        .fails_with("standard output: No space left on device");
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_it_in_silence() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::with(&[("text", &crate::support::prose(100_000))]);
    let mut command = folder.command(HUFZGREP, &["^", "text"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let run = child.wait_with_output().unwrap();
    assert_eq!((run.status.signal(), &run.stderr[..]), (Some(13), &b""[..]));
}

#[test]
fn answers_while_its_input_is_still_open() {
    let folder = Folder::with(&[]);
    let (first, second) = (b"a cat\n", b"another cat\n");
    for chunks in [
        [first.to_vec(), second.to_vec()],
        [archive(first, 99), archive(second, 99)],
        [gzip(first), gzip(second)],
    ] {
        let mut command = folder.command(HUFZGREP, &["-m2", "cat"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        for (chunk, line) in chunks.iter().zip(["a cat", "another cat"]) {
            stdin.write_all(chunk).unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), line);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn without_a_locale_text_is_utf8_and_stray_bytes_are_printed() {
    let folder = Folder::with(&[("text", b"\xc5\xbb \xff\n")]);
    Run::of(folder.command(HUFZGREP, &["-i", "ż", "text"]).env_clear())
        .prints(0, b"\xc5\xbb \xff\n");
}

#[test]
fn lines_well_before_the_first_nul_are_printed() {
    let text = [&b"cat 1\n"[..], &b"filler\n".repeat(20_000), b"\0cat 2\n"].concat();
    let run = Folder::with(&[("late.hufz", &archive(&text, 1 << 20))]).hufzgrep("cat late.hufz");
    let stderr = "hufzgrep: late.hufz: binary file matches\n".to_owned();
    assert_eq!(run, Run { status: Some(0), stdout: b"cat 1\n".to_vec(), stderr });
}

#[test]
fn an_answer_in_a_large_block_does_not_wait_for_a_stalled_pipe() {
    let text = [&b"filler\n".repeat(500_000)[..], b"cat\n"].concat();
    let folder = Folder::with(&[]);
    let mut child = folder.command(HUFZGREP, &["-q", "cat"]).stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // It may leave before the end record has been written.
    let _ = stdin.write_all(&archive(&text, 1 << 20));
    assert!(child.wait().unwrap().success());
}
