//! The table of filters, which rewrite ranges of a block in place before it is cut into parts.
//!
//! A payload starts with the heads of its filters, and its parts give the filtered block. So a
//! match can reach from one part of a program into another.

use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;
use crate::kernels::Kernel;
use crate::transform::Transform;
use crate::transform::branches::{Architecture, Code, Direction, find_code};

/// Filters take their numbers from those of the transforms, so an older reader knows them as new.
const FILTERS: [(Transform, Architecture); 3] = [
    (Transform(7), Architecture::X86_64),
    (Transform(8), Architecture::Arm64),
    (Transform(10), Architecture::X86),
];

/// Chooses and applies filters. Its copy of the block is made only for one that has a filter.
pub(super) struct FilterEncoder {
    kernel: Kernel,
    filtered: Vec<u8>,
}

impl FilterEncoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, filtered: Vec::new() }
    }

    /// The most memory that it takes for a block of `len` bytes.
    pub fn memory(&self, len: usize) -> usize {
        len
    }

    /// Writes the heads of the filters that suit `block`. Returns their size and the filtered block.
    pub fn encode<'a>(
        &'a mut self,
        block: &'a [u8],
        mut sink: Sink<'_>,
    ) -> Result<(usize, &'a [u8]), Full> {
        let found = find_code(block, self.kernel);
        if found.is_empty() {
            return Ok((0, block));
        }
        self.filtered.clear();
        self.filtered.reserve_exact(block.len());
        self.filtered.extend_from_slice(block);
        let mut end = 0;
        for code in found {
            let row = FILTERS.iter().find(|row| row.1 == code.architecture);
            sink.put(&[row.expect("each architecture has a row").0.0])?;
            for field in [code.range.start - end, code.range.len(), code.address] {
                sink.put_varint(field)?;
            }
            code.convert(Direction::ToAddresses, &mut self.filtered, self.kernel);
            end = code.range.end;
        }
        Ok((sink.len(), &self.filtered))
    }
}

/// The checked heads of a block's filters. They stay in the payload, so any number takes no memory.
pub(super) struct Filters<'a>(&'a [u8]);

impl<'a> Filters<'a> {
    /// Takes the heads off the start of the payload of a block of `block_len` bytes.
    pub fn read(source: &mut Source<'a>, block_len: usize) -> Result<Self, Fault> {
        let payload = source.rest();
        read_heads(source, block_len, |_| {})?;
        Ok(Self(&payload[..payload.len() - source.rest().len()]))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Turns the filtered `block` into the original.
    pub fn undo(&self, block: &mut [u8], kernel: Kernel) -> Result<(), Fault> {
        read_heads(&mut Source::new(self.0), block.len(), |code| {
            code.convert(Direction::ToDistances, block, kernel);
        })
    }
}

/// The architecture whose filter has this number.
pub(super) fn filter_of(number: u8) -> Option<Architecture> {
    FILTERS.iter().find(|row| row.0 == Transform(number)).map(|row| row.1)
}

fn read_heads(
    source: &mut Source<'_>,
    block_len: usize,
    mut visit: impl FnMut(Code),
) -> Result<(), Fault> {
    let mut end = 0;
    while let Some(architecture) = source.rest().first().copied().and_then(filter_of) {
        source.byte()?;
        let (gap, len, address) = (source.varint()?, source.varint()?, source.varint()?);
        if len == 0 || gap + len > block_len - end {
            return Err(Fault::BadLength);
        }
        end += gap + len;
        visit(Code { architecture, range: end - len..end, address });
    }
    Ok(())
}
