//! Lists of strings, and tables.

use std::rc::Rc;

use super::{Part, Rows, require};
use crate::error::Fault;
use crate::reference::decode::stream;

/// A dictionary may repeat a long string very often, so strings are shared.
pub(super) type List = Vec<Rc<[u8]>>;

/// Where a list stands.
#[derive(Clone, Copy)]
struct Scope<'a> {
    depth: usize,
    /// Empty if it has none.
    origins: &'a [usize],
    /// The columns that it may be derived from.
    columns: &'a [Rows<Rc<[u8]>>],
}

impl Scope<'_> {
    /// That of a list with rows of its own, within a list or a table at `depth`.
    fn within(depth: usize) -> Self {
        Self { depth: depth + 1, origins: &[], columns: &[] }
    }
}

/// The item of `items` at an index that an array gave.
fn at<T>(items: &[T], index: i64) -> Result<&T, Fault> {
    usize::try_from(index).ok().and_then(|index| items.get(index)).ok_or(Fault::BadOffset)
}

impl Part<'_, '_> {
    fn list(&mut self, n: usize, scope: Scope) -> Result<List, Fault> {
        let Scope { depth, origins, .. } = scope;
        require(n >= 1 && depth <= 12, Fault::BadLength)?;
        self.strings.take(n.saturating_add(16))?;
        match self.payload.byte()? {
            0 => (0..n).map(|_| self.next_of_heap()).collect(),
            1 => {
                let (entry_count, indexes) = (self.payload.varint()?, self.array(n, origins)?);
                let entries = self.list(entry_count, Scope::within(depth))?;
                indexes.into_iter().map(|index| at(&entries, index).cloned()).collect()
            }
            2 => self.decimals(n, origins),
            3 => self.pictures(n, origins),
            kind @ (4 | 5) => self.patched(n, kind == 4, scope),
            6 => {
                let length = self.payload.varint()?;
                self.text.take(length)?;
                self.table(n, depth, origins, length)
            }
            7 if self.is_extended => self.planes(n),
            8 if self.is_extended => self.times(n, origins),
            9 if self.is_extended => self.derived(n, scope),
            _ => Err(Fault::BadMode),
        }
    }

    fn next_of_heap(&mut self) -> Result<Rc<[u8]>, Fault> {
        let length =
            self.heap.iter().position(|&byte| byte == self.terminator).ok_or(Fault::BadLength)?;
        Ok(self.heap.drain(..=length).take(length).collect())
    }

    fn patched(&mut self, n: usize, replaces: bool, scope: Scope) -> Result<List, Fault> {
        let patch_count = self.payload.varint()?;
        require(patch_count <= n, Fault::BadLength)?;
        let inner = Scope::within(scope.depth);
        let main = match replaces {
            true => self.list(n, Scope { depth: inner.depth, ..scope })?,
            false => self.list(n - patch_count, inner)?,
        };
        let mut main = main.into_iter();
        let (gaps, patches) = (self.array(patch_count, &[])?, self.list(patch_count, inner)?);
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

    fn planes(&mut self, n: usize) -> Result<List, Fault> {
        let width = usize::from(self.payload.byte()?);
        self.text.take(n * width)?;
        let planes = (0..width).map(|_| stream::decode_extended(self.payload, n));
        let planes = planes.collect::<Result<Vec<_>, _>>()?;
        Ok((0..n).map(|row| planes.iter().map(|plane| plane[row]).collect()).collect())
    }

    fn derived(&mut self, n: usize, scope: Scope) -> Result<List, Fault> {
        let (link, marker) = (self.link()?, self.payload.byte()?);
        let (trim, from, to) =
            (usize::from(self.payload.byte()?), self.payload.byte()?, self.short_text(16)?);
        require(!to.is_empty(), Fault::BadLength)?;
        let length = self.payload.varint()?;
        self.text.take(length)?;
        let models = link.follow(scope.columns, n, scope.origins)?;
        let (mut list, mut total) = (List::new(), 0);
        for (marked, model) in
            self.list(n, Scope { depth: scope.depth + 1, ..scope })?.iter().zip(models)
        {
            let mut string = marked.to_vec();
            if let Some(at) = string.iter().position(|&byte| byte == marker) {
                let kept = model.iter().take(model.len().saturating_sub(trim)).skip(trim);
                string.splice(
                    at..=at,
                    kept.flat_map(|&byte| if byte == from { to.clone() } else { vec![byte] }),
                );
            }
            total += string.len();
            require(total <= length, Fault::BadLength)?;
            list.push(string.into());
        }
        require(total == length, Fault::BadLength)?;
        Ok(list)
    }

    /// The `n` records of a table, which must have `length` bytes in all.
    pub(super) fn table(
        &mut self,
        n: usize,
        depth: usize,
        origins: &[usize],
        length: usize,
    ) -> Result<List, Fault> {
        let step_count = self.payload.varint()?;
        self.strings.take(4 * step_count)?;
        let (targets, literals) =
            (self.array(step_count, &[])?, self.list(step_count, Scope::within(depth))?);
        let are_columns = targets.iter().all(|target| (0..=4096).contains(target));
        require(are_columns && targets[step_count - 1] == 0, Fault::BadOffset)?;
        let steps: Vec<_> =
            literals.into_iter().zip(targets.iter().map(|&target| target as usize)).collect();
        let templates: Vec<_> = steps.split_inclusive(|&(_, target)| target == 0).collect();

        let (choices, mut uses) = (self.array(n, origins)?, vec![0usize; templates.len()]);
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
        let mut column_origins = vec![Vec::new(); column_lengths.len()];
        if !origins.is_empty() {
            column_lengths[1..].iter().try_for_each(|&length| self.origins.take(length))?;
            for (&choice, &origin) in choices.iter().zip(origins) {
                templates[choice as usize]
                    .iter()
                    .for_each(|&(_, target)| column_origins[target].push(origin));
            }
        }
        let mut columns = Vec::new();
        for (&length, origins) in column_lengths.iter().zip(column_origins).skip(1) {
            let items = self
                .list(length, Scope { depth: depth + 1, origins: &origins, columns: &columns })?;
            columns.push(Rows { items, origins });
        }
        let lists = [List::new()].into_iter().chain(columns.into_iter().map(|column| column.items));
        let mut columns = Vec::from_iter(lists.map(List::into_iter));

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
