//! The table of formats: how each is recognised, what its files are called, and what decodes it.

use std::fmt;
use std::path::{Path, PathBuf};

use super::decoder::NewDecoder;
use super::failure::Failure;
use super::limits::Limits;
use super::members::{self, MemberDecoder};
use super::{bzip2, lz4, native, xz, zstd};
use crate::cli::sys;
use crate::{SIGNATURE_LEN, Signature, sniff};

/// So many bytes from the start of a file are enough to tell its format.
pub const HEAD_LEN: usize = 12;
const _: () = assert!(HEAD_LEN >= SIGNATURE_LEN);

struct Row {
    name: &'static str,
    /// Whether a file that begins with these bytes has the format's magic number.
    magic: fn(&[u8]) -> bool,
    /// A further test, where the magic number is so short that other files have it by chance.
    confirm: fn(&[u8]) -> bool,
    /// The ends of its files' names, the usual one first, each with what replaces it in the name
    /// of the original.
    suffixes: &'static [(&'static str, &'static str)],
    /// Another program's command that unpacks it.
    unpacker: Option<&'static str>,
    /// Without one, the format is only known to be compressed already.
    decoder: Option<NewDecoder>,
}

/// What a row need not spell out.
const DEFAULTS: Row = Row {
    name: "",
    magic: |_| false,
    confirm: |_| true,
    suffixes: &[],
    unpacker: None,
    decoder: None,
};

/// The first row whose magic number fits is a file's format.
const TABLE: &[Row] = &[
    Row {
        name: "hufz",
        magic: |head| sniff(head) != Signature::Foreign,
        suffixes: &[(".hufz", "")],
        decoder: Some(native::hufz_decoder),
        ..DEFAULTS
    },
    Row {
        name: "gzip",
        magic: |head| head.starts_with(&crate::gzip::MAGIC),
        // DEFLATE is the only method there is.
        confirm: |head| head.get(2) == Some(&8),
        suffixes: &[(".gz", ""), (".tgz", ".tar")],
        unpacker: Some("gzip -d"),
        decoder: Some(native::gzip_decoder),
    },
    Row {
        name: "zstd",
        magic: zstd::has_magic,
        suffixes: &[(".zst", ""), (".zstd", ""), (".tzst", ".tar")],
        unpacker: Some("zstd -d"),
        decoder: Some(members::decoder::<zstd::Zstd>),
        ..DEFAULTS
    },
    Row {
        name: "xz",
        magic: xz::Xz::has_magic,
        suffixes: &[(".xz", ""), (".txz", ".tar")],
        unpacker: Some("xz -d"),
        decoder: Some(members::decoder::<xz::Xz>),
        ..DEFAULTS
    },
    Row {
        name: "bzip2",
        magic: bzip2::Bzip2::has_magic,
        confirm: bzip2::has_first_mark,
        suffixes: &[(".bz2", ""), (".tbz2", ".tar"), (".tbz", ".tar")],
        unpacker: Some("bzip2 -d"),
        decoder: Some(members::decoder::<bzip2::Bzip2>),
    },
    Row {
        name: "lz4",
        magic: lz4::Lz4::has_magic,
        suffixes: &[(".lz4", ""), (".tlz4", ".tar")],
        unpacker: Some("lz4 -d"),
        decoder: Some(members::decoder::<lz4::Lz4>),
        ..DEFAULTS
    },
    Row {
        name: "zip",
        magic: |head| matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]),
        unpacker: Some("unzip"),
        ..DEFAULTS
    },
    Row {
        name: "lzip",
        magic: |head| head.starts_with(b"LZIP"),
        confirm: |head| matches!(head.get(4), Some(0 | 1)),
        unpacker: Some("lzip -d"),
        ..DEFAULTS
    },
    Row {
        name: "7z",
        magic: |head| head.starts_with(b"7z\xbc\xaf\x27\x1c"),
        unpacker: Some("7z x"),
        ..DEFAULTS
    },
    Row {
        name: "RAR",
        magic: |head| head.starts_with(b"Rar!\x1a\x07"),
        unpacker: Some("unrar x"),
        ..DEFAULTS
    },
    Row { name: "JPEG", magic: |head| head.starts_with(b"\xff\xd8\xff"), ..DEFAULTS },
    Row { name: "PNG", magic: |head| head.starts_with(b"\x89PNG\r\n\x1a\n"), ..DEFAULTS },
    Row {
        name: "GIF",
        magic: |head| has(head, 0, b"GIF87a") || has(head, 0, b"GIF89a"),
        ..DEFAULTS
    },
    Row { name: "WebP", magic: |head| has(head, 0, b"RIFF") && has(head, 8, b"WEBP"), ..DEFAULTS },
    Row { name: "AVI", magic: |head| has(head, 0, b"RIFF") && has(head, 8, b"AVI "), ..DEFAULTS },
    // QuickTime, HEIC and AVIF too. The first bytes are the length of a short box.
    Row { name: "MP4", magic: |head| has(head, 0, b"\0\0") && has(head, 4, b"ftyp"), ..DEFAULTS },
    // WebM too.
    Row { name: "Matroska", magic: |head| head.starts_with(b"\x1a\x45\xdf\xa3"), ..DEFAULTS },
    Row { name: "MPEG", magic: |head| head.starts_with(b"\0\0\x01\xba"), ..DEFAULTS },
    Row { name: "FLV", magic: |head| head.starts_with(b"FLV\x01"), ..DEFAULTS },
    Row { name: "Ogg", magic: |head| head.starts_with(b"OggS\0"), ..DEFAULTS },
];

fn has(head: &[u8], offset: usize, bytes: &[u8]) -> bool {
    head.get(offset..).is_some_and(|rest| rest.starts_with(bytes))
}

/// A format whose data is compressed: a row of the table. It displays as its name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Format(usize);

impl Format {
    pub const HUFZ: Self = Self(0);
    pub const GZIP: Self = Self(1);

    /// The formats that can be decoded, hufz's own first.
    pub fn readable() -> impl Iterator<Item = Self> {
        (0..TABLE.len()).map(Self).filter(|format| format.is_readable())
    }

    /// The format of a file that begins with `head`, damaged or not. This is for a file that is
    /// supposed to be compressed: a text that begins with `BZh` passes for bzip2.
    pub fn of(head: &[u8]) -> Option<Self> {
        TABLE.iter().position(|row| (row.magic)(head)).map(Self)
    }

    /// As [`Format::of`], for a file that may be anything.
    pub fn surely_of(head: &[u8]) -> Option<Self> {
        Self::of(head).filter(|format| (format.row().confirm)(head))
    }

    /// Whether `head` is enough to tell a file's format by. A short first line of text is, so that
    /// it need not wait in a pipe for the second.
    pub fn is_told_by(head: &[u8]) -> bool {
        head.len() >= HEAD_LEN || head.ends_with(b"\n") && Self::of(head).is_none()
    }

    /// The readable format that the name `path` promises.
    pub fn named_by(path: &Path) -> Option<Self> {
        Self::readable().find(|format| format.original_name(path).is_some())
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// Whether [`Decoders`](super::Decoders) decodes it.
    pub fn is_readable(self) -> bool {
        self.decoder().is_some()
    }

    /// The ends of its files' names, the usual one first, each with what replaces it in the name
    /// of the original: `(".tgz", ".tar")`.
    pub fn suffixes(self) -> &'static [(&'static str, &'static str)] {
        self.row().suffixes
    }

    /// The name of the original of `archive`, if that has one of this format's suffixes.
    pub fn original_name(self, archive: &Path) -> Option<PathBuf> {
        let name = archive.file_name()?.as_encoded_bytes();
        self.suffixes().iter().find_map(|(suffix, replacement)| {
            let (stem, end) = name.split_at(name.len().checked_sub(suffix.len())?);
            (!stem.is_empty() && sys::is_same_suffix(end, suffix.as_bytes())).then(|| {
                let original = [stem, replacement.as_bytes()].concat();
                archive.with_file_name(sys::path_from_bytes(&original))
            })
        })
    }

    /// Another program's command that unpacks it. Pictures and videos have none.
    pub fn unpacker(self) -> Option<&'static str> {
        self.row().unpacker
    }

    /// What to say after the name of a file that failed to decode in this format. A refusal names
    /// the flag that lifts it.
    pub fn explain(self, failure: &Failure, limits: &Limits) -> String {
        failure.explain(self.name(), limits)
    }

    pub(super) fn decoder(self) -> Option<NewDecoder> {
        self.row().decoder
    }

    fn row(self) -> &'static Row {
        &TABLE[self.0]
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
