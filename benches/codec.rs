//! Compression and decompression in memory, on one thread: level 1 with every kernel, and some
//! higher levels with the best. `HUFZ_BENCH_FILES` names a folder to use instead of generated data.

use std::{env, fs};

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use hufz::{CompressOptions, Compressor, DecompressOptions, Decompressor, Kernel, Level};

const GENERATED_LEN: usize = 1 << 20;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (name, input) in inputs() {
        measure(&mut criterion, &name, &input);
    }
    criterion.final_summary();
}

fn measure(criterion: &mut Criterion, name: &str, input: &[u8]) {
    let mut group = criterion.benchmark_group(name);
    group
        .throughput(Throughput::BytesDecimal(input.len() as u64))
        .sampling_mode(SamplingMode::Flat);

    let kernels = Kernel::available().map(|kernel| (Level::FAST, kernel));
    let levels = [2, 3, 6, 9].into_iter().filter_map(Level::new);
    for (level, kernel) in kernels.chain(levels.map(|level| (level, Kernel::default()))) {
        let setting = format!("{}/{}", level.get(), kernel.instruction_set());
        let options = CompressOptions::default().level(level).kernel(kernel).threads(1);
        let mut compressor = Compressor::new(&options);
        let mut decompressor =
            Decompressor::new(&DecompressOptions::default().kernel(kernel).threads(1));
        let (mut archive, mut output) = (Vec::new(), Vec::new());

        group.bench_function(BenchmarkId::new("compress", &setting), |bencher| {
            bencher.iter(|| compressor.compress_into(input, &mut archive));
        });
        group.bench_function(BenchmarkId::new("decompress", &setting), |bencher| {
            // A filter may have skipped the benchmark above.
            if archive.is_empty() {
                compressor.compress_into(input, &mut archive);
            }
            bencher.iter(|| {
                decompressor.decompress_into(&archive, &mut output).expect("the archive is whole");
            });
            assert!(output == input, "the round trip changed {name}");
        });
    }
    group.finish();
}

fn inputs() -> Vec<(String, Vec<u8>)> {
    let Some(folder) = env::var_os("HUFZ_BENCH_FILES") else {
        return vec![("log".into(), log_lines()), ("floats".into(), floats())];
    };
    let entries = fs::read_dir(folder).expect("HUFZ_BENCH_FILES names a folder");
    let mut files: Vec<_> = entries
        .map(|entry| entry.expect("the folder is readable"))
        .filter(|entry| entry.path().is_file())
        .map(|entry| {
            let bytes = fs::read(entry.path()).expect("the file is readable");
            (entry.file_name().to_string_lossy().into_owned(), bytes)
        })
        .collect();
    files.sort();
    files
}

/// Text with skewed bytes and many matches.
fn log_lines() -> Vec<u8> {
    const PAGES: [&str; 4] = ["index", "search", "account/settings", "images/thumbnail"];
    let lines = (1_000_000..).zip(random()).map(|(time, bits)| {
        let page = PAGES[bits as usize % PAGES.len()];
        format!("{time} GET /{page}?id={} 200 {} bytes\n", bits >> 22, (bits >> 8) % 5000)
    });
    lines.flat_map(String::into_bytes).take(GENERATED_LEN).collect()
}

/// Numbers like a model's weights: a few exponents, random fractions and no matches.
fn floats() -> Vec<u8> {
    let weights = random().map(|bits| bits.cast_signed() as f32 * 1e-10);
    weights.flat_map(f32::to_le_bytes).take(GENERATED_LEN).collect()
}

/// The same numbers in every run: the high halves of a congruential generator.
fn random() -> impl Iterator<Item = u32> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(1), step).map(|state| (state >> 32) as u32)
}
