//! What is found out about each block in order, before any thread codes it: zeros and far repeats.

use std::sync::{Arc, OnceLock};

use crate::archive::format::payload::{self, PayloadEncoder};
use crate::archive::patch::IndexedOld;
use crate::error::Error;
use crate::kernels::Kernel;
use crate::matching::far::{FarMatcher, Split};
use crate::options::{CompressOptions, OldData, Window};
use crate::pipeline::ensure_available;

/// What is known of a block before it is coded.
#[derive(Default)]
pub(super) enum Shape {
    #[default]
    Plain,
    /// A full block of zeros, and its length.
    Zeros(usize),
    /// A block of a long archive that has copies.
    Split(Split),
    /// A block of a patch, and where it begins in the input.
    Patch(u64),
}

/// The old data of a patch, which is indexed for the first block and then kept.
pub(super) struct LazyOld {
    data: OldData,
    options: CompressOptions,
    indexed: OnceLock<Result<IndexedOld, Error>>,
}

impl LazyOld {
    pub fn new(data: &OldData, options: &CompressOptions) -> Arc<Self> {
        Arc::new(Self { data: data.clone(), options: options.clone(), indexed: OnceLock::new() })
    }

    pub fn get(&self) -> Result<&IndexedOld, Error> {
        let indexed = self.indexed.get_or_init(|| IndexedOld::new(&self.data, &self.options));
        indexed.as_ref().map_err(Error::duplicate)
    }
}

/// Looks at the blocks of one archive.
pub(super) struct Prepass {
    block_size: usize,
    window: Option<Window>,
    old: Option<Arc<LazyOld>>,
    kernel: Kernel,
    /// Of the next block.
    offset: u64,
    /// Made for the first block of a long archive, with an encoder for the samples that price
    /// its copies.
    far: Option<(FarMatcher, PayloadEncoder)>,
}

impl Prepass {
    pub fn new(
        block_size: usize,
        window: Option<Window>,
        old: Option<Arc<LazyOld>>,
        kernel: Kernel,
    ) -> Self {
        Self { block_size, window, old, kernel, offset: 0, far: None }
    }

    pub fn analyze(&mut self, block: &[u8]) -> Result<Shape, Error> {
        if block.is_empty() {
            return Ok(Shape::Plain);
        }
        if block.len() == self.block_size && is_zero(block) {
            return self.zeros();
        }
        self.offset += block.len() as u64;
        if let Some(old) = &self.old {
            // Here, where no other block's thread competes with those that build the index.
            return old.get().map(|_| Shape::Patch(self.offset - block.len() as u64));
        }
        let Some((far, sampler)) = self.far()? else { return Ok(Shape::Plain) };
        // For the list of copies, whose growth would abort.
        ensure_available(2 * block.len() as u64)?;
        let split = far.split(block, &mut |sample| {
            Ok(sampler.encode(sample, &mut vec![0; payload::room(sample.len())])?.payload_len)
        })?;
        Ok(if split.copies.is_empty() { Shape::Plain } else { Shape::Split(split) })
    }

    /// Takes note of a full block of zeros.
    pub fn zeros(&mut self) -> Result<Shape, Error> {
        let len = self.block_size;
        self.offset += len as u64;
        if let Some((far, _)) = self.far()? {
            far.pass_over(len);
        }
        Ok(Shape::Zeros(len))
    }

    fn far(&mut self) -> Result<Option<&mut (FarMatcher, PayloadEncoder)>, Error> {
        if let (None, Some(window)) = (&self.far, self.window) {
            let (window, block_size) = (window.bytes(), self.block_size);
            let refusal = |_| Error::OutOfMemory { needed: FarMatcher::memory(window, block_size) };
            self.far = Some((
                FarMatcher::new(window, block_size, self.kernel).map_err(refusal)?,
                sampler(self.kernel),
            ));
        }
        Ok(self.far.as_mut())
    }
}

/// Samples are coded at the default level, which is quick enough for a pass on one thread.
pub(super) fn sampler(kernel: Kernel) -> PayloadEncoder {
    PayloadEncoder::new(&CompressOptions::default().kernel(kernel))
}

/// Other data costs one cache line. The inner loop has no branch, so it vectorises.
fn is_zero(bytes: &[u8]) -> bool {
    bytes.chunks(64).all(|line| line.iter().fold(0, |any, byte| any | byte) == 0)
}
