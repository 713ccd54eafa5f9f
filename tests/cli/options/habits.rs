//! What users of gzip, pigz, xz, zstd, bzip2 and lz4 type.

use std::os::unix::fs::MetadataExt;

use crate::common::random;
use crate::sandbox::{MIB, Sandbox, has_strace, json_lines, text};

#[test]
fn their_flags_mean_the_nearest_that_we_have() {
    let dir = Sandbox::with("f", text(50_000));
    for (theirs, ours) in [
        ("-z", ""),
        ("-d --compress", ""),
        ("--silent --synchronous --single-thread --sparse --no-sparse", ""),
        ("-p 4 -p12 --processes 2", ""),
        ("--extreme --ultra", ""),
        ("-0", "-1"),
        ("--fast=3", "-1"),
        ("-9 -H", "-1"),
        ("-9e", "-9"),
        ("--ultra -22", "-9"),
        ("--max", "-9"),
    ] {
        dir.ok(&format!("hufz -c {theirs} f | cmp - <(hufz -c {ours} f)"));
    }
    dir.ok("hufz f; hufz -z --decomp --std f.hufz | cmp - f; hufz --suf -19 f; ls f-19");
    dir.ok("hufz -t --reco --e --ex f.hufz");
    assert_eq!(dir.ok("hufz --silent f.hufz"), "");
}

#[test]
fn flags_that_we_lack_say_what_to_do_instead() {
    let dir = Sandbox::with("f", "data");
    for (flag, advice) in [
        ("-N", "stores no name"),
        ("-dN", "stores no name"),
        ("--name", "stores no name"),
        ("--adapt", "-1 for a fast link"),
        ("--adapt=min=3", "-1 for a fast link"),
        ("-D dict", "no dictionary"),
        ("--format=gzip", "--gzip"),
        ("--files", "--files-from"),
    ] {
        let run = dir.run(&format!("hufz {flag} f")).exits(2).says(&[advice]);
        assert!(!run.stderr.contains("tip"), "{}", run.stderr);
    }
    assert_eq!(dir.files(), "f");
}

/// The flags in the help of those six programs that leave them compressing stdin to stdout.
const COMPRESSING_FLAGS: &str = "\
    -c -f -k -n -N -q -r -v -1 -9 -a -b16 -m -M -0 -11 -Axx -b128 -b32 -Cxx -F -H -i -I5 -J5 -K -O \
    -p2 -R -S.x -U -Y -z -e -e9 -9e -T0 -T+1 -Q -Fxz -Ccrc32 -M1G -M50% -19 -Ddict -B1M -s -B4 -BD -BX \
    --stdout --force --keep --no-name --name --quiet --recursive --rsyncable --suffix=.x --ascii \
    --synchronous --verbose --fast --best --alias=x --blocksize=128 --comment=x --first --huffman \
    --independent --iterations=5 --maxsplits=5 --zip --no-time --time --oneblock --processes=2 \
    --rle --zlib --compress --single-stream --no-sparse --format=xz --check=none --ignore-check \
    --extreme --threads=2 --block-size=1M --block-list=1M --flush-timeout=9 --memlimit=1G \
    --memlimit-compress=1G --no-adjust --lzma1 --lzma2 --x86 --arm --armthumb --arm64 --powerpc \
    --ia64 --sparc --delta --no-warn --robot --rm --trace=x --progress --no-progress --asyncio \
    --no-asyncio --no-check --ultra --fast=3 --adapt --long --long=24 --single-thread --max \
    --auto-threads=logical --exclude-compressed --stream-size=4 --size-hint=4 --no-dictID --sparse \
    --compress-literals --row-match-finder --mmap-dict --pass-through --small --no-frame-crc \
    --content-size --favor-decSpeed";

#[test]
fn no_flag_of_theirs_succeeds_without_writing_the_archive() {
    let dir = Sandbox::with("f", "data");
    let wrong = dir.ok(&format!(
        "for flag in {COMPRESSING_FLAGS}; do
             if hufz $flag < f > out 2> log; then hufz -d < out | cmp -s - f || echo $flag; fi
             if hufz --gzip $flag < f > out 2> log; then gzip -d < out | cmp -s - f || echo $flag; fi
         done"
    ));
    assert_eq!(wrong, "");
}

#[test]
fn a_block_size_is_not_taken_for_a_benchmark() {
    let dir = Sandbox::with("dir/f", "data");
    dir.run("tar -I 'hufz --gzip -b128' --remove-files -cf t.tgz dir/f")
        .exits(2)
        .says(&["block size"]);
    dir.ok("mkdir -p dir; echo data | tee dir/f > 128");
    for flags in ["-b32 dir/f", "-b 128 dir/f", "-9b4096 dir/f", "-b -99999999999999999999", "-b16"]
    {
        assert_eq!(dir.run(&format!("hufz {flags}")).exits(2).says(&["block size"]).text(), "");
    }
    assert!(dir.ok("hufz -b31 ./128").contains("MB/s"));
}

#[test]
fn our_letters_in_their_meanings_are_refused() {
    let dir = Sandbox::with("f", "data");
    for (flags, why) in [("-b1 -e9", "one level"), ("-b -S f", "suffix"), ("--gzip -z", "zlib")] {
        dir.run(&format!("hufz {flags} f")).exits(2).says(&[why]);
    }
    dir.write("f.zz", b"\x78\x9c\x4b\x49\x2c\x49\x04\x00\x04\x00\x01\x9b");
    assert_eq!(dir.fails("hufz -d -z < f.zz", &["zlib", "leave out -z"]).text(), "");
    dir.ok("hufz --gzip --compress f; cat f | hufz -dz --verify -o g; hufz -d < g | cmp - f");
}

#[test]
fn short_help_leaves_them_out() {
    let dir = Sandbox::new();
    let (short, long) = (dir.ok("hufz -h"), dir.ok("hufz --help"));
    for flag in ["--compress", "--silent", "--single-thread", "--processes", "--ultra", "--no-name"]
    {
        assert!(!short.contains(flag) && long.contains(flag), "{flag}");
    }
}

#[test]
fn the_environment_gives_defaults_and_flags_win() {
    let dir = Sandbox::with("f", text(50_000));
    for (command, level) in [
        ("HUFZ_LEVEL=9 HUFZ_THREADS=2 hufz", 9),
        ("HUFZ_LEVEL=19 hufz", 9),
        ("HUFZ_LEVEL=9 hufz -1", 1),
        ("HUFZ_LEVEL= HUFZ_THREADS= hufz", 3),
        ("HUFZ=-9 HUFZ_OPT=-9 GZIP=-9 hufz", 3),
    ] {
        dir.ok(&format!("{command} < f | cmp - <(hufz -{level} < f)"));
    }
    dir.run("HUFZ_LEVEL='9 --rm' hufz f").exits(2).says(&["HUFZ_LEVEL", "'9 --rm'"]);
    dir.run("HUFZ_THREADS=-1 hufz f").exits(2).says(&["HUFZ_THREADS", "'-1'"]);
    dir.ok("hufz f; HUFZ_LEVEL=high hufz -t f.hufz");
}

#[test]
fn one_thread_can_be_asked_for_in_every_way() {
    if !has_strace() {
        return;
    }
    let dir = Sandbox::with("f", text(4 * MIB));
    let starts_threads = |variable: &str, flags: &str| {
        let traced =
            format!("{variable} strace -o log -e trace=/clone hufz -1f {flags} f; cat log");
        dir.ok(&traced).contains("clone")
    };
    assert!(starts_threads("HUFZ_THREADS=2", "") && starts_threads("HUFZ_THREADS=1", "-p2"));
    assert!(!starts_threads("HUFZ_THREADS=1", "") && !starts_threads("", "-T2 --single-thread"));
}

#[test]
fn an_archive_is_found_by_its_originals_name() {
    let dir = Sandbox::with("f", "data");
    assert_eq!(dir.ok("hufz --rm f; hufz -t f; hufzcat f; hufz -d --rm f; cat f"), "datadata");
    dir.fails("hufz f; hufz -d f", &["hufz: f: is not named NAME.hufz"]);
    dir.fails("rm f; hufz f", &["hufz: f: No such file"]);
    dir.fails("hufz -d g", &["hufz: g: No such file"]);
}

#[test]
fn skip_larger_leaves_what_would_not_shrink() {
    let dir = Sandbox::with("d/text", text(5000));
    dir.write("d/noise", random(5000, 1));
    let run = dir.run("hufz -r --rm --skip-larger --json d").exits(0);
    assert_eq!(dir.files(), "d/noise d/text.hufz");
    let report = &json_lines(&run.says(&["d/noise: would not shrink"]).text())[0];
    assert!(report["compressed_bytes"].is_null() && report.get("output").is_none(), "{report}");

    dir.run("hufz --skip-larger -c d/noise").exits(2).says(&["--skip-larger"]);
    dir.fails("hufz --skip-larger -o out <(cat d/noise)", &["--skip-larger", "pipe"]);
}

#[test]
fn no_sparse_writes_every_zero() {
    let dir = Sandbox::new();
    dir.ok("head -c 1M /dev/zero | hufz > f.hufz; hufz -d --no-sparse f.hufz");
    dir.ok(
        "hufz -d --no-sparse --sparse -o holes f.hufz; cmp holes f; head -c 1M /dev/zero > full",
    );
    assert!(dir.metadata("f").blocks() >= dir.metadata("full").blocks());
    assert!(dir.metadata("holes").blocks() < dir.metadata("full").blocks());
}
