//! Writing arrays by a plan.

use std::hint::select_unpredictable;

use super::history::History;
use super::planner::{Basis, Choice, Plan, Planner};
use super::tokens::TokenWriter;
use crate::entropy::{BIT, Full, Sink, Tuning};
use crate::kernels::{Kernel, LaneBuffer, specialize};
use crate::matching::Strategy;
use crate::transform::records::chunks::ChunkEncoder;
use crate::transform::records::encode::distinct::Distinct;
use crate::transform::records::encode::effort::Effort;
use crate::transform::records::format::{
    ArrayHead, Coding, FRESH, NAMED, PREDICTED, Predictor, Scale, Tokens,
};

/// Writes the arrays of a part.
pub struct ArrayWriter {
    kernel: Kernel,
    pub effort: Effort,
    pub chunks: ChunkEncoder,
    /// Stands in for `chunks` in trials, so that all levels choose the same plans.
    trial_chunks: ChunkEncoder,
    pub history: History,
    pub planner: Planner,
    pub tokens: TokenWriter,
    codes: Vec<i64>,
    latest: Vec<u32>,
    draft: LaneBuffer,
}

impl ArrayWriter {
    /// `strategies` are the LZ77 of what is written, and that of trials.
    pub fn new(effort: Effort, strategies: [Strategy; 2], tuning: Tuning, kernel: Kernel) -> Self {
        let [chunks, trial_chunks] =
            strategies.map(|strategy| ChunkEncoder::new(strategy, tuning, !effort.tries(), kernel));
        let (history, planner) = (History::new(effort.reach), Planner::new(effort, kernel));
        let (tokens, codes, latest, draft) = Default::default();
        Self {
            kernel,
            effort,
            chunks,
            trial_chunks,
            history,
            planner,
            tokens,
            codes,
            latest,
            draft,
        }
    }

    /// Forgets the last part.
    pub fn clear(&mut self) {
        self.history.clear();
        self.tokens.pool.clear();
    }

    /// The best plan for quantities, as opposed to ids.
    pub fn plan_numbers(&mut self, values: &[i64]) -> Choice {
        let choices = self.planner.for_numbers(values, &self.history);
        self.best(values, choices)
    }

    /// The best plan for the ids of `distinct`.
    pub fn plan_ids(&mut self, distinct: &Distinct) -> Choice {
        let choices = self.planner.for_ids(distinct, &self.history);
        self.best(&distinct.ids, choices)
    }

    fn best(&mut self, values: &[i64], mut choices: Vec<Choice>) -> Choice {
        if self.effort.tries() && choices[0].cost > 0 {
            // What LZ77 makes of plain values cannot be seen in a sample.
            let is_plain =
                |choice: &Choice| choice.plan.basis == Basis::Zero && choice.plan.addend.is_none();
            let plain = choices.iter().skip(self.effort.trials).copied().find(is_plain);
            choices.truncate(self.effort.trials);
            choices.extend(plain);
            for choice in &mut choices {
                choice.cost = self.size_of(values, choice.plan) as u64 * 8 * BIT;
            }
            choices.sort_by_key(|choice| choice.cost);
        }
        choices[0]
    }

    /// Writes `values`, and returns them as they will decode. `free_rows` are to be replaced by
    /// patches, so they get whatever integer is cheapest.
    pub fn write(
        &mut self,
        mut values: Vec<i64>,
        choice: Choice,
        free_rows: &[u32],
        sink: &mut Sink<'_>,
    ) -> Result<Vec<i64>, Full> {
        let plan = choice.plan;
        let tokens = if self.effort.pools(choice.cost, values.len()) {
            Tokens::Pooled
        } else {
            Tokens::Stream
        };
        self.put(&mut values, plan, tokens, free_rows, sink)?;
        self.history.count_array();
        Ok(values)
    }

    /// The bytes that [`write`](Self::write) would take.
    fn size_of(&mut self, values: &[i64], plan: Plan) -> usize {
        let (mut draft, limit) = (std::mem::take(&mut self.draft), 10 * values.len() + 64);
        let mut sink = Sink::new(draft.padded(Sink::room(limit)), limit);
        std::mem::swap(&mut self.chunks, &mut self.trial_chunks);
        let size = self
            .put(&mut values.to_vec(), plan, Tokens::Stream, &[], &mut sink)
            .map_or(limit, |()| sink.len());
        std::mem::swap(&mut self.chunks, &mut self.trial_chunks);
        self.draft = draft;
        size
    }

    fn put(
        &mut self,
        values: &mut [i64],
        plan: Plan,
        tokens: Tokens,
        free_rows: &[u32],
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let len = values.len();
        let other = |index| (&self.history.get(index).values[..len], self.history.distance(index));
        let addend = plan.addend.map(other);
        let mut keys = &[][..];
        let predictor = match plan.basis {
            Basis::Zero => Predictor::Zero,
            Basis::Previous => Predictor::Previous,
            Basis::Successor => Predictor::Successor { bits: key_bits(values) },
            Basis::Keyed(index) => {
                let back;
                (keys, back) = other(index);
                Predictor::Keyed { back, bits: key_bits(keys) }
            }
        };
        if self.codes.len() < len {
            self.codes.resize(len, 0);
        }
        let codes = &mut self.codes[..len];
        let mut head = ArrayHead {
            coding: plan.coding,
            predictor,
            addend: addend.map(|(_, back)| back),
            first: 0,
            base: 0,
            tokens,
            scale: Scale::BYTES,
        };
        if plan == Plan::PLAIN && free_rows.is_empty() {
            return self.tokens.write(
                head,
                values,
                self.effort,
                self.kernel,
                &mut self.chunks,
                sink,
            );
        }
        specialize!(self.kernel, {
            let addend = addend.map_or(&[][..], |(addend, _)| addend);
            values
                .iter_mut()
                .zip(addend)
                .for_each(|(value, other)| *value = value.wrapping_sub(*other));
            for &row in free_rows.iter().filter(|&&row| row > 0) {
                values[row as usize] = values[row as usize - 1];
            }
            make_codes(&head, values, keys, &mut self.latest, codes);
            // The head states row 0's prediction. Choose it so that row 0's code is no outlier.
            if plan.coding == Coding::Difference && predictor != Predictor::Zero && len > 1 {
                (head.first, codes[0]) = (values[0].wrapping_sub(codes[len / 2]), codes[len / 2]);
            }
            values
                .iter_mut()
                .zip(addend)
                .for_each(|(value, other)| *value = value.wrapping_add(*other));
        });
        self.tokens.write(head, codes, self.effort, self.kernel, &mut self.chunks, sink)
    }
}

/// As many bits as tell `keys` apart, if the format allows so many.
fn key_bits(keys: &[i64]) -> u32 {
    let differing = keys.iter().fold(0, |differing, key| differing | key ^ keys[0]);
    (i64::BITS - differing.leading_zeros()).min(Predictor::most_bits(keys.len()))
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
