//! Reading other compressors' files, beside their own programs.

use anyhow::Result;

use crate::corpus::{Corpus, MIB};
use crate::options::Options;
use crate::report::Bound::AtLeast;
use crate::report::{Table, Targets, heading, megabytes_per_second, speed, speedup};
use crate::shell::Shell;

const INPUT_LEN: usize = 32 * MIB;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Other formats",
        "Decompressing 32 MiB of the files end to end, which each program compressed at its \
         default level, from file to file on tmpfs.",
    );
    let len = options.scaled(INPUT_LEN);
    shell.write("input", &corpus.mixed(len))?;
    let mut table = Table::new(["format", "hufz -d, MB/s", "its own program, MB/s"]);
    let mut targets = Targets::new();
    for program in ["zstd", "xz", "bzip2", "lz4"].into_iter().filter(|it| shell.has(it)) {
        shell.run(&format!("{program} -c input > packed; hufz -dc packed | cmp - input"))?;
        let theirs = format!("{program} -dc packed > output");
        let times = shell.race(options.rounds.get(), ["hufz -dc packed > output", &theirs])?;
        table.row(program, times.map(|time| speed(megabytes_per_second(len, time))));
        let figure = speedup(times[0], times[1]);
        targets.check(format!("hufz -d ÷ {program} -d, speed"), figure, AtLeast(0.8));
    }
    table.print();
    targets.print();
    Ok(())
}
