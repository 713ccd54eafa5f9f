//! The table of transforms: how each is chosen, and how it is decoded.

use super::kind::BlockKind;
use super::levels::Preset;
use crate::entropy::{Source, StreamDecoder};
use crate::error::Fault;
use crate::kernels::Kernel;
use crate::transform::decimals::{DECIMALS, DecimalsCandidate, DecimalsDecoder};
use crate::transform::linear::{LINEAR, LinearCandidate, LinearDecoder};
use crate::transform::lz::{
    COMPACT_LZ, LZ, LZ_DIFFERENCES, LzCandidate, Revision, Unpacker, compact,
};
use crate::transform::plain::PlainCandidate;
use crate::transform::planes::{ELEMENTS, ElementCoder, PlanesCandidate, ROWS, RowCoder};
use crate::transform::records::{
    EXTENDED_RECORDS, RECORDS, RecordsCandidate, RecordsDecoder, RecordsRevision,
};
use crate::transform::{Candidate, Transform, TransformSet};

/// One numbered transform of the format.
pub(super) struct Row {
    pub transform: Transform,
    /// The kind of a block that has only such parts.
    kind: BlockKind,
    /// The candidate that writes it at a level. One candidate may write several transforms.
    pub candidate: fn(&Preset, Kernel) -> Option<Box<dyn Candidate>>,
    pub decode: fn(&mut Decoders, &mut Source<'_>, Part<'_>) -> Result<(), Fault>,
}

/// Candidates give their estimates in this order, so those for particular data come first.
pub(super) const TRANSFORMS: &[Row] = &[
    Row {
        transform: RECORDS,
        kind: BlockKind::Records,
        candidate: |preset, kernel| {
            Some(Box::new(RecordsCandidate::new(preset.records?, preset.tuning, kernel)))
        },
        decode: |all, source, part| {
            let Decoders { records, streams, lz, .. } = all;
            part.fill(|out| records.decode(RecordsRevision::First, source, streams, lz, out))
        },
    },
    Row {
        transform: EXTENDED_RECORDS,
        kind: BlockKind::Records,
        candidate: |_, _| None,
        decode: |all, source, part| {
            let Decoders { records, streams, lz, .. } = all;
            part.fill(|out| records.decode(RecordsRevision::Second, source, streams, lz, out))
        },
    },
    Row {
        transform: ROWS,
        kind: BlockKind::Planes,
        candidate: |preset, kernel| Some(Box::new(PlanesCandidate::new(preset.planes?, kernel))),
        decode: |all, source, part| part.fill(|out| all.rows.decode(source, &mut all.streams, out)),
    },
    Row {
        transform: ELEMENTS,
        kind: BlockKind::Planes,
        candidate: |_, _| None,
        decode: |all, source, part| {
            part.fill(|out| all.elements.decode(source, &mut all.streams, out))
        },
    },
    Row {
        transform: DECIMALS,
        kind: BlockKind::Planes,
        candidate: |preset, kernel| {
            Some(Box::new(preset.numbers.then(|| DecimalsCandidate::new(kernel))?))
        },
        decode: |all, source, part| {
            part.fill(|out| all.decimals.decode(source, &mut all.streams, &mut all.rows, out))
        },
    },
    Row {
        transform: LINEAR,
        kind: BlockKind::Planes,
        candidate: |preset, kernel| {
            Some(Box::new(preset.numbers.then(|| LinearCandidate::new(kernel))?))
        },
        decode: |all, source, part| {
            part.fill(|out| all.linear.decode(source, &mut all.streams, out))
        },
    },
    Row {
        transform: LZ,
        kind: BlockKind::Lz,
        candidate: |preset, kernel| Some(Box::new(LzCandidate::new(preset.lz?, kernel))),
        decode: |all, source, Part { block, start, visit }| {
            all.lz.decode(Revision::Second, source, &mut all.streams, block, start, visit)
        },
    },
    Row {
        transform: LZ_DIFFERENCES,
        kind: BlockKind::Lz,
        candidate: |_, _| None,
        decode: |all, source, Part { block, start, visit }| {
            all.lz.decode(Revision::Differences, source, &mut all.streams, block, start, visit)
        },
    },
    Row {
        transform: COMPACT_LZ,
        kind: BlockKind::Lz,
        candidate: |_, _| None,
        decode: |_, source, Part { block, start, visit }| {
            compact::decode(source, block, start).map(|()| visit(&block[start..]))
        },
    },
    // The first layout of LZ77, which only release 0.1 wrote.
    Row {
        transform: Transform(3),
        kind: BlockKind::Lz,
        candidate: |_, _| None,
        decode: |all, source, Part { block, start, visit }| {
            all.lz.decode(Revision::First, source, &mut all.streams, block, start, visit)
        },
    },
    Row {
        transform: Transform::NONE,
        kind: BlockKind::Huffman,
        candidate: |_, _| Some(Box::new(PlainCandidate)),
        decode: |all, source, Part { block, start, mut visit }| {
            all.streams.decode_and_visit(source, &mut block[start..], &mut visit)
        },
    },
];

/// The scratch memory of the transforms' decoders. Creating it allocates nothing.
pub(super) struct Decoders {
    streams: StreamDecoder,
    elements: ElementCoder,
    rows: RowCoder,
    decimals: DecimalsDecoder,
    linear: LinearDecoder,
    lz: Unpacker,
    records: RecordsDecoder,
}

impl Decoders {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            streams: StreamDecoder::new(kernel),
            elements: ElementCoder::new(kernel),
            rows: RowCoder::new(kernel),
            decimals: DecimalsDecoder::new(kernel),
            linear: LinearDecoder::new(kernel),
            lz: Unpacker::new(kernel),
            records: RecordsDecoder::new(kernel),
        }
    }
}

/// Where a part is decoded to.
pub(super) struct Part<'a> {
    /// The block up to the part's end.
    pub block: &'a mut [u8],
    pub start: usize,
    /// Is to be shown all of the part's bytes in order, best while they are still in the cache.
    pub visit: &'a mut dyn FnMut(&[u8]),
}

impl Part<'_> {
    /// Has `decode` fill the part, and then visits it whole.
    fn fill(self, decode: impl FnOnce(&mut [u8]) -> Result<(), Fault>) -> Result<(), Fault> {
        decode(&mut self.block[self.start..])?;
        (self.visit)(&self.block[self.start..]);
        Ok(())
    }
}

/// The kind of a block whose parts have these transforms.
pub(super) fn kind_of(used: TransformSet) -> BlockKind {
    let kinds = TRANSFORMS.iter().filter(|row| used.contains(row.transform)).map(|row| row.kind);
    let joined = kinds.reduce(|one, other| match (one, other) {
        (BlockKind::Records, _) | (_, BlockKind::Records) => BlockKind::Records,
        _ if one == other => one,
        _ => BlockKind::Mixed,
    });
    joined.unwrap_or(BlockKind::Stored)
}
