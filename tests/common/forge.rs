//! Wraps any payloads in a container whose checksums hold.

use crc_fast::crc32_iscsi as crc32c;

use super::payload::{Payload, kind};

/// A payload, and what its head says of it.
#[derive(Clone)]
pub struct Block {
    pub kind: u8,
    pub payload: Vec<u8>,
    pub data_length: usize,
    pub data_checksum: u32,
}

impl Block {
    /// A block that claims to decode to `data`.
    pub fn new(kind: u8, payload: Payload, data: &[u8]) -> Self {
        Self { kind, payload: payload.0, data_length: data.len(), data_checksum: crc32c(data) }
    }

    pub fn stored(data: &[u8]) -> Self {
        Self::new(kind::STORED, Payload(data.to_vec()), data)
    }

    /// The block that the real encoder makes of `data`.
    pub fn encoded(data: &[u8], level: hufz::Level) -> Self {
        let archive = hufz::compress(data, &hufz::CompressOptions::default().level(level));
        let (head, rest) = archive[10..].split_at(29);
        let payload_length = u32::from_le_bytes([head[18], head[19], head[20], 0]);
        Self::new(head[2] / 16, Payload(rest[..payload_length as usize].to_vec()), data)
    }
}

/// A whole archive of `blocks`, of which there are at most 1024.
pub fn archive(blocks: &[Block]) -> Vec<u8> {
    let archive = blocks.iter().fold(Archive::new(1, 23), Archive::block);
    if blocks.len() > 1 { archive.piece() } else { archive }.end().bytes
}

/// An archive under construction. Records may come in any order.
#[derive(Clone, Default)]
pub struct Archive {
    pub bytes: Vec<u8>,
    /// Where each record's head lies in `bytes`.
    pub heads: Vec<std::ops::Range<usize>>,
    tag: Option<u32>,
    history: u32,
    offset: usize,
    link: usize,
    entries: Vec<u8>,
}

impl Archive {
    pub fn new(version: u8, block_size_log: u8) -> Self {
        let mut bytes = vec![0xF5, b'h', b'f', b'z', version, block_size_log];
        bytes.extend(crc32c(&bytes).to_le_bytes());
        Self { bytes, ..Self::default() }
    }

    pub fn block(mut self, block: &Block) -> Self {
        let checksum = block.data_checksum as usize;
        self.tag.get_or_insert(block.data_checksum);
        self.entries.extend(numbers(&[(self.offset, 8), (self.position(), 8), (checksum, 4)]));
        let lengths = [(block.data_length, 3), (block.payload.len(), 3)];
        let checksums = [(checksum, 4), (crc32c(&block.payload) as usize, 4)];
        self.record(block.kind, &[lengths, checksums].concat(), &block.payload);
        self.history = crc32c(&numbers(&[(self.history as usize, 4), (checksum, 4)]));
        self.offset += block.data_length;
        self
    }

    pub fn piece(mut self) -> Self {
        let (position, body) = (self.position(), std::mem::take(&mut self.entries));
        let fields = [(self.link, self.w()), (body.len() / 20, 2), (crc32c(&body) as usize, 4)];
        self.record(14, &fields, &body);
        Self { link: position, ..self }
    }

    pub fn end(mut self) -> Self {
        self.record(15, &[(self.link, self.w()), (16 + 3 * self.w(), 1)], &[]);
        self
    }

    /// Makes the checksum of the head with this number hold.
    pub fn seal(&mut self, record: usize) {
        let head = &mut self.bytes[self.heads[record].clone()];
        head[3..7].fill(0);
        let checksum = crc32c(head);
        head[3..7].copy_from_slice(&checksum.to_le_bytes());
    }

    fn record(&mut self, kind: u8, fields: &[(usize, usize)], body: &[u8]) {
        let (start, w) = (self.bytes.len(), self.w());
        let opening = [(0xB5F7, 2), (16 * usize::from(kind) + w, 1), (0, 4)];
        let lineage = [(self.tag.unwrap_or(0) as usize, 4), (self.history as usize, 4)];
        let place = [(self.offset, w), (self.position(), w)];
        self.bytes.extend(numbers(&[&opening[..], &lineage, &place, fields].concat()));
        self.heads.push(start..self.bytes.len());
        self.seal(self.heads.len() - 1);
        self.bytes.extend(body);
    }

    fn position(&self) -> usize {
        self.bytes.len() - 10
    }

    fn w(&self) -> usize {
        (self.offset | self.position()).checked_ilog(256).map_or(0, |log| log as usize + 1)
    }
}

/// Little-endian numbers, each with its size.
fn numbers(fields: &[(usize, usize)]) -> Vec<u8> {
    let bytes = |&(value, size)| (value as u64).to_le_bytes().into_iter().take(size);
    fields.iter().flat_map(bytes).collect()
}
