//! Using an archive without unpacking it: ranges and searches.

use std::time::Duration;

use anyhow::Result;

use super::MIXED_LEN;
use crate::corpus::{Corpus, KIB, MIB};
use crate::options::Options;
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, heading, milliseconds, skipped, speedup};
use crate::shell::Shell;

const RANGES_PER_ROUND: usize = 20;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Ranges and searches",
        "The range is the same 4 KiB in both archives, which are at level 1 so that decoding \
         hides little of the seeking. Searches read the ASCII lines of the text files, repeated to \
         256 MiB for the literal and 16 MiB for `--errors`; both sides must print the same lines.",
    );
    let mut table = Table::new(["job", "time", "beside"]);
    let mut targets = Targets::new();

    let [large, small] = ranges(options, corpus, shell)?;
    let what = "range of 4 GiB ÷ range of 40 MiB";
    table.row(what, [large, small].map(milliseconds));
    targets.check(format!("{what}, time"), large.div_duration_f64(small), AtMost(2.0));

    let text = corpus.text();
    let mut search = |what: &str, len, prepare: &str, lines: [&str; 2], at_least| -> Result<()> {
        let len = options.scaled(len);
        let lines_of_text = text.split_inclusive(|&byte| byte == b'\n').cycle();
        let mut repeated = Vec::with_capacity(len);
        for line in lines_of_text {
            repeated.extend_from_slice(line);
            if repeated.len() >= len {
                break;
            }
        }
        // Finding nothing would count as a failed command.
        repeated.extend(format!("{}\n", options.pattern).bytes());
        shell.write("text", &repeated)?;
        shell.run(prepare)?;
        let [ours, peer] = shell.race(options.rounds.get(), lines)?;
        shell.run("cmp ours theirs")?;
        table.row(what, [ours, peer].map(milliseconds));
        targets.check(format!("{what}, speed"), speedup(ours, peer), AtLeast(at_least));
        Ok(())
    };

    let word = &options.pattern;
    if text.is_empty() {
        skipped("there is no text to search");
    } else {
        if shell.has("rg") && shell.has("zstd") {
            let ours = format!("hufzgrep -F {word} text.hufz > ours");
            let peer = format!("rg --no-config -z -F {word} text.zst > theirs");
            let prepare = "hufz -f text; zstd -1 text";
            search("hufzgrep ÷ rg -z on zstd -1", 256 * MIB, prepare, [&ours, &peer], 1.5)?;
        }
        if shell.has("tre-agrep") {
            let ours = format!("hufzgrep --errors 2 {word} text.hufz > ours");
            let peer = format!("tre-agrep -k -2 {word} text > theirs");
            let what = "hufzgrep --errors 2 ÷ tre-agrep on the plain file";
            search(what, 16 * MIB, "hufz -f text", [&ours, &peer], 10.0)?;
        }
    }
    table.print();
    targets.print();
    Ok(())
}

/// The time for a range from the middle of a large original, and from that of a small one.
fn ranges(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<[Duration; 2]> {
    let mixed = corpus.mixed(options.scaled(MIXED_LEN));
    let small = &mixed[..options.scaled(40 * MIB)];
    let (offset, len) = (small.len() / 2, (4 * KIB).min(small.len() / 2));
    shell.write("mixed", &mixed)?;
    shell.write("small", small)?;
    shell.write("expected", &small[offset..][..len])?;
    shell.run(&format!("hufz -1 small; cat{} | hufz -1 > large.hufz", " mixed".repeat(16)))?;

    let [large, small] = [("large", 8 * mixed.len() + offset), ("small", offset)]
        .map(|(name, offset)| format!("hufz -dc --range {offset}:{len} {name}.hufz > {name}.part"));
    let times = shell.race(options.rounds.get() * RANGES_PER_ROUND, [&large, &small])?;
    shell.run("cmp large.part expected; cmp small.part expected; rm mixed large.hufz")?;
    Ok(times)
}
