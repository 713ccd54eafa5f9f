//! Records with any fields: every kernel writes the same archive, and it decodes.

#![no_main]

use hufz::{CompressOptions, Kernel, Level};
use hufz_fuzz::{agreed_outcome, records};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[level, style], recipe)) = input.split_first_chunk() else { return };
    let text = records::text(style, recipe);
    let options = CompressOptions::default().level(Level::new(3 + level % 6).unwrap());
    let archive = hufz::compress(&text, &options);
    for kernel in Kernel::available().skip(1) {
        assert!(hufz::compress(&text, &options.clone().kernel(kernel)) == archive, "{kernel:?}");
    }
    assert!(agreed_outcome(&archive) == (text, true));
});
