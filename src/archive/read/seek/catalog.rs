//! Finding the block that holds an offset: through the end frames, then through the index.
//!
//! Every number that is followed points backwards within one archive, so no file can cause a loop.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use crate::archive::format::field::checksums_agree;
use crate::archive::format::frame::{ENTRY_LEN, Fields, Head, MAX_HEAD_LEN, Place};
use crate::archive::format::header::{HEADER_LEN, Header};
use crate::archive::format::index::{Entry, MAX_ENTRIES};
use crate::archive::format::payload::Block;
use crate::archive::memory::{self, Fit};
use crate::archive::read::buffers::{BlockBuffers, Checked};
use crate::archive::read::parser::Parser;
use crate::error::{Damage, Error};
use crate::options::DecompressOptions;
use crate::pipeline::{Buffer, read_fully};

/// The archives in a reader, and as much of their indexes as has been needed.
pub(super) struct Catalog<R> {
    input: Input<R>,
    pub options: DecompressOptions,
    /// Why the input is not a series of whole archives, if it is not.
    pub unfinished: Option<Error>,
    /// In order, without the empty ones.
    archives: Vec<Archive>,
    original_len: u64,
    /// The entries of the frame that was read last, and where that frame lies in the input.
    entries: Vec<u8>,
    entries_of: Option<u64>,
}

struct Archive {
    /// Where its first frame lies in the input.
    base: u64,
    /// Where its bytes begin in the joined original.
    start: u64,
    header: Header,
    /// The place of its end frame, or the one after its last whole block.
    end: Place,
    /// The index frames that have been found, last first.
    index_frames: Vec<Head>,
    /// The position of the frame before those, or 0.
    link: u64,
    /// If it was found by a walk from the front: the entries after the index frame at `link`.
    last_entries: Vec<u8>,
}

impl<R: Read + Seek> Catalog<R> {
    pub fn open(reader: R, options: &DecompressOptions) -> Result<Self, Error> {
        let mut input = Input(reader);
        let (mut archives, unfinished) = match input.archives() {
            Ok(archives) => (archives, None),
            // Reading forwards names the trouble better: no archive, a cut one, trailing bytes.
            Err(error) => match input.walk(options)? {
                (archives, Some(unfinished)) if options.past_unfinished => {
                    (archives, Some(unfinished))
                }
                (_, unfinished) => return Err(unfinished.unwrap_or(error)),
            },
        };
        let mut original_len = 0_u64;
        for archive in &mut archives {
            archive.start = original_len;
            let sum = original_len.checked_add(archive.end.offset);
            original_len = sum.ok_or(Damage::Index.at(archive.base + archive.end.position))?;
        }
        let (options, entries) = (options.clone(), Vec::new());
        Ok(Self { input, options, unfinished, archives, original_len, entries, entries_of: None })
    }

    pub fn original_len(&self) -> u64 {
        self.original_len
    }

    pub fn headers(&self) -> impl Iterator<Item = Header> {
        self.archives.iter().map(|archive| archive.header)
    }

    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input.0
    }

    pub fn into_inner(self) -> R {
        self.input.0
    }

    /// The range in the original of the block that holds `offset`, and the index's checksum of it.
    pub fn checksum_at(&mut self, offset: u64) -> Result<(Range<u64>, u32), Error> {
        let number = self.archive_at(offset);
        let start = self.archives[number].start;
        let (entry, end) = self.entry_for(number, offset - start)?;
        Ok((start + entry.offset..start + end, entry.data_checksum))
    }

    fn archive_at(&self, offset: u64) -> usize {
        self.archives.partition_point(|archive| archive.start <= offset) - 1
    }

    /// Loads the block that holds `offset`, which is within the original. Returns the block and
    /// its range in the original.
    pub fn load(
        &mut self,
        offset: u64,
        buffers: &mut BlockBuffers,
    ) -> Result<(Checked, Range<u64>), Error> {
        let number = self.archive_at(offset);
        let (entry, end) = self.entry_for(number, offset - self.archives[number].start)?;
        let archive = &self.archives[number];
        let at = archive.base + entry.position;
        let head = self.input.head_at(at)?;
        let Fields::Block(fields) = head.fields else { return Err(Damage::Index.at(at)) };
        let (tag, history) = (archive.end.tag, head.place.history);
        let due = Place { tag, history, offset: entry.offset, position: entry.position };
        due.expect(head.place).map_err(|damage| damage.at(at))?;
        let block = Block::new(fields, archive.header, entry.offset, at)?;
        let next = head.next_place();
        if !checksums_agree(entry.data_checksum, fields.data_checksum) {
            return Err(Damage::Foreign.at(at));
        }
        if next.offset != end || next.position > archive.end.position {
            return Err(Damage::Index.at(at));
        }
        if memory::admit(&block, &self.options)? == Fit::Tight {
            *buffers = BlockBuffers::default();
        }
        let checked = buffers.load(&block, None, |payload| {
            self.input.read_exact_at(at + head.len() as u64, payload)?;
            block.check_payload(payload, self.options.kernel)
        })?;
        Ok((checked, archive.start + entry.offset..archive.start + end))
    }

    /// The entry of the block that holds `offset` of one archive, and the offset where it ends.
    fn entry_for(&mut self, archive: usize, offset: u64) -> Result<(Entry, u64), Error> {
        let archive = &mut self.archives[archive];
        if offset >= archive.indexed_end().offset {
            return find_entry(&archive.last_entries, offset, archive.end)
                .ok_or(Damage::Index.at(archive.base + archive.end.position));
        }
        let Some(frame) = archive.index_frame_for(offset, &mut self.input)? else {
            let only = Entry { offset: 0, position: 0, data_checksum: archive.end.tag };
            return Ok((only, archive.end.offset));
        };
        let at = archive.base + frame.place.position;
        if self.entries_of != Some(at) {
            self.entries_of = None;
            self.entries.resize(frame.frame_len() - frame.len(), 0);
            self.input.read_exact_at(at + frame.len() as u64, &mut self.entries)?;
            if !frame.accepts_body(&self.entries) {
                return Err(Damage::Index.at(at));
            }
            self.entries_of = Some(at);
        }
        find_entry(&self.entries, offset, frame.place).ok_or(Damage::Index.at(at))
    }
}

/// The one of `entries` whose block holds `offset`, and the offset where that block ends. The place
/// `after` follows all of their blocks.
fn find_entry(entries: &[u8], offset: u64, after: Place) -> Option<(Entry, u64)> {
    let (entries, _) = entries.as_chunks::<ENTRY_LEN>();
    let count = entries.partition_point(|entry| Entry::parse(entry).offset <= offset);
    let end = entries.get(count).map_or(after.offset, |next| Entry::parse(next).offset);
    let entry = Entry::parse(entries[..count].last()?);
    let is_sound = (entry.offset..end).contains(&offset)
        && end <= after.offset
        && entry.position < after.position;
    is_sound.then_some((entry, end))
}

impl Archive {
    /// An archive that is known up to its first block.
    fn beginning_with(block: &Block) -> Self {
        let end = Place { tag: block.fields.data_checksum, ..Place::default() };
        let (index_frames, last_entries) = Default::default();
        Self {
            base: block.offset,
            start: 0,
            header: block.header,
            end,
            index_frames,
            link: 0,
            last_entries,
        }
    }

    /// Adds a `block` whose frame ends at `frame_end` in the input.
    fn extend(&mut self, block: &Block, frame_end: u64) {
        if self.last_entries.len() == MAX_ENTRIES * ENTRY_LEN {
            self.link = self.end.position;
            self.last_entries.clear();
        }
        let (offset, position) = (block.start, block.offset - self.base);
        Entry { offset, position, data_checksum: block.fields.data_checksum }
            .append_to(&mut self.last_entries);
        self.end.offset += block.fields.data_len as u64;
        self.end.position = frame_end - self.base;
    }

    /// Its end, with the offset up to which index frames list the blocks.
    fn indexed_end(&self) -> Place {
        let first = self.last_entries.first_chunk().map(Entry::parse);
        Place { offset: first.map_or(self.end.offset, |entry| entry.offset), ..self.end }
    }

    /// The first index frame that lies after the block with `offset`, if there is an index.
    fn index_frame_for(
        &mut self,
        offset: u64,
        input: &mut Input<impl Read + Seek>,
    ) -> Result<Option<Head>, Error> {
        loop {
            let later = self.index_frames.last().map_or(self.indexed_end(), |frame| frame.place);
            if self.link == 0 || later.offset <= offset {
                break;
            }
            let broken = || Damage::Index.at(self.base + later.position);
            if self.link >= later.position {
                return Err(broken());
            }
            let frame = input.head_at(self.base + self.link)?;
            let Fields::Index { link, entries: 1..=MAX_ENTRIES, .. } = frame.fields else {
                return Err(broken());
            };
            let offset_fits = match self.index_frames.len() {
                0 => frame.place.offset == later.offset,
                _ => frame.place.offset < later.offset,
            };
            let is_ours = checksums_agree(later.tag, frame.place.tag);
            if !offset_fits || !is_ours || frame.place.position != self.link {
                return Err(broken());
            }
            self.index_frames.push(frame);
            self.link = link;
        }
        let count = self.index_frames.partition_point(|frame| frame.place.offset > offset);
        Ok(self.index_frames[..count].last().copied())
    }
}

struct Input<R>(R);

impl<R: Read + Seek> Input<R> {
    /// The archives that are not empty, in order.
    fn archives(&mut self) -> Result<Vec<Archive>, Error> {
        let mut archives = Vec::new();
        let mut limit = self.0.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        loop {
            let archive = self.archive_before(limit)?;
            limit = archive.base - HEADER_LEN as u64;
            if archive.end.offset > 0 {
                archives.push(archive);
            } else if archive.end.position > 0 {
                return Err(Damage::Index.at(archive.base + archive.end.position));
            }
            if limit == 0 {
                archives.reverse();
                return Ok(archives);
            }
        }
    }

    /// The same from the front, head by head, and the error if any archive is unfinished.
    fn walk(
        &mut self,
        options: &DecompressOptions,
    ) -> Result<(Vec<Archive>, Option<Error>), Error> {
        self.0.rewind().map_err(Error::Read)?;
        let mut parser = Parser::buffered(&mut self.0, options);
        let (mut archives, mut payload) = (Vec::new(), Buffer::default());
        let mut walk = || {
            while let Some(block) = parser.next_block()? {
                if !parser.seek_past_payload(&block)? {
                    match parser.read_payload(&block, payload.reset(block.fields.payload_len)?) {
                        Err(Error::Unfinished { .. }) => continue,
                        // Damage to a payload matters only to those who need it.
                        Err(Error::Corrupt { .. }) => {}
                        result => result?,
                    }
                }
                archives.extend((block.start == 0).then(|| Archive::beginning_with(&block)));
                archives
                    .last_mut()
                    .expect("a first block starts at 0")
                    .extend(&block, parser.offset());
            }
            Ok(())
        };
        let result = walk();
        match parser.conclude(result) {
            Err(error @ (Error::Truncated { .. } | Error::Unfinished { .. })) => {
                Ok((archives, Some(error)))
            }
            result => result.map(|()| (archives, None)),
        }
    }

    /// The archive that ends at `limit`, or where the zeros before `limit` begin.
    fn archive_before(&mut self, limit: u64) -> Result<Archive, Error> {
        let (last, frame_len) = self.last_nonzero_before(limit)?;
        let at = (last + 1).saturating_sub(frame_len.into());
        let head = self.head_at(at)?;
        let start = at.checked_sub(head.place.position + HEADER_LEN as u64);
        let (Fields::End { link }, Some(start)) = (head.fields, start) else {
            return Err(Damage::Head.at(at));
        };
        if at + head.len() as u64 != last + 1 {
            return Err(Damage::Head.at(at));
        }
        let mut header = [0; HEADER_LEN];
        self.read_exact_at(start, &mut header)?;
        Ok(Archive {
            base: start + HEADER_LEN as u64,
            start: 0,
            header: Header::parse(&header, start)?,
            end: head.place,
            index_frames: Vec::new(),
            link,
            last_entries: Vec::new(),
        })
    }

    /// The offset and the value of that byte.
    fn last_nonzero_before(&mut self, mut limit: u64) -> Result<(u64, u8), Error> {
        let mut chunk = Vec::new();
        while limit > 0 {
            // Most archives have no padding, and a few have very much.
            let len = (2 * chunk.len()).clamp(64, 64 << 10) as u64;
            chunk.resize(len.min(limit) as usize, 0);
            limit -= chunk.len() as u64;
            self.read_exact_at(limit, &mut chunk)?;
            if let Some(index) = chunk.iter().rposition(|&byte| byte != 0) {
                return Ok((limit + index as u64, chunk[index]));
            }
        }
        Err(Error::NotAnArchive)
    }

    fn head_at(&mut self, offset: u64) -> Result<Head, Error> {
        let mut bytes = [0; MAX_HEAD_LEN];
        let len = self.read_at(offset, &mut bytes)?;
        Head::parse(&bytes[..len]).ok_or(Damage::Head.at(offset))
    }

    fn read_exact_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        match self.read_at(offset, buffer)? {
            len if len < buffer.len() => Err(Error::Truncated { offset: offset + len as u64 }),
            _ => Ok(()),
        }
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<usize, Error> {
        self.0.seek(SeekFrom::Start(offset)).map_err(Error::Read)?;
        read_fully(&mut self.0, buffer).map_err(Error::Read)
    }
}
