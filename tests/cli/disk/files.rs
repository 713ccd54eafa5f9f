//! Metadata, odd names and odd kinds of file.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use crate::common::random;
use crate::sandbox::{MIB, Sandbox, has_strace, json_lines, text};

#[test]
fn mode_owner_and_times_are_copied_both_ways() {
    let dir = Sandbox::with("f", "data");
    // Only root can give a file away.
    dir.ok("chown 1234:5678 f 2> /dev/null || true; chmod 654 f");
    dir.ok("touch -m -d @1000000000.123456789 f; touch -a -d @1100000000.987654321 f");
    let stat = |name| dir.ok(&format!("stat -c '%a %u %g %.9X %.9Y' {name}"));
    let before = stat("f");
    dir.ok("umask 077; hufz --rm f");
    assert_eq!(stat("f.hufz"), before);
    dir.ok("umask 0; hufz -d --verify f.hufz");
    assert_eq!(stat("f"), before);
}

#[test]
fn an_access_control_list_is_copied_and_never_inherited() {
    const ACCESS: &str = "system.posix_acl_access";
    // Version 2; then tag, permissions and id for: owner, user 1234, group, mask, others.
    let mut list = vec![2, 0, 0, 0];
    for (tag, allowed, id) in [(1, 6, !0), (2, 4, 1234_u32), (4, 0, !0), (16, 4, !0), (32, 0, !0)] {
        list.extend([tag, 0, allowed, 0].into_iter().chain(id.to_le_bytes()));
    }
    let dir = Sandbox::with("listed", "data");
    dir.ok("echo data > plain; chmod 640 plain; mkdir open");
    let set = |name, key| {
        rustix::fs::setxattr(dir.path(name), key, &list, rustix::fs::XattrFlags::empty())
    };
    let get = |name| {
        let mut value = [0; 100];
        let len = rustix::fs::getxattr(dir.path(name), ACCESS, &mut value).ok()?;
        Some(value[..len].to_vec())
    };
    if set("listed", ACCESS).and(set("open", "system.posix_acl_default")).is_err() {
        return eprintln!("notice: this file system has no access control lists");
    }
    dir.ok("hufz listed; hufz --output-dir open plain");
    assert_eq!(get("listed.hufz").as_ref(), Some(&list));
    assert_eq!(get("open/plain.hufz"), None);
}

#[test]
fn from_stdin_the_umask_decides() {
    let dir = Sandbox::with("f", "data");
    dir.ok("chmod 600 f; umask 027; hufz -o a < f; cat f | hufz -o b");
    assert_eq!(dir.ok("stat -c %a a b"), "640\n640\n");
}

#[test]
fn devices_and_fifos_are_written_in_place() {
    let dir = Sandbox::with("f", "data");
    dir.ok("chmod 600 f; mkfifo -m 644 pipe");
    assert_eq!(dir.ok("hufz -d < pipe & hufz -o pipe f; wait"), "data");
    assert!(dir.metadata("pipe").file_type().is_fifo());
    assert_eq!(dir.metadata("pipe").mode() & 0o777, 0o644);
    dir.ok("ln -s /dev/null null; hufz -o null f; hufz -f -o null f");
    assert!(dir.metadata("null").is_symlink());
    assert_eq!(dir.ok("ln -s /dev/fd/1 out; hufz -f -o out f > saved; hufz -dc saved"), "data");
    assert!(dir.metadata("out").is_symlink());
}

#[test]
fn odd_names_work() {
    let longest = [b'n'; 250];
    let names: [&[u8]; 6] = [b"a b", b"line\nbreak", b"\xff\xfe", b"-rf", b".hidden", &longest];
    let dir = Sandbox::new();
    for name in names {
        dir.write(OsStr::from_bytes(name), name);
    }
    dir.ok("shopt -s dotglob; hufz -- *; hufz -qf --rm -- *; hufz -d --rm -- *.hufz");
    for name in names {
        assert_eq!(dir.read(OsStr::from_bytes(name)), name);
    }
    dir.write("n".repeat(251), "data");
    dir.fails(&format!("hufz --rm {}", "n".repeat(251)), &["File name too long"]);
}

#[test]
fn control_characters_are_escaped() {
    let dir = Sandbox::new();
    let name = r"$'a\e[2J\n\xff'";
    let run = dir.fails(&format!("hufz {name}"), &[]);
    assert_eq!(run.stderr, "hufz: a\\x1b[2J\\n\\xff: No such file or directory\n");
    let script = format!("touch {name}; hufz -v {name}; hufz -l a*z; hufz {name} || hufz $'--\\a'");
    let run = dir.run(&script).exits(2);
    assert!(!(run.text() + &run.stderr).contains(['\x1b', '\x07']));
}

#[test]
fn links_are_read_and_removed_only_by_force() {
    let dir = Sandbox::with("f", "data");
    dir.ok("ln -s f soft; ln f hard");
    dir.run("hufz --rm soft").exits(0).says(&["soft", "symbolic link", "-f"]);
    dir.run("hufz --rm hard").exits(0).says(&["hard", "link", "-f"]);
    assert_eq!(dir.files(), "f hard hard.hufz soft soft.hufz");
    dir.ok("hufz --rm -f soft hard");
    assert_eq!(dir.files(), "f hard.hufz soft.hufz");
    assert_eq!(dir.ok("hufzcat *.hufz"), "datadata");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let dir = Sandbox::with("a", "a");
    dir.write("z", "z");
    let run = dir.fails("hufz a missing '' z", &["hufz: missing: No such file"]);
    assert_eq!(run.stderr.lines().count(), 2);
    assert_eq!(dir.files(), "a a.hufz z z.hufz");
}

#[test]
fn suffixes_decide_the_names() {
    let dir = Sandbox::with("f", "data");
    dir.run("hufz f; hufz --rm f.hufz").exits(0).says(&["f.hufz", "left alone"]);
    dir.ok("hufz -q f.hufz; hufz -S -z --rm f; hufz -d -S -z f-z");
    assert_eq!(dir.files(), "f f-z f.hufz");
    dir.run("hufz -S '' f").exits(2).says(&["suffix"]);
    dir.run("hufz -S /x f").exits(2).says(&["suffix"]);
    dir.fails("hufz -d f-z", &["f-z", "-o", "-c"]);
    dir.fails("cp f.hufz .hufz; hufz -d .hufz", &["-o", "-c"]);
}

#[test]
fn an_archive_in_an_archive_is_unpacked_in_order() {
    let dir = Sandbox::with("a", "outer");
    dir.ok(
        "hufz --rm a; printf inner | hufz | hufz > a.hufz.hufz; hufz -df --rm a.hufz a.hufz.hufz",
    );
    assert_eq!(dir.ok("cat a; hufzcat a.hufz"), "outerinner");
}

#[test]
fn other_formats_are_named() {
    let formats: [(&str, &[u8]); 6] = [
        ("gzip", b"\x1f\x8b\x08\0"),
        ("zstd", b"\x28\xb5\x2f\xfd"),
        ("xz", b"\xfd7zXZ\0"),
        ("bzip2", b"BZh91AY&SY"),
        ("lz4", b"\x04\x22\x4d\x18"),
        ("zip", b"PK\x03\x04"),
    ];
    for (format, magic) in formats {
        let dir = Sandbox::with("f", [magic, &random(50, 1)].concat());
        for script in ["hufz -d f", "cp f g.hufz; hufz -d g.hufz", "hufz -t < f", "hufz -l f"] {
            dir.fails(script, &[&format!(" {format} ")]);
        }
    }
}

#[test]
fn an_empty_file_is_no_archive_but_has_one() {
    let dir = Sandbox::with("f.hufz", "");
    for flags in ["-d", "-t", "-l", "-dcf", "-d <", "-c --range 0", "-d --recover"] {
        dir.fails(&format!("hufz {flags} f.hufz"), &["empty"]);
    }
    assert_eq!(dir.files(), "f.hufz");
    dir.ok("touch g; hufz --rm g; hufz -d g.hufz");
    assert_eq!(dir.read("g"), b"");
}

#[test]
fn inputs_without_a_true_size_are_read_to_their_end() {
    let dir = Sandbox::with("f", text(2 * MIB + 5));
    dir.ok("hufz -c /proc/version | hufz -d | cmp - /proc/version");
    dir.ok("hufz -o a <(cat f); hufz -dc <(cat a) | cmp - f");
    dir.ok("mkfifo pipe; cat f > pipe & hufz -c pipe | hufz -d | cmp - f");
    dir.fails("hufz pipe", &["not a regular file", "-c", "-o"]);
}

#[test]
fn zeros_become_holes_only_where_that_is_safe() {
    let data = [text(70_001), vec![0; 6 * MIB], text(999), vec![0; 2 * MIB + 7]].concat();
    let dir = Sandbox::with("f", &data);
    dir.ok("hufz f; hufz -d -o new f.hufz; hufz -dc f.hufz > redirected; truncate -s 1M probe");
    for name in ["new", "redirected"] {
        assert!(dir.read(name) == data);
        let has_holes = dir.metadata(name).blocks() * 512 < MIB as u64;
        assert!(has_holes || dir.metadata("probe").blocks() > 0, "{name}");
    }
    dir.ok("hufz -dc f.hufz | cmp - f; hufz -dc f.hufz >> appended; cmp appended f");
    dir.ok("{ hufz -dc f.hufz f.hufz; echo end; } > joined; { cat f f; echo end; } | cmp - joined");
    dir.ok("tr '\\0' x < f > overwritten; hufz -dc f.hufz 1<> overwritten; cmp overwritten f");
}

#[test]
fn a_wrong_report_of_a_hole_loses_no_data() {
    if !has_strace() {
        return;
    }
    let dir = Sandbox::with("f", text(3 * MIB));
    dir.ok("truncate -s 12M f; echo end >> f");
    let seeks = |flags: &str| {
        dir.ok(&format!("strace -o log -e trace=lseek hufz -1f -T1 {flags} f; cat log"))
    };
    let unsparse = seeks("--no-sparse");
    assert!(!unsparse.contains("SEEK_DATA") && !unsparse.contains("SEEK_HOLE"), "{unsparse}");
    // From inside data, macOS would answer with the next data, at 12 MiB.
    for seek in seeks("").lines().filter(|line| line.contains("SEEK_DATA")) {
        let offset: usize = seek.split(", ").nth(1).unwrap().parse().unwrap();
        assert!(offset >= 3 * MIB, "{seek}");
    }
    dir.ok("hufz -dc f.hufz | cmp - f");
}

#[test]
fn a_descriptors_name_is_not_looked_up() {
    let dir = Sandbox::with("f", "data");
    dir.ok("hufz -o /dev/stdout f > out; hufz -o /dev/fd/3 f 3>> out; hufz -o >(cat >> out) f; wait $!");
    assert_eq!(dir.ok("hufzcat out"), "datadatadata");
    dir.fails("hufz -o /dev/fd/9 f", &["cannot open /dev/fd/9"]);
    dir.fails("hufz -f -o /dev/fd/3 f 3>> f", &["the input itself"]);
    if has_strace() {
        let calls = dir.ok("strace -o log -e trace=%file hufz -o /dev/stdout f > out; tail +2 log");
        assert!(!calls.contains("/dev/stdout"), "{calls}");
    }
}

#[test]
fn sizes_over_4_gib_are_exact() {
    let dir = Sandbox::new();
    let size = (1_u64 << 32) + 4;
    dir.ok("truncate -s 4G big; printf tail >> big; hufz -1 < big > f.hufz");
    assert!(dir.ok("hufz -l f.hufz").contains(&format!(" {size} ")));
    assert_eq!(json_lines(&dir.ok("hufz -d --json f.hufz"))[0]["original_bytes"], size);
    assert_eq!(dir.metadata("f").len(), size);
    assert_eq!(dir.ok("tail -c 5 f; hufz -dc --range 4G f.hufz"), "\0tailtail");
}
