//! Saving the intact blocks of a damaged archive.
//!
//! `scan` finds everything that looks like a header or a frame. `nesting` decides which archive
//! each belongs to, and drops those that are only data inside another. `restore` writes what is
//! left, as far as `salvage` can decode it.

mod nesting;
mod restore;
mod salvage;
mod scan;

use std::io::{Read, Write};

use self::nesting::{LOOKAHEAD, NestingFilter};
pub use self::restore::Recovery;
use self::restore::Restorer;
use self::scan::{Item, Scanner};
use super::format::header::Header;
use super::memory;
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::{Needs, ensure_available};

/// Kept free for the small allocations that would abort, while waiting frames fill the memory.
const HEADROOM: u64 = 512 << 10;

/// Writes every intact block at its offset in the original, and zeros in place of the others.
///
/// It survives changed, inserted and deleted bytes anywhere, and truncation. It reads once from
/// front to back, on the calling thread, in bounded memory.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = hufz::Encoder::new(Vec::new(), &Default::default());
/// for block in ["one ", "two ", "three"] {
///     encoder.write_all(block.as_bytes())?;
///     encoder.flush()?;
/// }
/// let mut archive = encoder.finish()?;
/// archive[50] ^= 1;
///
/// let mut saved = Vec::new();
/// let recovery = hufz::recover(&archive[..], &mut saved, &Default::default())?;
/// assert_eq!(saved, b"one \0\0\0\0three");
/// assert_eq!(recovery.lost, [4..8]);
/// # Ok::<(), hufz::Error>(())
/// ```
///
/// # Errors
/// Damage is reported in the result. It is an error if reading or writing fails, if the input has
/// no trace of an archive, if a newer version made it, if the output would be over the limit, or
/// if a gap is [too large](Error::GapTooLarge) to believe.
pub fn recover(
    reader: impl Read,
    writer: impl Write,
    options: &DecompressOptions,
) -> Result<Recovery, Error> {
    let mut header = Header::UNKNOWN;
    run(reader, writer, options, &mut header).map_err(|error| {
        // Beside the frames that wait, the scanner holds up to two blocks and a copy of one.
        let needs = memory::address_space(header, options);
        let shared = needs.shared + LOOKAHEAD + 3 * header.block_size as u64;
        Needs { shared, ..needs }.explain(error)
    })
}

/// Keeps `header` at the latest that it has found.
fn run(
    reader: impl Read,
    writer: impl Write,
    options: &DecompressOptions,
    header: &mut Header,
) -> Result<Recovery, Error> {
    let mut scanner = Scanner::new(reader);
    let mut filter = NestingFilter::default();
    let mut restorer = Restorer::new(writer, options);
    while let Some(found) = scanner.next()? {
        if let Item::Header(Ok(latest)) = found.item {
            *header = latest;
        }
        ensure_available(filter.growth() + HEADROOM)?;
        filter.push(found);
        while let Some(member) = filter.pop_settled() {
            restorer.take(member)?;
        }
    }
    while let Some(member) = filter.pop_at_end(scanner.offset()) {
        restorer.take(member)?;
    }
    let mut recovery = restorer.finish(scanner.zeros_from())?;
    recovery.compressed_bytes = scanner.offset();
    recovery.damaged |= scanner.passed_junk() || filter.dropped_any();
    Ok(recovery)
}
