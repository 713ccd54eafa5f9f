//! `--patch-from`.

use std::io::Write;
use std::process::Stdio;

use crate::common::random;
use crate::sandbox::{MIB, Sandbox, blocks, json_lines};

/// `mon`, its archive, and `tue`, which differs from it in three places.
fn two_days() -> Sandbox {
    let mon = random(MIB / 2, 1);
    let dir = Sandbox::with("mon", &mon);
    dir.write(
        "tue",
        [b"new head", &mon[..200_000], b"changed", &mon[200_100..], b"new tail"].concat(),
    );
    dir.ok("hufz mon");
    dir
}

#[test]
fn either_form_of_the_old_file_makes_and_applies_the_patch() {
    let dir = two_days();
    dir.ok("hufz --patch-from mon --verify tue");
    assert!(dir.metadata("tue.hufz").len() < 500);
    for old in ["mon", "mon.hufz"] {
        dir.ok(&format!("cat tue | hufz -T3 --patch-from={old} | cmp - tue.hufz"));
        dir.ok(&format!("hufz -t --patch-from {old} tue.hufz; cat tue.hufz | hufzcat --patch-from {old} | cmp - tue"));
    }
    for flags in ["--verify", "--recover", "--reference", "--range 0"] {
        dir.ok(&format!("hufz -df {flags} --patch-from mon tue.hufz -o out; cmp out tue"));
    }
    for input in ["tue.hufz", "< <(cat tue.hufz)"] {
        let part = |range| dir.ok(&format!("hufz -dc --patch-from mon --range={range} {input}"));
        assert_eq!([part("200008:7"), part("-8")], ["changed", "new tail"]);
    }
    dir.ok("gzip < tue | hufz --recompress --patch-from mon | cmp - tue.hufz");
    dir.ok("hufz --recompress --gzip --patch-from mon tue.hufz; gzip -d < tue.gz | cmp - tue");
}

#[test]
fn a_missing_or_wrong_old_file_is_refused_before_any_byte() {
    let dir = two_days();
    dir.ok("hufz --rm --patch-from mon tue");
    dir.write("other", random(MIB / 2, 2));
    let old = &json_lines(&dir.ok("hufz -l --json tue.hufz"))[0]["patch_from"];
    let (len, checksum) = (old["bytes"].to_string(), old["checksum"].as_str().unwrap());
    assert_eq!(len, (MIB / 2).to_string());
    assert!(dir.ok("hufz -lq tue.hufz").contains(&format!(" patch:{len}:{checksum} ")));
    assert!(!dir.ok("hufz -l mon.hufz").contains("needs"));
    for old in ["", "--patch-from other"] {
        for flags in ["-t", "-d --rm", "-dcf", "-dc --range 5:5", "-dc --range=-5", "-d --recover"]
        {
            let run = dir
                .fails(&format!("hufz {flags} {old} tue.hufz"), &["--patch-from", &len, checksum]);
            assert_eq!(run.text(), "");
        }
    }
    dir.fails("hufz -d --patch-from gone tue.hufz", &["gone: No such file"]);
    dir.fails("hufz --patch-from tue.hufz other", &["tue.hufz", "is itself a patch"]);
    assert_eq!(dir.files(), "mon mon.hufz other tue.hufz");
    dir.run("gzip mon; hufz --patch-from mon.gz other")
        .exits(0)
        .says(&["mon.gz is in gzip format"]);
    for flag in ["--gzip", "--reference"] {
        dir.run(&format!("hufz {flag} --patch-from mon.hufz other")).exits(2);
    }
}

#[test]
fn the_old_file_is_never_overwritten_or_removed() {
    let dir = two_days();
    dir.ok("hufz --patch-from mon tue; ln -s mon link; ln mon hard; sha256sum mon* link > sums");
    for command in [
        "hufz -f --patch-from mon tue -o mon",
        "hufz -f --patch-from link tue -o hard",
        "hufz -f --patch-from link tue -o link",
        "hufz -f --patch-from mon.hufz mon",
        "hufz -df --patch-from mon mon.hufz",
        "hufz -df --patch-from mon tue.hufz -o ./mon",
        "hufz -dc --patch-from mon tue.hufz >> mon",
    ] {
        dir.fails(command, &["never overwritten"]);
    }
    for command in [
        "hufz -f --rm --patch-from mon mon -o out",
        "hufz -df --rm --patch-from mon.hufz mon.hufz -o out",
    ] {
        dir.run(command).exits(0).says(&["kept: it is the old file"]);
    }
    dir.ok("sha256sum --quiet -c sums; mkdir d; mv mon tue d");
    dir.run("hufz -rf --rm --patch-from d/mon d").exits(0).says(&["d/mon: is the old file"]);
    assert_eq!(dir.ok("ls d"), "mon\ntue.hufz\n");
}

#[test]
fn no_patch_is_kept_whose_old_file_changed_meanwhile() {
    let dir = two_days();
    let mut command = dir.command("exec hufz --patch-from mon -o out");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // This is more than a pipe holds, so hufz has opened the old file by the time it is written.
    child.stdin.as_mut().unwrap().write_all(&dir.read("tue")).unwrap();
    dir.ok("echo more >> mon");
    let output = child.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("mon changed"), "{output:?}");
    assert_eq!((output.status.code(), dir.files().contains("out")), (Some(1), false));
}

#[test]
fn the_recipe_for_a_week_of_dumps_works() {
    let [_, recipe] = blocks(include_str!("../../../docs/long.md"), "Patches");
    let dir = Sandbox::with("rows", random(100_000, 1));
    let dump = "dump() { head -c 5000 rows; echo $1; tail -c +5001 rows; }";
    dir.ok(&format!("{dump}\n{recipe}dump fri | cmp - fri.sql"));
    assert!(dir.metadata("sun.sql.hufz").len() < 500);
}
