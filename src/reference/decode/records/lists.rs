//! Lists of strings, and tables.

use std::rc::Rc;

use super::{Part, require};
use crate::error::Fault;

/// A dictionary may repeat a long string very often, so strings are shared.
pub(super) type List = Vec<Rc<[u8]>>;

/// The item of `items` at an index that an array gave.
fn at<T>(items: &[T], index: i64) -> Result<&T, Fault> {
    usize::try_from(index).ok().and_then(|index| items.get(index)).ok_or(Fault::BadOffset)
}

impl Part<'_, '_> {
    fn list(&mut self, n: usize, depth: usize) -> Result<List, Fault> {
        require(n >= 1 && depth <= 12, Fault::BadLength)?;
        self.strings.take(n.saturating_add(16))?;
        match self.payload.byte()? {
            0 => (0..n).map(|_| self.next_of_heap()).collect(),
            1 => {
                let (entry_count, indexes) = (self.payload.varint()?, self.array(n)?);
                let entries = self.list(entry_count, depth + 1)?;
                indexes.into_iter().map(|index| at(&entries, index).cloned()).collect()
            }
            2 => self.decimals(n),
            3 => self.pictures(n),
            kind @ (4 | 5) => self.patched(n, kind == 4, depth),
            6 => {
                let length = self.payload.varint()?;
                self.text.take(length)?;
                self.table(n, depth, length)
            }
            _ => Err(Fault::BadMode),
        }
    }

    fn next_of_heap(&mut self) -> Result<Rc<[u8]>, Fault> {
        let length =
            self.heap.iter().position(|&byte| byte == self.terminator).ok_or(Fault::BadLength)?;
        Ok(self.heap.drain(..=length).take(length).collect())
    }

    fn patched(&mut self, n: usize, replaces: bool, depth: usize) -> Result<List, Fault> {
        let patch_count = self.payload.varint()?;
        require(patch_count <= n, Fault::BadLength)?;
        let mut main =
            self.list(if replaces { n } else { n - patch_count }, depth + 1)?.into_iter();
        let (gaps, patches) = (self.array(patch_count)?, self.list(patch_count, depth + 1)?);
        let mut list = List::new();
        for (gap, patch) in gaps.into_iter().zip(patches) {
            require(gap >= 0 && gap <= main.len() as i64 - i64::from(replaces), Fault::BadLength)?;
            list.extend(main.by_ref().take(gap as usize));
            list.push(patch);
            if replaces {
                main.next();
            }
        }
        list.extend(main);
        Ok(list)
    }

    /// The `n` records of a table, which must have `length` bytes in all.
    pub(super) fn table(&mut self, n: usize, depth: usize, length: usize) -> Result<List, Fault> {
        let step_count = self.payload.varint()?;
        self.strings.take(4 * step_count)?;
        let (targets, literals) = (self.array(step_count)?, self.list(step_count, depth + 1)?);
        let are_columns = targets.iter().all(|target| (0..=4096).contains(target));
        require(are_columns && targets[step_count - 1] == 0, Fault::BadOffset)?;
        let steps: Vec<_> =
            literals.into_iter().zip(targets.iter().map(|&target| target as usize)).collect();
        let templates: Vec<_> = steps.split_inclusive(|&(_, target)| target == 0).collect();

        let (choices, mut uses) = (self.array(n)?, vec![0usize; templates.len()]);
        for &choice in &choices {
            at(&templates, choice)?;
            uses[choice as usize] += 1;
        }
        let mut column_lengths = vec![0usize; 1 + targets.into_iter().max().unwrap_or(0) as usize];
        for (template, uses) in templates.iter().zip(uses) {
            for &(_, target) in *template {
                column_lengths[target] = column_lengths[target].saturating_add(uses);
            }
        }
        let mut columns = vec![List::new().into_iter()];
        for &length in &column_lengths[1..] {
            columns.push(self.list(length, depth + 1)?.into_iter());
        }

        let (mut records, mut total) = (List::new(), 0);
        for choice in choices {
            let mut record = Vec::new();
            for (literal, target) in templates[choice as usize] {
                record.extend(literal.iter());
                record.extend(columns[*target].next().as_deref().unwrap_or_default());
                require(total + record.len() <= length, Fault::BadLength)?;
            }
            total += record.len();
            records.push(record.into());
        }
        require(total == length, Fault::BadLength)?;
        Ok(records)
    }
}
