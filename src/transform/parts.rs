//! A series of parts being written: for each, its transform, its length and its body.

use std::ops::Range;

use crate::entropy::{Full, Sink, StreamEncoder};

/// The format's limit on a part, which bounds the decoder's scratch memory.
pub(crate) const MAX_PART_LEN: usize = 1 << 20;

/// A transform's number in the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transform(pub u8);

impl Transform {
    /// The bytes as one stream.
    pub const NONE: Self = Self(1);
}

/// Some of the known transforms, whose numbers are all below 32.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct TransformSet(u32);

impl TransformSet {
    pub fn insert(&mut self, transform: Transform) {
        self.0 |= 1 << transform.0;
    }

    pub fn contains(self, transform: Transform) -> bool {
        self.0 & 1 << transform.0 != 0
    }
}

/// Some consecutive parts of a block.
pub(crate) struct Parts<'a> {
    block: &'a [u8],
    sink: Sink<'a>,
    used: TransformSet,
    /// The bytes of the block that the parts stand for.
    covered: usize,
    /// Parts to be stored. They are copied only when another kind of part follows, since a block
    /// with nothing else is stored whole, and copying it twice would halve the speed.
    deferred: Vec<Range<usize>>,
}

/// A point between two parts.
pub(crate) struct Mark {
    written: usize,
    covered: usize,
    used: TransformSet,
    deferred: Vec<Range<usize>>,
}

impl<'a> Parts<'a> {
    pub fn new(block: &'a [u8], sink: Sink<'a>) -> Self {
        Self { block, sink, used: TransformSet::default(), covered: 0, deferred: Vec::new() }
    }

    /// The bytes that the parts take, but for the heads of those that are yet to be stored.
    pub fn size(&self) -> usize {
        self.sink.len() + self.deferred.iter().map(Range::len).sum::<usize>()
    }

    /// Adds a part that Huffman coding cannot shrink.
    pub fn store(&mut self, part: Range<usize>) {
        self.covered += part.len();
        self.deferred.push(part);
    }

    /// Starts a part of `len` bytes, and returns the sink for its body.
    pub fn begin(&mut self, transform: Transform, len: usize) -> Result<&mut Sink<'a>, Full> {
        self.put_deferred()?;
        self.put_head(transform, len)?;
        self.covered += len;
        Ok(&mut self.sink)
    }

    /// Adds the parts of `other`, which follow these in the block.
    pub fn append(&mut self, other: Parts<'_>) -> Result<(), Full> {
        if other.sink.len() > 0 {
            self.put_deferred()?;
        }
        self.used.0 |= other.used.0;
        self.covered += other.covered;
        self.deferred.extend(other.deferred);
        self.sink.put(other.sink.into_written())
    }

    pub fn mark(&self) -> Mark {
        let Self { covered, used, .. } = *self;
        Mark { written: self.sink.len(), covered, used, deferred: self.deferred.clone() }
    }

    /// Forgets the parts since `mark`.
    pub fn rewind(&mut self, mark: &Mark) {
        self.sink.rewind(mark.written);
        (self.covered, self.used, self.deferred) = (mark.covered, mark.used, mark.deferred.clone());
    }

    /// The parts' transforms and their size, unless all of them are to be stored.
    pub fn finish(mut self) -> Result<(TransformSet, usize), Full> {
        // A candidate that left a gap would make an archive that cannot be read.
        assert_eq!(self.covered, self.block.len(), "the parts do not add up to their block");
        if self.sink.len() == 0 {
            return Err(Full);
        }
        self.put_deferred()?;
        Ok((self.used, self.sink.len()))
    }

    fn put_deferred(&mut self) -> Result<(), Full> {
        for part in std::mem::take(&mut self.deferred) {
            self.put_head(Transform::NONE, part.len())?;
            StreamEncoder::store(&self.block[part], &mut self.sink)?;
        }
        Ok(())
    }

    fn put_head(&mut self, transform: Transform, len: usize) -> Result<(), Full> {
        self.used.insert(transform);
        self.sink.put(&[transform.0])?;
        self.sink.put_varint(len)
    }
}
