//! Running and timing command lines in a scratch folder.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, io};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::report::skipped;

/// A scratch folder, removed on drop, and the folders in which programs are looked up.
pub struct Shell {
    folder: TempDir,
    search_path: Vec<PathBuf>,
}

impl Shell {
    /// Programs in `bin_dir` come before the installed ones.
    pub fn new(scratch: &Path, bin_dir: Option<&Path>) -> Result<Self> {
        let folder = TempDir::with_prefix_in("hufz-peers-", scratch)?;
        let installed = env::var_os("PATH").unwrap_or_default();
        let search_path = bin_dir.map(Path::to_path_buf).into_iter();
        Ok(Self { folder, search_path: search_path.chain(env::split_paths(&installed)).collect() })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        fs::write(self.path(name), bytes).with_context(|| format!("cannot write {name}"))
    }

    /// Removes a file if it is there.
    pub fn remove(&self, name: &str) -> io::Result<()> {
        match fs::remove_file(self.path(name)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        }
    }

    /// Whether the program that starts `line` is installed. The report says so if it is not.
    pub fn has(&self, line: &str) -> bool {
        let program = line.split(' ').next().unwrap_or(line);
        self.find(program).inspect_err(|error| skipped(error)).is_ok()
    }

    /// Runs a line of bash that must succeed, and returns how long it took. Output is discarded
    /// unless the line ends in `> FILE`.
    pub fn run(&self, line: &str) -> Result<Duration> {
        let mut command = self.command(line)?;
        let start = Instant::now();
        let outcome = command.output()?;
        let time = start.elapsed();
        let complaint = String::from_utf8_lossy(&outcome.stderr);
        ensure!(outcome.status.success(), "`{line}` failed ({})\n{complaint}", outcome.status);
        Ok(time)
    }

    /// Runs the lines in turn, `rounds` times over, and returns each one's best time.
    pub fn race<const N: usize>(&self, rounds: usize, lines: [&str; N]) -> Result<[Duration; N]> {
        let mut times = [Duration::MAX; N];
        for _ in 0..rounds {
            for (line, time) in lines.iter().zip(&mut times) {
                *time = self.run(line)?.min(*time);
            }
        }
        Ok(times)
    }

    /// A plain command is started directly, since bash's start-up would drown a short one.
    fn command(&self, line: &str) -> Result<Command> {
        let (words, output) = if line.contains(['|', '&', ';', '$', '\'', '<']) {
            (vec!["bash", "-e", "-o", "pipefail", "-c", line], Stdio::null())
        } else if let Some((words, file)) = line.split_once(" > ") {
            (words.split(' ').collect(), File::create(self.path(file))?.into())
        } else {
            (line.split(' ').collect(), Stdio::null())
        };
        let mut command = Command::new(self.find(words[0])?);
        command.args(&words[1..]).current_dir(&self.folder).stdin(Stdio::null()).stdout(output);
        command.env("PATH", env::join_paths(&self.search_path)?).env("LC_ALL", "C");
        Ok(command)
    }

    fn find(&self, program: &str) -> Result<PathBuf> {
        let mut candidates = self.search_path.iter().map(|folder| folder.join(program));
        candidates
            .find(|path| path.is_file())
            .with_context(|| format!("{program} is not installed"))
    }
}

/// The folder of the hufz programs: `given`, or else that of a fresh release build.
pub fn hufz_programs(given: Option<&Path>) -> Result<PathBuf> {
    if let Some(folder) = given {
        ensure!(folder.join("hufz").is_file(), "there is no hufz in {}", folder.display());
        return Ok(folder.canonicalize()?);
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let build = ["build", "--release", "--bins", "--target-dir", "target"];
    let status = Command::new(env!("CARGO")).args(build).current_dir(&root).status()?;
    ensure!(status.success(), "cannot build the hufz programs");
    Ok(root.join("target/release"))
}
