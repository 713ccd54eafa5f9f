//! `--max-output`, `--memory` and the limit on windows.

use crate::common::text;
use crate::peers::{XZ, ZSTD, assert_fails, decode, peers};
use crate::support::Folder;

/// The flag that a refusal ends with.
fn advice(message: &str) -> &str {
    message.trim_end().rsplit_once("allow that with ").expect(message).1
}

#[test]
fn no_more_than_max_output_is_written() {
    let original = vec![b'\n'; 3 << 20];
    for peer in peers() {
        let file = peer.pack("-1", &original);
        decode("--max-output=3M", &file).prints(0, &original);
        for flags in ["-T1 --max-output=2M", "-T2 --max-output=2M"] {
            let run = decode(flags, &file);
            assert_fails(&run, &["would exceed 2097152 bytes", "--max-output"]);
            assert!(run.stdout.len() <= 2 << 20);
        }
        Folder::with(&[("f", &file)]).hufzgrep("--max-output=1K x f").fails_with("--max-output");
    }
}

#[test]
fn a_refusal_for_memory_names_an_amount_that_is_enough() {
    let original = text(5000, 1);
    for peer in peers() {
        let file = peer.pack_stream("", &original);
        let run = decode("--memory=1M", &file);
        assert_fails(&run, &["of memory, over the limit"]);
        assert_eq!(run.stdout, b"");
        decode(advice(&run.stderr), &file).prints(0, &original);
    }
}

#[test]
fn a_window_over_the_default_limit_needs_a_flag() {
    let mut files = Vec::new();
    if ZSTD.is_installed() {
        // The byte after the descriptor states the window, and no checksum covers it.
        let mut file = ZSTD.pack_stream("", b"cat\n");
        file[5] = (30 - 10) << 3;
        files.push(file);
    }
    if XZ.is_installed() {
        // In the block's header: the size of the dictionary, and then the CRC.
        let mut file = XZ.pack_stream("-T1", b"cat\n");
        file[16] = 2 * (30 - 12);
        let crc = crc_fast::checksum(crc_fast::CrcAlgorithm::Crc32IsoHdlc, &file[12..20]) as u32;
        file[20..24].copy_from_slice(&crc.to_le_bytes());
        files.push(file);
    }
    for file in files {
        let run = decode("", &file);
        assert_fails(&run, &["with a window of 1.00 GiB"]);
        let folder = Folder::with(&[("f", &file)]);
        folder.hufzgrep("cat f").fails_with(advice(&run.stderr));
        for flag in [advice(&run.stderr), "--long=30"] {
            decode(flag, &file).prints(0, "cat\n");
            folder.hufzgrep(&format!("{flag} cat f")).prints(0, "cat\n");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_window_that_the_system_does_not_grant_is_an_error() {
    use crate::peers::shell;

    if ZSTD.is_installed() {
        let folder = Folder::with(&[("f", &ZSTD.pack_stream("--long=27", b"cat\n"))]);
        let run = shell(&folder, "ulimit -v 200000; \"$0\" -dc f");
        assert_fails(&run, &["more than the system grants"]);
    }
}
