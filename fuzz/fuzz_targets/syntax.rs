//! Any text as hufzexplain's lists, and any bytes as its text files.

#![no_main]

#[allow(dead_code, reason = "only the parsers are fuzzed")]
#[path = "../../src/cli/explain/syntax/mod.rs"]
mod syntax;

use hufz_fuzz::Trickle;
use syntax::list;
use syntax::text::TextReader;

fn read_text(bytes: &[u8], step: usize) -> Option<String> {
    let mut reader = TextReader::new(Trickle { bytes, step }).ok()?;
    std::iter::from_fn(|| reader.next_chunk().transpose()).collect::<Result<_, _>>().ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert_eq!(read_text(bytes, 1 + bytes.len() % 5), read_text(bytes, usize::MAX));

    let text = String::from_utf8_lossy(bytes);
    if let Ok((weights, scale)) = list::weights(&text) {
        for (symbol, weight) in weights {
            assert!(!symbol.is_empty() && weight > 0 && !scale.show(weight).is_empty());
        }
    }
    if let Ok(table) = list::table(&text) {
        assert!(
            table
                .iter()
                .all(|(symbol, word)| !symbol.is_empty() && (1..=255).contains(&word.len()))
        );
    }
    if let Ok(bits) = list::bits(&text) {
        assert_eq!(bits.len(), text.matches(['0', '1']).count());
    }
});
