//! Gives one file to the reference decoder and to every kernel.

use hufz::{Damage, DecompressOptions, Decompressor, Error, Kernel, Summary, reference};

/// What the decoders made of a file.
pub struct Outcome {
    /// The bytes that each of them wrote.
    pub written: Vec<u8>,
    /// The reference decoder's result.
    pub result: Result<Summary, Error>,
    /// The kernels' errors.
    pub fast_errors: Vec<Error>,
}

/// Insists that all decoders write the same bytes, and then give the same summary, or call the
/// file too new for the same reason, or refuse it otherwise.
pub fn decode_with(name: &str, file: &[u8], options: &DecompressOptions) -> Outcome {
    let mut written = Vec::new();
    let result = reference::decompress(file, &mut written, options);
    let mut fast_errors = Vec::new();
    for kernel in Kernel::available() {
        let name = format!("{name}, {}", kernel.instruction_set());
        let mut decompressor = Decompressor::new(&options.clone().kernel(kernel));

        let mut streamed = Vec::new();
        let fast = decompressor.decompress_stream(file, &mut streamed);
        assert_eq!(verdict(&fast), verdict(&result), "{name}: {fast:?} against {result:?}");
        assert!(streamed == written, "{name}: the streamed bytes differ");

        // This path decodes over whatever the vector holds.
        let mut in_place = vec![0xEE; written.len() + 1000];
        let one_shot = decompressor.decompress_into(file, &mut in_place);
        assert_eq!(format!("{:?}", one_shot.err()), format!("{:?}", fast.as_ref().err()), "{name}");
        assert!(in_place == written, "{name}: the bytes decoded in place differ");
        fast_errors.extend(fast.err());
    }
    Outcome { written, result, fast_errors }
}

/// A result without the details in which two correct decoders may differ.
fn verdict(result: &Result<Summary, Error>) -> String {
    match result {
        Ok(summary) => format!("{summary:?}"),
        Err(Error::Corrupt { offset, damage: Damage::Payload(_) }) => format!("payload {offset}"),
        Err(error @ (Error::NewerVersion { .. } | Error::OutputLimit { .. })) => error.to_string(),
        Err(error @ Error::Corrupt { damage: Damage::DataChecksum { .. }, .. }) => {
            error.to_string()
        }
        Err(_) => "refused".to_owned(),
    }
}

pub fn decode(name: &str, file: &[u8]) -> Outcome {
    decode_with(name, file, &DecompressOptions::default())
}

/// Insists that all decoders restore `original`.
pub fn assert_restores(name: &str, file: &[u8], original: &[u8]) -> Summary {
    let outcome = decode(name, file);
    let summary = outcome.result.unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(outcome.written == original, "{name}: wrong bytes");
    summary
}

/// Insists that all decoders fail with the `expected` error, and gives what they wrote before.
pub fn assert_fails(name: &str, file: &[u8], expected: &Error) -> Vec<u8> {
    let outcome = decode(name, file);
    let Err(error) = outcome.result else { panic!("{name}: accepted") };
    assert_eq!(error.to_string(), expected.to_string(), "{name}, reference");
    for error in outcome.fast_errors {
        assert_eq!(error.to_string(), expected.to_string(), "{name}, fast path");
    }
    outcome.written
}
