//! Every kind of gzip file is read, and every damaged one refused.

use std::io::Read;

use hufz::gzip::{self, Decoder};
use hufz::{Damage, DecompressOptions, Error};

use crate::common::text;
use crate::support::{KIB, Trickle, at_level, plain};

const HAS_CHECKSUM: u8 = 1 << 1;
const HAS_EXTRA: u8 = 1 << 2;
const HAS_NAME: u8 = 1 << 3;
const HAS_COMMENT: u8 = 1 << 4;

fn member(original: &[u8]) -> Vec<u8> {
    gzip::compress(original, &at_level(1))
}

/// A member with the header fields that `flags` ask for.
fn member_with(flags: u8, extra: &[u8], original: &[u8]) -> Vec<u8> {
    let mut file = vec![0x1F, 0x8B, 8, flags, 1, 2, 3, 4, 0, 255];
    let extra = [&(extra.len() as u16).to_le_bytes(), extra].concat();
    for (flag, field) in
        [(HAS_EXTRA, &extra[..]), (HAS_NAME, b"../name\0"), (HAS_COMMENT, b"note\0")]
    {
        if flags & flag != 0 {
            file.extend(field);
        }
    }
    if flags & HAS_CHECKSUM != 0 {
        file.extend((zlib_rs::crc32::crc32(0, &file) as u16).to_le_bytes());
    }
    [&file, &member(original)[10..]].concat()
}

/// What was yielded, and the error. Every way to read must agree on the error.
fn read_with(file: &[u8], options: &DecompressOptions) -> (Vec<u8>, Option<Error>) {
    let (mut pushed, mut pulled) = (Vec::new(), Vec::new());
    let error = gzip::decompress_stream(file, &mut pushed, &options.clone().threads(2)).err();
    let step = 1 + file.len() / 500;
    let by_decoder = Decoder::new(Trickle::new(file, step), options).read_to_end(&mut pulled);
    for other in [by_decoder.err().map(Error::from), gzip::decompress(file, options).err()] {
        assert_eq!(format!("{other:?}"), format!("{error:?}"));
    }
    assert!(error.is_some() || pushed == pulled);
    (pushed, error)
}

fn accepted(file: &[u8]) -> Vec<u8> {
    let (original, error) = read_with(file, &plain());
    assert!(error.is_none(), "{error:?}");
    let listed = gzip::list(file).unwrap();
    assert_eq!(listed.compressed_bytes, file.len() as u64);
    assert_eq!(listed.original_bytes, original.len() as u64);
    original
}

fn refusal(file: &[u8]) -> Error {
    assert!(gzip::list(file).is_err());
    read_with(file, &plain()).1.expect("an error")
}

#[test]
fn header_fields_of_every_kind_are_passed_over() {
    for flags in 0..32 {
        assert_eq!(accepted(&member_with(flags, b"AB\x02\0\0\0", b"data")), b"data");
    }
    assert_eq!(accepted(&member_with(HAS_EXTRA | HAS_CHECKSUM, &[9; 65_535], b"data")), b"data");
}

#[test]
fn members_are_joined_and_zeros_may_follow_any() {
    let file = [member(b"a"), member(b""), vec![0; 3], member(b"b"), vec![0; 300 * KIB]].concat();
    assert_eq!(accepted(&file), b"ab");
    assert_eq!(gzip::list(&file[..]).unwrap().members, 3);
}

#[test]
fn bgzf_is_read() {
    let block = |original: &[u8]| {
        let last_offset = (member(original).len() + 8 - 1) as u16;
        member_with(HAS_EXTRA, &[&b"BC\x02\0"[..], &last_offset.to_le_bytes()].concat(), original)
    };
    let original = text(1200 * KIB, 1);
    let file = Vec::from_iter(original.chunks(0xFF00).chain([&[][..]]).flat_map(block));
    assert!(accepted(&file) == original);
}

#[test]
fn a_cut_anywhere_is_refused() {
    let original = text(300, 1);
    let file = member_with(31, b"AB\0\0", &original);
    assert!(matches!(refusal(&[]), Error::NotGzip));
    for len in 1..file.len() {
        let (yielded, error) = read_with(&file[..len], &plain());
        assert!(matches!(error, Some(Error::Truncated { offset }) if offset == len as u64));
        assert!(original.starts_with(&yielded));
    }
}

#[test]
fn no_flipped_bit_gives_other_bytes() {
    let original = text(300, 1);
    let file = member_with(31, b"AB\0\0", &original);
    for at in 0..file.len() {
        let mut damaged = file.clone();
        damaged[at] ^= 1 << (at % 8);
        let (yielded, error) = read_with(&damaged, &plain());
        assert!(error.is_some() || yielded == original, "byte {at}");
    }
}

#[test]
fn damage_is_named_with_its_members_offset() {
    let (first, second) = (member(b"first"), member_with(HAS_CHECKSUM, &[], b"second"));
    let damage = |at: usize, bits: u8| {
        let mut file = [&first[..], &second].concat();
        file[first.len() + at] ^= bits;
        match refusal(&file) {
            Error::Corrupt { offset, damage } if offset == first.len() as u64 => damage,
            other => panic!("{other:?}"),
        }
    };
    for (at, bits) in [(2, 1), (3, 0x80), (4, 1), (10, 1)] {
        assert_eq!(damage(at, bits), Damage::Header);
    }
    assert!(matches!(damage(12, 0b100), Damage::Deflate(_)));
    assert!(matches!(damage(second.len() - 8, 1), Damage::DataChecksum { .. }));
    assert_eq!(damage(second.len() - 4, 1), Damage::DataLength { expected: 7, got: 6 });
}

#[test]
fn trailing_garbage_is_refused_after_the_members_are_written() {
    for (zeros, garbage) in [(0, &b"x"[..]), (0, b"\x1Fx"), (9, b"garbage")] {
        let sound = [member(b"data"), vec![0; zeros]].concat();
        let (yielded, error) = read_with(&[&sound, garbage].concat(), &plain());
        assert!(
            matches!(error, Some(Error::TrailingBytes { offset }) if offset == sound.len() as u64)
        );
        assert_eq!(yielded, b"data");
    }
    assert!(matches!(refusal(b"plain text"), Error::NotGzip));
}

#[test]
fn the_limit_on_output_covers_all_members() {
    let file = member(&vec![0; 400 * KIB]).repeat(3);
    let limit = 1200 * KIB as u64;
    assert!(read_with(&file, &plain().max_output(limit)).1.is_none());
    let (yielded, error) = read_with(&file, &plain().max_output(limit - 1));
    assert!(matches!(error, Some(Error::OutputLimit { .. })) && yielded.len() < limit as usize);
}

#[test]
fn tiny_members_go_out_together_on_one_thread_and_up_to_the_damage() {
    /// Counts the writes, all of which must be on its thread.
    struct Counter(std::thread::ThreadId, usize);

    impl std::io::Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            assert_eq!(std::thread::current().id(), self.0);
            self.1 += 1;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    let (line, mut counter) = (text(200, 1), Counter(std::thread::current().id(), 0));
    let mut file = member(&line).repeat(10_000);
    gzip::decompress_stream(&file[..], &mut counter, &plain().threads(2)).unwrap();
    assert!(counter.1 < 200, "{}", counter.1);

    file[7001 * member(&line).len() - 8] ^= 1;
    let (yielded, error) = read_with(&file, &plain());
    assert!(yielded == line.repeat(7000) && matches!(error, Some(Error::Corrupt { .. })));
}
