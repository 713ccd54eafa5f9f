//! Where blocks end, and what goes into them: `--rsyncable` and sparse inputs.

use crate::sandbox::{MIB, Sandbox, has_strace, text};

#[test]
fn a_small_change_changes_an_rsyncable_archive_only_nearby() {
    let dir = Sandbox::with("old", text(12 * MIB));
    dir.ok("{ head -c 1000 old; printf x; tail -c +1001 old; } > new");
    let reused = |flags: &str| {
        let [old, new] = ["old", "new"].map(|it| dir.run(&format!("hufz -1c {flags} {it}")).stdout);
        let samples = Vec::from_iter(new.chunks_exact(64 << 10).map(|chunk| &chunk[..512]));
        let found = samples.iter().filter(|it| memchr::memmem::find(&old, it).is_some()).count();
        100 * found / samples.len()
    };
    assert!(reused("--rsyncable") >= 80 && reused("") < 50);
    dir.ok("hufz -1 --rsyncable new; cat new | hufz -1T3 --rsyncable | cmp - new.hufz");
    dir.ok("hufzcat new.hufz | cmp - new");
}

#[test]
fn holes_give_the_same_archive_as_zeros_from_a_pipe() {
    let dir = Sandbox::with("data", text(70_000));
    dir.ok("for at in 3000 9216; do dd if=data of=f bs=1K seek=$at conv=notrunc status=none; done");
    for size in ["+0", "14M", "+12345"] {
        for flags in ["-1", "-T1", "--rsyncable"] {
            dir.ok(&format!(
                "truncate -s {size} f; hufz -c {flags} f | cmp - <(cat f | hufz {flags})"
            ));
        }
    }
    dir.ok("{ head -c 5 > /dev/null; hufz; } < f | hufz -d | cmp - <(tail -c +6 f)");
}

#[test]
fn holes_are_not_read() {
    if !has_strace() {
        return;
    }
    let dir = Sandbox::new();
    dir.ok("truncate -s 1G f; echo end >> f");
    let reads = dir.ok(r#"strace -f -P "$(realpath f)" -e trace=/read -o log hufz f; cat log"#);
    assert!((1..10).contains(&reads.matches("read(").count()), "{reads}");
    assert_eq!(dir.ok("hufz -dc --range=-5 f.hufz"), "\0end\n");
}
