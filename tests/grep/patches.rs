//! `--patch-from`.

use std::io::Cursor;

use hufz::{CompressOptions, OldData};

use crate::support::{Folder, archive, gzip, prose};

/// Monday's text in three forms, and Tuesday's as a patch against it.
fn two_days() -> Folder {
    let monday = [b"needle one\n", &prose(3000)[..]].concat();
    let tuesday = [&monday[..], b"\nneedle two\n"].concat();
    let old = OldData::new(Cursor::new(monday.clone()), &Default::default()).unwrap();
    let patch = hufz::compress(&tuesday, &CompressOptions::default().patch_from(&old));
    assert!(patch.len() < 200);
    let packed = archive(&monday, 10_000);
    let mut damaged = packed.clone();
    damaged[packed.len() / 2] ^= 1;
    Folder::with(&[
        ("mon", &monday),
        ("mon.hufz", &packed),
        ("damaged.hufz", &damaged),
        ("other", &monday.to_ascii_uppercase()),
        ("tue.hufz", &patch),
        ("tue.hufz.gz", &gzip(&patch)),
    ])
}

#[test]
fn a_patch_is_searched_against_either_form_of_its_old_file_beside_other_files() {
    let folder = two_days();
    for old in ["mon", "mon.hufz"] {
        let run = folder.hufzgrep(&format!("--patch-from {old} -hn needle tue.hufz"));
        run.prints(0, "1:needle one\n3003:needle two\n");
        let run = folder.hufzgrep(&format!("--patch-from {old} -hc needle mon.hufz tue.hufz.gz"));
        run.prints(0, "1\n2\n");
    }
}

#[test]
fn a_missing_or_wrong_old_file_is_refused_with_the_flag() {
    let folder = two_days();
    let length = folder.path("mon").metadata().unwrap().len();
    let expected = format!("tue.hufz: is a patch against {length} bytes with checksum");
    for (flag, causes) in [
        ("", [&*expected, "name that old file with --patch-from"]),
        ("--patch-from other", [&expected, "but --patch-from other has"]),
        ("--patch-from absent", ["hufzgrep: --patch-from", "absent: "]),
        ("--patch-from tue.hufz", ["--patch-from tue.hufz: is itself a patch", "decompress it"]),
        ("--patch-from damaged.hufz", ["tue.hufz: --patch-from damaged.hufz: ", "corrupt"]),
    ] {
        let run = folder.hufzgrep(&format!("{flag} -c needle tue.hufz"));
        causes.iter().for_each(|cause| run.fails_with(cause));
        assert_eq!(run.stdout, b"");
    }
    #[cfg(unix)]
    folder.hufzgrep("--patch-from /dev/null needle tue.hufz").fails_with("save it to a file");
}
