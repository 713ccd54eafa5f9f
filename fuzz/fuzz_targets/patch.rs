//! A recipe for edits of some old data, and changes to their patch. Unchanged, it comes back whole.
//! Changed, both decoders agree on it, and recovery keeps its promise.

#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use hufz::{CompressOptions, Encoder, Level, OldData};
use hufz_fuzz::{MAX_OUTPUT, bounded, outcome};

static OLD: LazyLock<Vec<u8>> =
    LazyLock::new(|| (0..20_000_u64).map(|at| (at.pow(3) >> 11) as u8 & 0x3F).collect());

/// Each step is three bytes. It ends a block, inserts new bytes, alters some old ones, moves in the
/// old data, repeats new bytes, or goes on with the old data.
fn build(steps: &[[u8; 3]], options: &CompressOptions) -> (Vec<u8>, Vec<u8>) {
    let (mut new, mut encoder, mut from) = (Vec::new(), Encoder::new(Vec::new(), options), 0);
    for &[action, value, size] in steps {
        let (start, len) = (new.len(), 1 + usize::from(size) * usize::from(action / 16) / 4);
        let old = &OLD[from..OLD.len().min(from + len)];
        match action % 8 {
            _ if start + len > MAX_OUTPUT as usize => break,
            0 => encoder.flush().unwrap(),
            1 => new.extend((0..len).map(|at| at.pow(2) as u8 ^ value)),
            2 => new.extend(old.iter().map(|byte| byte.wrapping_add(value))),
            3 => from = OLD.len() * usize::from(value) / 256,
            4 => new.extend_from_within(start * usize::from(value) / 256..start),
            _ => new.extend(old),
        }
        new.truncate(start + len);
        from += if matches!(action % 8, 2 | 5..) { old.len() } else { 0 };
        encoder.write_all(&new[start..]).unwrap();
    }
    (new, encoder.finish().unwrap())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&mode, data)) = data.split_first() else { return };
    let Some((changes, steps)) = data.as_chunks().0.split_at_checked(usize::from(mode % 4)) else {
        return;
    };
    let old = OldData::new(Cursor::new(&OLD[..]), &bounded()).unwrap();
    let level = Level::new([3, 3, 6, 9][usize::from(mode / 64)]).unwrap();
    let (new, mut patch) = build(steps, &CompressOptions::default().level(level).patch_from(&old));
    for &[low, high, value] in changes {
        let at = usize::from(u16::from_le_bytes([low, high])) % patch.len();
        patch[at] = value;
    }

    let options = bounded().patch_from(&old);
    let (whole, valid) = outcome(|out| hufz::reference::decompress(&patch[..], out, &options));
    let fast = outcome(|out| hufz::decompress_stream(&patch[..], out, &options));
    assert!(fast.0 == whole && fast.1 == valid, "the decoders differ");
    assert!(!changes.is_empty() || (valid && whole == new));

    let mut saved = Vec::new();
    let recovery = hufz::recover(&patch[..], &mut saved, &options);
    assert!(!valid || (recovery.unwrap().lost.is_empty() && saved == whole));
});
