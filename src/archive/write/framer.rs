//! Writing an archive around its payloads.

use std::io::Write;

use super::coder::Coded;
use crate::archive::format::frame::BlockFields;
use crate::archive::format::header::{HEADER_LEN, Header};
use crate::archive::format::index::IndexState;
use crate::archive::format::summary::Summary;
use crate::archive::patch::stated_old;
use crate::block::BlockKind;
use crate::error::Error;
use crate::pipeline::Cutter;

/// Makes the bytes of one archive that are not payloads.
pub(super) struct Framer {
    header: Header,
    cutter: Cutter,
    index: IndexState,
    summary: Summary,
}

impl Framer {
    pub fn new(header: Header, cutter: Cutter) -> Self {
        Self { header, cutter, index: IndexState::default(), summary: Summary::default() }
    }

    /// The archive's header is written with its first frame.
    fn header_len(&self) -> usize {
        if self.index.place().position == 0 { HEADER_LEN } else { 0 }
    }

    /// How many bytes go in front of the next payload.
    pub fn front_len(&self) -> usize {
        self.header_len() + self.index.place().block_head_len()
    }

    /// Fills in those bytes. [`Self::after_block`] must be called next.
    pub fn put_front(&mut self, fields: BlockFields, front: &mut [u8]) {
        let (header, head) = front.split_at_mut(self.header_len());
        if !header.is_empty() {
            header.copy_from_slice(&self.header.to_bytes());
        }
        head.copy_from_slice(&self.index.add_block(fields).to_bytes());
        let kind = BlockKind::from_number(fields.kind).expect("the encoder writes known kinds");
        self.summary.count_block(kind, fields.data_len);
    }

    /// The bytes that follow a payload: none, or an index frame.
    pub fn after_block(&mut self) -> Vec<u8> {
        if self.index.is_full() { self.index_frame() } else { Vec::new() }
    }

    fn index_frame(&mut self) -> Vec<u8> {
        let (head, entries) = self.index.add_frame();
        [&head.to_bytes()[..], &entries].concat()
    }

    /// Writes the next block.
    pub fn write(&mut self, coded: &mut Coded, writer: &mut impl Write) -> Result<(), Error> {
        let Some(fields) = coded.fields else { return Ok(()) };
        let front_len = self.front_len();
        let bytes = &mut coded.with_front(front_len)[..front_len + fields.payload_len];
        if self.header.is_patch {
            self.summary.old = stated_old(&bytes[front_len..]);
        }
        self.put_front(fields, &mut bytes[..front_len]);
        writer.write_all(bytes).map_err(Error::Write)?;
        writer.write_all(&self.after_block()).map_err(Error::Write)
    }

    /// The archive's last bytes, and its totals.
    pub fn finish(mut self) -> (Vec<u8>, Summary) {
        // Only blocks name the old data, so an archive without any is no patch.
        let mut tail =
            Header { is_patch: false, ..self.header }.to_bytes()[..self.header_len()].to_vec();
        if self.index.end_needs_frame() {
            tail.extend(self.index_frame());
        }
        let end = self.index.end();
        tail.extend_from_slice(&end.to_bytes());
        let compressed_bytes = HEADER_LEN as u64 + end.next_place().position;
        let (shortest, longest) = (self.cutter.shortest() as u64, self.cutter.longest() as u64);
        let was_cut_early =
            longest < self.header.block_size as u64 && self.summary.original_bytes > shortest;
        let (window, smaller_blocks) = (self.header.window, was_cut_early.then_some(longest));
        (tail, Summary { compressed_bytes, archives: 1, window, smaller_blocks, ..self.summary })
    }
}
