//! Reading a file: each field of each frame is compared with the value that it must have.

mod block;
mod decimals;
mod far;
mod fields;
mod filters;
mod input;
mod linear;
mod lz;
mod parts;
mod patch;
mod planes;
mod records;
mod rows;
mod stream;

use std::io::{Read, Write};

use self::block::{Archive, Block};
use self::input::{Head, Input, checksum_holds};
use super::container::{END_FRAME, INDEX_FRAME, Place, head_size};
use crate::archive::Summary;
use crate::checksum::crc32c;
use crate::error::{Damage, Error};
use crate::options::{DecompressOptions, Window};

/// Decompresses the archives that fill `reader`, whatever their level.
///
/// It holds one block at a time, beside the window of a long archive, and writes and flushes each
/// once it has passed its checks. Of the `options`, only [`max_output`](DecompressOptions::max_output),
/// [`max_window`](DecompressOptions::max_window) and [`patch_from`](DecompressOptions::patch_from)
/// apply.
///
/// # Errors
/// It fails on the same files as [`decompress_stream`](crate::decompress_stream), after writing
/// the same bytes. Where more than one cause fits, the two may name different ones.
pub fn decompress(
    reader: impl Read,
    mut writer: impl Write,
    options: &DecompressOptions,
) -> Result<Summary, Error> {
    let mut input = Input::new(reader);
    let mut summary = Summary::default();
    loop {
        let (version, block_size, window_log) = input.header()?;
        let mut archive = Archive {
            version,
            block_size,
            window_log,
            window: far::Window::default(),
            old: options.old.as_ref(),
            old_id: None,
        };
        let window = window_log.and_then(Window::from_log);
        summary.window = summary.window.max(window);
        let mut place = Place::default();
        loop {
            let mut head = input.head()?;
            check_place(&head, &place)?;
            match head.kind {
                END_FRAME => break check_end_frame(head, &place)?,
                INDEX_FRAME => read_index_frame(&mut input, head, &mut place)?,
                _ => {
                    let block = Block::from_head(&mut head, &place, &archive)?;
                    if let Some(window) = window.map(Window::bytes)
                        && window > options.max_window
                    {
                        let limit = options.max_window;
                        return Err(Error::WindowLimit { window, limit, needed: window });
                    }
                    summary.original_bytes += block.data_length as u64;
                    *summary.blocks.entry(block.kind).or_default() += 1;
                    if let Some(limit) = options.max_output
                        && summary.original_bytes > limit
                    {
                        return Err(Error::OutputLimit { limit });
                    }
                    let data = block.read(&mut input, &head, &mut place, &mut archive)?;
                    summary.old = summary.old.or(archive.old_id);
                    writer.write_all(&data).and_then(|()| writer.flush()).map_err(Error::Write)?;
                }
            }
        }
        summary.archives += 1;
        if !input.goes_on_after_padding()? {
            summary.compressed_bytes = input.offset;
            return Ok(summary);
        }
    }
}

/// Checks the fields that every head begins with. Only a first block can check its own tag.
fn check_place(head: &Head, place: &Place) -> Result<(), Error> {
    let (expected, got) = (place.offset, head.offset);
    head.require(got == expected, Damage::OutOfOrder { expected, got })?;
    head.require(place.tag.is_none_or(|tag| checksum_holds(tag, head.tag)), Damage::Foreign)?;
    head.require(checksum_holds(place.history, head.history), Damage::Foreign)?;
    let (expected, got) = (place.position, head.position);
    head.require(got == expected, Damage::Misplaced { expected, got })?;
    head.require(head.w == place.w(), Damage::Head)
}

fn read_index_frame(
    input: &mut Input<impl Read>,
    mut head: Head,
    place: &mut Place,
) -> Result<(), Error> {
    let link = head.fields.number(head.w);
    let count = head.fields.number(2);
    let entries_checksum = head.fields.checksum();
    head.require(place.lacks_index() && link == place.link && count == place.count, Damage::Index)?;

    let entries = input.bytes(place.entries.len())?;
    head.require(checksum_holds(entries_checksum, crc32c(&entries)), Damage::Index)?;
    head.require(entries == place.entries, Damage::Index)?;
    place.pass_index();
    Ok(())
}

fn check_end_frame(mut head: Head, place: &Place) -> Result<(), Error> {
    let link = head.fields.number(head.w);
    let size = head.fields.number(1) as usize;
    head.require(size == head_size(END_FRAME, head.w), Damage::Head)?;
    head.require(checksum_holds(place.tag.unwrap_or(0), head.tag), Damage::Foreign)?;
    head.require(!place.lacks_index() && link == place.link, Damage::Index)
}
