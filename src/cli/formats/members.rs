//! What zstd, xz, bzip2 and lz4 have in common: a file is a series of members, called frames or
//! streams, each of which starts with a magic number. Zeros may follow any of them.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::decoder::{Decoder, Totals};
use super::failure::Failure;
use super::limits::Limits;
use super::session::{BUFFER_MEMORY, Buffers, Session};
use super::write_behind;
use crate::Error;

/// Decodes one member after another.
pub trait MemberDecoder: Default + Send + 'static {
    /// What a member may begin with.
    const MAGICS: &[Magic];

    /// Consumes the member that comes next, from its magic number on, and emits its original.
    fn decode_member(&mut self, session: &mut Session, limits: &Limits) -> Result<(), Failure>;

    /// Whether `head` begins with a whole magic number.
    fn has_magic(head: &[u8]) -> bool {
        Self::MAGICS.iter().any(|magic| magic.begins(head))
    }
}

/// The first bytes of a member.
pub struct Magic {
    bytes: &'static [u8],
    /// The bits of the first byte that may be anything.
    free_bits: u8,
}

impl Magic {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self { bytes, free_bits: 0 }
    }

    pub fn begins(&self, head: &[u8]) -> bool {
        head.len() >= self.bytes.len() && self.agrees_with(head)
    }

    /// Whether nothing in `head`, which may be shorter, speaks against it.
    fn agrees_with(&self, head: &[u8]) -> bool {
        let masks = [!self.free_bits].into_iter().chain(std::iter::repeat(!0));
        head.iter().zip(masks).zip(self.bytes).all(|((byte, mask), wanted)| byte & mask == *wanted)
    }
}

/// zstd and lz4 share these frames, which hold other programs' data and no part of the original.
pub const SKIPPABLE: Magic = Magic { bytes: b"\x50\x2a\x4d\x18", free_bits: 0x0f };

/// Consumes a frame that begins with [`SKIPPABLE`].
pub fn skip_frame(session: &mut Session) -> Result<(), Failure> {
    session.skip(SKIPPABLE.bytes.len())?;
    let len = session.take_u32()?;
    Ok(session.skip(len as usize)?)
}

/// Refuses a member whose `window` of earlier output, or whose decoder's `memory` with that window
/// in it, is over the limits. Returns all the memory that it needs.
pub fn admit(window: u64, memory: u64, limits: &Limits) -> Result<u64, Error> {
    let needed = memory.saturating_add(BUFFER_MEMORY);
    match limits.budget {
        _ if window > limits.max_window() => {
            Err(Error::WindowLimit { window, limit: limits.max_window(), needed })
        }
        Some(limit) if needed > limit => Err(Error::MemoryLimit { needed, limit }),
        _ => Ok(needed),
    }
}

/// The table's entry for a format whose members `M` decodes.
pub fn decoder<M: MemberDecoder>(limits: &Limits, failed: Arc<AtomicBool>) -> Box<dyn Decoder> {
    let (member, buffers) = Default::default();
    Box::new(Members::<M> { member, buffers, limits: limits.clone(), failed })
}

struct Members<M> {
    member: M,
    buffers: Buffers,
    limits: Limits,
    failed: Arc<AtomicBool>,
}

impl<M: MemberDecoder> Decoder for Members<M> {
    fn decode(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (dyn Write + Send),
    ) -> Result<Totals, Failure> {
        let Self { member, buffers, limits, failed } = self;
        let decoded = write_behind::run(output, limits.threads, failed, |sink| {
            let session = &mut Session::new(input, sink, buffers)?;
            let members = decode_all(member, session, limits);
            session.flush()?;
            Ok(Totals { compressed: session.offset, original: session.produced, members: members? })
        });
        decoded.map_err(Error::Write)?
    }
}

/// Returns the number of members.
fn decode_all<M: MemberDecoder>(
    member: &mut M,
    session: &mut Session,
    limits: &Limits,
) -> Result<u64, Failure> {
    let magic_len = M::MAGICS.iter().map(|magic| magic.bytes.len()).max().unwrap_or(1);
    let mut count = 0;
    while count == 0 || session.skip_zeros()? {
        let offset = session.offset;
        let head = session.peek(magic_len)?;
        if head.is_empty() || !M::MAGICS.iter().any(|magic| magic.agrees_with(head)) {
            return Err(match count {
                0 => Failure::WrongFormat,
                _ => Error::TrailingBytes { offset }.into(),
            });
        }
        session.require(magic_len)?;
        session.member_start = offset;
        member.decode_member(session, limits)?;
        count += 1;
    }
    Ok(count)
}
