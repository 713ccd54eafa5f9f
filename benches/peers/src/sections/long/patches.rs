//! `--patch-from` beside zstd's, on a dump, a source tree and a program.

use std::fmt::Write;

use anyhow::Result;

use super::repeats::{race, size_ratio};
use crate::corpus::noise;
use crate::options::Options;
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Targets, heading, skipped, speedup};
use crate::shell::Shell;
use crate::tool::Tool;

const DUMP_LEN: usize = 33 << 20;
const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

pub fn run(options: &Options, shell: &Shell) -> Result<()> {
    heading(
        "Patches",
        "Whole processes on all cores, from file to file. One row in 100 of the dump has changed. \
         The tars are of hufz's source, 20 commits apart. The programs are hufzgrep and hufz, \
         which share the library at other addresses.",
    );
    if !shell.has("zstd") {
        return Ok(());
    }
    let mut targets = Targets::new();
    let [old, new] = dumps(options.scaled(DUMP_LEN))?;
    shell.write("old", old.as_bytes())?;
    shell.write("input", new.as_bytes())?;
    beside_zstd("dump", options, shell, &mut targets)?;

    let tar = |commit, name| shell.run(&format!("git -C '{REPOSITORY}' archive {commit} > {name}"));
    match tar("HEAD~20", "old").and_then(|_| tar("HEAD", "input")) {
        Ok(_) => beside_zstd("source tree", options, shell, &mut targets)?,
        Err(_) => skipped("the source has no history in git"),
    }

    shell.run(r#"cat "$(command -v hufzgrep)" > old; cat "$(command -v hufz)" > input"#)?;
    beside_zstd("program", options, shell, &mut targets)?;
    targets.print();
    Ok(shell.remove("old")?)
}

fn beside_zstd(name: &str, options: &Options, shell: &Shell, targets: &mut Targets) -> Result<()> {
    let tools = [("hufz", ""), ("zstd", " -q -T0"), ("hufz", " -9"), ("zstd", " -q -T0 -19")];
    let tools = tools.map(|(program, flags)| {
        let decompress = format!("{program} -d --patch-from old");
        Tool::peer(&format!("{program}{flags} --patch-from old"), &decompress, program)
    });
    let [ours, peer, our_best, peer_best] = race(name, tools, options, shell)?;
    let what = |measure| format!("{name}: hufz ÷ zstd with --patch-from, {measure}");
    targets.check(what("size"), size_ratio(ours, peer), AtMost(1.0));
    targets.check(what("compress speed"), speedup(ours.compress, peer.compress), AtLeast(1.5));
    let speed = speedup(ours.decompress, peer.decompress);
    targets.check(what("decompress speed"), speed, AtLeast(1.0));
    targets.check(what("size at -9 and -19"), size_ratio(our_best, peer_best), AtMost(1.0));
    Ok(())
}

/// A dump of about `len` bytes, and the same with scattered rows changed.
fn dumps(len: usize) -> Result<[String; 2]> {
    const ROW_LEN: usize = 70;
    let row = |dump: &mut String, id: usize, dice: u64| {
        let state = ["new", "paid", "shipped", "done"][dice as usize % 4];
        let (customer, cents, day) = ((dice >> 2) % 50_000, (dice >> 20) % 99_999, dice >> 60);
        let values = format!("{id},{customer},'{state}',{cents},'2024-03-{:02}'", day + 1);
        writeln!(dump, "INSERT INTO orders VALUES ({values});")
    };
    let (mut old, mut new) = (String::new(), String::new());
    for (id, &bytes) in noise(len / ROW_LEN * 8).as_chunks().0.iter().enumerate() {
        let dice = u64::from_le_bytes(bytes);
        row(&mut old, id, dice)?;
        row(&mut new, id, if (dice >> 40) % 100 == 0 { dice.rotate_left(17) } else { dice })?;
    }
    Ok([old, new])
}
