//! The files to measure on, and larger inputs made from them.

use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub const KIB: usize = 1 << 10;
pub const MIB: usize = 1 << 20;

/// No compressor here, at the levels measured, finds a match further back than this.
const LONGEST_REACH: usize = 8 * MIB;

/// `len` bytes that nothing compresses: the hashes of a count.
pub fn noise(len: usize) -> Vec<u8> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    (0_u64..).flat_map(|number| hasher.hash_one(number).to_le_bytes()).take(len).collect()
}

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// At least one file, none of them empty, sorted by name.
pub struct Corpus(Vec<File>);

impl Corpus {
    /// Reads the files in `folder` whose names contain one of `filters`, or all if there are none.
    pub fn load(folder: &Path, filters: &[String]) -> Result<Self> {
        let unreadable = |path: &Path| format!("cannot read {}", path.display());
        let mut files = Vec::new();
        for entry in fs::read_dir(folder).with_context(|| unreadable(folder))? {
            let entry = entry?;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            if path.is_file() && (filters.is_empty() || filters.iter().any(|f| name.contains(f))) {
                files.push(File {
                    name,
                    bytes: fs::read(&path).with_context(|| unreadable(&path))?,
                });
            }
        }
        files.retain(|file| !file.bytes.is_empty());
        files.sort_by(|a, b| a.name.cmp(&b.name));
        ensure!(!files.is_empty(), "{} has no file to measure", folder.display());
        Ok(Self(files))
    }

    pub fn files(&self) -> &[File] {
        &self.0
    }

    /// The bytes in all files.
    pub fn len(&self) -> usize {
        self.0.iter().map(|file| file.bytes.len()).sum()
    }

    /// `len` bytes of the files, end to end and over again.
    ///
    /// Repeating must not hand out matches: laps within reach of each other have different
    /// constants added to their bytes. A corpus longer than that reach is repeated as it is.
    pub fn mixed(&self, len: usize) -> Vec<u8> {
        let laps_in_reach = LONGEST_REACH.div_ceil(self.len());
        let mut mixed = Vec::with_capacity(len);
        for shift in (0..laps_in_reach).cycle().take(len.div_ceil(self.len())) {
            for file in &self.0 {
                let bytes = file.bytes.iter().take(len - mixed.len());
                mixed.extend(bytes.map(|byte| byte.wrapping_add(shift as u8)));
            }
        }
        mixed
    }

    /// `len` bytes of the files over and over, with another constant added to the bytes of each lap.
    pub fn without_repeats(&self, len: usize) -> Vec<u8> {
        let lap = self.mixed(self.len());
        let laps = (0..=u8::MAX).flat_map(|shift| lap.iter().map(move |it| it.wrapping_add(shift)));
        laps.take(len).collect()
    }

    /// The ordinary ASCII lines of the text files, which every search program reads alike.
    pub fn text(&self) -> Vec<u8> {
        let text_files = self.0.iter().filter(|file| !file.bytes.contains(&0));
        text_files
            .flat_map(|file| file.bytes.split_inclusive(|&byte| byte == b'\n'))
            .filter(|line| line.is_ascii() && line.len() <= 4 * KIB && line.ends_with(b"\n"))
            .collect::<Vec<_>>()
            .concat()
    }
}
