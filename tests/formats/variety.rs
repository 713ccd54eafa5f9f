//! Intact files, in all the ways that their programs can write them.

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;

use crate::common::{numeric, random, text};
use crate::peers::{BZIP2, HUFZ, LZ4, Peer, XZ, ZSTD, decode, hufz, pack, peers, shell, skippable};
use crate::support::{Folder, has_peer};

/// Text, bytes that are stored as they are, a run, and numbers: longer than any buffer on the way.
fn mixed() -> Vec<u8> {
    [text(200_000, 1), random(70_000, 2), vec![0; 140_000], numeric(30_000, 3)].concat()
}

#[track_caller]
fn assert_reads(peer: Peer, flags: &[&str], original: &[u8]) {
    if peer.is_installed() {
        let files = Vec::from_iter(flags.iter().map(|flags| peer.pack(flags, original)));
        for (flags, file) in flags.iter().zip(&files) {
            let run = decode("", file);
            assert!(run.status == Some(0) && run.stdout == original, "{flags}: {run:?}");
        }
    }
}

#[test]
fn each_format_is_decompressed_tested_listed_and_searched() {
    let original = [&text(30_000, 1)[..], b"\nneedle\n"].concat();
    for peer in peers() {
        let (name, file) = (format!("log.{}", peer.suffix), peer.pack("", &original));
        let folder = Folder::with(&[(&name, &file)]);
        hufz(&folder, &format!("-t {name}")).prints(0, "");
        hufz(&folder, &format!("-d {name}")).prints(0, "");
        assert!(fs::read(folder.path("log")).unwrap() == original, "{name}");
        shell(&folder, &format!("cat {name} | \"$0\" -d")).prints(0, &original);
        folder.hufzgrep(&format!("needle {name}")).prints(0, "needle\n");

        let listing = hufz(&folder, &format!("-l --json {name}")).stdout;
        let listing = String::from_utf8(listing).unwrap();
        for fact in [&file.len().to_string(), &original.len().to_string(), peer.name] {
            assert!(listing.contains(fact), "no {fact} in {listing}");
        }
    }
}

#[test]
fn the_first_bytes_decide_and_a_tar_gets_its_suffix() {
    for peer in peers() {
        let file = peer.pack("", b"data");
        for suffix in ["tzst", "txz", "tbz2", "tbz", "tlz4", "tgz"] {
            let folder = Folder::with(&[(&format!("a.{suffix}"), &file)]);
            hufz(&folder, &format!("-d a.{suffix}")).prints(0, "");
            assert_eq!(fs::read(folder.path("a.tar")).unwrap(), b"data");
        }
    }
}

#[test]
fn members_may_be_joined_empty_and_padded() {
    for peer in peers() {
        let [one, empty, two] = [&b"one "[..], b"", b"two"].map(|data| peer.pack("", data));
        decode("", &empty).prints(0, "");
        let joined = [one.clone(), empty, vec![0; 8], two, one, vec![0; 300_000]].concat();
        decode("", &joined).prints(0, "one twoone ");
    }
}

#[test]
fn skippable_frames_are_passed_over_wherever_they_stand() {
    for peer in [ZSTD, LZ4].into_iter().filter(Peer::is_installed) {
        let (frame, long) = (peer.pack("", b"data "), skippable(15, &random(300_000, 1)));
        let file = [&long[..], &frame, &skippable(0, b""), &frame, &long].concat();
        decode("", &file).prints(0, "data data ");
        decode("", &file[long.len()..]).prints(0, "data data ");
    }
}

#[test]
fn zstd_at_any_level_and_window_with_or_without_checks() {
    let flags = ["--fast=5", "-3 --no-check", "-12 --no-content-size", "-19", "--zstd=wlog=10"];
    assert_reads(ZSTD, &flags, &mixed());
}

#[test]
fn xz_with_every_kind_of_checksum() {
    let flags = ["-0 -C none", "-0 -C crc32", "-0 -C crc64", "-0 -C sha256"];
    assert_reads(XZ, &flags, &mixed());
}

#[test]
fn xz_with_every_filter_and_with_chains_of_them() {
    // Random bytes hold the branches of every instruction set.
    let original = [random(40_000, 1).repeat(2), b"\xe8\0\0".to_vec()].concat();
    let filters = [
        "--x86",
        "--x86=start=4096",
        "--arm",
        "--armthumb",
        "--arm64",
        "--powerpc",
        "--sparc",
        "--ia64",
        "--delta=dist=1",
        "--delta=dist=256",
        "--x86 --delta=dist=4",
        "--delta=dist=3 --ia64 --x86",
        "--x86 --armthumb --arm",
    ];
    let flags = filters.map(|filters| format!("{filters} --lzma2=preset=0"));
    assert_reads(XZ, &flags.each_ref().map(String::as_str), &original);
    assert_reads(XZ, &[&flags[11]], &mixed());
    assert_reads(XZ, &[&flags[11]], b"abc");
}

#[test]
fn xz_in_many_blocks_and_with_any_dictionary() {
    let flags = [
        "-0 -T0",
        "-1 -T2 --block-size=100000",
        "-0 -T1 --block-size=2999",
        "--lzma2=preset=0,dict=4KiB,lc=0,lp=4,pb=0",
        "--lzma2=preset=0,dict=96KiB",
    ];
    assert_reads(XZ, &flags, &mixed());
}

#[test]
fn bzip2_in_small_and_large_blocks() {
    assert_reads(BZIP2, &["-1", "-9"], &mixed());
}

#[test]
fn lz4_with_every_kind_of_block_and_checksum() {
    let flags = [
        "-B4",
        "-B5 -BX",
        "-B6 --content-size",
        "-B7 --no-frame-crc",
        "-9 -B4 -BD",
        "-B5 -BD -BX",
        "-B999 -BD",
        "-l",
    ];
    assert_reads(LZ4, &flags, &mixed());
}

#[test]
fn a_legacy_lz4_frame_ends_at_the_next_frame_or_at_padding() {
    if LZ4.is_installed() {
        let (old, new) = (LZ4.pack("-l", b"old "), LZ4.pack("", b"new "));
        decode("", &[&old[..], &old, &new, &old, &[0; 3]].concat()).prints(0, "old old new old ");
        let two_blocks = vec![b'x'; (8 << 20) + 5];
        decode("", &LZ4.pack("-l", &two_blocks)).prints(0, two_blocks);
    }
}

#[test]
fn the_parallel_programs_files_are_read_on_one_thread_or_two() {
    let original = text(40_000, 1).repeat(70);
    for (program, script) in
        [("pzstd", "pzstd -1 -p2 -c original"), ("pbzip2", "pbzip2 -1 -b1 -p2 -c original")]
    {
        if has_peer(program, "") {
            let file = pack(script, &original);
            for threads in ["-T1", "-T2"] {
                decode(threads, &file).prints(0, &original);
            }
        }
    }
}

#[test]
fn a_member_is_written_before_the_next_is_waited_for() {
    for peer in peers() {
        let mut command = Folder::with(&[]).command(HUFZ, &["-d"]);
        command.current_dir("/").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        for original in [text(100, 1), text(1000, 2).repeat(1200)] {
            child.stdin.as_mut().unwrap().write_all(&peer.pack("-1", &original)).unwrap();
            let mut decoded = vec![0; original.len()];
            child.stdout.as_mut().unwrap().read_exact(&mut decoded).unwrap();
            assert!(decoded == original, "{}", peer.name);
        }
        assert!(child.wait().unwrap().success());
    }
}
