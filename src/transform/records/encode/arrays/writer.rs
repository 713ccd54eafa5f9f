//! Writing arrays by a plan.

use std::hint::select_unpredictable;

use super::history::{History, Site, key_bits};
use super::planner::{Basis, Choice, Plan, Planner, offsets};
use super::tokens::TokenWriter;
use crate::entropy::{BIT, Full, Sink, Tuning};
use crate::kernels::{Kernel, specialize};
use crate::matching::Strategy;
use crate::transform::records::chunks::ChunkEncoder;
use crate::transform::records::encode::Rejection;
use crate::transform::records::encode::distinct::Distinct;
use crate::transform::records::encode::effort::Effort;
use crate::transform::records::format::{
    Alignment, ArrayHead, Budget, Coding, FRESH, Link, NAMED, PREDICTED, Predictor, Revision,
    Scale, Tokens,
};
use crate::transform::records::split::make_room;

/// What a part asks of a decoder, by what has been written of it so far.
#[derive(Clone, Copy)]
pub struct Needs {
    pub revision: Revision,
    pub has_origins: bool,
    /// What is left of the format's budgets.
    pub budget: Budget,
}

/// A point between two arrays.
#[derive(Clone, Copy)]
pub struct Mark {
    needs: Needs,
    arrays: usize,
    pub pool_len: usize,
}

/// Writes the arrays of a part.
pub struct ArrayWriter {
    kernel: Kernel,
    pub effort: Effort,
    pub needs: Needs,
    pub chunks: ChunkEncoder,
    /// Stands in for `chunks` in trials, since it is quicker.
    trial_chunks: ChunkEncoder,
    pub history: History,
    pub planner: Planner,
    pub tokens: TokenWriter,
    /// The most tokens in the pool.
    most_pooled: usize,
}

impl ArrayWriter {
    /// `strategies` are the LZ77 of what is written, and that of trials.
    pub fn new(effort: Effort, strategies: [Strategy; 2], tuning: Tuning, kernel: Kernel) -> Self {
        let [chunks, trial_chunks] =
            strategies.map(|strategy| ChunkEncoder::new(strategy, tuning, effort.chunks, kernel));
        let (history, planner) = (History::new(effort), Planner::new(effort, kernel));
        let needs =
            Needs { revision: Revision::First, has_origins: false, budget: Budget::for_part(0) };
        let tokens = TokenWriter::new(effort, kernel);
        Self {
            kernel,
            effort,
            needs,
            chunks,
            trial_chunks,
            history,
            planner,
            tokens,
            most_pooled: 0,
        }
    }

    /// The most memory that it keeps, for texts of up to `len` bytes.
    pub fn memory(&self, len: usize) -> usize {
        let Self { effort, chunks, trial_chunks, .. } = self;
        let (most_rows, trials) =
            (effort.limits(len).fields, if effort.tries() { trial_chunks.memory(len) } else { 0 });
        // The pool, and one array's tokens, which may be held twice while their buffer grows.
        3 * most_rows + effort.history_memory(len) + chunks.memory(len) + trials
    }

    /// The most memory that planning and writing an array of `len` integers takes for a while.
    pub fn working_memory(&self, len: usize, site: Site<'_>) -> usize {
        // Codes, extra bits, and the latest row of each id and of each key.
        let writing = |len: usize| 20 * len + (size_of::<u32>() << Predictor::most_bits(len));
        // A copy and its coded form, and two aligned arrays with their links.
        let trials = if self.effort.tries() { 2 * writing(len) + Sink::room(len * 10) } else { 0 };
        writing(len) + trials + 32 * site.period.min(len)
    }

    /// Forgets the last part, before one of `part_len` bytes from a text of `text_len`.
    pub fn start(&mut self, part_len: usize, text_len: usize) {
        self.needs = Needs {
            revision: Revision::First,
            has_origins: false,
            budget: Budget::for_part(part_len),
        };
        self.history.start(self.effort.history_memory(text_len));
        self.most_pooled = self.effort.limits(text_len).fields;
        make_room(&mut self.tokens.pool, self.most_pooled);
    }

    pub fn mark(&self) -> Mark {
        Mark { needs: self.needs, arrays: self.history.written(), pool_len: self.tokens.pool.len() }
    }

    /// Forgets the arrays since `mark`.
    pub fn rewind(&mut self, mark: Mark) {
        self.needs = mark.needs;
        self.history.rewind(mark.arrays);
        self.tokens.pool.truncate(mark.pool_len);
    }

    /// The best plan for quantities, as opposed to ids.
    pub fn plan_numbers(&mut self, values: &[i64], site: Site<'_>) -> Choice {
        let choices = self.planner.for_numbers(values, &self.history, site);
        self.best(values, choices, site)
    }

    /// The best plan for the ids of `distinct`.
    pub fn plan_ids(&mut self, distinct: &Distinct, site: Site<'_>) -> Choice {
        let choices = self.planner.for_ids(distinct, &self.history, site);
        self.best(&distinct.ids, choices, site)
    }

    fn best(&mut self, values: &[i64], mut choices: Vec<Choice>, site: Site<'_>) -> Choice {
        if self.effort.tries() && choices[0].cost > 0 {
            // What LZ77 or a context makes of plain values cannot be seen in a sample.
            let is_plain =
                |choice: &Choice| choice.plan.basis == Basis::Zero && choice.plan.addend.is_none();
            let plain = choices.iter().copied().find(is_plain);
            choices.truncate(self.effort.trials);
            choices.extend(plain.filter(|_| !choices.iter().any(is_plain)));
            if let [only] = choices[..] {
                return only;
            }
            for at in 0..choices.len() {
                choices[at] = self.try_plan(values, choices[at].plan, site);
                let plan = choices[at].plan;
                let is_promising = at == 0 || plain.is_some_and(|plain| plain.plan == plan);
                if self.effort.is_exhaustive
                    && is_promising
                    && let Some(context) = self.best_context(values.len(), choices[at].cost, site)
                {
                    choices.push(self.try_plan(
                        values,
                        Plan { context: Some(context), ..plan },
                        site,
                    ));
                }
            }
            choices.sort_by_key(|choice| choice.cost);
        }
        choices[0]
    }

    /// The array that tells most about the `len` tokens of the latest trial, which had this `cost`.
    fn best_context(&mut self, len: usize, cost: u64, site: Site<'_>) -> Option<(Link, u32)> {
        /// In a smaller array, further code tables cost more than contexts save.
        const LEAST_COST: u64 = 80 * 8 * BIT;
        if cost < LEAST_COST {
            return None;
        }
        let alone = self.tokens.cost_by_context(len, &[], 0);
        let contexts = self.history.links(len, site).filter_map(|(link, other)| {
            let bits = other.context_bits()?;
            Some((self.tokens.cost_by_context(len, &other.values, bits), (link, bits)))
        });
        contexts
            .min_by_key(|&(cost, _)| cost)
            .filter(|&(cost, _)| cost < alone)
            .map(|(_, context)| context)
    }

    /// Writes `values`, and returns them as they will decode. `free_rows` are to be replaced by
    /// patches, so they get whatever integer is cheapest.
    pub fn write(
        &mut self,
        mut values: Vec<i64>,
        Choice { plan, cost }: Choice,
        free_rows: &[u32],
        site: Site<'_>,
        sink: &mut Sink<'_>,
    ) -> Result<Vec<i64>, Rejection> {
        let len = values.len();
        self.needs.budget.take_array(len)?;
        let links = [plan.link(), plan.context.map(|context| context.0)];
        for _ in links.iter().flatten().filter(|link| link.alignment != Alignment::Row) {
            self.needs.budget.take_array(len)?;
            self.needs.has_origins = true;
        }
        let is_pooled = self.effort.pools(cost, len)
            && plan.context.is_none()
            && self.tokens.pool.len() + len <= self.most_pooled;
        let tokens = if is_pooled { Tokens::Pooled } else { Tokens::Stream };
        let (revision, offsets) = self.put(&mut values, plan, tokens, free_rows, site, sink)?;
        self.needs.revision = self.needs.revision.max(revision);
        if !offsets.is_empty() {
            let choice = self.plan_numbers(&offsets, Site::default());
            self.write(offsets, choice, &[], Site::default(), sink)?;
        }
        self.history.count_array();
        Ok(values)
    }

    /// `plan`, with the cost that [`write`](Self::write) would have.
    fn try_plan(&mut self, values: &[i64], plan: Plan, site: Site<'_>) -> Choice {
        let limit = 10 * values.len();
        let mut draft = vec![0; Sink::room(limit + 64)];
        let mut sink = Sink::new(&mut draft, limit + 64);
        std::mem::swap(&mut self.chunks, &mut self.trial_chunks);
        let written = self.put(&mut values.to_vec(), plan, Tokens::Stream, &[], site, &mut sink);
        std::mem::swap(&mut self.chunks, &mut self.trial_chunks);
        let cost = match written {
            Ok((_, offsets)) => sink.len() as u64 * 8 * BIT + self.planner.rough_cost(&offsets),
            Err(Full) => limit as u64 * 8 * BIT,
        };
        Choice { plan, cost }
    }

    /// About the bytes that `text` would take in the heap.
    pub fn size_of_text(&mut self, text: &[u8]) -> usize {
        let mut draft = vec![0; Sink::room(text.len())];
        let mut sink = Sink::new(&mut draft, text.len());
        self.trial_chunks.chunks(text, &[], &mut sink).map_or(text.len(), |_| sink.len())
    }

    /// Writes all of an array but its offsets, which it returns.
    fn put(
        &mut self,
        values: &mut [i64],
        plan: Plan,
        tokens: Tokens,
        free_rows: &[u32],
        site: Site<'_>,
        sink: &mut Sink<'_>,
    ) -> Result<(Revision, Vec<i64>), Full> {
        let Plan { coding, basis, addend, term, context, period } = plan;
        let len = values.len();
        let arrays = [plan.link(), term.map(|it| it.0), context.map(|it| it.0)];
        let arrays = arrays.map(|link| link.map(|link| self.history.get(link, site)));
        let [linked, terms, contexts] =
            arrays.each_ref().map(|it| it.as_ref().map_or(&[][..], |it| &it.values[..len]));
        let predictor = match basis {
            Basis::Zero => Predictor::Zero,
            Basis::Previous => Predictor::Previous,
            Basis::Successor => Predictor::Successor { bits: key_bits(values) },
            Basis::Keyed(link) => Predictor::Keyed { link, bits: key_bits(linked) },
        };
        let (first, base, scale) = (0, 0, Scale::BYTES);
        let mut head = ArrayHead {
            coding,
            predictor,
            addend,
            term,
            context,
            period,
            first,
            base,
            tokens,
            scale,
        };
        if (Plan { context: None, ..plan }) == Plan::PLAIN && free_rows.is_empty() {
            return Ok((
                self.tokens.write(head, values, contexts, &mut self.chunks, sink)?,
                Vec::new(),
            ));
        }
        let offsets = if period > 0 { offsets(values, period) } else { Vec::new() };
        let (addends, keys) = if addend.is_some() { (linked, &[][..]) } else { (&[][..], linked) };
        let sign = term.map_or(0, |(_, sign)| sign as i64);
        let mut codes = vec![0; len];
        specialize!(self.kernel, {
            add_terms(values, -1, [(addends, 1), (terms, sign), (&offsets, 1)]);
            for &row in free_rows.iter().filter(|&&row| row > 0) {
                values[row as usize] = values[row as usize - 1];
            }
            make_codes(&head, values, keys, &mut Vec::new(), &mut codes);
            // The head states row 0's prediction. Choose it so that row 0's code is no outlier.
            if coding == Coding::Difference && predictor != Predictor::Zero && len > 1 {
                (head.first, codes[0]) = (values[0].wrapping_sub(codes[len / 2]), codes[len / 2]);
            }
            add_terms(values, 1, [(addends, 1), (terms, sign), (&offsets, 1)]);
        });
        Ok((self.tokens.write(head, &codes, contexts, &mut self.chunks, sink)?, offsets))
    }
}

/// Adds `direction` times each of `terms` with its sign to `values`. A short term is repeated.
#[inline(always)]
fn add_terms(values: &mut [i64], direction: i64, terms: [(&[i64], i64); 3]) {
    for (term, sign) in terms.into_iter().filter(|(term, _)| !term.is_empty()) {
        // All ones to subtract: that is adding the inverse and one, which needs no multiplication.
        let invert = (direction * sign) >> 1;
        for values in values.chunks_mut(term.len()) {
            for (value, other) in values.iter_mut().zip(term) {
                *value = value.wrapping_add(other ^ invert).wrapping_sub(invert);
            }
        }
    }
}

#[inline(always)]
fn make_codes(
    head: &ArrayHead,
    values: &[i64],
    keys: &[i64],
    latest: &mut Vec<u32>,
    codes: &mut [i64],
) {
    let codes = &mut codes[..values.len()];
    let mut fresh = 0;
    let mut settle = |value: i64, prediction, named| {
        let code = select_unpredictable(value == prediction, PREDICTED, named);
        let code = select_unpredictable(value == fresh, FRESH, code);
        fresh = fresh.max(value + 1);
        code
    };
    match head.coding {
        Coding::Difference if head.predictor == Predictor::Zero => codes.copy_from_slice(values),
        Coding::Difference if head.predictor == Predictor::Previous => {
            codes[0] = values[0];
            for (code, (last, value)) in codes[1..].iter_mut().zip(values.iter().zip(&values[1..]))
            {
                *code = value.wrapping_sub(*last);
            }
        }
        Coding::Difference => head.predictor.walk(
            0,
            values.len(),
            |row| values[row],
            keys,
            latest,
            |row, prediction| {
                codes[row] = values[row].wrapping_sub(prediction);
                values[row]
            },
        ),
        Coding::ByValue => head.predictor.walk(
            0,
            values.len(),
            |row| values[row],
            keys,
            latest,
            |row, prediction| {
                let value = values[row];
                codes[row] = settle(value, prediction, value + NAMED);
                value
            },
        ),
        Coding::ByDistance => {
            let mut latest_of_id = vec![0; values.len()];
            head.predictor.walk(
                0,
                values.len(),
                |row| values[row],
                keys,
                latest,
                |row, prediction| {
                    let value = values[row];
                    let earlier = std::mem::replace(&mut latest_of_id[value as usize], row as u32);
                    codes[row] =
                        settle(value, prediction, (row - earlier as usize) as i64 + NAMED - 1);
                    value
                },
            );
        }
    }
}
