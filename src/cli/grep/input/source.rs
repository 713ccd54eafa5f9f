//! Something to read, be it a file or standard input, and the lists of patterns that `-f` and
//! `--exclude-from` read from one.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::io::Read;
use std::path::Path;

use anyhow::{Context as _, ensure};

use crate::cli::common::escape::escaped;
use crate::cli::common::place::Place;
use crate::cli::common::streams::{self, Blocking};
use crate::cli::grep::args::Matching;
use crate::cli::grep::encoding::Wide;
use crate::cli::sys::Status;

/// A file that is not open yet.
pub enum Source {
    Stdin,
    File(Place),
}

impl Source {
    /// What a word on the command line stands for.
    pub fn named(word: &OsStr) -> Self {
        if word == "-" { Self::Stdin } else { Self::File(Place::named(word)) }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdin => None,
            Self::File(place) => Some(place.path()),
        }
    }

    pub fn open(&self) -> io::Result<(Blocking<File>, Status)> {
        match self {
            Self::Stdin => {
                let stdin = streams::stdin()?;
                Status::of(&stdin.0).map(|status| (stdin, status))
            }
            Self::File(place) => place.open().map(|(file, status)| (Blocking(file), status)),
        }
    }
}

/// Compiling the patterns takes up to a hundred times their size in memory.
const MAX_MIB: u64 = 32;

/// A file of patterns, in UTF-8 if it had the mark of UTF-16 or UTF-32.
pub struct List(Vec<u8>);

impl List {
    pub fn read(name: &OsStr) -> anyhow::Result<Self> {
        let read = || {
            let mut bytes = Vec::new();
            Source::named(name).open()?.0.take((MAX_MIB << 20) + 1).read_to_end(&mut bytes)?;
            ensure!(bytes.len() as u64 <= MAX_MIB << 20, "holds over {MAX_MIB} MiB of patterns");
            Ok(bytes)
        };
        let bytes = read().with_context(|| escaped(name).to_string())?;
        Ok(Self(
            Wide::of(&bytes).map(|(wide, text)| wide.decode_last(text).into()).unwrap_or(bytes),
        ))
    }

    /// The lines, without their newlines. An empty file has none.
    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        let lines = self.0.split_inclusive(|&byte| byte == b'\n');
        lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line))
    }

    /// What an editor has added unseen, and now counts as part of a pattern, as it does in grep.
    pub fn warning(&self, matching: &Matching) -> Option<&'static str> {
        let is_anchored = matching.line_regexp || matching.word_regexp;
        if self.lines().any(|line| line.len() > 1 && line.ends_with(b"\r")) {
            Some("lines end in CRLF, and each CR is part of its pattern")
        } else if self.0.starts_with("\u{feff}".as_bytes()) {
            Some("the byte-order mark is part of the first pattern")
        } else if !is_anchored && self.lines().any(<[u8]>::is_empty) {
            Some("an empty line is a pattern too, and matches every line")
        } else {
            None
        }
    }
}
