//! `--long`.

use crate::common::random;
use crate::sandbox::{MIB, Sandbox, json_lines};

/// Holds `f`, in which 2 MiB come again after 1 MiB of other bytes.
fn with_far_repeat() -> Sandbox {
    Sandbox::with("f", [random(2 * MIB, 1), random(MIB + 7, 2), random(2 * MIB, 1)].concat())
}

#[test]
fn far_repeats_are_found_in_files_and_pipes() {
    let dir = with_far_repeat();
    dir.ok("hufz --long --verify f; cat f | hufz --long=27 -T3 | cmp - f.hufz");
    assert!(dir.metadata("f.hufz").len() < (3 * MIB + MIB / 10) as u64);
    dir.ok("cat f.hufz f.hufz | hufz -d | cmp - <(cat f f); hufz -t --reference f.hufz");
    for input in ["f.hufz", "<(cat f.hufz)"] {
        dir.ok(&format!(
            "hufz -dc --range 4M:100K {input} | cmp - <(tail -c +4194305 f | head -c 100K)"
        ));
        dir.ok(&format!("hufz -dc --range=-100K {input} | cmp - <(tail -c 100K f)"));
    }
}

#[test]
fn recovery_names_the_copies_of_what_is_lost() {
    // The first block of 8 MiB is damaged, and its start comes again in the second.
    let (repeated, between) = (random(2 * MIB, 1), random(10 * MIB, 2));
    let dir = Sandbox::with("f", [&repeated[..], &between, &repeated].concat());
    dir.ok("hufz --long f; printf damage | dd of=f.hufz bs=1 seek=5000 conv=notrunc status=none");
    let report = &json_lines(&dir.fails("hufz -d --recover --json -o out f.hufz", &[]).text())[0];
    let mut expected = dir.read("f");
    for lost in report["lost"].as_array().unwrap() {
        let [offset, length] = ["offset", "length"].map(|key| lost[key].as_u64().unwrap() as usize);
        expected[offset..][..length].fill(0);
    }
    assert!(dir.read("out") == expected, "{report}");
    assert!(expected[8 * MIB..12 * MIB] == between[6 * MIB..]);
    assert!(expected[13 * MIB..][..100] == [0; 100], "{report}");
}

#[test]
fn list_shows_the_window_once_there_is_one() {
    let dir = Sandbox::with("f", "data");
    for (flag, window) in
        [("", "128M"), ("=3M", "4M"), ("=10", "1M"), ("=31", "2G"), ("=2GiB", "2G")]
    {
        let table = dir.ok(&format!("hufz --long{flag} -f f; hufz -l f.hufz"));
        let column =
            Vec::from_iter(table.lines().map(|row| row.split_whitespace().nth(3).unwrap()));
        assert_eq!(column, ["window", window]);
    }
    let reports = json_lines(&dir.ok("hufz -o plain f; hufz -l --json f.hufz plain"));
    assert_eq!(reports[0]["window_bytes"], 1_u64 << 31);
    assert_eq!(reports[1].get("window_bytes"), None);
    let table = dir.ok("hufz -l plain f.hufz plain");
    let widths = Vec::from_iter(table.lines().map(|row| row.split_whitespace().count()));
    assert_eq!(widths, [4, 4, 5, 5, 5, 5]);
}

#[test]
fn a_large_window_is_refused_with_the_flag_that_allows_it() {
    let dir = with_far_repeat();
    dir.ok("hufz --long=1G --verify f; hufz --long=512M -c f | hufz -t");
    for flags in ["-t", "-dc", "-dc --range 4M", "-t --recover", "-t --memory=64M"] {
        let refusal = dir.fails(&format!("hufz {flags} f.hufz"), &["f.hufz: ", "--memory="]);
        assert_eq!(refusal.text(), "");
        let (_, enough) = refusal.stderr.trim_end().rsplit_once(' ').unwrap();
        dir.ok(&format!("hufz {flags} {enough} f.hufz > /dev/null"));
    }
    dir.ok("hufz -dc --long=30 f.hufz | cmp - f");
    dir.fails("hufz --long --memory=1M -c f", &["--memory=", "--long=SIZE"]);
}

#[test]
fn what_cannot_work_is_wrong_usage() {
    let dir = Sandbox::with("f", "data");
    for (flags, why) in [
        ("--long -1", "-3 to -9"),
        ("--long -2", "-3 to -9"),
        ("--long --reference", "--reference"),
        ("--long=32", "2G"),
        ("--long=3G", "2G"),
        ("--long=far", "size"),
    ] {
        dir.run(&format!("hufz {flags} f")).exits(2).says(&[why]);
    }
    assert_eq!(dir.files(), "f");
}
