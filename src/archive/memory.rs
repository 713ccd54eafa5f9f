//! The memory that decoding an archive takes.

use super::far::window::Arena;
use super::format::header::Header;
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::Needs;

/// The most that a block decoder takes for a block of `len` bytes. It works on 1 MiB at a time.
pub(super) fn decoder_memory(len: usize) -> u64 {
    let for_records = (128 * len).min(11 << 20);
    (6 * len.min(1 << 20) + for_records) as u64
}

pub(super) fn needs(header: Header) -> Needs {
    let (block, codec) = (header.block_size as u64, decoder_memory(header.block_size));
    match header.window {
        None => Needs { shared: 0, codec, job: 2 * block },
        // A job also has its fresh bytes, and a codec its list of copies.
        Some(window) => Needs {
            shared: window.bytes() + block + Arena::waste(window),
            codec: codec + 2 * block,
            job: 3 * block,
        },
    }
}

/// Refuses an archive that needs more than `options` allow.
pub(super) fn admit(header: Header, options: &DecompressOptions) -> Result<(), Error> {
    let needs = needs(header);
    needs.check(options.max_memory)?;
    match header.window {
        Some(window) if window.bytes() > options.max_window => Err(Error::WindowLimit {
            window: window.bytes(),
            limit: options.max_window,
            needed: needs.least(),
        }),
        _ => Ok(()),
    }
}
