//! The arrays of a part that later ones may refer to: as keys, addends and contexts.

use std::borrow::Cow;
use std::collections::VecDeque;

use crate::transform::bounds;
use crate::transform::records::encode::distinct::NO_ROW;
use crate::transform::records::encode::effort::Effort;
use crate::transform::records::format::{Alignment, Link, MAX_CONTEXT_BITS, Predictor};

/// Shorter arrays are not worth referring to.
const SHORTEST: usize = 24;

/// Where the rows of an array stand in the part.
#[derive(Clone, Copy, Default)]
pub struct Site<'a> {
    /// The origin of each row, or nothing.
    pub origins: &'a [u32],
    /// After how many rows like ones come again, as in a wide table's cells, or 0.
    pub period: usize,
}

/// An earlier array.
#[derive(Clone, Default)]
pub(super) struct Reference {
    /// How many arrays were written before this one.
    number: usize,
    pub values: Vec<i64>,
    /// For each row, the latest earlier one with the same value. Empty if values seldom repeat.
    pub previous: Vec<u32>,
    origins: Vec<u32>,
    /// Whether its integers are quantities, as opposed to ids.
    pub is_numeric: bool,
}

impl Reference {
    fn memory(&self) -> usize {
        size_of::<i64>() * self.values.capacity()
            + size_of::<u32>() * (self.previous.capacity() + self.origins.capacity())
    }

    /// The low bits that tell its values apart, if they are few enough for contexts.
    pub fn context_bits(&self) -> Option<u32> {
        let (lowest, highest) = bounds(&self.values).into_inner();
        Some(u64::BITS - highest.abs_diff(lowest).leading_zeros())
            .filter(|bits| (1..=MAX_CONTEXT_BITS).contains(bits))
    }

    /// What rows of these `origins` see of it.
    fn aligned(&self, origins: &[u32], alignment: Alignment) -> Self {
        let values =
            Vec::from_iter(alignment.rows(origins, &self.origins).map(|row| self.values[row]));
        let mut previous = Vec::new();
        if !self.previous.is_empty() {
            let mut latest = vec![NO_ROW; 1 << key_bits(&values)];
            let mask = latest.len() - 1;
            let link = |(&value, row)| std::mem::replace(&mut latest[value as usize & mask], row);
            previous.extend(values.iter().zip(0..).map(link));
        }
        Self { values, previous, origins: Vec::new(), ..*self }
    }
}

/// As many bits as tell `keys` apart, if the format allows so many.
pub(super) fn key_bits(keys: &[i64]) -> u32 {
    let differing = keys.iter().fold(0, |differing, key| differing | key ^ keys[0]);
    (i64::BITS - differing.leading_zeros()).min(Predictor::most_bits(keys.len()))
}

/// The latest arrays, as many as fit in a given memory.
pub struct History {
    effort: Effort,
    /// The latest first.
    references: VecDeque<Reference>,
    memory_left: usize,
    written: usize,
}

impl History {
    pub(super) fn new(effort: Effort) -> Self {
        Self { effort, references: VecDeque::new(), memory_left: 0, written: 0 }
    }

    /// Forgets all arrays, and allows so much `memory` for the next.
    pub(super) fn start(&mut self, memory: usize) {
        self.references.clear();
        (self.memory_left, self.written) = (memory, 0);
    }

    pub(super) fn written(&self) -> usize {
        self.written
    }

    pub(super) fn count_array(&mut self) {
        self.written += 1;
    }

    /// Forgets all arrays after the first `written`.
    pub(super) fn rewind(&mut self, written: usize) {
        while self.references.front().is_some_and(|latest| latest.number >= written) {
            self.memory_left += self.references.pop_front().map_or(0, |it| it.memory());
        }
        self.written = written;
    }

    /// Remembers the quantities that were just written. `previous` is as in [`Reference`].
    pub fn remember_numbers(&mut self, values: Vec<i64>, previous: Vec<u32>, site: Site<'_>) {
        self.remember(values, previous, site, true);
    }

    /// Remembers the ids that were just written, of which `count` differ.
    pub fn remember_ids(
        &mut self,
        ids: Vec<i64>,
        previous: Vec<u32>,
        count: usize,
        site: Site<'_>,
    ) {
        if (2..=ids.len() * 3 / 4).contains(&count) {
            self.remember(ids, previous, site, false);
        }
    }

    fn remember(&mut self, values: Vec<i64>, previous: Vec<u32>, site: Site<'_>, is_numeric: bool) {
        if values.len() < SHORTEST {
            return;
        }
        let origins = site.origins.to_vec();
        let reference =
            Reference { number: self.written - 1, values, previous, origins, is_numeric };
        while self.memory_left < reference.memory()
            || self.references.len() >= 2 * self.effort.reach
        {
            let Some(oldest) = self.references.pop_back() else { return };
            self.memory_left += oldest.memory();
        }
        self.memory_left -= reference.memory();
        self.references.push_front(reference);
    }

    /// The array that `link` names, as an array at `site` sees it.
    pub(super) fn get(&self, link: Link, site: Site<'_>) -> Cow<'_, Reference> {
        let index = self.references.partition_point(|it| it.number + link.back > self.written);
        match (&self.references[index], link.alignment) {
            (reference, Alignment::Row) => Cow::Borrowed(reference),
            (reference, alignment) => Cow::Owned(reference.aligned(site.origins, alignment)),
        }
    }

    /// The latest arrays whose rows may be those of one of `len` integers. One may have a row more,
    /// from a record that the end of the part cut short.
    pub(super) fn row_links(&self, len: usize) -> impl Iterator<Item = (Link, &Reference)> {
        let all =
            self.references.iter().filter(move |it| (len..=len + 1).contains(&it.values.len()));
        all.take(self.effort.reach)
            .map(|it| (Link { back: self.written - it.number, alignment: Alignment::Row }, it))
    }

    /// Those arrays, and then others whose rows can be paired with these by their origins.
    pub(super) fn links<'a>(
        &'a self,
        len: usize,
        site: Site<'a>,
    ) -> impl Iterator<Item = (Link, Cow<'a, Reference>)> {
        /// Pairing takes a pass over both arrays, which a few rows are not worth.
        const SHORTEST_ALIGNED: usize = 64;
        let own = site.origins;
        let overlaps = move |other: &&Reference| {
            let other = &other.origins;
            own.len() >= SHORTEST_ALIGNED
                && 4 * other.len() >= own.len()
                && other[0] <= own[own.len() / 2]
                && other[other.len() - 1] >= own[own.len() / 2]
                && !other.starts_with(own)
        };
        let aligned =
            self.references.iter().filter(overlaps).take(self.effort.aligned_reach).flat_map(
                |it| {
                    [Alignment::Preceding, Alignment::Following]
                        .map(|alignment| Link { back: self.written - it.number, alignment })
                },
            );
        let by_row = self.row_links(len).map(|(link, it)| (link, Cow::Borrowed(it)));
        by_row.chain(aligned.map(move |link| (link, self.get(link, site))))
    }
}
