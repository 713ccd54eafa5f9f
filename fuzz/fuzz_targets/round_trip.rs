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
    // Some cases become decimals, a signal or calls, which random changes would seldom reach.
    let (numbers, mut sum) = (input.iter().map(|&byte| byte as i8), 0i16);
    input = match level / 9 {
        25 => numbers.flat_map(|number| (f64::from(number) / 100.0).to_le_bytes()).collect(),
        26 => Vec::from_iter(numbers.flat_map(|change| {
            sum = sum.wrapping_add(change.into());
            sum.to_le_bytes()
        })),
        27 => Vec::from_iter(numbers.zip(0..).flat_map(|(target, index): (i8, i32)| {
            let [a, b, c, d] = (i32::from(target) - 8 * index).to_le_bytes();
            [0x48, 0x89, 0xDF, 0xE8, a, b, c, d]
        })),
        _ => input,
    };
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
