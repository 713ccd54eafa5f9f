//! The memory that decoding an archive takes.

use super::far::window::Arena;
use super::format::header::Header;
use super::format::payload::{Block, decoder_memory, scratch_memory};
use super::patch::PatchDecoder;
use crate::block::BlockKind;
use crate::error::Error;
use crate::kernels::HUGE_PAGE;
use crate::options::{DecompressOptions, OldData};
use crate::pipeline::Needs;

/// How a block fits the limit on memory.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Fit {
    /// So would any block of its archive.
    #[default]
    Roomy,
    /// Only if the buffers of earlier blocks are freed first.
    Tight,
}

/// For any block that `header` allows.
pub(super) fn needs(header: Header, options: &DecompressOptions) -> Needs {
    let block = header.block_size as u64;
    let codec = decoder_memory(BlockKind::Records, header.block_size);
    match header.window {
        None if header.is_patch => Needs {
            shared: options.old.as_ref().map_or(0, OldData::memory),
            codec: codec + PatchDecoder::memory(header.block_size),
            job: 2 * block,
        },
        None => Needs { shared: 0, codec, job: 2 * block },
        // A job also has its fresh bytes, and a codec its list of copies.
        Some(window) => Needs {
            shared: window.bytes() + block + Arena::waste(window),
            codec: codec + 2 * block,
            job: 3 * block,
        },
    }
}

/// What the system must grant. A window grows only while there is room for a codec beside it.
pub(super) fn address_space(header: Header, options: &DecompressOptions) -> Needs {
    let needs = needs(header, options);
    Needs { shared: needs.shared + header.window.map_or(0, |_| needs.codec), ..needs }
}

/// Refuses a long archive whose window is more than `options` allow.
pub(super) fn admit_window(header: Header, options: &DecompressOptions) -> Result<(), Error> {
    let Some(window) = header.window else { return Ok(()) };
    let needs = needs(header, options);
    needs.check(options.max_memory.filter(|_| !options.adapt_memory))?;
    if window.bytes() > options.max_window {
        let (window, limit) = (window.bytes(), options.max_window);
        return Err(Error::WindowLimit { window, limit, needed: needs.least() });
    }
    Ok(())
}

/// Refuses a block that needs more than `options` allow. The error names enough for any block of
/// about its length, so that a second try is not refused at the next one.
pub(super) fn admit(block: &Block, options: &DecompressOptions) -> Result<Fit, Error> {
    admit_window(block.header, options)?;
    let limit = options.max_memory.unwrap_or(u64::MAX);
    if needs(block.header, options).least() <= limit {
        return Ok(Fit::Roomy);
    }
    let (len, payload_len) = (block.fields.data_len, block.fields.payload_len);
    let alike = needs(Header { block_size: len.next_power_of_two(), ..block.header }, options);
    let need = match block.kind {
        BlockKind::Stored => len as u64,
        BlockKind::Patch => alike.least(),
        BlockKind::Far => {
            let filled = block.start + len as u64;
            let shared = filled + filled / 12 + HUGE_PAGE as u64;
            Needs { shared: shared.min(alike.shared), ..alike }.least()
        }
        // Only a forged block takes several transforms to their worst cases at once.
        kind => (len + payload_len) as u64 + scratch_memory(kind, len).0,
    };
    if need <= limit {
        Ok(Fit::Tight)
    } else {
        Err(Error::MemoryLimit { needed: alike.least(), limit })
    }
}
