//! Files that were compressed several times over.

use std::io::Write;
use std::process::Stdio;

use crate::support::{Folder, HUFZGREP, archive, gzip, prose};

#[test]
fn up_to_four_layers_are_looked_through() {
    let text = prose(20_000);
    let two = archive(&gzip(&text), 10_000);
    let four = gzip(&archive(&two, 1 << 20));
    let folder =
        Folder::with(&[("0", &text), ("2", &two), ("4", &four), ("five", &archive(&four, 999))]);
    let expected = folder.hufzgrep("-nb ^kitten.cat 0").stdout;
    assert!(expected.len() > 200);
    for threads in [1, 2] {
        let run = folder.hufzgrep(&format!("--threads={threads} -hnb ^kitten.cat 2 4"));
        run.prints(0, expected.repeat(2));
    }
    folder.hufzgrep("kitten five").fails_with("is compressed more than 4 times over");
}

#[test]
fn a_layer_is_noticed_however_its_first_bytes_arrive() {
    let inner = gzip(b"cat\n");
    let folder = Folder::with(&[("1", &archive(&inner, 1)), ("5", &archive(&inner, 5))]);
    folder.hufzgrep("-h cat 1 5").prints(0, "cat\ncat\n");
    // A text that is shorter than any magic number, and one that only starts like bzip2.
    let folder = Folder::with(&[("short", &gzip(b"c")), ("like", &gzip(b"BZh9 is a cat's name"))]);
    folder.hufzgrep("-h c short like").prints(0, "c\nBZh9 is a cat's name\n");
}

#[test]
fn damage_is_blamed_on_its_layer() {
    let inner = gzip(&prose(2000));
    let outer = archive(&inner, 500);
    let folder = Folder::with(&[
        ("outer", &outer[..outer.len() / 2]),
        ("end", &outer[..outer.len() - 1]),
        ("inner", &archive(&inner[..inner.len() / 2], 500)),
    ]);
    for (name, cause) in [
        ("outer", "outer: truncated archive"),
        ("end", "end: truncated archive"),
        ("inner", "inner: inside hufz: is in gzip format, but not intact: truncated"),
    ] {
        let run = folder.hufzgrep(&format!("-c cat {name}"));
        run.fails_with(cause);
        assert_eq!(run.stdout, b"");
        assert!(!folder.hufzgrep(&format!("cat {name}")).stdout.is_empty());
    }
}

#[test]
fn trailing_bytes_in_either_layer_leave_a_count() {
    let signed = |file: Vec<u8>| [file, b"signature".to_vec()].concat();
    let folder = Folder::with(&[
        ("inner", &gzip(&signed(gzip(b"cat\ncat")))),
        ("outer", &signed(gzip(&gzip(b"cat\ncat")))),
    ]);
    let run = folder.hufzgrep("-rc cat");
    run.fails_with("inner: inside gzip: is in gzip format, but not intact: trailing bytes");
    run.fails_with("outer: is in gzip format, but not intact: trailing bytes");
    assert_eq!(run.stdout, b"inner:2\nouter:2\n");
}

#[test]
fn each_layer_is_under_the_limit_on_output() {
    let folder = Folder::with(&[("bomb", &gzip(&gzip(&vec![b'\n'; 1 << 20])))]);
    folder.hufzgrep("--max-output=64K x bomb").fails_with("inside gzip: the output would exceed");
}

#[test]
fn offsets_and_raw_bytes_are_those_of_the_outer_layer() {
    let folder = Folder::with(&[("a.gz.hufz", &archive(&gzip(b"cat\n"), 99))]);
    folder.hufzgrep("--offsets --any --hex 1f8b08 a.gz.hufz").prints(0, "0\n");
    folder.hufzgrep("-Uc ^cat$ a.gz.hufz").prints(1, "0\n");
}

#[test]
fn an_inner_format_that_is_not_decoded_brings_a_warning() {
    let run = Folder::with(&[("a.zip.gz", &gzip(b"PK\x03\x04"))]).hufzgrep("cat a.zip.gz");
    assert!(run.status == Some(1) && run.stderr.contains("zip is not decoded"), "{run:?}");
}

#[test]
fn an_answer_does_not_wait_for_the_rest_of_a_pipe() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(HUFZGREP, &["-q", "cat"]);
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(&gzip(&archive(&gzip(b"cat\n"), 99))).unwrap();
    assert!(child.wait().unwrap().success());
}
