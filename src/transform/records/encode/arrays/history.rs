//! The arrays of a part that later ones may refer to, as keys and as addends.

use std::collections::VecDeque;

use crate::transform::records::encode::distinct::Distinct;

/// Shorter arrays are not worth referring to.
const SHORTEST: usize = 24;

pub(super) struct Reference {
    /// How many arrays were written up to this one.
    number: usize,
    pub values: Vec<i64>,
    /// For each row, the latest earlier one with the same value. Empty if values seldom repeat.
    pub previous: Vec<u32>,
    pub is_numeric: bool,
}

pub struct History {
    /// How many arrays are offered to a later one.
    reach: usize,
    /// The latest first.
    remembered: VecDeque<Reference>,
    written: usize,
}

impl History {
    pub(super) fn new(reach: usize) -> Self {
        Self { reach, remembered: VecDeque::new(), written: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.remembered.clear();
        self.written = 0;
    }

    pub(super) fn count_array(&mut self) {
        self.written += 1;
    }

    /// Remembers the array that was just written. `distinct` has the strings that it stands for.
    pub fn remember_numbers(&mut self, values: Vec<i64>, distinct: Option<Distinct>) {
        let distinct = distinct.filter(|distinct| 2 * distinct.strings.len() <= values.len());
        self.remember(values, distinct.map_or(Vec::new(), |distinct| distinct.previous), true);
    }

    /// Remembers the ids that were just written, of which `count` differ.
    pub fn remember_ids(&mut self, ids: Vec<i64>, previous: Vec<u32>, count: usize) {
        if (2..=ids.len() * 3 / 4).contains(&count) {
            self.remember(ids, previous, false);
        }
    }

    fn remember(&mut self, values: Vec<i64>, previous: Vec<u32>, is_numeric: bool) {
        if self.reach > 0 && values.len() >= SHORTEST {
            self.remembered.truncate(2 * self.reach);
            self.remembered.push_front(Reference {
                number: self.written,
                values,
                previous,
                is_numeric,
            });
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> &Reference {
        &self.remembered[index]
    }

    /// How many places before the next array that at `index` lies.
    pub(super) fn distance(&self, index: usize) -> usize {
        self.written + 1 - self.remembered[index].number
    }

    /// The latest arrays whose rows may be those of one of `len` integers, with their indexes. One
    /// may have a row more, from a record that the end of the part cut short.
    pub(super) fn references(&self, len: usize) -> impl Iterator<Item = (usize, &Reference)> {
        let all = self.remembered.iter().enumerate();
        all.filter(move |(_, other)| (len..=len + 1).contains(&other.values.len())).take(self.reach)
    }
}
