//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use hufz::{InstructionSet, Level};

/// Measures hufz beside other compressors, and prints each target with its result as Markdown.
#[derive(Parser)]
pub struct Options {
    /// A folder of files to measure on
    pub folder: PathBuf,
    /// A folder of logs, CSV and JSON, for the section `records`
    #[arg(long, value_name = "FOLDER")]
    pub records: Option<PathBuf>,
    /// A folder of structured text of any kind, for the section `sizes`
    #[arg(long, value_name = "FOLDER")]
    pub structured: Option<PathBuf>,
    /// A folder of programs, databases, prose, media and arrays, for the same
    #[arg(long, value_name = "FOLDER")]
    pub other: Option<PathBuf>,
    /// Run only these sections
    #[arg(long, value_name = "SECTION", value_delimiter = ',')]
    pub only: Vec<Section>,
    /// Take the best of this many rounds
    #[arg(long, value_name = "N", default_value = "3")]
    pub rounds: NonZeroUsize,
    /// Only these kernels; the first of them where a section measures one
    #[arg(long = "kernel", value_name = "NAME", value_delimiter = ',', value_parser = kernel)]
    pub kernels: Vec<InstructionSet>,
    /// Only these levels in `levels`, `memory`, `flooding` and `gzip`, beside the peers that they need
    #[arg(long = "level", value_name = "N", value_delimiter = ',', value_parser = level)]
    pub levels: Vec<Level>,
    /// Only the files whose names contain one of these
    #[arg(long = "file", value_name = "TEXT", value_delimiter = ',')]
    pub files: Vec<String>,
    /// Also print a row for each file
    #[arg(long)]
    pub per_file: bool,
    /// The files that `levels` lists apart: numeric or compressed already
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(default_value = "gpt2.bf16,gpt2.f32,mr,geo,fireworks.jpeg")]
    pub numeric: Vec<String>,
    /// Draw size against speed, as measured by `levels`, into this SVG file
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// The word that `access` searches for
    #[arg(long, value_name = "WORD", default_value = "gentleman", value_parser = word)]
    pub pattern: String,
    /// Take hufz and hufzgrep from this folder instead of building them
    #[arg(long, value_name = "DIR")]
    pub bin_dir: Option<PathBuf>,
    /// A tmpfs with 4 GiB free
    #[arg(long, value_name = "DIR", default_value = "/dev/shm")]
    pub scratch: PathBuf,
    /// Divide the size of generated inputs by N, to try the benchmark itself
    #[arg(long, value_name = "N", default_value = "1")]
    pub shrink: NonZeroUsize,
}

/// A part of the report.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Section {
    /// Level 1 in memory, beside OpenZL's PivCo kernels and huff0
    Entropy,
    /// Every level, beside zstd, OpenZL's LZ, lz4, gzip and xz
    Levels,
    /// The folder of --records at levels 3, 6 and 9, beside zstd and xz
    Records,
    /// Sizes alone, beside gzip, zstd and xz, and the files on which the default loses
    Sizes,
    /// Whole processes on tmpfs and in pipes, beside cp, cat and the peers
    Process,
    /// The share of the work that is serial, and what that leaves to more cores
    Serial,
    /// --long on tars, beside zstd's; --rsyncable; sparse files
    Long,
    /// The next four together
    Shell,
    /// One small file, and 10,000 of them
    Startup,
    /// Peak resident memory
    Memory,
    /// Inputs that flood a match finder
    Flooding,
    /// Hostile archives under a memory limit and a timeout
    Limits,
    /// Ranges and hufzgrep
    Access,
    /// --gzip, beside libdeflate, gzip, pigz and igzip
    Gzip,
    /// Reading zstd, xz, bzip2 and lz4, beside their own programs
    Formats,
}

impl Options {
    pub fn wants(&self, section: Section) -> bool {
        use Section::{Flooding, Limits, Memory, Shell, Startup};
        let in_shell = matches!(section, Startup | Memory | Flooding | Limits);
        self.only.is_empty()
            || self.only.contains(&section)
            || in_shell && self.only.contains(&Shell)
    }

    pub fn wants_level(&self, number: u8) -> bool {
        self.levels.is_empty() || self.levels.iter().any(|level| level.get() == number)
    }

    /// The chosen levels, lowest first.
    pub fn chosen_levels(&self) -> impl Iterator<Item = Level> {
        (1..=9).filter(|&number| self.wants_level(number)).filter_map(Level::new)
    }

    /// The kernel for sections that measure only one.
    pub fn kernel(&self) -> Result<hufz::Kernel, hufz::UnsupportedKernel> {
        self.kernels.first().map_or(Ok(hufz::Kernel::default()), |&set| hufz::Kernel::new(set))
    }

    /// The chosen kernels, or else the vector kernels of this machine, best first.
    pub fn vector_kernels(&self) -> Result<Vec<hufz::Kernel>, hufz::UnsupportedKernel> {
        if !self.kernels.is_empty() {
            return self.kernels.iter().map(|&set| hufz::Kernel::new(set)).collect();
        }
        let is_wanted = |&kernel: &hufz::Kernel| {
            kernel == hufz::Kernel::default()
                || kernel.instruction_set() != InstructionSet::Portable
        };
        Ok(hufz::Kernel::available().filter(is_wanted).collect())
    }

    /// The size to generate for an input that is `full` in a real run.
    pub fn scaled(&self, full: usize) -> usize {
        full.div_ceil(self.shrink.get())
    }
}

fn kernel(name: &str) -> Result<InstructionSet, String> {
    let sets = InstructionSet::ALL.iter().copied();
    sets.clone().find(|set| set.name() == name).ok_or_else(|| {
        format!("choose from {}", sets.map(InstructionSet::name).collect::<Vec<_>>().join(", "))
    })
}

fn level(number: &str) -> Result<Level, &'static str> {
    number.parse().ok().and_then(Level::new).ok_or("levels go from 1 to 9")
}

/// The pattern becomes part of a command line, so it may hold nothing that needs quoting.
fn word(text: &str) -> Result<String, &'static str> {
    let plain = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    plain.then(|| text.into()).ok_or("use only ASCII letters and digits")
}
