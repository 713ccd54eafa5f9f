//! A scratch folder to run shell commands in, and inputs to put there.

use std::fs::{self, Metadata};
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use serde_json::Value;
use tempfile::TempDir;

use crate::common::random;

pub const MIB: usize = 1 << 20;

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox that holds `data` under `name`.
    pub fn with(name: &str, data: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, data);
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, data: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, data).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn metadata(&self, name: &str) -> Metadata {
        fs::symlink_metadata(self.path(name)).unwrap()
    }

    /// Everything but folders, hidden files included, sorted and joined by spaces.
    pub fn files(&self) -> String {
        let listing = self.ok("find . ! -type d -printf '%P\\n' | sort");
        listing.lines().collect::<Vec<_>>().join(" ")
    }

    /// Bash in the sandbox, with the programs on its path. Any failure in `script` ends it.
    pub fn command(&self, script: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_hufz")).parent().unwrap();
        let mut command = Command::new("bash");
        command
            .args(["-e", "-o", "pipefail", "-c", script])
            .current_dir(self.0.path())
            .env("PATH", format!("{}:{}", programs.display(), env::var("PATH").unwrap()))
            .env("HOME", self.0.path())
            .env("LC_ALL", "C")
            .env_remove("HUFZ_LEVEL")
            .env_remove("HUFZ_THREADS")
            .stdin(Stdio::null());
        command
    }

    pub fn run(&self, script: &str) -> Run {
        Run::new(script, self.command(script).output().unwrap())
    }

    /// Runs a script that must succeed with nothing on stderr, and returns its stdout.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let run = self.run(script).exits(0);
        assert_eq!(run.stderr, "", "{script}");
        run.text()
    }

    /// Runs a script that must exit with 1 and say all of `words`.
    #[track_caller]
    pub fn fails(&self, script: &str, words: &[&str]) -> Run {
        self.run(script).exits(1).says(words)
    }
}

pub struct Run {
    script: String,
    /// As a shell reports it: 128 + the signal, if one ended the process.
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    pub fn new(script: &str, output: Output) -> Self {
        Self {
            script: script.into(),
            status: output.status.code().unwrap_or_else(|| 128 + output.status.signal().unwrap()),
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).expect("messages are UTF-8"),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}\n{}", self.script, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        for word in words {
            assert!(self.stderr.contains(word), "{}\nno {word:?} in {}", self.script, self.stderr);
        }
        self
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

/// Whether `probe`, a command of another program, works here. In CI it must.
pub fn partner(probe: &str) -> bool {
    let works = Sandbox::new().run(probe).status == 0;
    if !works {
        assert!(env::var_os("CI").is_none(), "CI requires `{probe}` to work");
        // Written directly, so that the test harness does not swallow it.
        let notice = format!("notice: skipping a test, because `{probe}` fails\n");
        io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    works
}

pub fn has_strace() -> bool {
    partner("strace -o /dev/null true")
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "waited in vain");
        thread::sleep(Duration::from_millis(1));
    }
}

/// Lines of words.
pub fn text(len: usize) -> Vec<u8> {
    const WORDS: [&str; 8] =
        ["the ", "tree ", "of ", "codes ", "grows ", "leaf\n", "by ", "merging, "];
    let choices = random(len / 3 + 1, 1);
    choices.iter().flat_map(|&choice| WORDS[usize::from(choice % 8)].bytes()).take(len).collect()
}

/// The fenced blocks of the section of `page` under `heading`, of which there must be `N`.
pub fn blocks<const N: usize>(page: &'static str, heading: &str) -> [&'static str; N] {
    let section = page.split("\n## ").find(|section| section.lines().next() == Some(heading));
    let fenced = section.expect(heading).split("```").skip(1).step_by(2);
    Vec::from_iter(fenced.map(|block| block.split_once('\n').unwrap().1)).try_into().unwrap()
}

/// The programs whose formats hufz reads, each with its suffix.
pub const PACKERS: [(&str, &str); 5] =
    [("gzip", "gz"), ("zstd", "zst"), ("xz", "xz"), ("bzip2", "bz2"), ("lz4", "lz4")];

pub fn has_packers() -> bool {
    partner(
        "command -v gzip && command -v zstd && command -v xz && command -v bzip2 && command -v lz4",
    )
}
