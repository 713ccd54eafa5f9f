//! Zstandard (RFC 8878), decoded by zrip, which checks the frames' sizes and checksums.
//!
//! zrip aborts if it cannot allocate its window, so the frame's header is weighed here first.

use zrip_core::DecompressError;
use zrip_core::frame::MAX_BLOCK_SIZE;
use zrip_core::frame::header::{FrameHeader, parse_frame_header};
use zrip_decode::push::{PushDecoder, Status};

use super::failure::Failure;
use super::limits::Limits;
use super::lz4::{self, Lz4};
use super::members::{Magic, MemberDecoder, SKIPPABLE, admit};
use super::session::{Session, Step};
use crate::Error;
use crate::cli::common::allocator::OnRefusal;
use crate::pipeline::ensure_available;

const FRAME: Magic = Magic::new(b"\x28\xb5\x2f\xfd");
const MAX_HEADER_LEN: usize = 18;

/// Beside the window: a compressed block, its literals, its output, and the tables.
const BLOCK_MEMORY: u64 = 4 * MAX_BLOCK_SIZE as u64;

/// glibc may move a growing allocation of up to this size by copying, and so hold it twice.
const MAX_COPIED: u64 = 32 << 20;

/// Whether a file that begins with `head` is zstd's. That includes pzstd's, which begin with a
/// skippable frame. An lz4 file may do so too, and its frames are then decoded here as well.
pub fn has_magic(head: &[u8]) -> bool {
    FRAME.begins(head) || SKIPPABLE.begins(head)
}

#[derive(Default)]
pub struct Zstd {
    /// With the most memory that a frame has been granted, which it keeps.
    decoder: Option<(PushDecoder, u64)>,
    lz4: Lz4,
}

impl MemberDecoder for Zstd {
    const MAGICS: &[Magic] = &[FRAME, SKIPPABLE, lz4::FRAME];

    fn decode_member(&mut self, session: &mut Session, limits: &Limits) -> Result<(), Failure> {
        if !FRAME.begins(session.peek(0)?) {
            return self.lz4.decode_member(session, limits);
        }
        let header = peek_header(session)?;
        if let Some(id) = header.dict_id {
            let cause = format!("needs dictionary {id}; unpack it with zstd -d -D DICTIONARY");
            return Err(Failure::Unsupported(cause));
        }
        let (decoder, offset) = (self.decoder_for(&header, limits)?, session.member_start);
        // The window grows as it fills, when others may have taken the memory that was probed for.
        let mut decode = |input: &[u8], output: &mut [u8]| {
            OnRefusal::Exit.during(|| decoder.decode(input, output))
        };
        session.pump(|input, output| match decode(input, output) {
            Ok(progress) => Step {
                consumed: progress.consumed,
                produced: progress.produced,
                end: (progress.status == Status::Finished).then_some(Ok(())),
            },
            Err(error) => Step { end: Some(Err(failure(offset, &error))), ..Step::default() },
        })
    }
}

impl Zstd {
    fn decoder_for(
        &mut self,
        header: &FrameHeader,
        limits: &Limits,
    ) -> Result<&mut PushDecoder, Error> {
        // zrip keeps up to two windows, and then drops the older one.
        let content = header.frame_content_size.unwrap_or(u64::MAX);
        let history = header.window_size.saturating_mul(2).min(content);
        let memory = history.saturating_add(BLOCK_MEMORY);
        let needed = admit(header.window_size.min(content), memory, limits)?;
        let (decoder, granted) = match self.decoder.take() {
            Some(kept) if kept.1 >= needed => kept,
            outgrown => {
                drop(outgrown);
                ensure_available(needed.saturating_add(history.min(MAX_COPIED)))?;
                (PushDecoder::new().max_window(u64::MAX), needed)
            }
        };
        let (decoder, _) = self.decoder.insert((decoder, granted));
        decoder.reset();
        Ok(decoder)
    }
}

/// The header of the next frame. No byte past it is waited for.
fn peek_header(session: &mut Session) -> Result<FrameHeader, Failure> {
    let mut len = 0;
    loop {
        let bytes = session.require(len + 1)?;
        len = bytes.len();
        match parse_frame_header(bytes) {
            // The same error stands for a header that is cut short, and for the reserved bit.
            Err(DecompressError::BadFrameHeader) if len < MAX_HEADER_LEN => {}
            parsed => return parsed.map_err(|error| failure(session.member_start, &error)),
        }
    }
}

fn failure(offset: u64, error: &DecompressError) -> Failure {
    match error {
        // Nothing in the header tells of a dictionary that has no number.
        DecompressError::InvalidOffset => Failure::damaged(
            offset,
            "a match starts before the data; if the file was made with a dictionary or with \
             --patch-from, unpack it with zstd",
        ),
        _ => Failure::damaged(offset, error),
    }
}
