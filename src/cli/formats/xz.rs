//! The .xz file format, version 1.2. lzma-rust2 decodes LZMA2 and undoes the filters.
//!
//! The container is parsed here. Of lzma-rust2's own two readers, one does not compare the index
//! with the blocks, the other refuses chains of filters, and both take checksums a byte at a time.

use std::io::{self, ErrorKind};

use crc_fast::CrcAlgorithm::{Crc32IsoHdlc, Crc64Xz};
use crc_fast::Digest as Crc;
use lzma_rust2::filter::StreamFilter;
use lzma_rust2::{Action, FilterConfig, FilterType, Lzma2Stream, Status};
use sha2::{Digest, Sha256};

use super::failure::Failure;
use super::limits::Limits;
use super::members::{Magic, MemberDecoder, admit};
use super::session::{Session, Step};
use crate::Error;

const HEADER_MAGIC: &[u8] = b"\xfd7zXZ\0";
const FOOTER_MAGIC: &[u8] = b"YZ";

// A block header's flags.
const FILTER_COUNT: u8 = 0b11;
const HAS_COMPRESSED_SIZE: u8 = 1 << 6;
const HAS_ORIGINAL_SIZE: u8 = 1 << 7;

/// How much is passed through the filters at once.
const FILTERED_LEN: usize = 32 << 10;

/// Beside the dictionary: LZMA's probabilities, and the filters' buffers.
const STATE_MEMORY: u64 = 256 << 10;

#[derive(Default)]
pub struct Xz;

impl MemberDecoder for Xz {
    const MAGICS: &[Magic] = &[Magic::new(HEADER_MAGIC)];

    fn decode_member(&mut self, session: &mut Session, limits: &Limits) -> Result<(), Failure> {
        session.skip(HEADER_MAGIC.len())?;
        let flags = session.take_array::<2>()?;
        if session.take_u32()? != crc32(&flags) {
            return Err(session.damaged("the stream's header is damaged"));
        }
        let empty_check = Check::named_by(flags).ok_or_else(|| unknown("a kind of checksum"))?;
        let mut blocks = Records::new();
        // The index starts with a zero where a block has the length of its header.
        while session.require(1)?[0] != 0 {
            blocks.add(decode_block(session, empty_check.clone(), limits)?);
        }
        let index_len = check_index(session, &blocks)?;
        let (crc, footer) = (session.take_u32()?, session.take_array::<8>()?);
        let backward_size = (index_len / 4 - 1) as u32;
        let expected = [&backward_size.to_le_bytes()[..], &flags, FOOTER_MAGIC].concat();
        if footer[..] != expected || crc != crc32(&footer[..6]) {
            return Err(session.damaged("the stream's footer is damaged"));
        }
        Ok(())
    }
}

/// Returns what the index must say of the block: its length without padding, and the original's.
fn decode_block(
    session: &mut Session,
    mut check: Check,
    limits: &Limits,
) -> Result<[u64; 2], Failure> {
    let block_start = session.offset;
    let mut header = BlockHeader::read(session)?;
    // No match reaches back further than the block is long.
    let window = u64::from(header.dictionary_len).min(header.original_size.unwrap_or(u64::MAX));
    let needed = admit(window, window + STATE_MEMORY, limits)?;
    let mut lzma = Lzma2Stream::new(window.max(4096) as u32);
    let (data_start, output_start, offset) =
        (session.offset, session.produced, session.member_start);
    session.pump(|input, output| {
        let (read, written) = (lzma.total_in(), lzma.total_out());
        let (produced, has_ended) = if header.filters.is_empty() {
            let has_ended = run(&mut lzma, input, output);
            ((lzma.total_out() - written) as usize, has_ended)
        } else {
            header.filters.run(&mut lzma, input, output)
        };
        check.update(&output[..produced]);
        let end = match has_ended {
            Ok(has_ended) => has_ended.then_some(Ok(())),
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                Some(Err(Error::OutOfMemory { needed }.into()))
            }
            Err(_) => Some(Err(Failure::damaged(offset, "the LZMA2 data is invalid"))),
        };
        Step { consumed: (lzma.total_in() - read) as usize, produced, end }
    })?;
    let (compressed, original) = (session.offset - data_start, session.produced - output_start);
    if header.compressed_size.is_some_and(|stated| stated != compressed)
        || header.original_size.is_some_and(|stated| stated != original)
    {
        return Err(session.damaged("a block's lengths are not those that it states"));
    }
    let (expected, unchecked_len) = (check.finish(), session.offset - block_start);
    let is_padded = session.take(padding(compressed))?.iter().all(|&byte| byte == 0);
    if !is_padded || session.take(expected.len())? != expected {
        return Err(session.damaged("a block's checksum is wrong"));
    }
    Ok([unchecked_len + expected.len() as u64, original])
}

/// Tells whether the LZMA2 data has ended.
fn run(lzma: &mut Lzma2Stream, input: &[u8], output: &mut [u8]) -> io::Result<bool> {
    lzma.process(input, output, Action::Run).map(|result| result.status == Status::StreamEnd)
}

struct BlockHeader {
    compressed_size: Option<u64>,
    original_size: Option<u64>,
    filters: Filters,
    dictionary_len: u32,
}

impl BlockHeader {
    fn read(session: &mut Session) -> Result<Self, Failure> {
        let len = 4 * usize::from(session.require(1)?[0]);
        let (header, crc) = session.take(len + 4)?.split_at(len);
        // A fuzzer could not get a changed header past its checksum.
        if crc != crc32(header).to_le_bytes() && !cfg!(fuzzing) {
            return Err(session.damaged("a block's header is damaged"));
        }
        // It is intact, so what is not understood in it is a newer program's.
        Self::parse(header[1], &header[2..]).ok_or_else(|| unknown("a filter or an option"))
    }

    fn parse(flags: u8, mut fields: &[u8]) -> Option<Self> {
        let mut size_if = |flag| match flags & flag {
            0 => Some(None),
            _ => take_number(&mut fields).map(Some),
        };
        let compressed_size = size_if(HAS_COMPRESSED_SIZE)?;
        let original_size = size_if(HAS_ORIGINAL_SIZE)?;
        let mut filters = Filters::default();
        for _ in 0..flags & FILTER_COUNT {
            let (filter_type, properties) = take_filter(&mut fields)?;
            let property = match (filter_type, properties) {
                (FilterType::Delta, &[distance]) => u32::from(distance) + 1,
                (FilterType::Delta, _) => return None,
                // The others convert branch addresses, from an optional start offset.
                (_, []) => 0,
                (_, start) => u32::from_le_bytes(start.try_into().ok()?),
            };
            filters.add(StreamFilter::new(&FilterConfig { filter_type, property }).ok()?);
        }
        let dictionary_len = match take_filter(&mut fields)? {
            (FilterType::Lzma2, &[code @ ..40]) => (2 | u32::from(code) & 1) << (code / 2 + 11),
            (FilterType::Lzma2, [40]) => u32::MAX,
            _ => return None,
        };
        let is_known = flags & !(FILTER_COUNT | HAS_COMPRESSED_SIZE | HAS_ORIGINAL_SIZE) == 0
            && fields.iter().all(|&byte| byte == 0);
        is_known.then_some(Self { compressed_size, original_size, filters, dictionary_len })
    }
}

/// A filter's kind and its properties.
fn take_filter<'a>(fields: &mut &'a [u8]) -> Option<(FilterType, &'a [u8])> {
    let filter_type = take_number(fields)?.try_into().ok()?;
    let len = usize::try_from(take_number(fields)?).ok()?;
    Some((filter_type, fields.split_off(..len)?))
}

/// A number has seven bits to a byte, the lowest first, and is in its shortest form.
const MAX_NUMBER_LEN: usize = 9;

fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    let last = bytes.iter().take(MAX_NUMBER_LEN).position(|&byte| byte < 0x80)?;
    let digits = bytes.split_off(..=last).filter(|digits| last == 0 || digits[last] != 0)?;
    Some(digits.iter().rfold(0, |number, &digit| number << 7 | u64::from(digit & 0x7f)))
}

/// The filters that were applied before LZMA2, in the order of undoing them.
#[derive(Default)]
struct Filters {
    /// Each with how much of `bytes` it has finished. A filter works in place, and holds back the
    /// last few bytes until it sees what follows them.
    stages: Vec<(StreamFilter, usize)>,
    /// LZMA2's output that has not been handed on.
    bytes: Vec<u8>,
    has_ended: bool,
}

impl Filters {
    fn add(&mut self, filter: StreamFilter) {
        self.stages.insert(0, (filter, 0));
    }

    fn is_empty(&self) -> bool {
        self.stages.is_empty()
    }

    /// As [`run`], through the filters. Returns the length of the output too.
    fn run(
        &mut self,
        lzma: &mut Lzma2Stream,
        input: &[u8],
        output: &mut [u8],
    ) -> (usize, io::Result<bool>) {
        let read = lzma.total_in();
        while self.finished_len() == 0 && !self.has_ended {
            match self.refill(lzma, &input[(lzma.total_in() - read) as usize..]) {
                Ok(0) => break,
                Ok(_) => {}
                Err(error) => return (0, Err(error)),
            }
        }
        let len = self.finished_len().min(output.len());
        output[..len].copy_from_slice(self.bytes.drain(..len).as_slice());
        self.stages.iter_mut().for_each(|(_, finished)| *finished -= len);
        (len, Ok(self.has_ended && self.bytes.is_empty()))
    }

    fn finished_len(&self) -> usize {
        self.stages.last().map_or(0, |&(_, finished)| finished)
    }

    /// Returns how many bytes LZMA2 has added.
    fn refill(&mut self, lzma: &mut Lzma2Stream, input: &[u8]) -> io::Result<usize> {
        let (held, written) = (self.bytes.len(), lzma.total_out());
        self.bytes.resize(held + FILTERED_LEN, 0);
        self.has_ended = run(lzma, input, &mut self.bytes[held..])?;
        let added = (lzma.total_out() - written) as usize;
        self.bytes.truncate(held + added);
        let mut available = self.bytes.len();
        for (filter, finished) in &mut self.stages {
            *finished += filter.decode(&mut self.bytes[*finished..available]);
            if self.has_ended {
                *finished = available;
            }
            available = *finished;
        }
        Ok(added)
    }
}

/// A block's checksum so far.
#[derive(Clone)]
enum Check {
    None,
    /// With its length in bytes.
    Crc(Box<Crc>, usize),
    Sha256(Sha256),
}

impl Check {
    fn named_by(stream_flags: [u8; 2]) -> Option<Self> {
        match stream_flags {
            [0, 0] => Some(Self::None),
            [0, 1] => Some(Self::Crc(Crc::new(Crc32IsoHdlc).into(), 4)),
            [0, 4] => Some(Self::Crc(Crc::new(Crc64Xz).into(), 8)),
            [0, 10] => Some(Self::Sha256(Sha256::new())),
            _ => None,
        }
    }

    fn update(&mut self, bytes: &[u8]) {
        match self {
            Self::None => {}
            Self::Crc(crc, _) => crc.update(bytes),
            Self::Sha256(sha) => sha.update(bytes),
        }
    }

    /// As the file stores it.
    fn finish(self) -> Vec<u8> {
        match self {
            Self::None => Vec::new(),
            Self::Crc(crc, len) => crc.finalize().to_le_bytes()[..len].to_vec(),
            Self::Sha256(sha) => sha.finalize().to_vec(),
        }
    }
}

/// The two lengths of each block, as a checksum, so that any number of blocks takes no memory.
struct Records {
    count: u64,
    crc: Crc,
}

impl Records {
    fn new() -> Self {
        Self { count: 0, crc: Crc::new(Crc64Xz) }
    }

    fn add(&mut self, lengths: [u64; 2]) {
        self.count += 1;
        self.crc.update(lengths.map(u64::to_le_bytes).as_flattened());
    }
}

/// Consumes the index, which must list just the `blocks` that were decoded, and returns its length.
fn check_index(session: &mut Session, blocks: &Records) -> Result<u64, Failure> {
    const MISMATCH: &str = "the index does not match the blocks";
    let (start, mut crc) = (session.offset, Crc::new(Crc32IsoHdlc));
    crc.update(session.take(1)?);
    let mut next_number = |session: &mut Session| {
        // The footer is still to come, so a whole file has this many bytes left.
        let before = &session.require(MAX_NUMBER_LEN)?[..MAX_NUMBER_LEN];
        let mut rest = before;
        let number = take_number(&mut rest);
        let len = before.len() - rest.len();
        crc.update(session.take(len)?);
        number.ok_or_else(|| session.damaged(MISMATCH))
    };
    if next_number(session)? != blocks.count {
        return Err(session.damaged(MISMATCH));
    }
    let mut listed = Records::new();
    while listed.count < blocks.count {
        listed.add([next_number(session)?, next_number(session)?]);
    }
    let zeros = &[0; 3][..padding(session.offset - start)];
    crc.update(zeros);
    let is_intact = session.take(zeros.len())? == zeros
        && u64::from(session.take_u32()?) == crc.finalize()
        && listed.crc.finalize() == blocks.crc.finalize();
    if is_intact { Ok(session.offset - start) } else { Err(session.damaged(MISMATCH)) }
}

/// How many zeros bring `len` to a multiple of four.
fn padding(len: u64) -> usize {
    (len.wrapping_neg() % 4) as usize
}

fn crc32(bytes: &[u8]) -> u32 {
    crc_fast::checksum(Crc32IsoHdlc, bytes) as u32
}

fn unknown(what: &str) -> Failure {
    Failure::Unsupported(format!("uses {what} that hufz does not know; try xz -d"))
}
