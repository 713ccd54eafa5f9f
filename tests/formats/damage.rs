//! Files that are cut, changed or followed by other bytes, and files that need a dictionary.

use std::fs;

use crate::common::text;
use crate::peers::{
    LZ4, XZ, ZSTD, assert_fails, complaints, decode, hufz, pack, peers, shell, skippable,
};
use crate::support::Folder;

/// Flags that bring out each format's optional fields and checksums in a short file.
fn thorough(format: &str) -> &'static str {
    match format {
        "xz" => "-T2 --block-size=100 --delta --lzma2=preset=0",
        "lz4" => "-B100 -BD -BX --content-size",
        _ => "",
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_truncated() {
    for peer in peers() {
        let member = peer.pack(thorough(peer.name), &text(150, 1));
        let file = member.repeat(2);
        let lengths = Vec::from_iter((1..file.len()).filter(|&len| len != member.len()));
        let cut = Vec::from_iter(lengths.iter().map(|&len| file[..len].to_vec()));
        for (len, complaint) in lengths.iter().zip(complaints(&cut, peer.suffix)) {
            let expected = format!("is in {} format, but not intact: truncated", peer.name);
            assert!(
                complaint.as_ref().is_some_and(|it| it.starts_with(&expected)),
                "{len}: {complaint:?}"
            );
        }
    }
}

#[test]
fn a_cut_skippable_frame_is_truncated() {
    let frame = skippable(3, b"abc");
    let cut = Vec::from_iter((4..frame.len()).map(|len| frame[..len].to_vec()));
    assert!(complaints(&cut, "zst").iter().all(|it| it.as_ref().unwrap().contains("truncated")));
}

#[test]
fn a_changed_byte_is_an_error_unless_the_formats_own_program_accepts_it() {
    let original = text(150, 1);
    for peer in peers() {
        let intact = peer.pack(thorough(peer.name), &original);
        let changed = Vec::from_iter((0..intact.len()).flat_map(|at| {
            [0x01, 0x84]
                .map(|bits| [&intact[..at], &[intact[at] ^ bits], &intact[at + 1..]].concat())
        }));
        for (index, complaint) in complaints(&changed, peer.suffix).iter().enumerate() {
            if let Some(complaint) = complaint {
                let is_named = complaint.contains(&format!("in {} format", peer.name));
                assert!(is_named, "{} at {}: {complaint}", peer.name, index / 2);
            } else {
                decode("", &changed[index]).prints(0, &original);
                assert!(
                    pack(&format!("{} -dc < original", peer.name), &changed[index]) == original
                );
            }
        }
    }
}

#[test]
fn damage_leaves_no_output_and_keeps_the_source() {
    for peer in peers() {
        let intact = peer.pack("", &text(5000, 1));
        let mut changed = intact.clone();
        changed[intact.len() / 2] ^= 0x40;
        for file in [&changed[..], &intact[..intact.len() - 1]] {
            let name = format!("a.{}", peer.suffix);
            let folder = Folder::with(&[(&name, file)]);
            assert_fails(&hufz(&folder, &format!("-d --rm {name}")), &[&name, peer.name]);
            assert_eq!(fs::read(folder.path(&name)).unwrap(), file);
            assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
            folder.hufzgrep(&format!("-c absent {name}")).fails_with(peer.name);
        }
    }
}

#[test]
fn the_members_before_trailing_bytes_are_written_searched_and_counted() {
    for peer in peers() {
        let member = peer.pack("", b"cat\ncat");
        let file = [&member[..], b"signature\n"].concat();
        let trailing = format!("trailing bytes after the archive, at offset {}", member.len());
        let run = decode("", &file);
        assert_fails(&run, &[peer.name, &trailing]);
        assert_eq!(run.stdout, b"cat\ncat");
        let run = Folder::with(&[("file", &file)]).hufzgrep("-c cat file");
        run.fails_with(&trailing);
        assert_eq!(run.stdout, b"2\n");
    }
}

#[test]
fn an_xz_index_must_list_the_blocks_that_are_there() {
    if XZ.is_installed() {
        // Both have a block of the same length, and an index and footer of 20 bytes.
        let [short, long] = [100, 101].map(|len| XZ.pack("", &vec![0; len]));
        let end = short.len() - 20;
        assert_eq!(short.len(), long.len());
        let run = decode("", &[&short[..end], &long[end..]].concat());
        assert_fails(&run, &["the index does not match the blocks"]);
    }
}

#[test]
fn a_file_that_needs_a_dictionary_says_so() {
    let folder = Folder::with(&[("text", &text(60_000, 1))]);
    if ZSTD.is_installed() {
        let train = "zstd -q --train-fastcover=k=64,d=8 -B500 --maxdict=4000 --dictID=77777 text";
        let run = shell(&folder, &format!("{train} -o words; zstd -D words -c text | \"$0\" -d"));
        assert_fails(&run, &["is in zstd format, but needs dictionary 77777", "zstd -d -D"]);
        let run = shell(&folder, "cp text old; zstd -q --patch-from=old -c text | \"$0\" -d");
        assert_fails(&run, &["dictionary or with --patch-from"]);
    }
    if LZ4.is_installed() {
        assert_fails(&shell(&folder, "lz4 -D text -c text | \"$0\" -d"), &["with a dictionary"]);
    }
}
