//! Any bytes as an archive: every kernel, one thread and several, and the reference decoder agree.

#![no_main]

use std::sync::LazyLock;

use hufz_fuzz::{Trickle, agreed_outcome, bounded, outcome};

/// Enough output to start the threads before they meet the input.
const LEAD_LEN: usize = 1 << 20;
static LEAD: LazyLock<Vec<u8>> =
    LazyLock::new(|| hufz::compress(&vec![0; LEAD_LEN], &Default::default()));

libfuzzer_sys::fuzz_target!(|archive: &[u8]| {
    let expected = agreed_outcome(archive);
    let trickle = Trickle { bytes: archive, step: 1 + archive.len() % 61 };
    assert!(outcome(|out| hufz::decompress_stream(trickle, out, &bounded())) == expected);

    // Threads are slow to start, so one case in eight takes them. Leading zeros would be padding.
    if archive.len().is_multiple_of(8) && archive.first().is_some_and(|&byte| byte != 0) {
        let options = bounded().threads(3).max_output(LEAD_LEN as u64 + hufz_fuzz::MAX_OUTPUT);
        let joined = [&LEAD, archive].concat();
        let (output, accepted) = outcome(|out| hufz::decompress_stream(&joined[..], out, &options));
        assert!((&output[LEAD_LEN..], accepted) == (&expected.0[..], expected.1));
    }
});
