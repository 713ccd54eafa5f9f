//! Any bytes as an archive to recover: the report fits the output, and a valid one comes out whole.

#![no_main]

use hufz_fuzz::{MAX_OUTPUT, Trickle, bounded, outcome};

libfuzzer_sys::fuzz_target!(|archive: &[u8]| {
    let mut saved = Vec::new();
    let reader = Trickle { bytes: archive, step: 1 + archive.len() % 509 };
    let recovery = hufz::recover(reader, &mut saved, &bounded());
    assert!(saved.len() as u64 <= MAX_OUTPUT);

    if let Ok(recovery) = &recovery {
        assert_eq!(recovery.original_bytes, saved.len() as u64);
        assert!(recovery.lost.is_sorted_by(|earlier, later| earlier.end <= later.start));
        for lost in &recovery.lost {
            assert!(
                recovery.damaged
                    && saved[lost.start as usize..lost.end as usize].iter().all(|&byte| byte == 0)
            );
        }
    }
    if let (whole, true) = outcome(|out| hufz::decompress_stream(archive, out, &bounded())) {
        assert!(!recovery.unwrap().damaged && saved == whole);
    }
});
