//! The other compressors, and running hufz on their files.

use std::fs;

use crate::support::{Folder, Run, has_peer, words};

pub const HUFZ: &str = env!("CARGO_BIN_EXE_hufz");

/// A program that has the name of its format.
#[derive(Clone, Copy)]
pub struct Peer {
    pub name: &'static str,
    pub suffix: &'static str,
    /// What `--version` prints, among other things.
    product: &'static str,
}

pub const ZSTD: Peer = Peer { name: "zstd", suffix: "zst", product: "v1." };
pub const XZ: Peer = Peer { name: "xz", suffix: "xz", product: "XZ Utils" };
pub const BZIP2: Peer = Peer { name: "bzip2", suffix: "bz2", product: "" };
pub const LZ4: Peer = Peer { name: "lz4", suffix: "lz4", product: "v1." };

/// Those that are installed.
pub fn peers() -> impl Iterator<Item = Peer> {
    [ZSTD, XZ, BZIP2, LZ4].into_iter().filter(Peer::is_installed)
}

impl Peer {
    pub fn is_installed(&self) -> bool {
        has_peer(self.name, self.product)
    }

    /// `original`, compressed from a file with `flags`.
    pub fn pack(&self, flags: &str, original: &[u8]) -> Vec<u8> {
        pack(&format!("{} {flags} -c original", self.name), original)
    }

    /// `original`, compressed from a pipe, whose length the program cannot know.
    pub fn pack_stream(&self, flags: &str, original: &[u8]) -> Vec<u8> {
        pack(&format!("cat original | {} {flags} -c", self.name), original)
    }
}

/// What `script` prints in a folder that holds the file `original`.
pub fn pack(script: &str, original: &[u8]) -> Vec<u8> {
    let run = shell(&Folder::with(&[("original", original)]), script);
    assert_eq!(run.status, Some(0), "{script}: {run:?}");
    run.stdout
}

/// Runs `script`, in which `$0` is hufz.
pub fn shell(folder: &Folder, script: &str) -> Run {
    Run::of(&mut folder.command("sh", &["-c", script, HUFZ]))
}

pub fn hufz(folder: &Folder, line: &str) -> Run {
    Run::of(&mut folder.command(HUFZ, &words(line)))
}

/// Runs `hufz -dc` with `flags` on a file whose name does not give its format away.
pub fn decode(flags: &str, file: &[u8]) -> Run {
    hufz(&Folder::with(&[("file", file)]), &format!("-dc {flags} file"))
}

/// Runs `hufz -t` once on all of `files`, and returns what it says of each.
pub fn complaints(files: &[Vec<u8>], suffix: &str) -> Vec<Option<String>> {
    let folder = Folder::with(&[]);
    let names = Vec::from_iter((0..files.len()).map(|index| format!("{index}.{suffix}")));
    for (name, file) in names.iter().zip(files) {
        fs::write(folder.path(name), file).unwrap();
    }
    let run = hufz(&folder, &format!("-t {}", names.join(" ")));
    assert_eq!(run.status, Some((!run.stderr.is_empty()).into()), "{run:?}");
    let said_of = |name| {
        let start = format!("hufz: {name}: ");
        run.stderr.lines().find_map(|line| line.strip_prefix(&start).map(String::from))
    };
    names.iter().map(said_of).collect()
}

#[track_caller]
pub fn assert_fails(run: &Run, causes: &[&str]) {
    let says_all = causes.iter().all(|cause| run.stderr.contains(cause));
    assert!(run.status == Some(1) && says_all, "no {causes:?} in {run:?}");
}

/// A frame that zstd and lz4 pass over. `kind` is from 0 to 15.
pub fn skippable(kind: u8, contents: &[u8]) -> Vec<u8> {
    [&[0x50 + kind, 0x2a, 0x4d, 0x18][..], &(contents.len() as u32).to_le_bytes(), contents]
        .concat()
}
