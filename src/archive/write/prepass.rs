//! What is found out about each block in order, before any thread codes it: zeros and far repeats.

use crate::error::Error;
use crate::kernels::Kernel;
use crate::matching::far::{FarMatcher, Split};
use crate::options::Window;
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
}

/// Looks at the blocks of one archive.
pub(super) struct Prepass {
    block_size: usize,
    window: Option<Window>,
    kernel: Kernel,
    /// Made for the first block of a long archive.
    far: Option<FarMatcher>,
}

impl Prepass {
    pub fn new(block_size: usize, window: Option<Window>, kernel: Kernel) -> Self {
        Self { block_size, window, kernel, far: None }
    }

    pub fn analyze(&mut self, block: &[u8]) -> Result<Shape, Error> {
        if block.is_empty() {
            return Ok(Shape::Plain);
        }
        if block.len() == self.block_size && is_zero(block) {
            return self.zeros();
        }
        let Some(far) = self.far()? else { return Ok(Shape::Plain) };
        // For the list of copies, whose growth would abort.
        ensure_available(block.len() as u64)?;
        let split = far.split(block);
        Ok(if split.copies.is_empty() { Shape::Plain } else { Shape::Split(split) })
    }

    /// Takes note of a full block of zeros.
    pub fn zeros(&mut self) -> Result<Shape, Error> {
        let len = self.block_size;
        if let Some(far) = self.far()? {
            far.pass_over(len);
        }
        Ok(Shape::Zeros(len))
    }

    fn far(&mut self) -> Result<Option<&mut FarMatcher>, Error> {
        if let (None, Some(window)) = (&self.far, self.window) {
            let (window, block_size) = (window.bytes(), self.block_size);
            let refusal = |_| Error::OutOfMemory { needed: FarMatcher::memory(window, block_size) };
            self.far = Some(FarMatcher::new(window, block_size, self.kernel).map_err(refusal)?);
        }
        Ok(self.far.as_mut())
    }
}

/// Other data costs one cache line. The inner loop has no branch, so it vectorises.
fn is_zero(bytes: &[u8]) -> bool {
    bytes.chunks(64).all(|line| line.iter().fold(0, |any, byte| any | byte) == 0)
}
