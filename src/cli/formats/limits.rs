//! The limits that every program which reads archives takes, as flags and as values.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::common::units::parse_size;
use crate::cli::sys;
use crate::{DecompressOptions, Error, InstructionSet, Kernel, OldData, UnsupportedKernel, Window};

// For a program to flatten into its arguments, where it may add letters and reword the help. A doc
// comment here would replace that program's description.
#[derive(clap::Args, Debug)]
pub struct LimitFlags {
    /// Use N threads; 0, the default, is all cores
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,

    /// Decode in at most SIZE bytes, and allow archives that need that many; 0 is no limit
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<u64>,

    /// Allow archives whose window is up to SIZE; up to 512M needs no flag
    #[arg(long, value_name = "SIZE", value_parser = parse_window)]
    #[arg(num_args = 0..=1, require_equals = true)]
    pub long: Option<Option<Window>>,

    /// Fail if a file decodes to more than SIZE bytes
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_output: Option<u64>,

    /// Use this instruction set; all give the same bytes
    #[arg(long, value_name = "NAME", value_parser = kernel_choice())]
    pub kernel: Option<KernelChoice>,
}

/// `None` is `auto`.
type KernelChoice = Option<InstructionSet>;

fn kernel_choice() -> impl TypedValueParser<Value = KernelChoice> {
    let names = InstructionSet::ALL.iter().map(|set| set.name());
    PossibleValuesParser::new(["auto"].into_iter().chain(names))
        .map(|name| InstructionSet::ALL.iter().copied().find(|set| set.name() == name))
}

/// A size, or as with zstd a bare number up to 31 for that power of two.
fn parse_window(text: &str) -> Result<Window, String> {
    let bytes = match text.parse::<u64>() {
        Ok(power @ ..32) => 1 << power,
        // As a size it would be absurd.
        Ok(32..=64) => u64::MAX,
        _ => parse_size(text)?,
    };
    Window::new(bytes).ok_or_else(|| "the most is 2G, or 31 as a power of two".into())
}

impl LimitFlags {
    /// The limits that the flags set, with `--memory` as the budget.
    pub fn limits(&self) -> Result<Limits, UnsupportedKernel> {
        let memory = self.memory.filter(|&bytes| bytes > 0);
        Ok(Limits {
            threads: self.threads.unwrap_or(0),
            memory,
            budget: memory,
            window: self.long.map(Option::unwrap_or_default),
            max_output: self.max_output,
            kernel: self.kernel.flatten().map_or_else(|| Ok(Kernel::default()), Kernel::new)?,
            old: None,
        })
    }
}

/// What decoding a file may take, and draw on.
#[derive(Clone, Default)]
pub struct Limits {
    /// 0 is all cores.
    pub threads: usize,
    /// What `--memory` says. It lifts the limit on windows too.
    pub memory: Option<u64>,
    /// The memory that a decoder keeps to: `memory`, what the system leaves, or a share of either.
    pub budget: Option<u64>,
    /// What `--long` says.
    pub window: Option<Window>,
    pub max_output: Option<u64>,
    pub kernel: Kernel,
    /// What patches are decoded against. `open_old_file` makes it.
    pub old: Option<OldFile>,
}

/// The file that `--patch-from` names, open.
#[derive(Clone)]
pub struct OldFile {
    pub path: PathBuf,
    /// As it was on opening.
    pub status: sys::Status,
    pub data: OldData,
}

impl Limits {
    /// Keeps to what the control group leaves, unless `--memory` overrules it.
    #[must_use]
    pub fn within_system(self) -> Self {
        static LEFT: LazyLock<Option<u64>> = LazyLock::new(sys::memory_left);
        Self { budget: self.memory.or_else(|| *LEFT), ..self }
    }

    /// The largest window that a file may ask for, in any format.
    pub fn max_window(&self) -> u64 {
        let lifted = self.window.map(Window::bytes).into_iter().chain(self.memory);
        lifted.fold(DecompressOptions::DEFAULT_MAX_WINDOW, u64::max)
    }

    /// In the library's terms, but for `max_output`, which [`Metered`] applies to what is written.
    pub fn options(&self) -> DecompressOptions {
        let options = DecompressOptions::default()
            .max_window(self.max_window())
            .kernel(self.kernel)
            .threads(self.threads)
            .max_memory(self.budget.unwrap_or(u64::MAX))
            // `--memory` promises a refusal before any output. The system only minds what is used.
            .adapt_memory(self.memory.is_none());
        match &self.old {
            Some(old) => options.patch_from(&old.data),
            None => options,
        }
    }
}

/// A writer that counts, and refuses to go over `--max-output`.
pub struct Metered<W> {
    out: W,
    pub written: u64,
    limit: u64,
}

impl<W> Metered<W> {
    pub fn new(out: W, limit: Option<u64>) -> Self {
        Self { out, written: 0, limit: limit.unwrap_or(u64::MAX) }
    }
}

impl<W: Write> Write for Metered<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if data.len() as u64 > self.limit - self.written {
            return Err(Error::OutputLimit { limit: self.limit }.into());
        }
        let len = self.out.write(data)?;
        self.written += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
