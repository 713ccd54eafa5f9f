//! Who takes part, and what each did.

use anyhow::{Context, Result};
use hufz::{CompressOptions, Kernel, Level};

use crate::codecs::{Codec, Hufz, Lz4, OpenZlLz, Zstd};
use crate::corpus::File;
use crate::options::Options;
use crate::race::{Cache, Means, Score, Track, interleave};
use crate::shell::Shell;
use crate::tool::Tool;

/// Each level of ours from 2 up, and the level of zstd that it answers.
pub const PAIRS: [(u8, i32); 8] =
    [(2, 1), (3, 3), (4, 5), (5, 7), (6, 9), (7, 12), (8, 16), (9, 19)];

enum Engine {
    Library(Box<dyn Codec>),
    Program(Tool),
}

/// What one compressor at one level did.
pub struct Row {
    /// Like `zstd -1`.
    pub name: String,
    /// For hufz.
    pub kernel: Option<Kernel>,
    /// One for each file.
    pub scores: Vec<Score>,
}

impl Row {
    pub fn label(&self) -> String {
        let kernel = self.kernel.map(|kernel| format!(", {}", kernel.instruction_set()));
        format!("{}{}", self.name, kernel.unwrap_or_default())
    }

    pub fn means(&self) -> Means {
        Means::of(&self.scores)
    }

    /// For each file, this row's size ÷ that of `other`.
    pub fn size_ratios(&self, other: &Self) -> impl Iterator<Item = f64> {
        self.scores.iter().zip(&other.scores).map(|(one, other)| one.size() / other.size())
    }
}

/// The chosen levels, lowest first for each kernel, and then their peers.
pub struct Field(Vec<(Row, Engine)>);

impl Field {
    pub fn new(options: &Options, shell: &Shell) -> Result<Self> {
        let mut field = Self(Vec::new());
        for kernel in options.vector_kernels()? {
            for level in options.chosen_levels() {
                let engine = Engine::Library(Box::new(Hufz::new(level, kernel)));
                field.add(format!("hufz -{}", level.get()), Some(kernel), engine);
            }
        }
        for (_, level) in PAIRS.into_iter().filter(|&(ours, _)| options.wants_level(ours)) {
            field.add(format!("zstd -{level}"), None, Engine::Library(Box::new(Zstd::new(level))));
        }
        for level in [1, 3, 5, 7] {
            let engine = Engine::Library(Box::new(OpenZlLz::new(level)?));
            field.add(format!("OpenZL -{level}"), None, engine);
        }
        if options.levels.is_empty() {
            field.add("lz4 -1".into(), None, Engine::Library(Box::new(Lz4)));
            field.add_program("gzip -6", shell);
            field.add_program("xz -6", shell);
        }
        Ok(field)
    }

    /// The compressors with these `names`, like `zstd -3` or `hufz -3 --no-records`, in that order.
    /// A program that is not installed is left out.
    pub fn named(names: &[&str], options: &Options, shell: &Shell) -> Result<Self> {
        let (mut field, kernel) = (Self(Vec::new()), options.kernel()?);
        for &name in names {
            let words = Vec::from_iter(name.split(' '));
            let level: u8 = words[1].trim_start_matches('-').parse()?;
            let (kernel, codec): (_, Box<dyn Codec>) = match words[0] {
                "hufz" => {
                    let level = Level::new(level).context("levels go from 1 to 9")?;
                    let records = !words.contains(&"--no-records");
                    let options = CompressOptions::default().level(level).records(records);
                    (Some(kernel), Box::new(Hufz::with(options, kernel)))
                }
                "zstd" => (None, Box::new(Zstd::new(level.into()))),
                _ => {
                    field.add_program(name, shell);
                    continue;
                }
            };
            field.add(name.into(), kernel, Engine::Library(codec));
        }
        Ok(field)
    }

    /// Adds gzip or xz on one thread, with the level in `name`.
    fn add_program(&mut self, name: &str, shell: &Shell) {
        let (flags, undo, suffix) = if name.starts_with("xz") {
            ("-T1", "xz -d -T1", "xz")
        } else {
            ("-n", "gzip -d", "gz")
        };
        if shell.has(name) {
            let tool = Tool::peer(&format!("{name} {flags}"), undo, suffix);
            self.add(name.into(), None, Engine::Program(tool));
        }
    }

    fn add(&mut self, name: String, kernel: Option<Kernel>, engine: Engine) {
        self.0.push((Row { name, kernel, scores: Vec::new() }, engine));
    }

    pub fn race(self, options: &Options, files: &[&File], shell: &Shell) -> Result<Vec<Row>> {
        self.race_rounds(options.rounds.get(), files, shell)
    }

    /// A race of which only the sizes count.
    pub fn race_once(self, files: &[&File], shell: &Shell) -> Result<Vec<Row>> {
        self.race_rounds(1, files, shell)
    }

    fn race_rounds(mut self, rounds: usize, files: &[&File], shell: &Shell) -> Result<Vec<Row>> {
        let mut track = Track::default();
        for file in files {
            shell.write("input", &file.bytes)?;
            let scores = interleave(rounds, &mut self.0, |(row, engine)| {
                let score = match engine {
                    Engine::Library(codec) => {
                        track.round_trip(&mut **codec, &file.bytes, Cache::Warm)
                    }
                    Engine::Program(tool) => tool.round_trip(shell),
                };
                score.with_context(|| format!("{} on {:?}", row.label(), file.name))
            })?;
            self.0.iter_mut().zip(scores).for_each(|((row, _), score)| row.scores.push(score));
        }
        Ok(self.0.into_iter().map(|(row, _)| row).collect())
    }
}
