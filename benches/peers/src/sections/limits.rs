//! Archives made to waste time or memory, decoded under limits on both.

use std::io::Write;

use anyhow::Result;
use hufz::{CompressOptions, Encoder, Level};

use crate::corpus::{Corpus, MIB};
use crate::options::Options;
use crate::report::{Bound, Table, Targets, heading, milliseconds};
use crate::shell::Shell;

const COUNTS: [usize; 2] = [100_000, 1_000_000];
const CONFINED: &str = "ulimit -v 524288; timeout 60 hufz -dc -T2";

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Hostile archives",
        "`hufz -dc -T2` under `ulimit -v` of 512 MiB and a timeout of 60 s, in one run. \
         Quadratic time would make each piece 10 times as dear in the larger archive.",
    );
    let counts = COUNTS.map(|count| options.scaled(count));
    let mut table = Table::new(["pieces", "100,000", "1,000,000"]);
    let mut targets = Targets::new();
    let mut case = |name: &str, line: &str, archive: &dyn Fn(usize) -> Result<Vec<u8>>| {
        let time = |count| {
            shell.write("hostile.hufz", &archive(count)?)?;
            shell.write("original", &b"x".repeat(count))?;
            shell.run(line)
        };
        let (few, many) = (time(counts[0])?, time(counts[1])?);
        table.row(name, [few, many].map(milliseconds));
        let growth = many.div_duration_f64(few) * counts[0] as f64 / counts[1] as f64;
        targets.check(format!("{name}, growth of the time per piece"), growth, Bound::AtMost(2.0));
        anyhow::Ok(())
    };

    let decode = format!("{CONFINED} hostile.hufz | cmp - original");
    case("one-byte blocks", &decode, &tiny_blocks)?;
    case("joined archives", &decode, &|count| Ok(tiny_blocks(1)?.repeat(count)))?;

    // Damage is exit status 1, unlike a timeout or an abort, and the intact first block is saved.
    let recover = format!(
        "status=0; ({CONFINED} --recover hostile.hufz > saved) || status=$?; \
         [ $status = 1 ]; cmp -n 1 saved original"
    );
    let (start, block) = start_and_next_block(corpus)?;
    for (name, len) in [("--recover, block markers", 3), ("--recover, block headers", 64)] {
        let stump = &block[..len.min(block.len() - 1)];
        case(name, &recover, &|count| Ok([&start[..], &stump.repeat(count)].concat()))?;
    }
    table.print();
    targets.print();
    Ok(())
}

fn encoder() -> Encoder<Vec<u8>> {
    Encoder::new(Vec::new(), &CompressOptions::default().level(Level::FAST).threads(1))
}

/// An archive of `count` blocks that each hold an `x`.
fn tiny_blocks(count: usize) -> Result<Vec<u8>> {
    let mut encoder = encoder();
    for _ in 0..count {
        encoder.write_all(b"x")?;
        encoder.flush()?;
    }
    Ok(encoder.finish()?)
}

/// An archive up to the end of its first block, and its second. That one is large, so that a
/// reader who trusts a copy of its header has much to check before it learns better.
fn start_and_next_block(corpus: &Corpus) -> Result<(Vec<u8>, Vec<u8>)> {
    let mut encoder = encoder();
    encoder.write_all(b"x")?;
    encoder.flush()?;
    let start = encoder.get_ref().clone();
    encoder.write_all(&corpus.mixed(MIB))?;
    encoder.flush()?;
    let block = encoder.get_ref()[start.len()..].to_vec();
    Ok((start, block))
}
