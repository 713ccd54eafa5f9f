//! Level 1 in memory: each kernel beside OpenZL's matching PivCo kernels, and beside huff0.

use anyhow::{Context, Result};
use hufz::{CompressOptions, InstructionSet, Kernel, Level};

use crate::codecs::{Codec, Huff0, Hufz, PivCo};
use crate::corpus::{Corpus, KIB};
use crate::options::Options;
use crate::race::{Cache, Means, Score, Track, interleave};
use crate::report::{Bound, Table, Targets, heading, skipped, speed};

/// How many times as fast as huff0 a kernel should encode and decode.
fn over_huff0(kernel: Kernel) -> Option<[f64; 2]> {
    let is_vector = kernel.instruction_set() != InstructionSet::Portable;
    (is_vector && kernel == Kernel::default()).then_some([2.0, 3.0])
}

/// How many times as fast as OpenZL's matching kernels ours should encode and decode.
fn over_openzl(kernel: Kernel) -> Option<[f64; 2]> {
    match kernel.instruction_set() {
        InstructionSet::Avx512 => Some([3.5, 1.4]),
        InstructionSet::Avx2 => Some([2.0, 1.4]),
        _ => None,
    }
}

struct Coder {
    name: String,
    codec: Box<dyn Codec>,
    /// One for each file.
    scores: Vec<Score>,
}

impl Coder {
    fn new(name: String, codec: impl Codec + 'static) -> Self {
        Self { name, codec: Box::new(codec), scores: Vec::new() }
    }

    fn means(&self) -> Means {
        Means::of(&self.scores)
    }
}

pub fn run(options: &Options, corpus: &Corpus) -> Result<()> {
    heading(
        "Huffman coding alone",
        "One core, in memory, level 1, geometric means over the files. All sides count bytes and \
         build tables; only hufz computes checksums. Warm repeats a file; cold first flushes its \
         input and output from every cache.",
    );
    let sets = if options.kernels.is_empty() { InstructionSet::ALL } else { &options.kernels };
    let kernels = sets.iter().filter_map(|&set| Kernel::new(set).inspect_err(|e| skipped(e)).ok());
    let kernels: Vec<_> = kernels.collect();

    let mut targets = Targets::new();
    for (cache, state) in [(Cache::Warm, "warm"), (Cache::Cold, "cold")] {
        if cache == Cache::Cold && !Cache::CAN_BE_COLD {
            skipped("flushing caches is written for x86-64 only");
            continue;
        }
        let coders = measure(options, corpus, &kernels, cache)?;
        print_speeds(options, corpus, &coders, state);

        let (pairs, [huff0]) = coders.as_chunks() else { unreachable!("huff0 follows the pairs") };
        for (&kernel, [ours, openzl]) in kernels.iter().zip(pairs) {
            for (peer, bounds) in [(openzl, over_openzl(kernel)), (huff0, over_huff0(kernel))] {
                for (way, bound) in bounds.into_iter().flatten().enumerate() {
                    let job = ["encode", "decode"][way];
                    let ratio = ours.means().speeds[way] / peer.means().speeds[way];
                    let what = format!("{} ÷ {}, {job} speed, {state}", ours.name, peer.name);
                    targets.check(what, ratio, Bound::AtLeast(bound));
                }
            }
        }
    }
    check_sizes(options, corpus, &mut targets);
    targets.print();
    Ok(())
}

/// Returns ours and OpenZL's for each kernel, and then huff0.
fn measure(
    options: &Options,
    corpus: &Corpus,
    kernels: &[Kernel],
    cache: Cache,
) -> Result<Vec<Coder>> {
    let mut coders = Vec::new();
    for &kernel in kernels {
        let set = kernel.instruction_set();
        coders.push(Coder::new(format!("hufz {set}"), Hufz::new(Level::FAST, kernel)));
        coders.push(Coder::new(format!("OpenZL {set}"), PivCo::matching(kernel)));
    }
    coders.push(Coder::new("huff0".into(), Huff0::new()));

    let mut track = Track::default();
    for file in corpus.files() {
        let scores = interleave(options.rounds.get(), &mut coders, |coder| {
            let score = track.round_trip(&mut *coder.codec, &file.bytes, cache);
            score.with_context(|| format!("{} on {:?}", coder.name, file.name))
        })?;
        coders.iter_mut().zip(scores).for_each(|(coder, score)| coder.scores.push(score));
    }
    Ok(coders)
}

fn print_speeds(options: &Options, corpus: &Corpus, coders: &[Coder], state: &str) {
    let mut means = Table::new([state, "size", "encode MB/s", "decode MB/s"]);
    for coder in coders {
        means.row(&coder.name, coder.means().cells());
    }
    means.print();

    if options.per_file {
        let corner = format!("{state}, encode / decode MB/s");
        let mut table = Table::new([&corner].into_iter().chain(coders.iter().map(|c| &c.name)));
        for (index, file) in corpus.files().iter().enumerate() {
            let cell = |coder: &Coder| coder.scores[index].speeds().map(speed).join(" / ");
            table.row(&file.name, coders.iter().map(cell));
        }
        table.print();
    }
}

fn check_sizes(options: &Options, corpus: &Corpus, targets: &mut Targets) {
    let mut table = Table::new(["bytes", "hufz -1", "optimal", "excess over optimal + 128 B, %"]);
    let mut excesses = Vec::new();
    for file in corpus.files() {
        let archive = hufz::compress(&file.bytes, &CompressOptions::default().level(Level::FAST));
        let optimal = file.bytes.chunks(256 * KIB).map(optimal_bits).sum::<usize>().div_ceil(8);
        let excess = 100.0 * ((archive.len() as f64 - 128.0) / optimal as f64 - 1.0);
        table.row(
            &file.name,
            [archive.len().to_string(), optimal.to_string(), format!("{excess:.3}")],
        );
        excesses.push((&file.name, excess));
    }
    if options.per_file {
        table.print();
    }
    targets.check_worst("size over an optimal code per 256 KiB + 128 B, %", excesses, 1.0);
}

/// The bare payload of an optimal Huffman code: the sum of the weights of all merges. It is worked
/// out here so that the yardstick shares nothing with what it measures.
fn optimal_bits(bytes: &[u8]) -> usize {
    let mut weights = vec![0; 256];
    bytes.iter().for_each(|&byte| weights[usize::from(byte)] += 1);
    weights.retain(|&weight| weight > 0);
    let mut bits = 0;
    while weights.len() > 1 {
        weights.sort_unstable();
        let merged: usize = weights.drain(..2).sum();
        weights.push(merged);
        bits += merged;
    }
    // A lone symbol still takes one bit.
    bits.max(bytes.len())
}
