//! `--memory`, and the limits that the system sets.

use crate::common::random;
use crate::sandbox::{MIB, Run, Sandbox, partner, text};

/// The value of `--memory` that a refusal names.
fn advice(refusal: &Run) -> String {
    let (_, rest) = refusal.stderr.split_once("--memory=").expect(&refusal.stderr);
    rest.split([';', '\n']).next().unwrap().into()
}

#[test]
fn too_little_is_refused_with_the_amount_that_will_do() {
    let dir = Sandbox::with("f", text(MIB));
    let enough = advice(&dir.fails("hufz -5 --memory=1M f", &["hufz: f: needs ", "MiB"]));
    assert_eq!(dir.files(), "f");
    dir.run(&format!("hufz -5 -T8 --verify --memory={enough} f")).exits(0);
    let refusal = dir.fails("hufz -dc --memlimit 100K f.hufz", &["hufz: f.hufz: needs "]);
    assert_eq!(refusal.text(), "");
    dir.ok(&format!("hufz -dc -T8 --memory={} f.hufz | cmp - f", advice(&refusal)));
}

#[test]
fn the_bound_holds_for_all_threads_and_files_together() {
    if !partner("/usr/bin/time true") {
        return;
    }
    let dir = Sandbox::with("large", text(40 * MIB));
    dir.ok("mkdir d; split -b 3M large d/; cp large d/");
    let peak_mib = |arguments: &str| {
        let peak = dir.ok(&format!("/usr/bin/time -o peak -f %M hufz {arguments}; cat peak"));
        peak.trim().parse::<usize>().unwrap() >> 10
    };
    let idle = peak_mib("-o empty /dev/null");
    for arguments in ["-o default.hufz large", "-t default.hufz"] {
        assert!(peak_mib(&format!("-T2 {arguments}")) <= 64, "{arguments}");
    }
    for arguments in ["-1 large", "-t large.hufz", "-1r d", "-tr d"] {
        let peak = peak_mib(&format!("-T32 --memory=24M {arguments}"));
        assert!(peak <= idle + 24, "{arguments}: {peak} MiB");
    }
}

#[test]
fn a_limit_on_addresses_costs_threads_and_never_aborts() {
    let dir = Sandbox::with("f", text(20 * MIB));
    dir.ok("mkdir d; split -b 1M f d/");
    dir.ok("(ulimit -v 250000; hufz -T16 f; hufz -r -T16 d; hufz -dc -T64 f.hufz) | cmp - f");
    dir.run("ulimit -v 60000; hufz -4f f").exits(0).says(&["hufz: f: used smaller blocks"]);
    for command in ["cat f.hufz | hufz -dc --range=-60M", "hufz -b f"] {
        dir.fails(&format!("ulimit -v 60000; {command}"), &["memory"]);
    }
}

/// Runs `command` in a control group with `limit`, of which `shared` bytes are used by tmpfs. In a
/// mount namespace of its own, the test plays the kernel's part, for both versions of control groups.
fn in_group(limit_file: &str, limit: usize, shared: usize, command: &str) -> String {
    format!(
        "unshare -m sh -ec 'mount -t tmpfs none /sys/fs/cgroup; cd /sys/fs/cgroup; mkdir memory
         echo max > memory.max; echo {limit} | tee {limit_file} > memory/memory.limit_in_bytes
         echo shmem {shared} > memory.stat; echo total_shmem {shared} > memory/memory.stat
         cd; {command}'"
    )
}

fn has_groups() -> bool {
    partner(&in_group("memory.max", 0, 0, "grep -q \"^0::\\|:memory:\" /proc/self/cgroup"))
}

#[test]
fn a_control_groups_limit_counts() {
    if !has_groups() {
        return;
    }
    let dir = Sandbox::with("f", text(2 * MIB));
    dir.ok("hufz f");
    for (file, limit, shared) in
        [("memory.max", 1, 0), ("memory.high", 1, 0), ("memory.max", 99, 98)]
    {
        let limited = |command| in_group(file, limit * MIB, shared * MIB, command);
        dir.fails(&limited("hufz -t f.hufz"), &["f.hufz: needs ", "the system leaves 1.00 MiB"]);
        dir.ok(&limited("hufz -t --memory=1G f.hufz"));
    }
    dir.ok(&in_group("memory.max", 30 * MIB, 0, "hufz -2f -T16 f; hufz -t f.hufz"));
}

#[test]
fn the_need_follows_the_input() {
    let dir = Sandbox::with("f", text(100_000));
    let commands = "hufz -9 $limit f; echo hi | hufz -9 --long $limit | hufz -d";
    assert_eq!(
        dir.ok(&format!("limit=--memory=128M; {commands}; hufz -9c f | cmp - f.hufz")),
        "hi\n"
    );
    if has_groups() {
        let limited = in_group("memory.max", 128 * MIB, 0, &format!("rm f.hufz; {commands}"));
        assert_eq!(dir.ok(&limited), "hi\n");
    }
}

#[test]
fn blocks_that_do_not_fit_are_made_smaller_with_a_note() {
    let dir = Sandbox::with("f", text(9 * MIB));
    dir.run("hufz -4 --verify --memory=20M f").exits(0).says(&["hufz: f: used smaller blocks"]);
    dir.ok("hufz -dc --memory=20M f.hufz | cmp - f");
}

#[test]
fn the_default_level_works_in_20_mib() {
    let rows = (0..300_000_u64).map(|n| format!("{n},2024-03-01,{},station\n", n * n % 997));
    let dir = Sandbox::with("f", String::from_iter(rows));
    dir.ok("hufz -q --memory=20M f; hufz -dc --memory=20M f.hufz | cmp - f");
    dir.ok("hufz < f | hufz -d --memory=20M | cmp - f");
}

#[test]
fn a_conversion_names_the_amount_that_will_do() {
    let dir = Sandbox::with("f", text(MIB));
    let mut limit = "1M".to_string();
    dir.ok("gzip -1 f");
    // The decoder and the compressor each name their own need.
    for _ in 0..2 {
        let run = dir.run(&format!("hufz --recompress -c --memory={limit} f.gz > out"));
        limit = if run.status == 0 { limit } else { advice(&run) };
    }
    assert_ne!(limit, "1M");
    dir.run(&format!("hufz --recompress --memory={limit} f.gz")).exits(0);
}

#[test]
fn no_limit_on_addresses_that_lets_hufz_start_makes_it_abort() {
    // Many different keys make the records encoder take the most memory.
    let line = |keys: &[u8]| {
        let fields = Vec::from_iter(keys.iter().map(|key| format!("\"k{key}\":{}", key % 7)));
        format!("{{{}}}\n", fields.join(","))
    };
    let dir = Sandbox::with("k.json", String::from_iter(random(32_000, 1).chunks(8).map(line)));
    dir.ok("hufz k.json; hufz --long k.json -o long; gzip -k k.json");
    let wrong = dir.ok(
        "for limit in $(seq 8000 3000 50000); do
             ( ulimit -v $limit; hufz -V ) &> log || continue
             for flags in '-c k.json' '-dc --recover k.json.hufz' '-dc --recover long' '-dc k.json.gz'; do
                 ( ulimit -v $limit; exec hufz $flags ) > out 2> log ||
                     { [ $? = 1 ] && grep -q memory log; } || echo $limit $flags $(cat log)
             done
         done 2> /dev/null",
    );
    assert_eq!(wrong, "");
}
