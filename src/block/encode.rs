//! A block to its payload.

use super::chooser::Chooser;
use super::filters::FilterEncoder;
use super::kind::BlockKind;
use super::levels::Preset;
use super::transforms::kind_of;
use crate::checksum::RunningChecksum;
use crate::entropy::{Full, Sink};
use crate::kernels::Kernel;
use crate::transform::Parts;

/// What [`BlockEncoder::encode`] wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoded {
    pub kind: BlockKind,
    /// Equal to the input's length for a stored block, and less for every other kind.
    pub payload_len: usize,
    /// CRC-32C of the input.
    pub data_checksum: u32,
}

/// The room that [`BlockEncoder::encode`] needs for `len` bytes of input.
pub(crate) fn encode_room(len: usize) -> usize {
    Sink::room(len)
}

/// Codes blocks, keeping its buffers from one to the next. Creating one allocates no buffer.
pub(crate) struct BlockEncoder {
    kernel: Kernel,
    filters: Option<FilterEncoder>,
    chooser: Chooser,
}

impl BlockEncoder {
    pub fn new(preset: Preset, kernel: Kernel) -> Self {
        let filters = preset.filters.then(|| FilterEncoder::new(kernel));
        Self { kernel, filters, chooser: Chooser::new(&preset, kernel) }
    }

    /// The most memory that it takes for a block of `len` bytes.
    pub fn memory(&self, len: usize) -> u64 {
        let filters = self.filters.as_ref().map_or(0, |filters| filters.memory(len));
        (filters + self.chooser.memory(len)) as u64
    }

    /// Writes the payload for a non-empty `input` at the start of `room`, which holds at least
    /// [`encode_room`] bytes. The rest of `room` is scratch.
    pub fn encode(&mut self, input: &[u8], room: &mut [u8]) -> Encoded {
        let mut checksum = RunningChecksum::with(self.kernel);
        let limit = input.len() - 1;
        let (heads_len, block) = match &mut self.filters {
            Some(filters) => filters.encode(input, Sink::new(room, limit)).unwrap_or((0, input)),
            None => (0, input),
        };
        let mut parts = Parts::new(block, Sink::new(&mut room[heads_len..], limit - heads_len));
        let mut fits = Ok(());
        self.chooser.start_block(input.len());
        let span_len = self.chooser.max_span_len();
        for start in (0..input.len()).step_by(span_len) {
            let range = start..input.len().min(start + span_len);
            // This pass also brings the range into the cache.
            checksum.update(&input[range.clone()]);
            fits = fits.and_then(|()| self.chooser.encode(block, range, &mut parts));
        }
        let (kind, payload_len) = match fits.and_then(|()| parts.finish()) {
            Ok((used, len)) => (kind_of(used), heads_len + len),
            Err(Full) => {
                room[..input.len()].copy_from_slice(input);
                (BlockKind::Stored, input.len())
            }
        };
        Encoded { kind, payload_len, data_checksum: checksum.value() }
    }
}
