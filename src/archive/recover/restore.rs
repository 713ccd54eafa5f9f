//! Writing the blocks that were found, and zeros between them.

use std::io::Write;
use std::ops::Range;

use super::nesting::{ArchiveId, Member};
use super::salvage::Salvager;
use super::scan::{Found, Item};
use crate::archive::far::payload::stated_window;
use crate::archive::format::frame::{Fields, Head};
use crate::archive::format::header::Header;
use crate::archive::format::index::IndexState;
use crate::archive::format::payload::Block;
use crate::block::BlockKind;
use crate::error::Error;
use crate::options::DecompressOptions;

/// The most zeros to write, in all, for frames that are missing from the input rather than
/// damaged in it. Only a head vouches for those, and a forged one could ask for exabytes.
const DELETION_ALLOWANCE: u64 = 1 << 30;

/// So many zeros are written at a time.
const ZEROS_LEN: u64 = 128 << 10;

/// The shortest archive that holds any data.
const SHORTEST_ARCHIVE: i128 = 59;

/// What [`recover`](crate::recover) wrote, and what it could not save.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// How many bytes were read.
    pub compressed_bytes: u64,
    /// How many bytes were written, the zeros included.
    pub original_bytes: u64,
    /// The parts of the output that are zeros in place of lost bytes, in order.
    pub lost: Vec<Range<u64>>,
    /// The last archive has lost its end, or what follows it may have been another. So the original
    /// may be longer than the output.
    pub tail_unknown: bool,
    /// Offsets in the output where damage may hide the end of a joined archive, or whole ones.
    /// Any number of bytes may be missing there, and what follows moves up by as many.
    pub unknown_gaps: Vec<u64>,
    /// Whether anything was wrong. This can be so although no byte of the original is lost.
    pub damaged: bool,
}

pub(super) struct Restorer<'a, W> {
    output: Output<'a, W>,
    salvager: Salvager,
    archive: Option<Archive>,
    /// Where the latest intact header or frame ends in the input.
    intact_until: u64,
    /// The archive of the latest frame, intact or not.
    last_frame_of: Option<ArchiveId>,
}

/// The archive that is being written.
struct Archive {
    id: ArchiveId,
    /// Where its original begins in the output.
    start: u64,
    /// How long its original is, at least.
    known_len: u64,
    /// The position after its latest intact frame.
    intact_until: u64,
    ended: bool,
    /// What an ordinary reader would insist on. Used only to tell whether there is damage.
    header: Header,
    index: IndexState,
}

impl<'a, W: Write> Restorer<'a, W> {
    pub fn new(writer: W, options: &'a DecompressOptions) -> Self {
        Self {
            output: Output { writer, options, recovery: Recovery::default(), unaccounted: 0 },
            salvager: Salvager::new(options),
            archive: None,
            intact_until: 0,
            last_frame_of: None,
        }
    }

    pub fn take(&mut self, Member { archive: id, found }: Member) -> Result<(), Error> {
        let is_first = self.archive.is_none();
        let may_hide_archives = self.may_hide_archives(id, &found);
        let mut archive = match self.archive.take() {
            Some(archive) if archive.id == id => archive,
            previous => self.begin(id, previous)?,
        };
        if may_hide_archives {
            self.output.note_unknown_gap();
        }
        let (at, end, is_intact) = (found.at, found.end(), found.is_intact());
        let recovery = &mut self.output.recovery;
        match found {
            Found { item: Item::Header(Ok(header)), .. } => {
                archive.header = header;
                recovery.damaged |= is_first && at > 0;
            }
            Found { item: Item::Header(Err(error)), .. } => self.output.note(error)?,
            Found { item: Item::Frame(head, body), .. } => {
                let is_in_order = !recovery.damaged
                    && at != id
                    && at == self.intact_until
                    && archive.admits(head, body.as_deref());
                recovery.damaged = !is_in_order;
                self.last_frame_of = Some(id);
                archive.known_len = head.next_place().offset;
                archive.ended = matches!(head.fields, Fields::End { .. });
                if let Some(body) = body {
                    self.take_frame(&mut archive, head, &body, at)?;
                }
            }
        }
        if is_intact {
            self.intact_until = end;
        }
        self.archive = Some(archive);
        Ok(())
    }

    /// Whether whole archives may have stood in front of `found`. Each frame vouches for all of
    /// its own archive, so only the way to an archive's first frame is in doubt: all headers are
    /// alike, and one may be another archive's.
    fn may_hide_archives(&self, id: ArchiveId, found: &Found) -> bool {
        let expected_origin = match &self.archive {
            Some(archive) if archive.id == id && self.last_frame_of == Some(id) => return false,
            Some(archive) if archive.id == id => id,
            Some(_) if found.head().is_none() && found.zeros_from == self.intact_until => found.at,
            _ => self.intact_until,
        };
        // In what may be the only archive, bytes inserted or deleted are the likelier cause.
        let shift = found.origin() - i128::from(expected_origin);
        shift >= SHORTEST_ARCHIVE || (shift != 0 && self.last_frame_of.is_some())
    }

    fn begin(&mut self, id: ArchiveId, previous: Option<Archive>) -> Result<Archive, Error> {
        if let Some(previous) = previous.filter(|previous| !previous.ended) {
            self.abandon(&previous, id)?;
            self.output.note_unknown_gap();
        }
        self.salvager.begin_archive();
        Ok(Archive {
            id,
            start: self.output.len(),
            known_len: 0,
            intact_until: 0,
            ended: false,
            header: Header::UNKNOWN,
            index: IndexState::default(),
        })
    }

    /// Writes the zeros before an intact frame, and its data if it is a block.
    fn take_frame(
        &mut self,
        archive: &mut Archive,
        head: Head,
        body: &[u8],
        at: u64,
    ) -> Result<(), Error> {
        let passed = at.saturating_sub(self.intact_until);
        let is_accounted = passed >= (head.place.position - archive.intact_until) / 2;
        self.output.fill_to(archive.start + head.place.offset, is_accounted, at)?;
        archive.intact_until = head.next_place().position;

        let Fields::Block(fields) = head.fields else { return Ok(()) };
        let end = self.output.len() + fields.data_len as u64;
        self.output.options.allow_output(end)?;
        // Neither the archive's header nor its limits matter to a block that decodes.
        let window = (fields.kind == BlockKind::Far as u8).then(|| stated_window(body));
        let header = Header {
            window: window.map(Option::unwrap_or_default),
            is_patch: fields.kind == BlockKind::Patch as u8,
            ..Header::UNKNOWN
        };
        let decoded = Block::new(fields, header, head.place.offset, at);
        match decoded.and_then(|block| self.salvager.decode(&block, body, self.output.options)) {
            Ok((data, lost)) => {
                let start = self.output.len();
                for gap in lost {
                    self.output.note_lost(start + gap.start as u64..start + gap.end as u64);
                }
                self.output.write(data)
            }
            Err(error) => self.output.note(error).and_then(|()| self.output.fill_to(end, true, at)),
        }
    }

    /// Writes zeros for the last known blocks of an archive whose end is lost.
    fn abandon(&mut self, archive: &Archive, at: u64) -> Result<(), Error> {
        self.output.recovery.damaged = true;
        self.output.fill_to(archive.start + archive.known_len, false, at)
    }

    /// The input has ended, with nothing but zeros after `content_end`.
    pub fn finish(mut self, content_end: u64) -> Result<Recovery, Error> {
        let archive = self.archive.take().ok_or(Error::NotAnArchive)?;
        if !archive.ended || content_end > self.intact_until {
            self.abandon(&archive, self.intact_until)?;
            self.output.recovery.tail_unknown = true;
        }
        self.output.writer.flush().map_err(Error::Write)?;
        Ok(self.output.recovery)
    }
}

impl Archive {
    /// Whether an ordinary reader would accept this frame next.
    fn admits(&mut self, head: Head, body: Option<&[u8]>) -> bool {
        let (Ok(entries), Some(body)) = (self.index.admit(head), body) else { return false };
        match head.fields {
            Fields::Block(block) => {
                let is_far = block.kind == BlockKind::Far as u8;
                block.data_len <= self.header.block_size
                    && (block.kind == BlockKind::Patch as u8) == self.header.is_patch
                    && stated_window(body).filter(|_| is_far) == self.header.window
            }
            _ => body == entries,
        }
    }
}

struct Output<'a, W> {
    writer: W,
    options: &'a DecompressOptions,
    recovery: Recovery,
    /// Zeros charged to [`DELETION_ALLOWANCE`].
    unaccounted: u64,
}

impl<W: Write> Output<'_, W> {
    fn len(&self) -> u64 {
        self.recovery.original_bytes
    }

    /// Notes damage. What a newer version wrote, or more memory would decode, is not damaged and
    /// must not be replaced by zeros.
    fn note(&mut self, error: Error) -> Result<(), Error> {
        self.recovery.damaged = true;
        if matches!(error, Error::Corrupt { .. }) { Ok(()) } else { Err(error) }
    }

    fn note_lost(&mut self, Range { start, end }: Range<u64>) {
        self.recovery.damaged = true;
        match self.recovery.lost.last_mut() {
            Some(last) if last.end == start => last.end = end,
            _ => self.recovery.lost.push(start..end),
        }
    }

    fn note_unknown_gap(&mut self) {
        let (offset, gaps) = (self.len(), &mut self.recovery.unknown_gaps);
        if gaps.last() != Some(&offset) {
            gaps.push(offset);
        }
        self.recovery.damaged = true;
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.recovery.original_bytes += bytes.len() as u64;
        self.writer.write_all(bytes).map_err(Error::Write)
    }

    /// Writes zeros up to `end`, on the word of the frame at offset `at`.
    fn fill_to(&mut self, end: u64, is_accounted: bool, at: u64) -> Result<(), Error> {
        let start = self.len();
        if end <= start {
            return Ok(());
        }
        self.options.allow_output(end)?;
        if !is_accounted && self.options.max_output.is_none() {
            self.unaccounted += end - start;
            if self.unaccounted > DELETION_ALLOWANCE {
                return Err(Error::GapTooLarge { offset: at, len: end - start });
            }
        }
        self.note_lost(start..end);
        let zeros = vec![0; (end - start).min(ZEROS_LEN) as usize];
        while self.len() < end {
            self.write(&zeros[..(end - self.len()).min(zeros.len() as u64) as usize])?;
        }
        Ok(())
    }
}
