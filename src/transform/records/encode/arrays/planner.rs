//! Choosing a *plan* for an array: how its integers are predicted and coded.
//!
//! Each row has a link to the latest earlier row with the same key, so any row's prediction is
//! known without a pass over the array. All plans can therefore be compared on a sample of rows.

use super::estimate::{bits, centre, cost_of_codes, cost_of_counts, sample_rows, spread};
use super::history::{History, Reference, Site};
use crate::entropy::BIT;
use crate::kernels::{Kernel, specialize};
use crate::transform::records::encode::distinct::{Distinct, NO_ROW};
use crate::transform::records::encode::effort::Effort;
use crate::transform::records::format::{Coding, Link, Sign};

/// A plan that needs a table of keys or another array decodes more slowly, and has a longer head.
/// It must save this much, and a percentage of the cost.
const LOOKUP_COST: u64 = 6 * 8 * BIT;

/// That percentage for a table of successors.
const SUCCESSOR_GAIN: u64 = 3;

/// How many of the latest arrays are tried in pairs, as the terms of a sum or a difference.
const TERM_REACH: usize = 6;

/// Offsets are tried once each would serve so many rows.
const FEWEST_PERIODS: usize = 4;

/// What a prediction is based on. It is the format's `Predictor`, without the size of its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Zero,
    Previous,
    Keyed(Link),
    Successor,
}

/// How an array is predicted and coded. The fields are those of its head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub coding: Coding,
    pub basis: Basis,
    /// A plan with keys has none.
    pub addend: Option<Link>,
    pub term: Option<(Link, Sign)>,
    pub context: Option<(Link, u32)>,
    pub period: usize,
}

impl Plan {
    pub const PLAIN: Self = Self {
        coding: Coding::Difference,
        basis: Basis::Zero,
        addend: None,
        term: None,
        context: None,
        period: 0,
    };
    pub const DELTA: Self = Self { basis: Basis::Previous, ..Self::PLAIN };

    /// Its keys or its addend.
    pub fn link(&self) -> Option<Link> {
        if let Basis::Keyed(link) = self.basis { Some(link) } else { self.addend }
    }
}

/// A plan and its cost in [`BIT`]s.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub plan: Plan,
    pub cost: u64,
}

/// Ranks plans, keeping its scratch memory from one array to the next.
pub struct Planner {
    kernel: Kernel,
    effort: Effort,
    /// The sample of an array of `sampled_len` integers, which the next column is likely to have
    /// too.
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
    pub(super) fn for_numbers(
        &mut self,
        values: &[i64],
        history: &History,
        site: Site<'_>,
    ) -> Vec<Choice> {
        self.start(values.len());
        self.estimate_numbers(values, Plan::PLAIN, history, site);
        self.estimate_numbers(values, Plan::DELTA, history, site);
        if (1..=values.len() / FEWEST_PERIODS).contains(&site.period) {
            self.estimate_offsets(values, site.period);
        }
        if self.choices.iter().all(|choice| self.effort.looks_further(choice.cost)) {
            self.rank_links(values, history, site);
            for at in 0..self.shortlist() {
                self.estimate_numbers(values, self.candidates[at].1, history, site);
            }
        }
        self.finish()
    }

    /// Makes candidates of the plans with other arrays that do well on a few rows.
    fn rank_links(&mut self, values: &[i64], history: &History, site: Site<'_>) {
        let few = &self.rows[..(self.rows.len() / 12).max(12).min(self.rows.len())];
        let mut rank = |plan, linked: &Reference, term: &[i64]| {
            differences(values, plan, linked, term, few, &mut self.codes);
            specialize!(self.kernel, spread(&self.codes))
        };
        let none = Reference::default();
        let own = rank(Plan::PLAIN, &none, &[]).min(rank(Plan::DELTA, &none, &[]));
        let bar = own - own * self.effort.link_gain / 100;
        let mut consider = |plan, linked: &Reference, term: &[i64]| {
            self.candidates
                .extend(Some((rank(plan, linked, term), plan)).filter(|&(rank, _)| rank < bar));
        };
        for (link, other) in history.links(values.len(), site) {
            if other.is_numeric {
                consider(Plan { addend: Some(link), ..Plan::PLAIN }, &other, &[]);
                consider(Plan { addend: Some(link), ..Plan::DELTA }, &other, &[]);
            }
            if !other.previous.is_empty() {
                consider(Plan { basis: Basis::Keyed(link), ..Plan::PLAIN }, &other, &[]);
            }
        }
        // Two rows tell whether the array is nearly the sum or the difference of two others.
        let terms =
            || history.row_links(values.len()).filter(|(_, it)| it.is_numeric).take(TERM_REACH);
        let &[one, .., two] = few else { return };
        for ((link, addend), (other, term)) in terms().flat_map(|a| terms().map(move |b| (a, b))) {
            for sign in [Sign::Plus, Sign::Minus] {
                let error = |row: u32| {
                    let [value, addend, term] =
                        [values, &addend.values, &term.values].map(|it| it[row as usize]);
                    value.wrapping_sub(addend).wrapping_sub(term.wrapping_mul(sign as i64))
                };
                let is_near = (error(one).abs_diff(error(two)) | 1).ilog2() as usize * few.len()
                    < own as usize / 2;
                if is_near && (link.back < other.back || link != other && sign == Sign::Minus) {
                    consider(
                        Plan { addend: Some(link), term: Some((other, sign)), ..Plan::PLAIN },
                        addend,
                        &term.values,
                    );
                }
            }
        }
    }

    /// Plans for indexes that count up in the order in which they first appear, the best first.
    /// Only 0 may appear out of turn.
    pub(super) fn for_ids(
        &mut self,
        distinct: &Distinct,
        history: &History,
        site: Site<'_>,
    ) -> Vec<Choice> {
        let ids = &distinct.ids[..];
        if distinct.strings.len() == 1 {
            return vec![Choice { plan: Plan::PLAIN, cost: 0 }];
        }
        self.start(ids.len());
        let few = &self.rows[..(self.rows.len() / 6).max(16).min(self.rows.len())];
        let misses = |basis, keys: &[u32]| {
            let is_miss =
                |&&row: &&u32| ids[alike(basis, distinct, keys, row)] != ids[row as usize];
            (few.iter().filter(is_miss).count() as u64, Plan { basis, ..Plan::PLAIN })
        };
        let bar = misses(Basis::Previous, &[]).0;
        if bar > 0 {
            let keys =
                history.links(ids.len(), site).filter(|(_, other)| !other.previous.is_empty());
            let keyed = keys.map(|(link, other)| misses(Basis::Keyed(link), &other.previous));
            let keyed =
                keyed.filter(|&(misses, _)| misses < bar - bar * self.effort.link_gain / 100);
            self.candidates
                .extend(Some(misses(Basis::Successor, &[])).filter(|&(misses, _)| misses < bar));
            self.candidates.extend(keyed);
        }

        // The ids' frequencies, from a sample that sees each about 8 times.
        let step = (ids.len() / (8 * distinct.strings.len()).max(self.rows.len())).max(1) | 1;
        let mut counts = vec![0; distinct.strings.len()];
        ids.iter().step_by(step).for_each(|&id| counts[id as usize] += step as u32);
        self.estimate_numbers(ids, Plan::DELTA, history, site);
        self.estimate_ids(distinct, &counts, Basis::Zero, &[]);
        self.estimate_ids(distinct, &counts, Basis::Previous, &[]);
        for at in 0..self.shortlist() {
            let plan = self.candidates[at].1;
            let keys = plan.link().map(|link| history.get(link, site)).unwrap_or_default();
            self.estimate_ids(distinct, &counts, plan.basis, &keys.previous);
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

    fn add_choice(&mut self, plan: Plan, cost: u64) {
        let cost = match (plan.link(), plan.basis) {
            (Some(_), _) => cost + cost * self.effort.link_gain / 100 + LOOKUP_COST,
            (None, Basis::Successor) => cost + cost * SUCCESSOR_GAIN / 100 + LOOKUP_COST,
            _ => cost,
        };
        self.choices.push(Choice { plan, cost });
    }

    fn estimate_numbers(&mut self, values: &[i64], plan: Plan, history: &History, site: Site<'_>) {
        let [linked, term] = [plan.link(), plan.term.map(|term| term.0)]
            .map(|link| link.map(|link| history.get(link, site)).unwrap_or_default());
        differences(values, plan, &linked, &term.values, &self.rows, &mut self.codes);
        self.add_choice(plan, self.cost_of_codes(values.len()));
    }

    fn estimate_offsets(&mut self, values: &[i64], period: usize) {
        let offsets = offsets(values, period);
        let cost_of_offsets = self.rough_cost(&offsets);
        let code = |&row: &u32| values[row as usize].wrapping_sub(offsets[row as usize % period]);
        self.codes.clear();
        self.codes.extend(self.rows.iter().map(code));
        self.add_choice(
            Plan { period, ..Plan::PLAIN },
            self.cost_of_codes(values.len()) + cost_of_offsets,
        );
    }

    /// Estimates the two plans that code an id as fresh, as predicted, or else explicitly: by its
    /// value, or by the distance to its last occurrence.
    fn estimate_ids(&mut self, distinct: &Distinct, counts: &[u32], basis: Basis, keys: &[u32]) {
        let (ids, distances) = (&distinct.ids[..], &mut self.codes);
        let (len, all) = (ids.len(), bits(ids.len() as u64));
        let (mut fresh, mut missed, mut naming_cost) = (0, 0, 0);
        distances.resize(self.rows.len(), 0);
        for &row in &self.rows {
            let (id, previous) = (ids[row as usize], distinct.previous[row as usize]);
            let is_hit = basis != Basis::Zero && ids[alike(basis, distinct, keys, row)] == id;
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
        let plan = |coding| Plan { coding, basis, ..Plan::PLAIN };
        let is_plain = basis == Basis::Zero && 32 * counts.len() < len;
        let by_value = if is_plain { Plan::PLAIN } else { plan(Coding::ByValue) };
        let distance_cost = specialize!(self.kernel, cost_of_codes(distances, 0, missed));
        self.add_choice(by_value, cost_of_counts(sorts, naming_cost, len) + table_cost);
        // Distances need every id to be fresh at first, which fails if 0 appears out of turn.
        if ids[0] == 0 {
            let cost = cost_of_counts(sorts, 0, len) + distance_cost;
            self.add_choice(plan(Coding::ByDistance), cost + cost / 64 + BIT);
        }
    }
}

/// For each place in a `period`, the rounded mean of the values there.
pub(super) fn offsets(values: &[i64], period: usize) -> Vec<i64> {
    let (mut sums, rows) = (vec![0i128; period], values.chunks_exact(period));
    let count = rows.len() as i128;
    for row in rows {
        sums.iter_mut().zip(row).for_each(|(sum, &value)| *sum += i128::from(value));
    }
    sums.iter().map(|sum| (sum + count / 2).div_euclid(count) as i64).collect()
}

/// Sets `codes` to those of `rows`. `linked` and `term` are the arrays that `plan` refers to.
fn differences(
    values: &[i64],
    plan: Plan,
    linked: &Reference,
    term: &[i64],
    rows: &[u32],
    codes: &mut Vec<i64>,
) {
    let addend = if plan.addend.is_some() { &linked.values[..] } else { &[] };
    let sign = plan.term.map_or(0, |(_, sign)| sign as i64);
    let value = |row: u32| {
        let [addend, term] = [addend, term].map(|it| *it.get(row as usize).unwrap_or(&0));
        values[row as usize].wrapping_sub(addend).wrapping_sub(term.wrapping_mul(sign))
    };
    codes.clear();
    match plan.basis {
        Basis::Keyed(_) => {
            let alike = |row: u32| linked.previous[row as usize].min(row - 1);
            codes.extend(rows.iter().map(|&row| value(row).wrapping_sub(value(alike(row)))));
        }
        Basis::Previous => {
            codes.extend(rows.iter().map(|&row| value(row).wrapping_sub(value(row - 1))))
        }
        _ => codes.extend(rows.iter().map(|&row| value(row))),
    }
}

/// The row whose id is the prediction for `row`. `keys` links the rows of a keyed one's array.
#[inline(always)]
fn alike(basis: Basis, distinct: &Distinct, keys: &[u32], row: u32) -> usize {
    let alike = match basis {
        Basis::Zero => 0,
        Basis::Previous => NO_ROW,
        Basis::Keyed(_) => keys[row as usize],
        Basis::Successor => distinct.previous[row as usize - 1].saturating_add(1),
    };
    alike.min(row - 1) as usize
}
