//! Archives whose checksums hold and whose contents are impossible.

use hufz::{Damage, Error, Feature};

use crate::common::{random, skewed};
use crate::forge::{HEADER_LEN, altered, head, records, seal, with_header};
use crate::support::{archive_of, plain, refusal, seek_and_read};

fn damage_of(archive: &[u8], original: &[u8]) -> Damage {
    match refusal(archive, original) {
        Error::Corrupt { damage, .. } => damage,
        other => panic!("{other}"),
    }
}

#[test]
fn unknown_numbers_are_newer_not_corrupt() {
    let archive = archive_of([&b"data"[..]]);
    let block = &records(&archive)[0];
    let mut cases = vec![(with_header(&archive, 255, 99), 0, Feature::Version(255))];
    // Recovery does without the header, so it knows far and patch blocks in any archive.
    for kind in 10..=13 {
        cases.push((altered(&archive, block, 12, &[kind << 4]), 10, Feature::BlockKind(kind)));
    }
    for (forged, at, unknown) in cases {
        for error in [
            refusal(&forged, b""),
            seek_and_read(&forged, 0, 1).unwrap_err(),
            hufz::recover(&forged[..], Vec::new(), &plain()).unwrap_err(),
        ] {
            assert!(error.to_string().starts_with("made by a newer hufz"), "{error}");
            assert!(
                matches!(error, Error::NewerVersion { offset, feature } if (offset, feature) == (at, unknown))
            );
        }
    }
}

#[test]
fn impossible_headers() {
    let archive = archive_of([&random(1025, 1)[..]]);
    for (version, log) in [(0, 20), (1, 9), (1, 24), (1, 255)] {
        assert_eq!(damage_of(&with_header(&archive, version, log), b""), Damage::Header);
    }
    let too_large = Damage::Lengths { data_len: 1025, payload_len: 1025 };
    assert_eq!(damage_of(&with_header(&archive, 1, 10), b""), too_large);
    assert_eq!(hufz::decompress(&with_header(&archive, 1, 11), &plain()).unwrap().len(), 1025);
}

#[test]
fn impossible_lengths() {
    for original in [random(500, 2), skewed(500, 2)] {
        let archive = archive_of([&original[..]]);
        let block = &records(&archive)[0];
        let equal_or_not = if block.kind == 0 { (500, 499) } else { (500, 500) };
        for (data_len, payload_len) in
            [(0, 0), (500, 0), (500, 501), (0xFF_FFFF, 200), equal_or_not]
        {
            let lengths = (data_len as u64 | (payload_len as u64) << 24).to_le_bytes();
            let forged = altered(&archive, block, block.fields(), &lengths[..6]);
            assert_eq!(damage_of(&forged, b""), Damage::Lengths { data_len, payload_len });
        }
    }
}

#[test]
fn numbers_wider_than_they_need_be() {
    let mut end = [&[0xF7, 0xB5, 0xF1][..], &[0; 15], &[19]].concat();
    seal(&mut end);
    assert_eq!(damage_of(&[&archive_of([])[..HEADER_LEN], &end].concat(), b""), Damage::Head);
}

#[test]
fn every_byte_of_every_record_forged() {
    let original = [skewed(600, 3), random(100, 3)].concat();
    let archive = archive_of(original.chunks(300));
    for record in records(&archive) {
        let checksum_field = record.head.start + 3..record.head.start + 7;
        for at in record.whole.clone().filter(|at| !checksum_field.contains(at)) {
            for value in [0, 0xFF, archive[at] ^ 1, archive[at] ^ 0x80] {
                if value == archive[at] {
                    continue;
                }
                let forged = altered(&archive, &record, at, &[value]);
                refusal(&forged, &original);
                // Seeking judges less, but what it yields is right.
                for offset in [0, 299, 300, 699] {
                    if let Ok(bytes) = seek_and_read(&forged, offset, 1) {
                        assert!(
                            bytes.is_empty() || bytes[0] == original[offset as usize],
                            "byte {at}"
                        );
                    }
                }
                let recovery = hufz::recover(&forged[..], std::io::sink(), &plain());
                assert!(recovery.is_err() || recovery.unwrap().damaged, "byte {at}");
            }
        }
    }
}

#[test]
fn a_missing_or_needless_index() {
    // The end record of two blocks, moved to where their index was.
    let archive = archive_of([&b"a"[..], b"b"]);
    let [.., index, end] = &records(&archive)[..] else { panic!() };
    let moved =
        altered(&archive, end, end.head.start + 16, &[(index.head.start - HEADER_LEN) as u8, 0]);
    let forged = [&archive[..index.head.start], &moved[end.head.start..]].concat();
    assert_eq!(damage_of(&forged, b"ab"), Damage::Index);
    assert!(seek_and_read(&forged, 0, 2).is_err());

    let empty_piece = head(14, (0, 0), (0, 0), &[(0, 6)]);
    let end = head(15, (0, 0), (0, 21), &[(0, 1), (19, 1)]);
    assert_eq!(
        damage_of(&[&archive[..HEADER_LEN], &empty_piece, &end].concat(), b""),
        Damage::Index
    );
}

#[test]
fn an_index_that_links_to_itself() {
    let archive = archive_of(random(1030, 4).chunks(1));
    let [.., index, _] = &records(&archive)[..] else { panic!() };
    let position = (index.head.start - HEADER_LEN).to_le_bytes();
    let forged = altered(&archive, index, index.fields(), &position[..index.width]);
    assert!(matches!(
        seek_and_read(&forged, 0, 1),
        Err(Error::Corrupt { damage: Damage::Index, .. })
    ));
}
