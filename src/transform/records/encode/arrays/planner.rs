//! Choosing a *plan* for an array: how its integers are predicted and coded.
//!
//! Each row has a link to the latest earlier row with the same key, so any row's prediction is known
//! without a pass over the array. All plans can therefore be compared on a sample of rows.

use super::estimate::{bits, centre, cost_of_codes, cost_of_counts, sample_rows, spread};
use super::history::History;
use crate::entropy::BIT;
use crate::kernels::{Kernel, specialize};
use crate::transform::records::encode::distinct::{Distinct, NO_ROW};
use crate::transform::records::encode::effort::Effort;
use crate::transform::records::format::Coding;

/// A plan that needs a table of keys or another array decodes more slowly. It must save this much,
/// and a thirty-second of the cost.
const REFERENCE_COST: u64 = 6 * 8 * BIT;

/// Where a prediction comes from. A key is an index among the remembered arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Zero,
    Previous,
    Keyed(usize),
    Successor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub coding: Coding,
    pub basis: Basis,
    /// An index among the remembered arrays.
    pub addend: Option<usize>,
}

impl Plan {
    pub const PLAIN: Self = Self { coding: Coding::Difference, basis: Basis::Zero, addend: None };
    pub const DELTA: Self = Self { basis: Basis::Previous, ..Self::PLAIN };
}

/// A plan and its cost in [`BIT`]s.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub plan: Plan,
    pub cost: u64,
}

impl Choice {
    /// The plainer of two plans wins a near tie, since it decodes faster.
    pub fn new(plan: Plan, cost: u64) -> Self {
        let is_plain = plan.addend.is_none() && matches!(plan.basis, Basis::Zero | Basis::Previous);
        Self { plan, cost: if is_plain { cost } else { cost + cost / 32 + REFERENCE_COST } }
    }
}

/// Ranks plans, keeping its scratch memory from one array to the next.
pub struct Planner {
    kernel: Kernel,
    effort: Effort,
    /// The sample of an array of `sampled_len` integers, which the next column is likely to have too.
    rows: Vec<u32>,
    sampled_len: usize,
    codes: Vec<i64>,
    /// Plans that may be worth judging, each after its rank. The lowest is the best.
    candidates: Vec<(u64, Plan)>,
    choices: Vec<Choice>,
}

impl Planner {
    pub(super) fn new(effort: Effort, kernel: Kernel) -> Self {
        let (rows, sampled_len, codes, candidates, choices) = Default::default();
        Self { kernel, effort, rows, sampled_len, codes, candidates, choices }
    }

    /// About what `values` cost by themselves.
    pub fn rough_cost(&mut self, values: &[i64]) -> u64 {
        if values.is_empty() {
            return 0;
        }
        let cost = |by_step: bool| {
            let code =
                |row: usize| values[row].wrapping_sub(if by_step { values[row - 1] } else { 0 });
            self.codes.clear();
            self.codes.extend(sample_rows(values.len(), 24).map(|row| code(row as usize)));
            self.cost_of_codes(values.len())
        };
        [false, true].map(cost).into_iter().min().unwrap_or(0)
    }

    /// Plans for quantities, as opposed to ids, the best first.
    pub(super) fn for_numbers(&mut self, values: &[i64], history: &History) -> Vec<Choice> {
        self.start(values.len());
        self.estimate_numbers(values, Plan::PLAIN, history);
        self.estimate_numbers(values, Plan::DELTA, history);
        let is_costly = self.choices.iter().all(|choice| self.effort.looks_further(choice.cost));
        if is_costly && history.references(values.len()).next().is_some() {
            let few = (self.rows.len() / 12).max(12).min(self.rows.len());
            let mut rank = |plan| {
                differences(values, plan, history, &self.rows[..few], &mut self.codes);
                specialize!(self.kernel, spread(&self.codes))
            };
            let bar = rank(Plan::PLAIN).min(rank(Plan::DELTA));
            for (index, other) in history.references(values.len()) {
                let keyed = Plan { basis: Basis::Keyed(index), ..Plan::PLAIN };
                let added =
                    [Plan::PLAIN, Plan::DELTA].map(|plan| Plan { addend: Some(index), ..plan });
                let added = added.into_iter().filter(|_| other.is_numeric);
                let plans = added.chain((!other.previous.is_empty()).then_some(keyed));
                self.candidates
                    .extend(plans.map(|plan| (rank(plan), plan)).filter(|&(rank, _)| rank < bar));
            }
            for at in 0..self.shortlist() {
                self.estimate_numbers(values, self.candidates[at].1, history);
            }
        }
        self.finish()
    }

    /// Plans for indexes that count up in the order in which they first appear, the best first.
    /// Only 0 may appear out of turn.
    pub(super) fn for_ids(&mut self, distinct: &Distinct, history: &History) -> Vec<Choice> {
        let ids = &distinct.ids[..];
        if distinct.strings.len() == 1 {
            return vec![Choice { plan: Plan::PLAIN, cost: 0 }];
        }
        self.start(ids.len());
        let few = &self.rows[..(self.rows.len() / 6).max(16).min(self.rows.len())];
        let misses = |basis| {
            let is_miss =
                |&&row: &&u32| ids[alike(basis, distinct, history, row)] != ids[row as usize];
            few.iter().filter(is_miss).count() as u64
        };
        let bar = misses(Basis::Previous);
        let keys = history.references(ids.len()).filter(|(_, other)| !other.previous.is_empty());
        let bases = keys.map(|(index, _)| Basis::Keyed(index)).chain([Basis::Successor]);
        let ranked = bases
            .take_while(|_| bar > 0)
            .map(|basis| (misses(basis), Plan { basis, ..Plan::PLAIN }));
        self.candidates.extend(ranked.filter(|&(misses, _)| misses < bar));

        // The ids' frequencies, from a sample that sees each about 8 times.
        let step = (ids.len() / (8 * distinct.strings.len()).max(self.rows.len())).max(1) | 1;
        let mut counts = vec![0; distinct.strings.len()];
        ids.iter().step_by(step).for_each(|&id| counts[id as usize] += step as u32);
        self.estimate_numbers(ids, Plan::DELTA, history);
        self.estimate_ids(distinct, &counts, Basis::Zero, history);
        self.estimate_ids(distinct, &counts, Basis::Previous, history);
        for at in 0..self.shortlist() {
            self.estimate_ids(distinct, &counts, self.candidates[at].1.basis, history);
        }
        self.finish()
    }

    fn start(&mut self, len: usize) {
        self.candidates.clear();
        self.choices.clear();
        if std::mem::replace(&mut self.sampled_len, len) != len {
            self.rows.clear();
            self.rows.extend(sample_rows(len, self.effort.sample_len(len)));
        }
    }

    /// Puts the best candidates first, and tells how many of them are to be judged.
    fn shortlist(&mut self) -> usize {
        self.candidates.sort_by_key(|&(rank, _)| rank);
        self.candidates.len().min(self.effort.shortlist)
    }

    fn finish(&mut self) -> Vec<Choice> {
        self.choices.sort_by_key(|choice| choice.cost);
        self.choices.clone()
    }

    fn cost_of_codes(&self, len: usize) -> u64 {
        specialize!(self.kernel, cost_of_codes(&self.codes, centre(&self.codes), len))
    }

    fn estimate_numbers(&mut self, values: &[i64], plan: Plan, history: &History) {
        differences(values, plan, history, &self.rows, &mut self.codes);
        self.choices.push(Choice::new(plan, self.cost_of_codes(values.len())));
    }

    /// Estimates the two plans that code an id as fresh, as predicted, or else explicitly: by its
    /// value, or by the distance to its last occurrence.
    fn estimate_ids(
        &mut self,
        distinct: &Distinct,
        counts: &[u32],
        basis: Basis,
        history: &History,
    ) {
        let (ids, distances) = (&distinct.ids[..], &mut self.codes);
        let (len, all) = (ids.len(), bits(ids.len() as u64));
        let (mut fresh, mut missed, mut naming_cost) = (0, 0, 0);
        distances.resize(self.rows.len(), 0);
        for &row in &self.rows {
            let (id, previous) = (ids[row as usize], distinct.previous[row as usize]);
            let is_hit = basis != Basis::Zero && ids[alike(basis, distinct, history, row)] == id;
            let is_named = (previous != NO_ROW) & !is_hit;
            distances[missed] = row.wrapping_sub(previous).into();
            naming_cost +=
                u64::from(is_named) * all.saturating_sub(bits(counts[id as usize].into()));
            (fresh, missed) =
                (fresh + usize::from(previous == NO_ROW), missed + usize::from(is_named));
        }
        let sorts = [fresh, self.rows.len() - fresh - missed, missed].map(|count| count as u32);
        let (distances, missed) = (&distances[..missed], missed * len / self.rows.len().max(1));
        let table_cost = counts.len().min(missed).min(200) as u64 * 5 * BIT;
        let plan = |coding| Plan { coding, basis, addend: None };
        let is_plain = basis == Basis::Zero && 32 * counts.len() < len;
        let by_value = if is_plain { Plan::PLAIN } else { plan(Coding::ByValue) };
        self.choices
            .push(Choice::new(by_value, cost_of_counts(sorts, naming_cost, len) + table_cost));
        // Distances need every id to be fresh at first, which fails if 0 appears out of turn.
        if ids[0] == 0 {
            let cost = cost_of_counts(sorts, 0, len)
                + specialize!(self.kernel, cost_of_codes(distances, 0, missed));
            self.choices.push(Choice::new(plan(Coding::ByDistance), cost + cost / 64 + BIT));
        }
    }
}

/// Sets `codes` to those of `rows`.
fn differences(values: &[i64], plan: Plan, history: &History, rows: &[u32], codes: &mut Vec<i64>) {
    let addend = plan.addend.map_or(&[][..], |index| &history.get(index).values);
    let value =
        |row: u32| values[row as usize].wrapping_sub(*addend.get(row as usize).unwrap_or(&0));
    codes.clear();
    match plan.basis {
        Basis::Keyed(index) => {
            let previous = &history.get(index).previous;
            let alike = |row: u32| previous[row as usize].min(row - 1);
            codes.extend(rows.iter().map(|&row| value(row).wrapping_sub(value(alike(row)))));
        }
        Basis::Previous => {
            codes.extend(rows.iter().map(|&row| value(row).wrapping_sub(value(row - 1))))
        }
        _ => codes.extend(rows.iter().map(|&row| value(row))),
    }
}

/// The row whose id is the prediction for `row`.
#[inline(always)]
fn alike(basis: Basis, distinct: &Distinct, history: &History, row: u32) -> usize {
    let alike = match basis {
        Basis::Zero => 0,
        Basis::Previous => NO_ROW,
        Basis::Keyed(index) => history.get(index).previous[row as usize],
        Basis::Successor => distinct.previous[row as usize - 1].saturating_add(1),
    };
    alike.min(row - 1) as usize
}
