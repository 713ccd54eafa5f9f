//! The copies and new bytes of a patch block, to and from its streams.

use crate::archive::format::field::take_number;
use crate::archive::format::numbers::{ExtraReader, ExtraWriter, MAX_WIDE_CODE, extra_len};
use crate::error::{Fault, OldId};
use crate::matching::far::{CopySource, Cursor, Cursors, DeltaCopy, MAX_EDIT_LEN, Origin};

/// The old data's length and checksum, with which every payload begins.
pub(super) const ID_LEN: usize = 12;

/// The streams, in the order of the payload.
pub(super) const COUNT: usize = 6;
const TOKENS: usize = 0;
const GAPS: usize = 1;
const LENGTHS: usize = 2;
const STEPS: usize = 3;
const DIFFERENCES: usize = 4;
const FRESH: usize = 5;

/// A token below the first edit's names an [`Origin`]. An edit's gives the length of its gap.
const FIRST_EDIT: u8 = 16;
const OWN: u8 = FIRST_EDIT + MAX_EDIT_LEN as u8;
/// Gaps and lengths below this are their own codes, so LZ77 finds regular tables of them.
const PLAIN: u8 = 32;

/// The old data that a patch block's `payload` names.
pub(crate) fn stated_old(payload: &[u8]) -> Option<OldId> {
    let fields = &mut payload.get(..ID_LEN)?;
    Some(OldId { len: take_number(fields, 8), checksum: take_number(fields, 4) as u32 })
}

/// The most that the streams of a block of `data_len` bytes may hold together.
pub(super) fn max_total_len(data_len: usize) -> usize {
    2 * data_len
}

/// Makes the streams of one block.
#[derive(Default)]
pub(super) struct Writer {
    pub streams: [Vec<u8>; COUNT],
    pub extra: ExtraWriter,
}

impl Writer {
    /// Starts anew, with the `copies` of `block`.
    pub fn write<'a, Copies>(&mut self, block: &'a [u8], copies: impl Fn() -> Copies)
    where
        Copies: Iterator<Item = DeltaCopy<'a>>,
    {
        self.streams.iter_mut().for_each(Vec::clear);
        self.extra = ExtraWriter::default();
        let uses_edits = self.differences_pay(copies());
        let (mut cursors, mut at) = (Cursors::default(), 0);
        for DeltaCopy { gap, len, source } in copies() {
            at += gap.len();
            match source {
                CopySource::Own { distance } => {
                    self.put_gap(OWN, gap);
                    self.streams[STEPS].push(self.extra.put(distance as u64 - 1));
                }
                CopySource::Old { from, before } => {
                    let origin = cursors.nearest(from, at);
                    match replaced(gap, before).filter(|_| uses_edits && origin == Origin::IN_LINE)
                    {
                        Some(old) => {
                            self.streams[TOKENS].push(FIRST_EDIT + gap.len() as u8 - 1);
                            self.streams[DIFFERENCES].extend(subtract(gap, old));
                        }
                        None => self.put_origin(origin, gap),
                    }
                    cursors.advance(origin, len, Cursor { old: from + len as u64, at: at + len });
                }
            }
            self.put_length(LENGTHS, len - 1);
            at += len;
        }
        self.streams[FRESH].extend_from_slice(&block[at..]);
    }

    /// Whether short replacements code better as differences, as moved addresses and later times
    /// do, or as they are, as text does.
    fn differences_pay<'a>(&mut self, copies: impl Iterator<Item = DeltaCopy<'a>>) -> bool {
        let (mut counts, mut end) = ([[0_u64; 256]; 2], 0);
        for DeltaCopy { gap, len, source } in copies {
            let CopySource::Old { from, before } = source else { continue };
            let is_in_line =
                std::mem::replace(&mut end, from + len as u64) + gap.len() as u64 == from;
            let Some(old) = replaced(gap, before).filter(|_| is_in_line) else { continue };
            for (&byte, difference) in gap.iter().zip(subtract(gap, old)) {
                counts[0][usize::from(byte)] += 1;
                counts[1][usize::from(difference)] += 1;
            }
        }
        // The more often two bytes of a stream are alike, the better it codes.
        let [bytes, differences] = counts.map(|counts| counts.iter().map(|n| n * n).sum::<u64>());
        differences > bytes
    }

    fn put_origin(&mut self, Origin { cursor, is_aligned, step }: Origin, gap: &[u8]) {
        self.put_gap(4 * cursor as u8 + 2 * u8::from(!is_aligned) + u8::from(step != 0), gap);
        if step != 0 {
            self.streams[STEPS].push(self.extra.put((step << 1 ^ step >> 63) as u64 - 1));
        }
    }

    fn put_gap(&mut self, token: u8, gap: &[u8]) {
        self.streams[TOKENS].push(token);
        self.put_length(GAPS, gap.len());
        self.streams[FRESH].extend_from_slice(gap);
    }

    fn put_length(&mut self, stream: usize, len: usize) {
        let excess = (len as u64).checked_sub(PLAIN.into());
        self.streams[stream]
            .push(excess.map_or(len as u8, |excess| PLAIN + self.extra.put(excess)));
    }
}

/// The old bytes that `gap` would replace, if it can be an edit.
fn replaced<'a>(gap: &[u8], before: &'a [u8]) -> Option<&'a [u8]> {
    let start = before.len().checked_sub(gap.len())?;
    (1..=MAX_EDIT_LEN).contains(&gap.len()).then(|| &before[start..])
}

/// `new` less `old`, as little-endian numbers. So addresses that moved alike differ alike.
fn subtract<'a>(new: &'a [u8], old: &'a [u8]) -> impl Iterator<Item = u8> {
    new.iter().zip(old).scan(0, |borrow, (&new, &old)| {
        let difference = i16::from(new) - i16::from(old) - *borrow;
        *borrow = i16::from(difference < 0);
        Some(difference as u8)
    })
}

/// Undoes [`subtract`], in place of the old `bytes`.
pub(super) fn add(bytes: &mut [u8], differences: &[u8]) {
    let mut sum = 0;
    for (byte, &difference) in bytes.iter_mut().zip(differences) {
        sum = (sum >> 8) + u16::from(*byte) + u16::from(difference);
        *byte = sum as u8;
    }
}

/// One token's stretch of the block: a gap, which begins at `at`, and a copy of `len` bytes.
pub(super) struct Sequence<'a> {
    pub at: usize,
    /// New bytes, or an edit's differences.
    pub gap: &'a [u8],
    pub len: usize,
    pub source: Source,
}

/// All positions are in range.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The copy's position in the old data.
    Old(u64),
    /// The gap's position in the old data; the copy follows it there.
    Edit(u64),
    /// The copy's position in the block.
    Own(usize),
}

/// Reads the sequences of one block, and checks every number.
pub(super) struct Reader<'a> {
    streams: [&'a [u8]; COUNT],
    extra: ExtraReader<'a>,
    cursors: Cursors,
    at: usize,
    data_len: usize,
    old_len: u64,
}

impl<'a> Reader<'a> {
    /// How many extra bits the codes in `streams` take.
    pub fn extra_bits(streams: [&[u8]; COUNT]) -> Result<usize, Fault> {
        if streams[STEPS].iter().any(|&code| code > MAX_WIDE_CODE) {
            return Err(Fault::BadCopy);
        }
        let lengths =
            streams[GAPS].iter().chain(streams[LENGTHS]).map(|code| code.saturating_sub(PLAIN));
        Ok(lengths.chain(streams[STEPS].iter().copied()).map(|code| extra_len(code) as usize).sum())
    }

    pub fn new(streams: [&'a [u8]; COUNT], extra: &'a [u8], data_len: usize, old_len: u64) -> Self {
        let extra = ExtraReader::new(extra);
        Self { streams, extra, cursors: Cursors::default(), at: 0, data_len, old_len }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Sequence<'a>>, Fault> {
        let Some(&token) = self.streams[TOKENS].split_off_first() else { return Ok(None) };
        let (gap_len, stream) = match token {
            FIRST_EDIT..OWN => (usize::from(token - FIRST_EDIT) + 1, DIFFERENCES),
            ..=OWN => (self.length(GAPS)?, FRESH),
            _ => return Err(Fault::BadCopy),
        };
        let gap = self.streams[stream].split_off(..gap_len).ok_or(Fault::BadSequences)?;
        let has_step = token == OWN || token < FIRST_EDIT && token % 2 == 1;
        let step = if has_step { self.code(STEPS).map(|code| self.extra.take(code))? } else { 0 };
        let (at, len) = (self.at, self.length(LENGTHS)? + 1);
        let start = at + gap_len;
        self.at = start + len;
        if self.at > self.data_len {
            return Err(Fault::BadSequences);
        }
        if token == OWN {
            let distance = step.saturating_add(1);
            let is_in_range = (len as u64..=start as u64).contains(&distance);
            let from = is_in_range.then(|| start - distance as usize).ok_or(Fault::BadCopy)?;
            return Ok(Some(Sequence { at, gap, len, source: Source::Own(from) }));
        }
        let zigzag = step.checked_add(has_step.into()).ok_or(Fault::BadCopy)?;
        let step = (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64);
        let origin = match token {
            FIRST_EDIT.. => Origin::IN_LINE,
            _ => Origin { cursor: usize::from(token / 4), is_aligned: token & 2 == 0, step },
        };
        let from = self.cursors.start(origin, start);
        let end = from
            .checked_add(len as u64)
            .filter(|&end| end <= self.old_len)
            .ok_or(Fault::BadCopy)?;
        self.cursors.advance(origin, len, Cursor { old: end, at: self.at });
        let source = match token {
            FIRST_EDIT.. => Source::Edit(from.checked_sub(gap_len as u64).ok_or(Fault::BadCopy)?),
            _ => Source::Old(from),
        };
        Ok(Some(Sequence { at, gap, len, source }))
    }

    /// The new bytes that end the block, once the tokens have.
    pub fn finish(self) -> Result<&'a [u8], Fault> {
        let adds_up = self.streams[..FRESH].iter().all(|stream| stream.is_empty())
            && self.at + self.streams[FRESH].len() == self.data_len;
        if adds_up { Ok(self.streams[FRESH]) } else { Err(Fault::BadSequences) }
    }

    #[inline(always)]
    fn code(&mut self, stream: usize) -> Result<u8, Fault> {
        self.streams[stream].split_off_first().copied().ok_or(Fault::BadSequences)
    }

    #[inline(always)]
    fn length(&mut self, stream: usize) -> Result<usize, Fault> {
        let code = self.code(stream)?;
        let len = code
            .checked_sub(PLAIN)
            .map_or(code.into(), |code| u64::from(PLAIN) + self.extra.take(code));
        if len <= self.data_len as u64 { Ok(len as usize) } else { Err(Fault::BadSequences) }
    }
}
