//! The far matcher, and what it keeps from block to block.

use std::collections::TryReserveError;

use super::anchors::Density;
use super::parser::{Earlier, FarParser, Measure, SAMPLE_LEN};
use super::recent::Recent;
use super::ring::Ring;
use super::split::Split;
use super::table::Table;
use crate::error::Error;
use crate::kernels::{Kernel, specialize};

/// A shorter block, as after a flush, says too little about those to come.
const TELLING_LEN: usize = 64 << 10;

pub(crate) struct FarMatcher {
    kernel: Kernel,
    window: u64,
    table: Table,
    ring: Ring,
    earlier: Recent<Earlier>,
    /// These three are for the next block.
    offset: u64,
    address: u64,
    density: Density,
}

impl FarMatcher {
    /// The most bytes that it has measured at a time.
    pub const SAMPLE_LEN: usize = SAMPLE_LEN;

    /// The most that one takes.
    pub fn memory(window: u64, block_size: usize) -> u64 {
        Ring::capacity(window, block_size) + (table_len(window) * Table::ENTRY_LEN) as u64
    }

    /// It reserves all of its memory, and touches what the input needs.
    pub fn new(window: u64, block_size: usize, kernel: Kernel) -> Result<Self, TryReserveError> {
        Ok(Self {
            kernel,
            window,
            table: Table::new(table_len(window))?,
            ring: Ring::new(window, block_size)?,
            earlier: Recent::default(),
            offset: 0,
            address: 0,
            density: Density::Full,
        })
    }

    /// Takes the next block as all fresh, without a look at it. Nothing will be copied from it.
    pub fn pass_over(&mut self, len: usize) {
        self.earlier.push(self.next_block(), len, self.window);
        self.offset += len as u64;
    }

    /// Splits the next block.
    pub fn split(&mut self, block: &[u8], measure: &mut Measure<'_>) -> Result<Split, Error> {
        self.address = self.ring.room_from(self.address);
        self.table.grow_to(table_len(self.window.min(self.address + block.len() as u64)));
        let mut parser = FarParser::new(block, self.next_block(), &self.earlier, &mut self.ring);
        specialize!(self.kernel, parser.run(&mut self.table, self.density, true));
        if parser.copied_len() > 0 && !parser.copies_pay(measure)? {
            // The fresh bytes move to other addresses, so their anchors are entered anew.
            let own = Earlier::new(self.offset, self.address, self.ring.position(self.address));
            parser = FarParser::new(block, own, &self.earlier, &mut self.ring);
            specialize!(self.kernel, parser.run(&mut self.table, self.density, false));
        }
        let split = parser.finish();

        let done = Earlier { len: split.fresh_len, ..self.next_block() };
        self.earlier.push(done, split.fresh_len, self.window);
        let done_offset = self.offset;
        self.offset += block.len() as u64;
        self.address += split.fresh_len as u64;
        // Data without repeats should cost little. Long ones are still found, and bring back the
        // full density. The first block had nothing to repeat.
        if block.len() - split.fresh_len > block.len() / 128 {
            self.density = Density::Full;
        } else if block.len() >= TELLING_LEN && done_offset > 0 {
            self.density = Density::Sparse;
        }
        Ok(split)
    }

    fn next_block(&self) -> Earlier {
        Earlier::new(self.offset, self.address, self.ring.position(self.address))
    }
}

fn table_len(bytes: u64) -> usize {
    (bytes / Density::Full as u64) as usize
}
