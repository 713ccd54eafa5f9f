//! Any input at any level: the archive is the same for every kernel and read size, and decodes.

#![no_main]

use hufz::{CompressOptions, Kernel, Level};
use hufz_fuzz::{Trickle, agreed_outcome};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[level, step, copies], data)) = data.split_first_chunk() else { return };
    // Changing copies reach the sizes at which the encoder samples and looks for planes.
    let copies = 0..=if copies < 240 { 0 } else { (copies - 240) * 2 };
    let mut input =
        Vec::from_iter(copies.flat_map(|copy| data.iter().map(move |byte| byte ^ (copy / 4))));
    input.truncate(hufz_fuzz::MAX_OUTPUT as usize);

    let options = CompressOptions::default().level(Level::new(1 + level % 9).unwrap());
    let archive = hufz::compress(&input, &options);
    for kernel in Kernel::available().skip(1) {
        let (reader, mut streamed) =
            (Trickle { bytes: &input, step: 1 + usize::from(step) }, Vec::new());
        hufz::compress_stream(reader, &mut streamed, &options.clone().kernel(kernel)).unwrap();
        assert!(streamed == archive, "{kernel:?} writes other bytes");
    }
    assert!(agreed_outcome(&archive) == (input, true));
});
